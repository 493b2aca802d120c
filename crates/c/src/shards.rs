//! Shard sets in the caller's buffers.

use std::ffi::c_int;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, PoisonError};

use weftcode_formats::shards::{Findings, Hints, Layout, Rebuilder, ShardCode, ShardError};

use crate::arguments::{checked, choose, construct, destroy, positions, reference, slice};
use crate::certainty::certainty_code;
use crate::error::{
    Error, Result, WEFTCODE_ERROR_DAMAGED, WEFTCODE_ERROR_REFUSED, WEFTCODE_ERROR_UNDECODABLE,
    WEFTCODE_OK, guard,
};

/// Backblaze's JavaReedSolomon, klauspost's default, and the crate reed-solomon-erasure.
pub const WEFTCODE_LAYOUT_BACKBLAZE: c_int = 1;
/// ISA-L's gf_gen_cauchy1_matrix, and klauspost's Cauchy option.
pub const WEFTCODE_LAYOUT_CAUCHY: c_int = 2;
/// The blocks of zfec.
pub const WEFTCODE_LAYOUT_ZFEC: c_int = 3;

impl From<ShardError> for Error {
    fn from(error: ShardError) -> Self {
        match &error {
            ShardError::Undecodable(findings) if findings.refusal.is_some() => refusal(findings),
            ShardError::Undecodable(_) | ShardError::TooManyMissing { .. } => {
                Self::new(WEFTCODE_ERROR_UNDECODABLE, error)
            }
            _ => Self::argument(error),
        }
    }
}

fn refusal(findings: &Findings) -> Error {
    let mut message = findings.to_string();
    if !findings.rivals.is_empty() {
        let rivals: Vec<_> = findings.rivals.iter().map(|bad| format!("{bad:?}")).collect();
        message += &format!("; to choose, pass as `bad` {}", rivals.join(" or "));
    }
    Error::new(WEFTCODE_ERROR_REFUSED, message)
}

/// The code of a shard set: the data shards, then the parity shards, all of one length.
pub struct Shards {
    code: ShardCode,
    /// Rebuilds the parity shards. Unlike `ShardCode::encode`, it only borrows the data shards,
    /// which may be read-only or the same buffer.
    encoder: Rebuilder,
    /// While a disk is out, every stripe lacks the same shards.
    last_rebuilder: Mutex<Option<Arc<Rebuilder>>>,
}

impl Shards {
    fn rebuilder(&self, missing: &[usize]) -> Result<Arc<Rebuilder>> {
        // The value is only ever replaced whole, so a panic cannot have spoilt it.
        let lock = || self.last_rebuilder.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(last) = lock().clone().filter(|last| last.missing() == missing) {
            return Ok(last);
        }
        let rebuilder = Arc::new(self.code.rebuilder(missing)?);
        *lock() = Some(rebuilder.clone());
        Ok(rebuilder)
    }
}

/// The caller's buffers, one for each shard.
struct Buffers {
    starts: Vec<NonNull<u8>>,
    len: usize,
}

impl Buffers {
    /// # Safety
    ///
    /// The arguments keep the crate's contract for as long as the result is used.
    unsafe fn new(code: &Shards, shards: *const *mut u8, count: usize, len: usize) -> Result<Self> {
        let expected = code.code.total_shards();
        if count != expected {
            return Err(ShardError::Count { what: "shards", expected, found: count }.into());
        }
        // SAFETY: the caller vouches for the list.
        let pointers = unsafe { slice("shards", shards, count) }?;
        if let Some(shard) = pointers.iter().position(|start| start.is_null() && len > 0) {
            return Err(Error::argument(format_args!("shard {shard} is NULL")));
        }
        let starts = pointers.iter().map(|&start| checked("shards", start, len));
        Ok(Self { starts: starts.collect::<Result<_>>()?, len })
    }

    fn read(&self, shard: usize) -> &[u8] {
        // SAFETY: `new` has checked the buffer, and no shard that overlaps another is written.
        unsafe { std::slice::from_raw_parts(self.starts[shard].as_ptr(), self.len) }
    }

    /// Checks that these shards can be written without changing another.
    fn check_apart(&self, written: &[usize]) -> Result<()> {
        let address = |shard: usize| self.starts[shard].addr().get();
        for &shard in written {
            let overlaps = |&other: &usize| {
                other != shard && address(shard).abs_diff(address(other)) < self.len
            };
            if let Some(other) = (0..self.starts.len()).find(overlaps) {
                return Err(Error::argument(format_args!("shards {shard} and {other} overlap")));
            }
        }
        Ok(())
    }

    fn rebuild(&mut self, rebuilder: &Rebuilder) -> Result<c_int> {
        self.check_apart(rebuilder.missing())?;
        let sources: Vec<_> = rebuilder.sources().iter().map(|&shard| self.read(shard)).collect();
        // SAFETY: these shards are distinct, are no sources, and overlap no other.
        let borrow = |&shard: &usize| unsafe {
            std::slice::from_raw_parts_mut(self.starts[shard].as_ptr(), self.len)
        };
        let mut missing: Vec<_> = rebuilder.missing().iter().map(borrow).collect();
        rebuilder.rebuild_into(&sources, &mut missing)?;
        Ok(WEFTCODE_OK)
    }

    /// Repairs a copy, so that a refusal changes nothing. Returns the shards that it rewrote.
    fn repair(&mut self, code: &ShardCode, bad: &[usize]) -> Result<(Vec<usize>, Findings)> {
        let copy = |shard| (!bad.contains(&shard)).then(|| self.read(shard).to_vec());
        let mut copies: Vec<_> = (0..self.starts.len()).map(copy).collect();
        let findings =
            code.with_hints(Hints::new().bad(bad.iter().copied()))?.repair(&mut copies)?;
        let damaged = findings.damaged.iter().map(|damage| damage.shard);
        let rewritten: Vec<_> = damaged.chain(bad.iter().copied()).collect();
        self.check_apart(&rewritten)?;
        for &shard in &rewritten {
            let right = copies[shard].as_ref().filter(|right| right.len() == self.len);
            let right = right.expect("equally long shards are repaired to their length");
            // SAFETY: `new` has checked the buffer, and nothing borrows it.
            unsafe { self.starts[shard].as_ptr().copy_from(right.as_ptr(), self.len) };
        }
        Ok((rewritten, findings))
    }
}

/// Builds the code for `data` data shards and `parity` parity shards, at most 256 in all. `layout`
/// is a WEFTCODE_LAYOUT_ constant. `*out` is NULL after a failure.
///
/// The other functions take `shards`, a list of `count` = data + parity buffers of `len` bytes each.
/// A shard that is written may not overlap another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_shards_new(
    layout: c_int,
    data: usize,
    parity: usize,
    out: *mut *mut Shards,
) -> c_int {
    let layouts = [
        (WEFTCODE_LAYOUT_BACKBLAZE, Layout::Backblaze),
        (WEFTCODE_LAYOUT_CAUCHY, Layout::Cauchy),
        (WEFTCODE_LAYOUT_ZFEC, Layout::Zfec),
    ];
    let build = || {
        let code = ShardCode::new(choose("layout", layout, &layouts)?, data, parity)?;
        let encoder = code.rebuilder(&Vec::from_iter(data..data + parity))?;
        Ok(Shards { code, encoder, last_rebuilder: Mutex::default() })
    };
    // SAFETY: by the crate's contract.
    unsafe { construct(out, build) }
}

/// Frees a code. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_shards_free(code: *mut Shards) {
    // SAFETY: by the crate's contract.
    unsafe { destroy(code) }
}

/// Computes the parity shards from the data shards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_shards_encode(
    code: *const Shards,
    shards: *const *mut u8,
    count: usize,
    len: usize,
) -> c_int {
    // SAFETY: by the crate's contract.
    guard(|| unsafe {
        let code = reference("code", code)?;
        Buffers::new(code, shards, count, len)?.rebuild(&code.encoder)
    })
}

/// Returns WEFTCODE_OK if the parity fits the data, and else WEFTCODE_ERROR_DAMAGED. It only reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_shards_verify(
    code: *const Shards,
    shards: *const *mut u8,
    count: usize,
    len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: by the crate's contract.
        let code = unsafe { reference("code", code) }?;
        // SAFETY: by the crate's contract.
        let buffers = unsafe { Buffers::new(code, shards, count, len) }?;
        let shards: Vec<_> = (0..count).map(|shard| buffers.read(shard)).collect();
        if code.code.verify(&shards)? {
            Ok(WEFTCODE_OK)
        } else {
            Err(Error::new(WEFTCODE_ERROR_DAMAGED, "the parity shards do not fit the data shards"))
        }
    })
}

/// Computes the shards whose numbers are listed in `missing`, at the speed of encoding. It trusts
/// the others; where they may be wrong too, use weftcode_shards_repair.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_shards_rebuild(
    code: *const Shards,
    shards: *const *mut u8,
    count: usize,
    len: usize,
    missing: *const usize,
    missing_count: usize,
) -> c_int {
    // SAFETY: by the crate's contract.
    guard(|| unsafe {
        let code = reference("code", code)?;
        let mut buffers = Buffers::new(code, shards, count, len)?;
        buffers.rebuild(&*code.rebuilder(&positions("missing", missing, missing_count, count)?)?)
    })
}

/// Finds and rewrites corrupted shards, without checksums: up to parity - 1 of them. It works on a
/// copy of the set.
///
/// `bad` lists shards that are known to be lost or wrong; they are not read, and cost one check
/// each. If several explanations fit, the call returns WEFTCODE_ERROR_REFUSED, and its message has
/// the `bad` that selects each.
///
/// `rewritten` gets `count` flags, 1 for each shard that was rewritten, and `certainty` gets a
/// WEFTCODE_CERTAINTY_ constant. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weftcode_shards_repair(
    code: *const Shards,
    shards: *const *mut u8,
    count: usize,
    len: usize,
    bad: *const usize,
    bad_count: usize,
    rewritten: *mut u8,
    certainty: *mut c_int,
) -> c_int {
    // SAFETY: by the crate's contract.
    guard(|| unsafe {
        let code = reference("code", code)?;
        let mut buffers = Buffers::new(code, shards, count, len)?;
        let bad = positions("bad", bad, bad_count, count)?;
        let (changed, findings) = buffers.repair(&code.code, &bad)?;
        if !rewritten.is_null() {
            (0..count)
                .for_each(|shard| rewritten.add(shard).write(changed.contains(&shard).into()));
        }
        if !certainty.is_null() {
            certainty.write_unaligned(certainty_code(findings.certainty));
        }
        Ok(WEFTCODE_OK)
    })
}
