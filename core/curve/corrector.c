/* The metric of a curve, and Newton's method onto it. */
#include "curve/curve.h"

#include <string.h>

enum { NEWTON_STEPS = 12 };

mp_node mp_node_create(mp_arena *arena, const mp_problem *g) {
    size_t room = g->room ? g->room : g->unknowns + 1;
    mp_node node = {.y = mp_doubles(arena, room)};
    node.tangent = mp_doubles(arena, room);
    node.values = mp_take(arena, g->order, sizeof(mp_complex));
    return node;
}

static double weight(const mp_problem *g, const double *at, size_t k) {
    if (k == g->unknowns)
        return 1 / ((g->high - g->low) * (g->high - g->low));
    double size = fabs(at[k]) > g->scales[k] ? at[k] : g->scales[k];
    return 1 / (size * size * (double)g->unknowns);
}

double mp_inner(const mp_problem *g, const double *at, const double *u, const double *v) {
    double sum = 0;
    for (size_t k = 0; k <= g->unknowns; k++)
        sum += weight(g, at, k) * u[k] * v[k];
    return sum;
}

double mp_distance(const mp_problem *g, const double *a, const double *b) {
    double sum = 0;
    for (size_t k = 0; k <= g->unknowns; k++)
        sum += weight(g, a, k) * (a[k] - b[k]) * (a[k] - b[k]);
    return sqrt(sum);
}

bool mp_normalise(const mp_problem *g, const double *at, double *v) {
    double length = sqrt(mp_inner(g, at, v, v));
    if (!(length > 0 && isfinite(length)))
        return false;
    for (size_t k = 0; k <= g->unknowns; k++)
        v[k] /= length;
    return true;
}

bool mp_is_admissible(const mp_problem *g, const double *y) {
    for (size_t k = 0; k < g->unknowns && !g->is_signed; k++)
        if (y[k] < -1e-9 * g->scales[k])
            return false;
    return true;
}

static void set_row(mp_problem *g, const double *at, const double *normal) {
    for (size_t k = 0; k <= g->unknowns; k++)
        g->row[k] = normal ? weight(g, at, k) * normal[k] : k == g->unknowns;
}

/* Rounding must not bring back a species that is absent. */
static void keep_zeros(const mp_problem *g, const double *y, double *change) {
    for (size_t k = 0; k < g->unknowns; k++)
        if (y[k] == 0 && fabs(change[k]) < 1e-13 * g->scales[k])
            change[k] = 0;
}

/* [G_u G_p; normal] d = [G; 0], and y <- y - d. Beside a branch point the matrix is nearly
 * singular and d is rounding noise, so a residual at rounding level also ends the iteration. */
mp_status mp_correct(mp_problem *g, const double *normal, double *y) {
    size_t n = g->unknowns;
    double moved = INFINITY, enough = fmax(1e-10, g->noise);
    set_row(g, y, normal);
    for (size_t turn = 0; turn < NEWTON_STEPS; turn++) {
        MP_TRY(mp_poll(g->ctx));
        mp_status status = g->linearise(g->data, y, g->change);
        g->was_undefined = status == MP_INVALID;
        MP_TRY(status);
        g->change[n] = 0;
        double residual = sqrt(mp_inner(g, y, g->change, g->change)), before = moved;
        if (residual < (turn < 3 ? 5e-16 : 2e-14) || (moved < enough && residual < enough))
            return MP_OK;
        if (!isfinite(residual) || !g->solve(g->data, g->row, g->change))
            break;
        moved = sqrt(mp_inner(g, y, g->change, g->change));
        if (!(moved < 1) || (turn > 1 && moved > 2 * before && moved > 1e-8))
            break;
        keep_zeros(g, y, g->change);
        for (size_t k = 0; k < n + (normal != NULL); k++)
            y[k] -= g->change[k];
    }
    return MP_INVALID;
}

/* [G_u G_p; previous] t = [0; 1]. */
bool mp_tangent(mp_problem *g, const double *y, const double *previous, double *out) {
    set_row(g, y, previous);
    memset(out, 0, g->unknowns * sizeof(double));
    out[g->unknowns] = 1;
    if (!g->solve(g->data, g->row, out) || !mp_normalise(g, y, out))
        return false;
    keep_zeros(g, y, out);
    return true;
}

/* The foot of y on the chord is corrected onto the arc, which tells apart curves that pass nearer
 * to each other than an arc does to its chord. */
mp_status mp_arc_holds(mp_problem *g, const double *a, const double *b, const double *y,
                       bool *out) {
    size_t n = g->unknowns;
    double *chord = g->change, *foot = g->trial, length = mp_distance(g, a, b);
    *out = false;
    if (!(length > 0) || mp_distance(g, a, y) > 1.1 * length)
        return MP_OK;
    for (size_t k = 0; k <= n; k++) {
        chord[k] = b[k] - a[k];
        foot[k] = y[k] - a[k];
    }
    double share = mp_inner(g, y, chord, foot) / mp_inner(g, y, chord, chord);
    for (size_t k = 0; k <= n; k++)
        foot[k] = a[k] + share * chord[k];
    if (share < -0.01 || share > 1.01 || mp_distance(g, y, foot) > 0.1 * length)
        return MP_OK;
    for (size_t k = 0; k <= n; k++) /* so that the plane of the correction passes through y */
        chord[k] *= weight(g, y, k) / weight(g, foot, k);
    mp_status status = mp_correct(g, chord, foot);
    *out = status == MP_OK && mp_distance(g, y, foot) < 1e-6;
    return status == MP_INVALID ? MP_OK : status;
}
