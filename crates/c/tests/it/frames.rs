use std::ffi::c_int;
use std::ptr::{dangling_mut, null, null_mut};

use weftcode_c::*;
use weftcode_formats::frames::{Basis, FrameFormat, Generator, Randomizer, Standard};

use crate::common::*;

fn decode(
    frames: &Handle<Frames>,
    frame: &[u8],
    erased: &[usize],
    payload: &mut [u8],
) -> (c_int, FrameReport) {
    let mut report = FrameReport { size: size_of::<FrameReport>(), ..FrameReport::default() };
    let (input, erasures, output) = (frame.as_ptr(), erased.as_ptr(), payload.as_mut_ptr());
    let (len, count, room) = (frame.len(), erased.len(), payload.len());
    let status = unsafe {
        weftcode_frames_decode(frames.0, input, len, erasures, count, output, room, &raw mut report)
    };
    (status, report)
}

#[test]
fn every_setting_reaches_the_codec() {
    let (ccsds, standard) = (format(WEFTCODE_STANDARD_CCSDS), FrameFormat::standard);
    let own = Format { gfpoly: 0x12D, fcr: 1, prim: 2, nroots: 10, ..format(0) };
    let generator = Generator { gfpoly: 0x12D, fcr: 1, prim: 2, nroots: 10 };
    let pairs = [
        (format(WEFTCODE_STANDARD_CCSDS_E8), standard(Standard::CcsdsE8)),
        (format(WEFTCODE_STANDARD_G709), standard(Standard::G709)),
        (format(WEFTCODE_STANDARD_DVB), standard(Standard::Dvb)),
        (Format { shorten: 7, depth: 3, ..own }, FrameFormat::new(generator).shorten(7).depth(3)),
        (
            Format {
                basis: WEFTCODE_BASIS_CONVENTIONAL,
                randomizer: WEFTCODE_RANDOMIZER_LONG,
                ..ccsds
            },
            standard(Standard::Ccsds).basis(Basis::Conventional).randomizer(Randomizer::Long),
        ),
        (
            Format {
                marker: c"EB90".as_ptr(),
                skip: 2,
                randomizer: WEFTCODE_RANDOMIZER_SHORT,
                ..ccsds
            },
            standard(Standard::Ccsds).sync("EB90".parse().unwrap()).skip(2).randomized(true),
        ),
    ];
    for (ours, theirs) in pairs {
        let codec = theirs.build().unwrap();
        let (payload, mut expected) = (noise(&mut seeded(), codec.payload_len()), Vec::new());
        codec.encode_stream(&payload[..], &mut expected).unwrap();
        assert_eq!(encode_frame(&frames(ours), &payload), expected, "{theirs:?}");
    }
}

/// The default code of reedsolo, with its output for these four bytes.
#[test]
fn a_short_block_is_coded_in_place() {
    let frames = frames(Format { gfpoly: 0x11D, prim: 1, nroots: 10, short_last: 1, ..format(0) });
    let mut block = *b"\x01\x02\x03\x04..........";
    let start = block.as_mut_ptr();
    assert_eq!(unsafe { weftcode_frames_encode(frames.0, start, 4, start, 14) }, WEFTCODE_OK);
    assert_eq!(&block, b"\x01\x02\x03\x04\x2c\x9d\x1c\x2b\x3d\xf8\x68\xfa\x98\x4d");
    block[1] = 0;
    let start = block.as_mut_ptr();
    let status =
        unsafe { weftcode_frames_decode(frames.0, start, 14, null(), 0, start, 4, null_mut()) };
    assert_eq!((status, &block[..4]), (WEFTCODE_OK, &[1, 2, 3, 4][..]));
    assert_bad_argument(decode(&frames, &block, &[], &mut [0; 5]).0, "needs 4");
}

#[test]
fn a_burst_is_decoded_jointly_and_a_longer_one_with_erasures() {
    let format = Format { depth: 5, ..format(WEFTCODE_STANDARD_CCSDS) };
    let (capped, frames) = (frames(Format { radius_cap: 25, ..format }), frames(format));
    let mut rng = seeded();
    let sent = noise(&mut rng, 1115);
    let (mut frame, mut payload) = (encode_frame(&frames, &sent), vec![0; 1115]);
    garble(&mut rng, &mut frame[100..230]);
    let (status, report) = decode(&frames, &frame, &[], &mut payload);
    assert_eq!((status, report.errors, report.bad_columns), (WEFTCODE_OK, 130, 26));
    assert_eq!((report.certainty, &payload), (WEFTCODE_CERTAINTY_PROBABLE, &sent));
    assert_eq!(decode(&capped, &frame, &[], &mut payload).0, WEFTCODE_ERROR_UNDECODABLE);

    garble(&mut rng, &mut frame[230..255]);
    payload.fill(7);
    let (status, _) = decode(&frames, &frame, &[], &mut payload);
    assert_fails(status, WEFTCODE_ERROR_UNDECODABLE, "too many errors");
    assert_eq!(payload, [7; 1115]);
    let (status, report) = decode(&frames, &frame, &Vec::from_iter(100..250), &mut payload);
    assert_eq!((status, report.errors, report.certainty), (0, 5, WEFTCODE_CERTAINTY_UNIQUE));
    assert_eq!(payload, sent);
}

#[test]
fn bad_formats_are_named() {
    let ccsds = format(WEFTCODE_STANDARD_CCSDS);
    let cases = [
        (Format { size: 0, ..ccsds }, "`format->size` is 0"),
        (Format { size: usize::MAX, ..ccsds }, "sizeof"),
        (format(0), "either"),
        (Format { nroots: 16, ..ccsds }, "either"),
        (format(9), "`standard` is 9"),
        (Format { basis: -1, ..ccsds }, "`basis` is -1"),
        (Format { randomizer: 3, ..ccsds }, "`randomizer` is 3"),
        (Format { marker: c"xyz".as_ptr(), ..ccsds }, "hex digits"),
        (Format { depth: u32::MAX, ..ccsds }, "depth"),
        (Format { shorten: 223, ..ccsds }, "no data"),
        (Format { gfpoly: 0x11B, prim: 1, ..format(0) }, "not a primitive"),
    ];
    for (format, words) in cases {
        let mut out = dangling_mut();
        assert_bad_argument(unsafe { weftcode_frames_new(&format, &raw mut out) }, words);
        assert!(out.is_null());
    }
    assert_bad_argument(unsafe { weftcode_frames_new(null(), &mut null_mut()) }, "NULL");
}

#[test]
fn a_program_with_a_later_header_works_unless_it_sets_a_later_field() {
    #[repr(C)]
    struct Later(Format, u64);
    let format = Format { size: size_of::<Later>(), ..format(WEFTCODE_STANDARD_DVB) };
    let new = |later: Later, out| unsafe { weftcode_frames_new((&raw const later).cast(), out) };
    Handle::new(|out| new(Later(format, 0), out), weftcode_frames_free);
    assert_bad_argument(new(Later(format, 1), &mut null_mut()), "newer");
}

#[test]
fn bad_arguments_change_nothing() {
    let narrow = Format { gfpoly: 0x13, prim: 1, nroots: 4, marker: c"FF".as_ptr(), ..format(0) };
    let frames = frames(narrow);
    let (frame, mut payload) = (encode_frame(&frames, &[3; 11]), [7; 11]);
    let mut too_large = frame.clone();
    too_large[5] = 16;
    let cases: [(&[u8], &[usize], _, _); 6] = [
        (&frame[1..], &[], 11, "the frame has 15 bytes, but needs 16"),
        (&[], &[], 11, "the frame has 0 bytes"),
        (&frame, &[], 10, "the payload has 10 bytes"),
        (&frame, &[16], 11, "position 16 is not from 0 to 15"),
        (&frame, &[4, 4], 11, "listed twice"),
        (&too_large, &[], 11, "symbol 4 is 16"),
    ];
    for (frame, erased, room, words) in cases {
        assert_bad_argument(decode(&frames, frame, erased, &mut payload[..room]).0, words);
    }
    let (input, output, mut unsized_report) =
        (frame.as_ptr(), payload.as_mut_ptr(), FrameReport::default());
    let call = |frames, input, erasures, output, report| unsafe {
        weftcode_frames_decode(frames, input, 16, null(), erasures, output, 11, report)
    };
    assert_bad_argument(call(null_mut(), input, 0, output, null_mut()), "`frames` is NULL");
    assert_bad_argument(call(frames.0, null(), 0, output, null_mut()), "`frame` is NULL");
    assert_bad_argument(call(frames.0, input, 1, output, null_mut()), "`erasures` is NULL");
    assert_bad_argument(call(frames.0, input, 0, null_mut(), null_mut()), "`payload` is NULL");
    assert_bad_argument(call(frames.0, input, 0, output, &raw mut unsized_report), "size");
    assert_eq!(payload, [7; 11]);

    let mut out = [7; 16];
    let status =
        unsafe { weftcode_frames_encode(frames.0, [16; 11].as_ptr(), 11, out.as_mut_ptr(), 16) };
    assert_bad_argument(status, "does not fit");
    assert_eq!(out, [7; 16]);
    assert_eq!(decode(&frames, &frame, &[], &mut payload).0, WEFTCODE_OK);
}
