//! Batches against single words: equal symbols, reports and errors, with every set of instructions
//! and every size of batch.

use crate::common::*;

type Outcomes = Vec<Result<Report, DecodeError>>;

/// Codewords with every kind of damage, from none to far too much.
fn damaged<F: FiniteField>(
    code: &ReedSolomon<F>,
    count: usize,
    rng: &mut Rng,
) -> Vec<Word<F::Elem>> {
    let (f, length, checks) = (code.field(), code.length(), code.distance() - 1);
    let codewords = [random_codeword(code, rng), random_codeword(code, rng)];
    let damage = |index: usize| {
        let mut word = codewords[index % 2].clone();
        let weight = rng.random_range(0..=checks);
        let columns = positions(rng, length, weight);
        match rng.random_range(0..8) {
            0 => {}
            1 => hit_row(f, rng, word.row_mut(index % code.rows()), &columns),
            2 => word.iter_rows_mut().for_each(|row| row[..weight].fill(f.zero())),
            // One error in all rows has rank 1, which leaves the joint key equation ambiguous.
            3 => {
                let seed = rng.random();
                word.iter_rows_mut()
                    .for_each(|row| hit_row(f, &mut Rng::seed_from_u64(seed), row, &columns));
            }
            4 => {
                for row in word.iter_rows_mut() {
                    let weight = rng.random_range(0..=checks / 2 + 1);
                    let columns = positions(rng, length, weight);
                    hit_row(f, rng, row, &columns);
                }
            }
            _ => hit_columns(f, rng, &mut word, &columns),
        }
        word
    };
    (0..count).map(damage).collect()
}

fn flat<E: Copy>(words: &[Word<E>]) -> Vec<E> {
    words.iter().flat_map(Word::as_slice).copied().collect()
}

fn one_by_one<F: Field>(
    decoder: &RsDecoder<F>,
    symbols: &mut [F::Elem],
    erasures: &Erasures,
) -> Outcomes {
    let mut scratch = Scratch::default();
    let words = symbols.chunks_mut(decoder.code().rows() * decoder.code().length());
    words.map(|word| decoder.correct_slice(word, erasures, &mut scratch).cloned()).collect()
}

fn as_batch<F: Field>(
    decoder: &RsDecoder<F>,
    symbols: &mut [F::Elem],
    erasures: &Erasures,
    scratch: &mut Scratch<F::Elem>,
) -> Outcomes {
    let mut outcomes = Vec::new();
    let mut on_word = |index, outcome: Result<&Report, _>| {
        assert_eq!(index, outcomes.len());
        outcomes.push(outcome.cloned());
    };
    decoder.correct_batch(symbols, erasures, scratch, &mut on_word).unwrap();
    outcomes
}

/// Decodes `words` with each decoder of `forms`, in batches of these sizes.
fn compare<F: FiniteField>(
    forms: &[RsDecoder<F>],
    words: &[Word<F::Elem>],
    sizes: &[usize],
) -> Outcomes {
    let (none, per_word) = (Erasures::none(), words[0].as_slice().len());
    let mut expected_symbols = flat(words);
    let expected = one_by_one(&forms[0], &mut expected_symbols, &none);
    let mut scratch = Scratch::default();
    for decoder in forms {
        for &size in sizes {
            let mut symbols = flat(&words[..size]);
            let outcomes = as_batch(decoder, &mut symbols, &none, &mut scratch);
            assert_eq!(outcomes, expected[..size], "{size} words, {decoder:?}");
            assert!(symbols == expected_symbols[..size * per_word], "{size} words, {decoder:?}");
        }
    }
    expected
}

/// The field with each set of instructions, the fastest first.
fn byte_fields(degree: u32) -> Vec<Binary8> {
    let field = Binary8::new(degree).unwrap();
    let mut fields: Vec<_> =
        Instructions::available().map(|set| field.clone().with_instructions(set)).collect();
    fields.reverse();
    fields
}

fn compare_methods<F: FiniteField>(codes: &[ReedSolomon<F>], count: usize) {
    let words = damaged(&codes[0], count, &mut Rng::seed_from_u64(count as u64));
    let methods = [Method::Auto, Method::Joint, Method::Rows];
    for method in methods.into_iter().take(if codes[0].rows() == 1 { 1 } else { 3 }) {
        let forms: Vec<_> = codes.iter().map(|code| code.decoder().with_method(method)).collect();
        let outcomes = compare(&forms, &words, &[count]);
        let corrected = outcomes.iter().flatten().filter(|report| !report.is_clean()).count();
        assert!(
            corrected > count / 10 || codes[0].distance() < 3,
            "{corrected} for {:?}",
            forms[0]
        );
    }
}

#[test]
fn batches_of_bytes_equal_single_words() {
    // A length of 2^degree includes the point 0. Small fields make rare ties common.
    let shapes =
        [(8, 255, 223, 1), (8, 255, 223, 5), (8, 256, 245, 2), (8, 40, 36, 16), (5, 31, 20, 3)];
    let tiny =
        [(3, 8, 4, 1), (3, 8, 3, 2), (3, 7, 2, 3), (2, 4, 1, 2), (4, 16, 15, 2), (4, 16, 14, 1)];
    for (count, shapes) in [(150, &shapes[..]), (700, &tiny)] {
        for &(degree, length, dimension, rows) in shapes {
            let code = |f| {
                ReedSolomon::of_length(f, length).dimension(dimension).rows(rows).build().unwrap()
            };
            compare_methods(&byte_fields(degree).into_iter().map(code).collect::<Vec<_>>(), count);
        }
    }
}

#[test]
fn batches_of_wide_symbols_equal_single_words() {
    for (degree, length, dimension, rows) in [(10, 544, 514, 1), (9, 60, 51, 2), (16, 90, 78, 3)] {
        let field = Binary16::new(degree).unwrap();
        let code = |set| {
            let builder =
                ReedSolomon::with_roots(field.clone().with_instructions(set), length, 3, 1);
            builder.dimension(dimension).rows(rows).build().unwrap()
        };
        compare_methods(&Instructions::available().map(code).collect::<Vec<_>>(), 100);
    }
}

#[test]
fn the_most_checks_and_the_deepest_words_equal_single_words() {
    compare_methods(&[byte_code(8, 256, &[1])], 64);
    // The second is too deep for the joint key equation to run in lanes.
    compare_methods(&[byte_code(8, 40, &[8; 64])], 40);
    compare_methods(&[byte_code(8, 40, &[8; 65])], 24);
}

#[test]
fn every_size_of_batch_equals_single_words() {
    let sizes: Vec<_> = (0..=130).chain([639, 640, 641, 700]).collect();
    for rows in [1, 2] {
        let code =
            |f| ReedSolomon::with_roots(f, 24, 1, 1).dimension(20).rows(rows).build().unwrap();
        let forms: Vec<_> = byte_fields(8).into_iter().map(|f| code(f).decoder()).collect();
        compare(&forms, &damaged(forms[0].code(), 700, &mut Rng::seed_from_u64(1)), &sizes);
    }
}

#[test]
fn a_cap_holds_in_a_batch() {
    let code = byte_code(8, 60, &[48; 3]);
    let words = damaged(&code, 200, &mut Rng::seed_from_u64(2));
    let outcomes = compare(&[code.decoder().with_radius_cap(4)], &words, &[200]);
    assert_eq!(outcomes.iter().flatten().map(|report| report.error_positions.len()).max(), Some(4));
}

#[test]
fn a_batch_with_erasures_or_unequal_rows_equals_single_words() {
    for (dimensions, erasures) in
        [([20, 20], Erasures::from_columns([3, 9])), ([20, 24], Erasures::none())]
    {
        let decoder = byte_code(8, 32, &dimensions).decoder();
        let mut symbols = flat(&damaged(decoder.code(), 100, &mut Rng::seed_from_u64(3)));
        let mut expected = symbols.clone();
        let outcomes = as_batch(&decoder, &mut symbols, &erasures, &mut Scratch::default());
        assert_eq!(outcomes, one_by_one(&decoder, &mut expected, &erasures));
        assert_eq!(symbols, expected);
    }
}

#[test]
fn a_bad_word_spoils_only_itself() {
    let decoder = byte_code(5, 31, &[21; 2]).decoder();
    let mut words = damaged(decoder.code(), 200, &mut Rng::seed_from_u64(4));
    words[70][(1, 5)] = 32;
    let outcomes = compare(std::slice::from_ref(&decoder), &words, &[200]);
    assert_eq!(outcomes[70], Err(InputError::Symbol { row: 1, column: 5 }.into()));

    words[70][(1, 5)] = 0;
    words[90] = Word::new(1, 62, vec![0; 62]).unwrap();
    let expected: Vec<_> = words.iter().map(|word| decoder.decode(word)).collect();
    assert!(expected[90].as_ref().is_err_and(DecodeError::is_malformed));
    assert_eq!(decoder.decode_batch(&words, &Erasures::none()), expected);

    let mut cut = vec![1; 100];
    let result = decoder.correct_batch(
        &mut cut,
        &Erasures::none(),
        &mut Scratch::default(),
        &mut |_, _| panic!(),
    );
    assert_eq!(
        (result, cut),
        (Err(InputError::BatchLength { per_word: 62, found: 100 }), vec![1; 100])
    );
}

fn check_encoding<F: FiniteField>(code: &ReedSolomon<F>, count: usize) {
    let rng = &mut Rng::seed_from_u64(5);
    let dimensions = code.dimensions().cycle().take(count * code.rows());
    let messages: Vec<_> = dimensions.map(|k| random(code.field(), rng, k)).collect();
    let singly: Vec<_> =
        messages.chunks(code.rows()).map(|word| code.encode(word).unwrap()).collect();

    let mut symbols = random(code.field(), rng, messages.len() * code.length());
    code.encode_batch(&messages, &mut symbols).unwrap();
    assert!(symbols == flat(&singly), "{count} words of {code:?}");
    code.messages_in_place(&mut symbols).unwrap();
    assert!(
        symbols.chunks(code.length()).zip(&messages).all(|(row, message)| row.starts_with(message))
    );
    code.encode_batch_in_place(&mut symbols).unwrap();
    assert!(symbols == flat(&singly), "{count} words of {code:?}");
}

#[test]
fn batches_encode_like_single_words() {
    for systematic in [true, false] {
        for f in byte_fields(8) {
            for (length, dimensions) in
                [(70, &[50][..]), (12, &[7, 7, 7]), (12, &[7, 9]), (9, &[9])]
            {
                let builder =
                    ReedSolomon::of_length(f.clone(), length).dimensions(dimensions.to_vec());
                let code = builder.systematic(systematic).build().unwrap();
                [0, 1, 39, 40, 64, 70, 110]
                    .into_iter()
                    .for_each(|count| check_encoding(&code, count));
            }
        }
        for set in Instructions::available() {
            let builder =
                ReedSolomon::of_length(Binary16::new(10).unwrap().with_instructions(set), 50);
            check_encoding(&builder.dimension(35).systematic(systematic).build().unwrap(), 110);
        }
    }
}

#[test]
fn a_bad_message_leaves_a_batch_untouched() {
    let code = byte_code(5, 10, &[4, 4]);
    let mut symbols = vec![1; 100 * 20];
    symbols[1713] = 32;
    let before = symbols.clone();
    assert_eq!(
        code.encode_batch_in_place(&mut symbols),
        Err(InputError::Symbol { row: 171, column: 3 })
    );
    let found = code.encode_batch(&vec![vec![1; 4]; 199], &mut symbols);
    assert_eq!(found, Err(InputError::RowCount { expected: 200, found: 199 }));
    assert_eq!(symbols, before);
}
