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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Header {
    /// The version, the spacecraft and the virtual channel. Other data often starts alike too.
    channel: u32,
    /// The channel's frame count, at the top of the word, and the value of one step.
    counter: Option<(u32, u32)>,
}

impl Header {
    fn parse(payload: &[u8]) -> Option<Self> {
        let bytes: &[u8; HEADER_LEN] = payload.first_chunk()?;
        let number = |from: usize, len: usize| {
            bytes[from..from + len].iter().fold(0, |number, &byte| number << 8 | u32::from(byte))
        };
        let counter = |from, len| Some((number(from, len) << (32 - 8 * len), 1 << (32 - 8 * len)));
        let (channel, counter) = match (bytes[0] >> 4, usize::from(bytes[6] & 7)) {
            // TM, AOS, and USLP with the length of its counter.
            (0b0000..=0b0011, _) => (number(0, 2), counter(3, 1)),
            (0b0100..=0b0111, _) => (number(0, 2), counter(2, 3)),
            (0b1100, len @ 1..) => (number(0, 4), counter(7 + len - len.min(3), len.min(3))),
            _ => (number(0, 2), None),
        };
        // Fill has no header.
        (!matches!(channel, 0 | 0xFFFF)).then_some(Self { channel, counter })
    }

    /// By how much its counter is ahead of that of an earlier header on the channel.
    fn steps_after(self, earlier: Self) -> Option<u32> {
        let ((count, step), (earlier, _)) = self.counter.zip(earlier.counter)?;
        Some(count.wrapping_sub(earlier) / step)
    }

    fn follows(self, earlier: Self) -> bool {
        self.steps_after(earlier).is_some_and(|steps| (1..=LONGEST_STEP).contains(&steps))
    }
}

/// The headers that a stream has shown.
#[derive(Debug, Default)]
pub(in crate::frames) struct Headers {
    /// The last header of each channel, the most recent first.
    recent: Vec<Header>,
    /// Rises with each counter that steps by one, and falls with each unknown channel.
    trust: u32,
}

impl Headers {
    /// Takes note of a payload. Returns whether its counter stepped by exactly one.
    pub(in crate::frames) fn learn(&mut self, payload: &[u8]) -> bool {
        let Some(header) = Header::parse(payload) else { return false };
        let known = self.recent.iter().position(|other| other.channel == header.channel);
        let has_stepped =
            known.is_some_and(|index| header.steps_after(self.recent[index]) == Some(1));
        let index = known.unwrap_or_else(|| {
            self.trust = self.trust.saturating_sub(2);
            self.recent.truncate(CHANNELS - 1);
            self.recent.push(header);
            self.recent.len() - 1
        });
        self.recent.copy_within(..index, 1);
        self.recent[0] = header;
        self.trust = (self.trust + u32::from(has_stepped)).min(4 * ESTABLISHED);
        has_stepped
    }

    /// Whether the stream is known to consist of transfer frames.
    pub(super) fn are_established(&self) -> bool {
        self.trust >= ESTABLISHED
    }

    /// The evidence, in bits, that a payload continues the stream.
    pub(super) fn familiarity(&self, payload: &[u8]) -> u32 {
        let Some(header) = Header::parse(payload) else { return 0 };
        let Some(&last) = self.recent.iter().find(|other| other.channel == header.channel) else {
            return 0;
        };
        // A new channel is the more surprising, the more regular the stream has been.
        match (header.follows(last), self.are_established()) {
            (false, false) => 14,
            (false, true) => 24,
            (true, false) => FOLLOWS,
            (true, true) => 56,
        }
    }
}
