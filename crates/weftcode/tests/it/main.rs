//! The tests that span the families, linked as one program.

mod families;
mod limits;
