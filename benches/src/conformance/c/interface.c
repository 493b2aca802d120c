/* Calls every function of weftcode.h from C or C++, on buffers of the exact size, from threads that
 * share their handles and from an exit handler. */

#include <pthread.h>
#include <weftcode.h>
#include <weftcode/fec.h>

#include "check.h"

enum { THREADS = 4, WORDS = 70, DEPTH = 5, SHARDS = 14, SHARD_LEN = 1001 };

static void *rs;
static weftcode_code *wide;
static weftcode_frames *frames;
static weftcode_shards *set;

static unsigned char *copy_of(const unsigned char *bytes, size_t len) {
    return (unsigned char *)memcpy(malloc(len), bytes, len);
}

static void use_words(uint64_t *seed) {
    size_t len = 204 * WORDS;
    unsigned char *sent = noise(seed, len);
    CHECK(weftcode_code_encode8((weftcode_code *)rs, sent, len) == WEFTCODE_OK);
    unsigned char *words = copy_of(sent, len);
    int results[WORDS];
    for (int i = 0; i < WORDS; i++) words[204 * i + i] ^= 1;
    for (int i = 0; i < WORDS / 2; i++) CHECK(decode_rs_char(rs, words + 204 * i, NULL, 0) == 1);
    CHECK(weftcode_code_decode8((weftcode_code *)rs, words, len, NULL, 0, results, WORDS) == 0);
    CHECK(results[0] == 0 && results[WORDS - 1] == 1 && memcmp(words, sent, len) == 0);

    int twice[16] = {3, 3};
    CHECK(decode_rs_char(rs, words, twice, 2) == -1 && strstr(weftcode_last_error(), "twice"));
    CHECK(decode_rs_char(rs, NULL, NULL, 0) == -1 && strstr(weftcode_last_error(), "NULL"));
    for (int pad = 0; pad < 223; pad += 37) {
        encode_rs_8(words, words + 223 - pad, pad);
        words[0] ^= 1;
        CHECK(decode_rs_8(words, NULL, 0, pad) == 1 && *weftcode_last_error() == 0);
    }
    free(sent);
    free(words);

    uint16_t word[544] = {1023, 5};
    size_t erased[] = {1};
    CHECK(weftcode_code_encode16(wide, word, 544) == WEFTCODE_OK);
    word[0] = word[1] = 0;
    CHECK(weftcode_code_decode16(wide, word, 544, erased, 1, results, 1) == WEFTCODE_OK);
    CHECK(results[0] == 1 && word[0] == 1023 && word[1] == 5);
}

static void use_frames(uint64_t *seed) {
    size_t frame_len = weftcode_frames_frame_len(frames), len = weftcode_frames_payload_len(frames);
    unsigned char *sent = noise(seed, len), *frame = noise(seed, frame_len), *got = noise(seed, len);
    CHECK(weftcode_frames_encode(frames, sent, len, frame, frame_len) == WEFTCODE_OK);
    for (int i = 0; i < 24 * DEPTH; i++) frame[504 + i] ^= (unsigned char)(1 + below(seed, 255));
    weftcode_frame_report report;
    report.size = sizeof report;
    CHECK(weftcode_frames_decode(frames, frame, frame_len, NULL, 0, got, len, &report) == 0);
    CHECK(memcmp(got, sent, len) == 0 && report.errors == 24 * DEPTH && report.bad_columns == 24);
    CHECK(report.certainty == WEFTCODE_CERTAINTY_PROBABLE && report.false_accept < 1e-30);

    weftcode_stream *stream;
    CHECK(weftcode_stream_new(frames, WEFTCODE_INPUT_BYTES, 0, &stream) == WEFTCODE_OK);
    CHECK(weftcode_stream_push(stream, "noise", 5) == WEFTCODE_OK);
    CHECK(weftcode_stream_push(stream, frame, frame_len) == WEFTCODE_OK);
    CHECK(weftcode_stream_finish(stream) == WEFTCODE_OK);
    weftcode_stream_frame found;
    found.size = sizeof found;
    memset(got, 0, len);
    CHECK(weftcode_stream_next(stream, got, len, &found) == 1 && memcmp(got, sent, len) == 0);
    CHECK(found.status == WEFTCODE_OK && found.offset == 40 && found.corrections == 24 * DEPTH);
    CHECK(weftcode_stream_next(stream, got, len, &found) == 0);
    weftcode_stream_free(stream);
    free(sent);
    free(frame);
    free(got);
}

static void use_shards(uint64_t *seed) {
    unsigned char *shards[SHARDS], rewritten[SHARDS];
    for (int i = 0; i < SHARDS; i++)
        shards[i] = i < 10 ? noise(seed, SHARD_LEN) : (unsigned char *)malloc(SHARD_LEN);
    CHECK(weftcode_shards_encode(set, shards, SHARDS, SHARD_LEN) == WEFTCODE_OK);
    size_t lost = (size_t)below(seed, 5);
    unsigned char *good = shards[lost];
    shards[lost] = (unsigned char *)malloc(SHARD_LEN);
    CHECK(weftcode_shards_rebuild(set, shards, SHARDS, SHARD_LEN, &lost, 1) == WEFTCODE_OK);
    CHECK(memcmp(shards[lost], good, SHARD_LEN) == 0);

    memset(shards[lost], 0, SHARD_LEN);
    shards[12][7] ^= 1;
    CHECK(weftcode_shards_verify(set, shards, SHARDS, SHARD_LEN) == WEFTCODE_ERROR_DAMAGED);
    CHECK(weftcode_shards_repair(set, shards, SHARDS, SHARD_LEN, NULL, 0, rewritten, NULL) == 0);
    CHECK(rewritten[lost] && rewritten[12] && !rewritten[13]);
    CHECK(memcmp(shards[lost], good, SHARD_LEN) == 0);
    CHECK(weftcode_shards_verify(set, shards, SHARDS, SHARD_LEN) == WEFTCODE_OK);
    for (int i = 0; i < SHARDS; i++) free(shards[i]);
    free(good);
}

static void *use_all(void *seed) {
    for (int round = 0; round < 3; round++) {
        use_words((uint64_t *)seed);
        use_frames((uint64_t *)seed);
        use_shards((uint64_t *)seed);
    }
    return NULL;
}

/* It runs after the main thread's own storage has been freed. */
static void at_exit(void) {
    uint64_t seed = 99;
    use_all(&seed);
    free_rs_char(rs);
    weftcode_code_free(wide);
    weftcode_frames_free(frames);
    weftcode_shards_free(set);
    puts(weftcode_version());
}

int main(void) {
    weftcode_frame_format format;
    memset(&format, 0, sizeof format);
    format.size = sizeof format;
    format.standard = WEFTCODE_STANDARD_CCSDS;
    format.depth = DEPTH;
    format.marker = "1ACFFC1D";
    format.randomizer = WEFTCODE_RANDOMIZER_SHORT;
    CHECK(weftcode_frames_new(&format, &frames) == WEFTCODE_OK);
    CHECK((rs = init_rs_char(8, 0x11d, 0, 1, 16, 51)) != NULL);
    CHECK(weftcode_code_new(10, 0x409, 0, 1, 30, 479, &wide) == WEFTCODE_OK);
    CHECK(weftcode_shards_new(WEFTCODE_LAYOUT_CAUCHY, 10, 4, &set) == WEFTCODE_OK);

    pthread_t threads[THREADS];
    uint64_t seeds[THREADS] = {1, 2, 3, 4};
    for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, use_all, &seeds[i]) == 0);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    return atexit(at_exit);
}
