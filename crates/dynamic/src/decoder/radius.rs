//! Radii, and their units.

use serde::{Deserialize, Serialize};
use weftcode_core::{FailureProbability, Radius};
use weftcode_sim::Channel;

use super::{Decoder, DecoderKind};
use crate::ChannelKind;
use crate::text::count;

/// What a radius counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Metric {
    /// Columns with at least one wrong symbol.
    Columns,
    /// Wrong symbols, in all rows together.
    Symbols,
    /// The rank of the error.
    Rank,
}

impl Metric {
    /// The unit in words: "bad columns", "wrong symbols" or "rank".
    pub fn unit(self) -> &'static str {
        match self {
            Self::Columns => "bad columns",
            Self::Symbols => "wrong symbols",
            Self::Rank => "rank",
        }
    }

    /// A weight with its unit.
    pub(crate) fn amount(self, weight: usize) -> String {
        match self {
            Self::Columns => count(weight, "bad column"),
            Self::Symbols => count(weight, "wrong symbol"),
            Self::Rank => format!("rank {weight}"),
        }
    }
}

fn mapped(radius: Radius, convert: impl Fn(usize) -> usize) -> Radius {
    Radius::new(convert(radius.guaranteed()), convert(radius.probable()))
}

/// For errors of which the theory knows only the worst case.
fn guarantee_only(radius: Radius) -> Radius {
    Radius::new(radius.guaranteed(), radius.guaranteed())
}

fn further(a: Option<Radius>, b: Option<Radius>) -> Option<Radius> {
    let both = a.zip(b).map(|(a, b)| {
        Radius::new(a.guaranteed().max(b.guaranteed()), a.probable().max(b.probable()))
    });
    both.or(a).or(b)
}

impl Decoder {
    /// What [`Self::radius`] and [`Tuning::radius`](super::Tuning::radius) count.
    pub fn metric(&self) -> Metric {
        self.parts.metric
    }

    /// How many errors it corrects beside this many erased columns; `None` if those are too many.
    pub fn radius(&self, erased: usize) -> Option<Radius> {
        self.engine().theory().radius_beside(erased)
    }

    /// The chance of failing on a uniformly random error of this weight beside this many erasures,
    /// both in its metric, where theory gives one.
    pub fn failure_chance(&self, errors: usize, erasures: usize) -> Option<FailureProbability> {
        self.failure_probability(match self.metric() {
            Metric::Columns => Channel::Columns { errors, erasures },
            Metric::Symbols => Channel::Scattered { errors, erasures },
            Metric::Rank => {
                Channel::RankMetric { errors, row_erasures: 0, column_erasures: erasures }
            }
        })
    }

    /// The radius of a decoder that looks for single symbols, beside this many erased ones.
    pub(crate) fn symbol_radius(&self, erased: usize) -> Option<Radius> {
        self.parts.symbol_radius.as_ref()?(erased)
    }

    /// The radius in the unit of a channel's errors, beside `erased` erasures of that channel.
    pub(crate) fn radius_on(&self, channel: ChannelKind, erased: usize) -> Option<Radius> {
        let rows = self.code.rows();
        // An erased symbol costs no more than an erased column.
        let own = self.radius(erased);
        match (self.metric(), channel.metric()) {
            (Metric::Columns, Metric::Columns) | (_, Metric::Rank) => own,
            (Metric::Symbols, Metric::Symbols) => self.symbol_radius(erased),
            (Metric::Symbols, Metric::Columns) => Some(mapped(own?, |symbols| symbols / rows)),
            (Metric::Rank, Metric::Columns) => match self.parts.column_weight {
                1 => own,
                weight => Some(guarantee_only(mapped(own?, |rank| rank / weight))),
            },
            (Metric::Rank, Metric::Symbols) => own.map(guarantee_only),
            (Metric::Columns, Metric::Symbols) if channel == ChannelKind::Burst => {
                // A burst may start in the last row of a column.
                let length = |columns: usize| (columns * rows + 1).saturating_sub(rows);
                further(own.map(|own| mapped(own, length)), self.symbol_radius(erased))
            }
            (Metric::Columns, Metric::Symbols) if self.parts.symbol_radius.is_some() => {
                self.symbol_radius(erased)
            }
            (Metric::Columns, Metric::Symbols) => {
                // One locator for all rows gains from errors that fill their columns.
                let needs_bursts = matches!(self.kind(), DecoderKind::Joint | DecoderKind::Power);
                if needs_bursts && rows > 1 { own.map(guarantee_only) } else { own }
            }
        }
    }
}
