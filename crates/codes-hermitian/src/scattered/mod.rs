//! Decoding of single symbols, by the key equation of Gao's decoder in the ring of the curve.

mod erasures;
mod key_equation;
mod ring;

use alloc::vec;
use alloc::vec::Vec;

use weftcode_core::{Code, Erasures, Word};
use weftcode_field::FiniteField;
use weftcode_keyeq::{Approximation, HermitePade};
use weftcode_poly::Poly;

use crate::Hermitian;

/// A candidate for the error locator, by powers of y.
type Locator<F> = Vec<Poly<<F as weftcode_field::Field>::Elem>>;

struct Search<'a, F: FiniteField> {
    code: &'a Hermitian<F>,
    word: &'a Word<F::Elem>,
    erasures: &'a Erasures,
    radius: usize,
    problem: HermitePade<F::Elem>,
}

/// The codeword within half the designed distance, or the only one that fits the erasures.
pub(crate) fn decode<F: FiniteField>(
    code: &Hermitian<F>,
    word: &Word<F::Elem>,
    erasures: &Erasures,
) -> Option<Word<F::Elem>> {
    let in_row = |row| erasures.in_row(row).map(move |column| (row, column));
    let erased: Vec<_> = (0..code.rows()).flat_map(in_row).collect();
    let by_key_equation = || {
        let radius = (code.designed_distance() - 1).checked_sub(erased.len())? / 2;
        let problem = key_equation::problem(code, word, &erased, radius)?;
        Search { code, word, erasures, radius, problem }.run()
    };
    let is_beyond_guarantee = erased.len() + code.genus() >= code.designed_distance();
    by_key_equation()
        .or_else(|| is_beyond_guarantee.then(|| erasures::fill(code, word, erasures, &erased))?)
}

impl<F: FiniteField> Search<'_, F> {
    fn run(&self) -> Option<Word<F::Elem>> {
        let solutions = self.problem.solve(self.code.field());
        let lowest = solutions.chunk_by(|a, b| a.slack == b.slack).next()?;
        (self.codeword(&lowest[0].multipliers))
            .or_else(|| self.codeword(&(lowest.len() > 1).then(|| self.least(lowest))??))
            .or_else(|| self.codeword(&self.most_vanishing(&solutions)?))
            .or_else(|| self.codeword(&solutions.get(1)?.multipliers))
    }

    /// Lambda f, by pole order.
    fn product(&self, locator: &[Poly<F::Elem>]) -> Option<Vec<F::Elem>> {
        let f = self.code.field();
        Some(ring::by_order(f, &self.problem.remainders(f, locator)?[..self.code.rows()]))
    }

    fn values(&self, function: &[Poly<F::Elem>]) -> Option<Word<F::Elem>> {
        let (code, f) = (self.code, self.code.field());
        let mut word =
            Word::from_rows(function.iter().map(|part| code.xs.evaluate(f, part.coefficients())))
                .ok()?;
        code.curve.evaluate(f, &mut word);
        Some(word)
    }

    /// The codeword that a locator leads to, if it lies within the radius.
    fn codeword(&self, locator: &[Poly<F::Elem>]) -> Option<Word<F::Elem>> {
        let (code, f) = (self.code, self.code.field());
        let places =
            || (0..code.rows()).flat_map(|row| (0..code.length()).map(move |column| (row, column)));
        let divisor = ring::by_order(f, locator);
        // From the designed distance on, Lambda f is known only by its values.
        let codeword = if divisor.len() <= code.designed_distance() {
            code.encode(&ring::divide(
                f,
                code.rows(),
                self.product(locator)?,
                divisor,
                code.pole_order(),
            )?)
            .ok()?
        } else {
            let values = self.values(locator)?;
            erasures::fill(
                code,
                self.word,
                self.erasures,
                &places().filter(|&place| values[place] == f.zero()).collect::<Vec<_>>(),
            )?
        };
        let is_wrong = |&(row, column): &(usize, usize)| {
            codeword[(row, column)] != self.word[(row, column)]
                && !self.erasures.contains(row, column)
        };
        (places().filter(is_wrong).count() <= self.radius).then_some(codeword)
    }

    /// The combination of least pole order. The solver orders only by degrees in x, each of which
    /// spans q pole orders.
    fn least(&self, solutions: &[Approximation<F::Elem>]) -> Option<Locator<F>> {
        let f = self.code.field();
        // The terms of Lambda, raised by m orders, and of Lambda f take turns, by their order.
        let merged = |locator: &[Poly<F::Elem>]| {
            let (own, product) = (ring::by_order(f, locator), self.product(locator)?);
            let mut terms =
                vec![f.zero(); 2 * product.len().max(own.len() + self.code.pole_order())];
            terms
                .iter_mut()
                .skip(2 * self.code.pole_order())
                .step_by(2)
                .zip(own)
                .for_each(|(slot, c)| *slot = c);
            terms.iter_mut().skip(1).step_by(2).zip(product).for_each(|(slot, c)| *slot = c);
            Some(Poly::new(f, terms))
        };
        let mut reduced: Vec<(Poly<F::Elem>, Locator<F>)> = Vec::new();
        for solution in solutions {
            let (mut terms, mut locator) =
                (merged(&solution.multipliers)?, solution.multipliers.clone());
            while let Some((pivot, its_locator)) =
                reduced.iter().find(|(pivot, _)| pivot.degree() == terms.degree())
            {
                let factor = f.neg(f.mul(terms.leading()?, f.inv(pivot.leading()?)?));
                terms.add_multiple(f, factor, 0, pivot);
                locator
                    .iter_mut()
                    .zip(its_locator)
                    .for_each(|(part, other)| part.add_multiple(f, factor, 0, other));
            }
            reduced.extend((!terms.is_zero()).then_some((terms, locator)));
        }
        reduced.into_iter().min_by_key(|(terms, _)| terms.degree()).map(|(_, locator)| locator)
    }

    /// At the radius, one word in q^2 has a second solution. On the line through the two, the
    /// locator stands out by its many zeros.
    fn most_vanishing(&self, solutions: &[Approximation<F::Elem>]) -> Option<Locator<F>> {
        let f = self.code.field();
        let (mut base, direction) = match solutions {
            [a, b] if a.slack == 0 => (a.multipliers.clone(), &b.multipliers),
            [only] if only.slack == 1 => (
                only.multipliers.iter().map(|part| part.mul(f, &Poly::monomial(f, 1))).collect(),
                &only.multipliers,
            ),
            _ => return None,
        };
        let mut zeros = vec![0; self.code.length()];
        let (values, slopes) = (self.values(&base)?, self.values(direction)?);
        for (&value, &slope) in values.as_slice().iter().zip(slopes.as_slice()) {
            f.inv(slope)
                .into_iter()
                .for_each(|inverse| zeros[f.number(f.neg(f.mul(value, inverse))) as usize] += 1);
        }
        let best = f.element((0..zeros.len()).max_by_key(|&number| zeros[number])? as u128)?;
        base.iter_mut()
            .zip(direction)
            .for_each(|(part, other)| part.add_multiple(f, best, 0, other));
        Some(base)
    }
}
