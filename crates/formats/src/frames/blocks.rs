//! The way between blocks on the line and words of the code: the randomizer, the interleaving and
//! the basis.

use weftcode_codes_rs::field::Field;
use weftcode_codes_rs::{DecodeError, Decoder, Erasures, Report, Scratch};

use super::{Basis, FrameCodec, ccsds};

/// Working memory for [`FrameCodec`], to be reused from call to call.
#[derive(Debug, Default)]
pub struct FrameScratch {
    pub(super) blocks: Blocks,
    pub(super) decoder: Scratch<u8>,
    /// For each of the blocks, whether the decoder changed it.
    pub(super) is_changed: Vec<bool>,
}

/// Some blocks that are coded together.
#[derive(Debug, Default)]
pub(super) struct Blocks {
    /// The bytes of one.
    len: usize,
    /// Each as it was received, but derandomized. A short one has zeros in front.
    plain: Vec<u8>,
    /// Each as a word of the code, which the decoder corrects.
    pub(super) words: Vec<u8>,
    /// One of the words, as a block again.
    corrected: Vec<u8>,
}

/// A block before and after its correction, derandomized.
#[derive(Clone, Copy)]
pub(super) struct Versions<'a> {
    pub(super) received: &'a [u8],
    pub(super) corrected: &'a [u8],
}

/// Sets `out` to the XOR of two slices that are at least as long.
fn xor_into(out: &mut [u8], a: &[u8], b: &[u8]) {
    const STEP: usize = 32;
    let (a, b) = (&a[..out.len()], &b[..out.len()]);
    let sum = |a: &[u8; STEP], b: &[u8; STEP]| -> [u8; STEP] {
        std::array::from_fn(|index| a[index] ^ b[index])
    };
    // The last step overlaps the one before it, where a plain loop would go on byte by byte.
    let (Some(last), Some(a_last), Some(b_last)) =
        (out.last_chunk_mut(), a.last_chunk(), b.last_chunk())
    else {
        return out.iter_mut().zip(a).zip(b).for_each(|((out, a), b)| *out = a ^ b);
    };
    *last = sum(a_last, b_last);
    for ((out, a), b) in out.as_chunks_mut().0.iter_mut().zip(a.as_chunks().0).zip(b.as_chunks().0)
    {
        *out = sum(a, b);
    }
}

impl Blocks {
    /// Makes room for `count` blocks of a codec.
    pub(super) fn resize(&mut self, codec: &FrameCodec, count: usize) {
        self.len = codec.block_len();
        self.plain.resize(count * self.len, 0);
        self.words.resize(count * self.len, 0);
        self.corrected.resize(self.len, 0);
    }

    /// Makes the block of a frame, which may be a short one, block number `index`.
    pub(super) fn receive(&mut self, codec: &FrameCodec, index: usize, frame: &[u8]) {
        let block = &frame[codec.front_len()..];
        let plain = &mut self.plain[index * self.len..][..self.len];
        let (unsent, sent) = plain.split_at_mut(self.len - block.len());
        if !unsent.is_empty() {
            unsent.fill(0);
        }
        codec.randomize(block, sent);
        codec.deal(plain, &mut self.words[index * self.len..][..self.len]);
    }

    /// Puts a payload, which may be a short one, into the word of block number `index`.
    pub(super) fn take_payload(&mut self, codec: &FrameCodec, index: usize, payload: &[u8]) {
        let plain = &mut self.plain[index * self.len..][..self.len];
        let (unsent, sent) =
            plain[..codec.payload_len()].split_at_mut(codec.payload_len() - payload.len());
        if !unsent.is_empty() {
            unsent.fill(0);
        }
        sent.copy_from_slice(payload);
        codec.deal(plain, &mut self.words[index * self.len..][..self.len]);
    }

    /// Writes the word of block number `index` as a frame, which may be a short one.
    pub(super) fn send(&mut self, codec: &FrameCodec, index: usize, frame: &mut [u8]) {
        let (front, block) = frame.split_at_mut(codec.front_len());
        if !front.is_empty() {
            let format = codec.format();
            let (marker, uncoded) = front.split_at_mut(format.marker_bytes().len());
            marker.copy_from_slice(format.marker_bytes());
            uncoded.fill(0);
        }
        codec.collect(&self.words[index * self.len..][..self.len], &mut self.corrected);
        codec.randomize(&self.corrected[self.len - block.len()..], block);
    }

    pub(super) fn received(&self, index: usize) -> &[u8] {
        &self.plain[index * self.len..][..self.len]
    }

    /// Block number `index`. Unless the decoder says that it `is_changed`, both versions are one.
    pub(super) fn versions(
        &mut self,
        codec: &FrameCodec,
        index: usize,
        is_changed: bool,
    ) -> Versions<'_> {
        if is_changed {
            codec.collect(&self.words[index * self.len..][..self.len], &mut self.corrected);
        }
        let received = self.received(index);
        Versions { received, corrected: if is_changed { &self.corrected } else { received } }
    }

    /// Corrects the word of block number `index`, in which the bytes at these offsets are erased.
    pub(super) fn correct_one<'s>(
        &mut self,
        codec: &FrameCodec,
        index: usize,
        erased: &mut dyn Iterator<Item = usize>,
        scratch: &'s mut Scratch<u8>,
    ) -> Result<&'s Report, DecodeError> {
        let (depth, mut erasures) = (codec.format().depth, Erasures::none());
        let mut erase = |offset: usize| erasures.erase_symbol(offset % depth, offset / depth);
        erased.for_each(&mut erase);
        // With symbols narrower than a byte, a byte that is too large is known to be wrong.
        let mut checked = 0;
        while let Some(offset) = codec.field().find_invalid(&self.received(index)[checked..]) {
            erase(checked + offset);
            checked += offset + 1;
        }
        let word = &mut self.words[index * self.len..][..self.len];
        codec.decoder.correct_slice(word, &erasures, scratch)
    }

    /// Corrects the words of all blocks, and tells `on_block` of each in turn.
    pub(super) fn correct_all(
        &mut self,
        codec: &FrameCodec,
        scratch: &mut Scratch<u8>,
        on_block: &mut dyn FnMut(usize, Result<&Report, DecodeError>),
    ) {
        if codec.field().find_invalid(&self.plain).is_none() {
            let none = Erasures::none();
            let batch = codec.decoder.correct_batch(&mut self.words, &none, scratch, on_block);
            return batch.expect("the blocks are whole");
        }
        // The words of a batch would have to share their erasures.
        for index in 0..self.plain.len() / self.len {
            on_block(index, self.correct_one(codec, index, &mut std::iter::empty(), scratch));
        }
    }
}

impl FrameCodec {
    /// Copies the start of a block, adding or removing the randomizer.
    pub(super) fn randomize(&self, block: &[u8], out: &mut [u8]) {
        if self.format().randomized {
            xor_into(out, block, self.mask());
        } else {
            out.copy_from_slice(block);
        }
    }

    /// Takes the bytes of a block as the rows of a word.
    pub(super) fn deal(&self, block: &[u8], word: &mut [u8]) {
        let map = (self.format().basis == Basis::Dual).then_some(&ccsds::TO_CONVENTIONAL);
        self.field().deinterleave(block, self.format().depth, map, word);
    }

    /// Writes a word as the bytes of a block.
    pub(super) fn collect(&self, word: &[u8], block: &mut [u8]) {
        let map = (self.format().basis == Basis::Dual).then_some(&ccsds::TO_DUAL);
        self.field().interleave(word, self.format().depth, map, block);
    }
}
