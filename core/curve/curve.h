/* Pseudo-arclength continuation of a curve G(u, p) = 0, whatever G stands for (Keller's method).
 * A point y holds the unknowns u, then p. */
#ifndef CURVE_CURVE_H
#define CURVE_CURVE_H

#include "base/arena.h"
#include "metapop/continuation.h"

#include <math.h>

typedef struct mp_crossing {
    mp_special_kind kind;
    size_t multiplicity;
    mp_complex multiplier;
    const double *y, *tangent;
} mp_crossing;

typedef struct mp_problem {
    mp_context *ctx;
    size_t unknowns;
    size_t room; /* if the unknowns change in number along the curve, the most numbers in a point */
    size_t order;         /* the number of multipliers */
    const double *scales; /* a typical size of each unknown */
    double low, high;     /* of p */
    bool is_signed;       /* whether unknowns may be negative */
    /* If not 0, the multipliers are the eigenvalues of a flow, the imaginary axis takes the place
     * of the unit circle, and this is a typical size of the slowest. */
    double rate;
    double noise; /* if G is inexact, a correction this small ends Newton's method */
    void *data;

    /* Writes G(y) and keeps its derivatives. MP_INVALID if G is not defined there. */
    mp_status (*linearise)(void *data, const double *y, double *residual);
    /* With those derivatives, solves [G_u G_p; row] x = b in place of b. False if singular. */
    bool (*solve)(void *data, const double *row, double *b);
    /* Those of the point last linearised, the least stable first; it is stable if all are inside
     * the unit circle. */
    mp_status (*multipliers)(void *data, mp_complex *out);
    /* The share of the way from a to b at which the curve starts to retrace itself or otherwise
     * ends, or a negative number if it does not. May be NULL. */
    double (*retraces)(void *data, const double *a, const double *b);

    double *row, *change, *trial; /* workspace of unknowns + 1 each */
    bool was_undefined;           /* why the last correction failed */
} mp_problem;

typedef struct mp_node {
    double *y, *tangent;
    mp_complex *values;
} mp_node;

/* A curve as it is being followed. */
typedef struct mp_trail {
    mp_problem *problem;
    mp_branch *branch; /* takes the nodes */
    double longest_step;
    mp_status (*report)(void *data, const mp_crossing *crossing);
    void *data;
    /* If not NULL, it writes the node that the branch keeps for a point. */
    mp_status (*describe)(void *data, const double *y, const mp_complex *values, double *node);
    /* If not NULL, it sees each step once that is taken. It may end the curve, shorten the next
     * step, or move b to other unknowns; and it is left to it to see that the curve closes. */
    mp_status (*review)(void *data, const mp_node *a, mp_node *b, double *step, mp_ending *out);
} mp_trail;

/* ---- corrector.c ---- */

mp_node mp_node_create(mp_arena *arena, const mp_problem *g);

/* The metric near `at`: p counts by its range, and u by its root mean square, with each unknown
 * relative to the greater of its size and its scale. */
double mp_inner(const mp_problem *g, const double *at, const double *u, const double *v);
double mp_distance(const mp_problem *g, const double *a, const double *b);
/* False if it has no length. */
bool mp_normalise(const mp_problem *g, const double *at, double *v);
/* Whether no unknown is negative, beyond rounding, that may not be. */
bool mp_is_admissible(const mp_problem *g, const double *y);

/* Moves y onto the curve, at right angles to `normal` or, if that is NULL, at fixed p, and leaves
 * the problem linearised there. MP_INVALID if that fails. */
mp_status mp_correct(mp_problem *g, const double *normal, double *y);
/* The unit tangent at the point last corrected, on the side of `previous`. */
bool mp_tangent(mp_problem *g, const double *y, const double *previous, double *out);
/* Whether a point of the curve lies on the short arc from a to b. */
mp_status mp_arc_holds(mp_problem *g, const double *a, const double *b, const double *y, bool *out);

/* ---- follow.c ---- */

/* Adds a node to the branch. If `values` is NULL, it works out the multipliers. */
mp_status mp_trail_add(const mp_trail *t, const double *y, const mp_complex *values);
/* Follows the curve from a point on it, which is the branch's last node, along a unit tangent. */
mp_status mp_follow(const mp_trail *t, const double *start, const double *tangent, double step,
                    mp_ending *out);
/* The same against the tangent and along it, from the branch's only node. It sets both ends. */
mp_status mp_follow_both_ways(const mp_trail *t, const double *start, const double *tangent,
                              double step);
void mp_reverse_branch(mp_branch *b);

/* ---- crossings.c ---- */

/* Whether no multiplier near the unit circle moves far between two nodes. */
bool mp_multipliers_keep_close(const mp_problem *g, const mp_node *a, const mp_node *b);
/* The cubic through two nodes with their tangents, at the share s of the way. */
void mp_interpolate(const mp_problem *g, const mp_node *a, const mp_node *b, double s, double *y);
/* Reports, and adds as nodes, the points of a step at which multipliers cross the unit circle. If
 * b is not admissible, it stops at the boundary and adds that. */
mp_status mp_scan_step(const mp_trail *t, const mp_node *a, const mp_node *b);

#endif
