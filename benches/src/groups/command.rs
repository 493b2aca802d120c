//! CCSDS frames: the whole command against libfec's decoder, and the library against the crate `fec`.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::rc::Rc;
use std::time::Duration;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use weftcode::formats::Instructions;
use weftcode::formats::frames::{Basis, FrameCodec, FrameFormat, FrameScratch, Standard};

use crate::columns::columns;
use crate::contest::{Contest, Entry, Target};
use crate::inputs::{noise, scatter, seeded};
use crate::peers::libfec::Libfec;

/// Enough different words that the branch predictor cannot learn them.
const PEER_WORDS: usize = 1000;
const BUFFER_FRAMES: usize = 1000;

/// A file of 100 MB, on which starting the program counts for little.
const FILE_WORDS: usize = 400_000;

/// libfec takes about as long for these as the program for its file. On a shared machine, the least
/// time of a much shorter run would be that of a quiet moment which the longer one never gets.
const LIBFEC_WORDS: usize = 12_000;

/// Payloads of noise, and their frames with some bad columns in each.
struct Damaged {
    payloads: Vec<u8>,
    frames: Vec<u8>,
}

impl Damaged {
    fn new(codec: &FrameCodec, count: usize, bad_columns: usize) -> Self {
        let mut rng = seeded();
        let (payloads, mut frames) = (noise(&mut rng, count * codec.payload_len()), Vec::new());
        codec.encode_stream(&payloads[..], &mut frames).expect("whole payloads");
        for frame in frames.chunks_mut(codec.frame_len()) {
            scatter(&mut rng, frame, bad_columns, codec.format().depth);
        }
        Self { payloads, frames }
    }

    /// Checks what `decode` makes of the frames, then enters it as so many items.
    fn enter(
        self: &Rc<Self>,
        contest: &mut Contest,
        name: &str,
        items: usize,
        mut decode: impl FnMut(&[u8], &mut [u8]) + 'static,
    ) -> Entry {
        let (work, mut payloads) = (self.clone(), vec![0; self.payloads.len()]);
        decode(&self.frames, &mut payloads);
        assert!(payloads == self.payloads, "{name} is wrong in \"{}\"", contest.title);
        contest.add(name, items, move || decode(&work.frames, black_box(&mut payloads)))
    }
}

fn codec(format: FrameFormat) -> FrameCodec {
    format.build().expect("a standard format")
}

/// The peers are fastest in the conventional basis.
fn words_for_peers(count: usize) -> Rc<Damaged> {
    let format = FrameFormat::standard(Standard::Ccsds).basis(Basis::Conventional);
    Rc::new(Damaged::new(&codec(format), count, 16))
}

/// The program that `WEFTCODE_PROGRAM` names, or else this workspace's, built as users build it.
fn program() -> PathBuf {
    if let Some(path) = std::env::var_os("WEFTCODE_PROGRAM") {
        return fs::canonicalize(path).expect("WEFTCODE_PROGRAM names a file");
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--package", "weftcode-cli", "--message-format", "json"]);
    let built = cargo.current_dir(env!("CARGO_MANIFEST_DIR")).stderr(Stdio::inherit()).output();
    let built = built.ok().filter(|built| built.status.success()).expect("the program builds");
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter();
    let path = |message: serde_json::Value| message["executable"].as_str().map(PathBuf::from);
    messages.flatten().find_map(path).expect("cargo names the program")
}

/// The user and system time of all children that have ended.
fn time_of_children() -> Duration {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).expect("the system accounts for children");
    Duration::from_micros((usage.user_time() + usage.system_time()).num_microseconds() as u64)
}

fn cpu_time(command: &mut Command) -> Duration {
    let start = time_of_children();
    assert!(command.status().is_ok_and(|status| status.success()), "{command:?} fails");
    time_of_children() - start
}

fn decode_command(program: &Path, input: &Path, instructions: Instructions) -> Command {
    let mut command = Command::new(program);
    command.args(["frames", "decode", "--standard", "ccsds"]).arg(input);
    command.env("RAYON_NUM_THREADS", "1").env("WEFTCODE_INSTRUCTIONS", instructions.to_string());
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn whole_command() -> Contest {
    let mut contest =
        Contest::new("`frames decode` on a file of RS(255,223) with 16 errors, CPU time per word");
    let (libfec, mut word) = (Libfec::ccsds_conventional(0), [0; 255]);
    let peer = words_for_peers(LIBFEC_WORDS).enter(
        &mut contest,
        "libfec",
        LIBFEC_WORDS,
        move |words, messages| {
            for (received, message) in words.chunks(255).zip(messages.chunks_mut(223)) {
                word.copy_from_slice(received);
                libfec.decode(&mut word);
                message.copy_from_slice(&word[..223]);
            }
        },
    );

    let work = Damaged::new(&codec(FrameFormat::standard(Standard::Ccsds)), FILE_WORDS, 16);
    let (program, folder) = (program(), Rc::new(tempfile::tempdir().expect("a temporary folder")));
    let [input, output] = ["frames", "payloads"].map(|name| folder.path().join(name));
    fs::write(&input, &work.frames).expect("room for the input");
    for (instructions, target) in columns(60.0, 25.0) {
        let [discarding, mut writing] =
            [(); 2].map(|()| decode_command(&program, &input, instructions));
        cpu_time(writing.arg("--output").arg(&output));
        assert!(
            fs::read(&output).is_ok_and(|found| found == work.payloads),
            "{writing:?} is wrong"
        );
        for (mut command, way, target) in
            [(discarding, "", target), (writing, " to a file", Target::None)]
        {
            let folder = folder.clone();
            let ours = contest.add_self_timed(
                format!("weftcode{way}, {instructions}"),
                FILE_WORDS,
                move || {
                    // The folder lives as long as its users.
                    cpu_time(command.current_dir(folder.path()))
                },
            );
            contest.ratio(peer, ours, target);
        }
    }
    contest
}

fn deep_frames() -> Contest {
    let mut contest =
        Contest::new("CCSDS frames of depth 5 with 26 bad columns; fec: five words with 16 errors");
    let mut fec = fec::RsDecoder::new_ccsds();
    let peer = words_for_peers(PEER_WORDS).enter(
        &mut contest,
        "fec",
        PEER_WORDS / 5,
        move |words, messages| {
            for (word, message) in words.chunks(255).zip(messages.chunks_mut(223)) {
                fec.decode(word, message).expect("within the radius");
            }
        },
    );
    let codec = codec(FrameFormat::standard(Standard::Ccsds).depth(5).randomized(true));
    let work = Rc::new(Damaged::new(&codec, BUFFER_FRAMES, 26));
    for (instructions, target) in columns(25.0, 12.0) {
        let (codec, mut scratch) =
            (codec.clone().with_instructions(instructions), FrameScratch::default());
        let name = format!("weftcode, {instructions}");
        let ours = work.enter(&mut contest, &name, BUFFER_FRAMES, move |frames, payloads| {
            let decoded = codec.decode_frames(frames, payloads, &mut scratch, &mut |_, result| {
                black_box(result.expect("within the radius"));
            });
            decoded.expect("whole frames");
        });
        contest.ratio(peer, ours, target);
    }
    contest
}

pub(super) fn contests() -> Vec<Contest> {
    vec![whole_command(), deep_frames()]
}
