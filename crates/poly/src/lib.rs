#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod division;
mod euclid;
mod matrix;
mod points;
mod poly;
mod roots;
mod skew;

pub use matrix::PolyMatrix;
pub use points::{PointSet, RepeatedPoint};
pub use poly::Poly;
pub use skew::SkewPoly;
pub use weftcode_field as field;
