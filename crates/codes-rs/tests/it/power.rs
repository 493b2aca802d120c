//! Power decoding: the published radii, every weight up to them, and brute force.

use crate::common::*;
use weftcode_codes_rs::poly::Poly;

fn exactly(multiplicity: usize, powers: usize) -> Reach {
    Reach::default().multiplicity(multiplicity).powers(powers)
}

fn code(n: usize, dimensions: &[usize]) -> ReedSolomon<Prime32> {
    ReedSolomon::of_length(Prime32::new(257).unwrap(), n)
        .dimensions(dimensions.to_vec())
        .build()
        .unwrap()
}

/// Theorem 10 of Puchinger and Rosenkilde, over a common denominator and rounded down.
fn published_radius(n: i128, k: i128, m: i128, l: i128, s: i128) -> i128 {
    let choose = |n: i128, k: i128| (0..k).fold(1, |c, i| c * (n - i) / (i + 1));
    let b = choose(m + l, m);
    let share = s * b - s * choose(m + s - 1, m) + m * choose(m + s - 1, m + 1);
    (n * share * (m + 1) - m * l * (k - 1) * b - (b - 1) * (m + 1)).div_euclid(s * b * (m + 1))
}

#[test]
fn radii_are_those_of_the_paper() {
    for (n, k, m, l, s, radius) in [
        (257, 86, 2, 3, 2, 120),
        (257, 86, 2, 4, 3, 124),
        (43, 18, 2, 4, 3, 18),
        (17, 3, 2, 3, 2, 11),
        (17, 3, 4, 5, 3, 13),
        (17, 3, 5, 5, 3, 13),
        (16, 2, 3, 3, 2, 12),
        (16, 2, 3, 6, 3, 13),
        (16, 3, 3, 2, 1, 10),
        (16, 3, 3, 3, 2, 11),
        (16, 4, 1, 2, 1, 7),
        (250, 30, 1, 9, 3, 156),
    ] {
        let decoder = code(n, &vec![k; m]).power_decoder(exactly(s, l)).unwrap();
        let formula = published_radius(n as _, k as _, m as _, l as _, s as _);
        assert_eq!(
            (decoder.radius().probable(), formula),
            (radius, radius as i128),
            "n = {n}, l = {l}"
        );
    }
}

#[test]
fn a_radius_gets_the_cheapest_parameters_or_the_best_on_offer() {
    let code = code(257, &[86, 86]);
    let pair = |reach| {
        code.power_decoder(reach).map(|d| (d.parameters().multiplicity, d.parameters().powers))
    };
    assert_eq!(
        [114, 120, 124].map(|t| pair(Reach::default().radius(t))),
        [Ok((1, 1)), Ok((2, 3)), Ok((3, 4))]
    );
    let offers = code.power_offers();
    assert!(offers.is_sorted_by(|a, b| a.radius < b.radius && a.cost < b.cost));
    let furthest = offers.last().unwrap().radius;
    // The limit for two rows is n (1 - R^(2/3)).
    assert!((126..=134).contains(&furthest));
    assert!(
        matches!(pair(Reach::default().radius(150)), Err(ReachError::Unreachable { best, .. }) if best == furthest)
    );
    for absurd in
        [exactly(60, 90), exactly(usize::MAX, usize::MAX), Reach::default().powers(1 << 40)]
    {
        assert!(matches!(pair(absurd), Err(ReachError::TooLarge { best, .. }) if best == furthest));
    }
    assert_eq!(pair(exactly(3, 2)), Err(ReachError::Order { multiplicity: 3, powers: 2 }));
    let no_powers = pair(Reach::default().powers(0)).unwrap_err();
    assert_eq!(no_powers.to_string(), "the number of powers is 0, but must be at least 1");
    assert_eq!(
        pair(Reach::default().erasures(172)),
        Err(ReachError::Erasures { erasures: 172, checks: 171 })
    );
    let many = code.with_rows(1_000_000).unwrap().power_decoder(Reach::default()).unwrap();
    assert_eq!(many.radius().probable(), 170);
}

/// The seeds are fixed, and these codes fail rarely enough for none of the words to do so.
fn every_weight<F: FiniteField>(f: F, n: usize, dimensions: &[usize], reach: Reach, erased: usize) {
    let mut rng = Rng::seed_from_u64(n as u64);
    let multipliers = (0..n).map(|_| nonzero(&f, &mut rng)).collect();
    let code = ReedSolomon::of_length(f.clone(), n)
        .dimensions(dimensions.to_vec())
        .multipliers(multipliers);
    let code = code.build().unwrap();
    let decoder = code.power_decoder(reach).unwrap();
    let radius = decoder.radius_with_erasures(erased).unwrap().probable();
    assert!(radius > code.decoder().radius_with_erasures(erased).unwrap().probable(), "{f}");
    for weight in 0..=radius + 1 {
        let (sent, places) =
            (random_codeword(&code, &mut rng), positions(&mut rng, n, erased + weight));
        let mut received = sent.clone();
        hit_columns(&f, &mut rng, &mut received, &places);
        let result = decoder
            .decode_with_erasures(&received, &Erasures::from_columns(places[..erased].to_vec()));
        let expected = (weight <= radius).then(|| (sent, sorted(&places[erased..])));
        assert_eq!(
            result.ok().map(|d| (d.codeword, d.report.error_positions)),
            expected,
            "{f}: {weight} errors"
        );
    }
}

#[test]
fn every_weight_up_to_the_radius_decodes_in_every_characteristic() {
    every_weight(Prime32::new(257).unwrap(), 257, &[86, 86], exactly(3, 4), 0);
    every_weight(Prime32::new(257).unwrap(), 90, &[8], exactly(1, 4), 7);
    every_weight(Prime32::new(257).unwrap(), 80, &[30], exactly(4, 6), 0);
    every_weight(Binary8::new(8).unwrap(), 70, &[20, 14], exactly(2, 3), 5);
    every_weight(Binary8::new(8).unwrap(), 256, &[40, 30, 9], exactly(1, 5), 11);
    every_weight(Binary8::new(8).unwrap(), 60, &[12], exactly(4, 8), 3);
    every_weight(OddExtension::new(3, 5).unwrap(), 45, &[14, 14], exactly(3, 4), 0);
    every_weight(Prime32::new((1 << 31) - 1).unwrap(), 30, &[5, 4, 0], Reach::default(), 2);
}

#[test]
fn answers_are_the_nearest_codeword_by_brute_force() {
    let (f, mut rng) = (Prime32::new(11).unwrap(), Rng::seed_from_u64(2));
    let code = ReedSolomon::of_length(f.clone(), 11).dimensions([2, 1]).build().unwrap();
    let all: Vec<_> = (0..1331)
        .map(|i| code.encode(&[vec![i % 11, i / 11 % 11], vec![i / 121]]).unwrap())
        .collect();
    for reach in [exactly(1, 3), exactly(2, 4)] {
        let (decoder, mut beyond_joint) = (code.power_decoder(reach).unwrap(), 0);
        for _ in 0..1500 {
            let (mut word, weight) = (random_codeword(&code, &mut rng), rng.random_range(5..=11));
            let columns = positions(&mut rng, 11, weight);
            hit_columns(&f, &mut rng, &mut word, &columns);
            let Ok(decoded) = decoder.decode(&word) else { continue };
            let ruler = Ruler::new(&word, &Erasures::none());
            let distance = |c: &Word<u32>| ruler.to(c).columns();
            let found = distance(&decoded.codeword);
            assert!(found <= decoder.radius().probable());
            assert!(
                all.iter().filter(|c| distance(c) <= found).eq([&decoded.codeword]),
                "{word:?}"
            );
            beyond_joint += usize::from(found > code.decoder().radius().probable());
        }
        assert!(beyond_joint > 100);
    }
}

#[test]
fn the_appendix_of_zeh_and_senger() {
    let code = ReedSolomon::of_length(Prime32::new(17).unwrap(), 16).dimension(4).build().unwrap();
    let word = Word::from_rows([[5, 8, 7, 10, 5, 9, 2, 2, 0, 14, 7, 9, 0, 15, 15, 4]]).unwrap();
    let decoded = code.power_decoder(exactly(1, 2)).unwrap().decode(&word).unwrap();
    assert_eq!(
        (decoded.messages, decoded.report.error_positions),
        (vec![vec![1; 4]], (0..7).collect())
    );
    let locator: &[u32] = &[12, 13, 15, 13, 14, 5, 12, 1];
    let times_square: &[u32] = &[12, 3, 9, 11, 3, 8, 12, 8, 5, 5, 13, 15, 14, 1];
    let system = code.welch_berlekamp(&word, 2).unwrap();
    assert!(system.iter().map(Poly::coefficients).eq([
        locator,
        &[12, 8, 6, 2, 4, 13, 10, 15, 1, 13, 1],
        times_square
    ]));
    let q = code.modified_guruswami_sudan(&word, 2).unwrap();
    assert!(q.iter().map(Poly::coefficients).eq([
        times_square,
        &[10, 1, 5, 13, 9, 8, 14, 4, 15, 8, 15],
        locator
    ]));
}

/// Returns why the modified problem was refused, if it was.
fn both_views<F: FiniteField>(
    f: F,
    n: usize,
    k: usize,
    order: usize,
) -> Option<InterpolationError> {
    let (code, mut rng) =
        (ReedSolomon::of_length(f.clone(), n).dimension(k).build().unwrap(), Rng::seed_from_u64(3));
    let radius = (order * n - order * (order + 1) / 2 * (k - 1) - order) / (order + 1);
    let (mut solved, mut refusal) = (0, None);
    for weight in (0..=radius).chain([radius; 10]) {
        let message = random(&f, &mut rng, k);
        let (mut word, columns) =
            (code.encode(std::slice::from_ref(&message)).unwrap(), positions(&mut rng, n, weight));
        hit_columns(&f, &mut rng, &mut word, &columns);
        let locator =
            Poly::from_roots(&f, &columns.iter().map(|&i| code.points()[i]).collect::<Vec<_>>());
        let (message, mut powers, mut q) =
            (Poly::new(&f, message), vec![locator.clone()], vec![locator]);
        for _ in 0..order {
            powers.push(powers.last().unwrap().mul(&f, &message));
            q.insert(0, Poly::zero());
            (0..q.len() - 1).for_each(|t| q[t] = q[t].sub(&f, &q[t + 1].mul(&f, &message)));
        }
        let system = code.welch_berlekamp(&word, order).ok();
        assert!(system == Some(powers) || system.is_none() && weight == radius);
        solved += usize::from(system.is_some());
        match code.modified_guruswami_sudan(&word, order) {
            Err(error @ InterpolationError::Characteristic { .. }) => refusal = Some(error),
            result => assert_eq!(result.ok(), system.map(|_| q)),
        }
    }
    assert!(solved > radius + 7);
    refusal
}

#[test]
fn the_two_interpolation_problems_agree_where_the_characteristic_allows() {
    assert_eq!(both_views(Prime32::new(17).unwrap(), 16, 4, 2), None);
    assert_eq!(both_views(Prime32::new(61).unwrap(), 61, 5, 4), None);
    assert_eq!(both_views(Binary8::new(5).unwrap(), 31, 4, 3), None);
    let refused = |order, index| Some(InterpolationError::Characteristic { order, index });
    assert_eq!(both_views(Binary8::new(4).unwrap(), 15, 3, 2), refused(2, 1));
    assert_eq!(both_views(OddExtension::new(3, 3).unwrap(), 26, 2, 4), refused(4, 2));

    let (two, mut rng) = (code(40, &[10, 12]), Rng::seed_from_u64(1));
    let (mut word, columns) = (random_codeword(&two, &mut rng), positions(&mut rng, 40, 19));
    hit_columns(two.field(), &mut rng, &mut word, &columns);
    let roots: Vec<_> = columns.iter().map(|&i| two.points()[i]).collect();
    assert_eq!(two.welch_berlekamp(&word, 1).unwrap()[0], Poly::from_roots(two.field(), &roots));
    assert_eq!(two.welch_berlekamp(&word, 4), Err(InterpolationError::Order { order: 4, most: 3 }));
    assert_eq!(two.modified_guruswami_sudan(&word, 1), Err(InterpolationError::Rows { rows: 2 }));
}
