//! How far an answer can be trusted.

use std::ffi::c_int;

use weftcode_codes_rs::Certainty;

/// No check was left, so any received bytes would have fitted.
pub const WEFTCODE_CERTAINTY_UNVERIFIED: c_int = 0;
/// The spare checks agree, but the code's distance does not rule out an equally near answer.
pub const WEFTCODE_CERTAINTY_PROBABLE: c_int = 1;
/// No other answer is as near. Heavier damage can still have come from another codeword.
pub const WEFTCODE_CERTAINTY_UNIQUE: c_int = 2;

pub(crate) fn certainty_code(certainty: Certainty) -> c_int {
    if certainty >= Certainty::Unique {
        WEFTCODE_CERTAINTY_UNIQUE
    } else if certainty >= Certainty::Probable {
        WEFTCODE_CERTAINTY_PROBABLE
    } else {
        WEFTCODE_CERTAINTY_UNVERIFIED
    }
}
