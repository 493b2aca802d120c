use weftcode_dynamic::{BigUint, Code, Description, ErrorKind, Order, RsDescription, respell};

use crate::SMALL_CODES;

#[test]
fn a_description_survives_serde_whole() {
    let mut wide = RsDescription::new("2^128".parse().unwrap(), 2, vec![1]);
    wide.modulus = Some((BigUint::from(1u8) << 128) + 135u8);
    wide.points = Some(vec![u128::MAX, 1]);
    let small = SMALL_CODES.map(|json| serde_json::from_str(json).unwrap());
    for description in small.into_iter().chain([Description::from(wide)]) {
        let json = serde_json::to_string(&description).unwrap();
        assert!(json.contains(r#""version":1"#));
        assert_eq!(serde_json::from_str::<Description>(&json).unwrap(), description);
        Code::new(&description).unwrap();
    }
}

#[test]
fn later_versions_and_unknown_settings_are_refused() {
    for (json, cause) in [
        (r#"{"hermitian": {"version": 2, "q": 2, "m": 3}}"#, "version is 2"),
        (r#"{"hermitian": {"q": 2, "m": 3, "rows": 5}}"#, "unknown field `rows`"),
        (r#"{"hermitian": {"q": 6, "m": 3}}"#, "not a prime power"),
    ] {
        let error = serde_json::from_str::<Description>(json).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn orders_are_read_as_people_write_them() {
    for (text, prime, degree) in [
        ("0x100", 2, 8),
        ("4**4", 2, 8),
        ("340282366920938463463374607431768211456", 2, 128),
        ("2^61 - 1", (1 << 61) - 1, 1),
        ("2**64-2**32+1", 0xFFFF_FFFF_0000_0001, 1),
        ("2^3+1", 3, 2),
    ] {
        let order: Order = text.parse().unwrap();
        assert_eq!((order.prime(), order.degree()), (prime, degree), "{text}");
    }
    for text in ["", "1", "2^", "-2", "2-3", "2^127-1", "2^4000000000-1", "1_000", "2^2^2", "x"] {
        assert!(text.parse::<Order>().is_err(), "{text}");
    }
}

#[test]
fn an_error_names_the_setting_at_fault_and_no_other() {
    for (json, setting) in [
        (r#"{"rs": {"q": "3^41", "n": 4, "k": [2], "modulus": 10}}"#, "q"),
        (r#"{"rs": {"q": 16, "n": 4, "k": [2], "modulus": 17}}"#, "modulus"),
        (r#"{"rs": {"q": "2^128", "n": 4, "k": [2], "modulus": 135}}"#, "modulus"),
        (r#"{"rs": {"q": 16, "n": 15, "k": [2], "modulus": 31}}"#, "modulus"),
        (r#"{"rs": {"q": 7, "n": 4, "k": [5]}}"#, "k"),
        (r#"{"rs": {"q": 7, "n": 4, "k": []}}"#, "k"),
        (r#"{"rs": {"q": 7, "n": 4, "k": [2], "rows": 0}}"#, "rows"),
        (r#"{"rs": {"q": 7, "n": 2, "k": [1], "points": [1, 7]}}"#, "points"),
        (r#"{"rs": {"q": 7, "n": 2, "k": [1], "multipliers": [1, 0]}}"#, "multipliers"),
        (r#"{"rs": {"q": 16, "n": 16, "k": [2], "first_root": 1}}"#, "n"),
        (r#"{"rs": {"q": 16, "n": 15, "k": [2], "first_root": 1, "root_step": 3}}"#, "root_step"),
        (r#"{"rs": {"q": 16, "n": 15, "k": [2], "first_root": 1, "alpha": 8}}"#, "alpha"),
        (r#"{"hermitian": {"q": 128, "m": 3}}"#, "q"),
        (r#"{"hermitian": {"q": 3, "m": 27}}"#, "m"),
        (r#"{"gabidulin": {"q": 2, "m": 129, "n": 4, "k": [2]}}"#, "m"),
        (r#"{"gabidulin": {"q": 3, "m": 41, "n": 4, "k": [2]}}"#, "m"),
        (r#"{"gabidulin": {"q": 2, "m": 0, "n": 4, "k": [2]}}"#, "m"),
        (r#"{"gabidulin": {"q": "2^20", "m": 2, "n": 2, "k": [1]}}"#, "q"),
        (r#"{"gabidulin": {"q": "2^64", "m": 2, "n": 2, "k": [1]}}"#, "q"),
        (r#"{"gabidulin": {"q": 2, "m": 4, "n": 5, "k": [2]}}"#, "n"),
        (r#"{"crt": {"moduli": [6, 10], "k": [1]}}"#, "moduli"),
        (r#"{"crt": {"moduli": [3, 5], "bound": [16]}}"#, "bound"),
        (r#"{"crt": {"primes_from": 3, "n": 0, "k": [1]}}"#, "n"),
    ] {
        let error = Code::new(&serde_json::from_str(json).unwrap()).unwrap_err();
        let text = error.to_string();
        let named: Vec<&str> = text.split('`').skip(1).step_by(2).collect();
        assert_eq!((error.kind(), named), (ErrorKind::Setting, vec![setting]), "{json}: {text}");
    }
}

#[test]
fn only_settings_are_respelled() {
    let spell = |name: &str, value: Option<&str>| format!("<{name} {value:?}>");
    assert_eq!(
        respell("a`B.json: `first_root=1`, `n` `", &spell),
        r#"a`B.json: <first_root Some("1")>, <n None> `"#
    );
}
