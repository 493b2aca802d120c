//! Spreads frames over the cores.

#[cfg(feature = "rayon")]
use rayon::prelude::*;

use super::FrameScratch;

/// The bytes that are read, and then coded in parallel, at a time. Smaller shares would stay in
/// a core's cache, but waking the threads for each costs more than that saves.
pub(super) fn batch_len() -> usize {
    const PER_CORE: usize = 1 << 19;
    #[cfg(feature = "rayon")]
    let cores = rayon::current_num_threads().clamp(2, 32);
    #[cfg(not(feature = "rayon"))]
    let cores = 2;
    cores * PER_CORE
}

/// Runs `work` on each chunk of `output` with its index, and returns the results in order.
pub(super) fn map_chunks<T: Send>(
    output: &mut [u8],
    chunk_len: usize,
    scratch: &mut Workspace,
    work: impl Fn(&mut Workspace, usize, &mut [u8]) -> T + Sync,
) -> Vec<T> {
    #[cfg(feature = "rayon")]
    {
        /// Fewer frames than this are not worth waking another thread for.
        const LEAST_PER_TASK: usize = 16;
        if output.len() >= 2 * LEAST_PER_TASK * chunk_len {
            let chunks = output.par_chunks_mut(chunk_len).enumerate().with_min_len(LEAST_PER_TASK);
            let work = |scratch: &mut _, (index, chunk)| work(scratch, index, chunk);
            return chunks.map_init(Workspace::default, work).collect();
        }
    }
    let chunks = output.chunks_mut(chunk_len).enumerate();
    chunks.map(|(index, chunk)| work(scratch, index, chunk)).collect()
}

/// The working memory of one thread.
#[derive(Debug, Default)]
pub(super) struct Workspace {
    pub(super) scratch: FrameScratch,
    /// A frame that had to be realigned, inverted or deinterleaved.
    pub(super) frame: Vec<u8>,
}
