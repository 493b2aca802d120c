//! Gaussian elimination over the prime field, on the digits of elements. In characteristic 2 an
//! element is a packed row of bits, and a step is one XOR.

use alloc::vec;
use alloc::vec::Vec;

use crate::FiniteField;

/// Independent vectors of `width` elements, each followed by further elements that are only
/// carried along.
#[derive(Clone, Debug)]
pub(super) struct Echelon<E> {
    width: usize,
    entries: Vec<E>,
    /// For each digit of each element, where the vector starts whose leading digit, a one, is there.
    starts: Vec<Option<usize>>,
}

/// The place and the value of the highest nonzero digit.
#[inline]
fn leading_digit<F: FiniteField>(f: &F, element: F::Elem) -> Option<(usize, u64)> {
    let (number, prime) = (f.number(element), f.characteristic());
    if prime == 2 {
        return Some((number.checked_ilog2()? as usize, 1));
    }
    let place = (number as u64).checked_ilog(prime)?;
    Some((place as usize, number as u64 / prime.pow(place)))
}

impl<E: Copy + Eq> Echelon<E> {
    pub(super) fn new<F: FiniteField<Elem = E>>(f: &F, width: usize) -> Self {
        Self { width, entries: Vec::new(), starts: vec![None; width * f.degree() as usize] }
    }

    /// Cancels leading digits while it can. Returns the first that it could not, with its place.
    #[inline]
    pub(super) fn reduce<F: FiniteField<Elem = E>>(
        &self,
        f: &F,
        vector: &mut [E],
    ) -> Option<(usize, u64)> {
        for (index, starts) in self.starts.chunks_exact(f.degree() as usize).enumerate() {
            while let Some((place, digit)) = leading_digit(f, vector[index]) {
                let Some(start) = *starts.get(place)? else {
                    return Some((index * starts.len() + place, digit));
                };
                for (entry, &other) in vector.iter_mut().zip(&self.entries[start..]).skip(index) {
                    *entry = f.sub(
                        *entry,
                        if digit == 1 { other } else { f.mul(f.times_one(digit), other) },
                    );
                }
            }
        }
        None
    }

    /// Adds the vector, unless it depends on the others; then what it carries is left reduced.
    #[inline]
    pub(super) fn insert<F: FiniteField<Elem = E>>(&mut self, f: &F, vector: &mut [E]) -> bool {
        assert!(vector.len() >= self.width);
        let Some((place, digit)) = self.reduce(f, vector) else { return false };
        if digit != 1 {
            f.scale(vector, f.inv(f.times_one(digit)).expect("a leading digit is not zero"));
        }
        self.starts[place] = Some(self.entries.len());
        self.entries.extend_from_slice(vector);
        true
    }
}
