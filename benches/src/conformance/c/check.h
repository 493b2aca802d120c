/* What the test programs share. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
    ((condition) ? (void)0 \
                 : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), _Exit(1)))

/* A seeded number below `bound`, from the top bits of a linear congruential generator. */
static inline int below(uint64_t *state, int bound) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (int)((*state >> 32) * (uint64_t)bound >> 32);
}

/* Exactly `len` random bytes on the heap, so that valgrind sees any access past them. */
static inline unsigned char *noise(uint64_t *state, size_t len) {
    unsigned char *bytes = (unsigned char *)malloc(len);
    CHECK(bytes != NULL);
    for (size_t i = 0; i < len; i++) bytes[i] = (unsigned char)below(state, 256);
    return bytes;
}
