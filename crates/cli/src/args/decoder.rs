use std::fmt;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use weftcode::rs::{Reach, Solver};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum DecoderKind {
    /// Bursts and scattered errors together
    Auto,
    /// Each row alone, up to half its distance
    Rows,
    /// All rows with one error locator
    Joint,
    /// Past the joint radius, with products of rows; slower
    Power,
    /// Every codeword within the radius (rs); slower
    List,
    /// Single symbols, up to half the designed distance (hermitian)
    Scattered,
    /// Each row alone, from its syndrome (crt)
    Syndrome,
}

impl DecoderKind {
    /// The error for a decoder that a family lacks.
    pub(crate) fn unavailable(self, family: &str, available: &str) -> anyhow::Error {
        anyhow::anyhow!("--decoder {self} does not apply to {family}; there are {available}")
    }
}

impl fmt::Display for DecoderKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum SolverKind {
    /// The fastest for the size and field
    Auto,
    /// Simultaneous partial inverses
    Spi,
    /// The Berlekamp-Massey algorithm
    Bma,
    /// The generalized extended Euclidean algorithm
    Geea,
    /// The same by divide and conquer, for long codes
    Hgeea,
}

/// What tunes a decoder, whichever it is.
#[derive(Args)]
#[command(next_help_heading = "Decoder")]
pub(crate) struct DecoderArgs {
    /// Refuse answers with more than T errors; for power and list, also the radius to reach
    #[arg(long, value_name = "T")]
    pub(crate) radius: Option<usize>,
    /// The multiplicity of power and list decoding [default: chosen for the radius]
    #[arg(long, value_name = "S")]
    pub(crate) multiplicity: Option<usize>,
    /// Their highest power [default: chosen for the radius]
    #[arg(long, value_name = "L")]
    pub(crate) powers: Option<usize>,
    /// The key-equation solver; the results do not depend on it
    #[arg(long, value_enum, default_value = "auto")]
    solver: SolverKind,
}

impl DecoderArgs {
    pub(crate) fn cap(&self) -> usize {
        self.radius.unwrap_or(usize::MAX)
    }

    pub(crate) fn solver(&self) -> Solver {
        match self.solver {
            SolverKind::Auto => Solver::Auto,
            SolverKind::Spi => Solver::Spi,
            SolverKind::Bma => Solver::Bma,
            SolverKind::Geea => Solver::Geea,
            SolverKind::Hgeea => Solver::Hgeea,
        }
    }

    /// Refuses parameters that none of these decoders would use.
    pub(crate) fn check(&self, kinds: &[DecoderKind]) -> Result<()> {
        let is_used =
            kinds.iter().any(|kind| matches!(kind, DecoderKind::Power | DecoderKind::List));
        ensure!(
            is_used || self.multiplicity.or(self.powers).is_none(),
            "--multiplicity and --powers need --decoder power or list"
        );
        Ok(())
    }

    /// What is asked of a power or list decoder. Where both parameters are fixed, the radius of a
    /// power decoder is only a cap.
    pub(crate) fn reach(&self, kind: DecoderKind, erasures: usize) -> Reach {
        let is_fixed = kind == DecoderKind::Power && self.multiplicity.and(self.powers).is_some();
        let reach = self.multiplicity.into_iter().fold(Reach::default(), Reach::multiplicity);
        let reach = self.powers.into_iter().fold(reach, Reach::powers).erasures(erasures);
        self.radius.filter(|_| !is_fixed).into_iter().fold(reach, Reach::radius)
    }
}
