//! Gathers cells into rows, as brackets, separators and line ends direct.

use std::mem;

use anyhow::Result;

use super::source::Source;
use super::{Content, Layout, Row};

/// What stood outside all brackets so far.
#[derive(Clone, Copy, PartialEq)]
enum Outside {
    Nothing,
    Cells,
    /// Each in brackets of its own, as SageMath prints them.
    Rows,
    Matrix,
}

pub(super) struct Builder<'a, T> {
    source: Source<'a>,
    layout: Layout,
    content: Content<T>,
    line: usize,
    row: Row<T>,
    depth: usize,
    outside: Outside,
    /// The first row since the outer bracket opened, and what else has been seen in it.
    first_inside: usize,
    has_semicolon: bool,
    has_own_cells: bool,
    /// Whether a separator would follow a cell, or else the first one that did not.
    is_after_cell: bool,
    gap: Option<&'a str>,
    /// The heading of a later block of columns, and the number of rows before it.
    block: Option<(&'a str, usize)>,
}

impl<'a, T> Builder<'a, T> {
    pub(super) fn new(
        source: Source<'a>,
        layout: Layout,
        content: Content<T>,
        line: usize,
    ) -> Self {
        Self {
            source,
            layout,
            content,
            line,
            row: Row { line, cells: Vec::new() },
            depth: 0,
            outside: Outside::Nothing,
            first_inside: 0,
            has_semicolon: false,
            has_own_cells: false,
            is_after_cell: false,
            gap: None,
            block: None,
        }
    }

    pub(super) fn push(&mut self, symbol: Option<T>, text: &str) -> Result<()> {
        if let Some(gap) = self.gap {
            let cause = "a symbol is missing between separators; write ? for an erasure";
            return Err(self.source.fault(gap, cause));
        }
        match (self.depth, self.outside) {
            (0, Outside::Nothing | Outside::Cells) => self.outside = Outside::Cells,
            (0, _) | (1, Outside::Matrix) => {
                return Err(self
                    .source
                    .fault(text, "this symbol is outside the brackets of a row"));
            }
            (depth, _) => self.has_own_cells |= depth == 1,
        }
        self.content.admit(self.layout).map_err(|cause| self.source.fault(text, cause))?;
        if self.row.cells.is_empty() {
            self.row.line = self.line;
        }
        self.row.cells.push(symbol);
        self.is_after_cell = true;
        Ok(())
    }

    pub(super) fn separate(&mut self, text: &'a str) {
        if !mem::take(&mut self.is_after_cell) {
            self.gap.get_or_insert(text);
        }
    }

    pub(super) fn semicolon(&mut self, text: &'a str) {
        if self.depth == 0 {
            return self.separate(text);
        }
        self.end_row();
        self.has_semicolon = true;
    }

    fn end_row(&mut self) {
        if !self.row.cells.is_empty() {
            // The next row is most likely as long.
            let next = Vec::with_capacity(self.row.cells.len().min(1024));
            let cells = mem::replace(&mut self.row.cells, next);
            self.content.rows.push(Row { line: self.row.line, cells });
        }
        (self.is_after_cell, self.gap) = (false, None);
    }

    pub(super) fn end_line(&mut self) {
        self.line += 1;
        // NumPy wraps a long row inside its own brackets.
        if self.depth < 2 {
            self.end_row();
        }
    }

    pub(super) fn open(&mut self, text: &str) -> Result<()> {
        let is_first = self.first_inside == 0;
        self.outside = match (self.depth, self.outside) {
            (0, Outside::Nothing | Outside::Rows) => {
                self.first_inside = self.content.rows.len();
                (self.has_semicolon, self.has_own_cells) = (false, false);
                Outside::Rows
            }
            (1, _) if is_first && !self.has_own_cells => Outside::Matrix,
            (0, Outside::Matrix) => {
                return Err(self
                    .source
                    .fault(text, "a second matrix starts here; a file holds one"));
            }
            (2, _) => {
                return Err(self
                    .source
                    .fault(text, "brackets are nested three deep; a matrix has two"));
            }
            _ => {
                return Err(self
                    .source
                    .fault(text, "this bracket does not match the rows before it"));
            }
        };
        self.depth += 1;
        self.end_row();
        Ok(())
    }

    pub(super) fn close(&mut self) {
        self.end_row();
        self.depth -= 1;
        let inside = &self.content.rows[self.first_inside..];
        if self.depth > 0 || !self.has_own_cells || inside.len() < 2 {
            return;
        }
        // Inside one pair of brackets, MATLAB ends a row with the line, but NumPy wraps a vector.
        let total: usize = inside.iter().map(|row| row.cells.len()).sum();
        if self.has_semicolon || self.layout.row_len.is_some_and(|len| len != total) {
            self.outside = Outside::Matrix;
        } else {
            let line = inside[0].line;
            let cells = self.content.rows.drain(self.first_inside..).flat_map(|row| row.cells);
            let joined = Row { line, cells: cells.collect() };
            self.content.rows.push(joined);
        }
    }

    pub(super) fn start_columns(&mut self, first: usize, text: &'a str) -> Result<()> {
        self.join_columns()?;
        let rows = &self.content.rows;
        let width = rows.first().map_or(0, |row| row.cells.len());
        let is_even = rows.iter().all(|row| row.cells.len() == width);
        if first != width + 1
            || !is_even
            || !matches!(self.outside, Outside::Nothing | Outside::Cells)
        {
            return Err(self
                .source
                .fault(text, "the rows above do not end just before this column"));
        }
        self.block = (width > 0).then_some((text, rows.len()));
        Ok(())
    }

    fn join_columns(&mut self) -> Result<()> {
        let Some((heading, height)) = self.block.take() else { return Ok(()) };
        let block = self.content.rows.split_off(height);
        if block.len() != height {
            let cause =
                format_args!("the block has {} rows, but the first has {height}", block.len());
            return Err(self.source.fault(heading, cause));
        }
        self.content
            .rows
            .iter_mut()
            .zip(block)
            .for_each(|(row, more)| row.cells.extend(more.cells));
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Content<T>> {
        self.end_row();
        self.join_columns()?;
        Ok(self.content)
    }
}
