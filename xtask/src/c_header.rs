//! Generates `weftcode.h` with cbindgen. With `--check` it only compares.
//!
//! It is a program of its own, so that no other task has to compile cbindgen.

use std::fs;
use std::path::Path;

use anyhow::{Error, Result, ensure};

fn main() -> Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/c");
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).map_err(Error::msg)?;
    let builder = cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs"));
    let mut generated = Vec::new();
    builder.generate()?.write(&mut generated);

    let header = folder.join("include/weftcode.h");
    if std::env::args().any(|argument| argument == "--check") {
        let is_current = fs::read(header)? == generated;
        ensure!(is_current, "crates/c/include/weftcode.h is outdated: run `cargo xtask c-header`");
    } else {
        fs::write(header, generated)?;
    }
    Ok(())
}
