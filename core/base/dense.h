/* Small dense matrices, row-major, and distances between states. */
#ifndef BASE_DENSE_H
#define BASE_DENSE_H

#include <stddef.h>

/* out = a b, where a is n by n and b has n rows of `columns`. */
void mp_matrix_product(size_t n, size_t columns, const double *a, const double *b, double *out);
/* The size of the fastest rate of a Jacobian, without its eigenvalues: the largest over i of
 * sqrt(sum over j of |J_ij J_ji|), which no change of units alters. Entries are `step` apart. */
double mp_fastest_rate(size_t n, const double *jacobian, size_t step);
/* The largest |a - b| over its scale. */
double mp_scaled_gap(size_t n, const double *scales, const double *a, const double *b);

#endif
