//! The convolutional interleaver, which delays byte t of the stream by t mod 12 packets.

use super::CODED_LEN;

const BRANCHES: usize = 12;

/// The longest delay, in packets.
pub(in crate::frames) const DELAY: usize = BRANCHES - 1;

/// The bytes of the stream that one packet is spread over.
pub(in crate::frames) const SPAN: usize = BRANCHES * CODED_LEN;

fn delay(offset: usize) -> usize {
    offset % BRANCHES * CODED_LEN
}

#[derive(Debug)]
pub(in crate::frames) struct Interleaver {
    /// The last packets that went in; zeros at first.
    history: Vec<u8>,
}

impl Default for Interleaver {
    fn default() -> Self {
        Self { history: vec![0; DELAY * CODED_LEN] }
    }
}

impl Interleaver {
    /// Replaces whole packets by the bytes that leave while they enter.
    pub(in crate::frames) fn interleave(&mut self, packets: &mut [u8]) {
        let start = self.history.len();
        self.history.extend_from_slice(packets);
        for (offset, byte) in packets.iter_mut().enumerate() {
            *byte = self.history[start + offset - delay(offset)];
        }
        self.history.drain(..packets.len());
    }
}

/// The packet whose sync byte starts these [`SPAN`] bytes. Having no state, this works from any
/// sync byte on, and at once after a slip.
pub(in crate::frames) fn deinterleave(span: &[u8]) -> [u8; CODED_LEN] {
    std::array::from_fn(|offset| span[offset + delay(offset)])
}
