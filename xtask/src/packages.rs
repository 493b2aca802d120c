//! The published crates, as Cargo describes them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::{cargo, succeeds, workspace};

#[derive(Deserialize)]
pub(crate) struct Package {
    pub(crate) name: String,
    pub(crate) version: String,
    pub(crate) features: BTreeMap<String, Vec<String>>,
    manifest_path: PathBuf,
    /// Empty for `publish = false`.
    publish: Option<Vec<String>>,
    dependencies: Vec<Dependency>,
}

#[derive(Deserialize)]
struct Dependency {
    name: String,
    kind: Option<String>,
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

impl Package {
    pub(crate) fn folder(&self) -> PathBuf {
        self.manifest_path.with_file_name("")
    }

    /// The program has a library target too, but only so that another package can ship it.
    pub(crate) fn is_library(&self) -> bool {
        !self.folder().join("src/main.rs").exists()
    }

    fn needs(&self, other: &Self) -> bool {
        let mut needed = self.dependencies.iter().filter(|it| it.kind.as_deref() != Some("dev"));
        needed.any(|dependency| dependency.name == other.name)
    }
}

/// Each crate comes after those that it needs.
pub(crate) fn in_order() -> Result<Vec<Package>> {
    let output = cargo("metadata").args(["--no-deps", "--format-version", "1"]).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut left = serde_json::from_slice::<Metadata>(&output.stdout)?.packages;
    left.retain(|package| package.publish.is_none());
    let mut ordered = Vec::new();
    while !left.is_empty() {
        let ready = left.iter().position(|package| !left.iter().any(|other| package.needs(other)));
        ordered.push(left.remove(ready.context("the crates need each other in a circle")?));
    }
    Ok(ordered)
}

pub(crate) fn flags(packages: &[Package]) -> impl Iterator<Item = &str> {
    packages.iter().flat_map(|package| ["--package", &package.name])
}

/// A dry run builds every package from its archive, as publishing does first.
///
/// The archives go to `package/` in `new_target`, which must be a path never used before: Cargo
/// caches them by that path and their version, and would verify against an earlier run's.
pub(crate) fn publish(dry_run: bool, new_target: &Path) -> Result<bool> {
    let packages = in_order()?;
    for (index, package) in packages.iter().enumerate() {
        println!("{:2}. {} {}", index + 1, package.name, package.version);
    }
    let mut command = cargo(if dry_run { "package" } else { "publish" });
    command.arg("--target-dir").arg(new_target);
    succeeds(command.args(dry_run.then_some("--allow-dirty")).args(flags(&packages)))
}

pub(crate) fn semver(revision: &str) -> Result<bool> {
    ensure!(
        crate::has_subcommand("semver-checks"),
        "install the checker first: cargo install --locked cargo-semver-checks"
    );
    let mut libraries = in_order()?;
    libraries.retain(Package::is_library);
    let mut git = Command::new("git");
    let listed =
        git.current_dir(workspace()).args(["ls-tree", "-r", "--name-only", revision]).output()?;
    ensure!(listed.status.success(), "{}", String::from_utf8_lossy(&listed.stderr));
    let files = String::from_utf8(listed.stdout)?;
    libraries.retain(|library| {
        let existed = files.lines().any(|file| workspace().join(file) == library.manifest_path);
        if !existed {
            println!("{} is newer than {revision}, so it has no baseline", library.name);
        }
        existed
    });
    // No release may break a program, whatever the version numbers would allow.
    let rules = ["--baseline-rev", revision, "--release-type", "minor"];
    succeeds(cargo("semver-checks").args(rules).args(flags(&libraries)))
}
