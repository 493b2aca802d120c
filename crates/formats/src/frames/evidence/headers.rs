//! The headers of CCSDS transfer frames, as evidence that a payload belongs to a stream.

/// The bytes that hold any header's channel and counter.
pub(in crate::frames) const HEADER_LEN: usize = 14;

/// How many channels are remembered.
const CHANNELS: usize = 8;

/// How far a counter may jump over lost frames and still count as following.
const LONGEST_STEP: u32 = 32;

/// So many counters that follow make a stream one of transfer frames.
const ESTABLISHED: u32 = 3;

/// The evidence, in bits, of a header whose counter follows on a known channel.
pub(super) const FOLLOWS: u32 = 28;

/// The version, the spacecraft and the virtual channel of a payload, from its first four bytes.
/// Other data often starts alike too. Fill has none.
fn channel(start: u32) -> Option<u32> {
    let is_uslp = start >> 28 == 0b1100;
    Some(if is_uslp { start } else { start >> 16 }).filter(|channel| !matches!(channel, 0 | 0xFFFF))
}

fn first_word(payload: &[u8]) -> Option<u32> {
    payload.first_chunk().filter(|_| payload.len() >= HEADER_LEN).copied().map(u32::from_be_bytes)
}

/// A channel's frame count, at the top of a word, and its number of bytes; 0 if it has none.
#[derive(Clone, Copy)]
struct Counter {
    count: u32,
    len: usize,
}

impl Counter {
    fn parse(header: &[u8]) -> Self {
        let (from, len) = match (header[0] >> 4, usize::from(header[6] & 7)) {
            // TM, AOS, and USLP with the length of its counter.
            (0b0000..=0b0011, _) => (3, 1),
            (0b0100..=0b0111, _) => (2, 3),
            (0b1100, len) => (7 + len - len.min(3), len.min(3)),
            _ => (2, 0),
        };
        let up_to_count = header[..from + len].last_chunk().copied().map_or(0, u32::from_be_bytes);
        Self { count: up_to_count.unbounded_shl(32 - 8 * len as u32), len }
    }

    /// By how much it is ahead of an earlier count.
    fn steps_after(self, earlier: Self) -> u32 {
        self.count.wrapping_sub(earlier.count).unbounded_shr(32 - 8 * self.len as u32)
    }
}

/// The headers that a stream has shown.
#[derive(Debug, Default)]
pub(in crate::frames) struct Headers {
    /// The channels that were seen, or zeros, with their last headers. In other data most channels
    /// never come back, so a header is parsed only when its own does.
    channels: [u32; CHANNELS],
    last: [[u8; HEADER_LEN]; CHANNELS],
    /// The slot of the last channel that came back, which is kept, and of the last new one.
    busy: usize,
    newest: usize,
    /// Rises with each counter that steps by one, and falls with each unknown channel.
    trust: u32,
}

impl Headers {
    fn slot(&self, channel: u32) -> Option<usize> {
        let slots = self.channels.iter().enumerate();
        let matches =
            slots.fold(0u32, |bits, (slot, &known)| bits | u32::from(known == channel) << slot);
        (matches != 0).then_some(matches.trailing_zeros() as usize)
    }

    /// By how much the counter of a payload is ahead of the last one in its slot.
    fn steps(&self, slot: usize, payload: &[u8]) -> u32 {
        Counter::parse(payload).steps_after(Counter::parse(&self.last[slot]))
    }

    /// Takes note of a payload. Returns whether its counter stepped by exactly one.
    pub(in crate::frames) fn learn(&mut self, payload: &[u8]) -> bool {
        let Some(channel) = first_word(payload).and_then(channel) else { return false };
        let header = *payload.first_chunk().expect("a payload with a channel has a header");
        let Some(slot) = self.slot(channel) else {
            let step = if (self.newest + 1) % CHANNELS == self.busy { 2 } else { 1 };
            self.newest = (self.newest + step) % CHANNELS;
            (self.channels[self.newest], self.last[self.newest]) = (channel, header);
            self.trust = self.trust.saturating_sub(2);
            return false;
        };
        let has_stepped = self.steps(slot, payload) == 1;
        (self.last[slot], self.busy) = (header, slot);
        self.trust = (self.trust + u32::from(has_stepped)).min(4 * ESTABLISHED);
        has_stepped
    }

    /// Whether the stream is known to consist of transfer frames.
    pub(super) fn are_established(&self) -> bool {
        self.trust >= ESTABLISHED
    }

    /// Whether the complement of a payload is on a known channel.
    pub(super) fn know_complement(&self, payload: &[u8]) -> bool {
        let channel = first_word(payload).and_then(|start| channel(!start));
        channel.is_some_and(|channel| self.slot(channel).is_some())
    }

    /// The evidence, in bits, that a payload continues the stream.
    pub(super) fn familiarity(&self, payload: &[u8]) -> u32 {
        let channel = first_word(payload).and_then(channel);
        let Some(slot) = channel.and_then(|channel| self.slot(channel)) else { return 0 };
        let steps = self.steps(slot, payload);
        // A new channel is the more surprising, the more regular the stream has been.
        match ((1..=LONGEST_STEP).contains(&steps), self.are_established()) {
            (false, false) => 14,
            (false, true) => 24,
            (true, false) => FOLLOWS,
            (true, true) => 56,
        }
    }
}
