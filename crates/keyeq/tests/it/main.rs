//! The tests of the solvers, linked as one program.

mod common;
mod euclid;
mod foreign;
mod pade;
mod partial_inverse;
mod register;
mod skew;
