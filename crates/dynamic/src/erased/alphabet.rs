//! Between plain integers and a code's own types. The integers were checked against the code.

use std::borrow::Cow;

use num_bigint::BigUint;
use weftcode_core::{Erasures, RankErasures, Word};
use weftcode_field::FiniteField;

use crate::field::element;
use crate::{Decoded, Message};

/// The symbols and messages of a code.
pub(crate) trait Alphabet: Clone + Send + Sync + 'static {
    type Symbol: Copy + PartialEq + Send + Sync + 'static;
    type Message: Clone + PartialEq + Send + Sync + 'static;

    /// Whether each symbol is the integer that numbers it, so that buffers need no conversion.
    const IS_PLAIN: bool = false;

    fn symbol(&self, number: u128) -> Self::Symbol;
    fn number_of(&self, symbol: Self::Symbol) -> u128;
    fn message(&self, plain: &Message) -> Self::Message;
    fn plain_message(&self, message: &Self::Message) -> Message;

    fn symbols(&self, numbers: &[u128]) -> Vec<Self::Symbol> {
        numbers.iter().map(|&number| self.symbol(number)).collect()
    }

    fn numbers(&self, symbols: &[Self::Symbol]) -> Vec<u128> {
        symbols.iter().map(|&symbol| self.number_of(symbol)).collect()
    }

    fn messages(&self, plain: &[Message]) -> Vec<Self::Message> {
        let mut messages = Vec::new();
        for message in plain {
            messages.push(self.message(message));
        }
        messages
    }

    fn word(&self, plain: &Word<u128>) -> Word<Self::Symbol> {
        shaped(plain.rows(), self.symbols(plain.as_slice()))
    }

    fn plain_word(&self, word: &Word<Self::Symbol>) -> Word<u128> {
        shaped(word.rows(), self.numbers(word.as_slice()))
    }

    fn plain_result(&self, found: weftcode_core::Decoded<Self::Symbol, Self::Message>) -> Decoded {
        let mut messages = Vec::new();
        for message in &found.messages {
            messages.push(self.plain_message(message));
        }
        Decoded::new(self.plain_word(&found.codeword), messages, found.report)
    }
}

pub(super) fn shaped<S>(rows: usize, symbols: Vec<S>) -> Word<S> {
    Word::new(rows, symbols.len() / rows, symbols).expect("a converted word keeps its shape")
}

impl<F: FiniteField> Alphabet for F {
    type Symbol = F::Elem;
    type Message = Vec<F::Elem>;

    const IS_PLAIN: bool = true;

    fn symbol(&self, number: u128) -> F::Elem {
        element(self, number)
    }

    fn number_of(&self, symbol: F::Elem) -> u128 {
        self.number(symbol)
    }

    fn message(&self, plain: &Message) -> Vec<F::Elem> {
        let Message::Symbols(numbers) = plain else { unreachable!("messages are checked") };
        self.symbols(numbers)
    }

    fn plain_message(&self, message: &Vec<F::Elem>) -> Message {
        Message::Symbols(self.numbers(message))
    }
}

/// The alphabet of Chinese remainder codes.
#[derive(Clone)]
pub(crate) struct Residues;

impl Alphabet for Residues {
    type Symbol = u64;
    type Message = BigUint;

    fn symbol(&self, number: u128) -> u64 {
        u64::try_from(number).expect("residues are checked against their moduli on the way in")
    }

    fn number_of(&self, residue: u64) -> u128 {
        residue.into()
    }

    fn message(&self, plain: &Message) -> BigUint {
        let Message::Integer(integer) = plain else { unreachable!("messages are checked") };
        integer.clone()
    }

    fn plain_message(&self, message: &BigUint) -> Message {
        Message::Integer(message.clone())
    }
}

/// The erasures of a metric, on symbols of type `S`.
pub(crate) trait Losses<S>: Clone + Default + Send + Sync + 'static {
    fn typed<'a>(plain: &'a RankErasures<u128>, symbol: &dyn Fn(u128) -> S) -> Cow<'a, Self>;
    fn plain(self, number: &dyn Fn(S) -> u128) -> RankErasures<u128>;
}

impl<S> Losses<S> for Erasures {
    fn typed<'a>(plain: &'a RankErasures<u128>, _: &dyn Fn(u128) -> S) -> Cow<'a, Self> {
        Cow::Borrowed(plain.symbols())
    }

    fn plain(self, _: &dyn Fn(S) -> u128) -> RankErasures<u128> {
        self.into()
    }
}

impl<S: Copy + Send + Sync + 'static> Losses<S> for RankErasures<S> {
    fn typed<'a>(plain: &'a RankErasures<u128>, symbol: &dyn Fn(u128) -> S) -> Cow<'a, Self> {
        Cow::Owned(convert(plain, symbol))
    }

    fn plain(self, number: &dyn Fn(S) -> u128) -> RankErasures<u128> {
        convert(&self, number)
    }
}

fn convert<S: Copy, T>(from: &RankErasures<S>, element: &dyn Fn(S) -> T) -> RankErasures<T> {
    let mut erasures = RankErasures::from(from.symbols().clone());
    for (row, &known) in from.row_erasures() {
        erasures.add_row_erasure(row, element(known));
    }
    for (row, vector) in from.column_erasures() {
        erasures.add_column_erasure(row, vector.to_vec());
    }
    erasures
}
