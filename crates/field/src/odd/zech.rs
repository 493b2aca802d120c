use alloc::vec::Vec;

use super::DigitRing;
use crate::log_table::LogTable;
use crate::quotient::Quotient;

/// Addition through logarithms: a + b = a (1 + b / a).
#[derive(Clone)]
pub(super) struct ZechTable {
    pub(super) logs: LogTable,
    /// One plus each power of the generator, over two periods.
    successors: Vec<u16>,
}

impl ZechTable {
    pub(super) fn new(ring: &DigitRing) -> Self {
        let (units, generator) = (ring.highest() as usize, ring.generator() as u64);
        let logs = LogTable::new(units, |a| ring.mul(a.into(), generator) as u16);
        let successors = (0..2 * units).map(|e| ring.add(logs.exp(e).into(), 1) as u16).collect();
        Self { logs, successors }
    }

    #[inline]
    pub(super) fn add(&self, a: u16, b: u16) -> u16 {
        if a == 0 || b == 0 {
            return a | b;
        }
        self.logs.mul(a, self.successors[self.logs.units() + self.logs.log(b) - self.logs.log(a)])
    }

    #[inline]
    pub(super) fn neg(&self, a: u16) -> u16 {
        if a == 0 { 0 } else { self.logs.exp(self.logs.log(a) + self.logs.units() / 2) }
    }
}
