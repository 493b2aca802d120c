//! Builds each crate alone: with no feature, with each one, and with all.

use anyhow::Result;

use crate::outside::Project;
use crate::{cargo, packages, succeeds, workspace};

/// It compiles only if no dependency brings the standard library's panic handler.
const BARE_PROGRAM: &str = "#![no_std]
pub use weftcode;
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! { loop {} }
";

pub(crate) fn check_all() -> Result<bool> {
    let mut passed = true;
    for package in packages::in_order()? {
        let features: Vec<&str> = package.features.keys().map(String::as_str).collect();
        for set in [""].into_iter().chain(features.iter().copied()).chain([&*features.join(",")]) {
            println!("{} [{set}]", package.name);
            let flags = ["--package", &package.name, "--no-default-features", "--features", set];
            passed &= succeeds(cargo("check").arg("--quiet").args(flags))?;
        }
    }

    println!("every family without the standard library");
    let dependency = format!(
        r#"weftcode = {{ path = {:?}, default-features = false, features = ["rs", "hermitian", "gabidulin", "crt", "serde"] }}"#,
        workspace().join("crates/weftcode")
    );
    let project = Project::new(&dependency, "lib.rs", BARE_PROGRAM)?;
    Ok(passed
        & succeeds(project.cargo("check").env("CARGO_TARGET_DIR", workspace().join("target")))?)
}
