//! The tests of the fields, linked as one program.

mod common;
mod construction;
mod cyclic;
mod extension;
mod foreign;
mod lanes;
mod laws;
mod subject;
