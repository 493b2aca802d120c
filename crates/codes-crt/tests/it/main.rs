//! The decoders against brute force, worked examples and noise, and the reduction against exact LLL.

mod decoding;
mod lattice;
mod trust;
