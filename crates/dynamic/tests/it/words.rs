use std::ops::ControlFlow;

use weftcode_dynamic::{
    Code, DecodeError, DecoderKind, Erasures, ErrorKind, InputError, Message, Noise, RankErasures,
    Received, Tuning, Word,
};

use crate::{SMALL_CODES, code};

fn noise(errors: usize, erasures: usize) -> Noise {
    let mut noise = Noise::default();
    noise.errors = vec![errors];
    noise.erasures = vec![erasures];
    noise
}

#[test]
fn a_codeword_holds_the_values_of_its_message() {
    const PRIME: u128 = (1 << 61) - 1;
    let code =
        code(r#"{"rs": {"q": "2^61-1", "n": 3, "k": [2], "points": [0, 5, 1099511627776]}}"#);
    let (constant, slope) = (PRIME - 2, 1 << 60);
    let word = code.encode(&[Message::Symbols(vec![constant, slope])]).unwrap();
    assert_eq!(word.row(0), [0, 5, 1 << 40].map(|x| (constant + slope * x) % PRIME));
}

#[test]
fn every_decoder_of_every_code_corrects_an_error_beside_an_erasure() {
    for json in SMALL_CODES {
        let description = serde_json::from_str(json).unwrap();
        for code in [Code::new(&description).unwrap(), Code::portable(&description).unwrap()] {
            let trial = code.replay(&noise(1, 1), 7, 0).unwrap();
            assert_ne!(trial.received.word, trial.sent);
            for &kind in code.decoders() {
                let mut tuning = Tuning::default();
                tuning.radius = matches!(kind, DecoderKind::Power | DecoderKind::List).then_some(1);
                let decoder = code.decoder_for(kind, &tuning, &trial.received).unwrap();
                let found = decoder.decode(&trial.received).unwrap();
                assert_eq!(found.codeword, trial.sent, "{json} {kind}");
                assert_eq!(code.encode(&found.messages).unwrap(), trial.sent, "{json} {kind}");
            }
        }
    }
}

#[test]
fn no_number_wraps_around_but_an_erasure_may_hold_anything() {
    for json in SMALL_CODES {
        let code = code(json);
        let decoder = code.decoder(DecoderKind::Auto, &Tuning::default()).unwrap();
        let trial = code.replay(&noise(0, 0), 7, 0).unwrap();
        let highest = code.field().map_or(102, |field| field.highest());
        for outside in [highest.checked_add(1), (highest < 1 << 64).then_some(1 << 64)] {
            let Some(outside) = outside else { continue };
            let mut received = trial.received.clone();
            received.word[(0, 1)] = outside;
            let error = decoder.decode(&received).unwrap_err();
            assert_eq!(error, InputError::Symbol { row: 0, column: 1 }.into());
            assert!(decoder.explain(&received, &error).contains(&format!("{outside} is not")));

            let erased = received.with_erasures(Erasures::from_columns([1]).into());
            assert_eq!(decoder.decode(&erased).unwrap().codeword, trial.sent);
        }
    }
}

#[test]
fn input_of_another_shape_or_kind_is_refused() {
    let rs = code(r#"{"rs": {"q": 7, "n": 4, "k": [2]}}"#);
    let crt = code(r#"{"crt": {"moduli": [3, 5, 7], "k": [2]}}"#);
    let integer = |value: u8| Message::Integer(value.into());
    for (code, messages, cause) in [
        (&rs, vec![Message::Symbols(vec![1, 263])], "263 is not in GF(7)"),
        (&rs, vec![Message::Symbols(vec![1])], "has 1 symbols"),
        (&rs, vec![], "the input has 0"),
        (&rs, vec![integer(1)], "list of elements"),
        (&crt, vec![integer(15)], "bound, 15"),
        (&crt, vec![integer(1), integer(1)], "the input has 2"),
        (&crt, vec![Message::Symbols(vec![1])], "one integer"),
    ] {
        let error = code.encode(&messages).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{error}");
    }

    let word = |row: &[u128]| Received::new(Word::from_rows([row]).unwrap());
    let mut in_rank = RankErasures::default();
    in_rank.add_row_erasure(None, 1);
    for received in [
        word(&[0; 5]),
        word(&[0; 4]).with_erasures(Erasures::from_columns([4]).into()),
        word(&[0; 4]).with_erasures(in_rank),
    ] {
        for kind in [DecoderKind::Auto, DecoderKind::List] {
            let decoder = rs.decoder_for(kind, &Tuning::default(), &received).unwrap();
            assert!(decoder.list(&received).is_err_and(|error| error.is_malformed()));
            assert!(rs.warnings(&received, None).is_empty());
        }
    }
}

#[test]
fn a_batch_gives_what_single_words_give_in_their_order() {
    let code = code(r#"{"rs": {"q": 16, "n": 15, "k": [9], "rows": 2}}"#);
    let decoder = code.decoder(DecoderKind::Joint, &Tuning::default()).unwrap();
    let trial = |number: usize| code.replay(&noise(number % 6, number % 2), 1, number as u64);
    let mut words: Vec<_> = (0..300).map(|number| trial(number).unwrap().received).collect();
    words[17].word[(1, 1)] = 16;
    let single: Vec<Result<_, DecodeError>> = words.iter().map(|w| decoder.decode(w)).collect();
    assert!(single[0].is_ok() && single[5].is_err());

    let mut last = 0;
    let batch = decoder.decode_batch(&words, &mut |done| {
        last = done;
        ControlFlow::Continue(())
    });
    assert_eq!((batch.unwrap(), last), (single, 300));
    assert_eq!(decoder.decode_batch(&[], &mut |_| ControlFlow::Break(())), Ok(Vec::new()));
}

#[test]
fn a_long_batch_can_be_cancelled() {
    let code = code(r#"{"rs": {"q": 64, "n": 60, "k": [12]}}"#);
    let mut tuning = Tuning::default();
    tuning.radius = Some(31);
    let decoder = code.decoder(DecoderKind::List, &tuning).unwrap();
    let words = vec![code.replay(&noise(31, 0), 1, 0).unwrap().received; 50_000];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let batch = pool.install(|| decoder.decode_batch(&words, &mut |_| ControlFlow::Break(())));
    assert_eq!(batch.unwrap_err().kind(), ErrorKind::Cancelled);
}
