//! A quick test of a layout: does its first codeword decode?

use crate::frames::fit::{Content, LEAST_FILL_COLUMNS};
use crate::frames::window::{Place, Window, bits};
use crate::frames::{
    Basis, FrameCodec, FrameFormat, FrameScratch, Generator, Randomizer, Standard, ccsds,
};

/// The depths of the standards.
pub(super) const DEPTHS: [usize; 7] = [1, 2, 3, 4, 5, 8, 16];

pub(super) const SEQUENCES: [Option<Randomizer>; 3] =
    [None, Some(Randomizer::Short), Some(Randomizer::Long)];

/// The evidence from the checks, in bits, that lets a layout through.
const PROMISING: f64 = 14.0;

pub(super) struct Screen {
    /// One codeword of each code, of any length.
    codecs: Vec<FrameCodec>,
    /// What each of [`SEQUENCES`] XORs a block with.
    masks: [Vec<u8>; 3],
    scratch: FrameScratch,
}

impl Screen {
    pub(super) fn new(given: Option<FrameFormat>) -> Self {
        let reedsolo = Generator { gfpoly: 0x11D, fcr: 0, prim: 1, nroots: 10 };
        let standards =
            Standard::ALL.iter().map(|&standard| FrameFormat::standard(standard).generator);
        let mut formats = Vec::new();
        for generator in standards.chain([reedsolo]).chain(given.map(|given| given.generator)) {
            for basis in [Basis::Dual, Basis::Conventional] {
                let format = FrameFormat::new(generator).basis(basis).short_last(true);
                if !formats.contains(&format) {
                    formats.push(format);
                }
            }
        }
        let len = 255 * given.map_or(0, |given| given.depth).max(16);
        let short = ccsds::short_randomizer().take(len).collect();
        Self {
            // Only the codes of CCSDS have a dual basis.
            codecs: formats.into_iter().filter_map(|format| format.build().ok()).collect(),
            masks: [vec![0; len], short, ccsds::long_randomizer().take(len).collect()],
            scratch: FrameScratch::default(),
        }
    }

    /// `framing` with each code and randomizer, at a depth and with a number of columns.
    fn variants(
        &self,
        framing: FrameFormat,
        depth: usize,
        columns: usize,
    ) -> Vec<(FrameFormat, usize, usize)> {
        let mut variants = Vec::new();
        for (code, codec) in self.codecs.iter().enumerate() {
            let FrameFormat { generator, basis, .. } = codec.format();
            if (generator.nroots + LEAST_FILL_COLUMNS..=codec.columns()).contains(&columns) {
                let format = FrameFormat { generator, basis, depth, ..framing };
                let format = format.shorten(codec.columns() - columns);
                let sequences = SEQUENCES.iter().enumerate();
                variants.extend(
                    sequences.map(|(mask, &sequence)| (format.with_sequence(sequence), code, mask)),
                );
            }
        }
        variants
    }

    /// The variants of `framing`, untested.
    pub(super) fn all(
        &self,
        framing: FrameFormat,
        depth: usize,
        columns: usize,
    ) -> Vec<FrameFormat> {
        self.variants(framing, depth, columns).into_iter().map(|variant| variant.0).collect()
    }

    /// The variants of `framing` in which the first codeword of a frame at one of the places decodes.
    pub(super) fn passing(
        &mut self,
        window: &Window,
        places: &[Place],
        framing: FrameFormat,
        depth: usize,
        columns: usize,
    ) -> Vec<FrameFormat> {
        let (front_len, mut buffer) = (framing.marker_bytes().len() + framing.skip, Vec::new());
        let mut rows = Vec::new();
        for place in places {
            let start = Place { at: place.at + bits(front_len), ..*place };
            let block = window.read(start, depth * columns, &mut buffer);
            if block.len() == depth * columns {
                rows.push(block.iter().copied().step_by(depth).collect::<Vec<_>>());
            }
        }
        let mut variants = self.variants(framing, depth, columns);
        variants.retain(|&(_, code, mask)| {
            let codec = &self.codecs[code];
            let mut data = vec![0; columns - codec.parity_len()];
            rows.iter().any(|row| {
                let mask = self.masks[mask].iter().step_by(depth);
                let row: Vec<u8> = row.iter().zip(mask).map(|(byte, mask)| byte ^ mask).collect();
                let fit = codec.fit(&row, &mut data, &mut self.scratch);
                fit.is_some_and(|fit| {
                    fit.content == Content::Data && codec.check_bits(&fit) >= PROMISING
                })
            })
        });
        variants.into_iter().map(|variant| variant.0).collect()
    }
}
