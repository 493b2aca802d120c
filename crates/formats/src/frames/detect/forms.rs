//! The ways in which an unknown input may be unpacked.

use crate::frames::input::{Unpacker, is_bit};
use crate::frames::sample::Excerpt;
use crate::frames::window::{Place, Window, bits};
use crate::frames::{InputForm, Marker};

/// An excerpt as packed bytes.
pub(super) struct Unpacked {
    pub(super) form: InputForm,
    pub(super) nrzm: bool,
    pub(super) window: Window,
    /// Whether the excerpt is the stream's start, and whether it is the whole stream.
    pub(super) is_start: bool,
    pub(super) is_whole: bool,
    /// The length of the whole input, if that is known.
    pub(super) input_len: Option<u64>,
    /// Each known marker that it holds, with its first places.
    pub(super) markers: Vec<(Marker, Vec<Place>)>,
}

/// The forms that these bytes may be in, the likeliest first.
fn plausible_forms(bytes: &[u8]) -> &'static [InputForm] {
    let share =
        |test: fn(&u8) -> bool| 100 * bytes.iter().filter(|byte| test(byte)).count() / bytes.len();
    let is_soft_value = |float: &&[u8; 4]| {
        let size = f32::from_le_bytes(**float).abs();
        size == 0.0 || (1e-9..1e9).contains(&size)
    };
    let floats = bytes.as_chunks().0;
    if bytes.iter().all(|&byte| is_bit(byte) || byte.is_ascii_whitespace()) {
        &[InputForm::Bits, InputForm::Bytes]
    } else if share(|&byte| byte == 0 || byte.is_ascii_graphic() || byte.is_ascii_whitespace())
        >= 98
    {
        &[InputForm::Hex, InputForm::Bytes]
    } else if 10 * floats.iter().filter(is_soft_value).count() >= 9 * floats.len() {
        &[InputForm::Float32, InputForm::Bytes, InputForm::Int8]
    } else {
        &[InputForm::Bytes, InputForm::Int8]
    }
}

impl Unpacked {
    /// The excerpt in each plausible form, without and with NRZ-M, cut to `most_len` packed bytes.
    pub(super) fn all(excerpt: &Excerpt, input_len: Option<u64>, most_len: usize) -> Vec<Self> {
        let mut streams = Vec::new();
        if excerpt.bytes.is_empty() {
            return streams;
        }
        let is_start = excerpt.offset == 0;
        let is_whole = is_start && input_len == Some(excerpt.bytes.len() as u64);
        for &form in plausible_forms(&excerpt.bytes) {
            for nrzm in [false, true] {
                let (mut unpacker, mut window) = (Unpacker::new(form, nrzm), Window::default());
                let pushed = unpacker.push(&excerpt.bytes, &mut window);
                if pushed.and_then(|()| unpacker.finish(&mut window)).is_ok() {
                    let is_whole = is_whole && window.bytes().len() <= most_len;
                    window.bytes_mut().truncate(most_len);
                    window.line_ends.retain(|&end| end <= bits(most_len));
                    let markers = Vec::new();
                    streams.push(Self {
                        form,
                        nrzm,
                        window,
                        is_start,
                        is_whole,
                        input_len,
                        markers,
                    });
                }
            }
        }
        streams
    }

    /// The start and the length, in bytes, of the lines of a hex input that have the commonest
    /// length.
    pub(super) fn common_lines(&self) -> Vec<(usize, usize)> {
        let ends = self.window.line_ends.iter().map(|end| (end / 8) as usize);
        let starts = std::iter::once(0).chain(ends.clone());
        let mut lines: Vec<_> = starts.zip(ends).map(|(start, end)| (start, end - start)).collect();
        let common = super::periods::commonest(lines.iter().map(|&(_, len)| len));
        lines.retain(|&(_, len)| common.first() == Some(&len));
        lines
    }
}
