//! List decoding, after Guruswami and Sudan, "Improved Decoding of Reed-Solomon and
//! Algebraic-Geometry Codes".

mod combine;
mod interpolation;
mod roots;
mod row;

use alloc::vec;
use alloc::vec::Vec;

use weftcode_core::{
    Code, DecodeError, Decoded, Decoder, Erasures, FailureProbability, Radius, Report, Word,
};
use weftcode_field::{Field, FiniteField};

use crate::decode::CleanRows;
use crate::reach::Assessment;
use crate::trust::{Assessor, RowDamage};
use crate::{Method, Parameters, Reach, ReachError, ReedSolomon, Scratch, theory};
use combine::Combinations;
use interpolation::Interpolation;
use row::{erased_by_row, wrong_columns};

/// Finds every codeword within a radius of up to n - sqrt(n (k - 1)) bad columns, for length n and
/// dimension k. Multiplicity 1 is Sudan's algorithm, and with one power that of Welch and Berlekamp.
///
/// As a [`Decoder`] it returns the nearest codeword, and fails on a tie. Its reports mean what
/// those of [`RsDecoder`](crate::RsDecoder) do.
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

/// All codewords within a radius, as [`ListDecoder::list`] finds them.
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
    ///
    /// # Errors
    ///
    /// A [`ReachError`] if the radius is out of reach, or the multiplicity, powers or erasures of
    /// `reach` are not possible for this code.
    pub fn list_decoder(&self, reach: Reach) -> Result<ListDecoder<F>, ReachError> {
        let parameters = reach.choose(
            self.distance() - 1,
            self.field().multiplication_cost(),
            &self.list_assessor(reach.erasures),
        )?;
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
    ///
    /// # Errors
    ///
    /// [`DecodeError::Malformed`] if the word or the erasures do not fit the code,
    /// [`DecodeError::TooManyErasures`], and [`DecodeError::ProblemTooLarge`] if a row has far more
    /// checks left than were planned for. An empty list is no error.
    pub fn list(
        &self,
        word: &Word<F::Elem>,
        erasures: &Erasures,
    ) -> Result<List<F::Elem>, DecodeError> {
        let (erased, radius) = self.check(word, erasures)?;
        if let Some(codeword) = self.only_codeword(word, erasures, radius.probable()) {
            let entries = vec![self.entry(word, codeword, erasures)];
            return Ok(List { radius: radius.probable(), entries });
        }
        let mut combinations = Combinations::new(self.code.length(), radius.probable());
        let mut candidates = Vec::new();
        for (row, erased) in erased.iter().enumerate() {
            if combinations.is_empty() {
                break;
            }
            let near = self.near_rows(row, word.row(row), erased, radius.probable())?;
            let mut errors = Vec::new();
            for candidate in &near {
                errors.push(wrong_columns(word.row(row), candidate, erased));
            }
            combinations.add_row(&errors);
            candidates.push(near);
        }
        let mut entries = Vec::new();
        for picks in combinations.nearest_first() {
            let mut codeword = word.clone();
            for (row, &pick) in picks.iter().enumerate() {
                codeword.row_mut(row).copy_from_slice(&candidates[row][pick]);
            }
            entries.push(self.entry(word, codeword, erasures));
        }
        Ok(List { radius: radius.probable(), entries })
    }

    /// A codeword so near that the distance leaves room for no other within the radius. Light
    /// damage thus costs no interpolation.
    fn only_codeword(
        &self,
        word: &Word<F::Elem>,
        erasures: &Erasures,
        radius: usize,
    ) -> Option<Word<F::Elem>> {
        let decoder = self.code.decoder().with_method(Method::Rows).with_radius_cap(radius);
        let (mut codeword, mut scratch) = (word.clone(), Scratch::default());
        let report = decoder.correct(&mut codeword, erasures, &mut scratch).ok()?;
        (radius <= report.unused_checks).then_some(codeword)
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
        let erased = erased_by_row(erasures, word.rows());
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

    fn entry(
        &self,
        word: &Word<F::Elem>,
        codeword: Word<F::Elem>,
        erasures: &Erasures,
    ) -> Decoded<F::Elem, Vec<F::Elem>> {
        let mut report = Report::from_changes(word, &codeword, erasures);
        let mut rows = Vec::with_capacity(word.rows());
        for row in 0..word.rows() {
            let is_wrong = |&&column: &&usize| {
                word[(row, column)] != codeword[(row, column)] && !erasures.contains(row, column)
            };
            let errors = report.error_positions.iter().filter(is_wrong).count();
            let erasures = erasures.in_row(row).count();
            let free_checks = self.code.checks(row) - erasures;
            // No radius exceeds the free checks of a row.
            let unused_checks = free_checks - errors;
            rows.push(RowDamage { erasures, errors, free_checks, unused_checks });
        }
        let (shape, clean) = (self.code.shape(), CleanRows::default());
        Assessor::default().assess(shape, erasures, clean, rows.into_iter(), &mut report);
        let messages =
            self.code.messages(&codeword).expect("an entry is encoded from its messages");
        Decoded::new(codeword, messages, report)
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
