use std::ffi::c_int;
use std::ptr::{null, null_mut};

use weftcode_c::*;

use crate::common::{assert_bad_argument, assert_fails, code, garble, noise, seeded};

fn decode(code: *mut Code, words: &mut [u8], erased: &[usize], results: &mut [c_int]) -> c_int {
    let (len, erasures, room) = (words.len(), erased.len(), results.len());
    let (words, results) = (words.as_mut_ptr(), results.as_mut_ptr());
    unsafe { weftcode_code_decode8(code, words, len, erased.as_ptr(), erasures, results, room) }
}

#[test]
fn a_failed_word_spoils_no_other() {
    let (code, mut rng) = (code([8, 0x11D, 0, 1, 16, 215]), seeded());
    let mut sent = noise(&mut rng, 40 * 100);
    assert_eq!(unsafe { weftcode_code_encode8(code.0, sent.as_mut_ptr(), sent.len()) }, 0);
    for word in sent.chunks_mut(40) {
        let mut parity = [0; 16];
        unsafe { weftcode_encode_rs_char(code.0.cast(), word.as_mut_ptr(), parity.as_mut_ptr()) };
        assert_eq!(word[24..], parity);
    }

    // Two erasures leave room for seven errors.
    let mut received = sent.clone();
    for (index, word) in received.chunks_mut(40).enumerate() {
        garble(&mut rng, &mut word[..2 + index % 10]);
    }
    let (mut words, mut results) = (received.clone(), [99; 101]);
    let status = decode(code.0, &mut words, &[1, 0], &mut results);
    assert_fails(status, WEFTCODE_ERROR_UNDECODABLE, "20 of 100 words failed, first word 8");
    for (index, word) in words.chunks(40).enumerate() {
        let (result, expected) = match index % 10 {
            errors @ ..=7 => (errors as c_int, &sent),
            _ => (WEFTCODE_ERROR_UNDECODABLE, &received),
        };
        assert_eq!((results[index], word), (result, &expected[40 * index..][..40]));
    }
    assert_eq!(results[100], 99);
}

#[test]
fn wide_symbols_match_single_words() {
    let code = code([10, 0x409, 0, 1, 4, 1013]);
    let mut sent: Vec<u16> = (0..30).map(|i| 1023 - 31 * i).collect();
    assert_eq!(unsafe { weftcode_code_encode16(code.0, sent.as_mut_ptr(), 30) }, WEFTCODE_OK);
    let mut last: Vec<u32> = sent[20..].iter().map(|&symbol| symbol.into()).collect();
    assert_eq!(
        unsafe { weftcode_decode_rs_int(code.0.cast(), last.as_mut_ptr(), null_mut(), 0) },
        0
    );

    let mut words = sent.clone();
    (words[3], words[29]) = (0, words[29] ^ 512);
    let status =
        unsafe { weftcode_code_decode16(code.0, words.as_mut_ptr(), 30, null(), 0, null_mut(), 0) };
    assert_eq!((status, words), (WEFTCODE_OK, sent));
}

#[test]
fn bad_arguments_change_nothing() {
    let code = code([4, 0x13, 1, 1, 4, 9]);
    let received = [0, 0, 5, 0, 0, 0, 0, 16, 0, 0, 0, 0];
    let (mut words, mut results) = (received, [99; 2]);
    let cases: [(_, &[usize], _, _); 6] = [
        (7, &[], 2, "no whole number of words of 6"),
        (12, &[], 1, "room for 1 words"),
        (12, &[], 2, "symbol 7 is 16"),
        (6, &[6], 2, "position 6 is not from 0 to 5"),
        (6, &[usize::MAX], 2, "is not from 0 to 5"),
        (6, &[2, 2], 2, "position 2 is listed twice"),
    ];
    for (len, erased, room, message) in cases {
        assert_bad_argument(
            decode(code.0, &mut words[..len], erased, &mut results[..room]),
            message,
        );
    }
    assert_bad_argument(decode(null_mut(), &mut words, &[], &mut results), "`code` is NULL");
    let start = words.as_mut_ptr();
    unsafe {
        assert_bad_argument(weftcode_code_encode8(code.0, start, 12), "symbol 1 of word 1");
        assert_bad_argument(weftcode_code_encode8(code.0, null_mut(), 6), "`words` is NULL");
        assert_bad_argument(weftcode_code_encode8(code.0, start, usize::MAX), "length");
        assert_bad_argument(weftcode_code_encode16(code.0, [0; 6].as_mut_ptr(), 6), "9 to 16");
        assert_eq!(weftcode_code_encode8(code.0, null_mut(), 0), WEFTCODE_OK);
        assert_bad_argument(weftcode_code_new(4, 0x13, 1, 1, 4, 0, null_mut()), "`out` is NULL");
    }
    assert_eq!((words, results), (received, [99; 2]));
}
