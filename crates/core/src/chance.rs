use core::cmp::Ordering;
use core::f64::consts::LOG10_2;
use core::fmt;

/// A probability, kept as a logarithm since many are far below the range of `f64`.
///
/// The default is 1. It prints with two digits, however small it is.
///
/// ```
/// use weftcode_core::Chance;
///
/// let tiny = Chance::from_log2(-4000.0);
/// assert_eq!((tiny.value(), tiny.to_string()), (0.0, "7.6e-1205".to_string()));
/// assert!(tiny.is_negligible() && tiny < Chance::from_log2(-3999.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Chance {
    /// Never NaN, and never above 0.
    log2: f64,
}

impl Chance {
    /// The probability 1.
    pub const CERTAIN: Self = Self { log2: 0.0 };

    /// 2^-30, about one in a billion. The default decoders stop looking for a rival to an answer
    /// that luck explains no more often than this.
    pub const NEGLIGIBLE: Self = Self { log2: -30.0 };

    /// The probability 2^`log2`. Anything above 1, and NaN, becomes 1.
    #[inline]
    pub fn from_log2(log2: f64) -> Self {
        if log2 < 0.0 { Self { log2 } } else { Self::CERTAIN }
    }

    /// The probability; 0 where it underflows.
    pub fn value(self) -> f64 {
        libm::exp2(self.log2)
    }

    /// The logarithm to base 2 of the probability.
    #[inline]
    pub fn log2(self) -> f64 {
        self.log2
    }

    /// Whether it is at most [`Chance::NEGLIGIBLE`].
    #[inline]
    pub fn is_negligible(self) -> bool {
        self.log2 <= Self::NEGLIGIBLE.log2
    }
}

impl Eq for Chance {}

impl Ord for Chance {
    fn cmp(&self, other: &Self) -> Ordering {
        self.log2.total_cmp(&other.log2)
    }
}

impl PartialOrd for Chance {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Chance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.log2 == f64::NEG_INFINITY {
            return f.pad("0");
        }
        let log10 = self.log2 * LOG10_2;
        let mut exponent = libm::floor(log10);
        let mut digits = libm::round(libm::exp10(log10 - exponent + 1.0)) as u32;
        if digits == 100 {
            (digits, exponent) = (10, exponent + 1.0);
        }
        f.pad(&match exponent as i64 {
            0 => "1".into(),
            -1 => alloc::format!("0.{digits}"),
            -2 => alloc::format!("0.0{digits}"),
            exponent => alloc::format!("{}.{}e{exponent}", digits / 10, digits % 10),
        })
    }
}
