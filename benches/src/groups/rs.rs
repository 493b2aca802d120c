//! RS(255,223) with the CCSDS generator against the crate `fec` and libfec, one word at a time and in
//! batches, and RS(544,514) against libfec.

use std::fmt::Debug;
use std::hint::black_box;
use std::time::Instant;

use rand::RngExt;
use weftcode::field::{Binary8, Binary16, Field, Instructions};
use weftcode::formats::frames::{FrameFormat, FrameScratch, Standard};
use weftcode::rs::{ReedSolomon, Scratch};
use weftcode::{Decoder, Erasures};

use crate::columns::columns;
use crate::contest::{Contest, Entry, Target};
use crate::inputs::{noise, scatter, seeded};
use crate::peers::libfec::{Libfec, LibfecKp4};

/// Enough different words that the branch predictor cannot learn them.
const WORDS: usize = 2048;

/// The peers take only the first words. Runs of similar length meet the same luck on a shared machine.
const PEER_WORDS: usize = 256;

/// Words in one buffer, before and after the work.
struct Work<E> {
    word_len: usize,
    inputs: Vec<E>,
    outputs: Vec<E>,
    /// How many symbols at the start of each word a contestant must get right.
    checked: usize,
}

impl<E: Copy + PartialEq + Debug + 'static> Work<E> {
    /// Enters a runner that works in a buffer of `words` words, and checks its output every time.
    fn enter(
        &self,
        contest: &mut Contest,
        name: &str,
        words: usize,
        mut run: impl FnMut(&mut [E]) + 'static,
    ) -> Entry {
        let (word_len, checked, len) = (self.word_len, self.checked, words * self.word_len);
        let (inputs, outputs) = (self.inputs[..len].to_vec(), self.outputs[..len].to_vec());
        let (mut buffer, label) = (inputs.clone(), format!("{name} in \"{}\"", contest.title));
        contest.add_self_timed(name, words, move || {
            buffer.copy_from_slice(&inputs);
            let start = Instant::now();
            run(black_box(&mut buffer));
            let elapsed = start.elapsed();
            for (found, expected) in buffer.chunks(word_len).zip(outputs.chunks(word_len)) {
                assert_eq!(found[..checked], expected[..checked], "{label} is wrong");
            }
            elapsed
        })
    }
}

type Runner<E> = Box<dyn FnMut(&mut [E])>;

fn each_word(mut run: impl FnMut(&mut [u8]) + 'static) -> Runner<u8> {
    Box::new(move |words| words.chunks_exact_mut(255).for_each(&mut run))
}

fn ccsds(instructions: Instructions) -> ReedSolomon<Binary8> {
    let field = Binary8::with_modulus(8, 0x187).expect("the CCSDS field");
    let builder = ReedSolomon::with_roots(field.with_instructions(instructions), 255, 112, 11);
    builder.dimension(223).build().expect("the CCSDS code")
}

fn encode_singly(code: ReedSolomon<Binary8>) -> Runner<u8> {
    each_word(move |word| code.encode_in_place(word).expect("a whole word"))
}

fn encode_batch(code: ReedSolomon<Binary8>) -> Runner<u8> {
    Box::new(move |words| code.encode_batch_in_place(words).expect("whole words"))
}

fn decode_singly(code: ReedSolomon<Binary8>) -> Runner<u8> {
    let (decoder, erasures, mut scratch) = (code.decoder(), Erasures::none(), Scratch::default());
    each_word(move |word| {
        decoder.correct_slice(word, &erasures, &mut scratch).expect("within the radius");
    })
}

fn decode_batch<F: Field + 'static>(code: ReedSolomon<F>) -> Runner<F::Elem> {
    let (decoder, erasures, mut scratch) = (code.decoder(), Erasures::none(), Scratch::default());
    Box::new(move |words| {
        let batch = decoder.correct_batch(words, &erasures, &mut scratch, &mut |_, result| {
            black_box(result.expect("within the radius"));
        });
        batch.expect("whole words");
    })
}

fn peer_encoders() -> [Runner<u8>; 2] {
    let (mut fec, libfec) = (fec::RsEncoder::new_ccsds(), Libfec::ccsds_conventional(0));
    let message = |word: &[u8]| <[u8; 223]>::try_from(&word[..223]).expect("a whole message");
    [
        each_word(move |word| {
            fec.encode(&message(word), word).expect("a whole message");
        }),
        each_word(move |word| libfec.encode(&message(word), word)),
    ]
}

fn peer_decoders() -> [Runner<u8>; 2] {
    let (mut fec, libfec) = (fec::RsDecoder::new_ccsds(), Libfec::ccsds_conventional(0));
    let mut message = [0; 223];
    [
        each_word(move |word| {
            fec.decode(word, &mut message).expect("within the radius");
            word[..223].copy_from_slice(&message);
        }),
        each_word(move |word| assert!(libfec.decode(word))),
    ]
}

/// One of our ways to do the work, with its targets against `fec` in the two columns.
type Way = (&'static str, fn(ReedSolomon<Binary8>) -> Runner<u8>, [f64; 2]);

fn against_both(
    title: &str,
    work: &Work<u8>,
    [fec, libfec]: [Runner<u8>; 2],
    ways: [Way; 2],
) -> Contest {
    let mut contest = Contest::new(title);
    let fec = work.enter(&mut contest, "fec", PEER_WORDS, fec);
    let libfec = work.enter(&mut contest, "libfec", PEER_WORDS, libfec);
    for (way, runner, [with_gfni, with_avx2]) in ways {
        for (instructions, target) in columns(with_gfni, with_avx2) {
            let ours = work.enter(
                &mut contest,
                &format!("{way}, {instructions}"),
                WORDS,
                runner(ccsds(instructions)),
            );
            contest.ratio(fec, ours, target);
            contest.ratio(libfec, ours, Target::None);
        }
        let portable = runner(ccsds(Instructions::Portable));
        let portable = work.enter(&mut contest, &format!("{way}, portable"), PEER_WORDS, portable);
        contest.ratio(fec, portable, Target::AtLeast(1.0));
    }
    contest
}

/// The group `command` has these frames in batches.
fn single_frames(sixteen_errors: &Work<u8>) -> Contest {
    const FRAMES: usize = WORDS / 5;
    let mut contest = Contest::new(
        "one CCSDS frame of depth 5 with 26 bad columns; fec: one word with 16 errors",
    );
    let format = FrameFormat::standard(Standard::Ccsds).depth(5).randomized(true);
    let (codec, mut rng) = (format.build().expect("a standard format"), seeded());
    let (word_len, checked) = (codec.frame_len(), codec.payload_len());
    let mut work =
        Work { word_len, inputs: Vec::new(), outputs: noise(&mut rng, FRAMES * word_len), checked };
    for output in work.outputs.chunks(word_len) {
        let mut frame = Vec::new();
        codec.encode_stream(&output[..checked], &mut frame).expect("a whole payload");
        scatter(&mut rng, &mut frame, 26, 5);
        work.inputs.extend(frame);
    }
    let [fec, _] = peer_decoders();
    let fec = sixteen_errors.enter(&mut contest, "fec", PEER_WORDS, fec);
    let (mut payload, mut scratch) = (vec![0; checked], FrameScratch::default());
    let ours = work.enter(&mut contest, "weftcode", FRAMES, move |frames| {
        for frame in frames.chunks_exact_mut(word_len) {
            codec.decode_frame(frame, &mut payload, &mut scratch).expect("within the radius");
            frame[..checked].copy_from_slice(&payload);
        }
    });
    // As fast as one word is five times as fast as the frame's five.
    contest.ratio(fec, ours, Target::AtLeast(1.0));
    contest
}

fn ten_bits() -> Contest {
    let mut contest = Contest::new("RS(544,514) over GF(2^10), decode 15 errors");
    let (mut rng, libfec) = (seeded(), LibfecKp4::default());
    let mut wide = Work { word_len: 544, inputs: Vec::new(), outputs: Vec::new(), checked: 544 };
    for _ in 0..WORDS / 4 {
        let mut word = std::array::from_fn(|_| rng.random_range(0..1024));
        libfec.encode(&mut word);
        wide.outputs.extend(word);
        for column in rand::seq::index::sample(&mut rng, 544, 15) {
            word[column] ^= rng.random_range(1..1024);
        }
        wide.inputs.extend(word);
    }
    let libfec = wide.enter(&mut contest, "libfec", PEER_WORDS / 4, move |words| {
        words.as_chunks_mut().0.iter_mut().for_each(|word| assert!(libfec.decode(word)));
    });

    let narrow = |symbols: &[u32]| symbols.iter().map(|&symbol| symbol as u16).collect();
    let work = Work {
        word_len: 544,
        inputs: narrow(&wide.inputs),
        outputs: narrow(&wide.outputs),
        checked: 544,
    };
    let field = Binary16::with_modulus(10, LibfecKp4::MODULUS.into()).expect("the field of KP4");
    for (instructions, target) in columns(15.0, 10.0) {
        let builder =
            ReedSolomon::with_roots(field.clone().with_instructions(instructions), 544, 0, 1);
        let runner = decode_batch(builder.dimension(514).build().expect("the code of KP4"));
        let ours = work.enter(&mut contest, &format!("batch, {instructions}"), WORDS / 4, runner);
        contest.ratio(libfec, ours, target);
    }
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    let mut rng = seeded();
    let unencoded = noise(&mut rng, WORDS * 255);
    let [_, mut encode] = peer_encoders();
    let mut sent = unencoded.clone();
    encode(&mut sent);
    let mut received = sent.clone();
    received.chunks_mut(255).for_each(|word| scatter(&mut rng, word, 16, 1));

    // `fec` returns only the message.
    let work = |inputs, checked| Work { word_len: 255, inputs, outputs: sent.clone(), checked };
    let damaged = work(received, 223);
    vec![
        against_both(
            "RS(255,223), encode",
            &work(unencoded, 255),
            peer_encoders(),
            [("one word", encode_singly, [12.0, 12.0]), ("batch", encode_batch, [45.0, 22.0])],
        ),
        against_both(
            "RS(255,223), decode clean words",
            &work(sent.clone(), 223),
            peer_decoders(),
            [("one word", decode_singly, [12.0, 12.0]), ("batch", decode_batch, [45.0, 22.0])],
        ),
        against_both(
            "RS(255,223), decode 16 errors",
            &damaged,
            peer_decoders(),
            [("one word", decode_singly, [12.0, 8.0]), ("batch", decode_batch, [50.0, 16.0])],
        ),
        single_frames(&damaged),
        ten_bits(),
    ]
}
