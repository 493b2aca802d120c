//! The channel of a sweep, and its points.

use std::fmt;
use std::str::FromStr;

use weftcode_sim::Channel;

use crate::Metric;
use crate::error::{Error, Result, refuse};
use crate::results::{ChannelRecord, Level};
use crate::text::enumerate;

const MOST_POINTS: usize = 10_000;

/// A kind of damage. It parses from its name, such as `symmetric-columns`, and displays as that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChannelKind {
    /// A number of uniform nonzero columns.
    Columns,
    /// A number of columns whose matrix has a given rank.
    Rank,
    /// A number of single symbols.
    Scattered,
    /// A number of consecutive symbols, as the word is sent column by column.
    Burst,
    /// Each symbol is hit with a probability.
    Symmetric,
    /// Each column is hit with a probability.
    SymmetricColumns,
    /// A uniform error of a given rank, for codes in the rank metric.
    RankMetric,
}

impl ChannelKind {
    const ALL: [Self; 7] = {
        use ChannelKind::*;
        [Columns, Rank, Scattered, Burst, Symmetric, SymmetricColumns, RankMetric]
    };

    fn name(self) -> &'static str {
        match self {
            Self::Columns => "columns",
            Self::Rank => "rank",
            Self::Scattered => "scattered",
            Self::Burst => "burst",
            Self::Symmetric => "symmetric",
            Self::SymmetricColumns => "symmetric-columns",
            Self::RankMetric => "rank-metric",
        }
    }

    /// What its errors and erasures count.
    pub(crate) fn metric(self) -> Metric {
        match self {
            Self::Columns | Self::Rank | Self::SymmetricColumns => Metric::Columns,
            Self::Scattered | Self::Burst | Self::Symmetric => Metric::Symbols,
            Self::RankMetric => Metric::Rank,
        }
    }

    fn is_symmetric(self) -> bool {
        matches!(self, Self::Symmetric | Self::SymmetricColumns)
    }
}

impl fmt::Display for ChannelKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for ChannelKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match Self::ALL.into_iter().find(|kind| kind.name() == name) {
            Some(kind) => Ok(kind),
            None => refuse!(Setting, "`channel` is {name:?}; there are {}", enumerate(&Self::ALL)),
        }
    }
}

/// The damage in a sweep, which has a point for each combination of these lists' values. An empty
/// list stands for 0. The symmetric channels take probabilities, and the others numbers.
///
/// ```
/// let mut noise = weftcode_dynamic::Noise::default();
/// noise.errors = vec![2, 3];
/// noise.erasures = (0..=4).collect();
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Noise {
    /// The default is `Rank` with a rank, `Symmetric` with a probability, `RankMetric` for a code
    /// in that metric, and else `Columns`.
    pub channel: Option<ChannelKind>,
    /// The numbers of errors.
    pub errors: Vec<usize>,
    /// The numbers of erasures beside them: columns, or symbols where the errors are symbols.
    pub erasures: Vec<usize>,
    /// The numbers of row erasures, in the rank metric.
    pub row_erasures: Vec<usize>,
    /// The rank of the error matrix, for [`ChannelKind::Rank`].
    pub rank: Option<usize>,
    /// The probabilities of an error.
    pub error_probability: Vec<f64>,
    /// The probabilities of an erasure.
    pub erasure_probability: Vec<f64>,
}

/// The points of a [`Noise`].
pub(super) struct Grid {
    pub(super) kind: ChannelKind,
    /// It holds the fewest erasures of any point.
    pub(super) record: ChannelRecord,
    pub(super) points: Vec<(Level, Channel)>,
}

/// The values in their order, each once; for none, zero.
fn distinct<T: Copy + Default + PartialEq>(values: &[T]) -> Vec<T> {
    let mut kept = Vec::new();
    for &value in values {
        if kept.len() <= MOST_POINTS && !kept.contains(&value) {
            kept.push(value);
        }
    }
    if kept.is_empty() {
        kept.push(T::default());
    }
    kept
}

impl Noise {
    fn has_probabilities(&self) -> bool {
        !self.error_probability.is_empty() || !self.erasure_probability.is_empty()
    }

    fn kind(&self, metric: Metric) -> ChannelKind {
        match self.channel {
            Some(kind) => kind,
            None if self.rank.is_some() => ChannelKind::Rank,
            None if self.has_probabilities() => ChannelKind::Symmetric,
            None if metric == Metric::Rank => ChannelKind::RankMetric,
            None => ChannelKind::Columns,
        }
    }

    fn check(&self, kind: ChannelKind) -> Result<()> {
        if self.rank.is_some() != (kind == ChannelKind::Rank) {
            refuse!(Setting, "`rank` and `channel=rank` go together");
        }
        if self.row_erasures.iter().any(|&count| count > 0) && kind != ChannelKind::RankMetric {
            refuse!(Setting, "`row_erasures` needs `channel=rank-metric`");
        }
        let has_numbers = !self.errors.is_empty() || self.erasures.iter().any(|&count| count > 0);
        let is_mismatch = if kind.is_symmetric() { has_numbers } else { self.has_probabilities() };
        if is_mismatch {
            refuse!(
                Setting,
                "the symmetric channels take `error_probability` and `erasure_probability`, \
                 and the others `errors` and `erasures`"
            );
        }
        Ok(())
    }

    /// The points for a code in this metric. The errors vary fastest.
    pub(super) fn grid(&self, metric: Metric) -> Result<Grid> {
        let kind = self.kind(metric);
        self.check(kind)?;
        let errors = distinct(&self.errors);
        let erasures = distinct(&self.erasures);
        let row_erasures = distinct(&self.row_erasures);
        let error_chances = distinct(&self.error_probability);
        let erasure_chances = distinct(&self.erasure_probability);
        let lengths = [&errors, &erasures, &row_erasures].map(Vec::len);
        let lengths = lengths.into_iter().chain([error_chances.len(), erasure_chances.len()]);
        if lengths.fold(1, usize::saturating_mul) > MOST_POINTS {
            refuse!(Setting, "a sweep can have at most {MOST_POINTS} points");
        }

        let record = ChannelRecord {
            name: kind.name().to_owned(),
            erasures: erasures.iter().copied().fold(usize::MAX, usize::min),
            row_erasures: row_erasures.iter().copied().fold(usize::MAX, usize::min),
            erasure_probability: erasure_chances.iter().copied().fold(f64::INFINITY, f64::min),
            rank: self.rank,
        };
        let mut points = Vec::new();
        if kind.is_symmetric() {
            for &erasure in &erasure_chances {
                for &error in &error_chances {
                    let level = Level {
                        error_probability: Some(error),
                        erasure_probability: (erasure_chances.len() > 1).then_some(erasure),
                        ..Level::default()
                    };
                    let channel = match kind {
                        ChannelKind::Symmetric => Channel::Symmetric { error, erasure },
                        _ => Channel::SymmetricColumns { error, erasure },
                    };
                    points.push((level, channel));
                }
            }
            return Ok(Grid { kind, record, points });
        }
        for &known_rows in &row_erasures {
            for &erased in &erasures {
                for &wrong in &errors {
                    let level = Level {
                        errors: Some(wrong),
                        erasures: (erasures.len() > 1).then_some(erased),
                        row_erasures: (row_erasures.len() > 1).then_some(known_rows),
                        ..Level::default()
                    };
                    points.push((level, self.counted(kind, wrong, erased, known_rows)));
                }
            }
        }
        Ok(Grid { kind, record, points })
    }

    /// A channel that is not symmetric.
    fn counted(
        &self,
        kind: ChannelKind,
        errors: usize,
        erasures: usize,
        row_erasures: usize,
    ) -> Channel {
        match (kind, self.rank) {
            (_, Some(rank)) => Channel::Rank { errors, rank, erasures },
            (ChannelKind::Scattered, _) => Channel::Scattered { errors, erasures },
            (ChannelKind::Burst, _) => Channel::Burst { errors, erasures },
            (ChannelKind::RankMetric, _) => {
                Channel::RankMetric { errors, row_erasures, column_erasures: erasures }
            }
            _ => Channel::Columns { errors, erasures },
        }
    }
}
