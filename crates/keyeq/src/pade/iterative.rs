//! Row reduction that keeps only the multipliers and computes each leading term when it is due, as
//! the Berlekamp-Massey algorithm does.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::Poly;

use super::{Approximation, Column, Expansion};
use crate::nonzero::invert;

struct Row<E> {
    level: i64,
    /// The multipliers, interleaved by level from the lowest.
    terms: Vec<E>,
    /// The term of its remainder that is being cancelled.
    leading: E,
}

/// A column's series, interleaved like the rows, and the row that cancels there.
struct Pivot<E> {
    series: Vec<E>,
    row: Row<E>,
    /// -1 over that row's leading term.
    canceller: E,
}

pub(super) fn reduce<F: Field>(f: &F, problem: &Expansion<F::Elem>) -> Vec<Approximation<F::Elem>> {
    let Expansion { levels, orders, columns } = problem;
    let (count, lowest) = (levels.len(), levels.iter().copied().min().unwrap_or(0));
    let start = |i: usize| (levels[i] - lowest) as usize * count + i;
    let unit = |i: usize| {
        let mut terms = vec![f.zero(); start(i)];
        terms.push(f.one());
        Row { level: levels[i], terms, leading: f.zero() }
    };
    let pivot = |column: &Column<F::Elem>| {
        let mut series = vec![f.zero(); (column.excess - lowest) as usize * count];
        for (i, entry) in column.series.iter().enumerate() {
            let slots = series.iter_mut().skip(start(i)).step_by(count);
            slots.zip(entry.coefficients()).for_each(|(slot, &term)| *slot = term);
        }
        let row = Row { level: problem.modulus_level(column), terms: Vec::new(), leading: f.one() };
        Pivot { series, row, canceller: f.neg(f.one()) }
    };
    let mut free: Vec<_> = (0..count).filter(|&i| levels[i] <= 0).map(unit).collect();
    let mut pivots: Vec<_> = columns.iter().map(pivot).collect();

    for order in 0..*orders as i64 {
        for (column, pivot) in columns.iter().zip(&mut pivots) {
            let mut is_new = false;
            for row in &mut free {
                // A term before 1/x belongs to the quotient, and needs no cancelling.
                let depth = usize::try_from(problem.modulus_level(column) + order - row.level - 1);
                let window = depth.ok().and_then(|depth| pivot.series.get(depth * count..));
                row.leading = window.map_or(f.zero(), |window| f.dot(&row.terms, window));
                if row.leading != f.zero() && row.level < pivot.row.level {
                    core::mem::swap(row, &mut pivot.row);
                    is_new = true;
                }
            }
            if is_new {
                pivot.canceller = f.neg(invert(f, pivot.row.leading));
                // Levels never fall, so a row above the bounds is of no further use.
                free.retain(|row| row.level <= 0);
            }
            for row in free.iter_mut().filter(|row| row.leading != f.zero()) {
                let shift = (row.level - pivot.row.level) as usize * count;
                row.terms.resize(row.terms.len().max(shift + pivot.row.terms.len()), f.zero());
                f.axpy(
                    &mut row.terms[shift..],
                    f.mul(row.leading, pivot.canceller),
                    &pivot.row.terms,
                );
            }
            pivot.row.level += 1;
        }
    }

    let rows = free.into_iter().chain(pivots.into_iter().map(|pivot| pivot.row));
    let solution = |row: Row<F::Elem>| {
        let terms = |i| row.terms.iter().skip(start(i)).step_by(count).copied().collect();
        let multipliers = (0..count).map(|i| Poly::new(f, terms(i))).collect();
        Approximation { multipliers, slack: -row.level as usize }
    };
    rows.filter(|row| row.level <= 0).map(solution).collect()
}
