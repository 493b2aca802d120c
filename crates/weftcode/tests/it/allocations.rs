//! What docs/library.md says about memory, against an allocator that counts.

use allocation_counter::{AllocationInfo, measure};
use weftcode::crt::Crt;
use weftcode::field::{Binary8, Binary16, Binary64, Extension, FiniteField, Prime32};
use weftcode::formats::frames::{FrameCodec, FrameFormat, FrameScratch, Standard};
use weftcode::gabidulin::Gabidulin;
use weftcode::hermitian::Hermitian;
use weftcode::rs::{Method, Reach, ReedSolomon, Scratch};
use weftcode::sim::{Channel, FieldModel, Link, Model, RankModel, ResidueModel};
use weftcode::{Code, Decoder, Erasures};

fn gf256() -> Binary8 {
    Binary8::new(8).unwrap()
}

fn rs(length: usize, dimension: usize, rows: usize) -> ReedSolomon<Binary8> {
    let builder = ReedSolomon::of_length(gf256(), length).systematic(true);
    builder.dimension(dimension).rows(rows).build().unwrap()
}

fn columns(errors: usize, erasures: usize) -> Channel {
    Channel::Columns { errors, erasures }
}

/// What correcting `words` words allocates, once the scratch space has seen them all.
fn in_a_stream<D, M>(decoder: D, model: M, channel: Channel, words: u64) -> AllocationInfo
where
    D: Decoder + Clone,
    M: Model<D::Code, Erasures = D::Erasures>,
{
    let link = Link::new(decoder.clone(), model);
    let mut scratch = D::Scratch::default();
    let mut pass = || {
        let mut trials: Vec<_> = (0..words).map(|i| link.replay(1, channel, i).unwrap()).collect();
        measure(|| {
            for trial in &mut trials {
                // A failure is part of a stream too.
                decoder.correct(&mut trial.received, &trial.erasures, &mut scratch).ok();
            }
        })
    };
    assert!(pass().count_total > 0, "the allocator does not count");
    pass()
}

fn allocates_nothing<F: FiniteField>(code: ReedSolomon<F>, words: u64) {
    let model = FieldModel::new(code.field().clone(), code.dimensions());
    let checks = code.distance() - 1;
    for method in [Method::Auto, Method::Rows, Method::Joint] {
        for channel in [
            columns(0, 0),
            columns(checks / 2, 0),
            columns(checks * 3 / 4, 0),
            columns(checks / 4, checks / 2),
            columns(0, checks),
            columns(checks + 1, 0),
            Channel::Scattered { errors: checks, erasures: 2 },
        ] {
            let found =
                in_a_stream(code.decoder().with_method(method), model.clone(), channel, words);
            let shape = (code.rows(), code.length(), checks);
            assert_eq!(found.count_total, 0, "{method:?}, {shape:?}, {channel:?}");
        }
    }
}

#[test]
fn a_stream_of_short_reed_solomon_words_allocates_nothing() {
    for code in [rs(255, 223, 1), rs(255, 191, 3), rs(40, 24, 12), rs(255, 251, 4)] {
        allocates_nothing(code, 8);
    }
    let wide = ReedSolomon::of_length(Binary64::new(64).unwrap(), 300).systematic(true);
    allocates_nothing(wide.dimension(284).rows(2).build().unwrap(), 4);
}

#[test]
fn nor_do_batches() {
    let decoder = rs(255, 223, 2).decoder();
    let mut scratch = Scratch::default();
    let mut pass = || {
        let mut words = vec![0; 200 * 510];
        (0..words.len()).step_by(17).for_each(|index| words[index] = (index % 251) as u8);
        let mut corrected = 0;
        let found = measure(|| {
            decoder
                .correct_batch(&mut words, &Erasures::none(), &mut scratch, &mut |_, result| {
                    corrected += usize::from(result.is_ok())
                })
                .unwrap();
        });
        assert_eq!(corrected, 200);
        found
    };
    assert!((50_000..500_000).contains(&pass().bytes_max));
    assert_eq!(pass().count_total, 0);
}

#[test]
fn nor_do_slices_and_frames() {
    let code = rs(255, 223, 1);
    let (decoder, mut scratch, mut block) = (code.decoder(), Scratch::default(), [7; 255]);
    let mut through_a_slice = || {
        code.encode_in_place(&mut block).unwrap();
        block[3] ^= 1;
        let report = decoder.correct_slice(&mut block, &Erasures::none(), &mut scratch).unwrap();
        assert_eq!(report.error_positions, [3]);
    };
    through_a_slice();
    assert_eq!(measure(through_a_slice).count_total, 0);

    let codec: FrameCodec = FrameFormat::standard(Standard::Ccsds).depth(5).build().unwrap();
    let (mut payload, mut frame) = (vec![7; codec.payload_len()], vec![0; codec.frame_len()]);
    let mut scratch = FrameScratch::default();
    let mut through_a_frame = || {
        codec.encode_frame(&payload, &mut frame, &mut scratch).unwrap();
        frame[100..150].iter_mut().for_each(|byte| *byte ^= 0x5A);
        let report = codec.decode_frame(&frame, &mut payload, &mut scratch).unwrap();
        assert_eq!(report.symbol_errors, 50);
    };
    through_a_frame();
    assert_eq!(measure(through_a_frame).count_total, 0);
}

#[test]
fn the_other_decoders_allocate_for_each_word_and_give_it_back() {
    let check = |what, found: AllocationInfo| {
        assert!(found.count_total > 0, "{what} allocates nothing, so the manual can say so");
        assert_eq!(found.bytes_current, 0, "{what} keeps growing");
    };
    let code = rs(64, 8, 1);
    let model = || FieldModel::new(gf256(), [8]);
    let power = code.power_decoder(Reach::default().radius(34)).unwrap();
    check("power", in_a_stream(power, model(), columns(34, 0), 3));
    let list = code.list_decoder(Reach::default().radius(34)).unwrap();
    check("list", in_a_stream(list, model(), columns(34, 0), 3));

    let gf16 = Binary8::new(4).unwrap();
    let code = Hermitian::new(gf16.clone(), 37).unwrap();
    let model = FieldModel::new(gf16, code.dimensions());
    let scattered = Channel::Scattered { errors: 10, erasures: 0 };
    check("Hermitian", in_a_stream(code.decoder(), model, scattered, 3));

    let extension = Extension::new(gf256(), 2).unwrap();
    let code = Gabidulin::of_length(extension.clone(), 8).dimension(4).build().unwrap();
    let model = RankModel::new(extension, code.interleaving(), [4]);
    check("Gabidulin", in_a_stream(code.decoder(), model, columns(2, 0), 3));

    let code = Crt::on_primes(101, 20).dimension(5).rows(2).build().unwrap();
    let model = ResidueModel::new(code.moduli(), code.bounds());
    check("CRT", in_a_stream(code.decoder(), model, columns(8, 0), 3));
}

/// The bytes that `build` leaves allocated, and the most that it held.
fn kept_and_peak<T>(build: impl FnOnce() -> T) -> (u64, u64) {
    let mut built = None;
    let found = measure(|| built = Some(build()));
    (found.bytes_current as u64, found.bytes_max)
}

#[track_caller]
fn assert_rounds_up_to(bytes: u64, kilobytes: u64) {
    assert_eq!(bytes.div_ceil(1000), kilobytes, "the manual is wrong about {bytes} bytes");
}

#[test]
#[cfg_attr(not(target_arch = "x86_64"), ignore = "the manual's figures are for x86-64")]
fn fields_codes_and_scratch_take_what_the_manual_says() {
    assert_rounds_up_to(kept_and_peak(gf256).0, 77);
    assert_rounds_up_to(kept_and_peak(|| Binary16::new(16)).0, 459);
    assert_rounds_up_to(kept_and_peak(|| Prime32::new(929)).0, 2);
    assert_eq!(kept_and_peak(|| Binary64::new(64)).0, 0);

    for (length, dimension, [code, building, scratch]) in
        [(32, 28, [4, 4, 2]), (255, 223, [51, 58, 3])]
    {
        // With GFNI the matrices are smaller.
        let field = gf256().portable();
        let builder = ReedSolomon::of_length(field, length).dimension(dimension).systematic(true);
        let (kept, peak) = kept_and_peak(|| builder.clone().build());
        assert_rounds_up_to(kept, code);
        assert_rounds_up_to(peak, building);

        let decoder = builder.build().unwrap().decoder();
        let mut block = vec![0; length];
        block[..(length - dimension) / 2].fill(1);
        let (_, peak) = kept_and_peak(|| {
            decoder.correct_slice(&mut block, &Erasures::none(), &mut Scratch::default()).unwrap();
        });
        assert_rounds_up_to(peak, scratch);
    }
}
