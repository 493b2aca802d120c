//! Simulation results: the stored format, and its renderings.

mod code;
mod merge;
mod output;
pub(crate) mod plot;
mod table;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use weftcode::sim::{Counts, binomial_interval};

use crate::streams::{count, join, write_file};
pub(crate) use code::CodeSpec;
pub(crate) use merge::merge;
pub(crate) use output::OutputArgs;

const FORMAT: &str = "weftcode-simulation";

/// Every later release must still read every earlier version.
const VERSION: u32 = 1;

const CONFIDENCE: f64 = 0.95;

/// One run, or one part of a run.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Results {
    format: String,
    version: u32,
    pub(crate) code: CodeSpec,
    pub(crate) decoders: Vec<DecoderSpec>,
    pub(crate) channel: ChannelSpec,
    pub(crate) seed: u64,
    /// The limits that were asked for, per point and over all parts.
    pub(crate) trials: Option<u64>,
    pub(crate) max_failures: Option<u64>,
    /// Absent if the counts are those of trials 0, 1, 2 and so on without a gap.
    pub(crate) parts: Option<Parts>,
    /// Whether every point reached one of those limits.
    pub(crate) complete: bool,
    confidence: f64,
    pub(crate) points: Vec<Point>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct DecoderSpec {
    pub(crate) name: String,
    pub(crate) radius_cap: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) multiplicity: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) powers: Option<usize>,
    pub(crate) guaranteed_radius: usize,
    pub(crate) probable_radius: usize,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ChannelSpec {
    pub(crate) name: String,
    pub(crate) erasures: usize,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) row_erasures: usize,
    pub(crate) erasure_probability: f64,
    pub(crate) rank: Option<usize>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Parts {
    pub(crate) count: u64,
    pub(crate) indices: Vec<u64>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Theory {
    pub(crate) probability: f64,
    pub(crate) is_bound: bool,
}

/// The counts of one decoder at one level of noise. The rate and the intervals are derived.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Point {
    pub(crate) decoder: String,
    /// One of these two is set, as the channel needs.
    pub(crate) errors: Option<usize>,
    pub(crate) error_probability: Option<f64>,
    trials: u64,
    failures: u64,
    miscorrections: u64,
    rate: f64,
    interval: (f64, f64),
    failure_interval: (f64, f64),
    miscorrection_interval: (f64, f64),
    pub(crate) theory: Option<Theory>,
    failed_trials: Vec<u64>,
    miscorrected_trials: Vec<u64>,
}

impl Point {
    /// The level of noise.
    pub(crate) fn level(&self) -> f64 {
        self.error_probability.or(self.errors.map(|errors| errors as f64)).unwrap_or(0.0)
    }

    pub(crate) fn is_same_point(&self, other: &Self) -> bool {
        (&self.decoder, self.errors, self.error_probability)
            == (&other.decoder, other.errors, other.error_probability)
    }

    pub(crate) fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        (counts.trials, counts.failures, counts.miscorrections) =
            (self.trials, self.failures, self.miscorrections);
        counts.failed_trials.clone_from(&self.failed_trials);
        counts.miscorrected_trials.clone_from(&self.miscorrected_trials);
        counts
    }

    pub(crate) fn set_counts(&mut self, counts: &Counts) {
        (self.trials, self.failures, self.miscorrections) =
            (counts.trials, counts.failures, counts.miscorrections);
        (self.rate, self.interval) = (counts.rate(), counts.interval(CONFIDENCE));
        self.failure_interval = binomial_interval(counts.failures, counts.trials, CONFIDENCE);
        self.miscorrection_interval =
            binomial_interval(counts.miscorrections, counts.trials, CONFIDENCE);
        self.failed_trials.clone_from(&counts.failed_trials);
        self.miscorrected_trials.clone_from(&counts.miscorrected_trials);
    }
}

impl Results {
    pub(crate) fn new(
        code: CodeSpec,
        decoders: Vec<DecoderSpec>,
        channel: ChannelSpec,
        seed: u64,
    ) -> Self {
        Self {
            format: FORMAT.to_owned(),
            version: VERSION,
            code,
            decoders,
            channel,
            seed,
            trials: None,
            max_failures: None,
            parts: None,
            complete: false,
            confidence: CONFIDENCE,
            points: Vec::new(),
        }
    }

    pub(crate) fn load(path: &Path) -> Result<Self> {
        let text = crate::words::read_text(&Some(path.to_owned()));
        text.and_then(|(_, text)| Self::parse(&text))
            .with_context(|| format!("cannot read {}", path.display()))
    }

    pub(crate) fn parse(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Stamp {
            format: String,
            version: u32,
        }
        let stamp = serde_json::from_str::<Stamp>(text)
            .context("it is not the JSON of `simulate` or `merge`")?;
        ensure!(stamp.format == FORMAT, "its format is {:?}, not {FORMAT:?}", stamp.format);
        ensure!(
            stamp.version == VERSION,
            "its version is {}, but this release reads {VERSION}",
            stamp.version
        );
        let results: Self = serde_json::from_str(text)?;
        let is_sound =
            |point: &Point| point.counts().word_errors() <= point.trials && point.trials < 1 << 53;
        ensure!(results.points.iter().all(is_sound), "a point has impossible counts");
        Ok(results)
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        write_file(path, (serde_json::to_string(self)? + "\n").as_bytes())
    }

    /// The first setting in which two runs differ, if they are not of one experiment.
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        // Radii are derived, and a later release may know better ones.
        let choices = |results: &Self| -> Vec<_> {
            results.decoders.iter().map(DecoderSpec::label).collect()
        };
        let decoders = |results: &Self| join(results.decoders.iter().map(DecoderSpec::label), ", ");
        let (what, ours, theirs) = match () {
            () if self.code != other.code => {
                ("code", self.code.to_string(), other.code.to_string())
            }
            () if choices(self) != choices(other) => ("decoder", decoders(self), decoders(other)),
            () if self.channel != other.channel => {
                ("channel", self.channel.label(), other.channel.label())
            }
            () if self.seed != other.seed => {
                ("seed", self.seed.to_string(), other.seed.to_string())
            }
            () => return None,
        };
        Some(format!("the {what} differs ({ours}, against {theirs})"))
    }
}

impl DecoderSpec {
    fn label(&self) -> String {
        let parts =
            [(" s = ", self.multiplicity), (" l = ", self.powers), (" up to ", self.radius_cap)];
        let given = parts.iter().filter_map(|(what, value)| Some(format!("{what}{}", (*value)?)));
        self.name.clone() + &given.collect::<String>()
    }
}

impl ChannelSpec {
    /// Whether its errors are counted as the decoder's radii are.
    fn counts_weight(&self, code: &CodeSpec, decoder: &DecoderSpec) -> bool {
        match self.name.as_str() {
            name if code.family == "gabidulin" => name == "rank-metric",
            "scattered" | "burst" => code.rows == 1 || decoder.name == "scattered",
            name => matches!(name, "columns" | "rank") && decoder.name != "scattered",
        }
    }

    fn label(&self) -> String {
        let extras = [
            self.rank.map(|rank| format!(" {rank}")),
            (self.erasures > 0).then(|| format!(" with {}", count(self.erasures, "erasure"))),
            (self.row_erasures > 0)
                .then(|| format!(" with {}", count(self.row_erasures, "row erasure"))),
            (self.erasure_probability > 0.0)
                .then(|| format!(" with erasure probability {}", self.erasure_probability)),
        ];
        self.name.clone() + &extras.into_iter().flatten().collect::<String>()
    }
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}
