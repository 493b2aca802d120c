#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod approximant;
mod error;
mod euclid;
mod interleaved;
mod nonzero;
mod pade;
mod register;
mod spi;

pub use error::ProblemError;
pub use euclid::{EuclidStep, GeneralizedEuclid, sugiyama};
pub use pade::{Approximation, HermitePade, PadeAlgorithm};
pub use register::skew::{SkewRegister, shortest_skew_register};
pub use register::{Register, RegisterSynthesizer, Solver, shortest_register};
pub use spi::{PartialInverse, SpiAlgorithm, SpiSolution, StopRule};
pub use weftcode_field as field;
pub use weftcode_poly as poly;
