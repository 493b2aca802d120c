use std::ffi::c_int;
use std::ptr::null_mut;

use weftcode_c::*;
use weftcode_formats::shards::{Layout, ShardCode};

use crate::common::{Handle, assert_bad_argument, assert_fails, garble, noise, seeded};

struct Set {
    code: Handle<Shards>,
    shards: Vec<Vec<u8>>,
}

impl Set {
    fn new(layout: c_int, data: &[u8], data_shards: usize, parity: usize) -> Self {
        let new = |out| unsafe { weftcode_shards_new(layout, data_shards, parity, out) };
        let len = data.len() / data_shards;
        let mut shards: Vec<_> =
            (0..data_shards).map(|i| data[i * len..][..len].to_vec()).collect();
        shards.resize(data_shards + parity, vec![0xEE; len]);
        let mut set = Self { code: Handle::new(new, weftcode_shards_free), shards };
        assert_eq!(set.call(weftcode_shards_encode), WEFTCODE_OK);
        set
    }

    fn starts(&mut self) -> Vec<*mut u8> {
        self.shards.iter_mut().map(Vec::as_mut_ptr).collect()
    }

    fn call(
        &mut self,
        function: unsafe extern "C" fn(*const Shards, *const *mut u8, usize, usize) -> c_int,
    ) -> c_int {
        let (len, starts) = (self.shards[0].len(), self.starts());
        unsafe { function(self.code.0, starts.as_ptr(), starts.len(), len) }
    }

    fn rebuild(&mut self, missing: &[usize]) -> c_int {
        let (code, len, starts) = (self.code.0, self.shards[0].len(), self.starts());
        let (shards, count) = (starts.as_ptr(), starts.len());
        unsafe {
            weftcode_shards_rebuild(code, shards, count, len, missing.as_ptr(), missing.len())
        }
    }

    /// The rewritten shards and the certainty, or the error.
    fn repair(&mut self, bad: &[usize]) -> Result<(Vec<usize>, c_int), c_int> {
        let (code, len, starts) = (self.code.0, self.shards[0].len(), self.starts());
        let (shards, count) = (starts.as_ptr(), starts.len());
        let (mut flags, mut certainty) = (vec![9; count], -1);
        let (rewritten, known, out) = (flags.as_mut_ptr(), bad.as_ptr(), &raw mut certainty);
        match unsafe {
            weftcode_shards_repair(code, shards, count, len, known, bad.len(), rewritten, out)
        } {
            WEFTCODE_OK => Ok(((0..count).filter(|&i| flags[i] != 0).collect(), certainty)),
            error => Err(error),
        }
    }
}

#[test]
fn layouts_give_their_libraries_parity() {
    // Backblaze's published vector.
    let set = Set::new(WEFTCODE_LAYOUT_BACKBLAZE, &[0, 4, 2, 6, 8], 5, 5);
    assert_eq!(set.shards[5..].concat(), [0x0C, 0x0A, 0x0E, 0x5A, 0x5E]);
    let data = noise(&mut seeded(), 400);
    for (ours, theirs) in
        [(WEFTCODE_LAYOUT_CAUCHY, Layout::Cauchy), (WEFTCODE_LAYOUT_ZFEC, Layout::Zfec)]
    {
        let expected = ShardCode::new(theirs, 4, 3).unwrap().split(&data);
        assert_eq!(Set::new(ours, &data, 4, 3).shards, expected);
    }
}

#[test]
fn lost_shards_are_rebuilt_and_corrupted_ones_found() {
    let mut rng = seeded();
    let mut set = Set::new(WEFTCODE_LAYOUT_CAUCHY, &noise(&mut rng, 1000), 10, 4);
    let good = set.shards.clone();
    assert_eq!(set.repair(&[]), Ok((vec![], WEFTCODE_CERTAINTY_UNIQUE)));
    for missing in [&[13, 0, 5, 6][..], &[13, 0, 5, 6], &[2], &[]] {
        missing.iter().for_each(|&shard| set.shards[shard].fill(0));
        assert_eq!((set.rebuild(missing), &set.shards), (WEFTCODE_OK, &good));
    }
    assert_eq!(set.call(weftcode_shards_verify), WEFTCODE_OK);
    assert_fails(set.rebuild(&[0, 1, 2, 3, 4]), WEFTCODE_ERROR_UNDECODABLE, "5 shards are missing");

    for shard in [1, 7, 12] {
        garble(&mut rng, &mut set.shards[shard]);
    }
    assert_fails(set.call(weftcode_shards_verify), WEFTCODE_ERROR_DAMAGED, "do not fit");
    assert_eq!(set.repair(&[]), Ok((vec![1, 7, 12], WEFTCODE_CERTAINTY_PROBABLE)));
    assert_eq!(set.shards, good);

    set.shards[..4].iter_mut().for_each(|shard| garble(&mut rng, shard));
    let damaged = set.shards.clone();
    assert_fails(set.repair(&[]).unwrap_err(), WEFTCODE_ERROR_UNDECODABLE, "cannot decode");
    assert_eq!(set.shards, damaged);
    assert_eq!(set.repair(&[0, 1, 2, 3]), Ok((vec![0, 1, 2, 3], WEFTCODE_CERTAINTY_UNVERIFIED)));
    assert_eq!(set.shards, good);
}

#[test]
fn two_versions_are_refused_until_one_is_chosen() {
    let version = |text| Set::new(WEFTCODE_LAYOUT_BACKBLAZE, text, 4, 3);
    let old = version(b"balance: 100 coins; owner: nobody at all").shards;
    let mut set = version(b"BALANCE: 100 coins; owner: nobody at all");
    let new = set.shards.clone();
    let mixed = [&new[..5], &old[5..]].concat();
    for (bad, expected) in [([5, 6], new), ([0, 4], old)] {
        set.shards.clone_from(&mixed);
        assert_fails(set.repair(&[]).unwrap_err(), WEFTCODE_ERROR_REFUSED, &format!("{bad:?}"));
        assert_eq!(set.shards, mixed);
        assert_eq!((set.repair(&bad).unwrap().0, &set.shards), (bad.to_vec(), &expected));
    }
}

#[test]
fn empty_shards_and_sets_without_parity_work() {
    let mut empty = Set::new(WEFTCODE_LAYOUT_ZFEC, &[], 2, 2);
    assert_eq!((empty.rebuild(&[0]), empty.repair(&[1]).unwrap().0), (WEFTCODE_OK, vec![1]));
    let mut bare = Set::new(WEFTCODE_LAYOUT_ZFEC, b"abcd", 2, 0);
    assert_eq!(bare.repair(&[]), Ok((vec![], WEFTCODE_CERTAINTY_UNVERIFIED)));
    assert_eq!(bare.repair(&[0]), Err(WEFTCODE_ERROR_UNDECODABLE));
    assert_eq!(bare.repair(&[0, 1]), Err(WEFTCODE_ERROR_UNDECODABLE));
}

#[test]
fn bad_arguments_change_nothing() {
    let new = |layout, data, parity| unsafe {
        weftcode_shards_new(layout, data, parity, &mut null_mut())
    };
    assert_bad_argument(new(0, 4, 2), "`layout` is 0");
    assert_bad_argument(new(WEFTCODE_LAYOUT_ZFEC, 0, 2), "make no set");
    assert_bad_argument(new(WEFTCODE_LAYOUT_ZFEC, 2, usize::MAX), "make no set");

    let mut set = Set::new(WEFTCODE_LAYOUT_BACKBLAZE, b"sixteen bytes...", 2, 2);
    set.shards[3].fill(0);
    let before = set.shards.clone();
    assert_bad_argument(set.rebuild(&[3, 4]), "position 4 is not from 0 to 3");
    assert_bad_argument(set.repair(&[3, 3]).unwrap_err(), "listed twice");
    let (code, [a, b, c, d]) = (set.code.0, set.starts().try_into().unwrap());
    let encode = |starts: &[*mut u8], len| unsafe {
        weftcode_shards_encode(code, starts.as_ptr(), starts.len(), len)
    };
    assert_bad_argument(encode(&[a, b, d], 8), "3 shards were given");
    assert_bad_argument(encode(&[a, null_mut(), c, d], 8), "shard 1 is NULL");
    assert_bad_argument(encode(&[a, b, d, d], 8), "shards 2 and 3 overlap");
    assert_bad_argument(encode(&[a, b, a.wrapping_add(3), d], 4), "shards 2 and 0 overlap");
    assert_bad_argument(encode(&[a, b, c, d], usize::MAX), "length");
    assert_eq!(set.shards, before);
    assert_eq!(encode(&[a, a, c, d], 8), WEFTCODE_OK);
}
