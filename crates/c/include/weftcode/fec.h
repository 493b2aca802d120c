/* libfec's Reed-Solomon interface, served by weftcode. MIT OR Apache-2.0.
 *
 *     cc -include weftcode/fec.h prog.c $(pkg-config --cflags --libs weftcode)
 *
 * The macros below rename libfec's functions and tables wherever the program, or libfec's own
 * header, mentions them. This file includes no other, so a program can still start with feature
 * macros such as _GNU_SOURCE.
 *
 * WEFTCODE_FEC_KARN           selects the dialect of Karn's original over Debian's: positions
 *                             count the padding, and erased symbols that were right are reported.
 * WEFTCODE_FEC_NO_PROTOTYPES  leaves the declarations to the program, for a copy of fec.h whose
 *                             types differ from Debian's.
 */

#ifndef WEFTCODE_FEC_H
#define WEFTCODE_FEC_H

#define init_rs_char weftcode_init_rs_char
#define init_rs_int weftcode_init_rs_int
#define free_rs_char weftcode_free_rs_char
#define free_rs_int weftcode_free_rs_int
#define encode_rs_char weftcode_encode_rs_char
#define encode_rs_int weftcode_encode_rs_int
#define encode_rs_8 weftcode_encode_rs_8
#define encode_rs_ccsds weftcode_encode_rs_ccsds

#ifdef WEFTCODE_FEC_KARN
#define decode_rs_char weftcode_karn_decode_rs_char
#define decode_rs_int weftcode_karn_decode_rs_int
#define decode_rs_8 weftcode_karn_decode_rs_8
#define decode_rs_ccsds weftcode_karn_decode_rs_ccsds
#else
#define decode_rs_char weftcode_decode_rs_char
#define decode_rs_int weftcode_decode_rs_int
#define decode_rs_8 weftcode_decode_rs_8
#define decode_rs_ccsds weftcode_decode_rs_ccsds
#endif

#define Taltab weftcode_Taltab
#define Tal1tab weftcode_Tal1tab
#define CCSDS_alpha_to weftcode_CCSDS_alpha_to
#define CCSDS_index_of weftcode_CCSDS_index_of
#define CCSDS_poly weftcode_CCSDS_poly

#if !defined(WEFTCODE_FEC_NO_PROTOTYPES) && !defined(__ASSEMBLER__)

#ifdef __cplusplus
extern "C" {
#endif

/* A code with n = 2^symsize - 1 - pad symbols of `symsize` bits, the last `nroots` of them parity.
 * `symsize` is from 2 to 8 for _char, and to 16 for _int. The generator has the roots
 * x^(prim (fcr + j)) for j below `nroots`, modulo `gfpoly`. Returns NULL if these give no
 * Reed-Solomon code. Threads may share the handle. */
void *init_rs_char(int symsize, int gfpoly, int fcr, int prim, int nroots, int pad);
void *init_rs_int(int symsize, int gfpoly, int fcr, int prim, int nroots, int pad);

/* NULL is allowed. */
void free_rs_char(void *rs);
void free_rs_int(void *rs);

/* An encoder reads n - nroots symbols and writes `nroots`. With a bad argument it writes nothing,
 * and weftcode_last_error() of weftcode.h says why.
 *
 * A decoder corrects n symbols in place. `eras_pos` is NULL or has `nroots` slots, and starts with
 * `no_eras` erased positions. The decoder returns the number of corrected symbols, and writes their
 * positions to `eras_pos`. With too many errors or a bad argument it writes nothing, and returns -1.
 */
void encode_rs_char(void *rs, unsigned char *data, unsigned char *parity);
int decode_rs_char(void *rs, unsigned char *data, int *eras_pos, int no_eras);

void encode_rs_int(void *rs, unsigned int *data, unsigned int *parity); /* or WEFTCODE_FEC_NO_PROTOTYPES */
int decode_rs_int(void *rs, unsigned int *data, int *eras_pos, int no_eras);

/* The CCSDS code RS(255,223), shortened by `pad` from 0 to 222, in the conventional basis. */
void encode_rs_8(unsigned char *data, unsigned char *parity, int pad);
int decode_rs_8(unsigned char *data, int *eras_pos, int no_eras, int pad);

/* That code in the dual basis, which the standard prescribes. */
void encode_rs_ccsds(unsigned char *data, unsigned char *parity, int pad);
int decode_rs_ccsds(unsigned char *data, int *eras_pos, int no_eras, int pad);

/* The tables are read-only. They lack `const` so that libfec's declarations agree. */
extern unsigned char Taltab[256];         /* from the conventional basis to the dual one */
extern unsigned char Tal1tab[256];        /* and back */
extern unsigned char CCSDS_alpha_to[256]; /* the powers of x in the CCSDS field, then zero */
extern unsigned char CCSDS_index_of[256]; /* the logarithms, with 255 for zero */
extern unsigned char CCSDS_poly[33];      /* the logarithms of the generator's coefficients */

#ifdef __cplusplus
}
#endif

#endif

#endif
