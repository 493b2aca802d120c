//! The tests that span the families, linked as one program.

mod allocations;
mod families;
mod limits;
