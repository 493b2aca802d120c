//! Many words at once.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use weftcode_core::DecodeError;

use super::Decoder;
use crate::erased::Scratch;
use crate::error::{Result, refuse};
use crate::{Decoded, Received};

/// The threads meet after this long, so that the caller hears of their progress.
const ROUND_TIME: Duration = Duration::from_millis(100);

/// A thread claims at most this many words at a time.
const MOST_CLAIMED: usize = 256;

type Outcome = Result<Decoded, DecodeError>;

impl Decoder {
    /// Decodes words on all threads of the current rayon pool. The results keep their order, and a
    /// word that fails or does not fit spoils only its own.
    ///
    /// `on_progress` runs on the calling thread, several times a second and at the end. It is given
    /// the number of words that are done, and can cancel the rest.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use weftcode_dynamic::{Code, DecoderKind, Received, RsDescription, Tuning, Word};
    ///
    /// let code = Code::new(&RsDescription::new("7".parse()?, 4, vec![1]).into())?;
    /// let words = [[5, 5, 0, 5], [1, 2, 3, 4]].map(|row| Received::new(Word::from_rows([row]).unwrap()));
    /// let decoder = code.decoder(DecoderKind::Auto, &Tuning::default())?;
    /// let results = decoder.decode_batch(&words, &mut |_done| ControlFlow::Continue(()))?;
    /// assert!(results[0].is_ok() && results[1].is_err());
    /// # Ok::<(), weftcode_dynamic::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the callback cancels the batch before its end.
    pub fn decode_batch(
        &self,
        words: &[Received],
        on_progress: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> Result<Vec<Result<Decoded, DecodeError>>> {
        let mut outcomes = Vec::with_capacity(words.len());
        loop {
            self.run_round(words, &mut outcomes);
            let wish = on_progress(outcomes.len());
            if outcomes.len() == words.len() {
                return Ok(outcomes);
            }
            if wish.is_break() {
                refuse!(Cancelled, "cancelled after {} of {} words", outcomes.len(), words.len());
            }
        }
    }

    /// Neighbours with equal erasures reach the decoder together, which can be much faster.
    fn decode_run(&self, words: &[Received], scratch: &mut Scratch) -> Vec<Outcome> {
        let mut outcomes = Vec::with_capacity(words.len());
        let mut numbers = Vec::new();
        for alike in words.chunk_by(|a, b| a.erasures == b.erasures) {
            let mut flush = |numbers: &mut Vec<u128>, outcomes: &mut Vec<Outcome>| {
                if !numbers.is_empty() {
                    self.engine().decode(numbers, &alike[0].erasures, scratch, outcomes);
                    numbers.clear();
                }
            };
            for received in alike {
                match self.code.admit(received) {
                    Ok(admitted) => numbers.extend_from_slice(admitted.word.as_slice()),
                    Err(error) => {
                        flush(&mut numbers, &mut outcomes);
                        outcomes.push(Err(error.into()));
                    }
                }
            }
            flush(&mut numbers, &mut outcomes);
        }
        outcomes
    }

    /// Appends the outcomes of as many further words as a round has time for.
    fn run_round(&self, words: &[Received], outcomes: &mut Vec<Outcome>) {
        let start = Instant::now();
        let next = AtomicUsize::new(outcomes.len());
        let by_thread = rayon::broadcast(|_| {
            let mut scratch = Scratch::default();
            let mut runs: Vec<(usize, Vec<Outcome>)> = Vec::new();
            // Claims grow only while words are quick, so that slow ones are shared and cancelled.
            let mut claimed = 1;
            loop {
                let first = next.fetch_add(claimed, Ordering::Relaxed);
                if first >= words.len() {
                    return runs;
                }
                let run = &words[first..words.len().min(first + claimed)];
                let run_start = Instant::now();
                runs.push((first, self.decode_run(run, &mut scratch)));
                if start.elapsed() >= ROUND_TIME {
                    return runs;
                }
                let is_quick = run_start.elapsed() < ROUND_TIME / 100;
                claimed = if is_quick { MOST_CLAIMED.min(2 * claimed) } else { 1 };
            }
        });
        let mut runs: Vec<_> = by_thread.into_iter().flatten().collect();
        runs.sort_unstable_by_key(|(first, _)| *first);
        for (_, mut run) in runs {
            outcomes.append(&mut run);
        }
    }
}
