use std::fmt;
use std::str::FromStr;

use super::FrameError;

/// The 1 to 8 bytes that start each frame, neither coded nor randomized.
///
/// ```
/// use weftcode_formats::frames::{FrameFormat, Marker, Standard};
///
/// let marker: Marker = "352EF853".parse()?;
/// assert_eq!(marker, Marker::new(&[0x35, 0x2E, 0xF8, 0x53])?);
/// let codec = FrameFormat::standard(Standard::Ccsds).sync(marker).build()?;
/// assert_eq!(codec.frame_len(), 4 + 255);
/// # Ok::<(), weftcode_formats::frames::FrameError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Marker {
    /// Zero from `len` on.
    bytes: [u8; Self::MOST_LEN],
    len: usize,
}

impl Marker {
    /// The marker of CCSDS, 1ACFFC1D.
    pub const CCSDS: Self = Self { bytes: [0x1A, 0xCF, 0xFC, 0x1D, 0, 0, 0, 0], len: 4 };

    pub(super) const MOST_LEN: usize = 8;

    /// The marker with these bytes, in the order in which they are sent.
    ///
    /// # Errors
    ///
    /// [`FrameError::Marker`] unless there are 1 to 8.
    pub fn new(bytes: &[u8]) -> Result<Self, FrameError> {
        if !(1..=Self::MOST_LEN).contains(&bytes.len()) {
            return Err(FrameError::Marker);
        }
        let mut marker = Self { bytes: [0; Self::MOST_LEN], len: bytes.len() };
        marker.bytes[..bytes.len()].copy_from_slice(bytes);
        Ok(marker)
    }

    /// Its bytes, in the order in which they are sent.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    /// Its bits, from the top of a word.
    pub(super) fn word(self) -> u64 {
        u64::from_be_bytes(self.bytes)
    }

    pub(super) fn complement(mut self) -> Self {
        self.bytes[..self.len].iter_mut().for_each(|byte| *byte = !*byte);
        self
    }
}

/// Reads two hex digits for each byte. `0x` in front and spaces are allowed.
impl FromStr for Marker {
    type Err = FrameError;

    fn from_str(text: &str) -> Result<Self, FrameError> {
        let text = text.trim();
        let text = text.strip_prefix("0x").or(text.strip_prefix("0X")).unwrap_or(text);
        let digits = text.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_digit(16));
        let digits: Vec<u32> = digits.collect::<Option<_>>().ok_or(FrameError::Marker)?;
        let (pairs, []) = digits.as_chunks() else { return Err(FrameError::Marker) };
        Self::new(&pairs.iter().map(|[high, low]| (high << 4 | low) as u8).collect::<Vec<_>>())
    }
}

impl fmt::Display for Marker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_bytes().iter().try_for_each(|byte| write!(f, "{byte:02X}"))
    }
}

impl fmt::Debug for Marker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Marker({self})")
    }
}
