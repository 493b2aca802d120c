// Polynomial products and shortest recurrences by NTL, behind a C interface.

#include <NTL/GF2EX.h>
#include <NTL/lzz_pX.h>

#include <cstddef>
#include <cstdint>

using namespace NTL;

namespace {

struct Job {
    virtual ~Job() = default;
    virtual void run() = 0;
    virtual uint64_t coefficient(size_t degree) = 0;
};

void decode(zz_p &to, uint64_t number) { to = static_cast<long>(number); }
uint64_t encode(const zz_p &element) { return rep(element); }

GF2X bits(uint64_t number) {
    GF2X poly;
    for (long bit = 0; bit < 64; bit++) SetCoeff(poly, bit, static_cast<long>(number >> bit & 1));
    return poly;
}

void decode(GF2E &to, uint64_t number) { conv(to, bits(number)); }

uint64_t encode(const GF2E &element) {
    uint64_t number = 0;
    for (long bit = deg(rep(element)); bit >= 0; bit--) number = 2 * number + IsOne(coeff(rep(element), bit));
    return number;
}

// The product of a and b, or without b the minimal polynomial of the sequence a.
template <class Poly, class Context> struct FieldJob : Job {
    Context context;
    Poly a, b, result;
    bool is_product;

    FieldJob(const uint64_t *first, const uint64_t *second, size_t len) : is_product(second) {
        context.save();
        a.rep.SetLength(len);
        for (size_t i = 0; i < len; i++) decode(a.rep[i], first[i]);
        if (!is_product) return;
        b.rep.SetLength(len);
        for (size_t i = 0; i < len; i++) decode(b.rep[i], second[i]);
        a.normalize();
        b.normalize();
    }

    void run() override {
        context.restore();
        if (is_product) mul(result, a, b);
        else MinPolySeq(result, a.rep, a.rep.length() / 2);
    }

    uint64_t coefficient(size_t degree) override {
        context.restore();
        return encode(coeff(result, degree));
    }
};

}  // namespace

extern "C" {

Job *ntl_job_new(uint64_t prime, uint64_t binary_modulus, const uint64_t *a, const uint64_t *b, size_t len) {
    if (prime == 2) {
        GF2E::init(bits(binary_modulus));
        return new FieldJob<GF2EX, GF2EContext>(a, b, len);
    }
    if (prime % (1 << 20) == 1) zz_p::UserFFTInit(prime);
    else zz_p::init(prime);
    return new FieldJob<zz_pX, zz_pContext>(a, b, len);
}

void ntl_job_run(Job *job) { job->run(); }
uint64_t ntl_job_coefficient(Job *job, size_t degree) { return job->coefficient(degree); }
void ntl_job_free(Job *job) { delete job; }
}
