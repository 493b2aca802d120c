//! Worked examples from the literature, over GF(11) with alpha = 2.

use crate::common::*;

fn check(
    dimensions: [usize; 2],
    received: [[u32; 10]; 2],
    messages: [&[u32]; 2],
    positions: &[usize],
) {
    let code = ReedSolomon::of_length(Prime32::new(11).unwrap(), 10)
        .dimensions(dimensions)
        .build()
        .unwrap();
    let word = Word::from_rows(received).unwrap();
    for method in [Method::Joint, Method::Auto] {
        let decoded = code.decoder().with_method(method).decode(&word).unwrap();
        assert_eq!(decoded.messages, messages);
        assert_eq!(decoded.report.error_positions, positions);
    }
}

#[test]
fn thesis_example_1_from_its_words_and_from_its_syndromes() {
    let messages: [&[u32]; 2] = [&[0, 1, 1], &[0, 1, 1, 1, 1]];
    check(
        [3, 5],
        [[5, 5, 1, 0, 8, 0, 2, 1, 1, 9], [0, 4, 3, 0, 10, 0, 10, 6, 10, 3]],
        messages,
        &[0, 1, 2, 3],
    );
    check(
        [3, 5],
        [[8, 3, 7, 8, 8, 0, 2, 1, 1, 9], [9, 7, 5, 3, 10, 0, 10, 6, 10, 3]],
        messages,
        &[0, 1, 2, 3],
    );
}

#[test]
fn thesis_example_2() {
    let received = [[1, 0, 0, 4, 0, 0, 4, 0, 0, 0], [5, 0, 0, 7, 0, 0, 3, 0, 0, 0]];
    check([4, 5], received, [&[0; 4], &[0; 5]], &[0, 3, 6]);
}
