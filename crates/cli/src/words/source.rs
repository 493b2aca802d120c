//! Places in a file, for messages.

use std::fmt::Display;

use anyhow::{Error, anyhow};

/// The whole text of a file. Every `part` that a method takes is a slice of it.
#[derive(Clone, Copy)]
pub(super) struct Source<'a>(pub(super) &'a str);

impl Source<'_> {
    pub(super) fn offset(self, part: &str) -> usize {
        part.as_ptr() as usize - self.0.as_ptr() as usize
    }

    /// Counted from 1. It takes a pass over the text.
    pub(super) fn line(self, part: &str) -> usize {
        self.0[..self.offset(part)].matches('\n').count() + 1
    }

    pub(super) fn fault(self, part: &str, cause: impl Display) -> Error {
        let before = self.0[..self.offset(part)].chars().rev();
        let column = before.take_while(|&c| c != '\n').count() + 1;
        anyhow!("line {}, column {column}: {cause}", self.line(part))
    }
}
