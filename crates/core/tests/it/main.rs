//! The crate's tests, linked once.

mod slices;
mod vocabulary;
