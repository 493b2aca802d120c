//! The numbers of a code that decoding and its theory need, whatever the types of its fields.

/// What protects one row.
#[derive(Clone, Copy)]
pub(crate) struct RowChecks {
    /// The checks over the large field, which decide what can be corrected.
    pub(crate) large: usize,
    /// The checks over the subfield, n - k, which decide how easily noise passes.
    pub(crate) small: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    pub(crate) rows: usize,
    pub(crate) length: usize,
    /// One for all rows, or one per row.
    pub(crate) row_checks: &'a [RowChecks],
    /// log2 of the subfield's order q.
    pub(crate) log2_order: f64,
    /// log2 of the large field's order q^m.
    pub(crate) log2_large_order: f64,
}

/// A row's entry in a list that has one for all rows, or one per row.
pub(crate) fn of_row<T>(entries: &[T], row: usize) -> &T {
    match entries {
        [shared] => shared,
        _ => &entries[row],
    }
}

impl Shape<'_> {
    /// The checks of a row over the large field.
    pub(crate) fn checks(&self, row: usize) -> usize {
        of_row(self.row_checks, row).large
    }

    /// The checks of a row over the subfield.
    pub(crate) fn redundancy(&self, row: usize) -> usize {
        of_row(self.row_checks, row).small
    }

    /// The checks over the large field of the weakest row.
    pub(crate) fn fewest_checks(&self) -> usize {
        self.row_checks.iter().map(|checks| checks.large).min().expect("a code has a row")
    }

    /// The checks over the large field of the strongest row.
    pub(crate) fn most_checks(&self) -> usize {
        self.row_checks.iter().map(|checks| checks.large).max().expect("a code has a row")
    }
}
