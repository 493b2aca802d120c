//! Power decoding seen as interpolation, after Zeh and Senger, "A Link between Guruswami-Sudan's
//! List-Decoding and Decoding of Interleaved Reed-Solomon Codes".

use alloc::vec;
use alloc::vec::Vec;

use weftcode_core::{Code, DecodeError, Erasures, Radius, Word};
use weftcode_field::Field;
use weftcode_keyeq::HermitePade;
use weftcode_poly::{Poly, PolyMatrix};

use crate::ReedSolomon;
use crate::error::size_limit;
use crate::theory::binomials;

/// The most virtual rows.
const MOST_ROWS: usize = 1024;

/// Why an interpolation problem has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InterpolationError {
    /// The word is malformed, or has too many errors.
    #[error(transparent)]
    Decode(#[from] DecodeError),
    /// The number of virtual rows does not suit the code.
    #[error("the order is {order}, but for this code must be from 1 to {most}")]
    Order {
        /// The number asked for.
        order: usize,
        /// The highest order that suits the code.
        most: usize,
    },
    /// A binomial coefficient vanishes in the field.
    #[error(
        "C({order}, {index}) is zero in this field, so equations would be lost: use the Welch-Berlekamp system"
    )]
    Characteristic {
        /// The order s that was asked for.
        order: usize,
        /// The i for which C(s, i) is zero.
        index: usize,
    },
    /// The code is interleaved.
    #[error("the modified Guruswami-Sudan problem is for one row, but the code has {rows}")]
    Rows {
        /// The number of rows.
        rows: usize,
    },
}

/// The powers 1 to s of each received row, with the degrees of the same powers of its message.
struct VirtualWord<E> {
    rows: Vec<(Poly<E>, usize)>,
    radius: Radius,
}

impl<F: Field> ReedSolomon<F> {
    /// Solves the Welch-Berlekamp system of the word whose rows are the powers 1 to `order` of
    /// the received rows. Returns the monic error locator Lambda, then for each row Lambda f to
    /// Lambda f^`order`. It works in every characteristic.
    ///
    /// ```
    /// use weftcode_codes_rs::{ReedSolomon, Word, field::Prime32};
    ///
    /// let code = ReedSolomon::on_points(Prime32::new(7)?, vec![1, 2, 3]).dimension(1).build()?;
    /// let system = code.welch_berlekamp(&Word::from_rows([[4, 0, 4]])?, 1)?;
    /// assert_eq!(system[0].coefficients(), [5, 1]); // x - 2
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`InterpolationError::Order`] if `order` does not suit the code, and
    /// [`InterpolationError::Decode`] if the word is malformed, too damaged or too large.
    pub fn welch_berlekamp(
        &self,
        word: &Word<F::Elem>,
        order: usize,
    ) -> Result<Vec<Poly<F::Elem>>, InterpolationError> {
        let (f, VirtualWord { rows, radius }) = (self.field(), self.virtual_word(word, order)?);
        let matrix = PolyMatrix::from_fn(1, rows.len(), |_, j| rows[j].0.clone());
        let bounds: Vec<_> =
            rows.iter().map(|(_, degree)| radius.probable() + degree + 1).collect();
        let problem = self.problem(matrix, &[radius.probable() + 1], &bounds)?;
        let solved = || {
            let mut solution = self.least_solution(&problem)?;
            solution.extend(problem.remainders(f, &solution).expect("there is one multiplier"));
            let firsts = solution[1..].iter().step_by(order);
            let is_right = |(row, first)| self.message_over(first, &solution[0], row).is_some();
            firsts.enumerate().all(is_right).then_some(solution)
        };
        Ok(solved().ok_or(radius.exceeded())?)
    }

    /// Solves the modified Guruswami-Sudan problem of one row, and returns Lambda(x) (y - f(x))^s
    /// by powers of y, with s = `order` and Lambda monic. No C(s, i) may be zero in the field.
    ///
    /// # Errors
    ///
    /// Those of [`Self::welch_berlekamp`], [`InterpolationError::Rows`] for an interleaved code, and
    /// [`InterpolationError::Characteristic`] if a binomial coefficient C(s, i) is zero.
    pub fn modified_guruswami_sudan(
        &self,
        word: &Word<F::Elem>,
        order: usize,
    ) -> Result<Vec<Poly<F::Elem>>, InterpolationError> {
        if self.rows() > 1 {
            return Err(InterpolationError::Rows { rows: self.rows() });
        }
        let (f, VirtualWord { rows, radius }) = (self.field(), self.virtual_word(word, order)?);
        let choose = binomials(f, order, order + 1);
        if let Some(index) = choose[order].iter().position(|&binomial| binomial == f.zero()) {
            return Err(InterpolationError::Characteristic { order, index });
        }
        // Column b is the b-th Hasse derivative in y, which must vanish at every point.
        let matrix = PolyMatrix::from_fn(order + 1, order, |t, b| match t.checked_sub(b) {
            None => Poly::zero(),
            Some(0) => Poly::one(f),
            Some(power) => rows[power - 1].0.clone().scale(f, choose[t][b]),
        });
        let bounds: Vec<_> =
            (0..=order).rev().map(|power| radius.probable() + power * rows[0].1 + 1).collect();
        let problem = self.problem(matrix, &bounds, &vec![0; order])?;
        let scale = f.inv(f.neg(choose[order][1])).expect("no binomial is zero");
        let solved = || {
            let q = self.least_solution(&problem)?;
            let scaled = q[order - 1].clone().scale(f, scale);
            self.message_over(&scaled, &q[order], 0).map(|_| q)
        };
        Ok(solved().ok_or(radius.exceeded())?)
    }

    fn virtual_word(
        &self,
        word: &Word<F::Elem>,
        order: usize,
    ) -> Result<VirtualWord<F::Elem>, InterpolationError> {
        let (f, columns, length) = (self.field(), self.columns(), self.length());
        let most = ((length - 1) / (length - self.distance()).max(1))
            .clamp(1, (MOST_ROWS / self.rows()).max(1));
        if !(1..=most).contains(&order) {
            return Err(InterpolationError::Order { order, most });
        }
        self.check_word(word, &Erasures::none()).map_err(DecodeError::from)?;
        let mut rows = Vec::new();
        for (symbols, dimension) in word.iter_rows().zip(self.dimensions()) {
            let (values, mut power) = (columns.values(f, symbols, &[]), vec![f.one(); length]);
            for exponent in 1..=order {
                f.mul_each(&mut power, &values);
                rows.push((
                    columns.points.interpolate(f, &power),
                    exponent * dimension.saturating_sub(1),
                ));
            }
        }
        let radius = Radius::joint(rows.iter().map(|(_, degree)| length - degree - 1));
        Ok(VirtualWord { rows, radius })
    }

    /// The problem modulo the vanishing polynomial.
    fn problem(
        &self,
        matrix: PolyMatrix<F::Elem>,
        bounds: &[usize],
        remainder_bounds: &[usize],
    ) -> Result<HermitePade<F::Elem>, DecodeError> {
        let moduli = vec![self.columns().points.vanishing().clone(); matrix.columns()];
        HermitePade::new(self.field(), matrix, moduli, bounds, remainder_bounds).map_err(size_limit)
    }

    /// The one solution of least degree, with the last multiplier monic, if there is such a one.
    fn least_solution(&self, problem: &HermitePade<F::Elem>) -> Option<Vec<Poly<F::Elem>>> {
        let f = self.field();
        let mut solutions = problem.solve(f).into_iter();
        let best = solutions.next()?;
        let leading = best.multipliers.last().expect("a problem has multipliers").leading()?;
        let scale = f.inv(leading).expect("a leading coefficient is not zero");
        let scaled = best.multipliers.into_iter().map(|poly| poly.scale(f, scale)).collect();
        solutions.all(|other| other.slack < best.slack).then_some(scaled)
    }

    /// The message f of a row with `product` = `locator` * f, if there is one.
    fn message_over(
        &self,
        product: &Poly<F::Elem>,
        locator: &Poly<F::Elem>,
        row: usize,
    ) -> Option<Poly<F::Elem>> {
        let (message, rest) = product.div_rem(self.field(), locator).expect("the locator is monic");
        (rest.is_zero() && message.coefficients().len() <= self.dimension(row)).then_some(message)
    }
}
