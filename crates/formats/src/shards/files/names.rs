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
    pub(super) suffix: &'a str,
}

fn without_digits(text: &str) -> &str {
    text.trim_end_matches(|c: char| c.is_ascii_digit())
}

/// `NAME.I` from zfec's `NAME.I_M.fec`. Any other ending counts if M is known to be `total`.
fn zfec_start(name: &str, total: Option<usize>) -> Option<&str> {
    let (start, end) = name.rsplit_once('_')?;
    let extension = end.trim_start_matches(|c: char| c.is_ascii_digit());
    let count = &end[..end.len() - extension.len()];
    let is_zfec = extension == ".fec" || (total.is_some() && count.parse().ok() == total);
    (is_zfec && without_digits(start).ends_with('.') && !start.ends_with('.')).then_some(start)
}

impl<'a> Numbered<'a> {
    /// Reads `shard.7`, `part07.bin`, or zfec's `name.07_14.fec`. `zfec_total` is the number of
    /// shares, if the files are known to be zfec's.
    pub(super) fn parse(path: &'a Path, zfec_total: Option<usize>) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let zfec = zfec_start(name, zfec_total);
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

    /// What the names of one set have in common. A disk's number in the stem is no difference.
    pub(super) fn pattern(&self) -> (String, &'a str) {
        (self.stem.replace(|c: char| c.is_ascii_digit(), ""), self.suffix)
    }

    /// The path up to the number.
    fn start(&self) -> Option<String> {
        let folder = self.path.to_str()?.strip_suffix(self.path.file_name()?.to_str()?)?;
        Some(format!("{folder}{}", self.stem))
    }
}

/// Whether no two of the names have the same number.
pub(super) fn are_distinct<'a>(names: impl IntoIterator<Item = &'a Numbered<'a>>) -> bool {
    let mut seen = std::collections::BTreeSet::new();
    names.into_iter().all(|name| seen.insert(name.number))
}

/// Where an absent shard belongs.
pub(super) struct Place {
    pub(super) path: PathBuf,
    /// Set if the other paths follow no one pattern, so that it is put beside its nearest neighbour.
    pub(super) is_guess: bool,
}

/// The path that the other shards suggest for the one with this number.
pub(super) fn suggest(names: &[Numbered<'_>], number: u64) -> Option<Place> {
    let nearest = names.iter().min_by_key(|name| name.number.abs_diff(number))?;
    let width = names.iter().map(|name| name.width).max()?;
    let end = format!("{number:0width$}{}", nearest.suffix);
    Some(match continued_start(names, number) {
        Some(start) => Place { path: (start + &end).into(), is_guess: false },
        None => Place {
            path: nearest.path.with_file_name(format!("{}{end}", nearest.stem)),
            is_guess: true,
        },
    })
}

/// Runs of digits, and runs of other characters.
fn pieces(text: &str) -> Vec<&[u8]> {
    text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).collect()
}

/// The start of a path such as `disk6/f.`, if each piece is the same for all shards or counts along
/// with them.
fn continued_start(names: &[Numbered<'_>], number: u64) -> Option<String> {
    let starts: Vec<String> = names.iter().map(Numbered::start).collect::<Option<_>>()?;
    let starts: Vec<Vec<&[u8]>> = starts.iter().map(|start| pieces(start)).collect();
    let first = starts.first()?;
    // One path alone does not show whether a number in it counts.
    let has_digits = first.iter().any(|piece| piece[0].is_ascii_digit());
    if starts.iter().any(|start| start.len() != first.len()) || (names.len() == 1 && has_digits) {
        return None;
    }
    let mut continued = Vec::new();
    for (index, piece) in first.iter().enumerate() {
        let column = || starts.iter().map(|start| start[index]);
        if column().all(|other| other == *piece) {
            continued.extend_from_slice(piece);
            continue;
        }
        let lead = |(piece, name): (&[u8], &Numbered<'_>)| {
            Some(str::from_utf8(piece).ok()?.parse::<i128>().ok()? - i128::from(name.number))
        };
        let leads: Vec<i128> = column().zip(names).map(lead).collect::<Option<_>>()?;
        let counted = u64::try_from(leads[0].checked_add(number.into())?).ok()?;
        if leads.iter().any(|&lead| lead != leads[0]) {
            return None;
        }
        let padded = column().filter(|piece| piece[0] == b'0').map(<[u8]>::len);
        let width = padded.max().unwrap_or(1);
        continued.extend(format!("{counted:0width$}").bytes());
    }
    String::from_utf8(continued).ok()
}

/// The name that the `zfec` command gives a share.
pub(super) fn zfec_name(name: &str, share: usize, total: usize) -> String {
    format!("{name}.{share:0width$}_{total}.fec", width = total.to_string().len())
}

/// A path with the most common stem and one with another, if most names share a stem.
pub(super) fn odd_one_out<'a>(
    paths: &[&'a Path],
    zfec_total: Option<usize>,
    is_suspect: impl Fn(usize) -> bool,
) -> Option<(&'a Path, &'a Path)> {
    let names: Vec<_> = paths
        .iter()
        .enumerate()
        .filter_map(|(index, path)| Some((index, Numbered::parse(path, zfec_total)?)))
        .collect();
    let sharing = |stem: &str| names.iter().filter(|(_, name)| name.stem == stem).count();
    let (_, usual) = names.iter().max_by_key(|(_, name)| sharing(name.stem))?;
    let (_, odd) =
        names.iter().find(|(index, name)| name.stem != usual.stem && is_suspect(*index))?;
    (sharing(usual.stem) > 1 && 2 * sharing(usual.stem) >= paths.len())
        .then_some((usual.path, odd.path))
}
