//! Findings as JSON, and the errors that are no findings.

use std::ops::Range;

use pyo3::exceptions::{PyFileNotFoundError, PyValueError};
use pyo3::prelude::*;
use serde_json::{Value, json};
use weftcode::formats::shards::{Damage, Findings, Refusal, ShardError};

use crate::error::os_error;

pub(super) fn shard_error(error: ShardError) -> PyErr {
    let text = error.to_string();
    let remedy = match error {
        ShardError::File { source, .. }
        | ShardError::Stream { source, .. }
        | ShardError::Original { source, .. } => return os_error(&text, source),
        ShardError::NoFiles => return PyFileNotFoundError::new_err(text),
        ShardError::OtherSettings { layout, data, parity, first_index } => format!(
            "; try layout=\"{layout}\", data={data}, parity={parity}, first_index={first_index}"
        ),
        ShardError::Number { .. } => "; check `first_index`, `data` and `parity`".to_owned(),
        ShardError::Count { .. } => "; check `data` and `parity`".to_owned(),
        ShardError::UnknownShape { .. } => "; give `data` and `parity`".to_owned(),
        ShardError::Numbering { .. } => {
            "; list all shards in their order, with a name for each missing one".to_owned()
        }
        _ => String::new(),
    };
    PyValueError::new_err(text + &remedy)
}

fn pairs(ranges: &[Range<u64>]) -> Vec<[u64; 2]> {
    ranges.iter().map(|range| [range.start, range.end]).collect()
}

fn by_shard(all: &[Damage]) -> Vec<Value> {
    all.iter().map(|damage| json!([damage.shard, pairs(&damage.ranges)])).collect()
}

/// Damage beyond repair is a finding like any other.
pub(super) fn findings(result: Result<Findings, ShardError>) -> PyResult<String> {
    let found = match result {
        Ok(found) => found,
        Err(ShardError::Undecodable(found)) => *found,
        Err(error) => return Err(shard_error(error)),
    };
    let refusal = found.refusal.as_ref().map(|refusal| match refusal {
        Refusal::Ambiguous => "ambiguous",
        Refusal::OnlyFill => "only_fill",
        Refusal::DropsBytes { .. } => "drops_bytes",
        Refusal::Checksum { .. } => "checksum",
        Refusal::NotAMember { .. } => "not_a_member",
        _ => "other",
    });
    let text = if found.is_repairable() {
        found.to_string()
    } else {
        ShardError::Undecodable(Box::new(found.clone())).to_string()
    };
    let fields = json!({
        "damage": by_shard(&found.damaged),
        "missing": found.missing,
        "unreadable": by_shard(&found.unreadable),
        "undecodable": pairs(&found.undecodable),
        "refusal": refusal,
        "rivals": found.rivals,
        "certainty": found.certainty.to_string(),
        "text": text,
    });
    Ok(fields.to_string())
}
