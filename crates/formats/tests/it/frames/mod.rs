//! Frames against independent encoders and published constants, and streams as receivers write them.

mod advice;
mod buffers;
mod codes;
mod dvb;
mod evidence;
mod inputs;
mod link;
mod markers;

use std::io::Read;

use rand::Rng as _;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_formats::frames::*;

fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    rng.fill_bytes(&mut bytes);
    bytes
}

fn ccsds(depth: usize) -> FrameFormat {
    FrameFormat::standard(Standard::Ccsds).depth(depth)
}

fn encode(codec: &FrameCodec, payloads: &[u8]) -> Vec<u8> {
    let mut frames = Vec::new();
    codec.encode_stream(payloads, &mut frames).unwrap();
    frames
}

/// Hands out a few hundred bytes at a time, as a socket might.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(333).read(buffer)
    }
}

fn decode(codec: &FrameCodec, stream: &[u8]) -> (Vec<u8>, Summary, Vec<Event>) {
    let run = |reader: &mut dyn Read| {
        let (mut payloads, mut events) = (Vec::new(), Vec::new());
        let summary =
            codec.decode_stream(reader, &mut payloads, |event| events.push(event)).unwrap();
        (payloads, summary, events)
    };
    let whole = run(&mut &stream[..]);
    assert!(whole == run(&mut Trickle(stream)), "the result depends on how the input arrives");
    whole
}

/// AOS transfer frames on one channel, with noise behind their headers.
fn transfer_frames(rng: &mut Rng, count: usize, len: usize) -> Vec<u8> {
    let mut frames = noise(rng, count * len);
    for (index, frame) in frames.chunks_mut(len).enumerate() {
        frame[..6].copy_from_slice(&[0x4A, 0x85, 0, (index >> 8) as u8, index as u8, 0]);
    }
    frames
}

fn invert(bytes: &mut [u8]) {
    bytes.iter_mut().for_each(|byte| *byte = !*byte);
}

fn bits_of(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1)).collect()
}

fn pack(bits: &[u8]) -> Vec<u8> {
    bits.chunks(8)
        .map(|bits| bits.iter().zip((0..8).rev()).map(|(bit, at)| bit << at).sum())
        .collect()
}

/// The numbers of the payloads that came out. One that was never sent is a panic.
#[track_caller]
fn numbers(decoded: &[u8], sent: &[u8], len: usize) -> Vec<usize> {
    let numbers =
        decoded.chunks(len).map(|payload| sent.chunks(len).position(|sent| sent == payload));
    numbers.collect::<Option<_>>().expect("wrong data")
}

fn all_but(count: usize, lost: &[usize]) -> Vec<usize> {
    (0..count).filter(|number| !lost.contains(number)).collect()
}
