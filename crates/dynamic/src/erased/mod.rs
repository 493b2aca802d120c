//! Where the types end. Each generic function here is compiled once for a field and a metric,
//! whatever the family and decoder, and everything above it only once.

mod alphabet;
mod boxed;

use std::any::Any;
use std::sync::Arc;

use weftcode_core::{Code, DecodeError, Decoder, InputError, RankErasures, Report, Word};
use weftcode_sim::{Channel, Experiment, Link, Model, SimError};

use crate::{Decoded, Message, Received, Replay};
pub(crate) use alphabet::{Alphabet, Residues};
use alphabet::{Losses, shaped};
use boxed::AnyDecoder;
pub(crate) use boxed::{BoxedCode, BoxedDecoder, InPlace, OnWord, Scratch, Theory};

/// A decoder on plain integers, which the caller has checked against the code.
pub(crate) trait Engine: Send + Sync {
    /// Decodes the words in `numbers`, which share their erasures, and appends their outcomes.
    fn decode(
        &self,
        numbers: &[u128],
        erasures: &RankErasures<u128>,
        scratch: &mut Scratch,
        outcomes: &mut Vec<Result<Decoded, DecodeError>>,
    );

    /// Its [`BoxedDecoder`], if symbols are their own numbers.
    fn boxed(&self) -> Option<&dyn Any>;
    fn theory(&self) -> &dyn Theory;
    fn experiment(&self) -> &dyn Experiment;
    fn replay(&self, seed: u64, channel: Channel, trial: u64) -> Result<Replay, SimError>;
}

type CodeOver<A> = BoxedCode<<A as Alphabet>::Symbol, <A as Alphabet>::Message>;
type DecoderOver<A, E> = BoxedDecoder<<A as Alphabet>::Symbol, <A as Alphabet>::Message, E>;

/// A code of any family over the alphabet `A`.
#[derive(Clone)]
pub(crate) struct TypedCode<A: Alphabet> {
    alphabet: A,
    code: CodeOver<A>,
}

impl<A: Alphabet> TypedCode<A> {
    pub(crate) fn new<C>(alphabet: A, code: Arc<C>) -> Self
    where
        C: Code<Symbol = A::Symbol, Message = A::Message> + 'static,
    {
        Self { alphabet, code: BoxedCode::new(code) }
    }

    /// The same code, with a faster way through flat batches.
    pub(crate) fn with_in_place(mut self, code: Arc<dyn InPlace<A::Symbol>>) -> Self {
        self.code.in_place = Some(code);
        self
    }

    pub(crate) fn encode(&self, messages: &[Message]) -> Result<Word<u128>, InputError> {
        Ok(self.alphabet.plain_word(&self.code.encode(&self.alphabet.messages(messages))?))
    }

    /// Joins one of its decoders to the model of its channels.
    pub(crate) fn engine<M>(
        &self,
        decoder: Arc<dyn AnyDecoder<A::Symbol, M::Erasures>>,
        model: M,
    ) -> Box<dyn Engine>
    where
        M: Model<CodeOver<A>, Erasures: Losses<A::Symbol>> + Send + 'static,
    {
        let link =
            Link::new(BoxedDecoder { code: self.code.clone(), decoder: decoder.clone() }, model);
        let boxed = BoxedDecoder { code: self.code.clone(), decoder };
        Box::new(TypedEngine { alphabet: self.alphabet.clone(), boxed, link })
    }
}

struct TypedEngine<A: Alphabet, M, E> {
    alphabet: A,
    boxed: DecoderOver<A, E>,
    link: Link<DecoderOver<A, E>, M>,
}

/// The outcome of each word that `correct` is run on.
fn collect_reports(
    correct: &mut dyn FnMut(OnWord<'_>) -> Result<(), InputError>,
) -> Vec<Result<Report, DecodeError>> {
    let mut reports = Vec::new();
    correct(&mut |_, outcome| reports.push(outcome.cloned())).expect("admitted words are whole");
    reports
}

impl<A, M, E> Engine for TypedEngine<A, M, E>
where
    A: Alphabet,
    M: Model<CodeOver<A>, Erasures = E> + Send,
    E: Losses<A::Symbol>,
    DecoderOver<A, E>: Decoder<Code = CodeOver<A>, Erasures = E>,
{
    fn decode(
        &self,
        numbers: &[u128],
        erasures: &RankErasures<u128>,
        scratch: &mut Scratch,
        outcomes: &mut Vec<Result<Decoded, DecodeError>>,
    ) {
        let (alphabet, BoxedDecoder { code, decoder }) = (&self.alphabet, &self.boxed);
        let mut symbols = alphabet.symbols(numbers);
        let erasures = E::typed(erasures, &|number| alphabet.symbol(number));
        let reports = collect_reports(&mut |on_word| {
            decoder.correct_words(&mut symbols, &erasures, scratch, on_word)
        });
        for (symbols, report) in symbols.chunks(code.rows() * code.length()).zip(reports) {
            outcomes.push(report.map(|report| {
                let word = shaped(code.rows(), symbols.to_vec());
                let messages = code.messages(&word).expect("a decoder returns a codeword");
                alphabet.plain_result(weftcode_core::Decoded::new(word, messages, report))
            }));
        }
    }

    fn boxed(&self) -> Option<&dyn Any> {
        A::IS_PLAIN.then_some(&self.boxed)
    }

    fn theory(&self) -> &dyn Theory {
        &*self.boxed.decoder
    }

    fn experiment(&self) -> &dyn Experiment {
        &self.link
    }

    fn replay(&self, seed: u64, channel: Channel, trial: u64) -> Result<Replay, SimError> {
        let alphabet = &self.alphabet;
        let words = self.link.replay(seed, channel, trial)?;
        let received = Received {
            word: alphabet.plain_word(&words.received),
            erasures: words.erasures.plain(&|symbol| alphabet.number_of(symbol)),
        };
        Ok(Replay { sent: alphabet.plain_word(&words.sent), received })
    }
}
