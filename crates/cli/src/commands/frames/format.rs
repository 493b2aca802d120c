//! From flags to a frame format, and back.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::{Args, ValueEnum};
use weftcode::formats::Instructions;
use weftcode::formats::frames::{
    Basis, FrameCodec, FrameFormat, Generator, InputForm, Marker, Randomizer, Standard,
};

use crate::args::{Global, number};
use crate::streams::{instructions, join};

#[derive(Clone, Copy, ValueEnum)]
enum StandardName {
    /// RS(255,223), dual basis
    Ccsds,
    /// RS(255,239), dual basis
    CcsdsE8,
    /// RS(255,239), depth 16
    G709,
    /// RS(204,188)
    Dvb,
}

impl StandardName {
    fn format(self) -> FrameFormat {
        FrameFormat::standard(match self {
            Self::Ccsds => Standard::Ccsds,
            Self::CcsdsE8 => Standard::CcsdsE8,
            Self::G709 => Standard::G709,
            Self::Dvb => Standard::Dvb,
        })
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum BasisName {
    Dual,
    Conventional,
}

#[derive(Clone, Copy, ValueEnum)]
enum RandomizerName {
    /// Period 255, as --randomized
    Short,
    /// Period 131071
    Long,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum InputName {
    /// Packed bits, the earliest on top
    Bytes,
    /// One bit per byte
    Bits,
    /// Soft bits as signed bytes; positive is 1
    Int8,
    /// Soft bits as little-endian floats; positive is 1
    Float32,
    /// One frame per line, perhaps after a time stamp and |
    Hex,
}

impl InputName {
    pub(super) fn form(self) -> InputForm {
        match self {
            Self::Bytes => InputForm::Bytes,
            Self::Bits => InputForm::Bits,
            Self::Int8 => InputForm::Int8,
            Self::Float32 => InputForm::Float32,
            Self::Hex => InputForm::Hex,
        }
    }
}

#[derive(Args)]
pub(crate) struct StreamArgs {
    /// The input [default: standard input]
    pub(super) file: Option<PathBuf>,
    /// The output [default: standard output]
    #[arg(short, long, value_name = "OUT", help_heading = "General")]
    pub(super) output: Option<PathBuf>,
    /// The code of a standard
    #[arg(long, value_enum, required_unless_present = "gfpoly", conflicts_with_all = ["gfpoly", "fcr", "prim", "nroots"], help_heading = "Format")]
    standard: Option<StandardName>,
    /// In place of --standard: the field's primitive polynomial, as in libfec
    #[arg(long, value_parser = number::parse::<u32>, requires_all = ["fcr", "prim", "nroots"], help_heading = "Format")]
    gfpoly: Option<u32>,
    /// The first consecutive root, as in libfec
    #[arg(long, help_heading = "Format")]
    fcr: Option<u32>,
    /// The step between roots, as in libfec
    #[arg(long, help_heading = "Format")]
    prim: Option<u32>,
    /// The parity symbols per codeword
    #[arg(long, help_heading = "Format")]
    nroots: Option<usize>,
    /// The codewords per block [default: 1; 16 for g709]
    #[arg(long, value_name = "I", help_heading = "Format")]
    depth: Option<usize>,
    /// How bytes stand for symbols [default: dual for CCSDS, else conventional]
    #[arg(long, value_enum, help_heading = "Format")]
    basis: Option<BasisName>,
    /// The leading symbols of each full codeword that are not sent [default: 0; 51 for dvb]
    #[arg(long, value_name = "PAD", help_heading = "Format")]
    shorten: Option<usize>,
    /// Each block follows 1ACFFC1D
    #[arg(long, help_heading = "Format")]
    marker: bool,
    /// Each block follows this marker, of 1 to 8 bytes
    #[arg(long, value_name = "HEX", help_heading = "Format")]
    sync: Option<Marker>,
    /// Each block is XORed with the short CCSDS sequence
    #[arg(long, help_heading = "Format")]
    randomized: bool,
    /// Each block is XORed with this CCSDS sequence
    #[arg(long, value_enum, help_heading = "Format")]
    randomizer: Option<RandomizerName>,
    /// The stream is differentially coded
    #[arg(long, help_heading = "Format")]
    nrzm: bool,
    /// The last block is shortened to fit, as reedsolo does
    #[arg(long, help_heading = "Format")]
    short_last: bool,
    /// DVB's energy dispersal
    #[arg(long, help_heading = "Format")]
    dispersed: bool,
    /// DVB's convolutional interleaver
    #[arg(long, help_heading = "Format")]
    interleaved: bool,
}

impl StreamArgs {
    pub(super) fn format(&self) -> Result<FrameFormat> {
        let free = || {
            Some(Generator {
                gfpoly: self.gfpoly?,
                fcr: self.fcr?,
                prim: self.prim?,
                nroots: self.nroots?,
            })
        };
        let base = self.standard.map(StandardName::format).or(free().map(FrameFormat::new));
        let base = base
            .ok_or_else(|| anyhow!("give --standard, or --gfpoly, --fcr, --prim and --nroots"))?;
        let basis = self.basis.map_or(base.basis, |name| match name {
            BasisName::Dual => Basis::Dual,
            BasisName::Conventional => Basis::Conventional,
        });
        let format = base
            .depth(self.depth.unwrap_or(base.depth))
            .shorten(self.shorten.unwrap_or(base.shorten));
        let format = format.basis(basis).marker(self.marker).randomized(self.randomized);
        let format = self.sync.map_or(format, |marker| format.sync(marker));
        let format = self.randomizer.map_or(format, |name| match name {
            RandomizerName::Short => format.randomizer(Randomizer::Short),
            RandomizerName::Long => format.randomizer(Randomizer::Long),
        });
        let format = format.nrzm(self.nrzm).short_last(self.short_last);
        Ok(format.dispersed(self.dispersed).interleaved(self.interleaved))
    }
}

pub(super) fn build(format: FrameFormat, global: Global) -> Result<FrameCodec> {
    let (codec, instructions) = (format.build()?, instructions(global)?);
    Ok(if instructions == Instructions::best() {
        codec
    } else {
        codec.with_instructions(instructions)
    })
}

fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().expect("no value is hidden").get_name().to_owned()
}

/// The flags that give this format.
pub(super) fn flags(format: FrameFormat) -> String {
    let same_code = |name: &&StandardName| name.format().generator == format.generator;
    let nearest = StandardName::value_variants().iter().filter(same_code);
    let standard = nearest.min_by_key(|name| name.format().shorten != format.shorten);
    let Generator { gfpoly, fcr, prim, nroots } = format.generator;
    let base = standard.map_or(FrameFormat::new(format.generator), |name| name.format());
    let code = match standard {
        Some(name) => format!("--standard {}", name_of(name)),
        None => format!("--gfpoly {gfpoly:#x} --fcr {fcr} --prim {prim} --nroots {nroots}"),
    };
    let basis = if format.basis == Basis::Dual { "dual" } else { "conventional" };
    let input = InputName::value_variants().iter().find(|name| name.form() == format.input);
    let input = name_of(input.expect("every input form has a name"));
    let (has_own_marker, is_long) =
        (format.sync != Marker::CCSDS, format.randomizer == Randomizer::Long);
    let flags = [
        (true, code),
        (format.depth != base.depth, format!("--depth {}", format.depth)),
        (format.shorten != base.shorten, format!("--shorten {}", format.shorten)),
        (format.generator.gfpoly == 0x187, format!("--basis {basis}")),
        (format.marker && !has_own_marker, "--marker".to_owned()),
        (format.marker && has_own_marker, format!("--sync {}", format.sync)),
        (format.skip > 0, format!("--skip {}", format.skip)),
        (format.randomized && !is_long, "--randomized".to_owned()),
        (format.randomized && is_long, "--randomizer long".to_owned()),
        (format.short_last, "--short-last".to_owned()),
        (format.dispersed, "--dispersed".to_owned()),
        (format.interleaved, "--interleaved".to_owned()),
        (format.nrzm, "--nrzm".to_owned()),
        (format.input != InputForm::Bytes, format!("--input {input}")),
    ];
    join(flags.into_iter().filter(|(needed, _)| *needed).map(|(_, flag)| flag), " ")
}
