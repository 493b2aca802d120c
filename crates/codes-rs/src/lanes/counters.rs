//! A number below 256 in each lane, stored as one set of lanes for each bit. So comparing all the
//! lanes takes a few instructions, and gives a set.

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counters([u64; 8]);

impl Counters {
    #[inline]
    pub(super) fn splat(value: usize) -> Self {
        Self(core::array::from_fn(|bit| (value as u64 >> bit & 1).wrapping_neg()))
    }

    #[inline]
    pub(super) fn get(&self, lane: usize) -> usize {
        self.0.iter().rev().fold(0, |value, set| value << 1 | (set >> lane & 1) as usize)
    }

    #[inline]
    pub(super) fn increment(&mut self) {
        let mut carries = u64::MAX;
        for set in &mut self.0 {
            (*set, carries) = (*set ^ carries, *set & carries);
        }
    }

    /// The lanes in which `self` is greater. The highest bit that differs decides.
    #[inline]
    pub(super) fn above(&self, other: &Self) -> u64 {
        let bits = self.0.iter().zip(&other.0);
        bits.fold(0, |above, (own, other)| above ^ ((above ^ own) & (own ^ other)))
    }

    #[inline]
    pub(super) fn swap_where(&mut self, lanes: u64, other: &mut Self) {
        for (own, other) in self.0.iter_mut().zip(&mut other.0) {
            let difference = (*own ^ *other) & lanes;
            *own ^= difference;
            *other ^= difference;
        }
    }

    /// The greatest number in these lanes, or 0 if there are none.
    #[inline]
    pub(super) fn greatest(&self, mut lanes: u64) -> usize {
        let mut greatest = 0;
        for (bit, set) in self.0.iter().enumerate().rev() {
            if lanes & set != 0 {
                lanes &= set;
                greatest |= 1 << bit;
            }
        }
        greatest
    }
}
