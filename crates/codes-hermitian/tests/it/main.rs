//! The code against linear algebra, and its decoders against their radii, brute force and noise.

mod bursts;
mod code;
mod common;
mod scattered;
mod trust;
