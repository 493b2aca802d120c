//! One trial: a message, the encoder, a channel and the decoder.

use weftcode_core::{Code, Decoder, Word};

use crate::{Channel, Outcome, SimError, Stream};

/// Runs trials on one thread, each with the stream that it is handed.
pub type Worker<'a> = Box<dyn FnMut(&mut Stream) -> Outcome + 'a>;

/// Anything whose trials a [`Simulation`](crate::Simulation) can count.
pub trait Experiment: Sync {
    /// Checks that trials can run on this channel.
    fn check(&self, channel: Channel) -> Result<(), SimError>;

    /// Prepares for trials on a channel that passed the check.
    fn worker(&self, channel: Channel) -> Worker<'_>;
}

/// The messages and errors of a family of codes.
pub trait Model<C: Code>: Sync {
    /// What the receiver learns about lost symbols.
    type Erasures;
    /// Working memory of the channels.
    type Scratch: Default;

    /// Checks that the channel applies to the code.
    fn check(&self, code: &C, channel: Channel) -> Result<(), SimError>;

    /// Replaces `messages` by uniform ones.
    fn draw_messages(&self, stream: &mut Stream, messages: &mut Vec<C::Message>);

    /// Passes a word through a channel that passed the check.
    fn corrupt(
        &self,
        channel: Channel,
        stream: &mut Stream,
        word: &mut Word<C::Symbol>,
        scratch: &mut Self::Scratch,
    ) -> Self::Erasures;
}

/// What one trial sends and receives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transmission<S, E> {
    /// The codeword.
    pub sent: Word<S>,
    /// What the decoder is given.
    pub received: Word<S>,
    /// What it is told is lost.
    pub erasures: E,
}

/// A decoder behind a model's channels.
#[derive(Clone, Debug)]
pub struct Link<D, M> {
    decoder: D,
    model: M,
}

type Sent<D> = Transmission<<<D as Decoder>::Code as Code>::Symbol, <D as Decoder>::Erasures>;

impl<D: Decoder, M: Model<D::Code, Erasures = D::Erasures>> Link<D, M> {
    /// Joins the two.
    pub fn new(decoder: D, model: M) -> Self {
        Self { decoder, model }
    }

    /// The words of one trial, for a closer look at a failure.
    pub fn replay(&self, seed: u64, channel: Channel, trial: u64) -> Result<Sent<D>, SimError> {
        self.model.check(self.decoder.code(), channel)?;
        self.transmit(
            channel,
            &mut Stream::new(seed, channel, trial),
            &mut Vec::new(),
            &mut M::Scratch::default(),
        )
    }

    fn transmit(
        &self,
        channel: Channel,
        stream: &mut Stream,
        messages: &mut Vec<<D::Code as Code>::Message>,
        scratch: &mut M::Scratch,
    ) -> Result<Sent<D>, SimError> {
        self.model.draw_messages(stream, messages);
        let sent = self.decoder.code().encode(messages)?;
        let mut received = sent.clone();
        let erasures = self.model.corrupt(channel, stream, &mut received, scratch);
        Ok(Transmission { sent, received, erasures })
    }
}

impl<D: Decoder, M: Model<D::Code, Erasures = D::Erasures>> Experiment for Link<D, M> {
    fn check(&self, channel: Channel) -> Result<(), SimError> {
        self.replay(0, channel, 0).map(drop)
    }

    fn worker(&self, channel: Channel) -> Worker<'_> {
        let (mut messages, mut channel_scratch, mut decoder_scratch) = Default::default();
        Box::new(move |stream| {
            let Ok(mut words) = self.transmit(channel, stream, &mut messages, &mut channel_scratch)
            else {
                return Outcome::Failure;
            };
            match self.decoder.correct(&mut words.received, &words.erasures, &mut decoder_scratch) {
                Err(_) => Outcome::Failure,
                Ok(_) if words.received == words.sent => Outcome::Correct,
                Ok(_) => Outcome::Miscorrection,
            }
        })
    }
}
