use crate::DecodeError;

/// How many errors a decoder corrects, in the code's own metric.
///
/// ```
/// use weftcode_core::Radius;
///
/// let radius = Radius::new(16, 26).capped(20);
/// assert_eq!((radius.guaranteed(), radius.probable()), (16, 20));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Radius {
    guaranteed: usize,
    probable: usize,
}

impl Radius {
    /// The radius of a decoder that always corrects `guaranteed` errors and usually `probable`.
    /// A probable radius below the guaranteed one is raised to it.
    pub fn new(guaranteed: usize, probable: usize) -> Self {
        Self { guaranteed, probable: probable.max(guaranteed) }
    }

    /// The radius of joint decoding, given the number of checks of each row. Half the fewest is
    /// guaranteed. With L rows, L/(L+1) of the average is probable, but no more than the fewest.
    ///
    /// ```
    /// use weftcode_core::Radius;
    ///
    /// assert_eq!(Radius::joint([32; 5]), Radius::new(16, 26));
    /// ```
    pub fn joint(checks: impl IntoIterator<Item = usize>) -> Self {
        let add = |(rows, total, fewest): (usize, usize, Option<usize>), checks: usize| {
            (
                rows + 1,
                total.saturating_add(checks),
                Some(fewest.map_or(checks, |fewest| fewest.min(checks))),
            )
        };
        let (rows, total, fewest) = checks.into_iter().fold((0, 0, None), add);
        fewest.map_or(Self::new(0, 0), |fewest| {
            Self::new(fewest / 2, (total / (rows + 1)).min(fewest))
        })
    }

    /// Every error up to this weight is corrected.
    pub fn guaranteed(self) -> usize {
        self.guaranteed
    }

    /// Most random errors up to this weight are corrected.
    pub fn probable(self) -> usize {
        self.probable
    }

    /// The [`DecodeError::TooManyErrors`] that a decoder returns when it finds no codeword within
    /// this radius.
    pub fn exceeded(self) -> DecodeError {
        DecodeError::TooManyErrors { guaranteed: self.guaranteed, probable: self.probable }
    }

    /// Both radii, lowered to at most `cap`.
    pub fn capped(self, cap: usize) -> Self {
        Self::new(self.guaranteed.min(cap), self.probable.min(cap))
    }
}

/// The chance that a decoder does not return the word that was sent.
///
/// It is kept as a logarithm, since many are far below the range of `f64`.
///
/// ```
/// use weftcode_core::FailureProbability;
///
/// let chance = FailureProbability::bound(-2000.0);
/// assert_eq!((chance.value(), chance.log2(), chance.is_bound()), (0.0, -2000.0, true));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FailureProbability {
    log2: f64,
    is_bound: bool,
}

impl FailureProbability {
    /// Decoding always succeeds.
    pub const NEVER: Self = Self { log2: f64::NEG_INFINITY, is_bound: true };

    /// A proven upper bound of `2^log2`, clamped to 1.
    pub fn bound(log2: f64) -> Self {
        Self { log2: log2.min(0.0), is_bound: true }
    }

    /// An estimate of `2^log2`, clamped to 1. The true chance may be higher.
    pub fn estimate(log2: f64) -> Self {
        Self { log2: log2.min(0.0), is_bound: false }
    }

    /// The probability; 0 where it underflows.
    pub fn value(self) -> f64 {
        libm::exp2(self.log2)
    }

    /// The logarithm to base 2 of the probability.
    pub fn log2(self) -> f64 {
        self.log2
    }

    /// Whether it is a proven upper bound and not only an estimate.
    pub fn is_bound(self) -> bool {
        self.is_bound
    }
}
