//! The choice of a multiplicity and a number of powers, for power and list decoding.

use alloc::vec::Vec;
use core::fmt;

const MOST_MULTIPLICITY: usize = 64;
const MOST_POWERS: usize = 1024;

/// The most that one word may cost, which is a minute or so in a fast field.
const MOST_COST: f64 = 2e11;

/// The most coefficients of the approximation problem.
const MOST_TERMS: f64 = (1 << 26) as f64;

/// Unless asked for more, a word may cost this many multiplications, or this many times the
/// cheapest choice. Both shrink in a slow field.
const DEFAULT_COST: f64 = 2e8;
const DEFAULT_COST_FACTOR: f64 = 20.0;

/// A second power costs about twice as much as one and gains the most, so any field may have it.
const LEAST_COST_FACTOR: f64 = 3.0;

/// What is asked of a power or list decoder. What is left open is chosen: the cheapest parameters
/// for the radius, or without a radius, the furthest that take a fraction of a second per word in
/// the code's field. Long codes take longer even with the cheapest.
///
/// ```
/// use weftcode_codes_rs::{Reach, ReedSolomon, field::Prime32};
///
/// let code = ReedSolomon::of_length(Prime32::new(251)?, 250).dimension(70).build()?;
/// let chosen = code.list_decoder(Reach::default().radius(110))?.parameters();
/// assert_eq!((chosen.multiplicity, chosen.powers), (4, 7));
/// assert!(code.list_decoder(Reach::default().radius(119)).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Reach {
    pub(crate) radius: Option<usize>,
    multiplicity: Option<usize>,
    powers: Option<usize>,
    pub(crate) erasures: usize,
}

/// One choice for a power or list decoder. [`Reach`] has an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// The multiplicity s: how often the decoder's equations vanish at each right column.
    pub multiplicity: usize,
    /// The powers l: the highest power of the received word, or the most entries of a list.
    pub powers: usize,
    /// The bad columns that it reaches, beside the erasures that were planned for.
    pub radius: usize,
    /// About how many field multiplications a word takes.
    pub cost: f64,
}

/// Why no decoder meets a [`Reach`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReachError {
    /// No allowed parameters reach the radius.
    #[error(
        "radius {radius} is out of reach: the best on offer is {best}, with multiplicity {multiplicity} and {powers} powers"
    )]
    Unreachable {
        /// The radius asked for.
        radius: usize,
        /// The best radius on offer.
        best: usize,
        /// The multiplicity for that radius.
        multiplicity: usize,
        /// The powers for that radius.
        powers: usize,
    },
    /// The parameters asked for are past the limits.
    #[error(
        "that multiplicity and those powers make too large a problem: the best radius on offer is {best}, with multiplicity {multiplicity} and {powers} powers"
    )]
    TooLarge {
        /// The best radius on offer.
        best: usize,
        /// The multiplicity for that radius.
        multiplicity: usize,
        /// The powers for that radius.
        powers: usize,
    },
    /// The multiplicity is zero or above the powers, or there are no powers.
    #[error(fmt = order)]
    Order {
        /// The multiplicity asked for, or 1 if none was.
        multiplicity: usize,
        /// The powers asked for, or their limit if none were.
        powers: usize,
    },
    /// More erasures are planned than can be filled.
    #[error("there are {erasures} erasures, but only {checks} checks")]
    Erasures {
        /// The number of erasures.
        erasures: usize,
        /// The number of checks.
        checks: usize,
    },
}

fn order(multiplicity: &usize, powers: &usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match powers {
        0 => f.write_str("the number of powers is 0, but must be at least 1"),
        _ => write!(
            f,
            "the multiplicity is {multiplicity}, but must be from 1 to the {powers} powers"
        ),
    }
}

/// What a decoder says of one pair (s, l).
pub(crate) struct Assessment {
    pub(crate) radius: usize,
    /// Whether more powers would change nothing.
    pub(crate) is_saturated: bool,
    pub(crate) problem: ProblemSize,
}

/// The size of a Hermite-Padé problem.
pub(crate) struct ProblemSize {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) unknowns: usize,
    /// The series terms that are cancelled in each column, on average.
    pub(crate) orders: usize,
    /// How many such problems a word has.
    pub(crate) count: usize,
}

impl ProblemSize {
    /// That of the quadratic or of the quasi-linear algorithm, whichever is less.
    fn cost(&self) -> f64 {
        let [rows, columns, unknowns, orders] =
            [self.rows, self.columns, self.unknowns, self.orders].map(|count| count as f64);
        let (size, levels) = (rows + columns, libm::log2(2.0 + orders / 32.0));
        let quadratic = libm::ceil(rows / 3.0) * unknowns * columns * orders;
        self.count as f64 * quadratic.min(size * size * orders * levels * (60.0 + 2.5 * size))
    }

    fn fits(&self) -> bool {
        self.cost() <= MOST_COST
            && self.rows as f64 * self.columns as f64 * self.orders as f64 <= MOST_TERMS
    }
}

/// The greatest radius from 0 to `most` for which `reaches` holds; it must hold below that too.
pub(crate) fn greatest(most: usize, reaches: impl Fn(usize) -> bool) -> usize {
    let bits = (0..usize::BITS - most.leading_zeros()).rev().map(|bit| 1 << bit);
    bits.fold(
        0,
        |radius, bit| {
            if radius + bit <= most && reaches(radius + bit) { radius + bit } else { radius }
        },
    )
}

impl Reach {
    /// Reach this many bad columns, and accept no answer with more.
    pub fn radius(self, columns: usize) -> Self {
        Self { radius: Some(columns), ..self }
    }

    /// Use this multiplicity; see [`Parameters::multiplicity`].
    pub fn multiplicity(self, multiplicity: usize) -> Self {
        Self { multiplicity: Some(multiplicity), ..self }
    }

    /// Use this many powers; see [`Parameters::powers`].
    pub fn powers(self, powers: usize) -> Self {
        Self { powers: Some(powers), ..self }
    }

    /// Plan for this many erased columns. Words with more or fewer are still decoded.
    pub fn erasures(self, columns: usize) -> Self {
        Self { erasures: columns, ..self }
    }

    /// Each radius that the allowed pairs reach, ascending, with the cheapest pair for it.
    /// `assess` gives `None` for a pair that is too large.
    pub(crate) fn offers(
        self,
        assess: &dyn Fn(usize, usize) -> Option<Assessment>,
    ) -> Vec<Parameters> {
        let range = |fixed: Option<usize>, least: usize, most: usize| {
            fixed.map_or(least..=most, |fixed| fixed.max(least)..=fixed.min(most))
        };
        let mut offers = Vec::new();
        for multiplicity in range(self.multiplicity, 1, MOST_MULTIPLICITY) {
            for powers in range(self.powers, multiplicity, MOST_POWERS) {
                // Half the distance, or the joint radius, is on offer at any size.
                let fits = |found: &Assessment| powers == 1 || found.problem.fits();
                let Some(found) = assess(multiplicity, powers).filter(fits) else { break };
                offers.push(Parameters {
                    multiplicity,
                    powers,
                    radius: found.radius,
                    cost: found.problem.cost(),
                });
                if found.is_saturated {
                    break;
                }
            }
        }
        offers.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(b.radius.cmp(&a.radius)));
        offers.dedup_by(|dearer, cheaper| dearer.radius <= cheaper.radius);
        offers
    }

    /// `multiplication_cost` is that of the field; see `Field::multiplication_cost`.
    pub(crate) fn choose(
        self,
        checks: usize,
        multiplication_cost: f64,
        assess: &dyn Fn(usize, usize) -> Option<Assessment>,
    ) -> Result<Parameters, ReachError> {
        let (multiplicity, powers) =
            (self.multiplicity.unwrap_or(1), self.powers.unwrap_or(usize::MAX));
        if !(1..=powers).contains(&multiplicity) {
            return Err(ReachError::Order {
                multiplicity,
                powers: self.powers.unwrap_or(MOST_POWERS),
            });
        }
        if self.erasures > checks {
            return Err(ReachError::Erasures { erasures: self.erasures, checks });
        }
        let best_of = |offers: &[Parameters]| {
            let best = offers.last().expect("one power is always on offer");
            (best.radius, best.multiplicity, best.powers)
        };
        let offers = self.offers(assess);
        let Some(cheapest) = offers.first() else {
            let (best, multiplicity, powers) = best_of(&Self::default().offers(assess));
            return Err(ReachError::TooLarge { best, multiplicity, powers });
        };
        let Some(radius) = self.radius else {
            let factor = (DEFAULT_COST_FACTOR / multiplication_cost).max(LEAST_COST_FACTOR);
            let budget = (DEFAULT_COST / multiplication_cost).max(factor * cheapest.cost);
            return Ok(*offers.iter().rfind(|offer| offer.cost <= budget).unwrap_or(cheapest));
        };
        let (best, multiplicity, powers) = best_of(&offers);
        let enough = offers.iter().find(|offer| offer.radius >= radius);
        enough.copied().ok_or(ReachError::Unreachable { radius, best, multiplicity, powers })
    }
}
