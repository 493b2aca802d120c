use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use weftcode_field::Field;

use super::Sequences;

/// A basis of many sequences. A register generates them exactly when it generates the basis,
/// which has at most as many members as the longest has terms.
#[derive(Clone, Debug)]
pub(super) struct Span<E> {
    terms: Vec<E>,
    /// Each member's terms, and the index of its first nonzero term, which is one.
    members: Vec<(Range<usize>, usize)>,
    order: Vec<usize>,
}

impl<E> Default for Span<E> {
    fn default() -> Self {
        Self { terms: Vec::new(), members: Vec::new(), order: Vec::new() }
    }
}

impl<E: Copy + Eq> Span<E> {
    pub(super) fn rebuild<F: Field<Elem = E>>(&mut self, f: &F, sequences: &impl Sequences<E>) {
        self.terms.clear();
        self.members.clear();
        // A sequence may be reduced only by those at least as long.
        self.order.clear();
        self.order.extend(0..sequences.count());
        self.order.sort_unstable_by_key(|&index| Reverse(sequences.get(index).len()));
        let longest = sequences.longest();
        for &index in &self.order {
            if self.members.len() == longest {
                break;
            }
            let start = self.terms.len();
            self.terms.extend_from_slice(sequences.get(index));
            let (basis, sequence) = self.terms.split_at_mut(start);
            for (member, pivot) in &self.members {
                if let Some(&term) = sequence.get(*pivot).filter(|&&term| term != f.zero()) {
                    f.axpy(sequence, f.neg(term), &basis[member.clone()]);
                }
            }
            match sequence.iter().enumerate().find_map(|(pivot, &term)| Some((pivot, f.inv(term)?)))
            {
                Some((pivot, inverse)) => {
                    f.scale(sequence, inverse);
                    self.members.push((start..self.terms.len(), pivot));
                }
                None => self.terms.truncate(start),
            }
        }
    }
}

impl<E> Sequences<E> for Span<E> {
    fn count(&self) -> usize {
        self.members.len()
    }

    fn get(&self, index: usize) -> &[E] {
        &self.terms[self.members[index].0.clone()]
    }
}
