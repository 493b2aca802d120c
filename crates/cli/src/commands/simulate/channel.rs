//! The channel flags.

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};
use weftcode::sim::Channel;

use crate::families::Metric;
use crate::results::{ChannelSpec, Point};

const MOST_POINTS: usize = 10_000;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    /// --errors uniform nonzero columns
    Columns,
    /// --errors columns whose matrix has the given --rank
    Rank,
    /// --errors single symbols
    Scattered,
    /// --errors consecutive symbols, as the word is sent column by column
    Burst,
    /// Each symbol is hit with --error-probability
    Symmetric,
    /// Each column is hit with --error-probability
    SymmetricColumns,
    /// A uniform error of rank --errors (gabidulin)
    RankMetric,
}

#[derive(Args)]
#[command(next_help_heading = "Channel")]
pub(super) struct ChannelArgs {
    /// [default: columns, or rank-metric for gabidulin; rank with --rank; symmetric with --error-probability]
    #[arg(long, value_enum)]
    channel: Option<Kind>,
    /// The numbers of errors: 11, or 9..13 with both ends, or 9,11
    #[arg(long, value_name = "T", required_unless_present = "error_probability")]
    errors: Option<String>,
    /// Erasures beside the errors: columns, or symbols where the errors are
    #[arg(long, visible_alias = "column-erasures", value_name = "E", default_value = "0")]
    erasures: usize,
    /// Row erasures, in the rank metric
    #[arg(long, value_name = "E", default_value = "0")]
    row_erasures: usize,
    /// The rank of the error matrix
    #[arg(long, value_name = "R")]
    rank: Option<usize>,
    /// The error probabilities of a symmetric channel
    #[arg(long, value_name = "P[,P...]", value_delimiter = ',', conflicts_with_all = ["errors", "erasures", "rank"])]
    error_probability: Option<Vec<f64>>,
    /// Its erasure probability
    #[arg(long, value_name = "P", conflicts_with = "errors")]
    erasure_probability: Option<f64>,
}

fn parse_weights(text: &str) -> Result<Vec<usize>> {
    let mut weights = Vec::new();
    for item in text.split(',') {
        let (first, last) =
            item.split_once("..=").or(item.split_once("..")).unwrap_or((item, item));
        let parse = |end: &str| {
            end.trim().parse::<usize>().with_context(|| {
                format!("--errors: `{item}` is not a number or a range such as 9..13")
            })
        };
        let (first, last) = (parse(first)?, parse(last)?);
        ensure!(first <= last, "--errors: the range {item} runs backwards");
        weights.extend((first..=last).take(MOST_POINTS + 1));
        ensure!(
            weights.len() <= MOST_POINTS,
            "--errors: there can be at most {MOST_POINTS} points"
        );
    }
    Ok(weights)
}

impl ChannelArgs {
    /// Settles the channel, which for the rank metric has another default.
    pub(super) fn choose(&mut self, metric: Metric) {
        if metric == Metric::Rank && self.kind() == Kind::Columns {
            self.channel.get_or_insert(Kind::RankMetric);
        }
    }

    fn kind(&self) -> Kind {
        let implied = self
            .rank
            .map(|_| Kind::Rank)
            .or(self.error_probability.as_ref().map(|_| Kind::Symmetric));
        self.channel.or(implied).unwrap_or(Kind::Columns)
    }

    pub(super) fn spec(&self) -> ChannelSpec {
        let name = self
            .kind()
            .to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default();
        ChannelSpec {
            name,
            erasures: self.erasures,
            row_erasures: self.row_erasures,
            erasure_probability: self.erasure_probability.unwrap_or(0.0),
            rank: self.rank,
        }
    }

    /// The erased columns, which lower the radii.
    pub(super) fn erased_columns(&self) -> usize {
        let is_whole = matches!(self.kind(), Kind::Columns | Kind::Rank | Kind::RankMetric);
        if is_whole { self.erasures.saturating_add(self.row_erasures) } else { 0 }
    }

    /// Each point without counts or decoder, and its channel.
    pub(super) fn points(&self) -> Result<Vec<(Point, Channel)>> {
        let (kind, erasures, erasure) =
            (self.kind(), self.erasures, self.erasure_probability.unwrap_or(0.0));
        ensure!(
            self.rank.is_some() == (kind == Kind::Rank),
            "--rank and --channel rank go together"
        );
        ensure!(
            self.row_erasures == 0 || kind == Kind::RankMetric,
            "--row-erasures needs --channel rank-metric"
        );
        let weights = self.errors.as_deref().map(parse_weights).transpose()?.unwrap_or_default();
        let levels = weights.into_iter().map(|errors| (Some(errors), None));
        let levels =
            levels.chain(self.error_probability.iter().flatten().map(|&error| (None, Some(error))));
        let mut points: Vec<(Point, Channel)> = Vec::new();
        for (errors, probability) in levels {
            let channel = match (kind, errors, probability) {
                (Kind::Columns, Some(errors), _) => Channel::Columns { errors, erasures },
                (Kind::Rank, Some(errors), _) => {
                    Channel::Rank { errors, rank: self.rank.unwrap_or(0), erasures }
                }
                (Kind::RankMetric, Some(errors), _) => Channel::RankMetric {
                    errors,
                    row_erasures: self.row_erasures,
                    column_erasures: erasures,
                },
                (Kind::Scattered, Some(errors), _) => Channel::Scattered { errors, erasures },
                (Kind::Burst, Some(errors), _) => Channel::Burst { errors, erasures },
                (Kind::Symmetric, _, Some(error)) => Channel::Symmetric { error, erasure },
                (Kind::SymmetricColumns, _, Some(error)) => {
                    Channel::SymmetricColumns { error, erasure }
                }
                _ => bail!(
                    "the symmetric channels take --error-probability, and the others --errors"
                ),
            };
            let mut point = Point::default();
            (point.errors, point.error_probability) = (errors, probability);
            if !points.iter().any(|(_, other)| *other == channel) {
                points.push((point, channel));
            }
        }
        Ok(points)
    }
}
