/* The leading eigenvalue of small real matrices, in closed form across lanes. */
#ifndef LINEAR_RADIUS_H
#define LINEAR_RADIUS_H

#include <stdbool.h>
#include <stddef.h>

enum { MP_SMALL_ORDER = 3 };

/* For `count` matrices of order 1 to 3, with entry (i, j) of matrix k at [i * down + j * across +
 * k]: the largest modulus of an eigenvalue, and its `side`, which is 1 if it is positive, -1 if it
 * is negative, and 0 for a complex pair. */
void mp_small_radii(bool is_flow, size_t order, size_t count, const double *a, size_t down,
                    size_t across, double *radii, double *sides);

#endif
