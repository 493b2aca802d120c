//! The algebra of explanations: which shards the syndromes point at, and whether a guess fits.

use weftcode_codes_rs::field::{Binary8, Field};
use weftcode_keyeq::{Register, RegisterSynthesizer, Solver};

use crate::shards::ShardCode;
use crate::shards::set::ShardSet;
use crate::shards::survey::Span;

/// The sums s_j of c_i u_i x_i^j over the bytes c_i of one row, with some shards taken out.
#[derive(Clone)]
struct Sequence {
    erased: ShardSet,
    terms: Vec<u8>,
}

impl Sequence {
    fn of_row(code: &ShardCode, bytes: &[u8], erased: ShardSet) -> Self {
        let f = code.field();
        let mut products = bytes.to_vec();
        f.mul_each(&mut products, code.row.check_multipliers());
        let next_term = |_| {
            let sum = products.iter().fold(0, |sum, product| sum ^ product);
            f.mul_each(&mut products, code.row.points());
            sum
        };
        let terms = (0..code.parity_shards()).map(next_term).collect();
        let mut sequence = Self { erased: ShardSet::EMPTY, terms };
        sequence.erase(code, erased);
        sequence
    }

    /// Each shard that is taken out costs one term: s_(j+1) - x s_j does not depend on the shard at x.
    fn erase(&mut self, code: &ShardCode, shards: ShardSet) {
        for shard in (shards - self.erased).iter() {
            let point = code.row.points()[shard];
            for j in 1..self.terms.len() {
                self.terms[j - 1] = self.terms[j] ^ code.field().mul(point, self.terms[j - 1]);
            }
            self.terms.pop();
        }
        self.erased = self.erased | shards;
    }

    fn is_zero(&self) -> bool {
        self.terms.iter().all(|&term| term == 0)
    }
}

/// Bad shards that explain every witness and leave each a check.
#[derive(Clone, Copy)]
pub(in crate::shards) struct Located {
    pub(in crate::shards) wrong: ShardSet,
    /// Whether no other set is as small.
    pub(in crate::shards) is_smallest: bool,
}

/// The syndromes of some witnesses.
pub(in crate::shards) struct Syndromes<'a> {
    code: &'a ShardCode,
    sequences: Vec<Sequence>,
    /// The sequences without the shards of a guess.
    reduced: Vec<Sequence>,
    synthesizer: RegisterSynthesizer<u8>,
}

impl<'a> Syndromes<'a> {
    pub(in crate::shards) fn of_spans<'s>(
        code: &'a ShardCode,
        spans: impl IntoIterator<Item = &'s Span>,
    ) -> Self {
        let rows = spans.into_iter().flat_map(|span| {
            span.witnesses.iter().map(|witness| (witness.bytes.as_slice(), span.erased))
        });
        Self::of_rows(code, rows)
    }

    /// Each row comes with its erased shards.
    pub(in crate::shards) fn of_rows<'r>(
        code: &'a ShardCode,
        rows: impl IntoIterator<Item = (&'r [u8], ShardSet)>,
    ) -> Self {
        let sequences = rows.into_iter().map(|(row, erased)| Sequence::of_row(code, row, erased));
        let sequences: Vec<_> = sequences.filter(|sequence| !sequence.is_zero()).collect();
        Self { code, reduced: sequences.clone(), sequences, synthesizer: Default::default() }
    }

    fn reduce(&mut self, erased: ShardSet) {
        for (reduced, sequence) in self.reduced.iter_mut().zip(&self.sequences) {
            reduced.erased = sequence.erased;
            reduced.terms.clone_from(&sequence.terms);
            reduced.erase(self.code, erased);
        }
    }

    /// Whether the shards outside `wrong` agree, with a check to spare.
    pub(in crate::shards) fn fit(&mut self, wrong: ShardSet) -> bool {
        self.reduce(wrong);
        self.reduced.iter().all(|sequence| !sequence.terms.is_empty() && sequence.is_zero())
    }

    /// The shortest locator of the errors that are left once `guess` is erased, if it leaves a check.
    fn locator(&mut self, guess: ShardSet) -> Option<&Register<u8>> {
        self.reduce(guess);
        let (f, reduced) = (self.code.field(), &self.reduced);
        let terms = |index: usize| reduced[index].terms.as_slice();
        let longest = reduced.iter().map(|sequence| sequence.terms.len()).max();
        let register = self.synthesizer.synthesize(f, Solver::Auto, reduced.len(), terms);
        longest.is_none_or(|longest| register.length() < longest).then_some(register)
    }

    /// Whether several sets of the same size may explain what is left once `guess` is erased.
    pub(in crate::shards) fn has_several_answers(&mut self, guess: ShardSet) -> bool {
        self.locator(guess).is_some_and(|locator| !locator.is_unique())
    }

    /// Erases `guess`, decodes the rest jointly, and keeps the shards that turn out to be wrong.
    pub(in crate::shards) fn locate(&mut self, guess: ShardSet) -> Option<Located> {
        let code = self.code;
        let locator = self.locator(guess)?;
        let is_root = |shard: usize| {
            evaluate(code.field(), locator.characteristic(), code.row.points()[shard]) == 0
        };
        let roots = (code.all_shards() - guess).filter(is_root);
        let is_smallest = guess.is_empty() && locator.is_unique();
        if roots.len() != locator.length() || !self.fit(guess | roots) {
            return None;
        }
        let needed = guess.filter(|shard| !self.fit((guess | roots).without(shard)));
        Some(Located { wrong: needed | roots, is_smallest })
    }

    /// Whether each row lies within half the distance of a codeword, so that it decodes alone.
    pub(in crate::shards) fn each_row_decodes_alone(&self) -> bool {
        self.sequences.iter().all(|sequence| {
            let (sequences, reduced) = (vec![sequence.clone()], vec![sequence.clone()]);
            let mut alone =
                Self { code: self.code, sequences, reduced, synthesizer: Default::default() };
            let located = alone.locate(ShardSet::EMPTY);
            located.is_some_and(|located| 2 * located.wrong.len() <= sequence.terms.len())
        })
    }
}

fn evaluate(f: &Binary8, coefficients: &[u8], point: u8) -> u8 {
    coefficients.iter().rfold(0, |value, coefficient| f.mul(point, value) ^ coefficient)
}
