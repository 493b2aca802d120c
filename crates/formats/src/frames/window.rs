//! The part of a stream that is still needed, addressed by bits from the stream's start.

use std::collections::VecDeque;

/// Why the cutting of frames pauses.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    /// The next decision needs the stream up to this bit.
    Wait(u64),
    /// The whole stream has been dealt with.
    End,
}

/// Where a frame may start, and how it is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) at: u64,
    pub(super) inverted: bool,
}

pub(super) const fn bits(bytes: usize) -> u64 {
    8 * bytes as u64
}

#[derive(Debug, Default)]
pub(super) struct Window {
    /// The stream's bytes, and behind them `room` bytes that a reader may fill.
    storage: Vec<u8>,
    room: usize,
    /// The bytes of the stream that have been dropped before `storage`.
    dropped: u64,
    /// Where the lines of a hex input end, ascending.
    pub(super) line_ends: VecDeque<u64>,
    /// Whether the stream ends with the bytes that have arrived.
    pub(super) is_complete: bool,
}

impl Window {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.storage[..self.storage.len() - self.room]
    }

    /// The bytes, for appending to them.
    pub(super) fn bytes_mut(&mut self) -> &mut Vec<u8> {
        self.storage.truncate(self.bytes().len());
        self.room = 0;
        &mut self.storage
    }

    /// Lets `read` put up to `most` bytes behind the others, without a copy, and returns them.
    pub(super) fn read_in_place<E>(
        &mut self,
        most: usize,
        read: impl FnOnce(&mut [u8]) -> Result<usize, E>,
    ) -> Result<&[u8], E> {
        let start = self.bytes().len();
        self.room = self.room.max(most);
        self.storage.resize(start + self.room, 0);
        let count = read(&mut self.storage[start..start + most])?;
        self.room -= count;
        Ok(&self.storage[start..start + count])
    }

    /// The bit after the last that has arrived.
    pub(super) fn end(&self) -> u64 {
        8 * self.dropped + bits(self.bytes().len())
    }

    /// Whether the stream reaches to bit `end`. Decisions ask this before they look, so that they
    /// do not depend on the pieces in which the stream arrives.
    pub(super) fn reaches(&self, end: u64) -> Result<bool, Stop> {
        match end <= self.end() {
            false if !self.is_complete => Err(Stop::Wait(end)),
            reaches => Ok(reaches),
        }
    }

    /// The bytes from the one that holds bit `at`.
    pub(super) fn bytes_from(&self, at: u64) -> &[u8] {
        let start = (at / 8).checked_sub(self.dropped).expect("the bits are still in the window");
        self.bytes().get(start as usize..).unwrap_or_default()
    }

    /// The 64 bits from `at`, the earliest on top. Past the end they are zero.
    pub(super) fn word(&self, at: u64) -> u64 {
        let bytes = self.bytes_from(at);
        let chunk = bytes
            .first_chunk()
            .copied()
            .unwrap_or_else(|| std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0)));
        (u128::from_be_bytes(chunk) << (at % 8) >> 64) as u64
    }

    pub(super) fn byte(&self, place: Place) -> u8 {
        let byte = (self.word(place.at) >> 56) as u8;
        if place.inverted { !byte } else { byte }
    }

    /// The `len` bytes at a place, or as many as have arrived. They are copied into `buffer` only
    /// if they are unaligned or inverted.
    pub(super) fn read<'a>(
        &'a self,
        place: Place,
        len: usize,
        buffer: &'a mut Vec<u8>,
    ) -> &'a [u8] {
        let (bytes, shift) = (self.bytes_from(place.at), place.at % 8);
        let flip = if place.inverted { 0xFF } else { 0 };
        buffer.clear();
        if shift > 0 {
            let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default()).take(len);
            buffer.extend(pairs.map(|(high, low)| (high << shift | low >> (8 - shift)) ^ flip));
        } else if place.inverted {
            buffer.extend(bytes.iter().take(len).map(|byte| !byte));
        } else {
            return &bytes[..len.min(bytes.len())];
        }
        buffer
    }

    /// Forgets what lies before bit `at`, once that is worth moving the rest for.
    pub(super) fn drop_before(&mut self, at: u64) {
        let len = self.bytes().len();
        let count = len.min((at / 8).saturating_sub(self.dropped) as usize);
        if 2 * count >= len {
            self.storage.copy_within(count..len, 0);
            self.room += count;
            self.dropped += count as u64;
        }
        self.line_ends.drain(..self.line_ends.partition_point(|&end| end < at));
    }
}
