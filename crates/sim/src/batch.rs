//! Many trials without erasures at once, so that the code and the decoder can use vector lanes.

use weftcode_core::{Code, Decoder, Word};
use weftcode_field::LANES;

use crate::link::outcome_of_refusal;
use crate::{Channel, Model, Outcome, Stream};

/// Fewer rows than this gain nothing from a batch.
const FEWEST_ROWS: usize = 16;

/// A batch has about this many symbols, so that it stays in cache.
const SYMBOLS: usize = 1 << 16;

/// Lanes are filled even beyond the cache, but not beyond this many symbols.
const MOST_SYMBOLS: usize = 1 << 22;

type Symbol<D> = <<D as Decoder>::Code as Code>::Symbol;
type Message<D> = <<D as Decoder>::Code as Code>::Message;

pub(crate) struct Batch<'a, D: Decoder, M: Model<D::Code>> {
    decoder: &'a D,
    model: &'a M,
    channel: Channel,
    /// The trials' streams, copied so that the trials can be run again one by one.
    streams: Vec<Stream>,
    /// The messages of one word, which trade places with those in `messages`.
    drawn: Vec<Message<D>>,
    messages: Vec<Message<D>>,
    /// The word that is in the channel.
    word: Option<Word<Symbol<D>>>,
    sent: Vec<Symbol<D>>,
    received: Vec<Symbol<D>>,
    channel_scratch: M::Scratch,
    decoder_scratch: D::Scratch,
}

impl<'a, D: Decoder, M: Model<D::Code>> Batch<'a, D, M> {
    pub(crate) fn new(decoder: &'a D, model: &'a M, channel: Channel) -> Self {
        Self {
            decoder,
            model,
            channel,
            streams: Vec::new(),
            drawn: Vec::new(),
            messages: Vec::new(),
            word: None,
            sent: Vec::new(),
            received: Vec::new(),
            channel_scratch: M::Scratch::default(),
            decoder_scratch: D::Scratch::default(),
        }
    }

    fn word_len(&self) -> usize {
        (self.decoder.code().rows() * self.decoder.code().length()).max(1)
    }

    pub(crate) fn most_words(&self) -> usize {
        let in_cache = SYMBOLS.div_ceil(self.word_len()).next_multiple_of(LANES);
        in_cache.min(MOST_SYMBOLS.div_ceil(self.word_len()))
    }

    /// Appends the outcomes of the trials and returns true. If the trials are too few, or one is
    /// invalid, it appends nothing, and leaves them to be run one by one.
    pub(crate) fn run(&mut self, streams: &[Stream], outcomes: &mut Vec<Outcome>) -> bool {
        if streams.len() == 1 || streams.len() * self.decoder.code().rows() < FEWEST_ROWS {
            return false;
        }
        self.streams.clear();
        self.streams.extend_from_slice(streams);
        let first = outcomes.len();
        let is_valid = self.transmit().is_some() && self.decode(outcomes);
        if !is_valid {
            outcomes.truncate(first);
        }
        is_valid
    }

    /// Fills `sent` and `received`, unless the code refuses the messages.
    fn transmit(&mut self) -> Option<()> {
        let (code, word_len) = (self.decoder.code(), self.word_len());
        let rows = code.rows();
        for (index, stream) in self.streams.iter_mut().enumerate() {
            self.model.draw_messages(stream, &mut self.drawn);
            if self.drawn.len() != rows {
                return None;
            }
            match self.messages.get_mut(index * rows..(index + 1) * rows) {
                Some(messages) => messages.swap_with_slice(&mut self.drawn),
                None => self.messages.append(&mut self.drawn),
            }
        }
        let messages = &self.messages[..self.streams.len() * rows];
        let word = match &mut self.word {
            Some(word) => word,
            none => none.insert(code.encode(&messages[..rows]).ok()?),
        };
        self.sent.resize(self.streams.len() * word_len, word.as_slice()[0].clone());
        code.encode_batch(messages, &mut self.sent).ok()?;

        self.received.clear();
        for (stream, sent) in self.streams.iter_mut().zip(self.sent.chunks_exact(word_len)) {
            word.as_mut_slice().clone_from_slice(sent);
            self.model.corrupt(self.channel, stream, word, &mut self.channel_scratch);
            self.received.extend_from_slice(word.as_slice());
        }
        Some(())
    }

    /// Returns whether every trial was valid.
    fn decode(&mut self, outcomes: &mut Vec<Outcome>) -> bool {
        let (first, word_len) = (outcomes.len(), self.word_len());
        let result = self.decoder.correct_batch(
            &mut self.received,
            &D::Erasures::default(),
            &mut self.decoder_scratch,
            &mut |_, result| {
                outcomes.extend(result.map_or_else(outcome_of_refusal, |_| Ok(Outcome::Correct)))
            },
        );
        let words = self.sent.chunks_exact(word_len).zip(self.received.chunks_exact(word_len));
        for (outcome, (sent, decoded)) in outcomes[first..].iter_mut().zip(words) {
            if *outcome == Outcome::Correct && sent != decoded {
                *outcome = Outcome::Miscorrection;
            }
        }
        result.is_ok() && outcomes.len() == first + self.streams.len()
    }
}
