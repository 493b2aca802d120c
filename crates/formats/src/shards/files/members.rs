//! Tells the shards of a set from the other files that a glob caught.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::Path;

use super::names::{Numbered, are_distinct};
use super::zfec::Header;
use crate::shards::facts::usual_length;
use crate::shards::{ShardCode, ShardError};
use crate::sorting::sort_by_key;

/// A path that was given.
#[derive(Clone)]
pub(super) struct Given<'a> {
    pub(super) path: &'a Path,
    /// `None` if the file does not exist.
    pub(super) len: Option<u64>,
    /// The first bytes, as far as they can be read.
    pub(super) start: Vec<u8>,
    pub(super) name: Option<Numbered<'a>>,
    pub(super) claim: Claim,
}

/// What makes a file part of the set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    /// Its name or its header.
    Member,
    /// Its place in a list of files whose names say nothing. Its length or content must bear that out.
    Position,
    /// Only its length. It is read as a shard, but not replaced.
    Length,
    /// Nothing.
    Stray,
}

impl Given<'_> {
    /// The number in the file's header, if that is the set's header.
    pub(super) fn share(&self, header: Header) -> Option<usize> {
        Header::parse(&self.start).filter(|(own, _)| *own == header).map(|(_, share)| share)
    }
}

/// The files whose names differ only in their numbers.
struct Groups {
    /// The largest group, if its numbers tell its files apart.
    usual: Vec<usize>,
    others: Vec<Vec<usize>>,
    usual_len: u64,
}

impl Groups {
    fn of(files: &[Given<'_>]) -> Self {
        let mut by_pattern: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (index, file) in files.iter().enumerate() {
            if let Some(name) = &file.name {
                by_pattern.entry(name.pattern()).or_default().push(index);
            }
        }
        let mut others: Vec<Vec<usize>> = by_pattern.into_values().collect();
        sort_by_key(&mut others, Vec::len);
        let counts = |group: &mut Vec<usize>| {
            group.len() > 1
                && are_distinct(group.iter().filter_map(|&file| files[file].name.as_ref()))
        };
        let usual = others.pop_if(counts).unwrap_or_default();
        let measured = (0..files.len()).filter(|file| usual.is_empty() || usual.contains(file));
        let usual_len = usual_length(measured.filter_map(|file| files[file].len));
        Self { usual, others, usual_len }
    }

    fn is_in_a_group(&self, file: usize) -> bool {
        self.others.iter().any(|group| group.len() > 1 && group.contains(&file))
    }

    fn has_usual_length(&self, file: &Given<'_>) -> bool {
        file.len.is_none_or(|len| len == self.usual_len)
    }

    /// Whether the usual group is the set beyond doubt, and not one half of it or one of two sets.
    fn stands_out(&self, files: &[Given<'_>], code: &ShardCode) -> bool {
        let stem = |file: usize| files[file].name.as_ref().map(|name| name.stem);
        let is_rival = |group: &&Vec<usize>| {
            let looks_like_shards = group.iter().any(|&file| self.has_usual_length(&files[file]));
            let is_a_backup =
                stem(group[0]) == stem(self.usual[0]) && group.len() < self.usual.len();
            (looks_like_shards && !is_a_backup) || group.len() >= self.usual.len()
        };
        let half = code.data_shards().max(code.parity_shards());
        let mut rivals = self.others.iter().filter(is_rival);
        rivals.all(|rival| self.usual.len() > half.max(rival.len()))
    }
}

/// Sets the claim of each plain shard file. `numbers` are those that the set's names may have.
pub(super) fn claim_by_name(files: &mut [Given<'_>], code: &ShardCode, numbers: Range<u64>) {
    let groups = Groups::of(files);
    let number = |file: usize| files[file].name.as_ref().map(|name| name.number);
    let all_are_numbered = (0..files.len())
        .all(|file| number(file).is_some_and(|number| numbers.contains(&number)))
        && are_distinct(files.iter().filter_map(|file| file.name.as_ref()));
    let Some(&first) = groups.usual.first() else {
        let claim = if all_are_numbered { Claim::Member } else { Claim::Position };
        return files.iter_mut().for_each(|file| file.claim = claim);
    };

    let counts_along = |&file: &usize| {
        number(file) == number(first).and_then(|start| start.checked_add((file - first) as u64))
    };
    let is_in_order = files.len() == code.total_shards() && groups.usual.iter().all(counts_along);
    let is_one_half = [0..code.data_shards(), code.data_shards()..code.total_shards()]
        .into_iter()
        .any(|half| half.eq(groups.usual.iter().copied()));
    let stands_out = groups.stands_out(files, code);
    let suffix = |file: usize| files[file].name.as_ref().map(|name| name.suffix);
    let claim_of = |file: usize| {
        let (is_in_a_group, fits) =
            (groups.is_in_a_group(file), groups.has_usual_length(&files[file]));
        let has_usual_suffix = suffix(file) == suffix(first);
        if groups.usual.contains(&file)
            || (all_are_numbered && has_usual_suffix && (is_in_a_group || fits))
            || (is_in_order && is_one_half && is_in_a_group)
        {
            Claim::Member
        } else if ((all_are_numbered || is_in_order) && fits) || !stands_out {
            Claim::Length
        } else {
            Claim::Stray
        }
    };
    let claims: Vec<Claim> = (0..files.len()).map(claim_of).collect();
    files.iter_mut().zip(claims).for_each(|(file, claim)| file.claim = claim);
}

/// Sets the claim of each of zfec's share files.
pub(super) fn claim_by_header(files: &mut [Given<'_>], code: &ShardCode, header: Header) {
    let mut groups = Groups::of(files);
    if !groups.usual.iter().any(|&file| files[file].share(header).is_some()) {
        groups.usual.clear();
    }
    if !groups.usual.is_empty() && !groups.stands_out(files, code) && files.len() > header.total {
        return;
    }
    let mut taken = BTreeSet::new();
    for &file in &groups.usual {
        let number = files[file].name.as_ref().map(|name| name.number as usize);
        taken.extend(files[file].len.and(files[file].share(header).or(number)));
    }
    let has_room = files.len() <= header.total;
    for (index, file) in files.iter_mut().enumerate() {
        let is_new_share = |share| taken.insert(share);
        file.claim =
            if groups.usual.contains(&index) || file.share(header).is_some_and(is_new_share) {
                Claim::Member
            } else if !groups.usual.is_empty() || !has_room {
                Claim::Stray
            } else if file.len.is_none_or(|len| len == 0)
                || file.name.as_ref().is_some_and(Numbered::is_zfec)
            {
                Claim::Member
            } else if groups.has_usual_length(file) {
                Claim::Length
            } else {
                Claim::Stray
            };
    }
}

/// Refuses names such as `data2 data3 parity0 parity1`, where the second kind may count from the
/// start again, if no spare shard can test the numbering.
pub(super) fn refuse_two_counts(
    files: &[Given<'_>],
    code: &ShardCode,
    first_index: u64,
) -> Result<(), ShardError> {
    let mut highest: BTreeMap<_, (&Path, u64)> = BTreeMap::new();
    for name in files.iter().filter_map(|file| file.name.as_ref()) {
        let entry = highest.entry(name.pattern()).or_insert((name.path, 0));
        entry.1 = entry.1.max(name.number.saturating_sub(first_index));
    }
    let [(first, a), (second, b)] = highest.into_values().collect::<Vec<_>>()[..] else {
        return Ok(());
    };
    let (data, parity) = (code.data_shards() as u64, code.parity_shards() as u64);
    let may_restart = (a < data && b < parity) || (b < data && a < parity);
    let present = files.iter().filter(|file| file.len.is_some()).count();
    if may_restart && present <= code.data_shards() && files.len() < code.total_shards() {
        return Err(ShardError::Numbering { first: first.to_owned(), second: second.to_owned() });
    }
    Ok(())
}
