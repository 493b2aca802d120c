//! Builds and runs C programs against the installed library, as its users do.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::peers::c::installed;

pub(super) const C99: &str = "cc -std=c99 -Wstrict-prototypes";
pub(super) const CPP: &str = "c++ -x c++";
const STRICT: &str = "-O2 -Wall -Wextra -Wpedantic -Werror";

/// The arguments that docs/c.md gives for the shared and for the static library.
pub(super) const SHARED: &str = "$(pkg-config --cflags --libs weftcode)";
pub(super) const STATIC: &str = "-static $(pkg-config --static --cflags --libs weftcode)";
pub(super) const MOVED: &str = "-include weftcode/fec.h";

pub(super) const VALGRIND: &str = "valgrind --quiet --error-exitcode=1 --leak-check=full";

const SOURCES: [(&str, &str); 5] = [
    ("check.h", include_str!("check.h")),
    ("interface.c", include_str!("interface.c")),
    ("prototypes.c", include_str!("prototypes.c")),
    ("viterbi.c", include_str!("viterbi.c")),
    ("words.c", include_str!("words.c")),
];

/// A temporary folder with the test programs.
pub(super) struct Toolchain {
    folder: TempDir,
    lib: PathBuf,
}

impl Toolchain {
    pub(super) fn new() -> Result<Self> {
        let toolchain = Self { folder: tempfile::tempdir()?, lib: installed()?.join("lib") };
        SOURCES.iter().try_for_each(|(name, text)| toolchain.write(name, text))?;
        Ok(toolchain)
    }

    pub(super) fn write(&self, name: impl AsRef<Path>, text: &str) -> Result<()> {
        Ok(fs::write(self.folder.path().join(name), text)?)
    }

    /// Runs a line of shell, in which `$LIB` is the library's folder, and returns what it prints.
    /// A warning is a failure.
    pub(super) fn run(&self, line: &str) -> Result<String> {
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(&self.folder);
        shell.env("LIB", &self.lib).env("LD_LIBRARY_PATH", &self.lib);
        shell.env("PKG_CONFIG_PATH", self.lib.join("pkgconfig"));
        let output = shell.output().context("cannot run sh")?;
        let (status, complaints) = (output.status, String::from_utf8_lossy(&output.stderr));
        ensure!(status.success() && complaints.is_empty(), "`{line}`: {status}\n{complaints}");
        Ok(String::from_utf8(output.stdout)?)
    }

    pub(super) fn compile(&self, compiler: &str, program: &str, arguments: &[&str]) -> Result<()> {
        self.run(&format!("{compiler} {STRICT} -o {program} {}", arguments.join(" "))).map(drop)
    }

    /// The names that `nm` lists with these arguments.
    pub(super) fn symbols(&self, arguments: &str) -> Result<Vec<String>> {
        let listed = self.run(&format!("nm --format=just-symbols {arguments}"))?;
        let names = listed.lines().filter(|line| !line.is_empty() && !line.ends_with(':'));
        Ok(names.map(str::to_owned).collect())
    }
}
