/* A program for libfec: `words inside|beyond COUNT` decodes COUNT seeded words of many codes, with
 * damage inside or beyond the radius, and prints a line for each. Built against libfec and against
 * weftcode, it must print the same. With Karn's dialect it translates to Debian's. */

#include <fec.h>
#include <limits.h>

#include "check.h"

extern unsigned char CCSDS_alpha_to[], CCSDS_index_of[], CCSDS_poly[];

#ifdef WEFTCODE_FEC_H
#define IS_WEFTCODE 1
#else
#define IS_WEFTCODE 0
#endif
#ifdef WEFTCODE_FEC_KARN
#define IS_KARN 1
#else
#define IS_KARN 0
#endif

enum { LONGEST = 65535, MOST_ROOTS = 254, UNSET = -77 };
enum kind { CHAR, INT, FIXED, DUAL };

struct code {
    enum kind kind;
    int bits, period, gfpoly, fcr, prim, nroots, pad, length;
    void *rs;
};

static uint64_t seed = 2018;
static int power[2 * LONGEST], logarithm[LONGEST + 1];

/* Fills the tables of the field, and says whether its polynomial is primitive. */
static int make_field(const struct code *c) {
    int element = 1;
    for (int i = 0; i < c->period; i++) {
        if (i > 0 && element == 1) return 0;
        power[i] = power[i + c->period] = element;
        logarithm[element] = i;
        element <<= 1;
        if (element >> c->bits) element ^= c->gfpoly;
    }
    return 1;
}

static int is_codeword(const struct code *c, const unsigned *word) {
    for (int j = 0; j < c->nroots; j++) {
        int root = (int)((int64_t)c->prim * (c->fcr + j) % c->period), value = 0;
        for (int i = 0; i < c->length; i++) {
            int symbol = c->kind == DUAL ? Tal1tab[word[i]] : (int)word[i];
            value = (value ? power[logarithm[value] + root] : 0) ^ symbol;
        }
        if (value) return 0;
    }
    return 1;
}

static int gcd(int a, int b) { return b ? gcd(b, a % b) : a; }
static int least(int a, int b) { return a < b ? a : b; }

static void set_pad(struct code *c, int pad) {
    c->pad = pad;
    c->length = c->period - pad;
}

static struct code draw_code(int number) {
    struct code c = {(enum kind)(number % 4), 8, 255, 0x187, 112, 11, 32, 0, 255, NULL};
    if (c.kind == FIXED || c.kind == DUAL) {
        CHECK(make_field(&c));
        return c;
    }
    c.bits = 2 + number / 4 % (c.kind == CHAR ? 7 : 15);
    c.period = (1 << c.bits) - 1;
    do c.gfpoly = 1 << c.bits | below(&seed, c.period + 1) | 1;
    while (!make_field(&c));
    int has_many_roots = c.bits <= 10 && below(&seed, 8) == 0;
    c.nroots = 1 + below(&seed, least(c.period - 1, has_many_roots ? MOST_ROOTS : 34));
    /* libfec fails or crashes unless (fcr + nroots) prim period fits an int. */
    int room = INT_MAX / c.period;
    do c.prim = below(&seed, 3) ? 1 + below(&seed, least(c.period, room / (c.nroots + 1))) : 1;
    while (gcd(c.prim, c.period) != 1);
    c.fcr = below(&seed, least(c.period, room / c.prim - c.nroots) + 1);
    int is_whole = below(&seed, c.bits <= 10 ? 2 : 8) == 0;
    int data = 1 + below(&seed, least(c.period - c.nroots, 600));
    set_pad(&c, is_whole ? 0 : c.period - c.nroots - data);
    int gfpoly = below(&seed, 4) ? c.gfpoly : c.gfpoly & c.period;
    c.rs = (c.kind == CHAR ? init_rs_char : init_rs_int)(c.bits, gfpoly, c.fcr, c.prim, c.nroots, c.pad);
    CHECK(c.rs != NULL);
    return c;
}

static unsigned char *to_bytes(const unsigned *word, int length) {
    unsigned char *bytes = malloc((unsigned)length);
    for (int i = 0; i < length; i++) bytes[i] = (unsigned char)word[i];
    return bytes;
}

static void from_bytes(unsigned *word, unsigned char *bytes, int length) {
    for (int i = 0; i < length; i++) word[i] = bytes[i];
    free(bytes);
}

static void encode(const struct code *c, unsigned *word) {
    int k = c->length - c->nroots;
    if (c->kind == INT) {
        encode_rs_int(c->rs, word, word + k);
        return;
    }
    unsigned char *bytes = to_bytes(word, c->length);
    if (c->kind == CHAR) encode_rs_char(c->rs, bytes, bytes + k);
    else (c->kind == FIXED ? encode_rs_8 : encode_rs_ccsds)(bytes, bytes + k, c->pad);
    from_bytes(word, bytes, c->length);
}

static int decode(const struct code *c, unsigned *word, int *positions, int erasures) {
    if (c->kind == INT) return decode_rs_int(c->rs, word, positions, erasures);
    unsigned char *bytes = to_bytes(word, c->length);
    int count = c->kind == CHAR
        ? decode_rs_char(c->rs, bytes, positions, erasures)
        : (c->kind == FIXED ? decode_rs_8 : decode_rs_ccsds)(bytes, positions, erasures, c->pad);
    from_bytes(word, bytes, c->length);
    return count;
}

static unsigned long hash(const unsigned *word, int length) {
    uint32_t sum = 0;
    for (int i = 0; i < length; i++) sum = (sum ^ word[i]) * 2654435761u + 1;
    return sum;
}

/* One word on its way through the channel. */
struct trial {
    unsigned sent[LONGEST], received[LONGEST];
    enum { WHOLE, ERASED, WRONG } state[LONGEST];
    int erasures, given[MOST_ROOTS];
};

static void send_word(const struct code *c, struct trial *t) {
    int style = below(&seed, 8), fill = style == 0 ? 0 : below(&seed, c->period + 1);
    for (int i = 0; i < c->length; i++) {
        t->sent[i] = (unsigned)(style < 2 ? fill : below(&seed, c->period + 1));
        t->state[i] = WHOLE;
    }
    encode(c, t->sent);
    memcpy(t->received, t->sent, (size_t)c->length * sizeof(unsigned));
}

static void damage(const struct code *c, struct trial *t, int is_beyond) {
    t->erasures = below(&seed, 2) ? 0 : below(&seed, c->nroots + 1);
    int radius = (c->nroots - t->erasures) / 2;
    int errors = below(&seed, 3) ? below(&seed, radius + 1) : radius;
    if (is_beyond) errors = least(radius + 1 + below(&seed, 4), c->length - t->erasures);
    int is_burst = below(&seed, 4) == 0, at = below(&seed, c->length);
    for (int i = 0; i < c->nroots; i++) t->given[i] = UNSET;
    for (int i = 0; i < t->erasures + errors; i++) {
        do at = is_burst ? (at + 1) % c->length : below(&seed, c->length);
        while (t->state[at] != WHOLE);
        t->state[at] = i < t->erasures ? ERASED : WRONG;
        if (i < t->erasures) t->given[i] = at + (IS_KARN ? c->pad : 0);
        /* One erased symbol in three is right. */
        if (i >= t->erasures || below(&seed, 3)) t->received[at] ^= 1u + (unsigned)below(&seed, c->period);
    }
}

/* Prints a success as Debian's dialect reports it. */
static void print_answer(const struct code *c, const struct trial *t, const unsigned *word,
                         const int *positions, int count) {
    int changed = 0, unchanged_erasures = 0;
    for (int i = 0; i < c->length; i++) {
        changed += word[i] != t->received[i];
        unchanged_erasures += word[i] == t->received[i] && t->state[i] == ERASED;
    }
    CHECK(count == changed + (IS_KARN && changed ? unchanged_erasures : 0));
    printf(" data %08lx count %d at", hash(word, c->length), changed);
    for (int i = 0; positions && i < c->nroots; i++) {
        int at = positions[i] - (IS_KARN ? c->pad : 0);
        if (i >= count) CHECK(positions[i] == t->given[i]);
        else if (word[at] != t->received[at]) printf(" %d", at);
        else CHECK(IS_KARN && t->state[at] == ERASED);
    }
}

static void try_word(const struct code *c, int is_beyond) {
    static struct trial t;
    send_word(c, &t);
    damage(c, &t, is_beyond);
    size_t size = (size_t)c->length * sizeof(unsigned), slots = (size_t)c->nroots * sizeof(int);
    unsigned *word = memcpy(malloc(size), t.received, size);
    int *positions = t.erasures || below(&seed, 4) ? memcpy(malloc(slots), t.given, slots) : NULL;
    int count = decode(c, word, positions, t.erasures);

    int errors = 0;
    for (int i = 0; i < c->length; i++) errors += word[i] != t.received[i] && t.state[i] != ERASED;
    int is_answer = count >= 0 && 2 * errors + t.erasures <= c->nroots;
    if (is_beyond) is_answer = is_answer && is_codeword(c, word);
    else CHECK(is_answer && memcmp(word, t.sent, size) == 0);

    printf("(%d %d %#x %d %d %d %d) sent %08lx", (int)c->kind, c->bits, (unsigned)c->gfpoly, c->fcr,
           c->prim, c->nroots, c->pad, hash(t.sent, c->length));
    if (is_answer) {
        print_answer(c, &t, word, positions, count);
    } else if (IS_WEFTCODE) {
        /* libfec also has successes outside the radius, which count as failures here. */
        CHECK(count == -1 && memcmp(word, t.received, size) == 0);
        CHECK(!positions || memcmp(positions, t.given, slots) == 0);
    }
    puts(is_answer ? "" : " failed");
    free(word);
    free(positions);
}

static void print_table(const unsigned char *table, int len) {
    for (int i = 0; i < len; i++) printf("%02x", table[i]);
    puts("");
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    int is_beyond = strcmp(argv[1], "beyond") == 0, left = atoi(argv[2]);
    int per_code = 1 + left / 500;
    print_table(Taltab, 256);
    print_table(Tal1tab, 256);
    print_table(CCSDS_alpha_to, 256);
    print_table(CCSDS_index_of, 256);
    print_table(CCSDS_poly, 33);
    for (int number = 0; left > 0; number++) {
        struct code c = draw_code(number);
        /* libfec's time grows with the field, however short the word. */
        int words = c.bits <= 10 ? per_code : 1 + per_code / (c.length > 1000 ? 50 : 10);
        for (; words > 0 && left > 0; words--, left--) {
            if (c.rs == NULL) set_pad(&c, below(&seed, 3) ? below(&seed, 223) : 0);
            try_word(&c, is_beyond);
        }
        if (c.rs != NULL) (c.kind == CHAR ? free_rs_char : free_rs_int)(c.rs);
    }
    return 0;
}
