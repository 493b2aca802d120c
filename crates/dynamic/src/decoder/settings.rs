//! The choice of a decoder.

use std::fmt;
use std::str::FromStr;

use weftcode_codes_rs::{Reach, ReachError, Solver};

use crate::error::{Error, ErrorKind, Result, refuse};
use crate::text::enumerate;

/// A decoding algorithm. It parses from its name in lower case, and displays as that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecoderKind {
    /// Bursts and scattered errors together; it takes the likelier answer.
    #[default]
    Auto,
    /// Each row alone, up to half its distance.
    Rows,
    /// All rows with one error locator.
    Joint,
    /// Past the joint radius, with products of rows. Not for Gabidulin codes.
    Power,
    /// Every codeword within the radius, for Reed-Solomon codes.
    List,
    /// Single symbols up to half the designed distance, for Hermitian codes.
    Scattered,
    /// Each row alone, from its syndrome, for Chinese remainder codes.
    Syndrome,
}

impl DecoderKind {
    const ALL: [Self; 7] = {
        use DecoderKind::*;
        [Auto, Rows, Joint, Power, List, Scattered, Syndrome]
    };

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Rows => "rows",
            Self::Joint => "joint",
            Self::Power => "power",
            Self::List => "list",
            Self::Scattered => "scattered",
            Self::Syndrome => "syndrome",
        }
    }

    /// Whether it has a multiplicity and powers, which are chosen for a radius.
    pub(crate) fn has_parameters(self) -> bool {
        matches!(self, Self::Power | Self::List)
    }
}

impl fmt::Display for DecoderKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for DecoderKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match Self::ALL.into_iter().find(|kind| kind.name() == name) {
            Some(kind) => Ok(kind),
            None => refuse!(Setting, "`decoder` is {name:?}; there are {}", enumerate(&Self::ALL)),
        }
    }
}

/// What tunes a decoder, whichever it is.
///
/// ```
/// use weftcode_dynamic::{Code, DecoderKind, RsDescription, Tuning};
///
/// let code = Code::new(&RsDescription::new("17".parse()?, 16, vec![4]).into())?;
/// let mut tuning = Tuning::default();
/// tuning.radius = Some(8);
/// assert_eq!(code.decoder(DecoderKind::List, &tuning)?.radius(0).unwrap().probable(), 8);
/// # Ok::<(), weftcode_dynamic::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tuning {
    /// Answers with more errors are refused. For power and list decoding it is also the radius to
    /// reach, unless both parameters of power decoding are given.
    pub radius: Option<usize>,
    /// The multiplicity s of power and list decoding. The default is chosen for the radius.
    pub multiplicity: Option<usize>,
    /// Their highest power l. The default is chosen for the radius.
    pub powers: Option<usize>,
    /// The key-equation solver. The results do not depend on it.
    pub solver: Solver,
}

impl Tuning {
    /// Refuses parameters that none of these decoders would use.
    pub(crate) fn check(&self, kinds: &[DecoderKind]) -> Result<()> {
        let is_used = kinds.iter().any(|kind| kind.has_parameters());
        if !is_used && self.multiplicity.or(self.powers).is_some() {
            refuse!(Setting, "`multiplicity` and `powers` need `decoder=power` or list");
        }
        Ok(())
    }
}

/// What a family is asked for.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) kind: DecoderKind,
    pub(crate) tuning: Tuning,
    /// The erased columns to plan for; fewer than the code's distance.
    pub(crate) erased: usize,
}

impl Request {
    pub(crate) fn cap(&self) -> usize {
        self.tuning.radius.unwrap_or(usize::MAX)
    }

    pub(crate) fn solver(&self) -> Solver {
        self.tuning.solver
    }

    pub(crate) fn reach(&self) -> Reach {
        let Tuning { radius, multiplicity, powers, .. } = self.tuning;
        let mut reach = Reach::default().erasures(self.erased);
        if let Some(multiplicity) = multiplicity {
            reach = reach.multiplicity(multiplicity);
        }
        if let Some(powers) = powers {
            reach = reach.powers(powers);
        }
        let is_only_cap = self.kind == DecoderKind::Power && multiplicity.and(powers).is_some();
        match radius {
            Some(radius) if !is_only_cap => reach.radius(radius),
            _ => reach,
        }
    }

    /// Blames the settings that no decoder meets.
    pub(crate) fn unmet(&self) -> impl Fn(ReachError) -> Error {
        |error| {
            let settings = match (&error, self.tuning.multiplicity, self.tuning.powers) {
                (ReachError::Unreachable { .. }, ..) => "`radius`",
                (_, Some(_), Some(_)) => "`multiplicity` and `powers`",
                (_, Some(_), None) => "`multiplicity`",
                (_, None, Some(_)) => "`powers`",
                (_, None, None) => "this code",
            };
            let text = format!("{settings}, for {} decoding: {error}", self.kind);
            Error::new(ErrorKind::Setting, text)
        }
    }
}
