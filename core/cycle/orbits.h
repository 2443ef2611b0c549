/* The cycles of one period k of a family of maps, as a problem for continuation:
 *
 *     G_j = F(x_j, p) - x_(j+1 mod k),   j = 0, ..., k - 1.
 *
 * Every state is an unknown (multiple shooting), so that unstable cycles converge as well as stable
 * ones, and the states are the lanes of one engine. For a flow, k is 1 and G is its rates. */
#ifndef CYCLE_ORBITS_H
#define CYCLE_ORBITS_H

#include "curve/curve.h"
#include "cycle/maps.h"

typedef struct mp_orbits {
    mp_problem problem;
    mp_maps *maps;
    size_t period;
    double *jacobians; /* A_j = F_x(x_j), row-major */
    double *slopes;    /* b_j = F_p(x_j) */
    double *chain;     /* [P_j r_j] = dx_j / d(x_0, p), for j = 0, ..., k; n rows of n + 1 */
    double *rates;     /* of a flow: how fast each unknown responds, which divides its equation */
    double *images, *matrix, *small;
    int *pivots;
} mp_orbits;

/* Refuses a system whose cycles cannot be solved for. */
mp_status mp_orbits_check(mp_context *ctx, const mp_system *system);
/* `out` must stay where it is. */
mp_status mp_orbits_create(mp_arena *arena, mp_maps *maps, size_t period, mp_orbits *out);

/* The Jacobian of k steps from the state x, at the parameter p, row-major. */
mp_status mp_orbits_monodromy(mp_orbits *o, const double *x, double p, double *out);
/* Carries a change of x_0 along the orbit last linearised, writing k states in all. */
void mp_orbits_carry(const mp_orbits *o, double *change);
/* How far the second half of an orbit lies from the first; infinite if the period is odd. */
double mp_orbits_split(const mp_orbits *o, const double *y);

#endif
