//! Codes whose rows differ.

use alloc::sync::Arc;
use alloc::vec::Vec;

use weftcode_field::FiniteField;

use super::{Alternant, RowCode};
use crate::CodeError;
use crate::parent::{Parents, Stacked, is_same_field};
use crate::shape::of_row;

impl<S: FiniteField> Alternant<S> {
    /// The code whose rows are those of `codes`, in order, so that they may differ in dimension.
    /// All must have the same two fields, of the same types, and the same points, as BCH codes of
    /// one length and full length have.
    ///
    /// Strong rows lend their checks to weak ones, but only for the columns in which they are wrong
    /// themselves. So over a small field the gain is modest.
    ///
    /// ```
    /// use weftcode_codes_alternant::{Alternant, Decoder, field::Binary8};
    ///
    /// let bch = Alternant::bch(Binary8::new(1)?, Binary8::new(8)?, 255);
    /// let (header, payload) = (bch.clone().errors(8).build()?, bch.errors(4).build()?);
    /// let code = Alternant::stack(&[header, payload.with_rows(2)?])?;
    /// assert!(code.dimensions().eq([191, 223, 223]));
    /// assert_eq!(code.decoder().radius().probable(), 6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`CodeError::UnlikeRow`] if the fields or points differ, [`CodeError::NoRows`] for an empty
    /// list, and [`CodeError::Parent`] for too many rows.
    pub fn stack(codes: &[Self]) -> Result<Self, CodeError> {
        let first = codes.first().ok_or(CodeError::NoRows)?;
        let rows = codes.iter().map(|code| code.rows).fold(0, usize::saturating_add);
        let first_row = first.row_code(0);
        first_row.blueprint.parent.check_rows(rows)?;

        let mut row_codes = Vec::new();
        for code in codes {
            row_codes.extend((0..code.rows).map(|row| code.row_code(row).clone()));
        }
        if row_codes.iter().all(|code| Arc::ptr_eq(code, first_row)) {
            return Ok(Self::of_equal_rows(first_row.clone(), rows));
        }
        let is_unlike =
            |code: &Arc<RowCode<S>>| !is_same_field(&code.subfield, &first_row.subfield);
        if let Some(row) = row_codes.iter().position(is_unlike) {
            return Err(CodeError::UnlikeRow { row });
        }
        let own = row_codes.iter().map(|code| code.blueprint.parent.clone()).collect();
        let stacked = Stacked::new(own, first_row.blueprint.length)?;
        Ok(Self::of_rows(row_codes, Parents::Stacked(stacked), rows))
    }

    /// The code of one row alone, or `None` if there is no such row.
    pub fn row(&self, row: usize) -> Option<Self> {
        (row < self.rows).then(|| Self::of_equal_rows(self.row_code(row).clone(), 1))
    }

    pub(super) fn row_code(&self, row: usize) -> &Arc<RowCode<S>> {
        of_row(&self.parts.row_codes, row)
    }
}
