#define _GNU_SOURCE /* It counts only before the first system header, and memmem needs it. */

/* A receiver in C or C++ that goes on using libfec for its Viterbi decoder. */

#ifdef __cplusplus
extern "C" {
#endif
#include <fec.h>
#ifdef __cplusplus
}
#endif

#include "check.h"

enum { BITS = 8 * 255, TAIL = 6 };

int main(void) {
    static unsigned char sent[255] = "a block behind a convolutional code", block[255];
    static unsigned char soft[2 * (BITS + TAIL)];
    encode_rs_ccsds(sent, sent + 223, 0);
    for (int i = 0, state = 0; i < BITS + TAIL; i++) {
        state = (state << 1 | (i < BITS && sent[i / 8] >> (7 - i % 8) & 1)) & 0x7f;
        soft[2 * i] = parity(state & V27POLYA) ? 255 : 0;
        soft[2 * i + 1] = parity(state & V27POLYB) ? 255 : 0;
    }
    uint64_t seed = 1;
    for (int i = 100; i < 200; i++) soft[i] = (unsigned char)below(&seed, 256);

    void *viterbi = create_viterbi27(BITS);
    init_viterbi27(viterbi, 0);
    update_viterbi27_blk(viterbi, soft, BITS + TAIL);
    chainback_viterbi27(viterbi, block, BITS, 0);
    delete_viterbi27(viterbi);

    int (*decode)(unsigned char *, int *, int, int) = &decode_rs_ccsds;
    CHECK(decode(block, NULL, 0, 0) > 0 && memcmp(block, sent, 255) == 0);
    CHECK(memmem(block, 255, "behind", 6) == block + 8);
    CHECK(Tal1tab[Taltab[200]] == 200);
    return 0;
}
