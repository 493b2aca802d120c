use std::collections::BTreeMap;
use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use weftcode_dynamic::{DecoderInfo, FailureChance, Info, Metric, Offer};

use super::Outcome;
use crate::args::{DecoderArgs, Global, with_flags};
use crate::families::{Chosen, CodeCommand};
use crate::streams::{join, print, print_json, tell};

/// A long list of radii shows only this many at each end.
const SHOWN_AT_EACH_END: usize = 20;

#[derive(Args)]
pub(crate) struct Options {
    #[command(flatten)]
    tuning: DecoderArgs,
}

fn chance_in_words(chance: &FailureChance) -> String {
    let is_bound = chance.kind == "bound";
    let sign = if is_bound { "<=" } else { "~" };
    match chance.log10 {
        f64::NEG_INFINITY => "0".to_owned(),
        0.0 if is_bound => "1".to_owned(),
        _ if chance.probability >= 1e-3 => format!("{sign} {:.4}", chance.probability),
        log10 => format!("{sign} {:.2}e{}", 10f64.powf(log10 - log10.floor()), log10.floor()),
    }
}

fn write_radii(out: &mut dyn Write, decoders: &[DecoderInfo]) -> io::Result<()> {
    let unit = decoders[0].metric.unit();
    writeln!(out, "\nradius in {unit}\n{:10}{:>10}{:>12}", "decoder", "guaranteed", "probable")?;
    for decoder in decoders {
        let DecoderInfo { name, guaranteed_radius, probable_radius, .. } = decoder;
        write!(out, "{name:10}{guaranteed_radius:10}{probable_radius:12}")?;
        for (flag, value) in [("multiplicity", decoder.multiplicity), ("powers", decoder.powers)] {
            if let Some(value) = value {
                write!(out, "  --{flag} {value}")?;
            }
        }
        if let Some(symbols) = decoder.guaranteed_symbols {
            write!(out, "  or any {symbols} wrong symbols")?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn write_chances(out: &mut dyn Write, decoders: &[DecoderInfo]) -> io::Result<()> {
    let mut table: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for (index, decoder) in decoders.iter().enumerate() {
        for chance in &decoder.failure_probabilities {
            let row = table.entry(chance.errors).or_insert(vec!["-".to_owned(); decoders.len()]);
            row[index] = chance_in_words(chance);
        }
    }
    let errors = match decoders[0].metric {
        Metric::Symbols => "scattered errors",
        Metric::Rank => "uniform errors of a rank",
        _ => "uniform nonzero columns",
    };
    writeln!(out, "\nfailure probability for {errors} (<= bound, ~ estimate)")?;
    let names = join(decoders.iter().map(|decoder| format!("{:>16}", decoder.name)), "");
    writeln!(out, "{:8}{names}", "errors")?;
    for (errors, row) in table {
        writeln!(out, "{errors:<8}{}", join(row.iter().map(|cell| format!("{cell:>16}")), ""))?;
    }
    Ok(())
}

/// The offers of one decoder.
fn write_offers(out: &mut dyn Write, offers: &[Offer]) -> io::Result<()> {
    writeln!(out, "\nradii on offer with --decoder {} --radius T", offers[0].decoder)?;
    let cost = "multiplications per word";
    writeln!(out, "{:8}{:>14}{:>10}{cost:>26}", "T", "multiplicity", "powers")?;
    for (index, Offer { radius, multiplicity, powers, cost, .. }) in offers.iter().enumerate() {
        if index.min(offers.len() - 1 - index) < SHOWN_AT_EACH_END {
            writeln!(out, "{radius:<8}{multiplicity:14}{powers:10}{cost:26.0e}")?;
        }
    }
    Ok(())
}

fn write_info(out: &mut dyn Write, info: &Info) -> io::Result<()> {
    let facts =
        info.facts.iter().map(|(name, value)| format!("{} {value}", name.replace('_', " ")));
    writeln!(out, "{}\n{}", info.code, join(facts, ", "))?;
    if let Some(positions) = &info.message_positions {
        let runs = positions.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
            [first, .., last] => format!("{first}..{last}"),
            _ => run[0].to_string(),
        });
        writeln!(out, "the message stands in the columns {}", join(runs, ", "))?;
    }
    for decoders in info.decoders.chunk_by(|a, b| a.metric == b.metric) {
        write_radii(out, decoders)?;
        write_chances(out, decoders)?;
    }
    let mut offers = info.offers.chunk_by(|a, b| a.decoder == b.decoder);
    offers.try_for_each(|offers| write_offers(out, offers))
}

impl CodeCommand for Options {
    fn run(self, chosen: &Chosen, global: Global) -> Result<Outcome> {
        let info = chosen.code.info(&self.tuning.tuning());
        for refusal in &info.refusals {
            tell(format_args!("note: {}", with_flags(&refusal.to_string())));
        }
        if global.json {
            print_json(&info)?
        } else {
            print(|out| write_info(out, &info))?
        }
        Ok(Outcome::Done)
    }
}
