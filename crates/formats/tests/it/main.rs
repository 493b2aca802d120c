//! The tests of the crate, as one program, so that it is linked once.

mod frames;
mod shard_decisions;
mod shard_files;
mod shard_patterns;
mod shards;
