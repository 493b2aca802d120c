/* A program in C or C++ that declares what it uses. SYMBOL is `unsigned` as in Debian's header, or
 * `int` as in Karn's. */

#include "check.h"

#ifdef __cplusplus
extern "C" {
#endif
void *init_rs_int(int symsize, int gfpoly, int fcr, int prim, int nroots, int pad);
void encode_rs_int(void *rs, SYMBOL *data, SYMBOL *parity);
extern int decode_rs_int(void *, SYMBOL *, int *, int);
void(free_rs_int)(void *rs);
extern unsigned char CCSDS_poly[33];
#ifdef __cplusplus
}
#endif

int main(void) {
    SYMBOL word[15] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
    void *rs = init_rs_int(4, 0x13, 1, 1, 4, 0);
    encode_rs_int(rs, word, word + 11);
    CHECK(word[11] == 11 && word[12] == 10 && word[13] == 14 && word[14] == 6);
    word[2] = 0;
    CHECK(decode_rs_int(rs, word, NULL, 0) == 1 && word[2] == 3);
    free_rs_int(rs);
    CHECK(CCSDS_poly[1] == 249);
    return 0;
}
