//! zfec share files with damaged headers and bodies. A repair must leave a clean set.

#![no_main]

use std::fs;
use std::io::{self, Cursor};
use std::path::PathBuf;

use weftcode::formats::shards::{Keep, Layout, SetOptions, ShardFiles};

type Edit = (u8, u8, Option<u8>);

libfuzzer_sys::fuzz_target!(|input: (u8, bool, Vec<Edit>)| {
    let (shape, is_named, edits) = input;
    let (data, parity) = (1 + usize::from(shape % 5), 1 + usize::from(shape / 5 % 5));
    let (folder, options) = (tempfile::tempdir().unwrap(), SetOptions::new(Layout::Zfec));
    let original = Cursor::new(b"some bytes to keep safe");
    let set = ShardFiles::create(options.shards(data, parity), original, folder.path(), "f", drop);
    let mut paths: Vec<PathBuf> = set.unwrap().paths().map(PathBuf::from).collect();
    for (shard, place, byte) in edits {
        let path = &paths[usize::from(shard) % paths.len()];
        let (mut bytes, place) = (fs::read(path).unwrap(), usize::from(place % 32));
        bytes.resize(if byte.is_some() { bytes.len().max(place + 1) } else { place }, 0);
        byte.into_iter().for_each(|byte| bytes[place] = byte);
        fs::write(path, bytes).unwrap();
    }
    for (path, letter) in paths.iter_mut().zip('a'..).filter(|_| !is_named) {
        let plain = path.with_file_name(letter.to_string());
        fs::rename(&*path, &plain).unwrap();
        *path = plain;
    }
    let Ok(set) = ShardFiles::open(&paths, options) else { return };
    let _ = set.join(None, io::sink(), drop);
    if set.repair(Keep::Nothing, drop).is_ok() {
        let paths: Vec<_> = set.paths().collect();
        assert!(ShardFiles::open(&paths, options).unwrap().verify(drop).unwrap().is_clean());
    }
});
