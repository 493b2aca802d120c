//! List decoding, after Guruswami and Sudan, "Improved Decoding of Reed-Solomon and
//! Algebraic-Geometry Codes".

mod interpolation;
mod roots;

use alloc::vec;
use alloc::vec::Vec;

use weftcode_core::{
    Certainty, Code, DecodeError, Decoded, Decoder, Erasures, FailureProbability, Radius, Report,
    Word,
};
use weftcode_field::{Field, FiniteField};
use weftcode_poly::Poly;

use crate::reach::Assessment;
use crate::{Parameters, Reach, ReachError, ReedSolomon, Scratch, theory};
use interpolation::Interpolation;

/// Finds every codeword within a radius of up to n - sqrt(n (k - 1)) bad columns. Multiplicity 1 is
/// Sudan's algorithm, and with one power that of Welch and Berlekamp.
///
/// As a [`Decoder`] it returns the nearest codeword, and fails on a tie.
///
/// ```
/// use weftcode_codes_rs::{Erasures, Reach, ReedSolomon, Word, field::Prime32};
///
/// let code = ReedSolomon::of_length(Prime32::new(11)?, 10).dimension(2).build()?;
/// let word = Word::from_rows([[3, 3, 3, 3, 3, 7, 7, 7, 7, 0]])?;
/// let list = code.list_decoder(Reach::default().radius(6))?.list(&word, &Erasures::none())?;
/// assert_eq!([&list.entries[0].messages[0], &list.entries[1].messages[0]], [&[3, 0], &[7, 0]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ListDecoder<F: Field> {
    code: ReedSolomon<F>,
    parameters: Parameters,
    cap: usize,
}

/// All codewords within a radius.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct List<E> {
    /// The radius that was searched, which is what the word's erasures left.
    pub radius: usize,
    /// The codewords, nearest first. There may be none.
    pub entries: Vec<Decoded<E, Vec<E>>>,
}

impl<F: FiniteField> ReedSolomon<F> {
    /// A decoder that lists all codewords within a radius.
    pub fn list_decoder(&self, reach: Reach) -> Result<ListDecoder<F>, ReachError> {
        let parameters = reach.choose(self.distance() - 1, &self.list_assessor(reach.erasures))?;
        Ok(ListDecoder { code: self.clone(), parameters, cap: reach.radius.unwrap_or(usize::MAX) })
    }

    /// Each radius that list decoding can reach, ascending, with its cheapest parameters.
    pub fn list_offers(&self) -> Vec<Parameters> {
        Reach::default().offers(&self.list_assessor(0))
    }

    fn list_assessor(&self, erasures: usize) -> impl Fn(usize, usize) -> Option<Assessment> {
        let (length, dimension) =
            (self.length().saturating_sub(erasures), self.length() + 1 - self.distance());
        move |multiplicity, powers| {
            Some(Interpolation { length, dimension, multiplicity, powers }.assess(self.rows()))
        }
    }
}

impl<F: FiniteField> ListDecoder<F> {
    /// The multiplicity and the powers in use.
    pub fn parameters(&self) -> Parameters {
        self.parameters
    }

    /// Every codeword that differs from the word in at most the radius's number of columns.
    pub fn list(
        &self,
        word: &Word<F::Elem>,
        erasures: &Erasures,
    ) -> Result<List<F::Elem>, DecodeError> {
        let (erased, radius) = self.check(word, erasures)?;
        // Each entry holds the first rows of a codeword, and the columns in which they differ.
        let mut partial = vec![(Vec::new(), vec![false; self.code.length()])];
        for (row, (symbols, erased)) in word.iter_rows().zip(&erased).enumerate() {
            let near = if partial.is_empty() {
                break;
            } else {
                self.near_rows(row, symbols, erased, radius.probable())
            };
            let mut longer = Vec::new();
            for (mut rows, bad) in partial {
                let fitting = near.iter().filter_map(|candidate| {
                    let differs = |i: usize| {
                        bad[i] || candidate[i] != symbols[i] && erased.binary_search(&i).is_err()
                    };
                    let bad: Vec<bool> = (0..bad.len()).map(differs).collect();
                    (bad.iter().filter(|&&bad| bad).count() <= radius.probable())
                        .then_some((candidate, bad))
                });
                let mut fitting = fitting.peekable();
                while let Some((candidate, bad)) = fitting.next() {
                    let mut rows = if fitting.peek().is_some() {
                        rows.clone()
                    } else {
                        core::mem::take(&mut rows)
                    };
                    rows.extend_from_slice(candidate);
                    longer.push((rows, bad));
                }
            }
            partial = longer;
        }
        let entry = |(symbols, _)| {
            self.entry(word, Word::new(word.rows(), word.columns(), symbols)?, erasures)
        };
        let mut entries =
            partial.into_iter().map(entry).collect::<Result<Vec<_>, DecodeError>>()?;
        // Lists are short, and an insertion spares compiling a sort for every field.
        let distance = |entry: &Decoded<_, _>| {
            (entry.report.error_positions.len(), entry.report.symbol_errors)
        };
        for last in 1..entries.len() {
            let place = entries[..last]
                .partition_point(|entry| distance(entry) <= distance(&entries[last]));
            entries[place..=last].rotate_right(1);
        }
        Ok(List { radius: radius.probable(), entries })
    }

    fn interpolation(&self, dimension: usize, erasures: usize) -> Interpolation {
        let Parameters { multiplicity, powers, .. } = self.parameters;
        Interpolation { length: self.code.length() - erasures, dimension, multiplicity, powers }
    }

    /// Each row's erased columns, and the radius that the worst row leaves.
    fn check(
        &self,
        word: &Word<F::Elem>,
        erasures: &Erasures,
    ) -> Result<(Vec<Vec<usize>>, Radius), DecodeError> {
        self.code.check_word(word, erasures)?;
        let erased: Vec<Vec<usize>> =
            (0..word.rows()).map(|row| erasures.in_row(row).collect()).collect();
        let (mut half, mut reach) = (usize::MAX, usize::MAX);
        for (row, erasures) in erased.iter().map(Vec::len).enumerate() {
            let (checks, dimension) = (self.code.checks(row), self.code.dimension(row));
            let free = checks.checked_sub(erasures).ok_or(DecodeError::TooManyErasures {
                row,
                erasures,
                checks,
            })?;
            half = half.min(free / 2);
            if dimension > 0 {
                reach = reach.min(self.interpolation(dimension, erasures).radius());
            }
        }
        Ok((erased, Radius::new(half.min(reach), reach).capped(self.cap)))
    }

    /// Codewords of one row, among them all within the radius.
    fn near_rows(
        &self,
        row: usize,
        symbols: &[F::Elem],
        erased: &[usize],
        radius: usize,
    ) -> Vec<Vec<F::Elem>> {
        let (f, columns, dimension) =
            (self.code.field(), self.code.columns(), self.code.dimension(row));
        if dimension == 0 {
            return vec![vec![f.zero(); symbols.len()]];
        }
        // Re-encoding: less the codeword through its first k symbols, the row is zero there.
        let kept = (0..symbols.len()).filter(|column| erased.binary_search(column).is_err());
        let kept: Vec<_> = kept.map(|column| self.code.points()[column]).collect();
        let (shared, others) =
            (Poly::from_roots(f, &kept[..dimension]), Poly::from_roots(f, &kept[dimension..]));
        let received = columns.points.interpolate(f, &columns.values(f, symbols, erased));
        let (rest, offset) = received.div_rem(f, &shared).unwrap_or_default();

        let interpolation = self.interpolation(dimension, erased.len());
        let q = interpolation.solve(f, radius, [&shared, &others, &rest]).unwrap_or_default();
        let precision = interpolation.multiplicity * (kept.len() - radius);
        let mut messages = roots::candidates(f, &q, precision, dimension);
        messages.dedup();
        let encode = |message: &Poly<F::Elem>| {
            let mut symbols = columns.points.evaluate(f, message.add(f, &offset).coefficients());
            f.mul_each(&mut symbols, &columns.multipliers);
            symbols
        };
        messages.iter().map(encode).collect()
    }

    fn entry(
        &self,
        word: &Word<F::Elem>,
        codeword: Word<F::Elem>,
        erasures: &Erasures,
    ) -> Result<Decoded<F::Elem, Vec<F::Elem>>, DecodeError> {
        let mut report = Report::from_changes(word, &codeword, erasures);
        let spare = |row: usize| {
            let is_wrong = |&&column: &&usize| {
                word[(row, column)] != codeword[(row, column)] && !erasures.contains(row, column)
            };
            let errors = report.error_positions.iter().filter(is_wrong).count();
            self.code.checks(row).saturating_sub(erasures.in_row(row).count() + errors)
        };
        report.unused_checks = (0..word.rows()).map(spare).min().unwrap_or(0);
        report.certainty = match report.unused_checks {
            0 => Certainty::Unverified,
            margin if report.error_positions.len() <= margin => Certainty::Unique,
            _ => Certainty::Probable,
        };
        let messages = self.code.messages(&codeword)?;
        Ok(Decoded::new(codeword, messages, report))
    }
}

impl<F: FiniteField> Decoder for ListDecoder<F> {
    type Code = ReedSolomon<F>;
    type Erasures = Erasures;
    type Scratch = Scratch<F::Elem>;

    fn code(&self) -> &ReedSolomon<F> {
        &self.code
    }

    /// The radius that is left beside this many erased columns; `None` if they are too many. Lists
    /// are complete up to its probable part.
    fn radius_with_erasures(&self, erasures: usize) -> Option<Radius> {
        let checks = (self.code.distance() - 1).checked_sub(erasures)?;
        let reach =
            self.interpolation(self.code.length() + 1 - self.code.distance(), erasures).radius();
        Some(Radius::new(reach.min(checks / 2), reach).capped(self.cap))
    }

    /// An estimate of the chance that another codeword is as near as the one that was sent, with
    /// this many uniform nonzero error columns beside erased ones.
    fn failure_probability_with_erasures(
        &self,
        errors: usize,
        erasures: usize,
    ) -> Option<FailureProbability> {
        Some(match self.radius_with_erasures(erasures) {
            Some(radius) if errors <= radius.guaranteed() => FailureProbability::NEVER,
            Some(radius) if errors <= radius.probable() => FailureProbability::estimate(
                theory::log2_codewords_at(&self.code, errors, erasures)?,
            ),
            _ => FailureProbability::bound(0.0),
        })
    }

    fn correct<'s>(
        &self,
        word: &mut Word<F::Elem>,
        erasures: &Erasures,
        scratch: &'s mut Scratch<F::Elem>,
    ) -> Result<&'s Report, DecodeError> {
        let mut entries = self.list(word, erasures)?.entries.into_iter();
        let Some(nearest) = entries.next() else {
            return Err(self.check(word, erasures)?.1.exceeded());
        };
        let distance = nearest.report.error_positions.len();
        let rivals = entries.filter(|entry| entry.report.error_positions.len() == distance).count();
        if rivals > 0 {
            return Err(DecodeError::Ambiguous { codewords: rivals + 1, distance });
        }
        (*word, scratch.report) = (nearest.codeword, nearest.report);
        Ok(&scratch.report)
    }
}
