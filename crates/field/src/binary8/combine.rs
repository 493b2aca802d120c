//! Weighted sums of long rows, which is all that encoding and checking a shard set takes.

/// Defines the kernel `combine_rows` for one way of multiplying by a constant. The calling module
/// provides it as `times(factor(tables, weight), operand(bytes))`.
macro_rules! combine_rows_kernel {
    (#[$instructions:meta]) => {
        /// Computes `N` outputs at the 64 bytes from each of `starts`, reading every input once.
        #[inline]
        #[$instructions]
        fn combine_group<const N: usize>(
            tables: &Tables,
            weights: &[u8],
            inputs: &[&[u8]],
            outputs: &mut [&mut [u8]],
            starts: impl Iterator<Item = usize>,
        ) {
            let weights: [&[u8]; N] =
                core::array::from_fn(|j| &weights[j * inputs.len()..][..inputs.len()]);
            for start in starts {
                let mut sums = [[zero(); 2]; N];
                for (index, input) in inputs.iter().enumerate() {
                    let bytes = &input[start..start + 64];
                    let halves = [operand(load(bytes)), operand(load(&bytes[32..]))];
                    for (sum, weights) in sums.iter_mut().zip(weights) {
                        let factor = factor(tables, weights[index]);
                        sum[0] = xor(sum[0], times(factor, halves[0]));
                        sum[1] = xor(sum[1], times(factor, halves[1]));
                    }
                }
                for (output, sum) in outputs.iter_mut().zip(sums) {
                    let bytes = &mut output[start..start + 64];
                    store(bytes, sum[0]);
                    store(&mut bytes[32..], sum[1]);
                }
            }
        }

        /// Fills the first `len` bytes of the outputs, which must be at least 64.
        #[$instructions]
        pub(super) fn combine_rows(
            tables: &Tables,
            weights: &[u8],
            inputs: &[&[u8]],
            outputs: &mut [&mut [u8]],
            len: usize,
        ) {
            /// Bytes of each row per pass, so that later groups of outputs find the inputs in cache.
            const PASS: usize = 4096;
            for pass in (0..len).step_by(PASS) {
                // The last step overlaps the one before it, which rewrites equal bytes.
                let starts =
                    (pass..len.min(pass + PASS)).step_by(64).map(|start| start.min(len - 64));
                for (index, group) in outputs.chunks_mut(4).enumerate() {
                    let (weights, starts) = (&weights[4 * index * inputs.len()..], starts.clone());
                    match group.len() {
                        4 => combine_group::<4>(tables, weights, inputs, group, starts),
                        3 => combine_group::<3>(tables, weights, inputs, group, starts),
                        2 => combine_group::<2>(tables, weights, inputs, group, starts),
                        _ => combine_group::<1>(tables, weights, inputs, group, starts),
                    }
                }
            }
        }
    };
}
