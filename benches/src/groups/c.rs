//! RS(255,223) through libfec's interface: our shared library against libfec's.

use std::hint::black_box;

use crate::contest::{Contest, Target};
use crate::inputs::{noise, scatter, seeded};
use crate::peers::c::{Family, Functions};

/// Enough different words that the branch predictor cannot learn them.
const WORDS: usize = 1000;

/// One run takes the next so many of them. Short runs are more often left undisturbed.
const WORDS_PER_RUN: usize = 100;

const FAMILIES: [Family; 3] = [Family::Fixed, Family::Dual, Family::Char];

type Word = [u8; 255];

#[derive(Clone, Copy)]
enum Work {
    Encode,
    Decode { errors: usize, lists_positions: bool },
}

impl Work {
    /// Each input with its right output, by libfec's encoder.
    fn pairs(self, family: Family) -> Vec<(Word, Word)> {
        let (mut rng, libfec) = (seeded(), Functions::libfec(family));
        let pair = |_| {
            let message: Word = noise(&mut rng, 255).try_into().expect("a word has 255 bytes");
            let mut codeword = message;
            libfec.encode(&mut codeword);
            let Self::Decode { errors, .. } = self else { return (message, codeword) };
            let mut received = codeword;
            scatter(&mut rng, &mut received, errors, 1);
            (received, codeword)
        };
        (0..WORDS).map(pair).collect()
    }

    fn apply(self, functions: Functions, mut word: Word) -> Word {
        match self {
            Self::Encode => functions.encode(&mut word),
            Self::Decode { errors, lists_positions } => {
                let count = functions.decode(&mut word, lists_positions.then_some(&mut [0; 32]));
                assert_eq!(count as usize, errors, "a decoder counts the errors");
            }
        }
        word
    }
}

/// Each of our functions must beat each of libfec's by the target, and so its fastest.
fn contest(title: &str, work: Work, target: Target) -> Contest {
    let mut contest = Contest::new(format!("RS(255,223) through libfec's interface, {title}"));
    let mut enter = |library: &str, family: Family, functions: Functions| {
        let (name, pairs) = (format!("{library} _{}", family.name()), work.pairs(family));
        let is_right = |&(input, output): &(Word, Word)| work.apply(functions, input) == output;
        assert!(pairs.iter().all(is_right), "{name} is wrong in \"{title}\"");
        let inputs: Vec<Word> = pairs.iter().map(|(input, _)| *input).collect();
        let mut starts = (0..WORDS).step_by(WORDS_PER_RUN).cycle();
        contest.add(name, WORDS_PER_RUN, move || {
            let run = &inputs[starts.next().expect("a cycle has no end")..][..WORDS_PER_RUN];
            run.iter().for_each(|&input| _ = black_box(work.apply(functions, input)));
        })
    };
    let ours = FAMILIES.map(|family| enter("weftcode", family, Functions::weftcode(family)));
    let theirs = FAMILIES.map(|family| enter("libfec", family, Functions::libfec(family)));
    for ours in ours {
        theirs.iter().for_each(|&theirs| contest.ratio(theirs, ours, target));
    }
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    let decode = |errors, lists_positions| Work::Decode { errors, lists_positions };
    vec![
        contest("encode", Work::Encode, Target::None),
        contest("a clean word", decode(0, false), Target::AtLeast(30.0)),
        contest("16 errors", decode(16, false), Target::AtLeast(15.0)),
        contest("16 errors and their positions", decode(16, true), Target::AtLeast(15.0)),
    ]
}
