//! A long, seeded link with bursts, gaps, slips, flips and dropouts.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};

use super::*;

/// The bits on the line.
#[derive(Default)]
struct Line {
    bytes: Vec<u8>,
    len: usize,
    is_inverted: bool,
}

impl Line {
    /// Appends the bits `from..to` of some bytes.
    fn send(&mut self, bytes: &[u8], from: usize, to: usize) {
        let flip = if self.is_inverted { 0xFF } else { 0 };
        self.bytes.resize((self.len + to - from) / 8 + 2, 0);
        for at in (from..to).step_by(8) {
            let pair = u16::from_be_bytes([bytes[at / 8], *bytes.get(at / 8 + 1).unwrap_or(&0)]);
            let count = (to - at).min(8);
            let byte = ((pair << (at % 8) >> 8) as u8 ^ flip) >> (8 - count) << (8 - count);
            let [high, low] = (u16::from(byte) << (8 - self.len % 8)).to_be_bytes();
            self.bytes[self.len / 8] |= high;
            self.bytes[self.len / 8 + 1] |= low;
            self.len += count;
        }
    }
}

/// What happens to a frame. Places count bits from the start of its block.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Mishap {
    /// None, or errors within the radius.
    Correctable,
    /// A burst within the radius that also destroys the marker.
    LostMarker,
    Overload,
    Loss {
        at: isize,
        bits: usize,
    },
    Gain {
        at: isize,
        bits: usize,
    },
    Flip {
        at: isize,
    },
    Dropout,
}

struct Sender {
    rng: Rng,
    codec: FrameCodec,
    counters: [u32; 3],
    line: Line,
}

impl Sender {
    /// Compressed data, sparse telemetry or idle fill, on three virtual channels of TM or AOS.
    fn payload(&mut self, number: usize) -> Vec<u8> {
        let mut payload = noise(&mut self.rng, self.codec.payload_len());

        let channel = [0, 0, 0, 1, 2][self.rng.random_range(0..5)];
        match channel {
            0 => {}
            1 => payload.iter_mut().filter(|byte| **byte > 8).for_each(|byte| *byte = 0),
            _ => payload.fill(0x55),
        }
        self.counters[channel] += 1;
        let [_, high, middle, low] = self.counters[channel].to_be_bytes();
        let [_, _, page, index] = (number as u32).to_be_bytes();
        payload[..6].copy_from_slice(&match self.codec.format().depth % 2 {
            0 => [0x4A, 0x85 + channel as u8, high, middle, low, 0],
            _ => [0x07, 0xB1 + 2 * channel as u8, index, low, 0x18, page],
        });
        payload
    }

    /// Noise, or the fill of a receiver without signal.
    fn junk(&mut self, bits: usize) -> Vec<u8> {
        match self.rng.random_range(0..4) {
            0 => vec![0; bits.div_ceil(8)],
            1 => vec![0xFF; bits.div_ceil(8)],
            _ => noise(&mut self.rng, bits.div_ceil(8)),
        }
    }

    fn garble(&mut self, bytes: &mut [u8]) {
        bytes.iter_mut().for_each(|byte| *byte ^= self.rng.random_range(1..=255));
    }

    /// A bit of a frame. Most lie near an end of the block, where the checks cannot see them.
    fn critical_bit(&mut self) -> usize {
        let len = 8 * self.codec.frame_len();
        let bit = match self.rng.random_range(0..4) {
            0 => self.rng.random_range(1..64),
            1 => self.rng.random_range(32..400),
            2 => len - self.rng.random_range(1..200),
            _ => self.rng.random_range(1..len),
        };
        if self.rng.random_bool(0.5) { bit } else { (bit - bit % 8).max(8) }
    }

    fn slip_bits(&mut self) -> usize {
        match self.rng.random_range(0..4) {
            0 => self.rng.random_range(1..8),
            1 => 8,
            2 => 8 * self.rng.random_range(1..6),
            _ => 8 * self.rng.random_range(1..60),
        }
    }

    /// Errors that leave one column to spare, so that joint decoding cannot fail by chance.
    fn add_correctable_errors(&mut self, frame: &mut [u8]) {
        let (radius, depth) = (self.codec.radius(), self.codec.format().depth);
        let (marker, block) = frame.split_at_mut(4);
        match self.rng.random_range(0..20) {
            0 => {
                let columns =
                    self.rng.random_range(1..=radius.guaranteed().max(radius.probable() - 1));
                let last = block.len() / depth - columns;
                let start = [0, last, self.rng.random_range(0..=last)][self.rng.random_range(0..3)];
                self.garble(&mut block[start * depth..][..columns * depth]);
            }
            1 => {
                for _ in 0..self.rng.random_range(1..=radius.guaranteed()) {
                    block[self.rng.random_range(0..block.len())] ^=
                        1 << self.rng.random_range(0..8);
                }
                for _ in 0..self.rng.random_range(0..=4) {
                    marker[self.rng.random_range(0..4)] ^= 1 << self.rng.random_range(0..8);
                }
            }
            _ => {}
        }
    }

    fn send_frame(&mut self, mut frame: Vec<u8>) -> Mishap {
        let (len, bit) = (8 * frame.len(), self.critical_bit());
        let at = bit as isize - 32;
        let (mut sent, mut mishap) = (0, Mishap::Correctable);
        match self.rng.random_range(0..200) {
            0 => {
                let burst = self.rng.random_range(4..4 + self.codec.radius().guaranteed());
                self.garble(&mut frame[..burst]);
                mishap = Mishap::LostMarker;
            }
            1 => {
                let start = self.rng.random_range(4..frame.len() / 2);
                self.garble(&mut frame[start..][..len / 16]);
                mishap = Mishap::Overload;
            }
            2 | 3 => {
                let bits = self.slip_bits().min(len - bit);
                self.line.send(&frame, 0, bit);
                (sent, mishap) = (bit + bits, Mishap::Loss { at, bits });
            }
            4 | 5 => {
                let bits = self.slip_bits();
                let junk = self.junk(bits);
                self.line.send(&frame, 0, bit);
                self.line.send(&junk, 0, bits);
                (sent, mishap) = (bit, Mishap::Gain { at, bits });
            }
            6 | 7 => {
                self.line.send(&frame, 0, bit);
                self.line.is_inverted ^= true;
                (sent, mishap) = (bit, Mishap::Flip { at });
            }
            8 | 9 => {
                // To the frame's end and beyond, or to just before it.
                let end = (len + self.rng.random_range(0..2 * len))
                    .min(len - 16 + self.rng.random_range(0..2) * len);
                let junk = self.junk(end);
                self.line.send(&frame, 0, bit);
                self.line.send(&junk, bit, end.max(bit));
                (sent, mishap) = (end.clamp(bit, len), Mishap::Dropout);
            }
            _ => self.add_correctable_errors(&mut frame),
        }
        self.line.send(&frame, sent, len);
        mishap
    }

    /// Perhaps puts a gap or a flip between two frames, and returns whether it did.
    fn send_break(&mut self) -> bool {
        let bits = match self.rng.random_range(0..100) {
            0 | 1 => self.slip_bits(),
            2 | 3 => self.rng.random_range(1..3000),
            4 => self.rng.random_range(1..40_000),
            5 => 0,
            _ => return false,
        };
        let junk = self.junk(bits);
        self.line.send(&junk, 0, bits);
        self.line.is_inverted ^= bits == 0 || self.rng.random_bool(0.3);
        true
    }
}

/// What went wrong on a link: the whole frames that were lost, and the wrong payloads.
#[derive(Debug, Default)]
struct Faults {
    lost: Vec<String>,
    wrong: Vec<String>,
}

fn run(seed: u64, format: FrameFormat, count: usize, faults: &mut Faults) {
    let codec = format.marker(true).build().unwrap();
    let rng = Rng::seed_from_u64(seed);
    let mut sender = Sender { rng, codec: codec.clone(), counters: [0; 3], line: Line::default() };
    let payloads: Vec<Vec<u8>> = (0..count).map(|number| sender.payload(number)).collect();
    // For each frame: where it starts, its mishap, and whether it must come out.
    let mut sent: Vec<(u64, Mishap, bool)> = Vec::new();
    for frame in encode(&codec, &payloads.concat()).chunks(codec.frame_len()) {
        let follows_directly =
            !sender.send_break() && sent.last().is_some_and(|last| last.1 == Mishap::Correctable);
        let start = sender.line.len as u64;
        let mishap = sender.send_frame(frame.to_vec());
        sent.push((
            start,
            mishap,
            mishap == Mishap::Correctable || (mishap == Mishap::LostMarker && follows_directly),
        ));
    }
    let numbers: HashMap<&[u8], usize> = payloads.iter().map(Vec::as_slice).zip(0..).collect();
    let mut arrived = vec![false; count];
    let mut check = |batch: &Batch| {
        let decoded = batch.frames().iter().filter(|frame| frame.payload_len > 0);
        for (frame, payload) in decoded.zip(batch.payloads().chunks(codec.payload_len())) {
            if let Some(&number) = numbers.get(payload) {
                assert!(
                    !std::mem::replace(&mut arrived[number], true),
                    "frame {number} came twice"
                );
            } else {
                let nearest = sent.iter().min_by_key(|sent| sent.0.abs_diff(frame.offset)).unwrap();
                faults.wrong.push(format!("seed {seed}: {frame:?} from {nearest:?}"));
            }
        }
    };
    let mut decoder = codec.stream_decoder();
    let mut rest = &sender.line.bytes[..sender.line.len.div_ceil(8)];
    while !rest.is_empty() {
        let piece = rest.split_off(..sender.rng.random_range(1..20_000).min(rest.len())).unwrap();
        check(decoder.push(piece).unwrap());
    }
    check(&decoder.finish().unwrap().0);
    for number in (0..count).filter(|&number| sent[number].2 && !arrived[number]) {
        let around = &sent[number.saturating_sub(1)..count.min(number + 2)];
        faults.lost.push(format!("seed {seed}, frame {number}: {around:?}"));
    }
}

#[test]
fn of_100_000_frames_every_whole_one_is_recovered_and_none_is_wrong() {
    let mut faults = Faults::default();
    let mut seeds = 0..;
    let mut frames = 0;
    for (depth, count) in [(1, 5100), (2, 2900), (3, 1000), (4, 1400), (5, 500), (8, 212)] {
        for shorten in [0, 0, 130] {
            let plain = ccsds(depth).shorten(shorten);
            for format in [plain, plain.randomized(true), plain.randomizer(Randomizer::Long)] {
                run(seeds.next().unwrap(), format, count, &mut faults);
                frames += count;
            }
        }
    }
    assert!(frames >= 100_000);
    assert!(faults.lost.is_empty() && faults.wrong.is_empty(), "{faults:#?}");
}
