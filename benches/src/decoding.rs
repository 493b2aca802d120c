//! Runners that decode simulated words.

use std::time::Instant;

use weftcode::sim::{Channel, Link, Model, Transmission};
use weftcode::{Code, Decoder};

use crate::contest::{Contest, Entry};

/// The words of one trial for the decoder `D`.
pub type Trial<D> = Transmission<<<D as Decoder>::Code as Code>::Symbol, <D as Decoder>::Erasures>;

/// The first trials on a channel that the decoder corrects. At the radius a few fail, by design.
pub fn trials<D, M>(decoder: &D, model: M, channel: Channel, count: u64) -> Vec<Trial<D>>
where
    D: Decoder + Clone,
    M: Model<D::Code, Erasures = D::Erasures>,
{
    let link = Link::new(decoder.clone(), model);
    let all = (0..2 * count).map(|trial| link.replay(0, channel, trial).expect("a valid channel"));
    let is_corrected = |trial: &Trial<D>| {
        decoder
            .decode_with_erasures(&trial.received, &trial.erasures)
            .is_ok_and(|found| found.codeword == trial.sent)
    };
    let trials: Vec<_> = all.filter(is_corrected).take(count as usize).collect();
    assert_eq!(trials.len() as u64, count, "most words are lost");
    trials
}

/// Adds a runner that corrects these words in place, and checks each result outside its time.
pub fn add_decoder<D: Decoder + 'static>(
    contest: &mut Contest,
    name: impl Into<String>,
    decoder: D,
    trials: Vec<Trial<D>>,
) -> Entry {
    let mut scratch = D::Scratch::default();
    contest.add_self_timed(name, trials.len(), move || {
        let mut words: Vec<_> = trials.iter().map(|trial| trial.received.clone()).collect();
        let start = Instant::now();
        for (word, trial) in words.iter_mut().zip(&trials) {
            decoder.correct(word, &trial.erasures, &mut scratch).expect("within the radius");
        }
        let elapsed = start.elapsed();
        assert!(words.iter().eq(trials.iter().map(|trial| &trial.sent)), "decoding is wrong");
        elapsed
    })
}
