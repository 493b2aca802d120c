//! From keywords to a frame codec, and from a format back to its keywords.

use pyo3::prelude::*;
use serde::Deserialize;
use serde_json::{Map, Value, json};
use weftcode::formats::Method;
use weftcode::formats::frames::{
    Basis, FrameCodec, FrameFormat, Generator, InputForm, Marker, Randomizer, Standard,
};

use crate::error::{choose, value_error};

const STANDARDS: [(&str, Standard); 4] = [
    ("ccsds", Standard::Ccsds),
    ("ccsds-e8", Standard::CcsdsE8),
    ("g709", Standard::G709),
    ("dvb", Standard::Dvb),
];
const BASES: [(&str, Basis); 2] = [("dual", Basis::Dual), ("conventional", Basis::Conventional)];
const RANDOMIZERS: [(&str, Randomizer); 2] =
    [("short", Randomizer::Short), ("long", Randomizer::Long)];
const INPUTS: [(&str, InputForm); 5] = [
    ("bytes", InputForm::Bytes),
    ("bits", InputForm::Bits),
    ("int8", InputForm::Int8),
    ("float32", InputForm::Float32),
    ("hex", InputForm::Hex),
];
const METHODS: [(&str, Method); 3] =
    [("auto", Method::Auto), ("rows", Method::Rows), ("joint", Method::Joint)];

/// The keywords of the package's `Frames`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Settings {
    standard: Option<String>,
    gfpoly: Option<u32>,
    fcr: Option<u32>,
    prim: Option<u32>,
    nroots: Option<usize>,
    depth: Option<usize>,
    basis: Option<String>,
    shorten: Option<usize>,
    marker: bool,
    sync: Option<String>,
    randomized: bool,
    randomizer: Option<String>,
    nrzm: bool,
    short_last: bool,
    dispersed: bool,
    interleaved: bool,
    input: Option<String>,
    skip: usize,
    decoder: Option<String>,
    radius: Option<usize>,
    portable: bool,
}

impl Settings {
    fn code(&self) -> PyResult<FrameFormat> {
        match (&self.standard, self.gfpoly, self.fcr, self.prim, self.nroots) {
            (Some(name), None, None, None, None) => {
                choose("standard", name, &STANDARDS).map(FrameFormat::standard)
            }
            (None, Some(gfpoly), Some(fcr), Some(prim), Some(nroots)) => {
                Ok(FrameFormat::new(Generator { gfpoly, fcr, prim, nroots }))
            }
            _ => {
                Err(value_error("give either `standard`, or `gfpoly`, `fcr`, `prim` and `nroots`"))
            }
        }
    }

    fn format(&self) -> PyResult<FrameFormat> {
        let code = self.code()?;
        let mut format = code
            .depth(self.depth.unwrap_or(code.depth))
            .shorten(self.shorten.unwrap_or(code.shorten))
            .marker(self.marker)
            .randomized(self.randomized)
            .nrzm(self.nrzm)
            .short_last(self.short_last)
            .dispersed(self.dispersed)
            .interleaved(self.interleaved)
            .skip(self.skip);
        if let Some(name) = &self.basis {
            format = format.basis(choose("basis", name, &BASES)?);
        }
        if let Some(digits) = &self.sync {
            format = format.sync(digits.parse().map_err(value_error)?);
        }
        if let Some(name) = &self.randomizer {
            format = format.randomizer(choose("randomizer", name, &RANDOMIZERS)?);
        }
        if let Some(name) = &self.input {
            format = format.input(choose("input", name, &INPUTS)?);
        }
        Ok(format)
    }

    pub(super) fn codec(&self) -> PyResult<FrameCodec> {
        let mut codec = self.format()?.build().map_err(value_error)?;
        if self.portable {
            codec = codec.portable();
        }
        if let Some(name) = &self.decoder {
            codec = codec.with_method(choose("decoder", name, &METHODS)?);
        }
        Ok(codec.with_radius_cap(self.radius.unwrap_or(usize::MAX)))
    }
}

fn name_of<T: PartialEq>(value: T, choices: &[(&'static str, T)]) -> Value {
    json!(choices.iter().find(|(_, own)| *own == value).expect("every choice has a name").0)
}

/// The fewest keywords that give this format.
pub(super) fn keywords(format: FrameFormat) -> Value {
    let standards =
        STANDARDS.iter().map(|&(name, standard)| (name, FrameFormat::standard(standard)));
    let standard = standards
        .filter(|(_, standard)| standard.generator == format.generator)
        .min_by_key(|(_, standard)| standard.shorten != format.shorten);
    let base = standard.map_or(FrameFormat::new(format.generator), |(_, standard)| standard);
    let Generator { gfpoly, fcr, prim, nroots } = format.generator;
    let (has_own_marker, is_long) =
        (format.sync != Marker::CCSDS, format.randomizer == Randomizer::Long);
    let all = [
        (standard.is_some(), "standard", json!(standard.map(|(name, _)| name))),
        (standard.is_none(), "gfpoly", json!(gfpoly)),
        (standard.is_none(), "fcr", json!(fcr)),
        (standard.is_none(), "prim", json!(prim)),
        (standard.is_none(), "nroots", json!(nroots)),
        (format.depth != base.depth, "depth", json!(format.depth)),
        (format.shorten != base.shorten, "shorten", json!(format.shorten)),
        (format.basis != base.basis, "basis", name_of(format.basis, &BASES)),
        (format.marker && !has_own_marker, "marker", json!(true)),
        (format.marker && has_own_marker, "sync", json!(format.sync.to_string())),
        (format.skip > 0, "skip", json!(format.skip)),
        (format.randomized && !is_long, "randomized", json!(true)),
        (format.randomized && is_long, "randomizer", json!("long")),
        (format.short_last, "short_last", json!(true)),
        (format.dispersed, "dispersed", json!(true)),
        (format.interleaved, "interleaved", json!(true)),
        (format.nrzm, "nrzm", json!(true)),
        (format.input != InputForm::Bytes, "input", name_of(format.input, &INPUTS)),
    ];
    let needed = all.into_iter().filter(|(is_needed, ..)| *is_needed);
    needed.map(|(_, name, value)| (name.to_owned(), value)).collect::<Map<_, _>>().into()
}
