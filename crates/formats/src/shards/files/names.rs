//! Shard numbers in file names.

use std::path::{Path, PathBuf};

/// A file name that ends in a number, perhaps followed by an extension.
#[derive(Clone, Debug)]
pub(super) struct Numbered<'a> {
    pub(super) path: &'a Path,
    pub(super) stem: &'a str,
    pub(super) number: u64,
    /// The least number of digits.
    width: usize,
    suffix: &'a str,
}

fn without_digits(text: &str) -> &str {
    text.trim_end_matches(|c: char| c.is_ascii_digit())
}

impl<'a> Numbered<'a> {
    /// Reads `shard.7`, `part07.bin`, or zfec's `name.07_14.fec`.
    pub(super) fn parse(path: &'a Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let zfec =
            name.strip_suffix(".fec").and_then(|rest| without_digits(rest).strip_suffix('_'));
        let zfec = zfec.filter(|rest| without_digits(rest).ends_with('.') && !rest.ends_with('.'));
        let before_extension = name.rsplit_once('.').filter(|_| without_digits(name) == name);
        let numbered = zfec.or(before_extension.map(|(rest, _)| rest)).unwrap_or(name);
        let stem = without_digits(numbered);
        let digits = &numbered[stem.len()..];
        let is_padded = zfec.is_some() || digits.starts_with('0');
        let width = if is_padded { digits.len() } else { 1 };
        Some(Self {
            path,
            stem,
            number: digits.parse().ok()?,
            width,
            suffix: &name[numbered.len()..],
        })
    }

    pub(super) fn is_zfec(&self) -> bool {
        self.suffix.starts_with('_')
    }
}

/// Every path's number, if all have one and no two the same.
pub(super) fn distinct_numbers(paths: &[PathBuf]) -> Option<Vec<Numbered<'_>>> {
    let names: Vec<_> = paths.iter().map(|path| Numbered::parse(path)).collect::<Option<_>>()?;
    let numbers: std::collections::BTreeSet<u64> = names.iter().map(|name| name.number).collect();
    (numbers.len() == names.len()).then_some(names)
}

/// The name that the nearest neighbour suggests for an absent shard.
pub(super) fn suggest(names: &[Numbered<'_>], number: u64) -> Option<PathBuf> {
    let nearest = names.iter().min_by_key(|name| name.number.abs_diff(number))?;
    let width = names.iter().map(|name| name.width).max()?;
    Some(nearest.path.with_file_name(format!("{}{number:0width$}{}", nearest.stem, nearest.suffix)))
}

/// The name that the `zfec` command gives a share.
pub(super) fn zfec_name(name: &str, share: usize, total: usize) -> String {
    format!("{name}.{share:0width$}_{total}.fec", width = total.to_string().len())
}

/// A path with the most common stem and one with another, if most names share a stem.
pub(super) fn odd_one_out(
    paths: &[PathBuf],
    is_suspect: impl Fn(usize) -> bool,
) -> Option<(&Path, &Path)> {
    let names: Vec<_> = paths
        .iter()
        .enumerate()
        .filter_map(|(index, path)| Some((index, Numbered::parse(path)?)))
        .collect();
    let sharing = |stem: &str| names.iter().filter(|(_, name)| name.stem == stem).count();
    let (_, usual) = names.iter().max_by_key(|(_, name)| sharing(name.stem))?;
    let (_, odd) =
        names.iter().find(|(index, name)| name.stem != usual.stem && is_suspect(*index))?;
    (sharing(usual.stem) > 1 && 2 * sharing(usual.stem) >= paths.len())
        .then_some((usual.path, odd.path))
}
