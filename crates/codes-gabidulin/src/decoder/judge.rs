//! How likely an answer is, and how far it can be trusted.

use weftcode_core::counting::log2_binomial;
use weftcode_core::{Certainty, Chance, Code, ErrorPattern, Likelihood, Word};
use weftcode_field::FiniteField;

use super::attempt::{Attempt, Found};
use crate::counting::Matrices;
use crate::known::Known;

impl<F: FiniteField> Attempt<'_, F> {
    /// Whether a joint answer needs no second opinion: each row is within its own radius, or those
    /// that are not could hardly have fitted by luck. The others are left out of that chance,
    /// since they say nothing of the rows that decoding alone could correct differently.
    pub(super) fn is_safe(&self, joint: &Found<F::Elem>) -> bool {
        let is_heavy = |row: usize| 2 * joint.row_ranks[row] > self.own_free_checks(row);
        !(0..self.code.rows()).any(is_heavy)
            || self.joint_share(joint.rank, &is_heavy).is_negligible()
    }

    /// The likelier of two answers, or the first in a tie.
    pub(super) fn likelier(&self, first: Found<F::Elem>, second: Found<F::Elem>) -> Found<F::Elem> {
        if first.error == second.error {
            return first;
        }
        let second_wins = self.likelihood(&second).beats(self.likelihood(&first));
        Found { has_rival: true, ..if second_wins { second } else { first } }
    }

    /// To the explanations by columns and symbols it adds their likes in the rank metric: one error
    /// of low rank for all rows, and terms of rank one scattered over the rows.
    fn likelihood(&self, found: &Found<F::Elem>) -> Likelihood {
        let rows = self.code.rows();
        let joint = self.joint_matrices(&|_| true);
        let terms: usize = found.row_ranks.iter().sum();
        let mut separate_bits = log2_binomial(terms + rows - 1, terms);
        // What pooling hides of the error has to be described too.
        let mut hidden_bits = -joint.log2_all();
        for (known, &rank) in self.own().iter().zip(&found.row_ranks) {
            separate_bits += self.matrices(known).log2_sphere(rank);
            hidden_bits += self.matrices(known).log2_all();
        }
        let symbol_bits = self.symbol_bits();
        let pattern = ErrorPattern::from_changes(
            &self.received,
            &self.codeword(found),
            self.erasures.symbols(),
            &|_| symbol_bits,
        );
        let shared = Likelihood::from_bits(joint.log2_sphere(found.rank) + hidden_bits);
        pattern.likelihood().or(shared).or(Likelihood::from_bits(separate_bits))
    }

    /// The share of all words whose error has at most the answer's rank, in all and in each row.
    pub(super) fn false_accept(&self, found: &Found<F::Elem>) -> Chance {
        let joint = self.joint_share(found.rank, &|_| true);
        if self.code.rows() == 1 {
            return joint;
        }
        let mut log2_separate = 0.0;
        for (row, known) in self.own().iter().enumerate() {
            let dimension = self.code.component(row).dimension;
            log2_separate +=
                self.share(self.matrices(known), found.row_ranks[row], dimension).log2();
        }
        joint.min(Chance::from_log2(log2_separate))
    }

    pub(super) fn certainty(&self, found: &Found<F::Elem>) -> Certainty {
        if found.unused_checks == 0 {
            Certainty::Unverified
        } else if !found.has_rival && self.is_nearest(found) {
            Certainty::Unique
        } else {
            Certainty::Probable
        }
    }

    /// Whether no other codeword is as near, with the erasures pooled or not.
    fn is_nearest(&self, found: &Found<F::Elem>) -> bool {
        let rows = 0..self.code.rows();
        let is_within_half =
            |row| self.free_checks(&self.pooled, row) >= Some((2 * found.rank).max(1));
        if !rows.clone().all(is_within_half) {
            return false;
        }
        if self.pools_nothing() {
            return true;
        }
        // Pooling may hide a part of the error. Its whole rank is at most that of its rows added
        // up, and at most what it has with zeros at the erased symbols.
        let (code, zero) = (self.code, self.code.field().zero());
        let error = Word::new(code.rows(), code.length(), found.error.clone());
        let error = error.expect("an error has whole rows");
        let error =
            error.with_erasures_filled([code.rows(), code.length()], self.erasures.symbols(), zero);
        let most_rank = code.rank(&error.expect("the erasures are checked"));
        let most_rank = most_rank.min(found.row_ranks.iter().sum());
        // Another codeword differs in some row by more than that row's free checks.
        rows.into_iter().all(|row| most_rank + found.row_ranks[row] <= self.own_free_checks(row))
    }

    fn symbol_bits(&self) -> f64 {
        self.code.field().log2_order().expect("a finite field knows its order")
    }

    fn matrices(&self, known: &Known<F::Elem>) -> Matrices {
        let degree = self.code.extension().degree();
        Matrices {
            height: degree - known.row_count(),
            width: self.code.length() - known.column_count(),
            scalar_bits: self.symbol_bits() / degree as f64,
        }
    }

    /// Of the chosen rows together, which must be at least one.
    fn joint_matrices(&self, is_chosen: &dyn Fn(usize) -> bool) -> Matrices {
        let rows = (0..self.code.rows()).filter(|&row| is_chosen(row));
        rows.map(|row| self.matrices(&self.pooled[row]))
            .reduce(|all, next| all.join(next, self.code.interleaving()))
            .expect("some row is chosen")
    }

    fn joint_share(&self, rank: usize, is_chosen: &dyn Fn(usize) -> bool) -> Chance {
        let chosen = self.code.dimensions().enumerate().filter(|&(row, _)| is_chosen(row));
        let dimension = chosen.map(|(_, dimension)| dimension).sum();
        self.share(self.joint_matrices(is_chosen), rank, dimension)
    }

    /// The share of these matrices that lie within a rank of a code with so many message symbols.
    fn share(&self, matrices: Matrices, rank: usize, dimension: usize) -> Chance {
        let log2_codewords = dimension as f64 * self.symbol_bits();
        Chance::from_log2(log2_codewords + matrices.log2_ball(rank) - matrices.log2_all())
    }
}
