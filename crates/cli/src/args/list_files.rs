//! `@FILE` in place of a list. It serves every flag whose values are apart by commas.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Command;

use crate::words::read_text;

/// As many as a code can have columns.
const MOST_VALUES: usize = 1 << 24;

fn takes_list(command: &Command, name: &str) -> bool {
    let is_list = |arg: &clap::Arg| {
        let aliases = arg.get_all_aliases().unwrap_or_default();
        arg.get_value_delimiter().is_some()
            && (arg.get_long() == Some(name) || aliases.contains(&name))
    };
    command.get_arguments().any(is_list)
        || command.get_subcommands().any(|command| takes_list(command, name))
}

/// The values in a text, joined by commas. Comments, brackets and quotes are left out.
fn values(text: &str) -> Result<String> {
    let is_gap = |c: char| c.is_whitespace() || ",;[](){}\"'".contains(c);
    let lines = text.lines().map(|line| line.split_once('#').map_or(line, |(before, _)| before));
    let values = || lines.clone().flat_map(|line| line.split(is_gap)).filter(|v| !v.is_empty());
    ensure!(values().next().is_some(), "the file has no values");
    ensure!(
        values().nth(MOST_VALUES).is_none(),
        "the file has more than the limit of {MOST_VALUES} values"
    );
    ensure!(
        !values().any(|value| value == "..."),
        "`...` stands for values that were not printed; in NumPy, use savetxt"
    );
    Ok(values().collect::<Vec<_>>().join(","))
}

/// The arguments, with each `--flag @FILE` or `--flag=@FILE` of a list replaced by its values.
pub(crate) fn expand(command: &Command, arguments: Vec<OsString>) -> Result<Vec<OsString>> {
    let mut expanded = Vec::new();
    let mut rest = arguments.into_iter().peekable();
    while let Some(argument) = rest.next() {
        if argument == "--" {
            expanded.push(argument);
            break;
        }
        let flag = argument.to_str().and_then(|text| text.strip_prefix("--"));
        let attached = flag.and_then(|flag| flag.split_once('='));
        let next = rest.peek().and_then(|next| next.to_str());
        let file = attached.or(flag.zip(next)).and_then(|(name, value)| {
            Some((name, value.strip_prefix('@').filter(|_| takes_list(command, name))?))
        });
        let Some((name, path)) = file else {
            expanded.push(argument);
            continue;
        };
        let list = read_text(&Some(PathBuf::from(path))).and_then(|(_, text)| values(&text));
        let list = list.with_context(|| format!("--{name} @{path}"))?;
        expanded.push(format!("--{name}={list}").into());
        if attached.is_none() {
            rest.next();
        }
    }
    expanded.extend(rest);
    Ok(expanded)
}
