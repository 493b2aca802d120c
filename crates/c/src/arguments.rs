//! Checks what C passes, and turns it into references.

use std::ffi::c_int;
use std::ops::Range;
use std::ptr::{NonNull, null_mut};

use crate::error::{Error, Result, WEFTCODE_OK, guard};

/// No struct will grow past this, so a larger `size` was never set.
const MOST_STRUCT_SIZE: usize = 4096;

/// The start of an array that a slice can stand for. An empty one may be null.
#[inline]
pub(crate) fn checked<T>(name: &str, start: *const T, len: usize) -> Result<NonNull<T>> {
    if len == 0 {
        return Ok(NonNull::dangling());
    }
    match NonNull::new(start.cast_mut()) {
        None => Err(Error::argument(format_args!("`{name}` is NULL"))),
        Some(start) if !start.is_aligned() => {
            Err(Error::argument(format_args!("`{name}` is not aligned for its type")))
        }
        Some(_) if len > isize::MAX.cast_unsigned() / size_of::<T>() => {
            Err(Error::argument(format_args!("`{name}` cannot have the length {len}")))
        }
        Some(start) => Ok(start),
    }
}

/// # Safety
///
/// Unless `start` is null, it points to `len` values that nothing writes while the slice is used.
#[inline]
pub(crate) unsafe fn slice<'a, T>(name: &str, start: *const T, len: usize) -> Result<&'a [T]> {
    let start = checked(name, start, len)?;
    // SAFETY: `checked` and the caller vouch for the array.
    Ok(unsafe { std::slice::from_raw_parts(start.as_ptr(), len) })
}

/// # Safety
///
/// Unless `start` is null, it points to `len` values that nothing else uses while the slice is used.
#[inline]
pub(crate) unsafe fn slice_mut<'a, T>(
    name: &str,
    start: *mut T,
    len: usize,
) -> Result<&'a mut [T]> {
    let start = checked(name, start, len)?;
    // SAFETY: `checked` and the caller vouch for the array.
    Ok(unsafe { std::slice::from_raw_parts_mut(start.as_ptr(), len) })
}

/// # Safety
///
/// As for [`slice`], with one value.
#[inline]
pub(crate) unsafe fn reference<'a, T>(name: &str, value: *const T) -> Result<&'a T> {
    // SAFETY: `checked` and the caller vouch for the value.
    Ok(unsafe { checked(name, value, 1)?.as_ref() })
}

/// Builds a handle and stores it in `out`, which is null after a failure.
///
/// # Safety
///
/// `out` is null or writable.
pub(crate) unsafe fn construct<T>(out: *mut *mut T, build: impl FnOnce() -> Result<T>) -> c_int {
    guard(|| {
        let out = checked("out", out, 1)?;
        // SAFETY: the caller vouches for `out`.
        let store = |handle| unsafe { out.write(handle) };
        store(null_mut());
        store(Box::into_raw(Box::new(build()?)));
        Ok(WEFTCODE_OK)
    })
}

/// # Safety
///
/// `handle` is null, or came from [`construct`] and is not used again.
pub(crate) unsafe fn destroy<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: the caller hands the box back.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// Checks the field `size` of a struct that may grow, and returns it. A struct that gains a field
/// must go on accepting its earlier sizes here.
///
/// # Safety
///
/// `T` starts with a `usize`, which is readable unless `value` is null.
pub(crate) unsafe fn struct_size<T>(name: &str, value: *const T) -> Result<usize> {
    // SAFETY: the caller vouches for the first field.
    let size = unsafe { checked(name, value, 1)?.cast::<usize>().read() };
    let least = size_of::<T>();
    if !(least..=MOST_STRUCT_SIZE).contains(&size) {
        return Err(Error::argument(format_args!(
            "`{name}->size` is {size}, but must be the sizeof of the struct, which is {least}"
        )));
    }
    Ok(size)
}

/// Sorts positions into `sorted`, and checks that they are distinct and within `range`.
pub(crate) fn sort_positions(
    what: &str,
    positions: &mut dyn Iterator<Item = i128>,
    range: Range<usize>,
    sorted: &mut Vec<usize>,
) -> Result<()> {
    sorted.clear();
    for position in positions {
        let inside = usize::try_from(position).ok().filter(|position| range.contains(position));
        sorted.push(inside.ok_or_else(|| {
            let (first, last) = (range.start, range.end - 1);
            Error::argument(format_args!("{what} {position} is not from {first} to {last}"))
        })?);
    }
    sorted.sort_unstable();
    match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Error::argument(format_args!("{what} {} is listed twice", pair[0]))),
        None => Ok(()),
    }
}

/// Reads `count` distinct positions below `len`, and returns them in ascending order.
///
/// # Safety
///
/// As for [`slice`].
pub(crate) unsafe fn positions(
    name: &str,
    start: *const usize,
    count: usize,
    len: usize,
) -> Result<Vec<usize>> {
    let mut sorted = Vec::new();
    if count > len {
        return Err(Error::argument(format_args!(
            "`{name}` has {count} entries, but there are only {len} positions"
        )));
    }
    if count > 0 {
        // SAFETY: the caller vouches for the array.
        let mut listed = unsafe { slice(name, start, count) }?.iter().map(|&at| at as i128);
        sort_positions(&format!("in `{name}`, position"), &mut listed, 0..len, &mut sorted)?;
    }
    Ok(sorted)
}

/// Checks that no symbol has more than `bits` bits.
#[inline]
pub(crate) fn check_symbols<S: Copy + Into<u32>>(symbols: &[S], bits: u32) -> Result<()> {
    let is_too_large = |symbol: u32| symbol >> bits != 0;
    let is_full_width = bits as usize == 8 * size_of::<S>();
    // Joining all symbols first is a loop without branches, which is vectorized.
    if is_full_width || !is_too_large(symbols.iter().fold(0, |all, &symbol| all | symbol.into())) {
        return Ok(());
    }
    let mut symbols = symbols.iter().map(|&symbol| symbol.into()).enumerate();
    let (index, symbol) = symbols.find(|&(_, it)| is_too_large(it)).expect("one set the high bit");
    Err(Error::argument(format_args!("symbol {index} is {symbol}, which does not fit {bits} bits")))
}

/// The value that a constant of the header stands for.
pub(crate) fn choose<T: Copy>(name: &str, given: c_int, choices: &[(c_int, T)]) -> Result<T> {
    let found = choices.iter().find(|(constant, _)| *constant == given);
    found
        .map(|&(_, value)| value)
        .ok_or_else(|| Error::argument(format_args!("`{name}` is {given}, which is not known")))
}
