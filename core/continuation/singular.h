/* The folds, or the Hopf points, of a flow with two parameters, as a problem for continuation.
 *
 * A point holds the state x, the second parameter as a share of its range from the middle, the
 * squared frequency k, and the first parameter. The equations are f(x) = 0 and two more. With the
 * Jacobian A and borders b and c, let
 *
 *     [A - t  b] [v]   [0]
 *     [  c    0] [g] = [1],    t^2 = -k,    g = g0 + t g1.
 *
 * Then g vanishes where t is an eigenvalue. A fold has g0 = k = 0, and a Hopf point g0 = g1 = 0.
 * Neither system is singular where the two meet, at a Bogdanov-Takens point. */
#ifndef CONTINUATION_SINGULAR_H
#define CONTINUATION_SINGULAR_H

#include "cycle/orbits.h"
#include "metapop/loci.h"

/* The family along one axis of a plane. */
typedef struct mp_slice {
    mp_family family;
    const mp_plane *plane;
    size_t axis;
    double other;
} mp_slice;

typedef struct mp_singular {
    mp_problem problem;
    mp_special_kind kind;
    mp_slice slice; /* along the first parameter */
    mp_maps maps;
    mp_orbits rests;
    mp_case *model;
    bool *holds_second; /* which values of a marked model are the second parameter */
    double *scales;
    double *borders[2], *vectors[2]; /* c and b; (v0, g0, v1, g1), and the same from the left */
    double *derivatives;             /* column-major, with room for one more row */
    double *base, *change, *matrix, *point, *rates;
    int *pivots;
} mp_singular;

/* `out` must stay where it is. */
void mp_slice_plane(const mp_plane *plane, size_t axis, double other, mp_slice *out);

/* The diagram gives the scales, and `second` a value of that parameter at which there are flows.
 * `out` must stay where it is. */
mp_status mp_singular_create(mp_arena *arena, const mp_plane *plane, double second,
                             const mp_diagram *like, mp_singular *out);
/* Readies it for a curve of this kind, whose squared frequency is of about this size. */
void mp_singular_choose(mp_singular *s, mp_special_kind kind, double square);
double mp_singular_second(const mp_singular *s, const double *y);

/* The functions whose zeros on a curve are its landmarks; NaN for those that it cannot have. Their
 * signs are continuous from one call to the next at a point nearby. */
mp_status mp_singular_tests(mp_singular *s, const double *y, double tests[MP_LANDMARK_KINDS],
                            mp_criticality *criticality);

/* ---- landmarks.c ---- */

/* Adds a curve that has been followed to the chart, with its ends and landmarks located. */
mp_status mp_chart_curve(mp_singular *s, mp_branch *b, size_t multiplicity, mp_chart *chart);

#endif
