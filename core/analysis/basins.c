/* Orbits get one label if they have the same kind and period and, on a cycle, pass through the same
 * state; so cycles that differ only in which sites are in phase are told apart. Orbits without a
 * period must agree in their means and in the mean distances between sites, to within a twentieth
 * of each density's range and twice their own sampling noise. Each label keeps the running average
 * of its orbits, and labels whose averages come to agree are merged.
 *
 * Labels count from 1 in order of appearance, afresh for each value of an axis that is not a start.
 */
#include "analysis/basins.h"

#include "sweep/result.h"

#include <string.h>

typedef struct attractor {
    double kind, period, members;
    double *features; /* the notes, the means and the ranges */
    size_t label;
} attractor;

typedef struct census {
    mp_arena arena;
    mp_result *result;
    size_t unknowns, count;
    attractor *known;
} census;

static double *cell_of(const census *c, size_t field, size_t point) {
    return mp_result_get(c->result, field, point).data;
}

static size_t feature_count(const census *c) {
    return MP_NOTE_STATE + 3 * c->unknowns;
}

static void read_point(const census *c, size_t point, attractor *a) {
    size_t n = c->unknowns;
    double *means = a->features + MP_NOTE_STATE + n;
    a->kind = *cell_of(c, MP_ATTRACTOR_KIND, point);
    a->period = *cell_of(c, MP_ATTRACTOR_PERIOD, point);
    memcpy(a->features, cell_of(c, MP_ATTRACTOR_NOTES, point),
           (MP_NOTE_STATE + n) * sizeof(double));
    memcpy(means, cell_of(c, MP_ATTRACTOR_MEAN, point), n * sizeof(double));
    for (size_t k = 0; k < n; k++)
        means[n + k] =
            cell_of(c, MP_ATTRACTOR_MAX, point)[k] - cell_of(c, MP_ATTRACTOR_MIN, point)[k];
}

static bool recurs(const attractor *a) {
    return a->kind == MP_KIND_FIXED || a->kind == MP_KIND_PERIODIC;
}

static bool agree(const census *c, const attractor *a, const attractor *b) {
    /* The period of a flow is a measured time. */
    if (a->kind != b->kind || fabs(a->period - b->period) > fmin(1e-3 * a->period, 0.5))
        return false;
    const double *x = a->features, *y = b->features;
    double floor = 1e-4 * fmax(x[MP_NOTE_SIZE], y[MP_NOTE_SIZE]);
    double share = recurs(a) ? 0 : 0.05 + 2 * fmax(x[MP_NOTE_NOISE], y[MP_NOTE_NOISE]);
    size_t n = c->unknowns;
    for (size_t k = MP_NOTE_STATE; k < MP_NOTE_STATE + n; k++) {
        double tolerance = floor + share * fmax(x[2 * n + k], y[2 * n + k]);
        if (fabs(x[k] - y[k]) > tolerance || (!recurs(a) && fabs(x[n + k] - y[n + k]) > tolerance))
            return false;
    }
    return true;
}

/* The index of the attractor that the point joins, or founds. */
static mp_status place(census *c, size_t point, size_t *index) {
    attractor *own = &c->known[c->count];
    if (!own->features)
        own->features = mp_doubles(&c->arena, feature_count(c));
    MP_TRY(c->arena.status);
    read_point(c, point, own);
    own->members = 0;
    attractor *found = c->known;
    while (found < own && !agree(c, found, own))
        found++;
    found->members++;
    for (size_t k = 0; k < feature_count(c); k++)
        found->features[k] += (own->features[k] - found->features[k]) / found->members;
    c->count += found == own;
    *index = (size_t)(found - c->known);
    return MP_OK;
}

static mp_status label_slice(census *c, size_t first, size_t stride, size_t count) {
    c->count = 0;
    for (size_t k = 0, point = first; k < count; k++, point += stride) {
        MP_TRY(mp_poll(c->arena.ctx));
        double *label = cell_of(c, MP_ATTRACTOR_LABEL, point);
        size_t index = 0;
        if (mp_result_outcome(c->result, point) >= MP_POINT_DIVERGED || isnan(*label))
            continue;
        MP_TRY(place(c, point, &index));
        *label = (double)index;
    }
    size_t labels = 0;
    for (attractor *a = c->known; a < c->known + c->count; a++) {
        MP_TRY(mp_poll(c->arena.ctx));
        const attractor *same = recurs(a) ? a : c->known;
        while (same < a && !agree(c, same, a))
            same++;
        a->label = same < a ? same->label : ++labels;
    }
    for (size_t k = 0, point = first; k < count; k++, point += stride) {
        double *label = cell_of(c, MP_ATTRACTOR_LABEL, point);
        if (mp_result_outcome(c->result, point) < MP_POINT_DIVERGED && !isnan(*label))
            *label = (double)c->known[(size_t)*label].label;
    }
    return MP_OK;
}

mp_status mp_label_attractors(mp_context *ctx, const mp_sweep *sweep, mp_result *result) {
    bool starts[2] = {sweep->axis_count > 0 && sweep->axes[0].is_start,
                      sweep->axis_count > 1 && sweep->axes[1].is_start};
    size_t columns = sweep->axis_count > 1 ? sweep->axes[1].count : 1,
           rows = result->points / columns;
    size_t count = (starts[0] ? rows : 1) * (starts[1] ? columns : 1),
           stride = starts[1] ? 1 : columns;
    census c = {.arena = {.ctx = ctx}, .result = result};
    c.known = mp_take(&c.arena, count + 1, sizeof(attractor));
    mp_status status = c.arena.status;
    for (size_t slice = 0; count > 1 && slice < result->points / count && status == MP_OK;
         slice++) {
        size_t first = starts[1] ? slice * columns : slice, unknowns = 0;
        for (size_t k = 0; k < count && unknowns == 0; k++) {
            mp_dims notes = mp_result_get(result, MP_ATTRACTOR_NOTES, first + k * stride).dims;
            if (mp_result_outcome(result, first + k * stride) < MP_POINT_FAILED &&
                notes.lengths[0] > 0)
                unknowns = notes.lengths[0] - MP_NOTE_STATE;
        }
        if (unknowns > c.unknowns)
            memset(c.known, 0, (count + 1) * sizeof(attractor));
        c.unknowns = unknowns;
        if (unknowns > 0)
            status = label_slice(&c, first, stride, count);
    }
    mp_arena_free(&c.arena);
    return status;
}
