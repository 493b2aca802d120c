//! What a decoder promises, as a locator and in columns.

use alloc::vec::Vec;

use weftcode_core::counting::log2_binomial;
use weftcode_core::{Code, DecodeError, Erasures, FailureProbability, Radius};

use super::{CrtDecoder, Method};
use crate::code::{count_within, unique_locator};
use crate::int::Int;
use crate::theory::mean_over_locators;

/// A radius in the weighted metric, for the product of the moduli that are not erased.
type Locator = fn(&CrtDecoder, &Int) -> Int;

impl CrtDecoder {
    pub(super) fn guaranteed(&self, product: &Int) -> Int {
        self.guaranteed_below(&self.code.largest_bound().value, product)
    }

    /// The locator that is always corrected in a row with this bound.
    fn guaranteed_below(&self, bound: &Int, product: &Int) -> Int {
        let largest = self.code.largest_bound();
        match self.method {
            Method::Syndrome => product.div(&bound.shl(1)).root(2),
            Method::FirstVector => Int::default(),
            _ if product == self.code.tree().product() && *bound == largest.value => {
                largest.unique_locator.clone()
            }
            _ => unique_locator(product, bound),
        }
        .max(Int::new(1))
    }

    pub(super) fn probable(&self, product: &Int) -> Int {
        let most = product.div(&self.code.largest_bound().value);
        let joint =
            self.plan(product).map_or(Int::default(), |plan| plan.radius(product).min(most));
        joint.max(self.guaranteed(product))
    }

    /// How many of the heaviest of these moduli stay within a radius.
    fn heaviest_within(&self, radius: Locator, moduli: &[u64]) -> usize {
        count_heaviest(moduli, &radius(self, &Int::product(moduli))).min(self.cap)
    }

    /// The columns within a radius beside the worst `erasures` erased columns; `None` if they are too many.
    pub(super) fn columns_within(&self, radius: Locator, erasures: usize) -> Option<usize> {
        let kept = (erasures < self.code.distance()).then(|| self.code.length() - erasures)?;
        let ascending = &self.code.parts.ascending;
        // An error costs more than an erasure, so at worst the errors take the largest moduli.
        let holds = |&errors: &usize| {
            let heaviest = Int::product(&ascending[ascending.len() - errors..]);
            heaviest <= radius(self, &heaviest.mul(&Int::product(&ascending[..kept - errors])))
        };
        let most = self.heaviest_within(radius, &ascending[..kept]);
        Some(if erasures == 0 {
            most
        } else {
            (1..=most).collect::<Vec<_>>().partition_point(holds)
        })
    }

    /// Why a word with these erasures has no answer.
    pub(super) fn failure(&self, erasures: &Erasures) -> DecodeError {
        let code = &self.code;
        let without = |erased: &[usize]| -> Vec<u64> {
            let kept = (0..code.length()).filter(|column| erased.binary_search(column).is_err());
            kept.map(|column| code.moduli()[column]).collect()
        };
        let touched = erasures.touched_columns();
        let shared = without(&touched);
        let mut guaranteed = self.heaviest_within(Self::guaranteed, &shared);
        match self.method {
            // These spend nothing in a row on the erasures of the others.
            Method::Auto | Method::Rows | Method::Syndrome if erasures.symbols().len() > 0 => {
                guaranteed = self.cap;
                for row in 0..code.rows() {
                    let own = without(&erasures.in_row(row).collect::<Vec<_>>());
                    let radius = self.guaranteed_below(&code.bound(row).value, &Int::product(&own));
                    guaranteed = guaranteed.min(count_heaviest(&own, &radius));
                }
            }
            _ if Int::product(&shared) < code.largest_bound().value => {
                let most = code.distance() - 1;
                return DecodeError::TooManyErasuresInAll { erasures: touched.len(), most };
            }
            _ => {}
        }
        Radius::new(guaranteed, self.heaviest_within(Self::probable, &shared)).exceeded()
    }

    pub(super) fn estimate_failure(
        &self,
        errors: usize,
        erasures: usize,
    ) -> Option<FailureProbability> {
        let (code, kept) = (&self.code, self.code.length().saturating_sub(erasures));
        if errors > self.cap.min(kept) {
            return Some(FailureProbability::bound(0.0));
        }
        if self.method == Method::FirstVector {
            return (erasures == 0).then(|| {
                FailureProbability::estimate(libm::log2(
                    code.mean_first_vector_failure(errors, 1.0),
                ))
            });
        }
        if self.columns_within(Self::guaranteed, erasures).is_some_and(|most| errors <= most) {
            return Some(FailureProbability::NEVER);
        }
        // Erased moduli are taken to be of average size.
        let whole = code.tree().product();
        let product = whole
            .shr((whole.log2() * erasures as f64 / code.length() as f64) as u64)
            .max(Int::new(2));
        let (plan, largest) = (self.plan(&product), &code.largest_bound().value);
        let reach = plan
            .as_ref()
            .map_or(0.0, |plan| plan.log2_reach(&product))
            .max(self.guaranteed(&product).log2());
        let reach = reach.min(product.log2() - largest.log2());
        let sets = log2_binomial(kept, errors);
        let room: f64 =
            (0..code.rows()).map(|row| product.log2() - code.bound(row).value.log2()).sum();
        let chance = |log2_locator: f64| match log2_locator <= reach {
            true => {
                libm::exp2((sets - room + code.rows() as f64 * log2_locator).clamp(-1000.0, 0.0))
            }
            false => 1.0,
        };
        Some(FailureProbability::estimate(libm::log2(mean_over_locators(
            code.moduli(),
            errors,
            &chance,
        ))))
    }
}

/// How many of the heaviest of these moduli have a product of at most `limit`.
fn count_heaviest(moduli: &[u64], limit: &Int) -> usize {
    let mut falling = moduli.to_vec();
    falling.sort_unstable();
    falling.reverse();
    count_within(&falling, limit)
}
