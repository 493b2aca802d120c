//! What the theory says of a code and its decoders.

use std::collections::BTreeMap;

use serde::Serialize;
use weftcode_codes_rs::Parameters;
use weftcode_core::{FailureProbability, Radius};

use crate::{Code, Decoder, DecoderKind, Error, Metric, Summary, Tuning};

/// Of a long range of weights, only this many at each end get a failure probability.
const WEIGHTS_AT_EACH_END: usize = 20;

/// A code's distance, radii and failure probabilities. It serializes to JSON.
///
/// ```
/// use weftcode_dynamic::{Code, RsDescription, Tuning};
///
/// let code = Code::new(&RsDescription::new("17".parse()?, 16, vec![7, 7]).into())?;
/// let info = code.info(&Tuning::default());
/// let joint = info.decoders.iter().find(|decoder| decoder.name == "joint").unwrap();
/// assert_eq!((info.facts["distance"], joint.guaranteed_radius, joint.probable_radius), (10, 4, 6));
/// # Ok::<(), weftcode_dynamic::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The code.
    #[serde(flatten)]
    pub code: Summary,
    /// Its distance, and what else its family counts.
    #[serde(flatten)]
    pub facts: BTreeMap<&'static str, usize>,
    /// For a Goppa code whose message is not the start of its row, the columns that hold it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message_positions: Option<Vec<usize>>,
    /// Its decoders. Those of one metric stand together.
    pub decoders: Vec<DecoderInfo>,
    /// The radii that power and list decoding can reach, ascending for each.
    pub offers: Vec<Offer>,
    /// Why the tuning does not suit the decoders that are left out.
    #[serde(skip)]
    pub refusals: Vec<Error>,
}

/// What one decoder corrects in a word without erasures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DecoderInfo {
    /// The name of its [`DecoderKind`].
    pub name: &'static str,
    /// What its radii and errors count.
    pub metric: Metric,
    /// Every error up to this weight is corrected.
    pub guaranteed_radius: usize,
    /// Most random errors up to this weight are corrected.
    pub probable_radius: usize,
    /// For a decoder of bad columns that also looks for single symbols: it corrects this many.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guaranteed_symbols: Option<usize>,
    /// The multiplicity s of power and list decoding.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub multiplicity: Option<usize>,
    /// Their highest power l.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub powers: Option<usize>,
    /// For the weights at which any decoder of this metric is uncertain.
    pub failure_probabilities: Vec<FailureChance>,
}

/// The chance of failing on a uniformly random error of one weight.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FailureChance {
    /// The weight.
    pub errors: usize,
    /// The chance; 0 where it underflows.
    pub probability: f64,
    /// Its logarithm to base 10. For exactly zero it is minus infinity, or `null` in JSON.
    pub log10: f64,
    /// "bound" if it is a proven upper bound, or else "estimate".
    pub kind: &'static str,
}

/// A radius that one of the slower decoders can reach, with its cheapest parameters.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Offer {
    /// The name of the decoder's [`DecoderKind`].
    pub decoder: &'static str,
    /// The radius, in bad columns.
    pub radius: usize,
    /// The multiplicity s.
    pub multiplicity: usize,
    /// The highest power l.
    pub powers: usize,
    /// About how many field multiplications a word takes.
    pub cost: f64,
}

impl Offer {
    pub(crate) fn all(power: &[Parameters], list: &[Parameters]) -> Vec<Self> {
        let mut offers = Vec::new();
        for (kind, choices) in [(DecoderKind::Power, power), (DecoderKind::List, list)] {
            for &Parameters { multiplicity, powers, radius, cost, .. } in choices {
                offers.push(Self { decoder: kind.name(), radius, multiplicity, powers, cost });
            }
        }
        offers
    }
}

impl FailureChance {
    fn new(errors: usize, chance: FailureProbability) -> Self {
        Self {
            errors,
            probability: chance.value(),
            log10: chance.log2() * std::f64::consts::LOG10_2,
            kind: if chance.is_bound() { "bound" } else { "estimate" },
        }
    }
}

fn full_radius(decoder: &Decoder) -> Radius {
    decoder.radius(0).expect("no erasures are never too many")
}

/// The weights from the least guarantee to one past the furthest reach. A long range keeps its
/// ends, and the weights at which a decoder's reach ends.
fn uncertain_weights(radii: &[Radius]) -> Vec<usize> {
    let first = radii.iter().map(|radius| radius.guaranteed()).fold(usize::MAX, usize::min);
    let last = radii.iter().map(|radius| radius.probable()).fold(0, usize::max) + 1;
    let is_kept = |&errors: &usize| {
        (errors - first).min(last - errors) < WEIGHTS_AT_EACH_END
            || radii.iter().any(|radius| errors.wrapping_sub(radius.probable()) < 2)
    };
    (first..=last).filter(is_kept).collect()
}

impl DecoderInfo {
    fn new(decoder: &Decoder, all: &[Decoder]) -> Self {
        let metric = decoder.metric();
        let peers = all.iter().filter(|other| other.metric() == metric);
        let weights = uncertain_weights(&peers.map(full_radius).collect::<Vec<_>>());
        let chance = |errors| Some(FailureChance::new(errors, decoder.failure_chance(errors, 0)?));
        let symbols = decoder.symbol_radius(0).filter(|_| metric != Metric::Symbols);
        let (multiplicity, powers) = decoder.parameters();
        let radius = full_radius(decoder);
        Self {
            name: decoder.kind().name(),
            metric,
            guaranteed_radius: radius.guaranteed(),
            probable_radius: radius.probable(),
            guaranteed_symbols: symbols.map(Radius::guaranteed),
            multiplicity,
            powers,
            failure_probabilities: weights.into_iter().filter_map(chance).collect(),
        }
    }
}

impl Code {
    /// The distance, and the radii and failure probabilities of each decoder with this tuning.
    pub fn info(&self, tuning: &Tuning) -> Info {
        let mut decoders = Vec::new();
        let mut refusals = Vec::new();
        for &kind in self.decoders() {
            match self.decoder_beside(kind, tuning, 0) {
                Ok(decoder) => decoders.push(decoder),
                // A radius may suit one of the slower decoders and not the other.
                Err(error) => refusals.push(error),
            }
        }
        let mut facts = BTreeMap::new();
        facts.extend(self.family().facts());
        Info {
            code: self.summary(),
            facts,
            message_positions: self.family().message_positions(),
            decoders: decoders.iter().map(|decoder| DecoderInfo::new(decoder, &decoders)).collect(),
            offers: self.family().offers(),
            refusals,
        }
    }
}
