//! Energy dispersal: groups of eight packets are XORed with one sequence.
//!
//! Only the first packet of a group shows its place, or *phase*, and the checks cannot see a wrong
//! one. So where packets may have been lost, the phase is counted from the groups' starts on both
//! sides, and compared with the packet identifiers (PIDs) that the stream is known to carry.

use super::{GROUP_SYNC, PACKET_LEN, SYNC};
use crate::frames::Loss;
use crate::frames::tally::{Piece, Tally};

/// The packets of a group.
pub(in crate::frames) const GROUP: usize = 8;

/// The most packets that wait for the start of a group.
const MOST_HELD: usize = 3 * GROUP;

const NULL_PID: usize = 0x1FFF;

/// What a group is XORed with: the sequence of 1 + x^14 + x^15, which spares the sync bytes but
/// for inverting the first.
static MASK: [u8; GROUP * PACKET_LEN] = {
    let mut mask = [0; GROUP * PACKET_LEN];
    mask[0] = SYNC ^ GROUP_SYNC;
    // The register's first stage is its lowest bit.
    let mut register = 0b000_0000_1010_1001u16;
    let mut bit = 8;
    while bit < 8 * mask.len() {
        let output = (register >> 13 ^ register >> 14) & 1;
        register = register << 1 | output;
        if bit / 8 % PACKET_LEN != 0 {
            mask[bit / 8] |= (output as u8) << (7 - bit % 8);
        }
        bit += 1;
    }
    mask
};

/// Disperses the packet at place `phase` of its group, or undoes that.
pub(in crate::frames) fn disperse(packet: &mut [u8], phase: usize) {
    packet.iter_mut().zip(&MASK[phase * PACKET_LEN..]).for_each(|(byte, mask)| *byte ^= mask);
}

/// The PID that a dispersed packet has, if this is its phase.
fn pid(packet: &[u8], phase: usize) -> usize {
    let byte = |offset: usize| usize::from(packet[offset] ^ MASK[phase * PACKET_LEN + offset]);
    (byte(1) << 8 | byte(2)) & NULL_PID
}

/// The PIDs that a stream carries.
#[derive(Debug)]
struct Pids {
    /// For each PID, its last continuity counter.
    counters: Vec<Option<u8>>,
    /// For each PID, whether that counter followed the one before.
    is_regular: Vec<bool>,
    /// Positive while most packets follow their counters, as those of a transport stream do.
    order: i32,
}

impl Pids {
    /// Takes note of a packet that is still dispersed.
    fn learn(&mut self, packet: &[u8], phase: usize) {
        let (pid, counter) = (pid(packet, phase), (packet[3] ^ MASK[phase * PACKET_LEN + 3]) % 16);
        let last = self.counters[pid].replace(counter);
        let follows = last.is_some_and(|last| pid == NULL_PID || (last + 1) % 16 == counter);
        self.is_regular[pid] |= follows;
        self.order = (self.order + if follows { 1 } else { -1 }).clamp(-2, 16);
    }

    /// The one phase that gives a packet a known PID.
    fn phase(&self, packet: &[u8]) -> Option<usize> {
        let mut phases = (1..GROUP).filter(|&phase| self.is_regular[pid(packet, phase)]);
        phases.next().filter(|_| self.order > 1 && phases.next().is_none())
    }
}

#[derive(Debug)]
struct Held {
    piece: Piece,
    packet: [u8; PACKET_LEN],
    /// Whether it directly follows the packet before it.
    is_adjacent: bool,
    /// Its phase as counted from the last start of a group, and from the next.
    forward: Option<usize>,
    backward: Option<usize>,
}

/// Undoes the dispersal of decoded packets.
#[derive(Debug)]
pub(in crate::frames) struct Undisperser {
    held: Vec<Held>,
    /// Where the last packet ended, unless it slipped.
    last_end: Option<u64>,
    last_phase: Option<usize>,
    pids: Pids,
}

impl Default for Undisperser {
    fn default() -> Self {
        let (counters, is_regular) = (vec![None; NULL_PID + 1], vec![false; NULL_PID + 1]);
        let pids = Pids { counters, is_regular, order: 0 };
        Self { held: Vec::new(), last_end: None, last_phase: None, pids }
    }
}

impl Undisperser {
    pub(in crate::frames) fn push(&mut self, piece: Piece, packet: &[u8], tally: &mut Tally) {
        let is_adjacent = self.last_end == Some(piece.place.at);
        let mut forward = self.last_phase.filter(|_| is_adjacent).map(|last| (last + 1) % GROUP);
        let starts_group = piece.result.is_ok() && packet[0] == GROUP_SYNC;
        if starts_group {
            self.count_backward(is_adjacent);
            self.flush(tally);
            forward = Some(0);
        } else if piece.result.is_ok() && forward == Some(0) {
            // Whole packets were lost, somewhere since the group started.
            let miscounted = self.held.iter_mut().rev().take(GROUP - 1);
            miscounted.for_each(|held| held.forward = None);
            forward = None;
        }
        self.last_phase = forward;
        self.last_end = (!matches!(piece.result, Err(Loss::Slipped))).then_some(piece.end);

        let is_certain = starts_group || (forward.is_some() && self.pids.phase(packet) == forward);
        let packet = packet.try_into().expect("a DVB payload is one packet");
        let backward = forward.filter(|_| is_certain);
        self.held.push(Held { piece, packet, is_adjacent, forward, backward });
        if is_certain || self.held.len() == MOST_HELD {
            self.flush(tally);
        }
    }

    /// Numbers the held packets that lead up to the start of a group.
    fn count_backward(&mut self, mut is_adjacent: bool) {
        let mut phase = 0;
        for index in (0..self.held.len()).rev() {
            phase = (phase + GROUP - 1) % GROUP;
            if !is_adjacent {
                return;
            }
            if phase == 0 && self.held[index].piece.result.is_ok() {
                // It would have started a group, so whole packets were lost after it.
                let miscounted = self.held[index..].iter_mut().take(GROUP);
                return miscounted.for_each(|held| held.backward = None);
            }
            self.held[index].backward = Some(phase);
            is_adjacent = self.held[index].is_adjacent;
        }
    }

    /// Passes the held packets on, each with the phase that the evidence agrees on.
    pub(in crate::frames) fn flush(&mut self, tally: &mut Tally) {
        for Held { mut piece, mut packet, forward, backward, .. } in self.held.drain(..) {
            let by_pid = || self.pids.phase(&packet);
            let phase = match (forward, backward) {
                (Some(forward), Some(backward)) if forward == backward => Some(forward),
                (Some(counted), None) | (None, Some(counted)) => {
                    Some(counted).filter(|_| by_pid().is_none_or(|phase| phase == counted))
                }
                _ => by_pid(),
            };
            match phase {
                Some(phase) if piece.result.is_ok() => self.pids.learn(&packet, phase),
                _ => piece.result = piece.result.and(Err(Loss::Dispersal)),
            }
            if let Some(phase) = phase.or(forward).or(backward) {
                disperse(&mut packet, phase);
            }
            tally.record(&piece, &packet);
        }
    }
}
