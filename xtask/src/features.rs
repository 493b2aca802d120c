//! Builds each crate alone: with no feature, with each one, and with all.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use crate::outside::Project;
use crate::{cargo, packages, succeeds, workspace};

/// It compiles only if no dependency brings the standard library's panic handler.
const BARE_PROGRAM: &str = "#![no_std]
pub use weftcode;
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! { loop {} }
";

/// Each feature with what it turns on.
type Features = BTreeMap<String, Vec<String>>;

/// All that `set` turns on, but for the name "default", which no code asks for.
fn turned_on<'a>(features: &'a Features, set: &[&'a str]) -> BTreeSet<&'a str> {
    let mut all: BTreeSet<&str> = set.iter().copied().filter(|&name| name != "default").collect();
    for implied in set.iter().filter_map(|&name| features.get(name)).flatten() {
        all.extend(turned_on(features, &[implied]));
    }
    all
}

/// No feature, each one and all, without those sets that would compile the same code again.
fn distinct_sets(features: &Features) -> Vec<String> {
    let names: Vec<&str> = features.keys().map(String::as_str).collect();
    let mut sets: Vec<&[&str]> = [&[][..]].into_iter().chain(names.chunks(1)).collect();
    sets.push(&names);
    let mut seen = BTreeSet::new();
    sets.retain(|set| seen.insert(turned_on(features, set)));
    sets.iter().map(|set| set.join(",")).collect()
}

pub(crate) fn check_all() -> Result<bool> {
    let mut passed = true;
    for package in packages::in_order()? {
        for set in distinct_sets(&package.features) {
            println!("{} [{set}]", package.name);
            let flags = ["--package", &package.name, "--no-default-features", "--features", &set];
            passed &= succeeds(cargo("check").arg("--quiet").args(flags))?;
        }
    }

    println!("every family without the standard library");
    let dependency = format!(
        r#"weftcode = {{ path = {:?}, default-features = false, features = ["rs", "hermitian", "gabidulin", "crt", "alternant", "serde"] }}"#,
        workspace().join("crates/weftcode")
    );
    let project = Project::new(&dependency, "lib.rs", BARE_PROGRAM)?;
    Ok(passed
        & succeeds(project.cargo("check").env("CARGO_TARGET_DIR", workspace().join("target")))?)
}
