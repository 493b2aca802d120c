// LLL reduction by fplll, with its default method, behind a C interface.

#include <fplll/fplll.h>

#include <chrono>
#include <cstring>
#include <sstream>

// Reduces a matrix in fplll's text form, and overwrites `first` with the first entry of the result.
// Returns the seconds that the reduction took, or a negative number.
extern "C" double fplll_reduce(const char *matrix, char *first, size_t room) {
    fplll::ZZ_mat<mpz_t> basis;
    std::istringstream(matrix) >> basis;
    auto start = std::chrono::steady_clock::now();
    int status = fplll::lll_reduction(basis, 0.99, 0.51);
    std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::ostringstream text;
    text << basis[0][0];
    if (status != 0 || text.str().size() >= room) return -1;
    std::strcpy(first, text.str().c_str());
    return elapsed.count();
}
