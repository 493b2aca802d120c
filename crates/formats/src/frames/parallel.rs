//! Spreads groups of frames over the cores.

use super::FrameScratch;

fn threads() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// The bytes that are read, and then coded in parallel, at a time.
pub(super) fn batch_len() -> usize {
    match threads() {
        // Input and output stay in the core's own cache.
        1 => 1 << 18,
        // Waking the threads more often would cost more than that cache saves.
        threads => threads.min(32) << 19,
    }
}

/// The working memory of one thread.
#[derive(Debug, Default)]
pub(super) struct Workspace {
    pub(super) scratch: FrameScratch,
    /// A frame that had to be realigned, inverted or deinterleaved.
    pub(super) frame: Vec<u8>,
}

/// The working memory of the calling thread, and of those that help it.
#[derive(Debug, Default)]
pub(super) struct Workers {
    pub(super) own: Workspace,
    #[cfg(feature = "rayon")]
    helpers: Vec<Workspace>,
}

impl Workers {
    /// Does every job, in any order.
    pub(super) fn run<Job>(
        &mut self,
        jobs: impl ExactSizeIterator<Item = Job> + Send,
        work: impl Fn(&mut Workspace, Job) + Sync,
    ) {
        let count = jobs.len();
        let jobs = std::sync::Mutex::new(jobs);
        let next = || jobs.lock().expect("taking a job does not panic").next();
        self.share(count, &|workspace| {
            while let Some(job) = next() {
                work(workspace, job);
            }
        });
    }

    /// Runs `work` on up to `most` threads, of which this is one.
    #[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
    fn share(&mut self, most: usize, work: &(dyn Fn(&mut Workspace) + Sync)) {
        #[cfg(feature = "rayon")]
        if most > 1
            && let helpers @ 1.. = threads().min(most) - 1
        {
            self.helpers.resize_with(self.helpers.len().max(helpers), Workspace::default);
            return rayon::in_place_scope(|scope| {
                for workspace in &mut self.helpers[..helpers] {
                    scope.spawn(move |_| work(workspace));
                }
                work(&mut self.own);
            });
        }
        work(&mut self.own);
    }
}
