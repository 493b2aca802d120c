//! From flags to a frame format, and back.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::{Args, ValueEnum};
use weftcode::formats::frames::{Basis, FrameCodec, FrameFormat, Generator, Standard};

use crate::args::{Global, number};
use crate::streams::join;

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
    /// Each block is XORed with the CCSDS sequence
    #[arg(long, help_heading = "Format")]
    randomized: bool,
}

impl StreamArgs {
    pub(super) fn codec(&self, global: Global) -> Result<FrameCodec> {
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
        let codec = format.build()?;
        Ok(if global.portable { codec.portable() } else { codec })
    }
}

/// The flags that give this format.
pub(super) fn flags(format: FrameFormat) -> String {
    let same_code = |name: &&StandardName| name.format().generator == format.generator;
    let nearest = StandardName::value_variants().iter().filter(same_code);
    let standard = nearest.min_by_key(|name| name.format().shorten != format.shorten);
    let Generator { gfpoly, fcr, prim, nroots } = format.generator;
    let base = standard.map_or(FrameFormat::new(format.generator), |name| name.format());
    let code = match standard.and_then(ValueEnum::to_possible_value) {
        Some(name) => format!("--standard {}", name.get_name()),
        None => format!("--gfpoly {gfpoly:#x} --fcr {fcr} --prim {prim} --nroots {nroots}"),
    };
    let basis = if format.basis == Basis::Dual { "dual" } else { "conventional" };
    let flags = [
        (true, code),
        (format.depth != base.depth, format!("--depth {}", format.depth)),
        (format.shorten != base.shorten, format!("--shorten {}", format.shorten)),
        (format.generator.gfpoly == 0x187, format!("--basis {basis}")),
        (format.marker, "--marker".to_owned()),
        (format.randomized, "--randomized".to_owned()),
    ];
    join(flags.into_iter().filter(|(needed, _)| *needed).map(|(_, flag)| flag), " ")
}
