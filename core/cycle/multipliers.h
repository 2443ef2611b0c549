/* The multipliers of a cycle, from the product of its Jacobians. */
#ifndef CYCLE_MULTIPLIERS_H
#define CYCLE_MULTIPLIERS_H

#include "metapop/linalg.h"

/* The eigenvalues of a matrix whose rows are `stride` apart, largest modulus first. Those that
 * rounding has swamped come out as 0. */
mp_status mp_multipliers(mp_context *ctx, size_t order, const double *product, size_t stride,
                         mp_complex *out);

#endif
