//! The random numbers of a trial. Stored results depend on every step here, so none may change.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use weftcode_field::FiniteField;

use crate::Channel;

/// The random numbers of one trial: xoshiro256++, started from a hash of the seed, the channel
/// and the trial's number. The stream is the same in every release.
///
/// ```
/// use weftcode_sim::{Channel, Stream};
///
/// let trial = |number| Stream::new(1, Channel::Burst { errors: 4, erasures: 0 }, number);
/// assert_eq!(trial(5).bits(), trial(5).bits());
/// assert_ne!(trial(5).bits(), trial(6).bits());
/// ```
#[derive(Clone, Debug)]
pub struct Stream(Xoshiro256PlusPlus);

/// One step of SplitMix64.
fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ z >> 31
}

impl Stream {
    /// The stream of trial number `trial` on this channel, in a simulation with this seed.
    pub fn new(seed: u64, channel: Channel, trial: u64) -> Self {
        let point = channel.key().into_iter().fold(mix(seed), |hash, word| mix(hash ^ word));
        let first = mix(point ^ mix(trial));
        let second = mix(first ^ point);
        let third = mix(second ^ seed);
        let mut state = [0; 32];
        for (bytes, word) in state.chunks_exact_mut(8).zip([first, second, third, mix(third)]) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        Self(Xoshiro256PlusPlus::from_seed(state))
    }

    /// 64 uniform bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A uniform number below `bound`, by Lemire's method; 0 if the bound is.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.bits()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// A uniform number from 0 up to, but not including, 1.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Fills `out` with uniform elements.
    pub fn fill<F: FiniteField>(&mut self, f: &F, out: &mut [F::Elem]) {
        let units = f.units();
        let element = |number| f.element(number).expect("the number is below the field's order");
        match (f.characteristic(), f.degree()) {
            (2, ..=8) => {
                for chunk in out.chunks_mut(8) {
                    let bytes = self.bits().to_le_bytes();
                    chunk
                        .iter_mut()
                        .zip(bytes)
                        .for_each(|(out, byte)| *out = element(u128::from(byte) & units));
                }
            }
            (2, ..=64) => out.fill_with(|| element(u128::from(self.bits()) & units)),
            (2, _) => out.fill_with(|| {
                element((u128::from(self.bits()) << 64 | u128::from(self.bits())) & units)
            }),
            _ => out.fill_with(|| element(self.below(units as u64 + 1).into())),
        }
    }

    /// Sets `chosen` to `count` distinct uniform numbers below `bound`, in uniform order.
    /// `order` is working memory, which is the identity between calls.
    pub(crate) fn choose(
        &mut self,
        bound: usize,
        count: usize,
        order: &mut Vec<usize>,
        chosen: &mut Vec<usize>,
    ) {
        order.extend(order.len()..bound);
        chosen.clear();
        for index in 0..count {
            order.swap(index, index + self.below((bound - index) as u64) as usize);
            chosen.push(order[index]);
        }
        // A place beyond the first `count` was touched only if its own number was chosen.
        for place in (0..count).chain(chosen.iter().copied()) {
            order[place] = place;
        }
    }
}
