/* The radius of a large system at a state with each class in step, with no matrix and no modes. */
#ifndef LINEAR_SPARSE_H
#define LINEAR_SPARSE_H

#include "linear/linear.h"

/* Whether the radius is found in this way. Such a system runs in one lane. `r` may be NULL. */
bool mp_is_sparse(const mp_system *system, const mp_reduction *r);

/* In place of mp_linear_check(). */
mp_status mp_sparse_check(mp_context *ctx, const mp_system *system, const mp_reduction *r);

/* `state` is that of the quotient. Fails with MP_INVALID if the radius does not converge. */
mp_status mp_sparse_radius(mp_context *ctx, const mp_lane *lane, const mp_reduction *r,
                           const double *state, mp_radius *out);

/* Roughly the nanoseconds that it takes. */
double mp_sparse_cost(const mp_system *system, const mp_reduction *r);

#endif
