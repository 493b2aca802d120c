//! Many words at once.

use std::f64::consts::LOG10_2;
use std::num::NonZero;
use std::ops::ControlFlow;

use numpy::prelude::*;
use numpy::{Element, PyArray1, PyArrayDyn};
use pyo3::prelude::*;
use weftcode_dynamic::{Certainty, DecodeError, Decoder, Erasures, Received, Report, Word};

use crate::code::arrays;
use crate::convert::numbers;
use crate::error::value_error;
use crate::threads::{in_pool, with_signals};

/// What a batch keeps of a report. The default stands for a failure.
#[derive(Clone, Copy, Default)]
struct Summary {
    /// From 1 for "unverified" to 3 for "unique".
    certainty: u8,
    /// Bad columns, or the rank. No word has 2^32 symbols.
    weight: u32,
    symbol_errors: u32,
    false_accept_log2: f64,
}

impl Summary {
    fn new(report: &Report) -> Self {
        Self {
            certainty: match report.certainty {
                Certainty::Unique => 3,
                Certainty::Probable => 2,
                _ => 1,
            },
            weight: report.error_rank.unwrap_or(report.error_positions.len()) as u32,
            symbol_errors: report.symbol_errors as u32,
            false_accept_log2: report.false_accept.log2(),
        }
    }
}

type Column<'py, T> = Bound<'py, PyArray1<T>>;

/// An array for each field of the summaries.
pub(crate) type Columns<'py> =
    (Column<'py, u8>, Column<'py, i32>, Column<'py, i32>, Column<'py, f64>);

fn columns<'py>(py: Python<'py>, all: &[Summary]) -> Columns<'py> {
    (
        PyArray1::from_iter(py, all.iter().map(|word| word.certainty)),
        PyArray1::from_iter(py, all.iter().map(|word| word.weight.cast_signed())),
        PyArray1::from_iter(py, all.iter().map(|word| word.symbol_errors.cast_signed())),
        PyArray1::from_iter(py, all.iter().map(|word| word.false_accept_log2 * LOG10_2)),
    )
}

trait Symbol: Element + Copy + Default + PartialEq + 'static {}

impl<S: Element + Copy + Default + PartialEq + 'static> Symbol for S {}

const HAS_WIDTH: &str = "the package asks for the width first";

pub(crate) fn width(decoder: &Decoder) -> Option<usize> {
    fn of<S: 'static>(decoder: &Decoder) -> Option<usize> {
        decoder.flat::<S>().map(|_| size_of::<S>())
    }
    [of::<u8>, of::<u16>, of::<u32>, of::<u64>].iter().find_map(|width| width(decoder))
}

/// Calls a function that is generic over the integers of a decoder's flat batches.
macro_rules! with_symbols {
    ($function:ident($decoder:expr, $($argument:expr),*)) => {
        match width($decoder).expect(HAS_WIDTH) {
            1 => $function::<u8>($decoder, $($argument),*),
            2 => $function::<u16>($decoder, $($argument),*),
            4 => $function::<u32>($decoder, $($argument),*),
            _ => $function::<u64>($decoder, $($argument),*),
        }
    };
}

#[derive(Clone, Copy)]
pub(crate) enum Transform {
    Encode,
    Messages,
}

pub(crate) fn transform(
    decoder: &Decoder,
    transform: Transform,
    words: &Bound<'_, PyAny>,
    threads: Option<NonZero<usize>>,
) -> PyResult<()> {
    fn typed<S: Symbol>(
        decoder: &Decoder,
        transform: Transform,
        words: &Bound<'_, PyAny>,
        threads: Option<NonZero<usize>>,
    ) -> PyResult<()> {
        let flat = decoder.flat::<S>().expect(HAS_WIDTH).threads(threads);
        let mut array = words.cast::<PyArrayDyn<S>>()?.try_readwrite()?;
        let symbols = array.as_slice_mut()?;
        let done = with_signals(words.py(), |on_progress| match transform {
            Transform::Encode => flat.encode(symbols, on_progress),
            Transform::Messages => flat.messages(symbols, on_progress),
        });
        done?.map_err(value_error)
    }
    with_symbols!(typed(decoder, transform, words, threads))
}

pub(crate) fn decode_flat<'py>(
    decoder: &Decoder,
    words: &Bound<'py, PyAny>,
    erasures: &[Erasures],
    codewords: &Bound<'py, PyAny>,
    threads: Option<NonZero<usize>>,
) -> PyResult<Columns<'py>> {
    fn typed<S: Symbol>(
        decoder: &Decoder,
        words: &Bound<'_, PyAny>,
        erasures: &[Erasures],
        codewords: &Bound<'_, PyAny>,
        threads: Option<NonZero<usize>>,
    ) -> PyResult<Vec<Summary>> {
        let flat = decoder.flat::<S>().expect(HAS_WIDTH).threads(threads);
        let input = words.cast::<PyArrayDyn<S>>()?.try_readonly()?;
        let mut output = codewords.cast::<PyArrayDyn<S>>()?.try_readwrite()?;
        let (received, corrected) = (input.as_slice()?, output.as_slice_mut()?);
        let per_word = decoder.code().rows() * decoder.code().length();
        let mut summaries = vec![Summary::default(); received.len() / per_word];
        let summarize =
            |outcome: Result<&Report, DecodeError>| outcome.map(Summary::new).unwrap_or_default();
        let done = with_signals(words.py(), |on_progress| {
            flat.decode(received, erasures, corrected, &mut summaries, summarize, on_progress)
        });
        done?.map_err(value_error)?;
        Ok(summaries)
    }
    let summaries = with_symbols!(typed(decoder, words, erasures, codewords, threads))?;
    Ok(columns(words.py(), &summaries))
}

/// The codewords one after the other, the messages of each word that has any, and the summaries.
pub(crate) type Plain<'py> = (Bound<'py, PyAny>, Vec<Option<Bound<'py, PyAny>>>, Columns<'py>);

/// For the codes without flat batches. `erasures` is empty, or has one set for all or for each.
pub(crate) fn decode_plain<'py>(
    decoder: &Decoder,
    words: &Bound<'py, PyAny>,
    erasures: &[Erasures],
    threads: Option<NonZero<usize>>,
) -> PyResult<Plain<'py>> {
    let (py, code) = (words.py(), decoder.code());
    let per_word = code.rows() * code.length();
    let mut symbols = numbers(words)?;
    let mut received = Vec::new();
    for (index, word) in symbols.chunks(per_word).enumerate() {
        let word = Word::new(code.rows(), code.length(), word.to_vec()).map_err(value_error)?;
        let lost = erasures.get(index).or(erasures.first()).cloned().unwrap_or_default();
        received.push(Received::new(word).with_erasures(lost.into()));
    }
    let results = in_pool(py, threads, |stop| {
        decoder.decode_batch(&received, &mut |_| {
            if stop.is_asked() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    })?;

    let (mut messages, mut summaries) = (Vec::new(), Vec::new());
    for (result, word) in results.map_err(value_error)?.iter().zip(symbols.chunks_mut(per_word)) {
        let found = result.as_ref().ok();
        if let Some(found) = found {
            word.copy_from_slice(found.codeword.as_slice());
        }
        messages.push(found.map(|found| arrays(code).messages(py, &found.messages)).transpose()?);
        summaries.push(found.map(|found| Summary::new(&found.report)).unwrap_or_default());
    }
    Ok((arrays(code).vector(py, &symbols)?, messages, columns(py, &summaries)))
}
