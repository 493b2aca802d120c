//! The tests of the fields, linked as one program.

mod construction;
mod extension;
mod foreign;
mod laws;
mod subject;
