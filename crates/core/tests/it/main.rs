//! The crate's tests, linked once.

mod likelihood;
mod slices;
mod vocabulary;
