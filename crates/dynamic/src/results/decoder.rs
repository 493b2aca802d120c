//! A decoder, as stored results describe it.

use serde::{Deserialize, Serialize};

use crate::{ChannelKind, Decoder, Metric};

const FIRST_REVISION: u32 = 1;

/// Counts the changes to the words that a decoder gets right. Raise it with every such change, so
/// that the counts from before and after are never added up.
fn current_revision(decoder: &str) -> u32 {
    match decoder {
        "auto" | "scattered" => 2,
        _ => FIRST_REVISION,
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DecoderRecord {
    pub(super) name: String,
    /// Version 1 of the format has none, and only the first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    revision: Option<u32>,
    radius_cap: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    multiplicity: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    powers: Option<usize>,
    pub(super) guaranteed_radius: usize,
    pub(super) probable_radius: usize,
    /// What the radii count, which is what the channel's errors count. Where it is absent, they
    /// are in the decoder's own metric.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) metric: Option<Metric>,
    /// If so, the decoder promises nothing, not even the radii of 0.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) too_many_erasures: bool,
}

impl DecoderRecord {
    /// With the radii on this channel, beside `erased` of its erasures.
    pub(crate) fn new(
        decoder: &Decoder,
        radius_cap: Option<usize>,
        channel: ChannelKind,
        erased: usize,
    ) -> Self {
        let name = decoder.kind().to_string();
        let radius = decoder.radius_on(channel, erased);
        let (multiplicity, powers) = decoder.parameters();
        Self {
            revision: Some(current_revision(&name)).filter(|&revision| revision != FIRST_REVISION),
            name,
            radius_cap,
            multiplicity,
            powers,
            guaranteed_radius: radius.map_or(0, |radius| radius.guaranteed()),
            probable_radius: radius.map_or(0, |radius| radius.probable()),
            metric: Some(channel.metric()),
            too_many_erasures: radius.is_none(),
        }
    }

    pub(super) fn revision(&self) -> u32 {
        self.revision.unwrap_or(FIRST_REVISION)
    }

    pub(super) fn states_revision(&self) -> bool {
        self.revision.is_some()
    }

    pub(super) fn state_revision(&mut self) {
        self.revision = Some(self.revision());
    }

    pub(super) fn fits_version_1(&self) -> bool {
        self.revision() == FIRST_REVISION
    }

    /// All that its counts depend on. Radii are derived, and a later release may know better ones.
    pub(super) fn label(&self) -> String {
        let mut label = self.name.clone();
        if self.revision() != current_revision(&self.name) {
            label += &format!(" (revision {})", self.revision());
        }
        for (what, value) in
            [("s =", self.multiplicity), ("l =", self.powers), ("up to", self.radius_cap)]
        {
            if let Some(value) = value {
                label += &format!(" {what} {value}");
            }
        }
        label
    }
}
