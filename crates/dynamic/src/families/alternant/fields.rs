//! The field of the symbols and the large field around it. Only the pairs of types that a code of
//! any use can have are compiled.

use std::any::Any;
use std::sync::Arc;

use num_bigint::BigUint;
use weftcode_codes_alternant::CodeError;
use weftcode_field::{
    AnyField, Binary8, Binary16, Binary64, FieldVisitor, FiniteField, OddExtension, Prime32,
};

use super::{Construction, Subfield};
use crate::error::{Result, refuse};
use crate::families::{Family, prepared};
use crate::summary::Subcode;
use crate::{Field, Order, field};

/// The default of the setting `q`.
pub(in crate::families) fn binary() -> Order {
    Order::new(2).expect("2 is a prime")
}

/// The number q^m of elements, if the large field may have that many.
fn large_order(q: Order, m: u32) -> Option<u128> {
    let elements = u128::from(q.prime()).checked_pow(q.pow(m).degree())?;
    (m > 0 && elements <= 1 << 64).then_some(elements)
}

/// The least m for which q^m `fits`.
pub(in crate::families) fn least_degree(q: Order, fits: &dyn Fn(u128) -> bool) -> Option<u32> {
    (1..=64).find(|&m| large_order(q, m).is_some_and(fits))
}

struct Unwrap;

impl FieldVisitor for Unwrap {
    type Output = Box<dyn Any>;

    fn visit<F: FiniteField>(self, field: F) -> Box<dyn Any> {
        Box::new(field)
    }
}

pub(in crate::families) struct Fields {
    q: Order,
    m: u32,
    typed: [Box<dyn Any>; 2],
    pub(in crate::families) large: Field,
}

impl Fields {
    /// Refuses a `q` for which no code is compiled.
    pub(in crate::families) fn check_subfield(q: Order) -> Result<()> {
        let most = match (q.prime(), q.degree()) {
            (2, _) => 1 << 8,
            (_, 1) => 1 << 32,
            _ => 1 << 16,
        };
        if large_order(q, 1).is_none_or(|elements| !(2..=most).contains(&elements)) {
            refuse!(
                Setting,
                "`q` is {q}, but must be a power of two up to 256, a prime below 2^32, or another \
                 prime power up to 65536"
            );
        }
        Ok(())
    }

    /// GF(`q`), which was checked, in GF(`q`^`m`).
    pub(in crate::families) fn open(q: Order, m: u32, modulus: Option<&BigUint>) -> Result<Self> {
        if large_order(q, m).is_none() {
            refuse!(Setting, "`m` is {m}, but must be at least 1 and keep q^m within 2^64");
        }
        let (small, large) = (field::open(q, None)?, field::open(q.pow(m), modulus)?);
        let typed = [&small, &large].map(|field: &AnyField| field.visit(Unwrap));
        Ok(Self { q, m, typed, large: Field::of_any(&large) })
    }

    /// What sets a code over these fields apart, but for the settings of its family.
    pub(in crate::families) fn subcode(&self) -> Subcode {
        let q = large_order(self.q, 1).expect("the subfield was checked");
        Subcode::new(q, self.m as usize, &self.large)
    }

    pub(in crate::families) fn build(
        &self,
        construction: &Construction,
        subcode: Subcode,
        rows: Option<usize>,
        portable: bool,
    ) -> Result<Arc<dyn Family>, CodeError> {
        let job =
            Job { construction, subcode: Arc::new(subcode), rows: rows.unwrap_or(1), portable };
        let built = (self.build_as::<Binary8, Binary8>(&job))
            .or_else(|| self.build_as::<Binary8, Binary16>(&job))
            .or_else(|| self.build_as::<Binary8, Binary64>(&job))
            .or_else(|| self.build_as::<Prime32, Prime32>(&job))
            .or_else(|| self.build_as::<Prime32, OddExtension>(&job))
            .or_else(|| self.build_as::<OddExtension, OddExtension>(&job));
        built.expect("the limits on q and m leave only these types")
    }

    /// `None` if the fields have other types.
    fn build_as<S: FiniteField, F: FiniteField>(
        &self,
        job: &Job<'_>,
    ) -> Option<Result<Arc<dyn Family>, CodeError>> {
        let subfield: &S = self.typed[0].downcast_ref()?;
        let field: &F = self.typed[1].downcast_ref()?;
        let subfield = prepared(subfield.clone(), job.portable);
        let code = job.construction.over(subfield, prepared(field.clone(), job.portable));
        let code = code.and_then(|code| code.with_rows(job.rows));
        Some(code.map(|code| Subfield::erased(code, job.subcode.clone())))
    }
}

struct Job<'a> {
    construction: &'a Construction,
    subcode: Arc<Subcode>,
    rows: usize,
    portable: bool,
}
