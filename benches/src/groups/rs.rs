//! RS(255,223) with the CCSDS generator, against the crate `fec` and libfec.

use std::hint::black_box;

use weftcode::field::{Binary8, Field, FiniteField};
use weftcode::formats::frames::{FrameFormat, FrameScratch, Standard};
use weftcode::rs::{ReedSolomon, Scratch};
use weftcode::{Decoder, Erasures, Word};

use crate::contest::{Contest, Entry, Target};
use crate::inputs::{noise, scatter, seeded};
use crate::peers::libfec::Libfec;

/// Enough different words that the branch predictor cannot learn them.
const WORDS: usize = 2000;

/// Turns one input into one output.
trait Transform: FnMut(&[u8], &mut [u8]) + 'static {}
impl<T: FnMut(&[u8], &mut [u8]) + 'static> Transform for T {}

struct Work {
    inputs: Vec<Vec<u8>>,
    outputs: Vec<Vec<u8>>,
}

impl Work {
    /// Checks every output, then enters the runner, counting `per_item` inputs as one item.
    fn enter(
        &self,
        contest: &mut Contest,
        name: &str,
        per_item: usize,
        mut transform: impl Transform,
    ) -> Entry {
        let mut output = vec![0; self.outputs[0].len()];
        for (input, expected) in self.inputs.iter().zip(&self.outputs) {
            transform(input, &mut output);
            assert_eq!(&output, expected, "{name} is wrong in \"{}\"", contest.title);
        }
        let inputs = self.inputs.clone();
        contest.add(name, inputs.len() / per_item, move || {
            inputs.iter().for_each(|input| transform(input, black_box(&mut output)));
        })
    }
}

fn code(portable: bool) -> ReedSolomon<Binary8> {
    let field = Binary8::with_modulus(8, 0x187).expect("the CCSDS field");
    let field = if portable { field.portable() } else { field };
    let alpha = field.pow(2, 11);
    ReedSolomon::cyclic(field, 255, alpha, 112).dimension(223).build().expect("the CCSDS code")
}

fn blank_word() -> Word<u8> {
    Word::new(1, 255, vec![0; 255]).expect("one row")
}

fn our_encoder(portable: bool) -> impl Transform {
    let (code, mut word) = (code(portable), blank_word());
    move |message: &[u8], out: &mut [u8]| {
        code.encode_into(&[message], &mut word).expect("a whole message");
        out.copy_from_slice(word.row(0));
    }
}

fn our_decoder(portable: bool) -> impl Transform {
    let (decoder, mut word, mut scratch) =
        (code(portable).decoder(), blank_word(), Scratch::default());
    let erasures = Erasures::none();
    move |received: &[u8], out: &mut [u8]| {
        word.row_mut(0).copy_from_slice(received);
        decoder.correct(&mut word, &erasures, &mut scratch).expect("within the radius");
        out.copy_from_slice(&word.row(0)[..223]);
    }
}

fn fec_decoder() -> impl Transform {
    let mut decoder = fec::RsDecoder::new_ccsds();
    move |received: &[u8], out: &mut [u8]| {
        decoder.decode(received, out).expect("within the radius");
    }
}

fn libfec() -> Libfec {
    Libfec::new(FrameFormat::standard(Standard::Ccsds).generator, 0)
}

fn libfec_decoder() -> impl Transform {
    let (libfec, mut word) = (libfec(), [0; 255]);
    move |received: &[u8], out: &mut [u8]| {
        word.copy_from_slice(received);
        libfec.decode(&mut word);
        out.copy_from_slice(&word[..223]);
    }
}

fn ratios(mut contest: Contest, [ours, portable, fec, libfec]: [Entry; 4], target: f64) -> Contest {
    contest.ratio(fec, ours, Target::AtLeast(target));
    contest.ratio(libfec, ours, Target::None);
    contest.ratio(fec, portable, Target::AtLeast(1.0));
    contest
}

fn encoding(work: &Work) -> Contest {
    let mut contest = Contest::new("RS(255,223), encode one word");
    let (mut fec, libfec) = (fec::RsEncoder::new_ccsds(), libfec());
    let entries = [
        work.enter(&mut contest, "weftcode", 1, our_encoder(false)),
        work.enter(&mut contest, "weftcode portable", 1, our_encoder(true)),
        work.enter(&mut contest, "fec", 1, move |message: &[u8], out: &mut [u8]| {
            fec.encode(message, out).expect("a whole message");
        }),
        work.enter(&mut contest, "libfec", 1, move |message: &[u8], out: &mut [u8]| {
            libfec.encode(message, out)
        }),
    ];
    ratios(contest, entries, 12.0)
}

fn decoding(title: &str, work: &Work, target: f64) -> Contest {
    let mut contest = Contest::new(title);
    let entries = [
        work.enter(&mut contest, "weftcode", 1, our_decoder(false)),
        work.enter(&mut contest, "weftcode portable", 1, our_decoder(true)),
        work.enter(&mut contest, "fec", 1, fec_decoder()),
        work.enter(&mut contest, "libfec", 1, libfec_decoder()),
    ];
    ratios(contest, entries, target)
}

fn frames(sixteen_errors: &Work) -> Contest {
    let mut contest = Contest::new(
        "CCSDS frame of depth 5 with 26 bad columns; the peers: five words with 16 errors",
    );
    let format = FrameFormat::standard(Standard::Ccsds).depth(5).randomized(true);
    let [vector, portable] = [format.build(), format.build().map(|codec| codec.portable())]
        .map(|codec| codec.expect("a standard format"));
    let mut rng = seeded();
    let mut work = Work { inputs: Vec::new(), outputs: Vec::new() };
    for _ in 0..WORDS / 5 {
        let (payload, mut frame) = (noise(&mut rng, vector.payload_len()), Vec::new());
        vector.encode_stream(&payload[..], &mut frame).expect("a whole payload");
        scatter(&mut rng, &mut frame, 26, 5);
        work.inputs.push(frame);
        work.outputs.push(payload);
    }
    let [ours, portable] =
        [("weftcode", vector), ("weftcode portable", portable)].map(|(name, codec)| {
            let mut scratch = FrameScratch::default();
            work.enter(&mut contest, name, 1, move |frame: &[u8], payload: &mut [u8]| {
                codec.decode_frame(frame, payload, &mut scratch).expect("within the radius");
            })
        });
    let fec = sixteen_errors.enter(&mut contest, "fec", 5, fec_decoder());
    let libfec = sixteen_errors.enter(&mut contest, "libfec", 5, libfec_decoder());
    ratios(contest, [ours, portable, fec, libfec], 5.0)
}

pub(super) fn contests() -> Vec<Contest> {
    let (mut rng, libfec) = (seeded(), libfec());
    let messages: Vec<_> = (0..WORDS).map(|_| noise(&mut rng, 223)).collect();
    let mut words = vec![vec![0; 255]; WORDS];
    messages.iter().zip(&mut words).for_each(|(message, word)| libfec.encode(message, word));
    let mut damaged = Work { inputs: words.clone(), outputs: messages.clone() };
    damaged.inputs.iter_mut().for_each(|word| scatter(&mut rng, word, 16, 1));
    vec![
        encoding(&Work { inputs: messages.clone(), outputs: words.clone() }),
        decoding(
            "RS(255,223), decode a clean word",
            &Work { inputs: words, outputs: messages },
            12.0,
        ),
        decoding("RS(255,223), decode 16 errors", &damaged, 8.0),
        frames(&damaged),
    ]
}
