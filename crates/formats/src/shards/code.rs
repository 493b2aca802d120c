use std::fmt;

use weftcode_codes_rs::field::{Binary8, Field, Instructions};
use weftcode_codes_rs::{Code, Method, ReedSolomon, RsDecoder};

use super::checks::Checks;
use super::rebuild::check_count;
use super::set::ShardSet;
use super::{Hints, ShardError};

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
///
/// ```
/// use weftcode_formats::shards::{Layout, ShardCode};
///
/// let code = ShardCode::new(Layout::Backblaze, 4, 2)?;
/// let mut shards: Vec<_> = code.split(b"sixteen bytes...").into_iter().map(Some).collect();
/// shards[1] = Some(b"oops".to_vec());
///
/// let (data, findings) = code.join(&shards, None)?;
/// assert_eq!(data, b"sixteen bytes...");
/// assert_eq!(findings.damaged[0].shard, 1);
/// # Ok::<(), weftcode_formats::shards::ShardError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ShardCode {
    layout: Layout,
    data: usize,
    /// One row of the set.
    pub(super) row: ReedSolomon<Binary8>,
    /// The parity shards in terms of the data shards.
    pub(super) encoder: Checks,
    pub(super) hints: Hints,
}

impl ShardCode {
    /// A code of at most 256 shards.
    ///
    /// # Errors
    /// If there is no data shard, or more than 256 shards in all.
    pub fn new(layout: Layout, data: usize, parity: usize) -> Result<Self, ShardError> {
        Self::limited_to(Instructions::best(), layout, data, parity)
    }

    pub(super) fn limited_to(
        instructions: Instructions,
        layout: Layout,
        data: usize,
        parity: usize,
    ) -> Result<Self, ShardError> {
        let field = Binary8::new(8).expect("GF(256) exists").with_instructions(instructions);
        Self::build(layout, data, parity, field).ok_or(ShardError::Shape { data, parity })
    }

    /// The same code without vector instructions. The results are equal.
    #[must_use]
    pub fn portable(self) -> Self {
        self.with_instructions(Instructions::Portable)
    }

    /// The same code with these vector instructions, or with as many of them as the processor has.
    /// The results are equal.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        let field = self.field().clone().with_instructions(instructions);
        let code = Self::build(self.layout, self.data, self.parity_shards(), field);
        Self { hints: self.hints, ..code.expect("the shape was built before") }
    }

    /// A copy of the code for one particular set, which locates, repairs and joins with the help of
    /// what is known about that set.
    ///
    /// # Errors
    /// If a hint is about a shard that the code does not have.
    pub fn with_hints(&self, hints: Hints) -> Result<Self, ShardError> {
        hints.check(self)?;
        Ok(Self { hints, ..self.clone() })
    }

    /// Another code with as many shards, sharing this one's field.
    pub(super) fn sibling(&self, layout: Layout, data: usize) -> Option<Self> {
        Self::build(layout, data, self.total_shards().checked_sub(data)?, self.field().clone())
    }

    fn build(layout: Layout, data: usize, parity: usize, f: Binary8) -> Option<Self> {
        let total = data.checked_add(parity).filter(|&total| total <= 256)?;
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
        Some(Self { layout, data, row, encoder, hints: Hints::new() })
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

    pub(super) fn all_shards(&self) -> ShardSet {
        ShardSet::first(self.total_shards())
    }

    pub(super) fn data_set(&self) -> ShardSet {
        ShardSet::first(self.data)
    }

    pub(super) fn parity_set(&self) -> ShardSet {
        self.all_shards() - self.data_set()
    }

    /// The checks that are left when these shards are erased.
    pub(super) fn checks_without(&self, erased: ShardSet) -> Checks {
        if erased.is_empty() {
            return self.encoder.clone();
        }
        Checks::solving_for(&self.row, &erased.to_vec()).without_first(erased.len())
    }

    /// Decodes one byte offset, up to half the distance.
    pub(super) fn row_decoder(&self) -> RsDecoder<Binary8> {
        self.row.decoder().with_method(Method::Rows)
    }

    pub(super) fn check_total(&self, what: &'static str, found: usize) -> Result<(), ShardError> {
        check_count(what, self.total_shards(), found)
    }

    pub(super) fn check_number(&self, shard: usize) -> Result<(), ShardError> {
        let total = self.total_shards();
        if shard < total { Ok(()) } else { Err(ShardError::NoSuchShard { shard, total }) }
    }
}
