//! A decoder of any family, as `info` and `simulate` see it.

use serde::Serialize;
use weftcode::rs::Parameters;
use weftcode::sim::{Channel, Experiment, Link, Model};
use weftcode::{Code, Decoder, FailureProbability, Radius};

use crate::args::DecoderKind;

/// What a radius counts.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Metric {
    Columns,
    Symbols,
    Rank,
}

impl Metric {
    /// The channel of uniform errors of one weight.
    pub(crate) fn channel(self, errors: usize) -> Channel {
        match self {
            Self::Columns => Channel::Columns { errors, erasures: 0 },
            Self::Symbols => Channel::Scattered { errors, erasures: 0 },
            Self::Rank => Channel::RankMetric { errors, row_erasures: 0, column_erasures: 0 },
        }
    }

    /// The unit of a radius, and those errors.
    pub(crate) fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::Columns => ("bad columns", "uniform nonzero columns"),
            Self::Symbols => ("wrong symbols", "scattered errors"),
            Self::Rank => ("rank", "uniform errors of a rank"),
        }
    }
}

pub(crate) struct Candidate {
    pub(crate) kind: DecoderKind,
    pub(crate) metric: Metric,
    pub(crate) radius: Radius,
    pub(crate) multiplicity: Option<usize>,
    pub(crate) powers: Option<usize>,
    pub(crate) experiment: Box<dyn Experiment>,
    pub(crate) theory: Box<dyn Fn(Channel) -> Option<FailureProbability>>,
}

impl Candidate {
    /// Its radius is that beside `erased` columns.
    pub(super) fn new<D, M>(
        kind: DecoderKind,
        decoder: D,
        model: M,
        erased: usize,
        theory: impl Fn(&D, Channel) -> Option<FailureProbability> + 'static,
    ) -> Self
    where
        D: Decoder + Clone + 'static,
        M: Model<D::Code, Erasures = D::Erasures> + 'static,
    {
        Self {
            kind,
            metric: Metric::Columns,
            radius: decoder.radius_with_erasures(erased).unwrap_or(Radius::new(0, 0)),
            multiplicity: None,
            powers: None,
            experiment: Box::new(Link::new(decoder.clone(), model)),
            theory: Box::new(move |channel| theory(&decoder, channel)),
        }
    }

    /// For a decoder whose theory is given for some error columns beside `erased` ones.
    pub(super) fn by_columns<D, M>(kind: DecoderKind, decoder: D, model: M, erased: usize) -> Self
    where
        D: Decoder + Clone + 'static,
        M: Model<D::Code, Erasures = D::Erasures> + 'static,
    {
        Self::new(kind, decoder, model, erased, column_theory)
    }

    pub(super) fn with(self, parameters: Parameters) -> Self {
        Self {
            multiplicity: Some(parameters.multiplicity),
            powers: Some(parameters.powers),
            ..self
        }
    }
}

pub(super) fn column_theory(
    decoder: &impl Decoder,
    channel: Channel,
) -> Option<FailureProbability> {
    let theory = |errors, erased| decoder.failure_probability_with_erasures(errors, erased);
    channel.failure_probability(decoder.code().rows(), decoder.code().length(), theory)
}

/// A radius that one of the slower decoders can reach.
#[derive(Serialize)]
pub(crate) struct Offer {
    pub(crate) decoder: String,
    pub(crate) radius: usize,
    pub(crate) multiplicity: usize,
    pub(crate) powers: usize,
    pub(crate) cost: f64,
}

impl Offer {
    pub(super) fn new(kind: DecoderKind, parameters: Parameters) -> Self {
        let Parameters { multiplicity, powers, radius, cost, .. } = parameters;
        Self { decoder: kind.to_string(), radius, multiplicity, powers, cost }
    }
}
