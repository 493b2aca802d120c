//! Turns errors and panics into a code and a message.

use std::any::Any;
use std::cell::Cell;
use std::ffi::{c_char, c_int};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Success.
pub const WEFTCODE_OK: c_int = 0;
/// A NULL pointer, a bad length, a symbol too large, a position that is repeated or out of range,
/// or settings that give no code.
pub const WEFTCODE_ERROR_ARGUMENT: c_int = -1;
/// The damage is beyond repair.
pub const WEFTCODE_ERROR_UNDECODABLE: c_int = -2;
/// An answer fits the checks, but another fits as well, or other evidence speaks against it.
pub const WEFTCODE_ERROR_REFUSED: c_int = -3;
/// A shard set fails its checks.
pub const WEFTCODE_ERROR_DAMAGED: c_int = -4;
/// A stream is not in the format that it was opened with.
pub const WEFTCODE_ERROR_STREAM: c_int = -5;
/// A bug in the library. What the call was to write is undefined.
pub const WEFTCODE_ERROR_INTERNAL: c_int = -6;

/// The most bytes of a message, with its closing zero.
const MESSAGE_LEN: usize = 1024;

thread_local! {
    /// It has no destructor, so it also serves calls from a program's exit handlers.
    static MESSAGE: [Cell<u8>; MESSAGE_LEN] = const { [const { Cell::new(0) }; MESSAGE_LEN] };
}

#[derive(Clone, Debug)]
pub(crate) struct Error {
    status: c_int,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub(crate) fn new(status: c_int, message: impl Display) -> Self {
        Self { status, message: message.to_string() }
    }

    pub(crate) fn argument(message: impl Display) -> Self {
        Self::new(WEFTCODE_ERROR_ARGUMENT, message)
    }

    #[cold]
    fn from_panic(payload: Box<dyn Any + Send>) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Self::new(WEFTCODE_ERROR_INTERNAL, format_args!("a bug in weftcode: {text}"))
    }

    /// Makes it the thread's last error, and returns its code.
    #[cold]
    fn publish(self) -> c_int {
        let text = &self.message[..self.message.floor_char_boundary(MESSAGE_LEN - 1)];
        MESSAGE.with(|message| {
            message.iter().zip(text.bytes().chain([0])).for_each(|(cell, byte)| cell.set(byte));
        });
        self.status
    }
}

/// Runs the body of an exported function, and returns its value or the code of its error.
///
/// A panic leaves no broken state behind: the workspace is dropped, and a stream's lock poisoned.
#[inline]
pub(crate) fn guard(body: impl FnOnce() -> Result<c_int>) -> c_int {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => {
            MESSAGE.with(|message| message[0].set(0));
            value
        }
        Ok(Err(error)) => error.publish(),
        Err(payload) => Error::from_panic(payload).publish(),
    }
}

/// The thread's message, as a C string.
pub(crate) fn message() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast())
}
