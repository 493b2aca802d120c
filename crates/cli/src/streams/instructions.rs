//! The vector instructions with which frames and shards are coded.

use anyhow::{Result, anyhow};
use weftcode::formats::Instructions;

use super::join;
use crate::args::Global;

const VARIABLE: &str = "WEFTCODE_INSTRUCTIONS";

/// Those that `--portable` or the environment ask for, or else the best.
pub(crate) fn instructions(global: Global) -> Result<Instructions> {
    if global.portable {
        return Ok(Instructions::Portable);
    }
    let Some(name) = std::env::var_os(VARIABLE).filter(|name| !name.is_empty()) else {
        return Ok(Instructions::best());
    };
    Instructions::available().find(|set| name == set.to_string().as_str()).ok_or_else(|| {
        let available = join(Instructions::available(), ", ");
        anyhow!("{VARIABLE} is {}, but this processor offers only {available}", name.display())
    })
}
