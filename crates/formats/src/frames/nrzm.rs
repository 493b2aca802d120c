//! NRZ-M, the differential code in which a 1 changes the level and a 0 keeps it.

/// The level of the line after the bytes that have passed.
#[derive(Debug, Default)]
pub(super) struct Nrzm {
    level: u8,
}

impl Nrzm {
    pub(super) fn encode(&mut self, bytes: &mut [u8]) {
        for byte in bytes {
            // Each bit becomes the XOR of all bits up to it.
            let sums = [1, 2, 4].iter().fold(*byte, |sums, shift| sums ^ sums >> shift);
            *byte = sums ^ self.level.wrapping_neg();
            self.level = *byte & 1;
        }
    }

    pub(super) fn decode(&mut self, bytes: &mut [u8]) {
        for byte in bytes {
            let levels = *byte;
            *byte ^= self.level << 7 | levels >> 1;
            self.level = levels & 1;
        }
    }
}
