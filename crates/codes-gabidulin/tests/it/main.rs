//! Encoding against its definition, and decoding against planted errors, brute force and noise.

mod code;
mod common;
mod decoding;
mod trust;
