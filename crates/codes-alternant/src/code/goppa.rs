//! Codes on any points: Goppa codes, and alternant codes given by their multipliers.

use alloc::vec::Vec;

use weftcode_codes_rs::{CodeError as ParentError, ReedSolomon};
use weftcode_field::{Extension, FiniteField};
use weftcode_poly::{PointSet, Poly};

use super::encoder::{CheckMatrix, Encoder};
use super::{Alternant, Blueprint, check_length, extension};
use crate::{CodeError, parent};

impl<S: FiniteField> Alternant<S> {
    /// The code of all rows c over `subfield` for which the sum of c_i u_i x_i^j is zero for every
    /// j below `checks`. The distinct `points` x_i and the nonzero `multipliers` u_i lie in `field`.
    ///
    /// For the subfield subcode of a [`ReedSolomon`] code, pass its points, its
    /// [check multipliers](ReedSolomon::check_multipliers) and its n - k.
    ///
    /// ```
    /// use weftcode_codes_alternant::{Alternant, field::Binary8};
    ///
    /// // The Hamming code: each column of the check matrix is a nonzero element of GF(8).
    /// let points = [1, 2, 3, 4, 5, 6, 7];
    /// let code = Alternant::new(Binary8::new(1)?, Binary8::new(3)?, &points, &points, 2)?;
    /// assert_eq!(code.dimension(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A [`CodeError`] that names the first mistake: fields that do not nest, points or multipliers
    /// that do not fit, checks that leave no message, or a check matrix that is too large.
    pub fn new<F: FiniteField>(
        subfield: S,
        field: F,
        points: &[F::Elem],
        multipliers: &[F::Elem],
        checks: usize,
    ) -> Result<Self, CodeError> {
        let columns = Columns::new(extension(&subfield, field)?, points, checks)?;
        Self::reduce(subfield, columns.plan(multipliers, checks)?)
    }

    /// The Goppa code of all rows c over `subfield` for which the sum of c_i / (x - x_i) is zero
    /// modulo g. The `polynomial` g, lowest degree first, and the distinct `points` x_i, none of
    /// which is a root of g, lie in `field`.
    ///
    /// It corrects half as many errors as g has degree. A binary code stays the same if g is
    /// replaced by the least square that it divides, so with a square-free g it corrects deg g.
    ///
    /// Nothing here runs in constant time: this is no implementation of McEliece's cryptosystem.
    ///
    /// ```
    /// use weftcode_codes_alternant::{Alternant, Code, field::Binary8};
    ///
    /// let points = [0, 1, 2, 3, 4, 5, 6, 7];
    /// let code = Alternant::goppa(Binary8::new(1)?, Binary8::new(3)?, &[1, 1, 1], &points)?;
    /// assert_eq!((code.length(), code.dimension(), code.distance()), (8, 2, 5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Self::new`], and one for a polynomial that is constant, is not over the field, or
    /// vanishes at a point.
    #[inline(never)]
    pub fn goppa<F: FiniteField>(
        subfield: S,
        field: F,
        polynomial: &[F::Elem],
        points: &[F::Elem],
    ) -> Result<Self, CodeError> {
        let plan = plan_goppa(extension(&subfield, field)?, polynomial, points)?;
        Self::reduce(subfield, plan)
    }

    fn reduce(subfield: S, (blueprint, matrix): Plan) -> Result<Self, CodeError> {
        let encoder = Encoder::of_checks(&subfield, &matrix)?;
        if encoder.redundancy() == blueprint.length {
            let distance = blueprint.parent.checks() + 1;
            return Err(CodeError::NoMessage { length: blueprint.length, distance });
        }
        Ok(Self::assemble(subfield, encoder, blueprint))
    }
}

type Plan = (Blueprint, CheckMatrix);

#[inline(never)]
fn plan_goppa<F: FiniteField>(
    extension: Extension<F>,
    polynomial: &[F::Elem],
    points: &[F::Elem],
) -> Result<Plan, CodeError> {
    let f = &extension.field().clone();
    if let Some(degree) = f.find_invalid(polynomial) {
        return Err(CodeError::Coefficient { degree });
    }
    let g = Poly::new(f, polynomial.to_vec());
    let degree = g.degree().filter(|&degree| degree > 0).ok_or(CodeError::ConstantPolynomial)?;
    let is_binary = extension.subfield_order() == 2;
    let columns = Columns::new(extension, points, degree)?;

    let mut multipliers = columns.points.evaluate(f, g.coefficients());
    if let Some(position) = multipliers.iter().position(|&value| value == f.zero()) {
        return Err(CodeError::RootAmongPoints { position });
    }
    f.inv_each(&mut multipliers);
    let matrix = columns.check_matrix(&multipliers, degree);
    let mut checks = degree;
    if is_binary {
        // In characteristic 2, the common divisor of g and g' is the greatest square in g.
        let square = g.gcd(f, &g.derivative(f));
        let (rest, _) = g.div_rem(f, &square).expect("a divisor of g is not zero");
        let mut values = columns.points.evaluate(f, rest.coefficients());
        f.inv_each(&mut values);
        f.mul_each(&mut multipliers, &values);
        checks += rest.coefficients().len() - 1;
    }
    let blueprint = columns.blueprint(&multipliers, checks)?;
    #[cfg(feature = "serde")]
    let blueprint =
        Blueprint { origin: super::stored::Origin::goppa(f, polynomial, points), ..blueprint };
    Ok((blueprint, matrix))
}

/// Checked points in the large field.
struct Columns<F: FiniteField> {
    extension: Extension<F>,
    points: PointSet<F::Elem>,
}

impl<F: FiniteField> Columns<F> {
    /// Also checks that a matrix of this many `checks` over the large field can be reduced.
    fn new(extension: Extension<F>, points: &[F::Elem], checks: usize) -> Result<Self, CodeError> {
        let (f, length) = (extension.field(), points.len());
        check_length(length)?;
        if let Some(position) = f.find_invalid(points) {
            return Err(ParentError::Point { position }.into());
        }
        check_room(length, checks)?;
        CheckMatrix::check_size(checks * extension.degree(), length, 1.0)?;
        let points = PointSet::new(f, points.to_vec()).map_err(|repeat| {
            ParentError::RepeatedPoint { first: repeat.first, second: repeat.second }
        })?;
        Ok(Self { extension, points })
    }

    fn plan(self, multipliers: &[F::Elem], checks: usize) -> Result<Plan, CodeError> {
        let (f, length) = (self.extension.field(), self.points.points().len());
        if multipliers.len() != length {
            return Err(ParentError::MultiplierCount { found: multipliers.len(), length }.into());
        }
        let zero = multipliers.iter().position(|&multiplier| multiplier == f.zero());
        if let Some(position) = f.find_invalid(multipliers).or(zero) {
            return Err(ParentError::Multiplier { position }.into());
        }
        let matrix = self.check_matrix(multipliers, checks);
        Ok((self.blueprint(multipliers, checks)?, matrix))
    }

    /// Each check over the large field gives one over the subfield for each coordinate.
    fn check_matrix(&self, multipliers: &[F::Elem], checks: usize) -> CheckMatrix {
        let f = self.extension.field();
        let mut entries = Vec::new();
        for (&point, &multiplier) in self.points.points().iter().zip(multipliers) {
            let mut entry = multiplier;
            for _ in 0..checks {
                entries.extend(self.extension.coordinates(entry));
                entry = f.mul(entry, point);
            }
        }
        CheckMatrix { rows: checks * self.extension.degree(), length: multipliers.len(), entries }
    }

    fn blueprint(self, multipliers: &[F::Elem], checks: usize) -> Result<Blueprint, CodeError> {
        let (f, points) = (self.extension.field(), self.points.points());
        let length = points.len();
        check_room(length, checks)?;
        // The parent takes the multipliers of its symbols, not those of its checks.
        let mut column_multipliers = multipliers.to_vec();
        f.inv_each(&mut column_multipliers);
        f.mul_each(&mut column_multipliers, self.points.weights());
        let code = ReedSolomon::on_points(f.clone(), points.to_vec());
        let code = code.multipliers(column_multipliers).dimension(length - checks);
        let code = code.systematic(true).build()?;
        Ok(Blueprint {
            length,
            degree: self.extension.degree(),
            #[cfg(feature = "serde")]
            origin: super::stored::Origin::alternant(f, points, multipliers, checks),
            parent: parent::erased(code, self.extension),
        })
    }
}

fn check_room(length: usize, checks: usize) -> Result<(), CodeError> {
    if checks >= length {
        return Err(CodeError::NoMessage { length, distance: checks.saturating_add(1) });
    }
    Ok(())
}
