//! libfec's Reed-Solomon interface. `include/weftcode/fec.h` maps its names to these.
//!
//! The decoders return the number of corrected symbols, or -1 for any failure. The encoders return
//! nothing, so only [`weftcode_last_error`](crate::weftcode_last_error) shows their errors.

mod ccsds;
mod general;
mod tables;
mod word;

pub use ccsds::*;
pub use general::*;
pub use tables::*;
