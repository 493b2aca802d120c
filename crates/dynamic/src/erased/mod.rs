//! Where the types end. Each generic function here is compiled once for a field and a metric,
//! whatever the family and decoder, and everything above it only once.

mod alphabet;
mod boxed;

use std::sync::Arc;

use weftcode_core::{Code, DecodeError, Decoder, InputError, Word};
use weftcode_sim::{Channel, Experiment, Link, Model, SimError};

use crate::{Decoded, Message, Received, Replay};
use alphabet::Losses;
pub(crate) use alphabet::{Alphabet, Residues};
use boxed::{AnyDecoder, BoxedCode, BoxedDecoder};
pub(crate) use boxed::{Scratch, Theory};

/// A decoder on plain integers, which the caller has checked against the code.
pub(crate) trait Engine: Send + Sync {
    fn decode(&self, received: &Received, scratch: &mut Scratch) -> Result<Decoded, DecodeError>;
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
        let boxed = BoxedDecoder { code: self.code.clone(), decoder: decoder.clone() };
        Box::new(TypedEngine { code: self.clone(), decoder, link: Link::new(boxed, model) })
    }
}

struct TypedEngine<A: Alphabet, M, E> {
    code: TypedCode<A>,
    decoder: Arc<dyn AnyDecoder<A::Symbol, E>>,
    link: Link<DecoderOver<A, E>, M>,
}

impl<A, M, E> Engine for TypedEngine<A, M, E>
where
    A: Alphabet,
    M: Model<CodeOver<A>, Erasures = E> + Send,
    E: Losses<A::Symbol>,
    DecoderOver<A, E>: Decoder<Code = CodeOver<A>, Erasures = E>,
{
    fn decode(&self, received: &Received, scratch: &mut Scratch) -> Result<Decoded, DecodeError> {
        let TypedCode { alphabet, code } = &self.code;
        let mut word = alphabet.word(&received.word);
        let erasures = E::typed(&received.erasures, &|number| alphabet.symbol(number));
        let report = self.decoder.correct_word(&mut word, &erasures, scratch)?.clone();
        let messages = code.messages(&word).expect("a decoder returns a codeword");
        Ok(alphabet.plain_result(weftcode_core::Decoded::new(word, messages, report)))
    }

    fn theory(&self) -> &dyn Theory {
        &*self.decoder
    }

    fn experiment(&self) -> &dyn Experiment {
        &self.link
    }

    fn replay(&self, seed: u64, channel: Channel, trial: u64) -> Result<Replay, SimError> {
        let alphabet = &self.code.alphabet;
        let words = self.link.replay(seed, channel, trial)?;
        let received = Received {
            word: alphabet.plain_word(&words.received),
            erasures: words.erasures.plain(&|symbol| alphabet.number_of(symbol)),
        };
        Ok(Replay { sent: alphabet.plain_word(&words.sent), received })
    }
}
