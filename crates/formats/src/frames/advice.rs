//! Tells from a decoded stream which setting is likely to be wrong.

use super::detect::{Detection, Detector};
use super::evidence::{HEADER_LEN, Headers};
use super::{FrameCodec, FrameFormat, FrameScratch, Generator, Summary, ccsds, dvb};

/// The longest shift of the blocks, in bytes, that their headers are tried at.
const LONGEST_SHIFT: usize = 16;

/// The packed bytes of each excerpt that are searched after a failed stream.
const SEARCHED_LEN: usize = 1 << 16;

/// A sign that a stream was decoded with a wrong setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// Nearly every frame failed, but the stream decodes with this format, as
    /// [`Summary::detection`] found.
    OtherFormat(FrameFormat),
    /// Nearly every frame failed, and no common format does better.
    NothingFits,
    /// The payloads look like noise, but would not with the other randomizer setting. Decoding
    /// cannot tell, because at some depths the randomizer's sequence is itself a valid block.
    Randomizer,
    /// The corrections at the blocks' ends, or their headers, show that they are cut a few bytes
    /// off. Their payloads are then wrong.
    Misaligned,
    /// The payloads would be transfer frames if they were inverted: the stream has no marker that
    /// shows its polarity, or the marker was named by its complement.
    Inverted,
    /// The blocks also belong to this code with more parity, so each payload ends in parity bytes.
    MoreParity(Generator),
    /// The DVB packets are still dispersed.
    Dispersed,
    /// Nearly every block is a constant line. That is valid with most settings, and a dead signal
    /// looks the same.
    OnlyFill,
}

impl Summary {
    /// A setting that seems to be wrong. After a failed stream this runs [`Self::detection`].
    pub fn advice(&self) -> Option<Advice> {
        let (sample, format) = (&self.sample, self.sample.format?);
        let decoded = self.clean + self.corrected;
        let has_losses = self.failed + self.skipped_bytes + self.partial_bytes > 0;
        if has_losses && 4 * (decoded - sample.fill) <= self.failed {
            match self.detection() {
                Some(found) if found.format() != format => {
                    return Some(Advice::OtherFormat(found.format()));
                }
                None if sample.shifted == 0 && 4 * decoded <= self.failed => {
                    return (self.failed + self.skipped_bytes > 0).then_some(Advice::NothingFits);
                }
                _ => {}
            }
        }
        self.doubt(&format.build().expect("the stream was decoded with this format"))
    }

    /// The format that parts of the stream decode with, as [`detect`](super::detect()) finds it. It
    /// stays as near to the format that was used as the evidence allows. This takes up to a second.
    pub fn detection(&self) -> Option<Detection> {
        let (sample, given) = (&self.sample, self.sample.format?);
        let mut detector = Detector::new(Some(given), SEARCHED_LEN);
        sample.excerpts.iter().find_map(|excerpt| detector.search(excerpt, Some(sample.input_len)))
    }

    /// What the frames that did decode say against the settings of this codec.
    pub(super) fn doubt(&self, codec: &FrameCodec) -> Option<Advice> {
        let (sample, format) = (&self.sample, codec.format());
        let decoded = self.clean + self.corrected;
        let is_always_at_edge = decoded >= 2 && sample.corrected_at_edge == decoded;
        // With a wrong frame length, the blocks drift further and further.
        let is_mostly_piled = sample.piled_at_edge >= 2 && 2 * sample.piled_at_edge >= decoded;
        if !format.marker && (sample.shifted >= 2 || is_always_at_edge || is_mostly_piled) {
            return Some(Advice::Misaligned);
        }
        if sample.payloads.is_empty() || 10 * sample.fill >= 9 * decoded {
            return (sample.fill > 0 && !format.randomized).then_some(Advice::OnlyFill);
        }
        if format.is_dvb() && !format.dispersed && is_dispersed(&sample.payloads) {
            return Some(Advice::Dispersed);
        }
        let blocks = Blocks::new(codec, &sample.payloads);
        blocks.stronger_code().map(Advice::MoreParity).or_else(|| blocks.best_reading().advice)
    }
}

fn is_dispersed(packets: &[Vec<u8>]) -> bool {
    let count = |sync: u8| packets.iter().filter(|packet| packet[0] == sync).count();
    let (starts, others) = (count(dvb::GROUP_SYNC), count(dvb::SYNC));
    starts > 0 && others > starts && starts + others == packets.len()
}

/// What the payloads show under the reading of their blocks that suits them best.
pub(super) struct Reading {
    /// How that reading differs from the one that was used, if it does.
    pub(super) advice: Option<Advice>,
    /// Whether headers show the polarity, and whether anything shows the randomizer.
    pub(super) shows_polarity: bool,
    pub(super) shows_randomizer: bool,
}

/// Corrected blocks, as they were on the line.
pub(super) struct Blocks<'a> {
    codec: &'a FrameCodec,
    blocks: Vec<Vec<u8>>,
    /// Whether the short randomizer is a valid block, so that the checks cannot see it.
    is_blind_to_randomizer: bool,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(codec: &'a FrameCodec, payloads: &[Vec<u8>]) -> Self {
        let mut scratch = FrameScratch::default();
        let mut block =
            |payload| codec.frame_of(payload, &mut scratch).split_off(codec.front_len());
        let blocks = payloads.iter().map(|payload| block(payload)).collect();
        let sequence = ccsds::short_randomizer().zip(codec.mask()).map(|(byte, mask)| byte ^ mask);
        let sequence: Vec<u8> = sequence.collect();
        let is_long = codec.format().sequence() == Some(super::Randomizer::Long);
        let is_blind_to_randomizer = !is_long && codec.is_block(&sequence, &mut scratch);
        Self { codec, blocks, is_blind_to_randomizer }
    }

    /// The code with the most roots that the blocks belong to, if it has more than the one used.
    pub(super) fn stronger_code(&self) -> Option<Generator> {
        let (format, mut scratch) = (self.codec.format(), FrameScratch::default());
        let symbol_bits = format.generator.gfpoly.ilog2();
        // One more root must not fit by chance.
        let blocks = &self.blocks[..self.blocks.len().min(8)];
        if symbol_bits as usize * format.depth * blocks.len() < 8 {
            return None;
        }
        let mut fits = |generator| {
            let codec = FrameFormat { generator, ..format }.build();
            codec.is_ok_and(|codec| blocks.iter().all(|block| codec.is_block(block, &mut scratch)))
        };
        let (period, mut code) = ((1 << symbol_bits) - 1, format.generator);
        for step in [0, period - 1] {
            let grow = |code: Generator| Generator {
                fcr: (code.fcr % period + step) % period,
                nroots: code.nroots + 1,
                ..code
            };
            while fits(grow(code)) {
                code = grow(code);
            }
        }
        let extra_bytes = (code.nroots - format.generator.nroots) * format.depth * blocks.len();
        (extra_bytes * symbol_bits as usize >= 32).then_some(code)
    }

    /// The number of counters that step by one, if each block is rotated towards its end by `shift`
    /// bytes and XORed with `mask`.
    fn steps(&self, shift: usize, mask: &[u8]) -> usize {
        let mut headers = Headers::default();
        let has_stepped = |block: &&Vec<u8>| {
            let rotated = block.iter().cycle().skip(block.len() - shift % block.len());
            let header = rotated.zip(mask).map(|(byte, mask)| byte ^ mask);
            headers.learn(&header.take(HEADER_LEN).collect::<Vec<_>>())
        };
        self.blocks.iter().filter(has_stepped).count()
    }

    /// The sum of the squared byte counts in the payloads under a mask: least for uniform noise.
    fn repetition(&self, mask: &[u8]) -> usize {
        let mut counts = [0usize; 256];
        for block in &self.blocks {
            block.iter().zip(mask).for_each(|(byte, mask)| counts[usize::from(byte ^ mask)] += 1);
        }
        counts.iter().map(|count| count * count).sum()
    }

    pub(super) fn best_reading(&self) -> Reading {
        let own = &self.codec.mask()[..self.codec.payload_len()];
        let toggled = own.iter().zip(ccsds::short_randomizer()).map(|(own, short)| own ^ short);
        let toggled: Vec<u8> = toggled.collect();
        let invert = |mask: &[u8]| mask.iter().map(|byte| !byte).collect::<Vec<_>>();
        let is_blind_to_polarity = self.codec.is_blind_to_polarity();

        let mut rivals = Vec::new();
        if self.is_blind_to_randomizer {
            rivals.push((self.steps(0, &toggled), Advice::Randomizer));
        }
        if is_blind_to_polarity {
            rivals.push((self.steps(0, &invert(own)), Advice::Inverted));
            if self.is_blind_to_randomizer {
                rivals.push((self.steps(0, &invert(&toggled)), Advice::Inverted));
            }
        }
        if !self.codec.format().marker && self.codec.format().shorten == 0 {
            let shifted = (1..=LONGEST_SHIFT).map(|shift| self.steps(shift, own));
            rivals.extend(shifted.map(|steps| (steps, Advice::Misaligned)));
        }
        // Of equally good rivals, the first is the simplest.
        let own_steps = self.steps(0, own);
        let best = rivals.into_iter().rev().max_by_key(|&(steps, _)| steps);
        let is_telling = |steps: usize| steps > 0 && 3 * steps >= self.blocks.len();
        let by_headers = best.filter(|&(steps, _)| is_telling(steps) && 2 * steps > 3 * own_steps);
        let has_headers = by_headers.is_some()
            || (is_telling(own_steps) && best.is_none_or(|best| best.0 < own_steps));

        let [own_repetition, toggled_repetition] =
            [own, &toggled].map(|mask| self.repetition(mask));
        let is_noise = self.is_blind_to_randomizer && toggled_repetition > 2 * own_repetition;
        let by_repetition = (is_noise && !has_headers).then_some(Advice::Randomizer);
        Reading {
            advice: by_headers.map(|(_, advice)| advice).or(by_repetition),
            shows_polarity: has_headers || !is_blind_to_polarity,
            shows_randomizer: has_headers
                || !self.is_blind_to_randomizer
                || is_noise
                || own_repetition > 2 * toggled_repetition,
        }
    }
}
