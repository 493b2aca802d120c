//! No exported function is known to panic, so this tests their guard alone.

#[allow(dead_code, unreachable_pub, reason = "only the guard is used")]
#[path = "../../src/error.rs"]
mod error;

use std::ffi::CStr;

use error::{Error, WEFTCODE_ERROR_INTERNAL, guard, message};

fn last_error() -> String {
    unsafe { CStr::from_ptr(message()) }.to_str().unwrap().to_owned()
}

#[test]
fn a_panic_becomes_an_error() {
    assert_eq!(guard(|| panic!("a fixed text")), WEFTCODE_ERROR_INTERNAL);
    assert_eq!(last_error(), "a bug in weftcode: a fixed text");
    let number = std::hint::black_box(7);
    assert_eq!(guard(|| panic!("number {number}")), WEFTCODE_ERROR_INTERNAL);
    assert_eq!(last_error(), "a bug in weftcode: number 7");
    assert_eq!((guard(|| Ok(3)), last_error()), (3, String::new()));
}

#[test]
fn a_message_belongs_to_its_thread_and_is_cut_between_characters() {
    guard(|| Err(Error::argument("é".repeat(600))));
    std::thread::spawn(|| guard(|| Err(Error::argument("another")))).join().unwrap();
    assert_eq!(last_error(), "é".repeat(511));
}
