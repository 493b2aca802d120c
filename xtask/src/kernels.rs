//! Runs the tests of the vector kernels on an emulated ARM processor, or under valgrind.

use std::path::Path;

use anyhow::Result;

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

/// With optimization, since that is the code which users run.
pub(crate) fn valgrind() -> Result<bool> {
    let runner = "target.'cfg(all())'.runner = 'valgrind --quiet --error-exitcode=1'";
    succeeds(cargo("test").args(["--release", "--config", runner]).args(TESTS))
}
