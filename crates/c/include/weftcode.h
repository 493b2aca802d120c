/* weftcode: Reed-Solomon frames, batches of words and shard sets. MIT OR Apache-2.0.
 * Generated from crates/c by `cargo xtask c-header`; do not edit.
 *
 * Errors.  A function that returns int gives a negative WEFTCODE_ERROR_ code if it fails, and
 *          weftcode_last_error() then says why. Your buffers are untouched, unless the function
 *          says otherwise. Treat any negative value as a failure, since codes may be added.
 * NULL.    It is allowed for an array of length 0, and where a function says so.
 * Threads. Any handle may be used by several threads at once, until it is freed. The library
 *          starts no thread.
 * Structs. They may gain fields at their end. Fill one with zeros, and set `size` to its sizeof.
 */

#ifndef WEFTCODE_H
#define WEFTCODE_H

#include <stddef.h>
#include <stdint.h>

// No check was left, so any received bytes would have fitted.
#define WEFTCODE_CERTAINTY_UNVERIFIED 0

// The spare checks agree, but the code's distance does not rule out an equally near answer.
#define WEFTCODE_CERTAINTY_PROBABLE 1

// No other answer is as near. Heavier damage can still have come from another codeword.
#define WEFTCODE_CERTAINTY_UNIQUE 2

// Success.
#define WEFTCODE_OK 0

// A NULL pointer, a bad length, a symbol too large, a position that is repeated or out of range,
// or settings that give no code.
#define WEFTCODE_ERROR_ARGUMENT -1

// The damage is beyond repair.
#define WEFTCODE_ERROR_UNDECODABLE -2

// An answer fits the checks, but another fits as well, or other evidence speaks against it.
#define WEFTCODE_ERROR_REFUSED -3

// A shard set fails its checks.
#define WEFTCODE_ERROR_DAMAGED -4

// A stream is not in the format that it was opened with.
#define WEFTCODE_ERROR_STREAM -5

// A bug in the library. What the call was to write is undefined.
#define WEFTCODE_ERROR_INTERNAL -6

// No standard: `gfpoly`, `fcr`, `prim` and `nroots` name the code.
#define WEFTCODE_STANDARD_NONE 0

// CCSDS with E = 16: RS(255,223) in the dual basis.
#define WEFTCODE_STANDARD_CCSDS 1

// CCSDS with E = 8: RS(255,239) in the dual basis.
#define WEFTCODE_STANDARD_CCSDS_E8 2

// ITU-T G.709: RS(255,239) at depth 16.
#define WEFTCODE_STANDARD_G709 3

// DVB: RS(204,188), which is RS(255,239) shortened by 51.
#define WEFTCODE_STANDARD_DVB 4

// The standard's basis, or the conventional one without a standard.
#define WEFTCODE_BASIS_DEFAULT 0

// Bit i is the coefficient of x^i, as for decode_rs_8.
#define WEFTCODE_BASIS_CONVENTIONAL 1

// The dual basis of CCSDS, as for decode_rs_ccsds.
#define WEFTCODE_BASIS_DUAL 2

// Blocks are not randomized.
#define WEFTCODE_RANDOMIZER_NONE 0

// The CCSDS sequence of period 255.
#define WEFTCODE_RANDOMIZER_SHORT 1

// The CCSDS sequence of period 131071.
#define WEFTCODE_RANDOMIZER_LONG 2

// Eight bits in a byte, the earliest on top.
#define WEFTCODE_INPUT_BYTES 0

// One bit in a byte.
#define WEFTCODE_INPUT_BITS 1

// One soft bit in a signed byte; positive is 1.
#define WEFTCODE_INPUT_INT8 2

// One soft bit in a little-endian float; positive is 1.
#define WEFTCODE_INPUT_FLOAT32 3

// The stream is differentially coded: a 1 is a change of level.
#define WEFTCODE_STREAM_NRZM 1

// The packets have passed DVB's energy dispersal.
#define WEFTCODE_STREAM_DISPERSED 2

// The packets have passed DVB's convolutional interleaver.
#define WEFTCODE_STREAM_INTERLEAVED 4

// A frame that fails comes with its payload too, uncorrected.
#define WEFTCODE_STREAM_KEEP_FAILED 8

// Backblaze's JavaReedSolomon, klauspost's default, and the crate reed-solomon-erasure.
#define WEFTCODE_LAYOUT_BACKBLAZE 1

// ISA-L's gf_gen_cauchy1_matrix, and klauspost's Cauchy option.
#define WEFTCODE_LAYOUT_CAUCHY 2

// The blocks of zfec.
#define WEFTCODE_LAYOUT_ZFEC 3

// A Reed-Solomon code. What init_rs_char and init_rs_int of weftcode/fec.h return is one too.
typedef struct weftcode_code weftcode_code;

// The encoder and joint decoder of one frame format.
typedef struct weftcode_frames weftcode_frames;

// The code of a shard set: the data shards, then the parity shards, all of one length.
typedef struct weftcode_shards weftcode_shards;

// Finds and decodes the frames of one stream. Calls from several threads take turns.
typedef struct weftcode_stream weftcode_stream;

// The settings of frames. Zero is the default of every field but `size`.
//
// A block is `depth` codewords, dealt out byte by byte, and its first bytes are the payload. A
// frame is the marker, `skip` uncoded bytes, and a block.
typedef struct weftcode_frame_format {
    // The sizeof of this struct.
    size_t size;
    // The 1 to 8 bytes that start each frame, in hex, such as "1ACFFC1D"; NULL for none.
    const char *marker;
    // A WEFTCODE_STANDARD_ constant. With a standard, the next four fields must be zero.
    int standard;
    // The field's primitive polynomial of degree 2 to 8, with its top bit: 0x11d, not 0x1d.
    uint32_t gfpoly;
    // The generator's first root, as in libfec.
    uint32_t fcr;
    // The step between its roots, as in libfec.
    uint32_t prim;
    // The parity symbols of a codeword.
    uint32_t nroots;
    // The codewords of a block; 0 for the standard's depth, or 1.
    uint32_t depth;
    // libfec's `pad`: the leading zeros of each codeword that are not sent; 0 for the standard's.
    uint32_t shorten;
    // A WEFTCODE_BASIS_ constant.
    int basis;
    // A WEFTCODE_RANDOMIZER_ constant.
    int randomizer;
    // The uncoded bytes between marker and block. Decoding drops them, and encoding writes zeros.
    uint32_t skip;
    // If not 0, a frame and its payload may be shorter by the same number of bytes, as the last
    // block of reedsolo is.
    int short_last;
    // If not 0, a frame with more bad columns fails. A column is `depth` adjacent bytes.
    uint32_t radius_cap;
} weftcode_frame_format;

// What weftcode_frames_decode found.
typedef struct weftcode_frame_report {
    // The sizeof of this struct, set by the caller.
    size_t size;
    // The wrong bytes of the block, beside the erased ones.
    size_t errors;
    // The chance that pure noise would be accepted with no more errors than this frame had.
    double false_accept;
    // The columns with a wrong byte. A column is `depth` adjacent bytes.
    uint32_t bad_columns;
    // A WEFTCODE_CERTAINTY_ constant.
    int certainty;
} weftcode_frame_report;

// One frame of a stream.
typedef struct weftcode_stream_frame {
    // The sizeof of this struct, set by the caller.
    size_t size;
    // The bytes that were written to `payload`; 0 if the frame failed and is not kept.
    size_t payload_len;
    // Where the frame starts, in bits of the stream.
    uint64_t offset;
    // The bytes that were corrected.
    uint64_t corrections;
    // WEFTCODE_OK; WEFTCODE_ERROR_UNDECODABLE for too many errors; or WEFTCODE_ERROR_REFUSED if
    // the frame has slipped, or a flip, a dropout or its header speaks against it.
    int status;
    // 1 if the frame arrived with every bit inverted, else 0.
    int inverted;
} weftcode_stream_frame;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library, such as "0.1.1".
const char *weftcode_version(void);

// Why the last call on this thread failed, or "" if it succeeded; never NULL. The text stays until
// the thread's next call that can fail. The functions of weftcode/fec.h set it too.
const char *weftcode_last_error(void);

// Writes the parity of a batch, for symbols of up to 8 bits. `words` holds `len` symbols: word
// after word, each with its data in front.
int weftcode_code_encode8(const struct weftcode_code *code, uint8_t *words, size_t len);

// weftcode_code_encode8 for symbols of 9 to 16 bits. `len` counts symbols, not bytes.
int weftcode_code_encode16(const struct weftcode_code *code, uint16_t *words, size_t len);

// Corrects a batch in place, for symbols of up to 8 bits. `words` holds `len` symbols, word after
// word. The words are independent, and hundreds at once decode fastest.
//
// `erasures` lists the positions that are erased in every word. `results` gets one entry per word:
// the number of wrong symbols beside the erasures, or WEFTCODE_ERROR_UNDECODABLE. It may be NULL
// with `result_count` 0.
//
// If any word fails, the call returns WEFTCODE_ERROR_UNDECODABLE. Those words are untouched, the
// others are corrected, and `results` is filled.
int weftcode_code_decode8(const struct weftcode_code *code,
                          uint8_t *words,
                          size_t len,
                          const size_t *erasures,
                          size_t erasure_count,
                          int *results,
                          size_t result_count);

// weftcode_code_decode8 for symbols of 9 to 16 bits. `len` counts symbols, not bytes.
int weftcode_code_decode16(const struct weftcode_code *code,
                           uint16_t *words,
                           size_t len,
                           const size_t *erasures,
                           size_t erasure_count,
                           int *results,
                           size_t result_count);

// Builds the code that libfec builds from the same numbers. `*out` is NULL after a failure.
//
// Symbols have `symsize` bits, from 2 to 16, and lie in the field of the primitive polynomial
// `gfpoly`. The generator has the roots x^(prim (fcr + j)) for j below `nroots`. A word has
// n = 2^symsize - 1 - pad symbols: n - nroots of data, then the parity.
int weftcode_code_new(int symsize,
                      int gfpoly,
                      int fcr,
                      int prim,
                      int nroots,
                      int pad,
                      struct weftcode_code **out);

// Frees a code. NULL is allowed.
void weftcode_code_free(struct weftcode_code *code);

// Checks a format, and prepares its encoder and decoder. `*out` is NULL after a failure.
int weftcode_frames_new(const struct weftcode_frame_format *format, struct weftcode_frames **out);

// Frees a handle. NULL is allowed, and its streams stay usable.
void weftcode_frames_free(struct weftcode_frames *frames);

// The bytes of a whole frame, with its marker; 0 for NULL.
size_t weftcode_frames_frame_len(const struct weftcode_frames *frames);

// The bytes of a whole payload; 0 for NULL.
size_t weftcode_frames_payload_len(const struct weftcode_frames *frames);

// Encodes one payload into one frame. The two buffers may overlap.
int weftcode_frames_encode(const struct weftcode_frames *frames,
                           const uint8_t *payload,
                           size_t payload_len,
                           uint8_t *frame,
                           size_t frame_len);

// Decodes the codewords of one frame jointly, and writes its payload. The two buffers may overlap.
//
// The marker is not looked at, and the frame is judged by its checks alone: one that is inverted
// or cut a few bytes off can pass them. A stream weighs such evidence too.
//
// `erasures` lists the offsets in `frame` of bytes that are known to be unreliable. `report` may
// be NULL.
int weftcode_frames_decode(const struct weftcode_frames *frames,
                           const uint8_t *frame,
                           size_t frame_len,
                           const size_t *erasures,
                           size_t erasure_count,
                           uint8_t *payload,
                           size_t payload_len,
                           struct weftcode_frame_report *report);

// Starts a stream of frames. `*out` is NULL after a failure.
//
// `input` is a WEFTCODE_INPUT_ constant, and `flags` any WEFTCODE_STREAM_ constants joined by |.
// With a marker or DVB's sync bytes, the stream may start at any bit, be inverted, and lose or
// gain bits. Any other stream must start with a block.
int weftcode_stream_new(const struct weftcode_frames *frames,
                        int input,
                        uint32_t flags,
                        struct weftcode_stream **out);

// Frees a stream, with the frames that were not taken. NULL is allowed.
void weftcode_stream_free(struct weftcode_stream *stream);

// Takes the next `len` bytes of input, in pieces of any size. The frames that they complete wait
// in memory for weftcode_stream_next.
//
// After WEFTCODE_ERROR_STREAM the stream takes no more input, but still has its earlier frames.
int weftcode_stream_push(struct weftcode_stream *stream, const void *input, size_t len);

// Ends the input. The frames that were held back for more evidence become ready, and an incomplete
// last frame is dropped.
int weftcode_stream_finish(struct weftcode_stream *stream);

// Takes the next frame, recovered or failed. Returns 1 if there was one, and 0 if none is ready.
//
// `payload` has room for `capacity` bytes, of which weftcode_frames_payload_len always suffice.
// If they are too few, the call fails and the frame stays.
int weftcode_stream_next(struct weftcode_stream *stream,
                         uint8_t *payload,
                         size_t capacity,
                         struct weftcode_stream_frame *frame);

// Builds the code for `data` data shards and `parity` parity shards, at most 256 in all. `layout`
// is a WEFTCODE_LAYOUT_ constant. `*out` is NULL after a failure.
//
// The other functions take `shards`, a list of `count` = data + parity buffers of `len` bytes each.
// A shard that is written may not overlap another.
int weftcode_shards_new(int layout, size_t data, size_t parity, struct weftcode_shards **out);

// Frees a code. NULL is allowed.
void weftcode_shards_free(struct weftcode_shards *code);

// Computes the parity shards from the data shards.
int weftcode_shards_encode(const struct weftcode_shards *code,
                           uint8_t *const *shards,
                           size_t count,
                           size_t len);

// Returns WEFTCODE_OK if the parity fits the data, and else WEFTCODE_ERROR_DAMAGED. It only reads.
int weftcode_shards_verify(const struct weftcode_shards *code,
                           uint8_t *const *shards,
                           size_t count,
                           size_t len);

// Computes the shards whose numbers are listed in `missing`, at the speed of encoding. It trusts
// the others; where they may be wrong too, use weftcode_shards_repair.
int weftcode_shards_rebuild(const struct weftcode_shards *code,
                            uint8_t *const *shards,
                            size_t count,
                            size_t len,
                            const size_t *missing,
                            size_t missing_count);

// Finds and rewrites corrupted shards, without checksums: up to parity - 1 of them. It works on a
// copy of the set.
//
// `bad` lists shards that are known to be lost or wrong; they are not read, and cost one check
// each. If several explanations fit, the call returns WEFTCODE_ERROR_REFUSED, and its message has
// the `bad` that selects each.
//
// `rewritten` gets `count` flags, 1 for each shard that was rewritten, and `certainty` gets a
// WEFTCODE_CERTAINTY_ constant. Either may be NULL.
int weftcode_shards_repair(const struct weftcode_shards *code,
                           uint8_t *const *shards,
                           size_t count,
                           size_t len,
                           const size_t *bad,
                           size_t bad_count,
                           uint8_t *rewritten,
                           int *certainty);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* WEFTCODE_H */
