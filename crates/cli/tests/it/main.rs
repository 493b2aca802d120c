//! The tests of the program, as one binary, so that it is linked once.

mod alternant;
mod claims;
mod common;
mod conventions;
mod frames;
mod limits;
mod lists;
mod manual;
mod shards;
mod simulate;
mod spellings;
mod words;
