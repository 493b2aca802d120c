//! `frames detect`.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;
use weftcode::formats::frames::{Setting, detect};

use super::format::flags;
use super::{Outcome, explain};
use crate::args::Global;
use crate::streams::{Input, byte_bar, print_json, print_verdict, tell};

fn name(setting: Setting) -> &'static str {
    match setting {
        Setting::Randomizer => "randomizer",
        _ => "polarity",
    }
}

pub(super) fn undetermined_text(setting: Setting) -> &'static str {
    match setting {
        Setting::Randomizer => {
            "the randomizer is undetermined: the blocks are valid with and without --randomized, and look like noise both ways"
        }
        _ => {
            "the polarity is undetermined: the blocks are valid when inverted too, so the payloads may be complemented"
        }
    }
}

pub(super) fn run(file: &Option<PathBuf>, global: Global) -> Result<Outcome> {
    let input = Input::open(file)?;
    let bar = byte_bar(input.len);
    let found = detect(bar.wrap_read(input.reader));
    bar.finish_and_clear();
    let Some(found) = found.map_err(|error| explain(error, &input.name))? else {
        if global.json {
            print_json(&json!({ "flags": [], "undetermined": ["format"] }))?;
        } else {
            tell(format_args!(
                "{}: no common format fits more than fill; is the stream demodulated and past its Viterbi decoder?",
                input.name
            ));
        }
        return Ok(Outcome::Damaged);
    };
    let (flags, undetermined) = (flags(found.format()), found.undetermined().iter().copied());
    if global.json {
        let words: Vec<_> = flags.split(' ').collect();
        let undetermined: Vec<_> = undetermined.map(name).collect();
        print_json(&json!({ "flags": words, "undetermined": undetermined }))?;
    } else {
        print_verdict(|out| writeln!(out, "{flags}"))?;
        undetermined.for_each(|open| tell(format_args!("warning: {}", undetermined_text(open))));
    }
    Ok(Outcome::Done)
}
