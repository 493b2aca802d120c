//! `reproduce [NAME] [--quick]`: reruns the papers' tables and updates docs/reproductions.md.

use std::fs;

use anyhow::{Result, ensure};
use weftcode_benches::docs;
use weftcode_benches::reproduce::{Page, REPRODUCTIONS};

const INTRODUCTION: &str = "# Reproductions

The papers' figures beside ours. `cargo xtask reproduce [NAME]` writes this page, and fails if a figure contradicts
what the page says; `--quick` runs a hundredth of the trials and only prints. Runs are seeded, so the counts do not
depend on the machine. A word is *lost* if decoding fails or miscorrects, and brackets hold exact 95% intervals.
";

fn marker(name: &str) -> String {
    format!("\n<!-- cargo xtask reproduce {name} -->\n")
}

fn main() -> Result<()> {
    let (flags, names): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|argument| argument == "--quick");
    let known: Vec<&str> = REPRODUCTIONS.iter().map(|(name, _)| *name).collect();
    ensure!(
        names.iter().all(|name| known.contains(&name.as_str())),
        "the reproductions are: {}",
        known.join(", ")
    );

    let (path, quick) = (docs().join("reproductions.md"), !flags.is_empty());
    let old = fs::read_to_string(&path).unwrap_or_default();
    let (mut new, mut contradictions) = (INTRODUCTION.to_owned(), Vec::new());
    for (name, write) in REPRODUCTIONS {
        let mut page = Page::new(quick);
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            write(&mut page)?;
        } else if let Some((_, rest)) = old.split_once(&marker(name)) {
            page.text = rest.split("\n<!--").next().unwrap_or(rest).to_owned();
        }
        new += &(marker(name) + &page.text);
        contradictions.extend(page.contradictions);
    }
    ensure!(contradictions.is_empty(), "the figures contradict: {}", contradictions.join("; "));
    if !quick {
        fs::write(path, new)?;
    }
    Ok(())
}
