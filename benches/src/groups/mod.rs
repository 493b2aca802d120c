//! The benchmark groups. Each exists only with its feature.

#[cfg(feature = "bch")]
mod bch;
#[cfg(feature = "c")]
mod c;
#[cfg(feature = "command")]
mod command;
#[cfg(feature = "crt")]
mod crt;
#[cfg(feature = "gabidulin")]
mod gabidulin;
#[cfg(feature = "hermitian")]
mod hermitian;
#[cfg(feature = "keyeq")]
mod keyeq;
#[cfg(feature = "list")]
mod list;
#[cfg(feature = "poly")]
mod poly;
#[cfg(feature = "power")]
mod power;
#[cfg(feature = "python")]
mod python;
#[cfg(feature = "rs")]
mod rs;
#[cfg(feature = "shards")]
mod shards;
#[cfg(feature = "sim")]
mod sim;

use crate::contest::Contest;

/// A group's name, and what builds its contests.
pub type Group = (&'static str, fn() -> Vec<Contest>);

/// The groups that were compiled in.
pub const GROUPS: &[Group] = &[
    #[cfg(feature = "rs")]
    ("rs", rs::contests),
    #[cfg(feature = "command")]
    ("command", command::contests),
    #[cfg(feature = "shards")]
    ("shards", shards::contests),
    #[cfg(feature = "sim")]
    ("sim", sim::contests),
    #[cfg(feature = "bch")]
    ("bch", bch::contests),
    #[cfg(feature = "poly")]
    ("poly", poly::contests),
    #[cfg(feature = "keyeq")]
    ("keyeq", keyeq::contests),
    #[cfg(feature = "power")]
    ("power", power::contests),
    #[cfg(feature = "list")]
    ("list", list::contests),
    #[cfg(feature = "hermitian")]
    ("hermitian", hermitian::contests),
    #[cfg(feature = "gabidulin")]
    ("gabidulin", gabidulin::contests),
    #[cfg(feature = "crt")]
    ("crt", crt::contests),
    #[cfg(feature = "c")]
    ("c", c::contests),
    #[cfg(feature = "python")]
    ("python", python::contests),
];
