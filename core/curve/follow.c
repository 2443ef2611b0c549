/* Stepping along a curve: predict y + h t along the tangent, and correct at right angles to it. A
 * step is halved until it is nearly straight and no multiplier near the unit circle moves far. */
#include "curve/curve.h"

#include <stdlib.h>
#include <string.h>

static const double shortest_step = 1e-9, least_cosine = 0.985;
enum { LONGEST_CRAWL = 200 }; /* tiny steps in a row, after which a curve counts as stalled */

static mp_status find_multipliers(mp_problem *g, const double *y, mp_complex *out) {
    MP_TRY(g->linearise(g->data, y, g->change));
    return g->multipliers(g->data, out);
}

static mp_status write_node(const mp_trail *t, const double *y, const mp_complex *values,
                            double *node) {
    mp_problem *g = t->problem;
    if (t->describe) {
        mp_complex *found = (mp_complex *)g->row;
        MP_TRY(values ? MP_OK : find_multipliers(g, y, found));
        return t->describe(t->data, y, values ? values : found, node);
    }
    memcpy(node, y, (g->unknowns + 1) * sizeof(double));
    for (size_t k = 0; k < g->unknowns && !g->is_signed; k++)
        node[k] = node[k] > 0 ? node[k] : 0;
    mp_complex *own = (mp_complex *)(node + g->unknowns + 1);
    if (!values)
        return find_multipliers(g, node, own);
    memcpy(own, values, g->order * sizeof *own);
    return MP_OK;
}

mp_status mp_trail_add(const mp_trail *t, const double *y, const mp_complex *values) {
    mp_problem *g = t->problem;
    mp_branch *b = t->branch;
    if ((b->count & (b->count - 1)) == 0) { /* the room doubles at each power of two */
        size_t bytes = (2 * b->count + 1) * b->width * sizeof(double);
        MP_TRY(mp_afford(g->ctx, (double)bytes, "a branch", "Use a longer step."));
        double *nodes = realloc(b->nodes, bytes);
        if (!nodes)
            return MP_OUT_OF_MEMORY(g->ctx);
        b->nodes = nodes;
    }
    mp_status status = write_node(t, y, values, b->nodes + b->count * b->width);
    b->count += status == MP_OK;
    return status == MP_INVALID ? MP_OK : status;
}

/* Fills b a step of h from a, or at the end of the range if that is nearer. MP_INVALID asks for a
 * shorter step. `bend` is the correction as a share of the most allowed. */
static mp_status try_step(mp_problem *g, const mp_node *a, double h, mp_node *b, double *bend) {
    size_t n = g->unknowns;
    double reach = a->y[n] + h * a->tangent[n], p = fmin(fmax(reach, g->low), g->high);
    bool lands = p != reach;
    if (lands)
        h = (p - a->y[n]) / a->tangent[n];
    for (size_t k = 0; k < n; k++)
        b->y[k] = a->y[k] + h * a->tangent[k];
    b->y[n] = p;
    memcpy(g->trial, b->y, (n + 1) * sizeof(double));
    MP_TRY(mp_correct(g, lands ? NULL : a->tangent, b->y));
    *bend = mp_distance(g, g->trial, b->y) / (0.08 * h + 1e-10);
    if (*bend > 1 || b->y[n] < g->low || b->y[n] > g->high)
        return MP_INVALID;
    if (!mp_tangent(g, b->y, a->tangent, b->tangent) ||
        mp_inner(g, b->y, a->tangent, b->tangent) <
            least_cosine * sqrt(mp_inner(g, b->y, a->tangent, a->tangent))) {
        if (!lands) /* a range often ends at a singular point, such as a rate of zero */
            return MP_INVALID;
        memcpy(b->tangent, a->tangent, (n + 1) * sizeof(double));
    }
    MP_TRY(g->multipliers(g->data, b->values));
    return h < 1e-5 || mp_multipliers_keep_close(g, a, b) ? MP_OK : MP_INVALID;
}

static bool leaves_range(const mp_problem *g, const mp_node *a, double margin) {
    double p = a->y[g->unknowns], slope = a->tangent[g->unknowns];
    margin *= g->high - g->low;
    return (slope < 0 && p <= g->low + margin) || (slope > 0 && p >= g->high - margin);
}

static bool is_unbounded(const mp_problem *g, const double *y) {
    for (size_t k = 0; k < g->unknowns; k++)
        if (fabs(y[k]) > 1e4 * g->scales[k])
            return true;
    return false;
}

/* Takes an accepted step. *out stays MP_END_TOO_LONG unless the curve ends within it. */
static mp_status take_step(const mp_trail *t, const mp_node *a, mp_node *b, const double *start,
                           mp_ending *out) {
    mp_problem *g = t->problem;
    bool closes = false;
    MP_TRY(mp_scan_step(t, a, b));
    if (!mp_is_admissible(g, b->y)) {
        *out = MP_END_BOUNDARY;
        return MP_OK;
    }
    if (start)
        MP_TRY(mp_arc_holds(g, a->y, b->y, start, &closes));
    if (closes || is_unbounded(g, b->y))
        *out = closes ? MP_END_CLOSED : MP_END_UNBOUNDED;
    return closes ? mp_trail_add(t, start, NULL) : mp_trail_add(t, b->y, b->values);
}

static mp_status walk(const mp_trail *t, mp_node a, mp_node b, const double *start, double h,
                      mp_ending *out) {
    mp_problem *g = t->problem;
    size_t most = 2000 + (size_t)(40 / t->longest_step);
    for (size_t steps = 0, crawled = 0; steps < most && *out == MP_END_TOO_LONG;) {
        if (leaves_range(g, &a, h < shortest_step ? 1e-6 : 0)) {
            *out = MP_END_RANGE;
            break;
        }
        if (h < shortest_step || crawled > LONGEST_CRAWL) {
            *out = g->was_undefined ? MP_END_UNDEFINED : MP_END_STALLED;
            break;
        }
        double bend = 0;
        mp_status status = try_step(g, &a, h, &b, &bend);
        MP_TRY(status == MP_INVALID ? MP_OK : status);
        double turn = status == MP_OK && g->retraces ? g->retraces(g->data, a.y, b.y) : -1;
        if (status == MP_INVALID || (turn >= 0 && h > 1e-3)) {
            h /= 2;
        } else if (turn >= 0) {
            *out = MP_END_FLIP;
            mp_interpolate(g, &a, &b, turn, g->trial);
            return mp_trail_add(t, g->trial, NULL);
        } else {
            MP_TRY(take_step(t, &a, &b, steps++ > 3 && !t->review ? start : NULL, out));
            h = fmin(bend < 0.5 ? 1.6 * h : h, t->longest_step);
            if (t->review && *out == MP_END_TOO_LONG)
                MP_TRY(t->review(t->data, &a, &b, &h, out));
            crawled = h < 2e-3 * t->longest_step ? crawled + 1 : 0;
            mp_node passed = a;
            a = b;
            b = passed;
        }
    }
    return MP_OK;
}

mp_status mp_follow(const mp_trail *t, const double *start, const double *tangent, double step,
                    mp_ending *out) {
    mp_problem *g = t->problem;
    mp_arena arena = {.ctx = g->ctx};
    mp_node a = mp_node_create(&arena, g), b = mp_node_create(&arena, g);
    mp_status status = arena.status;
    *out = MP_END_TOO_LONG;
    if (status == MP_OK) {
        const double *last = t->branch->nodes + (t->branch->count - 1) * t->branch->width;
        memcpy(a.y, start, (g->unknowns + 1) * sizeof(double));
        memcpy(a.tangent, tangent, (g->unknowns + 1) * sizeof(double));
        if (t->describe)
            status = find_multipliers(g, a.y, a.values);
        else
            memcpy(a.values, last + g->unknowns + 1, g->order * sizeof(mp_complex));
    }
    if (status == MP_OK)
        status = walk(t, a, b, start, fmin(step, t->longest_step), out);
    mp_arena_free(&arena);
    return status;
}

void mp_reverse_branch(mp_branch *b) {
    for (size_t i = 0; i < b->count / 2; i++)
        for (size_t k = 0; k < b->width; k++) {
            double *x = b->nodes + i * b->width + k;
            double *y = b->nodes + (b->count - 1 - i) * b->width + k, held = *x;
            *x = *y;
            *y = held;
        }
}

mp_status mp_follow_both_ways(const mp_trail *t, const double *start, const double *tangent,
                              double step) {
    mp_branch *b = t->branch;
    double *back = t->problem->change; /* mp_follow() copies it before it is needed */
    for (size_t k = 0; k <= t->problem->unknowns; k++)
        back[k] = -tangent[k];
    MP_TRY(mp_follow(t, start, back, step, &b->ends[0]));
    mp_reverse_branch(b);
    if (b->ends[0] != MP_END_CLOSED)
        return mp_follow(t, start, tangent, step, &b->ends[1]);
    b->ends[1] = MP_END_CLOSED;
    return MP_OK;
}
