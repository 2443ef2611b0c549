/* Locating where multipliers cross the unit circle. A determinant would miss a double crossing
 * and stop at a neutral saddle, so the test is a count of the multipliers outside. Bisection
 * narrows each change of it to 1e-6, and linear interpolation of the modulus then errs by 1e-12,
 * without ever solving at the singular point itself. */
#include "curve/curve.h"

#include <string.h>

static const double narrow = 1e-6, narrowest = 1e-11;

typedef struct scan {
    const mp_trail *trail;
    const mp_node *from, *to;
    mp_arena arena;
    double length;
    size_t allowance; /* of bisections */
    bool has_left;    /* the admissible states */
} scan;

/* A point of the curve, at a share of the step. */
typedef struct probe {
    mp_node node;
    double share;
} probe;

/* How far outside the unit circle, or right of the imaginary axis. */
static double excess(const mp_problem *g, mp_complex z) {
    return g->rate ? z.re : hypot(z.re, z.im) - 1;
}

/* What an excess is measured against. */
static double unit(const mp_problem *g, mp_complex z) {
    return g->rate ? g->rate + fabs(z.im) : 1;
}

/* The margin is beyond rounding, so that a neutral one never flickers. */
static bool is_outside(const mp_problem *g, mp_complex z) {
    return excess(g, z) > 1e-9 * unit(g, z);
}

/* From -1 to 1, and 0 on the unit circle. */
static double squashed(const mp_problem *g, mp_complex z) {
    double e = excess(g, z);
    return e / (g->rate ? fabs(e) + 2 * g->rate : e + 2);
}

/* Otherwise a multiplier might leave the circle and return between them. */
bool mp_multipliers_keep_close(const mp_problem *g, const mp_node *a, const mp_node *b) {
    for (size_t k = 0; k < g->order; k++) {
        double from = squashed(g, a->values[k]), to = squashed(g, b->values[k]);
        if (fabs(to - from) > 0.05 + 0.7 * fmin(fabs(from), fabs(to)))
            return false;
    }
    return true;
}

/* Rounding can split a double real multiplier into a pair, hence the margin. */
static mp_special_kind kind_of(const mp_problem *g, mp_complex z) {
    if (fabs(z.im) > 1e-6 * unit(g, z))
        return g->rate ? MP_HOPF : MP_NEIMARK_SACKER;
    return g->rate || z.re > 0 ? MP_BRANCHING : MP_FLIP;
}

static size_t count_outside(const mp_problem *g, const mp_node *at, mp_special_kind kind) {
    size_t count = 0;
    for (const mp_complex *z = at->values; z < at->values + g->order && excess(g, *z) > 0; z++)
        count += is_outside(g, *z) && kind_of(g, *z) == kind;
    return count;
}

/* The total outside, and the parities of the real ones: none changes when two collide there. */
static size_t signature(const mp_problem *g, const mp_node *at) {
    size_t plus = count_outside(g, at, MP_BRANCHING), minus = count_outside(g, at, MP_FLIP);
    size_t total = plus + minus + count_outside(g, at, g->rate ? MP_HOPF : MP_NEIMARK_SACKER);
    return 8 * total + 4 * (plus % 2) + 2 * (minus % 2) + mp_is_admissible(g, at->y);
}

/* Hermite's cubic. */
static double cubic(const mp_node *a, const mp_node *b, double length, double s, size_t k) {
    return a->y[k] + s * s * (3 - 2 * s) * (b->y[k] - a->y[k]) +
           length * s * (1 - s) * ((1 - s) * a->tangent[k] - s * b->tangent[k]);
}

void mp_interpolate(const mp_problem *g, const mp_node *a, const mp_node *b, double s, double *y) {
    double length = mp_distance(g, a->y, b->y);
    for (size_t k = 0; k <= g->unknowns; k++)
        y[k] = cubic(a, b, length, s, k);
}

/* The guess is the step's cubic, moved to pass through both probes. It is so near that Newton's
 * method keeps to this curve beside a branch point. */
static mp_status probe_between(scan *s, const probe *a, const probe *b, double part, probe *out) {
    mp_problem *g = s->trail->problem;
    out->share = a->share + part * (b->share - a->share);
    for (size_t k = 0; k <= g->unknowns; k++) {
        out->node.tangent[k] = s->to->y[k] - s->from->y[k];
        out->node.y[k] =
            cubic(s->from, s->to, s->length, out->share, k) +
            (1 - part) * (a->node.y[k] - cubic(s->from, s->to, s->length, a->share, k)) +
            part * (b->node.y[k] - cubic(s->from, s->to, s->length, b->share, k));
    }
    MP_TRY(mp_correct(g, out->node.tangent, out->node.y));
    return g->multipliers(g->data, out->node.values);
}

static void blend(const mp_problem *g, const double *a, const double *b, double part, double *y) {
    for (size_t k = 0; k < g->unknowns; k++) {
        y[k] = a[k] + part * (b[k] - a[k]);
        if (a[k] * b[k] < 0 && fabs(y[k]) < 1e-9 * g->scales[k])
            y[k] = 0;
    }
    double p = a[g->unknowns] + part * (b[g->unknowns] - a[g->unknowns]);
    y[g->unknowns] = fmin(fmax(p, g->low), g->high);
}

/* Reports the crossing of one kind, if `out` has more such multipliers outside than `in` has. */
static mp_status resolve(scan *s, const mp_node *in, const mp_node *out, mp_special_kind kind,
                         mp_node *found) {
    mp_problem *g = s->trail->problem;
    size_t fewer = count_outside(g, in, kind), more = count_outside(g, out, kind), n = g->unknowns;
    if (more <= fewer)
        return MP_OK;
    mp_complex after = {0}, before = in->values[0];
    for (const mp_complex *z = out->values; z < out->values + g->order; z++)
        after = is_outside(g, *z) && kind_of(g, *z) == kind ? *z : after;
    for (const mp_complex *z = in->values; z < in->values + g->order; z++)
        if (hypot(z->re - after.re, z->im - after.im) <
            hypot(before.re - after.re, before.im - after.im))
            before = *z;
    double rise = excess(g, after) - excess(g, before), width = mp_distance(g, in->y, out->y);
    /* Two that collided outside have not crossed, nor has one that drifts or jumps. */
    if (is_outside(g, before) || rise < 1e-5 * width * (g->rate ? g->rate : 1) ||
        rise > 0.5 * unit(g, after))
        return MP_OK;
    double part = -excess(g, before) / rise;
    blend(g, in->y, out->y, part, found->y);
    for (size_t k = 0; k <= n; k++)
        found->tangent[k] = out->y[k] - in->y[k];
    if (!mp_is_admissible(g, found->y) || !mp_normalise(g, found->y, found->tangent))
        return MP_OK;
    bool turns = s->from->tangent[n] * s->to->tangent[n] <= 0 &&
                 fabs(found->tangent[n]) < 0.01 * (g->high - g->low);
    mp_crossing crossing = {kind == MP_BRANCHING && turns ? MP_FOLD : kind,
                            more - fewer,
                            {kind == MP_FLIP ? -1 : !g->rate, 0},
                            found->y,
                            found->tangent};
    if (kind == MP_NEIMARK_SACKER || kind == MP_HOPF) {
        crossing.multiplicity /= 2;
        crossing.multiplier = (mp_complex){g->rate ? 0 : before.re + part * (after.re - before.re),
                                           fabs(before.im + part * (after.im - before.im))};
    }
    MP_TRY(mp_trail_add(s->trail, found->y, NULL));
    return s->trail->report(s->trail->data, &crossing);
}

static mp_status resolve_all(scan *s, const mp_node *a, const mp_node *b, mp_node *found) {
    const mp_problem *g = s->trail->problem;
    for (mp_special_kind kind = MP_BRANCHING; kind <= MP_HOPF; kind++) {
        MP_TRY(resolve(s, a, b, kind, found));
        MP_TRY(resolve(s, b, a, kind, found));
    }
    s->has_left = !mp_is_admissible(g, b->y);
    if (!s->has_left)
        return MP_OK;
    double part = 1;
    for (size_t k = 0; k < g->unknowns; k++)
        if (b->y[k] < -1e-9 * g->scales[k])
            part = fmin(part, a->y[k] / (a->y[k] - b->y[k]));
    blend(g, a->y, b->y, fmax(part, 0), found->y);
    return mp_trail_add(s->trail, found->y, NULL);
}

static mp_status bisect(scan *s, const probe *a, const probe *b) {
    static const double parts[] = {0.4871, 0.31, 0.69}; /* uneven, to miss round numbers */
    const mp_problem *g = s->trail->problem;
    if (s->has_left || signature(g, &a->node) == signature(g, &b->node))
        return MP_OK;
    probe middle = {.node = mp_node_create(&s->arena, g)};
    MP_TRY(s->arena.status);
    /* A fast eigenvalue of a stiff flow passes the slow ones within a narrow bracket. */
    bool is_fast = g->rate && !mp_multipliers_keep_close(g, &a->node, &b->node);
    bool is_wide = (b->share - a->share) * s->length > (is_fast ? narrowest : narrow);
    for (size_t k = 0; is_wide && k < 3 && s->allowance > 0; k++) {
        s->allowance--;
        mp_status status = probe_between(s, a, b, parts[k], &middle);
        if (status == MP_INVALID)
            continue;
        MP_TRY(status);
        MP_TRY(bisect(s, a, &middle));
        return bisect(s, &middle, b);
    }
    return resolve_all(s, &a->node, &b->node, &middle.node);
}

mp_status mp_scan_step(const mp_trail *t, const mp_node *a, const mp_node *b) {
    const mp_problem *g = t->problem;
    scan s = {t, a, b, {.ctx = g->ctx}, mp_distance(g, a->y, b->y), 40 * (g->order + 2), false};
    mp_status status = bisect(&s, &(probe){*a, 0}, &(probe){*b, 1});
    mp_arena_free(&s.arena);
    return status;
}
