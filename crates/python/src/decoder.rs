//! Decoding of single words.

use std::f64::consts::LOG10_2;
use std::num::NonZero;
use std::sync::Arc;

use numpy::PyReadonlyArrayDyn;
use pyo3::prelude::*;
use weftcode_dynamic::{
    self as dynamic, DecodeError, Decoded, Erasures, RankErasures, Received, Word,
};

use crate::batch::{self, Columns, Plain, Transform};
use crate::code::arrays;
use crate::convert::{erasures, numbers};
use crate::error::{value_error, with_keywords};

/// A byte for each symbol, the row erasures and the column erasures; the last two with their rows.
#[derive(FromPyObject)]
pub(crate) struct Losses<'py>(
    PyReadonlyArrayDyn<'py, u8>,
    Vec<(Option<usize>, u128)>,
    Vec<(Option<usize>, Vec<u64>)>,
);

#[pyclass(frozen, module = "weftcode._native")]
pub(crate) struct Decoder(Arc<dynamic::Decoder>);

impl Decoder {
    pub(crate) fn new(decoder: dynamic::Decoder) -> Self {
        Self(Arc::new(decoder))
    }

    fn received(&self, word: &Bound<'_, PyAny>, losses: Option<Losses<'_>>) -> PyResult<Received> {
        let code = self.0.code();
        let word = Word::new(code.rows(), code.length(), numbers(word)?).map_err(value_error)?;
        let Some(Losses(mask, elements, vectors)) = losses else { return Ok(Received::new(word)) };
        let mut lost = RankErasures::from(erasures(mask.as_slice()?, code.length()));
        for (row, element) in elements {
            lost.add_row_erasure(row, element);
        }
        for (row, vector) in vectors {
            lost.add_column_erasure(row, vector);
        }
        Ok(Received::new(word).with_erasures(lost))
    }

    /// Raises for what is no fault of the channel.
    fn outcome(
        &self,
        received: Received,
        result: Result<Decoded, DecodeError>,
    ) -> PyResult<Outcome> {
        if let Err(error @ (DecodeError::Malformed(_) | DecodeError::ProblemTooLarge { .. })) =
            &result
        {
            return Err(value_error(self.0.explain(&received, error)));
        }
        Ok(Outcome { decoder: self.0.clone(), received, result })
    }

    fn erasure_sets(&self, masks: &PyReadonlyArrayDyn<'_, u8>) -> PyResult<Vec<Erasures>> {
        let (rows, length) = (self.0.code().rows(), self.0.code().length());
        Ok(masks.as_slice()?.chunks(rows * length).map(|mask| erasures(mask, length)).collect())
    }
}

#[pymethods]
impl Decoder {
    /// The guaranteed and the probable radius, and their unit.
    fn radius(&self, erased: usize) -> Option<(usize, usize, &'static str)> {
        let radius = self.0.radius(erased)?;
        Some((radius.guaranteed(), radius.probable(), self.0.metric().unit()))
    }

    /// Its logarithm to base 10, and whether it is a bound.
    fn failure_probability(&self, errors: usize, erasures: usize) -> Option<(f64, bool)> {
        let chance = self.0.failure_chance(errors, erasures)?;
        Some((chance.log2() * LOG10_2, chance.is_bound()))
    }

    fn decode(&self, word: &Bound<'_, PyAny>, losses: Option<Losses<'_>>) -> PyResult<Outcome> {
        let received = self.received(word, losses)?;
        let result = word.py().detach(|| self.0.decode(&received));
        self.outcome(received, result)
    }

    /// An outcome for each codeword of the list, or one that failed.
    fn decode_list(
        &self,
        word: &Bound<'_, PyAny>,
        losses: Option<Losses<'_>>,
    ) -> PyResult<Vec<Outcome>> {
        let received = self.received(word, losses)?;
        let results = match word.py().detach(|| self.0.list(&received)) {
            Ok(list) => list.entries.into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        };
        results.into_iter().map(|result| self.outcome(received.clone(), result)).collect()
    }

    /// The bytes of the integers in its flat batches, if it has any that NumPy can hold.
    #[getter]
    fn flat_width(&self) -> Option<usize> {
        batch::width(&self.0)
    }

    fn encode_flat(
        &self,
        words: &Bound<'_, PyAny>,
        threads: Option<NonZero<usize>>,
    ) -> PyResult<()> {
        batch::transform(&self.0, Transform::Encode, words, threads)
    }

    fn messages_flat(
        &self,
        words: &Bound<'_, PyAny>,
        threads: Option<NonZero<usize>>,
    ) -> PyResult<()> {
        batch::transform(&self.0, Transform::Messages, words, threads)
    }

    /// `masks` is empty, or has a byte for each symbol of one word or of all.
    fn decode_flat<'py>(
        &self,
        words: &Bound<'py, PyAny>,
        masks: PyReadonlyArrayDyn<'py, u8>,
        codewords: &Bound<'py, PyAny>,
        threads: Option<NonZero<usize>>,
    ) -> PyResult<Columns<'py>> {
        batch::decode_flat(&self.0, words, &self.erasure_sets(&masks)?, codewords, threads)
    }

    /// For any code: the codewords one after the other, the messages of each word, and the rest.
    fn decode_plain<'py>(
        &self,
        words: &Bound<'py, PyAny>,
        masks: PyReadonlyArrayDyn<'py, u8>,
        threads: Option<NonZero<usize>>,
    ) -> PyResult<Plain<'py>> {
        batch::decode_plain(&self.0, words, &self.erasure_sets(&masks)?, threads)
    }
}

/// The fields of the package's `Decoded` after the message, in their order.
type Fields<'py> =
    (Bound<'py, PyAny>, Vec<usize>, Vec<usize>, Option<usize>, usize, String, usize, f64);

const MESSAGE_FIRST: &str = "the package asks for the message first";

/// What became of a word. It keeps the word, since explanations are slow and seldom asked for.
#[pyclass(frozen, module = "weftcode._native")]
pub(crate) struct Outcome {
    decoder: Arc<dynamic::Decoder>,
    received: Received,
    result: Result<Decoded, DecodeError>,
}

#[pymethods]
impl Outcome {
    /// `None` for a failure. With `single`, the one row stands for the word.
    fn message<'py>(&self, py: Python<'py>, single: bool) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Ok(Decoded { messages, .. }) = &self.result else { return Ok(None) };
        let arrays = arrays(self.decoder.code());
        if single { arrays.message(py, &messages[0]) } else { arrays.messages(py, messages) }
            .map(Some)
    }

    fn fields<'py>(&self, py: Python<'py>, single: bool) -> PyResult<Fields<'py>> {
        let Decoded { codeword, report, .. } = self.result.as_ref().expect(MESSAGE_FIRST);
        let (arrays, symbols) = (arrays(self.decoder.code()), codeword.as_slice());
        Ok((
            if single {
                arrays.vector(py, symbols)
            } else {
                arrays.matrix(py, symbols, codeword.rows())
            }?,
            report.error_positions.clone(),
            report.erasure_positions.clone(),
            report.error_rank,
            report.symbol_errors,
            report.certainty.to_string(),
            report.unused_checks,
            report.false_accept.log2() * LOG10_2,
        ))
    }

    /// The kind of a failure, and a sentence on it.
    fn failure(&self) -> (&'static str, String) {
        let error = self.result.as_ref().expect_err(MESSAGE_FIRST);
        let reason = match error {
            DecodeError::TooManyErasures { .. }
            | DecodeError::TooManyErasuresInAll { .. }
            | DecodeError::TooFewResidues { .. } => "erasures",
            DecodeError::Ambiguous { .. } => "ambiguous",
            _ => "errors",
        };
        (reason, error.to_string())
    }

    /// Why it failed, if it did, and then the reasons for doubt.
    fn explain(&self, py: Python<'_>) -> Vec<String> {
        let Self { decoder, received, result } = self;
        py.detach(|| {
            let failure = result.as_ref().err().map(|error| decoder.explain(received, error));
            let report = result.as_ref().ok().map(|found| &found.report);
            let warnings = decoder.code().warnings(received, report);
            failure.iter().chain(&warnings).map(|text| with_keywords(text)).collect()
        })
    }
}
