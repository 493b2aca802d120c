use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use weftcode_c::*;

use crate::common::{assert_fails, code, garble, last_error, noise, seeded};

type Decode = unsafe extern "C" fn(*mut c_void, *mut u8, *mut c_int, c_int) -> c_int;
type DecodeFixed = unsafe extern "C" fn(*mut u8, *mut c_int, c_int, c_int) -> c_int;

const DIALECTS: [Decode; 2] = [weftcode_decode_rs_char, weftcode_karn_decode_rs_char];

/// The count, and the slots of `eras_pos` up to the first that was never set.
fn listing(
    erased: &[c_int],
    decode: impl FnOnce(*mut c_int, c_int) -> c_int,
) -> (c_int, Vec<c_int>) {
    let mut slots = [c_int::MIN; 32];
    slots[..erased.len()].copy_from_slice(erased);
    let count = decode(slots.as_mut_ptr(), erased.len() as c_int);
    (count, slots.into_iter().take_while(|&slot| slot != c_int::MIN).collect())
}

fn run(decode: Decode, rs: *mut Code, word: &mut [u8], erased: &[c_int]) -> (c_int, Vec<c_int>) {
    listing(erased, |slots, count| unsafe { decode(rs.cast(), word.as_mut_ptr(), slots, count) })
}

#[test]
fn tables_have_the_values_of_the_standard() {
    let bits = |table: &[u8; 256]| std::array::from_fn::<_, 8, _>(|bit| table[1 << bit]);
    assert_eq!(bits(&weftcode_Taltab), [0x7B, 0xAF, 0x99, 0xFA, 0x86, 0xEC, 0xEF, 0x8D]);
    assert_eq!(bits(&weftcode_Tal1tab), [0xCC, 0xAC, 0x79, 0xF0, 0xFD, 0x2E, 0x42, 0xC5]);
    assert_eq!(weftcode_CCSDS_poly[..8], [0, 249, 59, 66, 4, 43, 126, 251]);
    assert!(weftcode_CCSDS_poly.iter().eq(weftcode_CCSDS_poly.iter().rev()));
    assert_eq!(
        (weftcode_CCSDS_alpha_to[8], &weftcode_CCSDS_alpha_to[254..]),
        (0x87, &[195, 0][..])
    );
    assert_eq!(weftcode_CCSDS_index_of[..3], [255, 0, 1]);
}

#[test]
fn parameters_without_a_proper_code_give_null() {
    let refused = [
        ([1, 3, 0, 1, 0, 0], "`symsize` is 1"),
        ([17, 0x20009, 0, 1, 2, 0], "from 2 to 16"),
        ([8, 0x11B, 0, 1, 2, 0], "0x11b is not primitive"),
        ([8, 0x11C, 0, 1, 2, 0], "not primitive"),
        ([12, 0x1009, 0, 1, 2, 0], "not primitive"),
        ([8, 0x11D, 256, 1, 2, 0], "`fcr`"),
        ([8, 0x11D, -1, 1, 2, 0], "`fcr`"),
        ([8, 0x11D, 0, 0, 2, 0], "`prim`"),
        ([8, 0x11D, 0, 3, 2, 200], "no factor in common with 255"),
        ([8, 0x11D, 0, 255, 2, 0], "no factor in common"),
        ([8, 0x11D, 0, 1, 255, 0], "`nroots`"),
        ([8, 0x11D, 0, 1, c_int::MIN, 0], "`nroots`"),
        ([8, 0x11D, 0, 1, 32, 223], "from 0 to 222"),
        ([8, 0x11D, 0, 1, 32, -1], "`pad`"),
    ];
    for ([symsize, gfpoly, fcr, prim, nroots, pad], words) in refused {
        assert!(weftcode_init_rs_int(symsize, gfpoly, fcr, prim, nroots, pad).is_null());
        assert!(last_error().contains(words), "{}", last_error());
    }
    assert!(weftcode_init_rs_char(9, 0x211, 0, 1, 2, 0).is_null());
    unsafe { weftcode_free_rs_char(null_mut()) };
}

/// The example of MATLAB's `rsenc`, also from a polynomial without its top bit.
#[test]
fn encoders_give_a_known_codeword() {
    for gfpoly in [0x13, 0x3] {
        let rs = code([4, gfpoly, 1, 1, 4, 0]);
        let (mut bytes, mut parity) = (Vec::from_iter(1..=11), [0; 4]);
        unsafe { weftcode_encode_rs_char(rs.0.cast(), bytes.as_mut_ptr(), parity.as_mut_ptr()) };
        assert_eq!(parity, [11, 10, 14, 6]);
        let (mut ints, mut parity) = (Vec::from_iter(1..=11), [0; 4]);
        unsafe { weftcode_encode_rs_int(rs.0.cast(), ints.as_mut_ptr(), parity.as_mut_ptr()) };
        assert_eq!(parity, [11, 10, 14, 6]);
    }
}

#[test]
fn a_code_without_roots_accepts_every_word() {
    let (rs, mut word) = (code([8, 0x11D, 0, 1, 0, 250]), *b"hello");
    unsafe { weftcode_encode_rs_char(rs.0.cast(), word.as_mut_ptr(), null_mut()) };
    assert_eq!(last_error(), "");
    assert_eq!(run(DIALECTS[0], rs.0, &mut word, &[]), (0, vec![]));
}

/// Debian's lists are those that libfec 1.0-26 gives.
#[test]
fn dialects_count_and_list_their_own_way() {
    let (rs, [debian, karn]) = (code([8, 0x187, 112, 11, 32, 50]), DIALECTS);
    let damaged = |wrong: &[usize]| Vec::from_iter((0..205).map(|at| wrong.contains(&at).into()));
    assert_eq!(run(debian, rs.0, &mut damaged(&[7, 8, 100]), &[]), (3, vec![7, 100, 8]));
    assert_eq!(run(karn, rs.0, &mut damaged(&[7, 8, 100]), &[]), (3, vec![57, 150, 58]));
    assert_eq!(run(debian, rs.0, &mut damaged(&[7, 100]), &[8, 7, 3]), (2, vec![7, 100, 3]));
    assert_eq!(run(karn, rs.0, &mut damaged(&[7, 100]), &[58, 57, 53]), (4, vec![53, 57, 150, 58]));
    for decode in DIALECTS {
        assert_eq!(run(decode, rs.0, &mut damaged(&[]), &[90, 60]), (0, vec![90, 60]));
    }
}

/// Every word of a tiny shortened code, against a search through all codewords.
#[test]
fn success_means_a_codeword_within_the_radius() {
    let rs = code([3, 0xB, 2, 3, 3, 3]);
    let codewords = (0..8).map(|data| {
        let mut word = [data, 0, 0, 0];
        unsafe { weftcode_encode_rs_char(rs.0.cast(), &raw mut word[0], word[1..].as_mut_ptr()) };
        word
    });
    let codewords: Vec<[u8; 4]> = codewords.collect();
    for (number, erasures) in (0..1 << 12).flat_map(|number| (0..3).map(move |f| (number, f))) {
        let received = [0, 3, 6, 9].map(|shift| (number >> shift & 7) as u8);
        let errors = |sent: &[u8; 4]| (erasures..4).filter(|&at| sent[at] != received[at]).count();
        let near = codewords.iter().find(|sent| 2 * errors(sent) + erasures <= 3);
        for (decode, erased) in DIALECTS.into_iter().zip([[0, 1], [3, 4]]) {
            let mut word = received;
            let (count, _) = run(decode, rs.0, &mut word, &erased[..erasures]);
            assert_eq!((count == -1, &word), (near.is_none(), near.unwrap_or(&received)));
        }
    }
}

#[test]
fn fixed_functions_take_another_pad_in_each_call() {
    let mut rng = seeded();
    for pad in [0, 222, 1, 100, 0] {
        let (rs, data) = (code([8, 0x187, 112, 11, 32, pad]), 223 - pad as usize);
        let mut sent = noise(&mut rng, data + 32);
        let start = sent.as_mut_ptr();
        unsafe { weftcode_encode_rs_char(rs.0.cast(), start, start.add(data)) };
        let dual = sent.iter().map(|&byte| weftcode_Taltab[usize::from(byte)]).collect();
        let fixed = (weftcode_encode_rs_8 as unsafe extern "C" fn(_, _, _), sent);
        let decoders: [DecodeFixed; 2] = [weftcode_decode_rs_8, weftcode_decode_rs_ccsds];
        for ((encode, mut sent), decode) in
            [fixed, (weftcode_encode_rs_ccsds, dual)].into_iter().zip(decoders)
        {
            let mut parity = [0; 32];
            unsafe { encode(sent.as_mut_ptr(), parity.as_mut_ptr(), pad) };
            assert_eq!(parity, sent[data..]);
            let mut word = sent.clone();
            garble(&mut rng, &mut word[..16]);
            assert_eq!(unsafe { decode(word.as_mut_ptr(), null_mut(), 0, pad) }, 16);
            assert_eq!(word, sent);
        }
    }
}

#[test]
fn an_error_in_the_padding_is_a_failure() {
    let mut whole = [0; 255];
    whole[4] = 1;
    let start = whole.as_mut_ptr();
    unsafe { weftcode_encode_rs_8(start, start.add(223), 0) };
    for decode in [weftcode_decode_rs_8 as DecodeFixed, weftcode_karn_decode_rs_8] {
        let mut word = whole[5..].to_vec();
        assert_fails(unsafe { decode(word.as_mut_ptr(), null_mut(), 0, 5) }, -1, "padding");
        assert_eq!(word, whole[5..]);
    }
}

#[test]
fn bad_arguments_change_nothing() {
    let (rs, [debian, karn]) = (code([4, 0x13, 1, 1, 4, 5]), DIALECTS);
    let damaged = [0, 0, 9, 0, 0, 0, 0, 0, 0, 0];
    let too_large = [0, 0, 16, 0, 0, 0, 0, 0, 0, 0];
    let cases: [(_, _, &[c_int], _); 9] = [
        (debian, damaged, &[2, 1, 2], "erasure 2 is listed twice"),
        (debian, [0; 10], &[1, 1], "listed twice"),
        (debian, damaged, &[10], "erasure 10 is not from 0 to 9"),
        (debian, damaged, &[-1], "erasure -1"),
        (karn, damaged, &[4], "erasure 4 is not from 5 to 14"),
        (karn, damaged, &[15], "erasure 15"),
        (debian, damaged, &[0, 1, 2, 3, 4], "`no_eras` is 5"),
        (debian, too_large, &[], "symbol 2 is 16"),
        (debian, too_large, &[2], "symbol 2 is 16"),
    ];
    for (decode, received, erased, words) in cases {
        let mut word = received;
        let (count, slots) = run(decode, rs.0, &mut word, erased);
        assert_fails(count, -1, words);
        assert_eq!((word, &slots[..]), (received, erased));
    }

    let (wide, mut word, mut parity) = (code([10, 0x409, 0, 1, 4, 1013]), damaged, [7; 32]);
    let (rs, data, null) = (rs.0.cast(), word.as_mut_ptr(), null_mut());
    unsafe {
        assert_fails(debian(null_mut(), data, null, 0), -1, "`rs` is NULL");
        assert_fails(debian(rs, null_mut(), null, 0), -1, "`data` is NULL");
        assert_fails(debian(rs, data, null, 1), -1, "`eras_pos` is NULL");
        assert_fails(debian(rs, data, null, -1), -1, "`no_eras` is -1");
        assert_fails(debian(wide.0.cast(), data, null, 0), -1, "symbols of 10 bits");
        for pad in [-1, 223, c_int::MAX] {
            assert_fails(weftcode_decode_rs_ccsds(data, null, 0, pad), -1, "`pad`");
            weftcode_encode_rs_8(data, parity.as_mut_ptr(), pad);
        }
        weftcode_encode_rs_ccsds(null_mut(), parity.as_mut_ptr(), 0);
        weftcode_encode_rs_char(null_mut(), data, parity.as_mut_ptr());
        weftcode_encode_rs_char(rs, data, null_mut());
        weftcode_encode_rs_char(rs, too_large.to_vec().as_mut_ptr(), parity.as_mut_ptr());
    }
    assert!(last_error().contains("symbol 2 is 16"));
    assert_eq!((word, parity), (damaged, [7; 32]));

    // High bits may not be cut off on the way to a narrower type.
    for (rs, symbol) in [(rs, 0x100), (wide.0.cast(), 0x1_0000), (wide.0.cast(), 0x400)] {
        let mut ints = [0, 1, symbol, 0, 0, 0, 0, 0, 0, 0];
        assert_fails(unsafe { weftcode_decode_rs_int(rs, ints.as_mut_ptr(), null, 0) }, -1, "fit");
        assert_eq!(ints[..3], [0, 1, symbol]);
    }
}

#[test]
fn codes_built_in_turn_stay_apart() {
    let parity = |gfpoly, fcr| {
        let (rs, mut parity) = (code([4, gfpoly, fcr, 1, 1, 12]), 0);
        unsafe { weftcode_encode_rs_char(rs.0.cast(), [0, 1].as_mut_ptr(), &raw mut parity) };
        parity
    };
    // The generator is x + alpha^fcr, so the parity of the message 1 is that power.
    let powers = [(0x13, [3, 6, 12, 11, 5]), (0x19, [9, 11, 15, 7, 14])];
    for step in [0, 0, 1, 0, 2, 3, 4, 0, 4] {
        for (gfpoly, powers) in powers {
            assert_eq!(parity(gfpoly, 4 + step as c_int), powers[step]);
        }
    }
}

/// libfec overflows on these exponents, so the order of the positions is found by its definition.
#[test]
fn the_largest_exponents_work() {
    let (prim, pad) = (65_534, 65_525);
    let rs = code([16, 0x1100B, 65_535, prim, 6, pad]);
    let mut word = [0, 65_535, 0, 0, 7, 0, 0, 0, 0, 1];
    let found = listing(&[4], |slots, count| unsafe {
        weftcode_decode_rs_int(rs.0.cast(), word.as_mut_ptr(), slots, count)
    });
    let is_root =
        |turn: i64, at: c_int| (i64::from(prim) * i64::from(pad + at + 1) - turn) % 65_535 == 0;
    let order = (1..=65_535).filter_map(|turn| [1, 4, 9].into_iter().find(|&at| is_root(turn, at)));
    assert_eq!((found, word), ((3, order.collect()), [0; 10]));
}
