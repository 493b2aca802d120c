//! Working memory. Each thread has its own, so threads that share a handle never wait.

use std::cell::Cell;

use weftcode_codes_rs::Scratch;
use weftcode_formats::frames::FrameScratch;

use crate::code::RecentCodes;

/// What decoding one word with elements of type `E` needs.
#[derive(Default)]
pub(crate) struct Memory<E> {
    pub(crate) scratch: Scratch<E>,
    /// The erased columns, and what they held.
    pub(crate) erased: Vec<usize>,
    pub(crate) received: Vec<E>,
    /// The columns that go to `eras_pos`, each behind its sort key.
    pub(crate) listed: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) narrow: Memory<u8>,
    pub(crate) wide: Memory<u16>,
    /// Copies of the caller's data.
    pub(crate) bytes: Vec<u8>,
    pub(crate) shorts: Vec<u16>,
    pub(crate) frames: FrameScratch,
    pub(crate) recent_codes: RecentCodes,
}

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

/// Lends the thread's workspace. An exit handler, which runs after it was freed, gets a new one.
#[inline]
pub(crate) fn with_workspace<T>(work: impl FnOnce(&mut Workspace) -> T) -> T {
    let mut workspace = WORKSPACE.try_with(Cell::take).ok().flatten().unwrap_or_else(new_workspace);
    let result = work(&mut workspace);
    _ = WORKSPACE.try_with(|slot| slot.set(Some(workspace)));
    result
}

#[cold]
fn new_workspace() -> Box<Workspace> {
    Box::default()
}
