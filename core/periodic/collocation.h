/* A cycle of a flow as a problem for continuation, by orthogonal collocation:
 *
 *     u' = T f(u, p) on [0, 1],   u(1) = u(0),   integral of (u - v) . v' = 0,
 *
 * where v, the cycle before, fixes the phase. On each interval of a mesh u is a quartic that meets
 * the equation at four Gauss points (de Boor and Swartz; Doedel, Keller and Kernevez). A point y
 * holds u at four even places in each interval, then log T, then p.
 *
 * u is the state over its scale or, for a population that is present, the logarithm of that, so
 * that the deepest trough is as accurate as the peak. */
#ifndef PERIODIC_COLLOCATION_H
#define PERIODIC_COLLOCATION_H

#include "curve/curve.h"
#include "linear/linear.h"
#include "periodic/condense.h"

enum { MP_DEGREE = 4, MP_FEWEST_INTERVALS = 20 };

typedef struct mp_flow_field {
    size_t dimension;
    const double *scales;
    bool is_signed;
    double low, high; /* of p; equal if nothing depends on it */
    /* Writes the rates at each state and, unless that is NULL, their row-major Jacobians. */
    mp_status (*evaluate)(void *data, double p, size_t count, const double *states, double *rates,
                          double *jacobians);
    void *data;
} mp_flow_field;

typedef struct mp_collocation {
    mp_problem problem;
    mp_flow_field field;
    size_t intervals, most;
    double *mesh; /* from 0 to 1 */
    bool is_logarithm[MP_MOST_COLLOCATED];
    double spent; /* roughly the nanoseconds of work so far */

    double values[MP_DEGREE][MP_DEGREE + 1], slopes[MP_DEGREE][MP_DEGREE + 1]; /* at Gauss points */
    double *phase, phase_value;                   /* the condition is phase . y = phase_value */
    double *last;                                 /* the point last linearised */
    double *states, *rates, *shifted, *jacobians; /* at the Gauss points, in terms of u */
    double *spare, *spare_mesh;
    mp_condenser condenser;
} mp_collocation;

extern const double mp_gauss_points[MP_DEGREE], mp_gauss_weights[MP_DEGREE];

static inline size_t mp_cycle_points(const mp_collocation *c) {
    return c->intervals * MP_DEGREE;
}

static inline double mp_cycle_period(const mp_collocation *c, const double *y) {
    return exp(y[c->problem.unknowns - 1]);
}

/* Between number i of a state and of u. */
static inline double mp_to_state(const mp_collocation *c, size_t i, double u) {
    return c->field.scales[i] * (c->is_logarithm[i] ? exp(u) : u);
}

static inline double mp_from_state(const mp_collocation *c, size_t i, double x) {
    return c->is_logarithm[i] ? log(x / c->field.scales[i]) : x / c->field.scales[i];
}

/* ---- collocation.c ---- */

/* `out` must stay where it is. Points need room for `problem.room` numbers. */
mp_status mp_collocation_create(mp_arena *arena, const mp_flow_field *field, mp_collocation *out);
/* Makes y the cycle that fixes the phase. */
void mp_fix_phase(mp_collocation *c, const double *y);
/* Turns values of u into states, in place, and writes du/dt and its Jacobians, which may be NULL.
 */
mp_status mp_cycle_rates(mp_collocation *c, double p, size_t count, double *u, double *rates,
                         double *jacobians);

/* ---- mesh.c ---- */

/* Lagrange's polynomials for the five even places of [0, 1], and their derivatives. */
void mp_lagrange(double s, double values[MP_DEGREE + 1], double slopes[MP_DEGREE + 1]);
/* The sum of u at the five places of an interval, with those weights. */
void mp_combine(const mp_collocation *c, const double *y, size_t interval, const double *weights,
                double *u);
/* u at a time, in periods. */
void mp_cycle_at(const mp_collocation *c, const double *y, double time, double *u);
/* The time of one of the points of y. */
double mp_point_time(const mp_collocation *c, size_t point);
/* Lays an even mesh. */
void mp_set_intervals(mp_collocation *c, size_t intervals);
/* Moves y, and a tangent unless that is NULL, to a mesh that spreads the error evenly, and fixes
 * the phase there. A `fineness` of 1 errs by about 1e-7 of the amplitude; the period errs as its
 * eighth power. */
void mp_adapt_mesh(mp_collocation *c, double fineness, double *y, double *tangent);
/* Makes y two turns of itself. There must be room for twice the intervals. */
void mp_double_cycle(mp_collocation *c, double *y);

/* ---- shape.c ---- */

/* The root mean square distance of the points of y from their mean. */
double mp_cycle_amplitude(const mp_collocation *c, const double *y);
/* The same from the cycle itself, a share of the period later. */
double mp_cycle_shift(const mp_collocation *c, const double *y, double share);
/* The state at each point of y. */
void mp_cycle_states(const mp_collocation *c, const double *y, double *out);
/* The least and greatest value of the quartics through `count` quantities, given at each point. */
void mp_cycle_ranges(const mp_collocation *c, size_t count, const double *quantities, double *low,
                     double *high);
/* States at even distances along the cycle, of which the last is the first. */
void mp_cycle_outline(mp_collocation *c, const double *y, size_t count, double *out);

/* ---- floquet.c ---- */

/* The multipliers of the point last linearised, without the trivial one. `data` is the problem's.
 */
mp_status mp_floquet(void *data, mp_complex *out);
/* The change of y along a solution of the linearised flow that a period turns into its negative,
 * at a flip that was last linearised. */
mp_status mp_flip_direction(mp_collocation *c, double *out);

#endif
