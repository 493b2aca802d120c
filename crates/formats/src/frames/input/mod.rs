//! The first stage: from what a receiver wrote to packed bytes.

mod hex;

use super::nrzm::Nrzm;
use super::window::Window;
use super::{FrameError, InputForm};
use hex::HexLines;

/// Collects single bits into bytes.
#[derive(Debug, Default)]
struct Packer {
    byte: u8,
    count: u32,
}

impl Packer {
    fn push(&mut self, bit: bool, out: &mut Vec<u8>) {
        self.byte = self.byte << 1 | u8::from(bit);
        self.count = (self.count + 1) % 8;
        if self.count == 0 {
            out.push(self.byte);
        }
    }

    /// Packs one bit for each item.
    fn extend<T>(&mut self, items: &[T], bit: impl Fn(&T) -> bool, out: &mut Vec<u8>) {
        let (head, rest) = items.split_at(items.len().min((8 - self.count as usize) % 8));
        let (groups, tail) = rest.as_chunks::<8>();
        head.iter().for_each(|item| self.push(bit(item), out));
        let pack =
            |group: &[T; 8]| group.iter().fold(0, |byte, item| byte << 1 | u8::from(bit(item)));
        out.extend(groups.iter().map(pack));
        tail.iter().for_each(|item| self.push(bit(item), out));
    }
}

/// Whether a byte is a single bit. GNU Radio's correlators keep a flag in the second bit.
pub(super) fn is_bit(byte: u8) -> bool {
    matches!(byte, 0..=3 | b'0' | b'1')
}

#[derive(Debug)]
pub(super) struct Unpacker {
    form: InputForm,
    nrzm: Option<Nrzm>,
    packer: Packer,
    /// The start of a float that has not arrived whole.
    float: Vec<u8>,
    lines: HexLines,
    /// The bytes of input so far.
    offset: u64,
}

impl Unpacker {
    pub(super) fn new(form: InputForm, nrzm: bool) -> Self {
        Self {
            form,
            nrzm: nrzm.then(Nrzm::default),
            packer: Packer::default(),
            float: Vec::new(),
            lines: HexLines::default(),
            offset: 0,
        }
    }

    /// Appends the stream's next bytes to the window. After an error it holds those before it.
    pub(super) fn push(&mut self, input: &[u8], window: &mut Window) -> Result<(), FrameError> {
        let (start, out) = (window.bytes().len(), window.bytes_mut());
        let mut result = Ok(());
        match self.form {
            InputForm::Bytes => out.extend_from_slice(input),
            InputForm::Bits => result = self.push_bits(input, out),
            InputForm::Int8 => self.packer.extend(input, |soft| soft.cast_signed() > 0, out),
            InputForm::Float32 => self.push_floats(input, out),
            InputForm::Hex => result = self.lines.push(input, window),
        }
        self.offset += input.len() as u64;
        self.undo_nrzm(&mut window.bytes_mut()[start..]);
        result
    }

    /// Ends the stream. Zero bits complete its last byte.
    pub(super) fn finish(&mut self, window: &mut Window) -> Result<(), FrameError> {
        let start = window.bytes().len();
        while self.packer.count > 0 {
            self.packer.push(false, window.bytes_mut());
        }
        let result = self.lines.finish(window);
        self.undo_nrzm(&mut window.bytes_mut()[start..]);
        window.is_complete = true;
        result
    }

    /// Whether the input is the stream as it is.
    pub(super) fn changes_nothing(&self) -> bool {
        self.form == InputForm::Bytes && self.nrzm.is_none()
    }

    /// The lines of a hex input that hold text and no frame.
    pub(super) fn ignored_lines(&self) -> u64 {
        self.lines.ignored
    }

    fn undo_nrzm(&mut self, bytes: &mut [u8]) {
        if let Some(nrzm) = &mut self.nrzm {
            nrzm.decode(bytes);
        }
    }

    fn push_bits(&mut self, input: &[u8], out: &mut Vec<u8>) -> Result<(), FrameError> {
        let mut offset = self.offset;
        for run in input.split_inclusive(|&byte| !is_bit(byte)) {
            let other = run.last().copied().filter(|&last| !is_bit(last));
            let bits = &run[..run.len() - usize::from(other.is_some())];
            self.packer.extend(bits, |byte| byte & 1 == 1, out);
            offset += run.len() as u64;
            if let Some(value) = other.filter(|other| !other.is_ascii_whitespace()) {
                return Err(FrameError::NotABit { offset: offset - 1, value });
            }
        }
        Ok(())
    }

    fn push_floats(&mut self, input: &[u8], out: &mut Vec<u8>) {
        let is_one = |bytes: &[u8; 4]| f32::from_le_bytes(*bytes) > 0.0;
        let (completion, rest) = input.split_at(input.len().min((4 - self.float.len()) % 4));
        self.float.extend_from_slice(completion);
        if let Some(float) = self.float.first_chunk() {
            self.packer.push(is_one(float), out);
            self.float.clear();
        }
        let (floats, unfinished) = rest.as_chunks();
        self.packer.extend(floats, is_one, out);
        self.float.extend_from_slice(unfinished);
    }
}
