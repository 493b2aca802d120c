mod advice;
mod verdict;

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Args, Subcommand};
use indicatif::ProgressBar;
use weftcode::formats::shards::{Keep, Layout, Progress, SetOptions, ShardFiles};

use super::Outcome;
use crate::args::Global;
use crate::streams::{
    Input, Output, byte_bar, count, instructions, join, named, print_json, print_verdict,
    report_json, tell,
};
use advice::explain;
use verdict::Verdict;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Write a file as a shard set
    #[command(
        after_help = "Example:\n  weftcode shards encode --layout backblaze --data 10 --parity 4 photo.jpg -o set"
    )]
    Encode {
        /// The original [default: standard input]
        file: Option<PathBuf>,
        /// The folder for the shards
        #[arg(short, long, value_name = "DIR")]
        output: PathBuf,
        #[command(flatten)]
        set: SetArgs,
    },
    /// Name the damaged shards and byte ranges
    #[command(after_help = "Example:\n  weftcode shards verify --layout zfec photo.jpg.*.fec")]
    Verify(Shards),
    /// Rewrite damaged and missing shards
    #[command(
        after_help = "Example:\n  weftcode shards repair --layout cauchy --data 10 --parity 4 shard.*"
    )]
    Repair {
        /// Write the whole good set into this folder, and leave the files as they are
        #[arg(short, long, value_name = "DIR")]
        output: Option<PathBuf>,
        /// Do not keep the replaced files in .weftcode-replaced
        #[arg(long)]
        discard: bool,
        #[command(flatten)]
        shards: Shards,
    },
    /// Write the corrected original
    #[command(
        after_help = "Example:\n  weftcode shards join --layout backblaze --data 10 --parity 4 --length 81234 -o photo.jpg set/*"
    )]
    Join {
        /// The output [default: standard output]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// The length of the original, which only zfec stores
        #[arg(long, value_name = "BYTES")]
        length: Option<u64>,
        #[command(flatten)]
        shards: Shards,
    },
}

#[derive(Args)]
pub(crate) struct Shards {
    /// The shards
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Treat these shards as erased, whatever they hold; they count from 0, as in the report
    #[arg(long, value_name = "I,...", value_delimiter = ',')]
    bad: Vec<usize>,
    /// A list as sha256sum writes it: matching shards are trusted, the others are suspect
    #[arg(long, value_name = "FILE")]
    checksums: Option<PathBuf>,
    #[command(flatten)]
    set: SetArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Set")]
pub(crate) struct SetArgs {
    /// backblaze (also klauspost and reed-solomon-erasure), cauchy (ISA-L) or zfec
    #[arg(long, value_parser = parse_layout)]
    layout: Layout,
    /// The number of data shards; zfec's share files store it
    #[arg(long, value_name = "K", requires = "parity")]
    data: Option<usize>,
    /// The number of parity shards
    #[arg(long, value_name = "R", requires = "data")]
    parity: Option<usize>,
    /// The number in the first shard's name
    #[arg(long, value_name = "I", default_value = "0")]
    first_index: u32,
}

fn parse_layout(name: &str) -> Result<Layout, String> {
    Layout::ALL.iter().copied().find(|layout| layout.to_string() == name).ok_or_else(|| {
        format!(
            "the layouts are {}. ISA-L's gf_gen_rs_matrix, klauspost's PAR1, Jerasure, XOR and Leopard modes, and galois_16 are other codes, which cannot be decoded here",
            join(Layout::ALL, ", ")
        )
    })
}

impl SetArgs {
    fn options(&self, global: Global) -> Result<SetOptions> {
        let options = SetOptions::new(self.layout)
            .first_index(self.first_index as usize)
            .instructions(instructions(global)?);
        let shape = self.data.zip(self.parity);
        Ok(shape.map_or(options, |(data, parity)| options.shards(data, parity)))
    }
}

impl Shards {
    fn open(&self, global: Global) -> Result<ShardFiles> {
        let set = ShardFiles::open(&self.files, self.set.options(global)?).map_err(explain)?;
        advice::warn_of_ignored_files(&set);
        let set = set.with_bad(self.bad.iter().copied()).map_err(explain)?;
        match &self.checksums {
            Some(list) => set.with_checksums(list).map_err(explain),
            None => Ok(set),
        }
    }

    /// The settings that are taken on trust. Share files of zfec store theirs.
    fn assumed(&self) -> Option<&'static str> {
        self.set.data.map(|_| "--layout, --data, --parity and the numbering of the files")
    }

    fn verify(&self, global: Global) -> Result<Outcome> {
        let set = self.open(global)?;
        let verified = set.verify(show_on(&byte_bar(Some(0))));
        let findings = advice::discuss(&set, verified, self.assumed())?;
        Verdict::new(&set, &findings, "repairable", &[]).print(global)?;
        Ok(outcome(findings.is_clean()))
    }

    fn repair(&self, folder: Option<&Path>, keep: Keep, global: Global) -> Result<Outcome> {
        let set = self.open(global)?;
        let doubts = advice::doubts_about_places(&set);
        let repaired = match folder {
            Some(folder) => set.repair_into(folder, keep, show_on(&byte_bar(Some(0)))),
            None => set.repair(keep, show_on(&byte_bar(Some(0)))),
        };
        if repaired.is_ok() && folder.is_none() {
            doubts.iter().for_each(tell);
        }
        let kept = repaired.as_ref().map_or(Vec::new(), |repair| repair.kept.clone());
        let findings = advice::discuss(&set, repaired.map(|done| done.findings), self.assumed())?;
        Verdict::new(&set, &findings, "repaired", &kept).print(global)?;
        Ok(outcome(findings.is_repairable()))
    }

    fn join(&self, path: &Option<PathBuf>, length: Option<u64>, global: Global) -> Result<Outcome> {
        let set = self.open(global)?;
        let is_input = |path: &Path| {
            let mut inputs = set.paths().chain(self.checksums.as_deref());
            inputs.any(|input| same_file::is_same_file(input, path).unwrap_or(false))
        };
        let mut original = Output::open(path, is_input)?;
        let joined = set.join(length, &mut original, show_on(&byte_bar(Some(0))));
        let findings = advice::discuss(&set, joined, self.assumed())?;
        if findings.is_repairable() {
            original.finish(true)?;
        }
        let verdict = Verdict::new(&set, &findings, "repairable", &[]);
        if global.json {
            report_json(&verdict, path)?;
        } else if !findings.is_clean() {
            tell(verdict.text());
        }
        Ok(outcome(findings.is_repairable()))
    }
}

fn show_on(bar: &ProgressBar) -> impl FnMut(Progress) {
    let mut pass = 1;
    bar.set_message("pass 1");
    move |progress| {
        if progress.done < bar.position() {
            pass += 1;
            bar.reset();
            bar.set_message(format!("pass {pass}"));
        }
        bar.set_length(progress.total);
        bar.set_position(progress.done);
    }
}

fn outcome(is_done: bool) -> Outcome {
    if is_done { Outcome::Done } else { Outcome::Damaged }
}

fn encode(
    file: &Option<PathBuf>,
    folder: &Path,
    options: SetOptions,
    global: Global,
) -> Result<Outcome> {
    let mut input = Input::open(file)?;
    // The length must be known before the first shard can be cut, so a pipe is spooled.
    let original = match named(file).filter(|_| input.len.is_some()) {
        Some(path) => File::open(path),
        None => tempfile::tempfile().and_then(|mut spool| {
            io::copy(&mut BufReader::new(&mut input.reader), &mut spool).map(|_| spool)
        }),
    };
    let original = original.with_context(|| format!("cannot read {}", input.name))?;
    let name =
        named(file).and_then(Path::file_name).map_or("shard".into(), |name| name.to_string_lossy());
    let (length, bar) = (original.metadata()?.len(), byte_bar(Some(0)));
    let set =
        ShardFiles::create(options, original, folder, &name, show_on(&bar)).map_err(explain)?;
    bar.finish_and_clear();
    let files: Vec<String> = set.paths().map(|path| path.display().to_string()).collect();
    match global.json {
        true => print_json(&serde_json::json!({ "length": length, "files": files }))?,
        false => print_verdict(|out| {
            writeln!(
                out,
                "{} in {}; the original has {}",
                count(files.len(), "shard"),
                folder.display(),
                count(length, "byte")
            )
        })?,
    }
    Ok(Outcome::Done)
}

impl Command {
    pub(crate) fn run(self, global: Global) -> Result<Outcome> {
        match self {
            Self::Encode { file, output, set } => {
                encode(&file, &output, set.options(global)?, global)
            }
            Self::Verify(shards) => shards.verify(global),
            Self::Repair { output, discard, shards } => {
                let keep = if discard { Keep::Nothing } else { Keep::Replaced };
                shards.repair(output.as_deref(), keep, global)
            }
            Self::Join { output, length, shards } => shards.join(&output, length, global),
        }
    }
}
