//! Builds and installs the C library.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{cargo, succeeds, workspace};

/// As `crates/c/build.rs` sets it.
const SONAME: &str = "libweftcode.so.1";

/// What Cargo has built.
struct Build {
    version: String,
    shared: PathBuf,
    archive: PathBuf,
    /// The linker flags for the system libraries that the archive needs.
    system_libraries: String,
}

fn build() -> Result<Build> {
    let mut command = cargo("rustc");
    command.args(["--package", "weftcode-c", "--lib", "--profile", "bindings"]);
    command.args(["--message-format", "json", "--", "--print", "native-static-libs"]);
    let output = command.stderr(Stdio::inherit()).output().context("cannot run cargo")?;

    let (mut artifact, mut system_libraries) = (Value::Null, None);
    for message in serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>() {
        let message = message?;
        let diagnostic = &message["message"];
        let text = diagnostic["message"].as_str().unwrap_or_default();
        if let Some(flags) = text.strip_prefix("native-static-libs: ") {
            // The C compiler adds its own unwinder, and with `-static` another one than this.
            let flags = flags.split(' ').filter(|&flag| flag != "-lgcc_s" && flag != "-lc");
            system_libraries = Some(flags.collect::<Vec<_>>().join(" "));
        } else if diagnostic["level"] != "note" {
            eprint!("{}", diagnostic["rendered"].as_str().unwrap_or_default());
        }
        if message["reason"] == "compiler-artifact" && message["target"]["name"] == "weftcode_c" {
            artifact = message;
        }
    }
    ensure!(output.status.success(), "cannot build the C library");

    let file = |ending: &str| {
        let mut names = artifact["filenames"].as_array().into_iter().flatten();
        let name = names.find_map(|name| name.as_str().filter(|name| name.ends_with(ending)));
        name.map(PathBuf::from).with_context(|| {
            format!("Cargo built no {ending} file: only ELF systems such as Linux are supported")
        })
    };
    let id = artifact["package_id"].as_str().context("Cargo did not name the package")?;
    Ok(Build {
        version: id.rsplit(['@', '#']).next().context("the package has no version")?.to_owned(),
        shared: file(".so")?,
        archive: file(".a")?,
        system_libraries: system_libraries.context("rustc did not list the system libraries")?,
    })
}

/// A program of binutils, or the one that the usual variable names in its place.
fn binutil(name: &str) -> Command {
    Command::new(std::env::var_os(name.to_uppercase()).unwrap_or(name.into()))
}

fn run(command: &mut Command) -> Result<()> {
    ensure!(succeeds(command)?, "{command:?} failed");
    Ok(())
}

/// Writes an archive that exports only what the shared library does. Cargo's own exports all of
/// Rust's runtime, which would clash with that of another Rust library in the same program.
fn seal_archive(build: &Build, folder: &Path) -> Result<PathBuf> {
    let mut nm = binutil("nm");
    nm.args(["--dynamic", "--defined-only", "--format=posix"]).arg(&build.shared);
    let listed = nm.stderr(Stdio::inherit()).output().context("cannot run nm")?;
    ensure!(listed.status.success(), "{nm:?} failed");
    let listed = String::from_utf8(listed.stdout)?;
    let exported = || listed.lines().filter_map(|line| line.split(' ').next());

    let (object, archive) = (folder.join("weftcode.o"), folder.join("libweftcode.a"));
    run(binutil("ld")
        .args(["--relocatable", "--gc-sections", "--force-group-allocation", "-o"])
        .args([&object, &build.archive])
        .args(exported().map(|symbol| format!("--undefined={symbol}"))))?;
    run(binutil("objcopy")
        .args(["--strip-unneeded", "--remove-section=.llvmbc", "--remove-section=.llvmcmd"])
        .args(exported().map(|symbol| format!("--keep-global-symbol={symbol}")))
        .arg(&object))?;
    run(binutil("ar").arg("crsD").args([&archive, &object]))?;
    Ok(archive)
}

/// With `-idirafter`, `#include <fec.h>` finds our header only where libfec's is not installed.
fn pkg_config(build: &Build, prefix: &Path) -> Result<String> {
    let prefix = prefix.to_str().context("pkg-config needs a prefix in UTF-8")?.replace(' ', "\\ ");
    let Build { version, system_libraries, .. } = build;
    Ok(format!(
        "prefix={prefix}
libdir=${{prefix}}/lib
includedir=${{prefix}}/include

Name: weftcode
Description: Reed-Solomon words, frames and shards, with libfec's interface
Version: {version}
Cflags: -I${{includedir}} -idirafter${{includedir}}/weftcode
Libs: -L${{libdir}} -lweftcode
Libs.private: {system_libraries}
"
    ))
}

/// Lets `write` make a file beside `target`, and renames it. Writing over a shared library would
/// crash the programs that are running with it.
fn replace(target: &Path, write: impl FnOnce(&Path) -> std::io::Result<()>) -> Result<()> {
    let attempt = || {
        let folder = target.parent().expect("a file is installed in a folder");
        fs::create_dir_all(folder)?;
        let staging = tempfile::tempdir_in(folder)?;
        let staged = staging.path().join("new");
        write(&staged)?;
        fs::rename(staged, target)
    };
    attempt().with_context(|| format!("cannot install {}", target.display()))
}

#[cfg(unix)]
fn link_to_library(link: &Path) -> std::io::Result<()> {
    std::os::unix::fs::symlink(SONAME, link)
}

#[cfg(not(unix))]
fn link_to_library(_link: &Path) -> std::io::Result<()> {
    Err(std::io::ErrorKind::Unsupported.into())
}

/// Puts the files into `root`, from where they are to be moved to `prefix`.
fn install_at(root: &Path, prefix: &Path) -> Result<()> {
    let (build, temporary) = (build()?, tempfile::tempdir()?);
    let headers = workspace().join("crates/c/include");
    let copies = [
        (build.shared.clone(), root.join("lib").join(SONAME)),
        (seal_archive(&build, temporary.path())?, root.join("lib/libweftcode.a")),
        (headers.join("weftcode.h"), root.join("include/weftcode.h")),
        (headers.join("weftcode/fec.h"), root.join("include/weftcode/fec.h")),
    ];
    for (source, target) in copies {
        replace(&target, |staged| fs::copy(source, staged).map(drop))?;
    }
    replace(&root.join("lib/libweftcode.so"), link_to_library)?;
    let description = pkg_config(&build, prefix)?;
    replace(&root.join("lib/pkgconfig/weftcode.pc"), |staged| fs::write(staged, description))
}

/// Installs under `prefix`, or for a packager under `$DESTDIR/prefix`.
pub(crate) fn install(prefix: &Path) -> Result<bool> {
    let prefix: PathBuf = std::path::absolute(prefix)?.components().collect();
    let root = match std::env::var_os("DESTDIR").filter(|folder| !folder.is_empty()) {
        Some(folder) => Path::new(&folder).join(prefix.strip_prefix("/")?),
        None => prefix.clone(),
    };
    install_at(&root, &prefix)?;
    let lib = prefix.join("lib");
    println!("installed in {}", root.display());
    println!("In a system prefix, run ldconfig. For any other, set");
    println!("    PKG_CONFIG_PATH={0}/pkgconfig LD_LIBRARY_PATH={0}", lib.display());
    Ok(true)
}

/// Installs the library where the benchmarks and the conformance checks look for it.
pub(crate) fn stage() -> Result<()> {
    let prefix = workspace().join("target/c");
    install_at(&prefix, &prefix)
}

/// Writes `weftcode.h`, or with `check` fails unless it is current.
pub(crate) fn header(check: bool) -> Result<bool> {
    let mut command = cargo("run");
    command.args(["--quiet", "--package", "xtask", "--features", "cbindgen", "--bin", "c-header"]);
    succeeds(command.arg("--").args(check.then_some("--check")))
}
