use clap::{Args, ValueEnum};
use weftcode_dynamic::{DecoderKind, Solver, Tuning};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum DecoderName {
    /// Bursts and scattered errors together; takes the likelier answer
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

impl DecoderName {
    pub(crate) fn kind(self) -> DecoderKind {
        match self {
            Self::Auto => DecoderKind::Auto,
            Self::Rows => DecoderKind::Rows,
            Self::Joint => DecoderKind::Joint,
            Self::Power => DecoderKind::Power,
            Self::List => DecoderKind::List,
            Self::Scattered => DecoderKind::Scattered,
            Self::Syndrome => DecoderKind::Syndrome,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum SolverName {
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
    radius: Option<usize>,
    /// The multiplicity of power and list decoding [default: chosen for the radius]
    #[arg(long, value_name = "S")]
    multiplicity: Option<usize>,
    /// Their highest power [default: chosen for the radius]
    #[arg(long, value_name = "L")]
    powers: Option<usize>,
    /// The key-equation solver; the results do not depend on it
    #[arg(long, value_enum, default_value = "auto")]
    solver: SolverName,
}

impl DecoderArgs {
    pub(crate) fn tuning(&self) -> Tuning {
        let mut tuning = Tuning::default();
        tuning.radius = self.radius;
        tuning.multiplicity = self.multiplicity;
        tuning.powers = self.powers;
        tuning.solver = match self.solver {
            SolverName::Auto => Solver::Auto,
            SolverName::Spi => Solver::Spi,
            SolverName::Bma => Solver::Bma,
            SolverName::Geea => Solver::Geea,
            SolverName::Hgeea => Solver::Hgeea,
        };
        tuning
    }
}
