use std::collections::BTreeMap;
use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use weftcode::FailureProbability;

use super::Outcome;
use crate::args::{DecoderArgs, Global};
use crate::families::{Candidate, CodeCommand, Family, Metric, Offer};
use crate::results::CodeSpec;
use crate::streams::{join, print, print_json};

/// Long lists of weights or of radii show only this many at each end.
const SHOWN_AT_EACH_END: usize = 20;

#[derive(Args)]
pub(crate) struct Options {
    #[command(flatten)]
    tuning: DecoderArgs,
}

#[derive(Serialize)]
struct Info {
    #[serde(flatten)]
    code: CodeSpec,
    #[serde(flatten)]
    facts: BTreeMap<&'static str, usize>,
    decoders: Vec<DecoderInfo>,
    offers: Vec<Offer>,
}

#[derive(Serialize)]
struct DecoderInfo {
    name: String,
    metric: Metric,
    guaranteed_radius: usize,
    probable_radius: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    multiplicity: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    powers: Option<usize>,
    failure_probabilities: Vec<Chance>,
}

#[derive(Serialize)]
struct Chance {
    errors: usize,
    probability: f64,
    /// `null` for a probability of exactly zero.
    log10: f64,
    kind: &'static str,
}

impl Chance {
    fn new(errors: usize, chance: FailureProbability) -> Self {
        let kind = if chance.is_bound() { "bound" } else { "estimate" };
        Self {
            errors,
            probability: chance.value(),
            log10: chance.log2() * std::f64::consts::LOG10_2,
            kind,
        }
    }

    fn text(&self) -> String {
        let sign = if self.kind == "bound" { "<=" } else { "~" };
        match self.log10 {
            f64::NEG_INFINITY => "0".to_owned(),
            0.0 if self.kind == "bound" => "1".to_owned(),
            _ if self.probability >= 1e-3 => format!("{sign} {:.4}", self.probability),
            log10 => format!("{sign} {:.2}e{}", 10f64.powf(log10 - log10.floor()), log10.floor()),
        }
    }
}

fn is_shown(index: usize, len: usize) -> bool {
    index.min(len - 1 - index) < SHOWN_AT_EACH_END
}

impl DecoderInfo {
    /// Its chances cover the weights at which any decoder of its metric is uncertain.
    fn new(decoder: &Candidate, all: &[Candidate]) -> Self {
        let radii =
            || all.iter().filter(|other| other.metric == decoder.metric).map(|other| other.radius);
        let first = radii().map(|radius| radius.guaranteed()).min().unwrap_or(0);
        let len = radii().map(|radius| radius.probable()).max().unwrap_or(0) + 2 - first;
        let is_edge =
            |errors: usize| radii().any(|radius| errors.wrapping_sub(radius.probable()) < 2);
        let weights =
            (first..first + len).filter(|&errors| is_shown(errors - first, len) || is_edge(errors));
        let chance =
            |errors| Some(Chance::new(errors, (decoder.theory)(decoder.metric.channel(errors))?));
        Self {
            name: decoder.kind.to_string(),
            metric: decoder.metric,
            guaranteed_radius: decoder.radius.guaranteed(),
            probable_radius: decoder.radius.probable(),
            multiplicity: decoder.multiplicity,
            powers: decoder.powers,
            failure_probabilities: weights.filter_map(chance).collect(),
        }
    }
}

/// The radii and the chances of some decoders that share a metric.
fn write_decoders(out: &mut dyn Write, decoders: &[DecoderInfo]) -> io::Result<()> {
    let (unit, errors) = decoders[0].metric.wording();
    writeln!(out, "\nradius in {unit}\n{:10}{:>10}{:>12}", "decoder", "guaranteed", "probable")?;
    for decoder in decoders {
        let parameters = [("multiplicity", decoder.multiplicity), ("powers", decoder.powers)];
        let flags =
            parameters.iter().filter_map(|(flag, value)| Some(format!("  --{flag} {}", (*value)?)));
        writeln!(
            out,
            "{:10}{:10}{:12}{}",
            decoder.name,
            decoder.guaranteed_radius,
            decoder.probable_radius,
            join(flags, "")
        )?;
    }
    let mut table: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for (index, decoder) in decoders.iter().enumerate() {
        for chance in &decoder.failure_probabilities {
            table.entry(chance.errors).or_insert_with(|| vec!["-".to_owned(); decoders.len()])
                [index] = chance.text();
        }
    }
    let cells = |cells: &mut dyn Iterator<Item = &String>| {
        join(cells.map(|cell| format!("{cell:>16}")), "")
    };
    writeln!(out, "\nfailure probability for {errors} (<= bound, ~ estimate)")?;
    writeln!(out, "{:8}{}", "errors", cells(&mut decoders.iter().map(|decoder| &decoder.name)))?;
    table
        .iter()
        .try_for_each(|(errors, row)| writeln!(out, "{errors:<8}{}", cells(&mut row.iter())))
}

impl Info {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let facts =
            self.facts.iter().map(|(name, value)| format!("{} {value}", name.replace('_', " ")));
        writeln!(out, "{}\n{}", self.code, join(facts, ", "))?;
        self.decoders
            .chunk_by(|a, b| a.metric == b.metric)
            .try_for_each(|group| write_decoders(out, group))?;
        for offers in self.offers.chunk_by(|a, b| a.decoder == b.decoder) {
            writeln!(out, "\nradii on offer with --decoder {} --radius T", offers[0].decoder)?;
            writeln!(
                out,
                "{:8}{:>14}{:>10}{:>26}",
                "T", "multiplicity", "powers", "multiplications per word"
            )?;
            for (_, offer) in
                offers.iter().enumerate().filter(|(index, _)| is_shown(*index, offers.len()))
            {
                writeln!(
                    out,
                    "{:<8}{:14}{:10}{:26.0e}",
                    offer.radius, offer.multiplicity, offer.powers, offer.cost
                )?;
            }
        }
        Ok(())
    }
}

impl CodeCommand for Options {
    fn run(self, code: &dyn Family, global: Global) -> Result<Outcome> {
        let mut candidates = Vec::new();
        for &kind in code.decoders() {
            match code.candidate(kind, &self.tuning, 0) {
                Ok(candidate) => candidates.push(candidate),
                // A radius may suit one of the slower decoders and not the other.
                Err(error) => crate::streams::tell(format_args!("note: {error:#}")),
            }
        }
        let info = Info {
            code: code.spec(),
            facts: code.facts().into_iter().collect(),
            decoders: candidates
                .iter()
                .map(|decoder| DecoderInfo::new(decoder, &candidates))
                .collect(),
            offers: code.offers(),
        };
        if global.json {
            print_json(&info)?
        } else {
            print(|out| info.write(out))?
        }
        Ok(Outcome::Done)
    }
}
