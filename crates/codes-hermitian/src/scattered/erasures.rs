//! Fills erased symbols by elimination, where the key equation cannot: near the designed distance.

use alloc::vec::Vec;

use weftcode_core::{Code, Erasures, Word};
use weftcode_field::{FiniteField, Matrix};

use crate::Hermitian;

/// The most entries of the linear system.
const MOST_ENTRIES: usize = 1 << 23;

/// The codeword that equals the word outside these `(row, column)` places. If there is a line of
/// them, as when a locator has all its zeros on the curve, it is the nearest to the word.
pub(super) fn fill<F: FiniteField>(
    code: &Hermitian<F>,
    word: &Word<F::Elem>,
    erasures: &Erasures,
    places: &[(usize, usize)],
) -> Option<Word<F::Elem>> {
    let (f, checks) = (code.field(), code.checks());
    if places.len() > checks || places.len() * checks > MOST_ENTRIES {
        return None;
    }
    // The x run through the whole field, so a row's checks are its plain power sums.
    let counts = || code.dimensions().map(|k| code.length() - k);
    let mut rows = word.clone();
    code.curve.interpolate(f, &mut rows);
    let unit = |&(row, column): &(usize, usize)| -> Vec<F::Elem> {
        let (x, coefficients) =
            (code.xs.points()[column], code.curve.interpolate_unit(f, row, column));
        let powers =
            |(c, count)| core::iter::successors(Some(c), move |&c| Some(f.mul(c, x))).take(count);
        coefficients.into_iter().zip(counts()).flat_map(powers).collect()
    };
    let mut syndromes: Vec<_> = places.iter().map(unit).collect();
    syndromes.push(
        rows.iter_rows()
            .zip(counts())
            .flat_map(|(row, count)| code.xs.power_sums(f, row, count))
            .collect(),
    );

    // Each solution ends in one; the last gives the error's negative, and any other a codeword.
    let mut solutions = Matrix::from_fn(checks, syndromes.len(), |i, j| syndromes[j][i]).kernel(f);
    let mut change = solutions.pop().filter(|last| last[places.len()] == f.one())?;
    if let Some(codeword) = solutions.pop() {
        let suspects = (0..places.len()).filter(|&i| !erasures.contains(places[i].0, places[i].1));
        let factors: Vec<_> =
            suspects.filter_map(|i| Some(f.neg(f.mul(change[i], f.inv(codeword[i])?)))).collect();
        let best = factors
            .iter()
            .max_by_key(|&factor| factors.iter().filter(|&other| other == factor).count());
        f.axpy(&mut change, *best.filter(|_| solutions.is_empty())?, &codeword);
    }
    let mut codeword = word.clone();
    places
        .iter()
        .zip(change)
        .for_each(|(&place, change)| codeword[place] = f.add(word[place], change));
    Some(codeword)
}
