//! The loops of the lane kernels, written once for every way of multiplying.

use super::registers::Registers;
use super::{Planes, Symbol};

/// One element of each lane, in registers.
pub(crate) type Element<R, const BYTES: usize> = [<R as Registers>::Bytes; BYTES];

/// Products in a field whose elements have `BYTES` bytes, on the registers `R`.
pub(crate) trait Arithmetic<R: Registers, const BYTES: usize>: Copy {
    /// An element made ready for products with many constants.
    type Operand;
    /// A lifted element made ready for products with many other lifted elements.
    type Factor;

    fn registers(self) -> R;
    fn operand(self, x: Element<R, BYTES>) -> Self::Operand;
    fn times_constant(self, x: &Self::Operand, constant: u16) -> Element<R, BYTES>;
    fn factor(self, x: Element<R, BYTES>) -> Self::Factor;
    fn times_factor(self, x: Element<R, BYTES>, factor: &Self::Factor) -> Element<R, BYTES>;
    fn dot(self, x: &[Planes<BYTES>], y: &[Planes<BYTES>], out: &mut Planes<BYTES>);

    /// Into the representation in which lanes multiply by lanes. It must preserve sums.
    #[inline(always)]
    fn lift(self, x: Element<R, BYTES>) -> Element<R, BYTES> {
        x
    }

    /// The inverse of [`Self::lift`].
    #[inline(always)]
    fn lower(self, x: Element<R, BYTES>) -> Element<R, BYTES> {
        x
    }

    #[inline(always)]
    fn zero(self) -> Element<R, BYTES> {
        [self.registers().zero(); BYTES]
    }

    #[inline(always)]
    fn load(self, from: &Planes<BYTES>) -> Element<R, BYTES> {
        let mut element = self.zero();
        for byte in 0..BYTES {
            element[byte] = self.registers().load(&from[byte]);
        }
        element
    }

    #[inline(always)]
    fn store(self, to: &mut Planes<BYTES>, element: Element<R, BYTES>) {
        for byte in 0..BYTES {
            self.registers().store(&mut to[byte], element[byte]);
        }
    }

    #[inline(always)]
    fn add(self, mut a: Element<R, BYTES>, b: Element<R, BYTES>) -> Element<R, BYTES> {
        for byte in 0..BYTES {
            a[byte] = self.registers().xor(a[byte], b[byte]);
        }
        a
    }

    #[inline(always)]
    fn axpy(self, y: &mut [Planes<BYTES>], a: &Planes<BYTES>, x: &[Planes<BYTES>]) {
        let factor = self.factor(self.lift(self.load(a)));
        for (y, x) in y.iter_mut().zip(x) {
            let product = self.lower(self.times_factor(self.lift(self.load(x)), &factor));
            self.store(y, self.add(self.load(y), product));
        }
    }

    #[inline(always)]
    fn evaluate(self, terms: &[Planes<BYTES>], point: &Planes<BYTES>, out: &mut Planes<BYTES>) {
        let Some((leading, lower_terms)) = terms.split_last() else { return };
        let factor = self.factor(self.lift(self.load(point)));
        let mut value = self.lift(self.load(leading));
        for term in lower_terms.iter().rev() {
            value = self.add(self.times_factor(value, &factor), self.lift(self.load(term)));
        }
        self.store(out, self.lower(value));
    }

    /// There must be an output.
    #[inline(always)]
    fn combine<E: Symbol<BYTES>>(
        self,
        inputs: &[Planes<BYTES>],
        matrix: &[E],
        outputs: &mut [Planes<BYTES>],
    ) {
        let done = match const { R::SUMS / BYTES } {
            8 => self.combine_in_tiles::<E, 8>(inputs, matrix, outputs, 0),
            4 => self.combine_in_tiles::<E, 4>(inputs, matrix, outputs, 0),
            _ => self.combine_in_tiles::<E, 2>(inputs, matrix, outputs, 0),
        };
        self.combine_in_tiles::<E, 1>(inputs, matrix, outputs, done);
    }

    /// Computes `TILE` outputs at a time from the `first` on, and returns where it had to stop.
    #[inline(always)]
    fn combine_in_tiles<E: Symbol<BYTES>, const TILE: usize>(
        self,
        inputs: &[Planes<BYTES>],
        matrix: &[E],
        outputs: &mut [Planes<BYTES>],
        mut first: usize,
    ) -> usize {
        let columns = outputs.len();
        while first + TILE <= columns {
            let mut sums = [self.zero(); TILE];
            for (input, row) in inputs.iter().zip(matrix.chunks_exact(columns)) {
                let (operand, weights) = (self.operand(self.load(input)), &row[first..][..TILE]);
                for index in 0..TILE {
                    let product = self.times_constant(&operand, weights[index].into());
                    sums[index] = self.add(sums[index], product);
                }
            }
            for index in 0..TILE {
                self.store(&mut outputs[first + index], sums[index]);
            }
            first += TILE;
        }
        first
    }
}
