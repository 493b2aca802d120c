//! Once its scratch has grown, a stream is corrected without allocating.

use weftcode_codes_alternant::{Decoder, Erasures, PackedBch, PackedScratch, Scratch};

use crate::common::*;

fn allocations_in_a_second_run(mut run: impl FnMut()) -> u64 {
    run();
    allocation_counter::measure(run).count_total
}

#[test]
fn packed_sectors() {
    let code = PackedBch::builder(13, 24).data_bytes(512).build().unwrap();
    let (mut data, mut parity, mut scratch) = ([0; 512], [0; 39], PackedScratch::default());
    let stream = || {
        for bytes in [0, 1, 3] {
            data[..bytes].fill(0xff);
            let report = code.correct(&mut data, &mut parity, &mut scratch).unwrap();
            assert_eq!(report.symbol_errors, 8 * bytes);
        }
    };
    assert_eq!(allocations_in_a_second_run(stream), 0);
}

#[test]
fn interleaved_words() {
    let decoder = bch(8, 255).errors(8).build().unwrap().with_rows(2).unwrap().decoder();
    let (mut word, mut scratch) = ([0; 2 * 255], Scratch::default());
    let stream = || {
        // The last is a burst, and the one before decodes only row by row.
        for (first, second) in [(0..0, 255..255), (0..8, 300..308), (0..5, 259..265)] {
            word[first].fill(1);
            word[second].fill(1);
            decoder.correct_slice(&mut word, &Erasures::none(), &mut scratch).unwrap();
            assert_eq!(word, [0; 2 * 255]);
        }
    };
    assert_eq!(allocations_in_a_second_run(stream), 0);
}
