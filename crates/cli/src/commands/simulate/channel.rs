//! The channel flags.

use anyhow::Result;
use clap::{Args, ValueEnum};
use weftcode_dynamic::{ChannelKind, Noise};

use crate::args::ranges;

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
    /// The numbers of errors: 11, or 9,11, or 9..13 with both ends, or 0..100:10 in steps
    #[arg(
        long,
        value_name = "T",
        value_delimiter = ',',
        required_unless_present_any = ["error_probability", "erasure_probability", "erasures", "row_erasures"]
    )]
    errors: Vec<String>,
    /// The numbers of erasures beside them: columns, or symbols where the errors are [default: 0]
    #[arg(long, visible_alias = "column-erasures", value_name = "E", value_delimiter = ',')]
    erasures: Vec<String>,
    /// The numbers of row erasures, in the rank metric [default: 0]
    #[arg(long, value_name = "E", value_delimiter = ',')]
    row_erasures: Vec<String>,
    /// The rank of the error matrix
    #[arg(long, value_name = "R")]
    rank: Option<usize>,
    /// The error probabilities of a symmetric channel: 0.01,0.03, or 1e-4..0.1 in steps of 1, 2 and
    /// 5, or 1e-4..0.1:x10 by a factor, or 0..0.1:0.02 in equal steps
    #[arg(long, value_name = "P", value_delimiter = ',', conflicts_with_all = ["errors", "erasures", "rank"])]
    error_probability: Vec<String>,
    /// Its erasure probabilities [default: 0]
    #[arg(long, value_name = "P", value_delimiter = ',', conflicts_with = "errors")]
    erasure_probability: Vec<String>,
}

impl ChannelArgs {
    pub(super) fn noise(&self) -> Result<Noise> {
        let mut noise = Noise::default();
        noise.channel = self.channel.map(|kind| match kind {
            Kind::Columns => ChannelKind::Columns,
            Kind::Rank => ChannelKind::Rank,
            Kind::Scattered => ChannelKind::Scattered,
            Kind::Burst => ChannelKind::Burst,
            Kind::Symmetric => ChannelKind::Symmetric,
            Kind::SymmetricColumns => ChannelKind::SymmetricColumns,
            Kind::RankMetric => ChannelKind::RankMetric,
        });
        noise.errors = ranges::counts(&self.errors, "--errors")?;
        noise.erasures = ranges::counts(&self.erasures, "--erasures")?;
        noise.row_erasures = ranges::counts(&self.row_erasures, "--row-erasures")?;
        noise.rank = self.rank;
        noise.error_probability =
            ranges::probabilities(&self.error_probability, "--error-probability")?;
        noise.erasure_probability =
            ranges::probabilities(&self.erasure_probability, "--erasure-probability")?;
        Ok(noise)
    }
}
