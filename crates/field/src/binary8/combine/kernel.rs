//! The loops of every kernel.

/// Defines `combine` for one width of vector and one way of multiplying by a constant.
///
/// The calling module provides `Vector` with `zero`, `load`, `store`, `or`, `xor` and `is_zero`;
/// the product as `times(factor(&constant(tables, weight)), operand(bytes))` with the type
/// `Constant`; and `VECTORS`, the number that one step takes from each row.
macro_rules! combine_kernel {
    (#[$instructions:meta]) => {
        const WIDTH: usize = size_of::<Vector>();

        /// The bytes that one step takes from each row. Rows must not be shorter.
        pub(in crate::binary8::combine) const STEP: usize = VECTORS * WIDTH;

        /// Deals with `N` targets from number `first` on, reading every input once. Stops at a
        /// step that fails its check, and returns where that starts.
        #[$instructions]
        fn combine_group<const N: usize>(
            sums: &mut Sums<'_, '_>,
            constants: &[Constant],
            first: usize,
            columns: core::ops::Range<usize>,
        ) -> Option<usize> {
            let Sums { inputs, len, ref mut targets, .. } = *sums;
            let constants = constants[first * inputs.len()..].as_chunks::<N>().0;
            for start in columns.step_by(STEP) {
                // The last step overlaps the one before it, which rewrites equal bytes.
                let start = start.min(len - STEP);
                let mut sums = [[zero(); VECTORS]; N];
                for (input, constants) in inputs.iter().zip(constants) {
                    let bytes = &input[start..start + STEP];
                    prefetch_behind(bytes);
                    let mut operands = [operand(zero()); VECTORS];
                    for (place, slot) in operands.iter_mut().enumerate() {
                        *slot = operand(load(&bytes[place * WIDTH..]));
                    }
                    for (sums, constant) in sums.iter_mut().zip(constants) {
                        let factor = factor(constant);
                        for (sum, operand) in sums.iter_mut().zip(operands) {
                            *sum = xor(*sum, times(factor, operand));
                        }
                    }
                }
                match targets {
                    Targets::Write(outputs) => {
                        for (output, sums) in outputs[first..first + N].iter_mut().zip(sums) {
                            let bytes = &mut output[start..start + STEP];
                            prefetch_behind(bytes);
                            for (place, sum) in sums.into_iter().enumerate() {
                                store(&mut bytes[place * WIDTH..], sum);
                            }
                        }
                    }
                    Targets::Check(expected) => {
                        let mut differences = zero();
                        for (expected, sums) in expected[first..first + N].iter().zip(sums) {
                            let bytes = &expected[start..start + STEP];
                            prefetch_behind(bytes);
                            for (place, sum) in sums.into_iter().enumerate() {
                                differences =
                                    or(differences, xor(sum, load(&bytes[place * WIDTH..])));
                            }
                        }
                        if !is_zero(differences) {
                            return Some(start);
                        }
                    }
                }
            }
            None
        }

        /// Returns a number of columns that are written or have passed: all, unless a check fails
        /// within the next step.
        #[$instructions]
        pub(in crate::binary8::combine) fn combine(mut sums: Sums<'_, '_>) -> usize {
            let (count, constants) = (sums.targets.len(), sums.constants(constant));
            for start in (0..sums.len).step_by(PASS) {
                let (mut columns, mut failure) = (start..sums.len.min(start + PASS), None);
                for first in (0..count).step_by(GROUP) {
                    let combine_group = match count - first {
                        1 => combine_group::<1>,
                        2 => combine_group::<2>,
                        3 => combine_group::<3>,
                        _ => combine_group::<GROUP>,
                    };
                    let found = combine_group(&mut sums, &constants, first, columns.clone());
                    if let Some(step) = found {
                        (columns.end, failure) = (step, found);
                    }
                }
                if let Some(step) = failure {
                    return step;
                }
            }
            sums.len
        }
    };
}
