//! Decoding at the radius, in every field and with every solver.

use crate::common::*;

const SOLVERS: [Solver; 5] = [Solver::Auto, Solver::Spi, Solver::Bma, Solver::Geea, Solver::Hgeea];

/// The oracle for the partial-inverse condition: the matrix with rows e_l x_l^d has full rank.
fn is_locatable<F: Field>(
    code: &ReedSolomon<F>,
    error: &Word<F::Elem>,
    columns: &[usize],
    erasures: usize,
) -> bool {
    let f = code.field();
    let equations: Vec<_> = (code.dimensions().enumerate())
        .flat_map(|(row, k)| {
            (0..code.length() - k - erasures - columns.len()).map(move |power| (row, power))
        })
        .collect();
    let entry = |i: usize, j: usize| {
        let (row, power) = equations[i];
        f.mul(error[(row, columns[j])], f.pow(code.points()[columns[j]], power as u128))
    };
    Matrix::from_fn(equations.len(), columns.len(), entry).rank(f) == columns.len()
}

/// Whether some polynomial of degree below `weight` meets the key equations for that degree.
fn has_shorter_register<F: Field>(
    code: &ReedSolomon<F>,
    received: &Word<F::Elem>,
    erased: &[usize],
    weight: usize,
) -> bool {
    let (f, xs) = (code.field(), code.points());
    let scale = |i: usize| {
        erased.iter().fold(code.check_multipliers()[i], |u, &e| f.mul(u, f.sub(xs[i], xs[e])))
    };
    let syndromes = code.dimensions().zip(received.iter_rows()).map(|(k, row)| {
        let mut terms: Vec<_> = row.iter().enumerate().map(|(i, &r)| f.mul(r, scale(i))).collect();
        let next = |_| {
            let sum = terms.iter().fold(f.zero(), |sum, &term| f.add(sum, term));
            f.mul_each(&mut terms, xs);
            sum
        };
        (k + erased.len()..xs.len()).map(next).collect::<Vec<_>>()
    });
    weftcode_keyeq::shortest_register(f, &syndromes.collect::<Vec<_>>()).length() < weight
}

fn difference<F: Field>(f: &F, a: &Word<F::Elem>, b: &Word<F::Elem>) -> Word<F::Elem> {
    let symbols = a.as_slice().iter().zip(b.as_slice()).map(|(&a, &b)| f.sub(a, b));
    Word::new(a.rows(), a.columns(), symbols.collect()).unwrap()
}

fn sweep<F: FiniteField>(f: F, n: usize, dimensions: &[usize], rounds: usize) {
    let mut rng = Rng::seed_from_u64(n as u64);
    let code =
        ReedSolomon::of_length(f.clone(), n).dimensions(dimensions.to_vec()).build().unwrap();
    let mut scratch = Scratch::default();
    for round in 0..rounds {
        let erased = if round % 2 == 0 { 0 } else { rng.random_range(0..code.distance()) };
        let radius = code.decoder().radius_with_erasures(erased).unwrap().probable();
        let weight = if round % 3 == 2 { rng.random_range(0..=radius) } else { radius };
        let places = positions(&mut rng, n, erased + weight);
        let (erased_columns, columns) = places.split_at(erased);
        let sent = random_codeword(&code, &mut rng);
        let mut received = sent.clone();
        hit_columns(&f, &mut rng, &mut received, &places);
        let error = difference(&f, &received, &sent);
        let off_zero: Vec<_> =
            columns.iter().copied().filter(|&i| code.points()[i] != f.zero()).collect();
        // An error at the point 0 need not be located, so it counts like an erasure.
        let locatable = is_locatable(&code, &error, columns, erased)
            || is_locatable(&code, &error, &off_zero, erased + weight - off_zero.len())
                && !has_shorter_register(&code, &received, erased_columns, weight);
        let erasures = Erasures::from_columns(erased_columns.to_vec());
        for solver in SOLVERS {
            let mut word = received.clone();
            let decoder = code.decoder().with_method(Method::Joint).with_solver(solver);
            let result = decoder.correct(&mut word, &erasures, &mut scratch);
            assert_eq!(
                result.is_ok() && word == sent,
                locatable,
                "{f:?}, {solver:?}, round {round}"
            );
            if locatable {
                let report = result.unwrap();
                assert_eq!(report.error_positions, sorted(columns));
                assert_eq!(report.erasure_positions, sorted(erased_columns));
            }
        }
    }
}

#[test]
fn joint_decoding_succeeds_exactly_where_the_error_can_be_located() {
    sweep(Prime32::new(17).unwrap(), 17, &[7, 7], 1500);
    sweep(Prime32::new(17).unwrap(), 16, &[2, 12], 500);
    sweep(Binary8::new(4).unwrap(), 16, &[10, 9, 7, 6], 500);
    sweep(Binary8::new(8).unwrap(), 255, &[223; 5], 100);
    sweep(Binary8::new(8).unwrap().portable(), 256, &[223; 5], 30);
    sweep(Binary8::new(3).unwrap(), 8, &[2; 20], 300);
    sweep(Binary16::new(16).unwrap(), 300, &[200, 180, 210], 10);
    sweep(OddExtension::new(5, 2).unwrap(), 25, &[9, 10, 11], 200);
    sweep(OddExtension::new(257, 3).unwrap(), 20, &[8, 8], 10);
    sweep(Binary64::new(64).unwrap(), 40, &[10, 20], 20);
    sweep(Binary128::new(128).unwrap(), 40, &[20], 20);
    sweep(Prime64::new((1 << 61) - 1).unwrap(), 60, &[30; 3], 20);
}

#[test]
fn long_codes_decode_without_tables() {
    sweep(Binary16::new(13).unwrap(), 8192, &[7900, 7900], 4);
    sweep(Prime32::new(65537).unwrap(), 9000, &[8700], 4);
}

#[test]
fn errors_within_the_rank_guarantee_always_decode() {
    let f = Binary8::new(4).unwrap();
    let code = ReedSolomon::of_length(f.clone(), 16)
        .dimensions([5, 6, 6, 4, 6, 6, 6, 6, 6, 3])
        .build()
        .unwrap();
    let decoder = code.decoder().with_method(Method::Joint);
    assert_eq!([1, 2, 3, 9, 50].map(|rank| decoder.radius_for_rank(rank)), [5, 5, 6, 9, 9]);
    let mut rng = Rng::seed_from_u64(4);
    let mut beyond_half = 0;
    for _ in 0..3000 {
        let planned_rank = rng.random_range(1..=9);
        let columns = positions(&mut rng, 16, decoder.radius_for_rank(planned_rank));
        let basis: Vec<_> =
            (0..planned_rank).map(|_| random(&f, &mut rng, columns.len())).collect();
        let sent = random_codeword(&code, &mut rng);
        let mut received = sent.clone();
        for row in received.iter_rows_mut() {
            for (vector, weight) in basis.iter().zip(random(&f, &mut rng, planned_rank)) {
                columns
                    .iter()
                    .zip(vector)
                    .for_each(|(&column, &value)| row[column] ^= f.mul(weight, value));
            }
        }
        let error = difference(&f, &received, &sent);
        if Matrix::from_fn(10, 16, |i, j| error[(i, j)]).rank(&f) == planned_rank {
            assert_eq!(decoder.decode(&received).unwrap().codeword, sent);
            beyond_half += usize::from(columns.len() > 5);
        }
    }
    assert!(beyond_half > 1500);
}

#[test]
fn a_million_rows_reach_all_checks_but_one() {
    let f = Binary8::new(8).unwrap();
    let code = ReedSolomon::of_length(f.clone(), 14).dimension(10).rows(1_000_000).build().unwrap();
    let mut rng = Rng::seed_from_u64(14);
    let some_rows = random_codeword(&code.with_rows(1000).unwrap(), &mut rng);
    let sent = Word::new(1_000_000, 14, some_rows.as_slice().repeat(1000)).unwrap();
    let mut word = sent.clone();
    for row in word.iter_rows_mut() {
        let [a, b, c, _] = rng.random::<u32>().to_le_bytes();
        (row[0], row[7], row[13]) = (row[0] ^ a, row[7] ^ b, row[13] ^ c);
    }
    let report = code
        .decoder()
        .correct(&mut word, &Erasures::none(), &mut Scratch::default())
        .unwrap()
        .clone();
    assert!(word == sent);
    assert_eq!((report.error_positions, report.unused_checks), (vec![0, 7, 13], 1));
}

fn ccsds_like(rows: usize) -> ReedSolomon<Binary8> {
    ReedSolomon::of_length(Binary8::new(8).unwrap(), 255).dimension(223).rows(rows).build().unwrap()
}

/// Which of rows, joint and auto return the sent word, given each row's error positions.
fn recovers(errors: &[Vec<usize>]) -> [bool; 3] {
    let code = ccsds_like(errors.len());
    let mut rng = Rng::seed_from_u64(7);
    let sent = random_codeword(&code, &mut rng);
    let mut received = sent.clone();
    for (row, columns) in received.iter_rows_mut().zip(errors) {
        hit_row(code.field(), &mut rng, row, columns);
    }
    [Method::Rows, Method::Joint, Method::Auto].map(|method| {
        let decoded = code.decoder().with_method(method).decode(&received);
        decoded.map(|decoded| assert_eq!(decoded.codeword, sent)).is_ok()
    })
}

#[test]
fn auto_recovers_what_either_would_and_more() {
    let span = |from: usize, count: usize| -> Vec<usize> { (from..from + count).collect() };
    assert_eq!(recovers(&[span(0, 16), span(50, 16), span(100, 16)]), [true, false, true]);
    assert_eq!(recovers(&[span(0, 24), span(0, 24), span(0, 24)]), [false, true, true]);
    // A burst in two rows and unrelated errors in a third.
    assert_eq!(recovers(&[span(0, 21), span(0, 21), span(100, 16)]), [false, false, true]);
    // The first row's columns are erasures for the second, and the second's for the third.
    assert_eq!(recovers(&[span(0, 16), span(0, 24)]), [false, false, true]);
    assert_eq!(recovers(&[span(0, 14), span(0, 23), span(0, 26)]), [false, false, true]);
    // Only the columns that two rows agree on are few enough to be erasures.
    let with_burst = |from, count| [span(0, 8), span(from, count)].concat();
    let rows = [with_burst(20, 8), with_burst(40, 8), with_burst(60, 8), with_burst(80, 11)];
    assert_eq!(recovers(&rows), [false, false, true]);
}

#[test]
fn rows_within_their_radius_beat_a_joint_answer_with_fewer_columns() {
    // Clean rows make the joint answer's chance among noise negligible, but not its chance here.
    for rows in [3, 8, 40] {
        let code = ReedSolomon::of_length(Binary8::new(8).unwrap(), 255).dimension(251).rows(rows);
        let code = code.build().unwrap();
        let sent = Word::new(rows, 255, vec![0; rows * 255]).unwrap();
        let mut word = sent.clone();
        (word[(0, 10)], word[(0, 20)], word[(1, 30)], word[(2, 40)]) = (1, 2, 3, 4);
        let joint = code.decoder().with_method(Method::Joint).decode(&word).unwrap();
        assert_eq!(joint.report.error_positions.len(), 3);
        let auto = code.decoder().decode(&word).unwrap();
        assert_eq!((auto.codeword, auto.report.certainty), (sent, Certainty::Probable));
        // A cap refuses the likelier answer, and does not promote the other.
        assert!(code.decoder().with_radius_cap(3).decode(&word).is_err());
    }
}

#[test]
fn a_burst_in_two_rows_of_a_deep_word_is_corrected() {
    let f = Binary8::new(8).unwrap();
    let code = ReedSolomon::of_length(f.clone(), 255).dimension(239).rows(16).build().unwrap();
    let mut rng = Rng::seed_from_u64(5);
    let sent = random_codeword(&code, &mut rng);
    let mut word = sent.clone();
    for (row, columns) in [(3, 10), (4, 10), (5, 1)] {
        hit_row(&f, &mut rng, word.row_mut(row), &(50..50 + columns).collect::<Vec<_>>());
    }
    assert_eq!(code.decoder().decode(&word).unwrap().codeword, sent);
}

#[test]
fn hints_that_use_up_the_checks_are_not_trusted() {
    let span = |from: usize, count: usize| -> Vec<usize> { (from..from + count).collect() };
    for found in 12..=16 {
        assert_eq!(recovers(&[span(0, 16), span(50, found), span(100, 40)]), [false; 3]);
    }
}

#[test]
fn a_row_that_miscorrects_alone_yields_to_the_shared_columns() {
    let f = Binary8::new(8).unwrap();
    let code = ReedSolomon::of_length(f.clone(), 14).dimension(10).rows(5000).build().unwrap();
    let mut rng = Rng::seed_from_u64(3);
    let sent = random_codeword(&code, &mut rng);
    let mut received = sent.clone();
    for row in received.iter_rows_mut().skip(1) {
        hit_row(&f, &mut rng, row, &[2, 3, 4]);
    }
    received[(0, 9)] ^= 1;
    assert!(code.decoder().decode(&received).unwrap().codeword == sent);
}

#[test]
fn a_locator_that_fits_by_luck_does_not_override_or_invent_an_answer() {
    let f = Binary8::new(8).unwrap();
    let code = ReedSolomon::of_length(f.clone(), 255).dimension(239).rows(16).build().unwrap();
    let mut rng = Rng::seed_from_u64(16);
    let (auto, joint) = (code.decoder(), code.decoder().with_method(Method::Joint));
    let (mut lucky, mut scratch) = (0, Scratch::default());
    for round in 0..4000 {
        // Some rows have one error each, and the last has up to twelve.
        let (light_rows, heavy_errors) = (4 + round % 11, 2 + round / 11 % 11);
        let places = positions(&mut rng, 255, light_rows + heavy_errors);
        let mut received = zero_word(&code);
        (0..light_rows)
            .for_each(|row| hit_row(&f, &mut rng, received.row_mut(row), &places[row..=row]));
        hit_row(&f, &mut rng, received.row_mut(15), &places[light_rows..]);
        lucky += usize::from(decodes_to_zero(&joint, &received, &mut scratch) == Some(false));
        let outcome = decodes_to_zero(&auto, &received, &mut scratch);
        assert_eq!(outcome, (heavy_errors <= 8).then_some(true), "round {round}");
    }
    assert!(lucky > 300, "only {lucky} words fooled the joint decoder");
}

#[test]
fn sparse_errors_in_shared_columns_are_still_decoded_jointly() {
    let f = Binary8::new(8).unwrap();
    let one_row = byte_code(8, 255, &[239]);
    let (mut rng, mut scratch) = (Rng::seed_from_u64(17), Scratch::default());
    for round in 0..2000 {
        let (rows, density) = ([2, 3, 5, 8, 16][round % 5], rng.random_range(0.3..0.9));
        let code = one_row.with_rows(rows).unwrap();
        let columns = positions(&mut rng, 255, code.decoder().radius().probable());
        let mut received = Word::new(rows, 255, vec![0; rows * 255]).unwrap();
        for row in received.iter_rows_mut() {
            let hit: Vec<_> =
                columns.iter().copied().filter(|_| rng.random_bool(density)).collect();
            hit_row(&f, &mut rng, row, &hit);
        }
        let mut is_right = |method| {
            decodes_to_zero(&code.decoder().with_method(method), &received, &mut scratch)
                == Some(true)
        };
        assert!(is_right(Method::Auto) || !is_right(Method::Joint), "round {round}");
    }
}

#[test]
fn a_cap_limits_the_bad_columns() {
    let code = ccsds_like(2);
    let mut rng = Rng::seed_from_u64(8);
    let mut word = random_codeword(&code, &mut rng);
    hit_columns(code.field(), &mut rng, &mut word, &[1, 2, 3, 4]);
    for method in [Method::Rows, Method::Joint, Method::Auto] {
        let capped = |cap| code.decoder().with_method(method).with_radius_cap(cap);
        assert!(capped(4).decode(&word).is_ok());
        assert_eq!(
            capped(3).decode(&word),
            Err(DecodeError::TooManyErrors { guaranteed: 3, probable: 3 })
        );
    }
}

#[test]
fn an_error_located_in_shortened_positions_is_a_failure() {
    let f = Binary8::new(8).unwrap();
    let build =
        |n: usize| ReedSolomon::cyclic(f.clone(), n, 2, 0).dimension(n - 16).build().unwrap();
    let mut message = vec![0; 239];
    message[3] = 77;
    let tail = Word::from_rows([&build(255).encode(&[message]).unwrap().row(0)[51..]]).unwrap();
    assert!(matches!(build(204).decoder().decode(&tail), Err(DecodeError::TooManyErrors { .. })));
}

#[test]
fn malformed_words_are_not_called_damaged() {
    let code = ReedSolomon::of_length(Prime32::new(7).unwrap(), 6).dimension(4).build().unwrap();
    let decode = |row: &[u32], erased: &[usize]| {
        let erasures = Erasures::from_columns(erased.to_vec());
        code.decoder().decode_with_erasures(&Word::from_rows([row]).unwrap(), &erasures)
    };
    assert!(decode(&[0; 5], &[]).unwrap_err().is_malformed());
    assert!(decode(&[0; 6], &[6]).unwrap_err().is_malformed());
    assert_eq!(
        decode(&[0, 0, 0, 0, 7, 0], &[0, 1, 2]),
        Err(InputError::Symbol { row: 0, column: 4 }.into())
    );
    assert_eq!(
        decode(&[0; 6], &[0, 1, 2]),
        Err(DecodeError::TooManyErasures { row: 0, erasures: 3, checks: 2 })
    );
    let filled = decode(&[1, 1, 1, 99, u32::MAX, 1], &[3, 4, 4]).unwrap();
    assert_eq!(
        (filled.codeword.row(0), filled.report.certainty),
        (&[1; 6][..], Certainty::Unverified)
    );
}

#[test]
fn batches_keep_their_order() {
    let code = ccsds_like(2);
    let mut rng = Rng::seed_from_u64(9);
    let sent: Vec<_> = (0..200).map(|_| random_codeword(&code, &mut rng)).collect();
    let mut received = sent.clone();
    for (index, word) in received.iter_mut().enumerate() {
        hit_columns(
            code.field(),
            &mut rng,
            word,
            &(0..if index % 7 == 0 { 40 } else { 20 }).collect::<Vec<_>>(),
        );
    }
    for (index, result) in
        code.decoder().decode_batch(&received, &Erasures::none()).into_iter().enumerate()
    {
        assert_eq!(
            result.ok().map(|decoded| decoded.codeword),
            (index % 7 != 0).then(|| sent[index].clone())
        );
    }
}

#[test]
fn radii_and_failure_probabilities_match_the_literature() {
    let radii = [1, 2, 4, 5, 8, 1000].map(|rows| ccsds_like(rows).decoder().radius().probable());
    assert_eq!(radii, [16, 21, 25, 26, 28, 31]);
    let chance = |k: [usize; 2], errors| {
        let code =
            ReedSolomon::of_length(Prime32::new(17).unwrap(), 16).dimensions(k).build().unwrap();
        let chance = code.decoder().with_method(Method::Joint).failure_probability(errors).unwrap();
        ((chance.value() * 1e4).round() / 1e4, chance.is_bound())
    };
    assert_eq!(
        [4, 6, 7].map(|errors| chance([7, 7], errors)),
        [(0.0, true), (0.0625, true), (1.0, true)]
    );
    // The printed bound would be 2.6e-9 here, while a fifth of all words fail.
    assert_eq!(chance([2, 12], 4), (0.2222, false));
}

#[test]
fn long_codes_reach_the_joint_radius_with_every_solver_and_an_error_at_zero() {
    fn check<F: FiniteField>(f: F, systematic: bool) {
        let (n, mut rng) = (f.units() as usize + 1, Rng::seed_from_u64(8));
        let code =
            ReedSolomon::of_length(f.clone(), n).dimension(n / 4).rows(2).systematic(systematic);
        let code = code.build().unwrap();
        let messages = [(); 2].map(|()| random(&f, &mut rng, n / 4));
        let sent = code.encode(&messages).unwrap();
        assert!(systematic || sent.row(1) == by_definition(&code, &messages[1]));
        let errors = code.decoder().radius_with_erasures(300).unwrap().probable();
        let mut columns = positions(&mut rng, n - 1, 300 + errors - 1);
        columns.push(n - 1);
        let mut received = sent.clone();
        hit_columns(&f, &mut rng, &mut received, &columns);
        let erasures = Erasures::from_columns(columns[..300].iter().copied());
        for solver in SOLVERS {
            let decoder = code.decoder().with_method(Method::Joint).with_solver(solver);
            let decoded = decoder.decode_with_erasures(&received, &erasures).unwrap();
            assert!(decoded.codeword == sent && decoded.messages == messages, "{solver:?}");
            assert_eq!(decoded.report.error_positions, sorted(&columns[300..]));
        }
    }
    check(Binary16::new(12).unwrap(), false);
    check(Prime32::new(7681).unwrap(), true);
}
