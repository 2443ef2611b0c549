/* The Jacobian of one step at a state, and its eigenvalues, across lanes. With modes it is the
 * quotient's Jacobian and one small block for each mode; without, it is the whole matrix. */
#ifndef LINEAR_LINEAR_H
#define LINEAR_LINEAR_H

#include "base/dense.h"
#include "system/modes.h"

/* For a flow, the largest real part of the eigenvalues stands wherever a radius is named here. */
static inline double mp_reach(bool is_flow, mp_complex eigenvalue) {
    return is_flow ? eigenvalue.re : hypot(eigenvalue.re, eigenvalue.im);
}

/* A radius within a margin of 1, or for a flow of 0, is neutral, so that neither rounding nor
 * finite differences decide. The eigenvalues of a flow are rates, so its margin follows the
 * fastest. */
#define MP_MAP_MARGIN 1e-9
static inline double mp_flow_margin(size_t order, const double *jacobian, size_t step) {
    return 1e-12 + 1e-10 * mp_fastest_rate(order, jacobian, step);
}

static inline double mp_excess(bool is_flow, double radius) {
    return radius - (is_flow ? 0 : 1);
}

static inline bool mp_is_stable(bool is_flow, double radius, double margin) {
    return mp_excess(is_flow, radius) < -margin;
}

static inline bool mp_is_stable_cycle(mp_complex largest_multiplier) {
    return mp_is_stable(false, mp_reach(false, largest_multiplier), MP_MAP_MARGIN);
}

typedef struct mp_linear {
    mp_arena *arena;
    mp_engine *engine;
    const mp_reduction *const *reductions; /* NULL for the whole matrix */
    size_t order;
    double *matrix; /* entry (i, j) of lane k at [(i * order + j) * lanes + k], in site order */
    mp_modes modes;
    double *blocks; /* column c of every mode's block: a vector as in mp_modes */
    double *radii, *sides;
    double *tangent, *dense;
    mp_complex *values;
} mp_linear;

static inline double *mp_block_column(const mp_linear *l, size_t component) {
    return l->blocks + component * l->engine->rows * l->modes.stride;
}

/* `reductions` may be NULL; if not, they have modes, and states are those of the quotient. */
mp_status mp_linear_create(mp_arena *arena, size_t width, const mp_lane *lanes,
                           const mp_reduction *const *reductions, mp_linear *out);
/* Linearises at the engine's state, which takes a step. */
mp_status mp_linearise(mp_linear *l);
/* Steps any number of states, a batch at a time, where all lanes hold one system. Their row-major
 * Jacobians are written unless that is NULL, and then `l` needs only its engine. */
mp_status mp_step_states(mp_linear *l, size_t count, const double *states, double *images,
                         double *jacobians);

/* The margin of one lane, from `matrix`. */
double mp_linear_margin(const mp_linear *l, size_t lane);
/* All the eigenvalues of the whole system in one lane, the least stable first. */
mp_status mp_linear_eigenvalues(mp_linear *l, size_t lane, mp_complex *out);

typedef struct mp_radius {
    double parallel;     /* of `matrix` */
    double whole;        /* NaN if the derivatives are not finite */
    const mp_mode *mode; /* the one that attains it; NULL if `matrix` does */
    double side;         /* of that eigenvalue: 1 if it is positive, -1 if negative, 0 if complex */
    double margin;
} mp_radius;

/* The spectral radius of the first `count` lanes. Afterwards `radii` holds that of each mode's
 * block, laid out like a row of the modes. */
mp_status mp_linear_radii(mp_linear *l, size_t count, mp_radius *out);

/* Refuses a system whose Jacobian is too large, or changes with a driver. */
mp_status mp_linear_check(mp_context *ctx, const mp_system *system, const mp_reduction *r);
/* For one lane: the doubles held, and roughly the nanoseconds for the eigenvalues. */
double mp_linear_footprint(const mp_system *system, const mp_reduction *r);
double mp_linear_cost(const mp_system *system, const mp_reduction *r);

#endif
