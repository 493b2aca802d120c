//! The tests of the polynomials, linked as one program.

mod arithmetic;
mod properties;
mod skew;
