//! One row, by continued fractions.

use crate::euclid::Euclid;
use crate::int::Int;

/// A received row without its erasures.
pub(super) struct Row<'a> {
    /// The integer R below N that has the row's residues.
    pub(super) value: Int,
    /// N, the product of the moduli that are left.
    pub(super) product: Int,
    /// The bound K on the message.
    pub(super) bound: &'a Int,
}

impl Row<'_> {
    /// N / Lambda, if Lambda divides N.
    pub(super) fn good_part(&self, locator: &Int) -> Option<Int> {
        let good = (!locator.is_zero()).then(|| self.product.div(locator))?;
        (good.mul(locator) == self.product).then_some(good)
    }

    /// The one message that agrees with the row modulo this part of N.
    pub(super) fn message_from(&self, good: &Int) -> Option<Int> {
        (good >= self.bound).then(|| self.value.rem(good)).filter(|message| message < self.bound)
    }

    /// Goldreich, Ron and Sudan's decoder, for locators up to `most`. With the messages centred
    /// on zero, such a locator is the denominator of a convergent; plain Euclid would miss some.
    pub(super) fn by_centred_euclid(&self, most: &Int) -> Option<Int> {
        if self.value < *self.bound {
            return self.message_from(&self.product);
        }
        let modulus = self.product.shl(1);
        let centred = self.value.shl(1).sub(self.bound).add(&Int::new(1));
        let floor = (modulus.bits() + 2).saturating_sub(most.bits());
        let mut euclid = Euclid::skipping_to(modulus, centred, floor);
        while euclid.cofactors[1] <= *most && euclid.step() {}
        self.message_from(
            &self.good_part(euclid.cofactors.iter().rfind(|&cofactor| cofactor <= most)?)?,
        )
    }

    /// The decoder on the syndrome R div K, which works with numbers K times smaller. It is sure
    /// to succeed only if 2 Lambda^2 K <= N. `modulus` is N / K.
    pub(super) fn by_syndrome(&self, modulus: Int) -> Option<Int> {
        self.message_from(&self.good_part(&self.syndrome_locator(modulus))?)
    }

    fn syndrome_locator(&self, modulus: Int) -> Int {
        let floor = modulus.bits() / 2 + 1;
        let mut euclid = Euclid::skipping_to(modulus, self.value.div(self.bound), floor);
        while euclid.cofactors[1] <= euclid.remainders[1] && euclid.step() {}
        euclid.cofactors[1].clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::Tree;

    /// Example 6 of the thesis, then words on which its Algorithm 20 or plain Euclid goes wrong.
    #[test]
    fn worked_examples_step_by_step() {
        for (moduli, residues, [bound, product, value, syndrome, output]) in [
            (&[3, 5, 7, 11, 13][..], &[1, 4, 0, 3, 1][..], [15, 15015, 10024, 668, 3]),
            (&[11, 13, 17, 19, 23], &[10, 0, 0, 0, 21], [11, 1_062_347, 155_363, 14123, 212]),
            (
                &[59, 61, 67, 71, 73, 3967],
                &[1, 52, 52, 52, 52, 3426],
                [59, 4_957_926_208_813, 249_471_260_669, 4_228_326_452, 230_118],
            ),
            (&[2, 3, 5, 7, 23], &[1, 2, 0, 5, 6], [6, 4830, 1685, 280, 23]),
        ] {
            let (tree, bound) = (Tree::new(moduli.to_vec()).unwrap(), &Int::new(bound));
            let row =
                Row { value: tree.reconstruct(residues), product: tree.product().clone(), bound };
            let found = [
                row.product.clone(),
                row.value.clone(),
                row.value.div(bound),
                row.syndrome_locator(row.product.div(bound)),
            ];
            assert_eq!(found, [product, value, syndrome, output].map(Int::new));
        }
        let mut euclid = Euclid::skipping_to(Int::new(1001), Int::new(668), u64::MAX);
        for (remainder, cofactor) in [(333, 1), (2, 3)] {
            assert!(euclid.step());
            assert_eq!(
                [&euclid.remainders[1], &euclid.cofactors[1]],
                [&Int::new(remainder), &Int::new(cofactor)]
            );
        }
    }
}
