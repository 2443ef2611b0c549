#ifndef NETWORK_SPECTRUM_H
#define NETWORK_SPECTRUM_H

#include "network/links.h"

/* An eigenvalue, `value` + `slope` times the state of the driver. One that is not real stands for
 * its conjugate too; `multiplicity` counts the pairs. */
typedef struct mp_eigenvalue {
    mp_complex value, slope;
    size_t multiplicity;
} mp_eigenvalue;

typedef struct mp_spectrum {
    size_t count;
    mp_eigenvalue *items;
} mp_spectrum;

static inline bool mp_is_real(const mp_eigenvalue *e) {
    return e->value.im == 0 && e->slope.im == 0;
}

/* The eigenvalues of the matrix whose columns all sum to 1. There are none if the driver turns the
 * eigenvectors, or if it would take a dense problem of more than `most_dense` sites. */
mp_status mp_find_spectrum(mp_arena *arena, const mp_network *net, size_t most_dense,
                           mp_spectrum *out);

/* If a run of sites lies within one block of every term, then each vector that sums to zero within
 * it is an eigenvector. This gives its eigenvalue. */
bool mp_block_eigenvalue(const mp_network *net, size_t first, size_t end, mp_eigenvalue *out);

#endif
