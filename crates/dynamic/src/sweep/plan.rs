use std::time::Duration;

use weftcode_sim::Simulation;

use crate::error::{Error, Result};
use crate::{DecoderKind, Noise, Tuning};

/// What a [`Sweep`](super::Sweep) runs, and when each of its points ends. It needs at least one of
/// `trials`, `max_failures` and `time_limit`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The decoders, which all see the same words. The default is [`DecoderKind::Auto`].
    pub decoders: Vec<DecoderKind>,
    /// What tunes them.
    pub tuning: Tuning,
    /// The damage at each point.
    pub noise: Noise,
    /// Equal seeds give equal counts, on any machine.
    pub seed: u64,
    /// A point ends after this many trials, counted over all parts.
    pub trials: Option<u64>,
    /// A point ends at this many failures and miscorrections.
    pub max_failures: Option<u64>,
    /// A point ends after this long.
    pub time_limit: Option<Duration>,
    /// The number of threads. The default is one per core.
    pub threads: Option<usize>,
    /// `(i, n)` runs only part i of n, counted from 0, for [`Results::merge`](crate::Results::merge).
    pub part: Option<(u64, u64)>,
}

impl Plan {
    /// The decoders in their order, each once.
    pub(super) fn distinct_decoders(&self) -> Vec<DecoderKind> {
        let mut kinds = Vec::new();
        for &kind in &self.decoders {
            if !kinds.contains(&kind) {
                kinds.push(kind);
            }
        }
        if kinds.is_empty() {
            kinds.push(DecoderKind::Auto);
        }
        kinds
    }

    pub(super) fn simulation(&self) -> Result<Simulation> {
        let mut simulation = Simulation::new(self.seed).threads(self.threads.unwrap_or(0));
        if let Some((index, count)) = self.part {
            simulation = simulation.part(index, count);
        }
        if let Some(trials) = self.trials {
            simulation = simulation.trials(trials);
        }
        if let Some(failures) = self.max_failures {
            simulation = simulation.max_failures(failures);
        }
        if let Some(limit) = self.time_limit {
            simulation = simulation.time_limit(limit);
        }
        simulation.check().map_err(Error::of_simulation)?;
        Ok(simulation)
    }
}
