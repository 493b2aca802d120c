//! Flat batches, against single words.

use std::fmt::Debug;
use std::num::NonZero;
use std::ops::ControlFlow;

use weftcode_dynamic::{
    Decoder, DecoderKind, Erasures, ErrorKind, Message, Noise, Received, Report, Tuning,
};

use crate::{SMALL_CODES, code};

fn go_on(_: usize) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn narrowed<S: TryFrom<u128, Error: Debug>>(numbers: &[u128]) -> Vec<S> {
    numbers.iter().map(|&number| S::try_from(number).unwrap()).collect()
}

/// Words from clean to hopeless, in runs of three with the same erasures.
fn damaged_words(decoder: &Decoder) -> Vec<Received> {
    let word = |trial: usize| {
        let mut noise = Noise::default();
        noise.errors = vec![trial % decoder.code().length()];
        let received = decoder.code().replay(&noise, 1, trial as u64).unwrap().received;
        Received::new(received.word).with_erasures(Erasures::from_columns(0..trial / 3 % 2).into())
    };
    (0..40).map(word).collect()
}

/// Returns whether the code computes with `S`.
fn agrees_with_single_words<S>(decoder: &Decoder) -> bool
where
    S: Copy + Default + Debug + PartialEq + Send + Sync + TryFrom<u128, Error: Debug> + 'static,
{
    let Some(flat) = decoder.flat::<S>() else { return false };
    let flat = flat.threads(NonZero::new(3));
    let words = damaged_words(decoder);
    let received: Vec<S> = words.iter().flat_map(|word| narrowed(word.word.as_slice())).collect();
    let erasures: Vec<_> = words.iter().map(|word| word.erasures.symbols().clone()).collect();
    let mut corrected = vec![S::default(); received.len()];
    let mut reports = vec![Ok(Report::default()); words.len()];
    flat.decode(&received, &erasures, &mut corrected, &mut reports, |r| r.cloned(), &mut go_on)
        .unwrap();
    assert!(reports.iter().any(Result::is_ok) && reports.iter().any(Result::is_err));

    let mut messages = corrected.clone();
    flat.messages(&mut messages, &mut go_on).unwrap();
    let mut encoded = messages.clone();
    flat.encode(&mut encoded, &mut go_on).unwrap();
    let per_word = received.len() / words.len();
    for (index, word) in words.iter().enumerate() {
        let place = index * per_word..(index + 1) * per_word;
        let single = decoder.decode(word);
        assert_eq!(reports[index], single.clone().map(|found| found.report));
        let Ok(found) = single else {
            assert_eq!(corrected[place.clone()], received[place]);
            continue;
        };
        assert_eq!(corrected[place.clone()], narrowed::<S>(found.codeword.as_slice()));
        assert_eq!(encoded[place.clone()], corrected[place.clone()]);
        for (row, message) in messages[place].chunks(decoder.code().length()).zip(found.messages) {
            let Message::Symbols(numbers) = message else { unreachable!() };
            assert_eq!(row[..numbers.len()], narrowed::<S>(&numbers));
        }
    }
    true
}

#[test]
fn every_code_over_a_field_has_one_type_of_flat_batch() {
    for description in SMALL_CODES {
        let code = code(description);
        let decoder = code.decoder(DecoderKind::Auto, &Tuning::default()).unwrap();
        let types = [
            agrees_with_single_words::<u8>(&decoder),
            agrees_with_single_words::<u16>(&decoder),
            agrees_with_single_words::<u32>(&decoder),
            agrees_with_single_words::<u64>(&decoder),
            agrees_with_single_words::<u128>(&decoder),
        ];
        let expected = usize::from(code.field().is_some());
        assert_eq!(types.iter().filter(|&&fits| fits).count(), expected, "{description}");
    }
}

#[test]
fn buffers_that_do_not_fit_are_refused() {
    let code = code(r#"{"rs": {"q": 16, "n": 4, "k": [2]}}"#);
    let decoder = code.decoder(DecoderKind::Auto, &Tuning::default()).unwrap();
    let flat = decoder.flat::<u8>().unwrap();
    let decode = |symbols: usize, sets: usize, room: usize, places: usize| {
        let (received, erasures) = (vec![0; symbols], vec![Erasures::none(); sets]);
        let (mut corrected, mut ok) = (vec![0; room], vec![false; places]);
        flat.decode(&received, &erasures, &mut corrected, &mut ok, |r| r.is_ok(), &mut go_on)
    };
    assert!(decode(12, 1, 12, 3).is_ok() && decode(0, 0, 0, 0).is_ok());
    for misfit in
        [decode(11, 0, 11, 2), decode(12, 2, 12, 3), decode(12, 0, 8, 3), decode(12, 0, 12, 2)]
    {
        assert_eq!(misfit.unwrap_err().kind(), ErrorKind::Input);
    }
    let refusal = flat.encode(&mut [1, 16, 0, 0], &mut go_on).unwrap_err();
    assert_eq!(refusal.to_string(), "symbol 1 of a message is outside the code's alphabet");
}

#[test]
fn a_long_flat_batch_can_be_cancelled() {
    let code = code(r#"{"rs": {"q": 64, "n": 60, "k": [12]}}"#);
    let mut tuning = Tuning::default();
    tuning.radius = Some(31);
    let decoder = code.decoder(DecoderKind::List, &tuning).unwrap();
    let received: Vec<u8> = (0..60 * 50_000u64).map(|i| (i * i % 61) as u8).collect();
    let (mut corrected, mut summaries) = (received.clone(), [(); 50_000]);
    let flat = decoder.flat::<u8>().unwrap().threads(NonZero::new(2));
    let mut stop = |_| ControlFlow::Break(());
    let batch = flat.decode(&received, &[], &mut corrected, &mut summaries, |_| (), &mut stop);
    assert_eq!(batch.unwrap_err().kind(), ErrorKind::Cancelled);
}
