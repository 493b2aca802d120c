//! Encoding and correcting in the caller's own slice.

use crate::common::*;

#[test]
fn slices_are_encoded_as_the_definition_says() {
    let (f, mut rng) = (Prime32::new(17).unwrap(), Rng::seed_from_u64(1));
    let builder = ReedSolomon::of_length(f.clone(), 17).dimensions([7, 0, 17, 3]);
    let code = builder.clone().build().unwrap();
    let systematic = builder.systematic(true).build().unwrap();
    let messages: Vec<_> = code.dimensions().map(|k| random(&f, &mut rng, k)).collect();
    let expected: Vec<_> = messages.iter().flat_map(|m| by_definition(&code, m)).collect();

    let mut buffer = vec![99; 4 * 17];
    code.encode_slice(&messages, &mut buffer).unwrap();
    assert_eq!(buffer, expected);

    // What follows a message is overwritten, so it need not be in the field.
    for (row, k) in buffer.chunks_mut(17).zip(code.dimensions()) {
        row[k..].fill(99);
    }
    systematic.encode_in_place(&mut buffer).unwrap();
    assert_eq!(buffer, expected);

    for (row, message) in buffer.chunks_mut(17).zip(&messages) {
        row[..message.len()].copy_from_slice(message);
    }
    code.encode_in_place(&mut buffer).unwrap();
    assert_eq!(buffer, expected);

    buffer[0] = (buffer[0] + 1) % 17;
    buffer[3 * 17 + 2] = 17;
    let before = buffer.clone();
    assert_eq!(code.encode_in_place(&mut buffer), Err(InputError::Symbol { row: 3, column: 2 }));
    let short = Err(InputError::SymbolCount { rows: 4, columns: 17, found: 67 });
    assert_eq!(code.encode_in_place(&mut buffer[1..]), short);
    assert_eq!(code.encode_slice(&messages, &mut buffer[1..]), short);
    assert_eq!(buffer, before);
}

fn corrects_slices<D>(decoder: &D)
where
    D: Decoder<Code = ReedSolomon<Prime32>, Erasures = Erasures>,
{
    let (code, mut rng) = (decoder.code(), Rng::seed_from_u64(2));
    let (erasures, mut scratch) = (Erasures::from_columns([16]), D::Scratch::default());
    let sent = random_codeword(code, &mut rng);
    let mut word = sent.clone();
    hit_columns(code.field(), &mut rng, &mut word, &[0, 5, 9, 16]);
    let mut buffer = word.clone().into_vec();
    let report = decoder.correct_slice(&mut buffer, &erasures, &mut scratch).unwrap();
    assert_eq!((&buffer[..], &report.error_positions[..]), (sent.as_slice(), &[0, 5, 9][..]));

    hit_columns(code.field(), &mut rng, &mut word, &(0..17).collect::<Vec<_>>());
    let mut buffer = word.clone().into_vec();
    let error = decoder.correct_slice(&mut buffer, &erasures, &mut scratch).unwrap_err();
    assert!(!error.is_malformed() && buffer == word.as_slice());
    assert_eq!(
        decoder.correct_slice(&mut buffer[..17], &erasures, &mut scratch),
        Err(InputError::SymbolCount { rows: 2, columns: 17, found: 17 }.into())
    );
}

#[test]
fn every_decoder_corrects_a_slice_or_leaves_it_alone() {
    let f = Prime32::new(257).unwrap();
    let code = ReedSolomon::of_length(f, 17).dimension(3).rows(2).build().unwrap();
    corrects_slices(&code.decoder());
    corrects_slices(&code.power_decoder(Reach::default().radius(10)).unwrap());
    corrects_slices(&code.list_decoder(Reach::default().radius(9)).unwrap());
}
