//! Where the channels strike, whatever the symbols are.

use weftcode_core::{Erasures, Word};

use crate::{Channel, Stream};

/// An additive group of symbols for each column.
pub(crate) trait Alphabet {
    type Symbol: Copy + PartialEq;

    fn zero(&self) -> Self::Symbol;
    fn add(&self, column: usize, a: Self::Symbol, b: Self::Symbol) -> Self::Symbol;
    fn fill(&self, column: usize, stream: &mut Stream, out: &mut [Self::Symbol]);

    /// Fills `out`, which must not be empty, with a uniform nonzero vector.
    fn fill_nonzero(&self, column: usize, stream: &mut Stream, out: &mut [Self::Symbol]) {
        self.fill(column, stream, out);
        while out.iter().all(|&symbol| symbol == self.zero()) {
            self.fill(column, stream, out);
        }
    }
}

/// Working memory of a channel.
#[derive(Debug)]
pub struct DamageScratch<S> {
    order: Vec<usize>,
    chosen: Vec<usize>,
    values: Vec<S>,
}

impl<S> Default for DamageScratch<S> {
    fn default() -> Self {
        Self { order: Vec::new(), chosen: Vec::new(), values: Vec::new() }
    }
}

/// A word in the channel. Symbols are numbered as they are sent, column by column.
pub(crate) struct Damage<'a, A: Alphabet> {
    pub(crate) alphabet: &'a A,
    pub(crate) stream: &'a mut Stream,
    pub(crate) word: &'a mut Word<A::Symbol>,
    pub(crate) erasures: &'a mut Erasures,
    pub(crate) scratch: &'a mut DamageScratch<A::Symbol>,
}

impl<A: Alphabet> Damage<'_, A> {
    pub(crate) fn add_to_column(&mut self, column: usize, values: &[A::Symbol]) {
        for (row, &value) in self.word.iter_rows_mut().zip(values) {
            row[column] = self.alphabet.add(column, row[column], value);
        }
    }

    /// Strikes the `index`th column, or the `index`th symbol if `whole` is false.
    fn strike(&mut self, index: usize, whole: bool, erase: bool) {
        let rows = self.word.rows();
        let (column, first, count) =
            if whole { (index, 0, rows) } else { (index / rows, index % rows, 1) };
        let values = &mut self.scratch.values;
        values.resize(count, self.alphabet.zero());
        match erase {
            false => self.alphabet.fill_nonzero(column, self.stream, values),
            true => self.alphabet.fill(column, self.stream, values),
        }
        for (row, &value) in (first..).zip(&*values) {
            self.word[(row, column)] = self.alphabet.add(column, self.word[(row, column)], value);
        }
        match (erase, whole) {
            (true, true) => self.erasures.erase_column(column),
            (true, false) => self.erasures.erase_symbol(first, column),
            (false, _) => {}
        }
    }

    /// Erases `erasures` columns or symbols and returns `errors` others, all chosen uniformly.
    pub(crate) fn choose(&mut self, errors: usize, erasures: usize, whole: bool) -> &[usize] {
        let room = if whole { self.word.columns() } else { self.word.as_slice().len() };
        self.stream.choose(
            room,
            errors + erasures,
            &mut self.scratch.order,
            &mut self.scratch.chosen,
        );
        (errors..errors + erasures)
            .for_each(|index| self.strike(self.scratch.chosen[index], whole, true));
        &self.scratch.chosen[..errors]
    }

    fn exactly(&mut self, errors: usize, erasures: usize, whole: bool) {
        self.choose(errors, erasures, whole);
        (0..errors).for_each(|index| self.strike(self.scratch.chosen[index], whole, false));
    }

    fn burst(&mut self, errors: usize, erasures: usize) {
        let others = self.word.as_slice().len() - errors;
        let start = self.stream.below(others as u64 + 1) as usize;
        (start..start + errors).for_each(|index| self.strike(index, false, false));
        self.stream.choose(others, erasures, &mut self.scratch.order, &mut self.scratch.chosen);
        for index in 0..erasures {
            let other = self.scratch.chosen[index];
            self.strike(if other < start { other } else { other + errors }, false, true);
        }
    }

    fn symmetric(&mut self, error: f64, erasure: f64, whole: bool) {
        for index in 0..if whole { self.word.columns() } else { self.word.as_slice().len() } {
            let draw = self.stream.unit();
            if draw < error + erasure {
                self.strike(index, whole, draw >= error);
            }
        }
    }

    /// Applies a channel that needs no more than addition. The others are left to the model.
    pub(crate) fn apply(&mut self, channel: Channel) {
        match channel {
            Channel::Columns { errors, erasures } => self.exactly(errors, erasures, true),
            Channel::Scattered { errors, erasures } => self.exactly(errors, erasures, false),
            Channel::Burst { errors, erasures } => self.burst(errors, erasures),
            Channel::Symmetric { error, erasure } => self.symmetric(error, erasure, false),
            Channel::SymmetricColumns { error, erasure } => self.symmetric(error, erasure, true),
            Channel::Rank { .. } | Channel::RankMetric { .. } => {
                unreachable!(
                    "a model applies the channels of a rank itself, or its check refuses them"
                )
            }
        }
    }
}
