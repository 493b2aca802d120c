//! Lists against exhaustive search.

use crate::common::*;

fn exhaustive<F: FiniteField>(f: F, n: usize, dimensions: &[usize], rounds: usize) {
    let mut rng = Rng::seed_from_u64(n as u64);
    let multipliers = (0..n).map(|_| nonzero(&f, &mut rng)).collect();
    let code = ReedSolomon::of_length(f.clone(), n)
        .dimensions(dimensions.to_vec())
        .multipliers(multipliers);
    let (code, q) = (code.build().unwrap(), f.units() + 1);
    let codeword = |mut number: u128| {
        let mut digit = |_| (f.element(number % q).unwrap(), number /= q).0;
        Word::from_rows(
            dimensions
                .iter()
                .map(|&k| by_definition(&code, &(0..k).map(&mut digit).collect::<Vec<_>>())),
        )
        .unwrap()
    };
    let all: Vec<_> = (0..q.pow(dimensions.iter().sum::<usize>() as u32)).map(codeword).collect();
    let offers = code.list_offers();
    let k = dimensions.iter().max().unwrap();
    let johnson = (0..n).rfind(|t| (n - t) * (n - t) > n * (k - 1)).unwrap();
    assert_eq!(offers.last().unwrap().radius, johnson, "{f}");

    let mut longest = 0;
    for round in 0..rounds {
        let offer = offers[round % offers.len()];
        let decoder = code
            .list_decoder(Reach::default().multiplicity(offer.multiplicity).powers(offer.powers))
            .unwrap();
        // A patchwork of a few codewords and some noise is near to several.
        let parts: Vec<_> =
            (0..rng.random_range(1..4)).map(|_| &all[rng.random_range(0..all.len())]).collect();
        let mut word = parts[0].clone();
        for column in 0..n {
            (0..code.rows())
                .for_each(|row| word[(row, column)] = parts[column % parts.len()][(row, column)]);
        }
        let noise = rng.random_range(0..=n / 2);
        let noise = positions(&mut rng, n, noise);
        hit_columns(&f, &mut rng, &mut word, &noise);
        let mut erasures = Erasures::none();
        for _ in 0..rng.random_range(0..3).min(n - k) {
            erasures.erase_symbol(rng.random_range(0..code.rows()), rng.random_range(0..n));
        }

        let list = decoder.list(&word, &erasures).unwrap();
        assert!(!erasures.is_empty() || list.radius == offer.radius);
        let ruler = Ruler::new(&word, &erasures);
        let distance = |c: &Word<F::Elem>| ruler.to(c).columns();
        let near: Vec<_> = all.iter().filter(|c| distance(c) <= list.radius).collect();
        assert_eq!(list.entries.len(), near.len(), "{f}: {word:?}, {erasures:?}, {offer:?}");
        assert!(near.iter().all(|&c| list.entries.iter().any(|entry| entry.codeword == *c)));
        let distances: Vec<_> =
            list.entries.iter().map(|entry| entry.report.error_positions.len()).collect();
        assert!(
            distances.is_sorted()
                && list.entries.iter().map(|e| distance(&e.codeword)).eq(distances.clone())
        );
        match decoder.decode_with_erasures(&word, &erasures) {
            Ok(decoded) => {
                assert!(decoded == list.entries[0] && distances.get(1) != Some(&distances[0]))
            }
            Err(DecodeError::Ambiguous { distance, .. }) => {
                assert_eq!(distances[..2], [distance; 2])
            }
            Err(_) => assert!(near.is_empty()),
        }
        longest = longest.max(near.len());
    }
    assert!(longest > 1 || johnson <= (n - k) / 2);
}

#[test]
fn lists_equal_exhaustive_search() {
    exhaustive(Prime32::new(7).unwrap(), 7, &[1], 100);
    exhaustive(Prime32::new(7).unwrap(), 7, &[3], 400);
    exhaustive(Prime32::new(5).unwrap(), 4, &[4], 20);
    exhaustive(Prime32::new(5).unwrap(), 5, &[4], 50);
    exhaustive(Prime32::new(13).unwrap(), 13, &[2], 400);
    exhaustive(Binary8::new(4).unwrap(), 16, &[3], 300);
    exhaustive(Binary8::new(3).unwrap(), 8, &[2, 0, 2], 300);
    exhaustive(OddExtension::new(3, 2).unwrap(), 9, &[3], 300);
    exhaustive(Prime32::new(11).unwrap(), 10, &[2, 1], 300);
}

#[test]
fn long_words_between_two_codewords_list_both() {
    fn check<F: FiniteField>(f: F, n: usize, k: usize, radius: usize, erased: usize) {
        let mut rng = Rng::seed_from_u64(7);
        let code =
            ReedSolomon::of_length(f.clone(), n).dimension(k).systematic(true).build().unwrap();
        let [a, b] = [(); 2].map(|()| random_codeword(&code, &mut rng));
        let (mut word, places) = (a.clone(), positions(&mut rng, n, erased + radius));
        places.iter().for_each(|&i| word[(0, i)] = b[(0, i)]);
        let decoder = code.list_decoder(Reach::default().radius(radius).erasures(erased)).unwrap();
        let list = decoder.list(&word, &Erasures::from_columns(places[..erased].to_vec())).unwrap();
        assert!(
            list.radius == radius && list.entries.iter().map(|entry| &entry.codeword).eq([&b, &a])
        );
    }
    check(Prime32::new(251).unwrap(), 250, 40, 135, 10);
    check(Prime32::new(65537).unwrap(), 3000, 300, 1950, 0);
    check(Prime32::new((1 << 31) - 1).unwrap(), 60, 9, 36, 0);
}

#[test]
fn the_default_effort_suits_the_field() {
    fn chosen<F: FiniteField>(f: F) -> [Parameters; 2] {
        let code = ReedSolomon::of_length(f, 256).dimension(64).build().unwrap();
        let list = code.list_decoder(Reach::default()).unwrap();
        [list.parameters(), code.power_decoder(Reach::default()).unwrap().parameters()]
    }
    let slow = chosen(OddExtension::new(3, 20).unwrap());
    for (fast, slow) in chosen(Prime32::new(257).unwrap()).into_iter().zip(slow) {
        assert!(fast.cost > 100.0 * slow.cost, "{fast:?}, {slow:?}");
        assert!(fast.radius > slow.radius && slow.radius > 96, "{fast:?}, {slow:?}");
    }
}

#[test]
fn bad_requests_and_words_are_refused() {
    let code =
        ReedSolomon::of_length(Prime32::new(251).unwrap(), 250).dimension(70).build().unwrap();
    let pair = |radius| {
        code.list_decoder(Reach::default().radius(radius))
            .map(|d| (d.parameters().multiplicity, d.parameters().powers))
    };
    assert_eq!([90, 97, 110].map(pair), [Ok((1, 1)), Ok((1, 2)), Ok((4, 7))]);
    assert!(matches!(pair(119), Err(ReachError::Unreachable { best: 117.., .. })));
    let (decoder, mut word) =
        (code.list_decoder(Reach::default()).unwrap(), Word::from_rows([[0; 250]]).unwrap());
    word[(0, 9)] = 251;
    assert_eq!(decoder.decode(&word), Err(InputError::Symbol { row: 0, column: 9 }.into()));
    assert!(decoder.decode_with_erasures(&word, &Erasures::from_columns([9])).is_ok());
    let result = decoder.list(&word, &Erasures::from_columns(0..181));
    assert_eq!(result, Err(DecodeError::TooManyErasures { row: 0, erasures: 181, checks: 180 }));
}
