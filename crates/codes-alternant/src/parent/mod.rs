//! The Reed-Solomon code that holds an alternant code. Everything above this file sees symbols as
//! their numbers in the subfield, and so is not compiled again for each large field.

mod stacked;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::Any;

use weftcode_codes_rs::{Method, ReedSolomon, Scratch, Solver};
use weftcode_core::{Code, Decoder, Erasures};
use weftcode_field::{Extension, FiniteField};

use crate::CodeError;
pub(crate) use stacked::Stacked;

/// The most scalars that are embedded by table. Only prime fields have more.
const MOST_TABULATED: u64 = 1 << 16;

/// Some rows of a word, to be decoded with one error locator.
pub(crate) struct Group<'a> {
    /// The whole word, row after row.
    pub(crate) word: &'a [u64],
    pub(crate) rows: &'a [usize],
    /// Its rows count within the group.
    pub(crate) erasures: &'a Erasures,
    pub(crate) solver: Solver,
}

/// A symbol that an answer replaces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(crate) symbol: u64,
}

/// What the key equation of a group found.
#[derive(Clone, Copy)]
pub(crate) struct Located {
    /// The number of bad columns.
    pub(crate) columns: usize,
    /// The checks over the large field that the weakest row has left.
    pub(crate) unused_checks: usize,
}

/// The working memory of whichever parent used it last.
pub(crate) type Memory = Option<Box<dyn Any + Send>>;

pub(crate) trait Parent: Any + Send + Sync {
    /// The number of checks of its weakest row.
    fn checks(&self) -> usize;

    fn check_rows(&self, rows: usize) -> Result<(), CodeError>;

    /// The parent of a word whose rows have these parents, of which this is the first.
    fn stack(&self, rows: &[Arc<dyn Parent>]) -> Result<Arc<dyn Parent>, CodeError>;

    /// Decodes a group and appends its changes, in the order of its rows. An answer with a symbol
    /// outside the subfield is a failure, after which `changes` may have meaningless entries.
    fn solve(
        &self,
        group: Group<'_>,
        memory: &mut Memory,
        changes: &mut Vec<Change>,
    ) -> Option<Located>;
}

/// What decodes the groups of a word's rows.
pub(crate) enum Parents {
    Shared(Arc<dyn Parent>),
    Stacked(Stacked),
}

impl Parents {
    /// As [`Parent::solve`]. The group's rows must be ascending.
    pub(crate) fn solve(
        &self,
        group: Group<'_>,
        memory: &mut Memory,
        changes: &mut Vec<Change>,
    ) -> Option<Located> {
        match self {
            Self::Shared(parent) => parent.solve(group, memory, changes),
            Self::Stacked(stacked) => stacked.solve(group, memory, changes),
        }
    }
}

pub(crate) fn is_same_field<F: FiniteField>(one: &F, other: &F) -> bool {
    (one.units(), one.modulus()) == (other.units(), other.modulus())
}

/// The number in the subfield of an element of the large field, if it lies there.
pub(crate) fn project<F: FiniteField>(extension: &Extension<F>, element: F::Elem) -> Option<u64> {
    let (f, order) = (extension.field(), extension.subfield_order());
    if order == f.characteristic() {
        return u64::try_from(f.number(element)).ok().filter(|&number| number < order);
    }
    let coordinates = extension.coordinates(element);
    coordinates[1..].iter().all(|&scalar| scalar == 0).then_some(coordinates[0])
}

struct Embedded<F: FiniteField> {
    code: ReedSolomon<F>,
    extension: Extension<F>,
    scalars: Vec<F::Elem>,
    /// Empty, or for each row what its symbols are multiplied by to share the code's multipliers.
    scales: Vec<Arc<[F::Elem]>>,
}

struct Buffers<E> {
    word: Vec<E>,
    scratch: Scratch<E>,
    touched: Vec<usize>,
}

pub(crate) fn erased<F: FiniteField>(
    code: ReedSolomon<F>,
    extension: Extension<F>,
) -> Arc<dyn Parent> {
    let scalars = (0..MOST_TABULATED).map_while(|number| extension.scalar(number)).collect();
    Arc::new(Embedded { code, extension, scalars, scales: Vec::new() })
}

impl<F: FiniteField> Embedded<F> {
    #[inline]
    fn embed(&self, symbol: u64) -> F::Elem {
        if symbol < MOST_TABULATED {
            return self.scalars[symbol as usize];
        }
        self.extension.scalar(symbol).expect("a word's symbols are checked")
    }

    #[inline]
    fn unscaled(&self, row: usize, column: usize, value: F::Elem) -> F::Elem {
        let Some(scale) = self.scales.get(row) else { return value };
        let f = self.code.field();
        f.mul(value, f.inv(scale[column]).expect("multipliers are not zero"))
    }
}

impl<F: FiniteField> Parent for Embedded<F> {
    fn checks(&self) -> usize {
        self.code.distance() - 1
    }

    fn check_rows(&self, rows: usize) -> Result<(), CodeError> {
        Ok(self.code.with_rows(rows).map(drop)?)
    }

    fn stack(&self, rows: &[Arc<dyn Parent>]) -> Result<Arc<dyn Parent>, CodeError> {
        let (f, points) = (self.code.field(), self.code.points());
        let (mut dimensions, mut scales) = (Vec::new(), Vec::<Arc<[F::Elem]>>::new());
        for (row, parent) in rows.iter().enumerate() {
            let code = match (&**parent as &dyn Any).downcast_ref::<Self>() {
                Some(Self { code, .. })
                    if is_same_field(code.field(), f) && code.points() == points =>
                {
                    code
                }
                _ => return Err(CodeError::UnlikeRow { row }),
            };
            dimensions.push(code.length() + 1 - code.distance());
            if row > 0 && Arc::ptr_eq(parent, &rows[row - 1]) {
                scales.push(scales[row - 1].clone());
                continue;
            }
            let mut scale = code.multipliers().to_vec();
            f.inv_each(&mut scale);
            f.mul_each(&mut scale, self.code.multipliers());
            scales.push(scale.into());
        }
        let code = ReedSolomon::on_points(f.clone(), points.to_vec());
        let code =
            code.multipliers(self.code.multipliers().to_vec()).dimensions(dimensions).build()?;
        let (extension, scalars) = (self.extension.clone(), self.scalars.clone());
        Ok(Arc::new(Self { code, extension, scalars, scales }))
    }

    fn solve(
        &self,
        group: Group<'_>,
        memory: &mut Memory,
        changes: &mut Vec<Change>,
    ) -> Option<Located> {
        if !memory.as_ref().is_some_and(|memory| memory.is::<Buffers<F::Elem>>()) {
            let (word, scratch, touched) = Default::default();
            *memory = Some(Box::new(Buffers::<F::Elem> { word, scratch, touched }));
        }
        let buffers = memory.as_mut().and_then(|memory| memory.downcast_mut());
        let Buffers { word, scratch, touched } = buffers.expect("the memory has this type");

        let (f, length) = (self.code.field(), self.code.length());
        let received = |row: usize| &group.word[row * length..][..length];
        word.clear();
        for &row in group.rows {
            word.extend(received(row).iter().map(|&symbol| self.embed(symbol)));
        }
        for (row, scale) in word.chunks_exact_mut(length).zip(&self.scales) {
            f.mul_each(row, scale);
        }
        let code = self.code.with_rows(group.rows.len()).expect("a group is part of a word");
        let decoder = code.decoder().with_method(Method::Joint).with_solver(group.solver);
        let report = decoder.correct_slice(word, group.erasures, scratch).ok()?;

        touched.clone_from(&report.error_positions);
        touched.extend_from_slice(&report.erasure_positions);
        touched.sort_unstable();
        touched.dedup();
        for (&row, corrected) in group.rows.iter().zip(word.chunks_exact(length)) {
            for &column in touched.iter() {
                let value = self.unscaled(row, column, corrected[column]);
                if value != self.embed(received(row)[column]) {
                    let symbol = project(&self.extension, value)?;
                    changes.push(Change { row, column, symbol });
                }
            }
        }
        Some(Located { columns: report.error_positions.len(), unused_checks: report.unused_checks })
    }
}
