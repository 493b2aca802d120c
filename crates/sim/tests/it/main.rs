//! The tests of the simulator, linked as one program.

mod misfits;
mod simulation;
