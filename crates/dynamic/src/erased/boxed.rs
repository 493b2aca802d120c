//! A code and a decoder behind trait objects. They keep only the types of their symbols, messages
//! and erasures, so that what is built on them is not compiled again for each decoder.

use std::any::Any;
use std::sync::Arc;

use weftcode_core::{
    Code, DecodeError, Decoder, FailureProbability, InputError, Radius, Report, Word,
};

/// The working memory of whichever decoder used it first.
#[derive(Default)]
pub(crate) struct Scratch(Option<Box<dyn Any + Send>>);

impl Scratch {
    fn typed<T: Default + Send + 'static>(&mut self) -> &mut T {
        if self.0.is_none() {
            self.0 = Some(Box::new(T::default()));
        }
        let own = self.0.as_mut().and_then(|memory| memory.downcast_mut());
        own.expect("working memory serves one decoder")
    }
}

/// What [`Decoder::correct_batch`] tells of each word.
pub(crate) type OnWord<'a> = &'a mut dyn FnMut(usize, Result<&Report, DecodeError>);

/// A code that works on many words in the caller's buffer. Each row starts with its message.
pub(crate) trait InPlace<S>: Send + Sync {
    fn encode_words(&self, words: &mut [S]) -> Result<(), InputError>;
    fn read_messages(&self, codewords: &mut [S]) -> Result<(), InputError>;
}

/// Only symbols this narrow are encoded faster in batches, so no others compile the code for that.
const fn has_lanes<S>() -> bool {
    size_of::<S>() <= 2
}

/// The part of [`Code`] that is used. An object of that trait would compile all its other methods.
trait AnyCode<S, M>: Send + Sync {
    fn encode_messages(&self, messages: &[M]) -> Result<Word<S>, InputError>;
    fn encode_many(&self, messages: &[M], codewords: &mut [S]) -> Result<(), InputError>;
    fn messages_of(&self, codeword: &Word<S>) -> Result<Vec<M>, InputError>;
}

impl<C: Code> AnyCode<C::Symbol, C::Message> for C {
    fn encode_messages(&self, messages: &[C::Message]) -> Result<Word<C::Symbol>, InputError> {
        self.encode(messages)
    }

    fn encode_many(
        &self,
        messages: &[C::Message],
        codewords: &mut [C::Symbol],
    ) -> Result<(), InputError> {
        if const { has_lanes::<C::Symbol>() } {
            self.encode_batch(messages, codewords)
        } else {
            unreachable!("wide symbols are encoded word by word")
        }
    }

    fn messages_of(&self, codeword: &Word<C::Symbol>) -> Result<Vec<C::Message>, InputError> {
        self.messages(codeword)
    }
}

#[derive(Clone)]
pub(crate) struct BoxedCode<S, M> {
    code: Arc<dyn AnyCode<S, M>>,
    pub(crate) in_place: Option<Arc<dyn InPlace<S>>>,
    rows: usize,
    length: usize,
    distance: usize,
}

impl<S, M> BoxedCode<S, M> {
    pub(super) fn new<C: Code<Symbol = S, Message = M> + 'static>(code: Arc<C>) -> Self {
        let (rows, length, distance) = (code.rows(), code.length(), code.distance());
        Self { code, in_place: None, rows, length, distance }
    }
}

impl<S, M> Code for BoxedCode<S, M>
where
    S: Clone + PartialEq + Send + Sync,
    M: Clone + PartialEq + Send + Sync,
{
    type Symbol = S;
    type Message = M;

    fn rows(&self) -> usize {
        self.rows
    }

    fn length(&self) -> usize {
        self.length
    }

    fn distance(&self) -> usize {
        self.distance
    }

    fn encode(&self, messages: &[M]) -> Result<Word<S>, InputError> {
        self.code.encode_messages(messages)
    }

    fn encode_batch(&self, messages: &[M], codewords: &mut [S]) -> Result<(), InputError> {
        if const { has_lanes::<S>() } {
            return self.code.encode_many(messages, codewords);
        }
        let expected = self.count_words(codewords.len())? * self.rows;
        if messages.len() != expected {
            return Err(InputError::RowCount { expected, found: messages.len() });
        }
        let words = codewords.chunks_mut(self.rows * self.length);
        messages
            .chunks(self.rows)
            .zip(words)
            .try_for_each(|(rows, word)| self.encode_slice(rows, word))
    }

    fn messages(&self, codeword: &Word<S>) -> Result<Vec<M>, InputError> {
        self.code.messages_of(codeword)
    }
}

/// What a decoder promises, beside `erased` columns.
pub(crate) trait Theory: Send + Sync {
    fn radius_beside(&self, erased: usize) -> Option<Radius>;
    fn failure_beside(&self, errors: usize, erased: usize) -> Option<FailureProbability>;
}

impl<D: Decoder> Theory for D {
    fn radius_beside(&self, erased: usize) -> Option<Radius> {
        self.radius_with_erasures(erased)
    }

    fn failure_beside(&self, errors: usize, erased: usize) -> Option<FailureProbability> {
        self.failure_probability_with_erasures(errors, erased)
    }
}

/// The part of [`Decoder`] that is used.
pub(crate) trait AnyDecoder<S, E>: Theory {
    fn correct_word<'s>(
        &self,
        word: &mut Word<S>,
        erasures: &E,
        scratch: &'s mut Scratch,
    ) -> Result<&'s Report, DecodeError>;

    fn correct_words(
        &self,
        symbols: &mut [S],
        erasures: &E,
        scratch: &mut Scratch,
        on_word: OnWord<'_>,
    ) -> Result<(), InputError>;
}

impl<D> AnyDecoder<<D::Code as Code>::Symbol, D::Erasures> for D
where
    D: Decoder<Scratch: 'static>,
{
    fn correct_word<'s>(
        &self,
        word: &mut Word<<D::Code as Code>::Symbol>,
        erasures: &D::Erasures,
        scratch: &'s mut Scratch,
    ) -> Result<&'s Report, DecodeError> {
        self.correct(word, erasures, scratch.typed())
    }

    fn correct_words(
        &self,
        symbols: &mut [<D::Code as Code>::Symbol],
        erasures: &D::Erasures,
        scratch: &mut Scratch,
        on_word: OnWord<'_>,
    ) -> Result<(), InputError> {
        self.correct_batch(symbols, erasures, scratch.typed(), on_word)
    }
}

pub(crate) struct BoxedDecoder<S, M, E> {
    pub(super) code: BoxedCode<S, M>,
    pub(super) decoder: Arc<dyn AnyDecoder<S, E>>,
}

impl<S, M, E> Decoder for BoxedDecoder<S, M, E>
where
    S: Clone + PartialEq + Send + Sync,
    M: Clone + PartialEq + Send + Sync,
    E: Default + Send + Sync,
{
    type Code = BoxedCode<S, M>;
    type Erasures = E;
    type Scratch = Scratch;

    fn code(&self) -> &Self::Code {
        &self.code
    }

    fn radius_with_erasures(&self, erasures: usize) -> Option<Radius> {
        self.decoder.radius_beside(erasures)
    }

    fn correct<'s>(
        &self,
        word: &mut Word<S>,
        erasures: &E,
        scratch: &'s mut Scratch,
    ) -> Result<&'s Report, DecodeError> {
        self.decoder.correct_word(word, erasures, scratch)
    }

    fn correct_batch(
        &self,
        symbols: &mut [S],
        erasures: &E,
        scratch: &mut Scratch,
        on_word: OnWord<'_>,
    ) -> Result<(), InputError> {
        self.decoder.correct_words(symbols, erasures, scratch, on_word)
    }
}
