use std::fmt;

use weftcode_codes_rs::field::{Binary8, Field, FiniteField};
use weftcode_codes_rs::{Code, ReedSolomon};

use super::ShardError;
use super::checks::Checks;

/// How a library computes its parity shards. All use GF(256) modulo 0x11D.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Backblaze's JavaReedSolomon, klauspost's default, and the crate reed-solomon-erasure.
    Backblaze,
    /// ISA-L's `gf_gen_cauchy1_matrix`, and klauspost's Cauchy option.
    Cauchy,
    /// zfec.
    Zfec,
}

impl Layout {
    /// Every layout.
    pub const ALL: &[Self] = &[Self::Backblaze, Self::Cauchy, Self::Zfec];
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Backblaze => "backblaze",
            Self::Cauchy => "cauchy",
            Self::Zfec => "zfec",
        })
    }
}

/// The code of a shard set: `data` shards that hold the original, then `parity` shards.
#[derive(Clone, Debug)]
pub struct ShardCode {
    layout: Layout,
    data: usize,
    /// One row of the set.
    pub(super) row: ReedSolomon<Binary8>,
    /// The parity shards in terms of the data shards.
    pub(super) encoder: Checks,
}

impl ShardCode {
    /// A code of at most 256 shards.
    pub fn new(layout: Layout, data: usize, parity: usize) -> Result<Self, ShardError> {
        Self::build(layout, data, parity, Binary8::new(8).ok())
            .ok_or(ShardError::Shape { data, parity })
    }

    /// The same code without vector instructions. The results are equal.
    #[must_use]
    pub fn portable(self) -> Self {
        let field = self.field().clone().portable();
        Self::build(self.layout, self.data, self.parity_shards(), Some(field)).unwrap_or(self)
    }

    /// Another code with as many shards, sharing this one's field.
    pub(super) fn sibling(&self, layout: Layout, data: usize) -> Option<Self> {
        Self::build(
            layout,
            data,
            self.total_shards().checked_sub(data)?,
            Some(self.field().clone()),
        )
    }

    fn build(layout: Layout, data: usize, parity: usize, field: Option<Binary8>) -> Option<Self> {
        let (f, total) = (field?, data.checked_add(parity).filter(|&total| total <= 256)?);
        let numbers = (0..total).map(|number| number as u8);
        let point = |number: u8| match layout {
            Layout::Zfec if number > 0 => f.pow(2, (number - 1).into()),
            _ => number,
        };
        let mut builder = ReedSolomon::on_points(f.clone(), numbers.clone().map(point).collect());
        if layout == Layout::Cauchy {
            let differences =
                |i: u8| numbers.clone().take(data).filter(move |&j| j != i).map(move |j| i ^ j);
            let mut multipliers: Vec<u8> =
                numbers.clone().map(|i| differences(i).fold(1, |a, b| f.mul(a, b))).collect();
            f.inv_each(&mut multipliers);
            builder = builder.multipliers(multipliers);
        }
        let row = builder.dimension(data).systematic(true).build().ok()?;
        let encoder = Checks::solving_for(&row, &(data..total).collect::<Vec<_>>());
        Some(Self { layout, data, row, encoder })
    }

    /// The layout.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The number of data shards.
    pub fn data_shards(&self) -> usize {
        self.data
    }

    /// The number of parity shards.
    pub fn parity_shards(&self) -> usize {
        self.total_shards() - self.data
    }

    /// The number of all shards.
    pub fn total_shards(&self) -> usize {
        self.row.length()
    }

    pub(super) fn field(&self) -> &Binary8 {
        self.row.field()
    }

    pub(super) fn check_total(&self, what: &'static str, found: usize) -> Result<(), ShardError> {
        let expected = self.total_shards();
        if found == expected { Ok(()) } else { Err(ShardError::Count { what, expected, found }) }
    }
}
