#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(feature = "alternant")]
pub use weftcode_codes_alternant as alternant;
#[cfg(feature = "crt")]
pub use weftcode_codes_crt as crt;
#[cfg(feature = "gabidulin")]
pub use weftcode_codes_gabidulin as gabidulin;
#[cfg(feature = "hermitian")]
pub use weftcode_codes_hermitian as hermitian;
#[cfg(feature = "rs")]
pub use weftcode_codes_rs as rs;
pub use weftcode_core::*;
pub use weftcode_field as field;
#[cfg(feature = "formats")]
pub use weftcode_formats as formats;
pub use weftcode_keyeq as keyeq;
pub use weftcode_poly as poly;
#[cfg(feature = "sim")]
pub use weftcode_sim as sim;
