//! Uses the crates from outside the checkout, as a new user would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::packages::{self, Package};
use crate::{plain_cargo, succeeds, workspace};

/// A crate in a temporary folder.
pub(crate) struct Project(TempDir);

impl Project {
    pub(crate) fn new(dependency: &str, file: &str, source: &str) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let manifest =
            "[package]\nname = \"outside\"\nedition = \"2024\"\n[workspace]\n[dependencies]";
        fs::write(folder.path().join("Cargo.toml"), format!("{manifest}\n{dependency}\n"))?;
        fs::copy(workspace().join("Cargo.lock"), folder.path().join("Cargo.lock"))?;
        fs::create_dir(folder.path().join("src"))?;
        fs::write(folder.path().join("src").join(file), source)?;
        Ok(Self(folder))
    }

    pub(crate) fn cargo(&self, subcommand: &str) -> Command {
        let mut command = plain_cargo(subcommand);
        command.arg("--quiet").current_dir(self.0.path());
        command
    }
}

/// The examples of a crate's README, as one program.
fn readme_program(folder: &Path) -> Result<String> {
    let readme = fs::read_to_string(folder.join("README.md"))?;
    let blocks = readme.split("```rust\n").skip(1).filter_map(|rest| rest.split("```").next());
    let calls: String = blocks
        .map(|block| format!("(|| {{\n{}}})().unwrap();\n", block.replace("\n# ", "\n")))
        .collect();
    ensure!(!calls.is_empty(), "the README in {} has no example", folder.display());
    Ok(format!("fn main() {{\n{calls}}}\n"))
}

/// Unpacks the archives into `folder`, and writes the settings that make Cargo use them.
fn unpack(packages: &[Package], folder: &Path) -> Result<PathBuf> {
    let mut settings = "[patch.crates-io]\n".to_owned();
    for package in packages {
        let name = format!("{}-{}", package.name, package.version);
        let archive = folder.join(format!("target/package/{name}.crate"));
        let mut tar = Command::new("tar");
        ensure!(
            succeeds(tar.arg("xzmf").arg(archive).current_dir(folder))?,
            "cannot unpack {name}"
        );
        if package.is_library() {
            settings += &format!("{} = {{ path = {:?} }}\n", package.name, folder.join(name));
        }
    }
    let path = folder.join("packages.toml");
    fs::write(&path, settings)?;
    Ok(path)
}

/// Installs the program, and has it recover the sample frames.
fn recovers_frames(install: &mut Command, root: &Path) -> Result<bool> {
    if !succeeds(install.args(["--quiet", "--debug", "--root"]).arg(root))? {
        return Ok(false);
    }
    let flags = "frames decode --standard ccsds --depth 5 --marker --randomized".split(' ');
    let sample = workspace().join("docs/samples/pass.bits");
    let output = Command::new(root.join("bin/weftcode")).args(flags).arg(sample).output()?;
    let summary = String::from_utf8_lossy(&output.stderr);
    print!("{summary}");
    Ok(output.status.success() && summary.contains("4 corrected"))
}

/// The git URL names the last commit, and the packages hold the files as they are.
pub(crate) fn check_all() -> Result<bool> {
    let (packages, temporary) = (packages::in_order()?, tempfile::tempdir()?);
    let (folder, url) = (temporary.path(), format!("file://{}", workspace().display()));
    let mut passed = packages::publish(true, &folder.join("target"))?;
    let settings = unpack(&packages, folder)?;
    let shared = |mut command: Command| {
        command.env("CARGO_TARGET_DIR", folder.join("target"));
        command
    };
    for package in packages.iter().filter(|package| package.is_library()) {
        let (name, program) = (&package.name, readme_program(&package.folder())?);
        println!("{name} alone, from its package and by git URL");
        // A simulation needs a code to simulate, so an example may name a second crate.
        let is_named =
            |other: &&Package| program.contains(&format!("use {}::", other.name.replace('-', "_")));
        let project = |source: &str| {
            let lines =
                packages.iter().filter(is_named).map(|used| format!("{} = {source}\n", used.name));
            let mut dependencies: String = lines.collect();
            if program.contains("serde_json::") {
                dependencies += "serde_json = \"1\"\n";
            }
            Project::new(&dependencies, "main.rs", &program)
        };
        let packaged = project(&format!("{:?}", package.version))?;
        passed &= succeeds(shared(packaged.cargo("run")).arg("--config").arg(&settings))?;
        let by_url = project(&format!("{{ git = {url:?} }}"))?;
        passed &= succeeds(&mut shared(by_url.cargo("run")))?;
    }

    let program = packages.iter().find(|package| !package.is_library()).context("no program")?;
    let source = folder.join(format!("{}-{}", program.name, program.version));
    println!("the program, installed from its package and by git URL");
    let [mut packaged, mut by_url] = [(); 2].map(|()| shared(plain_cargo("install")));
    packaged.current_dir(folder).arg("--config").arg(&settings).arg("--path").arg(source);
    by_url.current_dir(folder).args(["--locked", "--git", &url, &program.name]);
    passed &= recovers_frames(&mut packaged, &folder.join("packaged"))?;
    Ok(passed & recovers_frames(&mut by_url, &folder.join("by-url"))?)
}
