// Dense elimination by FLINT.

#include <flint/nmod_mat.h>
#include <stdint.h>
#include <time.h>

// Writes the first vector of the right kernel, and the seconds that elimination took. Returns the
// kernel's dimension.
int64_t flint_kernel(uint64_t prime, const uint32_t *entries, int64_t rows, int64_t columns,
                     uint32_t *vector, double *seconds) {
    nmod_mat_t matrix, kernel;
    nmod_mat_init(matrix, rows, columns, prime);
    nmod_mat_init(kernel, columns, columns, prime);
    for (int64_t i = 0; i < rows * columns; i++) nmod_mat_entry(matrix, i / columns, i % columns) = entries[i];

    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    int64_t dimension = nmod_mat_nullspace(kernel, matrix);
    clock_gettime(CLOCK_MONOTONIC, &end);
    *seconds = (double)(end.tv_sec - start.tv_sec) + 1e-9 * (double)(end.tv_nsec - start.tv_nsec);

    for (int64_t i = 0; i < columns; i++) vector[i] = (uint32_t)nmod_mat_entry(kernel, i, 0);
    nmod_mat_clear(matrix);
    nmod_mat_clear(kernel);
    return dimension;
}
