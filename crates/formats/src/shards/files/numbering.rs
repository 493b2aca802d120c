//! Decides which file is which shard.

use std::collections::HashMap;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::PathBuf;

use same_file::Handle;

use super::names::{self, Numbered};
use super::zfec::{self, Header, LONGEST_HEADER};
use super::{SetOptions, ShardFiles, Slot};
use crate::shards::explain::settings::Excerpt;
use crate::shards::set::ShardSet;
use crate::shards::source::Readers;
use crate::shards::{Layout, ShardCode, ShardError};

/// The first bytes of each file; `None` if it does not exist.
fn read_starts(paths: &[PathBuf]) -> Result<Vec<Option<Vec<u8>>>, ShardError> {
    let mut seen = HashMap::new();
    let mut starts = Vec::new();
    for (index, path) in paths.iter().enumerate() {
        let repeated = |first: usize| ShardError::Repeated {
            first: paths[first].clone(),
            second: path.clone(),
        };
        if let Some(first) = paths[..index].iter().position(|earlier| earlier == path) {
            return Err(repeated(first));
        }
        let file = match File::open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                starts.push(None);
                continue;
            }
            opened => opened.map_err(ShardError::file("open", path))?,
        };
        let mut start = Vec::new();
        (&file)
            .take(LONGEST_HEADER as u64)
            .read_to_end(&mut start)
            .map_err(ShardError::file("read", path))?;
        starts.push(Some(start));
        if let Some(first) =
            seen.insert(Handle::from_file(file).map_err(ShardError::file("open", path))?, index)
        {
            return Err(repeated(first));
        }
    }
    if seen.is_empty() { Err(ShardError::NoFiles) } else { Ok(starts) }
}

struct Files<'a> {
    paths: &'a [PathBuf],
    starts: Vec<Option<Vec<u8>>>,
    names: Option<Vec<Numbered<'a>>>,
    options: SetOptions,
}

pub(super) fn open(paths: &[PathBuf], options: SetOptions) -> Result<ShardFiles, ShardError> {
    let files = Files {
        paths,
        starts: read_starts(paths)?,
        names: names::distinct_numbers(paths),
        options,
    };
    let header = files.header()?;
    let shape = header.map(|header| (header.data, header.total - header.data)).or(options.shape);
    let (data, parity) =
        shape.ok_or(ShardError::UnknownShape { reason: "these files do not store them" })?;
    let code = ShardCode::new(options.layout, data, parity)?;
    let code = if options.portable { code.portable() } else { code };
    let total = code.total_shards();
    let miscounted = || match names::odd_one_out(paths, |_| paths.len() > total) {
        Some((first, second)) => {
            ShardError::TwoSets { first: first.to_owned(), second: second.to_owned() }
        }
        None if files.names.is_some() => {
            ShardError::Count { what: "files", expected: total, found: paths.len() }
        }
        None => ShardError::Count {
            what: "files without distinct numbers in their names",
            expected: total,
            found: paths.len(),
        },
    };
    if paths.len() > total {
        return Err(miscounted());
    }
    let by_name = files.by_name(total);
    let Some(header) = header else {
        let in_order =
            || (paths.len() == total).then(|| (0..total).collect()).ok_or_else(miscounted);
        return files.assemble(code, None, &by_name.unwrap_or_else(in_order)?);
    };

    let by_name = by_name.and_then(Result::ok);
    let by_header = files.by_header(header, by_name.as_deref());
    let Some(by_name) = by_name.filter(|by_name| *by_name != by_header) else {
        return files.assemble(code, Some(header), &by_header);
    };
    // Either the files were renamed or the numbers in their headers are damaged.
    let cost = |numbers: &[usize]| -> Result<usize, ShardError> {
        let mut readers: Vec<Option<File>> = (0..total).map(|_| None).collect();
        numbers
            .iter()
            .zip(paths)
            .for_each(|(&number, path)| readers[number] = File::open(path).ok());
        let sample =
            Excerpt::take(&mut Readers::new(&mut readers, header.len() as u64)?, ShardSet::EMPTY)?;
        Ok(sample.bad_shards(&code, false).unwrap_or(usize::MAX))
    };
    let numbers = if cost(&by_name)? < cost(&by_header)? { by_name } else { by_header };
    files.assemble(code, Some(header), &numbers)
}

impl Files<'_> {
    fn parsed(&self) -> impl Iterator<Item = Option<(Header, usize)>> {
        self.starts.iter().map(|start| Header::parse(start.as_deref()?))
    }

    /// The header that most files have, or `None` if they are plain blocks.
    fn header(&self) -> Result<Option<Header>, ShardError> {
        let SetOptions { layout, shape, .. } = self.options;
        let present = self.starts.iter().flatten().count();
        let votes = zfec::votes(self.parsed().flatten());
        let named_like_shares =
            self.paths.iter().any(|path| Numbered::parse(path).is_some_and(|name| name.is_zfec()));
        let has_shape = |header: &Header| {
            shape.is_none_or(|(data, parity)| {
                (data, parity) == (header.data, header.total - header.data)
            })
        };
        // Small numbers at the start of plain blocks can pass for a header, but not for one each.
        let is_convincing = |count: usize| 2 * count > present && (count > 2 || named_like_shares);
        if let Some(&(header, _)) = votes.first().filter(|(header, count)| {
            is_convincing(*count) && (layout != Layout::Zfec || !has_shape(header))
        }) {
            let (data, parity) = (header.data, header.total - header.data);
            return Err(ShardError::OtherSettings {
                layout: Layout::Zfec,
                data,
                parity,
                first_index: 0,
            });
        }
        let mut candidates =
            votes.into_iter().filter(|(header, _)| layout == Layout::Zfec && has_shape(header));
        let (best, second) = (candidates.next(), candidates.next().map_or(0, |(_, count)| count));
        match best {
            Some((_, count)) if shape.is_some() && !named_like_shares && 2 * count <= present => {
                Ok(None)
            }
            Some((_, count)) if count == second => {
                Err(match names::odd_one_out(self.paths, |_| true) {
                    Some((first, second)) => {
                        ShardError::TwoSets { first: first.to_owned(), second: second.to_owned() }
                    }
                    None => ShardError::Headers,
                })
            }
            None if layout == Layout::Zfec && named_like_shares => Err(ShardError::Headers),
            best => Ok(best.map(|(header, _)| header)),
        }
    }

    fn by_name(&self, total: usize) -> Option<Result<Vec<usize>, ShardError>> {
        let first_index = self.options.first_index;
        let number = |name: &Numbered<'_>| {
            let shard =
                name.number.checked_sub(first_index as u64).filter(|&shard| shard < total as u64);
            let outside = || ShardError::Number {
                path: name.path.to_owned(),
                number: name.number,
                total,
                first_index,
            };
            shard.map(|shard| shard as usize).ok_or_else(outside)
        };
        Some(self.names.as_ref()?.iter().map(number).collect())
    }

    /// Files whose header is damaged or repeats another's take their name's number, or a free one.
    fn by_header(&self, header: Header, by_name: Option<&[usize]>) -> Vec<usize> {
        let claims: Vec<_> = self
            .parsed()
            .map(|parsed| parsed.filter(|(own, _)| *own == header).map(|(_, share)| share))
            .collect();
        let mut numbers: Vec<Option<usize>> = vec![None; claims.len()];
        let wishes: [&dyn Fn(usize) -> Option<usize>; 3] = [
            &|file| {
                claims[file].filter(|&share| by_name.is_some_and(|by_name| by_name[file] == share))
            },
            &|file| claims[file],
            &|file| by_name.map(|by_name| by_name[file]),
        ];
        for wish in wishes {
            for file in 0..numbers.len() {
                numbers[file] =
                    numbers[file].or(wish(file).filter(|&share| !numbers.contains(&Some(share))));
            }
        }
        let mut free = (0..header.total).filter(|&share| !numbers.contains(&Some(share)));
        numbers.iter().filter_map(|number| number.or_else(|| free.next())).collect()
    }

    fn assemble(
        &self,
        code: ShardCode,
        header: Option<Header>,
        numbers: &[usize],
    ) -> Result<ShardFiles, ShardError> {
        let (total, first_index) = (code.total_shards(), self.options.first_index);
        let slot = |shard: usize| {
            if let Some(file) = numbers.iter().position(|&number| number == shard) {
                let start = self.starts[file].as_ref();
                let bad_header = header
                    .zip(start)
                    .is_some_and(|(header, start)| !start.starts_with(&header.bytes(shard)));
                return Slot {
                    path: self.paths[file].clone(),
                    is_present: start.is_some(),
                    bad_header,
                };
            }
            let suggested = self
                .names
                .as_ref()
                .and_then(|names| names::suggest(names, (shard + first_index) as u64));
            let beside_first = || {
                let name = self.paths[0].file_name().unwrap_or_default().to_string_lossy();
                self.paths[0].with_file_name(names::zfec_name(&name, shard, total))
            };
            let path =
                suggested.filter(|path| !self.paths.contains(path)).unwrap_or_else(beside_first);
            Slot { path, is_present: false, bad_header: false }
        };
        let first_index = (header.is_none() && self.names.is_some()).then_some(first_index);
        Ok(ShardFiles { slots: (0..total).map(slot).collect(), code, header, first_index })
    }
}
