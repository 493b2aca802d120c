//! The Berlekamp-Massey algorithm for several sequences of one length, in the form of Schmidt and
//! Sidorenko, with sets of lanes in place of its branches.

use alloc::vec::Vec;
use core::slice::{from_mut, from_ref};

use weftcode_field::{Lanes, Packed};

use super::counters::Counters;

/// The kernels, with the two constants that every step needs.
pub(super) struct Kernels<'a, E> {
    pub(super) lanes: &'a dyn Lanes<E>,
    pub(super) zero: Packed<E>,
    pub(super) one: Packed<E>,
}

impl<E: Copy> Kernels<'_, E> {
    pub(super) fn mul(&self, a: &Packed<E>, b: &Packed<E>) -> Packed<E> {
        let mut product = self.zero;
        self.lanes.axpy(from_mut(&mut product), a, from_ref(b));
        product
    }

    fn nonzeros(&self, x: &Packed<E>) -> u64 {
        let mut zeros = 0;
        self.lanes.zeros(from_ref(x), from_mut(&mut zeros));
        !zeros
    }
}

/// What is kept of the register as it was before one sequence last lengthened it.
#[derive(Clone, Copy, Debug)]
struct Track<E> {
    /// 1 over its discrepancy.
    canceller: Packed<E>,
    /// Its length plus the time since then: what the register needs if the sequence fails now.
    reach: Counters,
}

/// The shortest registers. Those of lanes in neither set are so long that others fit as well.
pub(super) struct Registers {
    pub(super) lengths: Counters,
    /// The lanes in which no other register of that length fits.
    pub(super) unique: u64,
    /// The lanes with as many equations as cells, in which others fit all the same.
    pub(super) ambiguous: u64,
}

#[derive(Debug)]
pub(super) struct Massey<E> {
    /// The connection polynomial, whose constant term is 1.
    pub(super) connection: Vec<Packed<E>>,
    previous: Vec<Packed<E>>,
    tracks: Vec<Track<E>>,
    /// The polynomials of the tracks. Each is read from one place earlier at every time step,
    /// which multiplies it by x.
    corrections: Vec<Packed<E>>,
}

impl<E> Default for Massey<E> {
    fn default() -> Self {
        let (connection, previous, tracks, corrections) = Default::default();
        Self { connection, previous, tracks, corrections }
    }
}

impl<E: Copy> Massey<E> {
    /// `reversed` holds sequence after sequence, each with its `terms` from the last to the first.
    pub(super) fn run(
        &mut self,
        kernels: &Kernels<'_, E>,
        reversed: &[Packed<E>],
        terms: usize,
    ) -> Registers {
        let (lanes, count) = (kernels.lanes, reversed.len() / terms);
        // A longer register has fewer equations than cells, so its lane is given up.
        let longest = count * terms / (count + 1);
        self.reset(kernels, count, terms, longest);
        let Self { connection, previous, tracks, corrections } = self;

        let (mut lengths, mut live, mut degree) = (Counters::default(), u64::MAX, 0);
        let limit = Counters::splat(longest);
        for time in 0..terms {
            let (now, start) = (Counters::splat(time), terms - 1 - time);
            let rows =
                reversed.chunks_exact(terms).zip(corrections.chunks_exact_mut(terms + longest));
            for (track, (sequence, correction)) in tracks.iter_mut().zip(rows) {
                track.reach.increment();
                let mut discrepancy = lanes.dot(&connection[..=degree], &sequence[start..]);
                // A register says nothing until the sequence has filled it.
                let filling = lengths.above(&now) & live;
                if filling != 0 {
                    lanes.copy_where(filling, from_mut(&mut discrepancy), from_ref(&kernels.zero));
                }
                let failing = kernels.nonzeros(&discrepancy) & live;
                if failing == 0 {
                    continue;
                }

                let growing = failing & track.reach.above(&lengths);
                if growing != 0 {
                    lengths.swap_where(growing, &mut track.reach);
                    live &= !lengths.above(&limit);
                    degree = lengths.greatest(live);
                    previous.clear();
                    previous.extend_from_slice(&connection[..=degree]);
                }
                let correction = &mut correction[start..];
                let ratio = kernels.mul(&discrepancy, &track.canceller);
                lanes.axpy(&mut connection[1..=degree], &ratio, &correction[1..]);
                if growing != 0 {
                    lanes.copy_where(growing, correction, previous);
                    let canceller = lanes.inv(&discrepancy);
                    lanes.copy_where(growing, from_mut(&mut track.canceller), from_ref(&canceller));
                }
            }
        }
        // A saved polynomial that still fits below the length can be added to the solution.
        let free = tracks.iter().fold(0, |free, track| free | lengths.above(&track.reach));
        Registers { lengths, unique: live & !free, ambiguous: live & free }
    }

    fn reset(&mut self, kernels: &Kernels<'_, E>, count: usize, terms: usize, longest: usize) {
        self.connection.clear();
        self.connection.resize(longest + 1, kernels.zero);
        self.connection[0] = kernels.one;
        self.tracks.clear();
        self.tracks.resize(count, Track { canceller: kernels.zero, reach: Counters::default() });
        self.corrections.clear();
        self.corrections.resize(count * (terms + longest), kernels.zero);
    }
}
