//! Runs the tests of the vector kernels on an emulated ARM processor, with emulated GFNI, or under valgrind.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{cargo, succeeds, workspace};

const TARGET: &str = "aarch64-unknown-linux-gnu";
const TESTS: [&str; 8] = [
    "--package",
    "weftcode-field",
    "--lib",
    "--test",
    "it",
    "--",
    "--skip=construction::",
    "--skip=extension::",
];

pub(crate) fn neon(sysroot: Option<&Path>) -> Result<bool> {
    let mut command = cargo("test");
    let setting = |name: &str| format!("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_{name}");
    command.env(setting("LINKER"), "aarch64-linux-gnu-gcc");
    command.env(setting("RUNNER"), "qemu-aarch64 -L /usr/aarch64-linux-gnu");
    if let Some(sysroot) = sysroot.map(Path::canonicalize).transpose()? {
        // A standard library fits only the compiler that built it.
        let libraries = [sysroot.join("lib"), sysroot.join("lib/x86_64-linux-gnu")];
        command.env("LD_LIBRARY_PATH", std::env::join_paths(libraries)?);
        command.env("RUSTC", sysroot.join("bin/rustc"));
        command.env("CARGO_ENCODED_RUSTFLAGS", format!("--sysroot={}", sysroot.display()));
        command.env("CARGO_TARGET_DIR", workspace().join("target/neon"));
    }
    succeeds(command.args(["--target", TARGET]).args(TESTS))
}

/// Each emulated instruction is a signal, so this runs only the tests that reach GFNI.
pub(crate) fn gfni() -> Result<bool> {
    let folder = tempfile::tempdir()?;
    let emulator = folder.path().join("emulate-gfni.so");
    let mut compiler = Command::new("cc");
    compiler.args(["-O2", "-shared", "-fPIC", "-o"]).arg(&emulator);
    ensure!(
        succeeds(compiler.arg(workspace().join("xtask/emulate-gfni.c")))?,
        "cannot build the emulator"
    );

    let runner =
        format!("target.'cfg(all())'.runner = ['env', 'LD_PRELOAD={}']", emulator.display());
    let packages = ["--package", "weftcode-field", "--package", "weftcode-codes-rs"];
    let tests =
        ["--lib", "--test", "it", "--", "binary8::", "byte_kernels", "lanes", "batches::batches_"];
    succeeds(cargo("test").args(["--config", &runner]).args(packages).args(tests))
}

/// With optimization, since that is the code which users run.
pub(crate) fn valgrind() -> Result<bool> {
    let runner = "target.'cfg(all())'.runner = 'valgrind --quiet --error-exitcode=1'";
    succeeds(cargo("test").args(["--release", "--config", runner]).args(TESTS))
}
