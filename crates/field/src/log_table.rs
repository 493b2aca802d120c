use alloc::vec;
use alloc::vec::Vec;

/// Logarithms and powers of a generator, for fields of up to 65536 elements.
#[derive(Clone)]
pub(crate) struct LogTable {
    units: usize,
    log: Vec<u16>,
    /// Two periods, so that a sum of logarithms needs no reduction.
    exp: Vec<u16>,
}

impl LogTable {
    pub(crate) fn new(units: usize, times_generator: impl Fn(u16) -> u16) -> Self {
        let powers = core::iter::successors(Some(1), |&a| Some(times_generator(a)));
        let mut exp: Vec<u16> = powers.take(units).collect();
        let mut log = vec![0; units + 1];
        for (exponent, &element) in exp.iter().enumerate() {
            log[usize::from(element)] = exponent as u16;
        }
        exp.extend_from_within(..);
        Self { units, log, exp }
    }

    /// The logarithm of a nonzero element.
    #[inline]
    pub(crate) fn log(&self, a: u16) -> usize {
        self.log.get(usize::from(a)).map_or(0, |&log| log.into())
    }

    /// The generator to a power below twice the number of units.
    #[inline]
    pub(crate) fn exp(&self, exponent: usize) -> u16 {
        self.exp[exponent]
    }

    #[inline]
    pub(crate) fn units(&self) -> usize {
        self.units
    }

    #[inline]
    pub(crate) fn mul(&self, a: u16, b: u16) -> u16 {
        let product = self.exp(self.log(a) + self.log(b));
        if a == 0 || b == 0 { 0 } else { product }
    }

    #[inline]
    pub(crate) fn inv(&self, a: u16) -> Option<u16> {
        (a != 0).then(|| self.exp(self.units - self.log(a)))
    }
}
