mod verdict;

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::{Args, Subcommand};
use indicatif::ProgressBar;
use weftcode::formats::shards::{
    Findings, Keep, Layout, Progress, SetOptions, ShardError, ShardFiles,
};

use super::Outcome;
use crate::args::Global;
use crate::streams::{
    Input, Output, byte_bar, count, join, named, print, print_json, report_json, tell,
};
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
    fn options(&self, global: Global) -> SetOptions {
        let options = SetOptions::new(self.layout)
            .first_index(self.first_index as usize)
            .portable(global.portable);
        self.data.zip(self.parity).map_or(options, |(data, parity)| options.shards(data, parity))
    }
}

/// Adds the flags that would help.
fn explain(error: ShardError) -> anyhow::Error {
    let remedy = match &error {
        ShardError::OtherSettings { layout, data, parity, first_index } => {
            let numbering = if *first_index == 0 {
                String::new()
            } else {
                format!(" --first-index {first_index}")
            };
            format!("try --layout {layout} --data {data} --parity {parity}{numbering}")
        }
        ShardError::Number { .. } => "check --first-index, --data and --parity".to_owned(),
        ShardError::Count { .. } => {
            "check --data and --parity, and that the files are of one set".to_owned()
        }
        ShardError::UnknownShape { .. } => "use --data and --parity".to_owned(),
        _ => return error.into(),
    };
    anyhow!("{error}; {remedy}")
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

/// Separates damage beyond repair, which is a result, from errors.
fn findings_of(result: Result<Findings, ShardError>) -> Result<Findings> {
    match result.and_then(|findings| {
        if findings.is_repairable() {
            Ok(findings)
        } else {
            Err(ShardError::Undecodable(Box::new(findings)))
        }
    }) {
        Ok(findings) => Ok(findings),
        Err(ShardError::Undecodable(findings)) => {
            let error = ShardError::Undecodable(findings.clone());
            tell(format_args!(
                "{error}. Check --layout, --data, --parity and the order of the files. Nothing was changed."
            ));
            Ok(*findings)
        }
        Err(error) => Err(explain(error)),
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
        false => print(|out| {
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
        let open = |shards: &Shards| {
            ShardFiles::open(&shards.files, shards.set.options(global)).map_err(explain)
        };
        match self {
            Self::Encode { file, output, set } => {
                encode(&file, &output, set.options(global), global)
            }
            Self::Verify(shards) => {
                let set = open(&shards)?;
                let verified = set.verify(show_on(&byte_bar(Some(0))));
                let findings = findings_of(verified)?;
                Verdict::new(&set, &findings, "repairable", &[]).print(global)?;
                Ok(outcome(findings.is_clean()))
            }
            Self::Repair { output, discard, shards } => {
                let (set, keep) =
                    (open(&shards)?, if discard { Keep::Nothing } else { Keep::Replaced });
                let repaired = match &output {
                    Some(folder) => set.repair_into(folder, keep, show_on(&byte_bar(Some(0)))),
                    None => set.repair(keep, show_on(&byte_bar(Some(0)))),
                };
                let kept = repaired.as_ref().map_or(Vec::new(), |repair| repair.kept.clone());
                let findings = findings_of(repaired.map(|repair| repair.findings))?;
                Verdict::new(&set, &findings, "repaired", &kept).print(global)?;
                Ok(outcome(findings.is_repairable()))
            }
            Self::Join { output: path, length, shards } => {
                let set = open(&shards)?;
                let is_shard = |path: &Path| {
                    set.paths().any(|shard| same_file::is_same_file(shard, path).unwrap_or(false))
                };
                let mut original = Output::open(&path, is_shard)?;
                let joined = set.join(length, &mut original, show_on(&byte_bar(Some(0))));
                let findings = findings_of(joined)?;
                original.finish(findings.is_repairable())?;
                let verdict = Verdict::new(&set, &findings, "repairable", &[]);
                if global.json {
                    report_json(&verdict, &path)?;
                } else if !findings.is_clean() {
                    tell(verdict.text());
                }
                Ok(outcome(findings.is_repairable()))
            }
        }
    }
}
