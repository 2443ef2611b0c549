/* The share of an orbit's steps that falls in each of `count` equal bins. A bin holds its lower
 * edge, and the last holds both. Without bounds the orbit is run twice, first to find its range,
 * so that it is never stored. */
#include "base/simd.h"
#include "sweep/work.h"
#include "system/selector.h"

/* Different components do not belong in one histogram, so the default is the first. */
static mp_selection selection_of(const mp_case *c) {
    static const double first = 0;
    mp_selection selection = mp_case_selection(c);
    if (selection.show.count == 0 && !mp_system_extent(c->system).fuzzy)
        selection.show = (mp_vector){1, &first};
    return selection;
}

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    mp_selection selection = selection_of(c);
    MP_TRY(mp_selection_check(ctx, c->system, &selection));
    if (c->options.count < 1 || c->options.steps < 1)
        return MP_REFUSE(ctx, "a histogram needs at least one bin and one step");
    if (c->options.lists[MP_BOUNDS].count != 0 && c->options.lists[MP_BOUNDS].count != 2)
        return MP_REFUSE(ctx, "the range of a histogram is two numbers, as in [0, 5]");
    out->dims[MP_HISTOGRAM_EDGES] = mp_dims_of(c->options.count + 1);
    out->dims[MP_HISTOGRAM_SHARES] = mp_dims_of(c->options.count);
    out->cost.step = 5 * mp_engine_cost(c->system, 0);
    out->footprint = mp_engine_footprint(c->system, false);
    return MP_OK;
}

/* By lane. */
typedef struct tally {
    double low[MP_MOST_LANES], high[MP_MOST_LANES];
    double *edges[MP_MOST_LANES], *shares[MP_MOST_LANES];
} tally;

MP_VECTORISED(static, widen, (tally * t, size_t lanes, const double *x), (t, lanes, x)) {
    MP_EACH (i, lanes) {
        t->low[i] = x[i] < t->low[i] ? x[i] : t->low[i];
        t->high[i] = x[i] > t->high[i] ? x[i] : t->high[i];
    }
}

MP_VECTORISED(static, count_in, (const tally *t, size_t bins, size_t lanes, const double *x),
              (t, bins, lanes, x)) {
    double places[MP_MOST_LANES], last = (double)(bins - 1), width = (double)bins;
    MP_EACH (i, lanes) {
        double place = (x[i] - t->low[i]) / (t->high[i] - t->low[i]) * width;
        place = place < last ? place : last;
        places[i] = ((x[i] >= t->low[i]) & (x[i] <= t->high[i])) ? place : -1;
    }
    for (size_t i = 0; i < lanes; i++) {
        if (places[i] < 0)
            continue;
        size_t bin = (size_t)(int64_t)places[i];
        /* The edges as reported decide, whatever the rounding above. */
        if (x[i] < t->edges[i][bin] && bin > 0)
            bin--;
        else if (x[i] >= t->edges[i][bin + 1] && bin + 1 < bins)
            bin++;
        t->shares[i][bin]++;
    }
}

static mp_status visit(mp_work *work, tally *tallies, bool counting) {
    mp_selection selection = selection_of(work->cases[0]);
    size_t bins = work->options->count, steps = work->options->steps;
    mp_engine *e = NULL;
    mp_selector selector;
    MP_TRY(mp_work_engine(work, false, false, &e));
    MP_TRY(mp_selector_create(work->arena, e, &selection, &selector));
    MP_TRY(mp_pass_transient(work, e));
    for (size_t t = 0; t < steps; t++) {
        MP_TRY(mp_advance(work, e, 1));
        mp_select(&selector);
        for (size_t k = 0; k < selector.count; k++)
            if (counting)
                count_in(tallies, bins, work->count, selector.values + k * e->lanes);
            else
                widen(tallies, work->count, selector.values + k * e->lanes);
    }
    for (size_t lane = 0; counting && lane < work->count; lane++)
        if (mp_orbit_holds(work, e, lane))
            for (size_t bin = 0; bin < bins; bin++)
                tallies->shares[lane][bin] /= (double)steps * (double)selector.count;
    return MP_OK;
}

static mp_status run(mp_work *work) {
    size_t bins = work->options->count;
    bool bounded = work->options->lists[MP_BOUNDS].count > 0;
    tally *t = mp_take(work->arena, 1, sizeof *t);
    MP_TRY(work->arena->status);
    for (size_t lane = 0; lane < work->count; lane++) {
        const double *bounds = mp_work_list(work, lane, MP_BOUNDS).data;
        t->low[lane] = bounded ? bounds[0] : INFINITY;
        t->high[lane] = bounded ? bounds[1] : -INFINITY;
        t->edges[lane] = mp_output(work, lane, MP_HISTOGRAM_EDGES);
        t->shares[lane] = mp_output(work, lane, MP_HISTOGRAM_SHARES);
    }
    if (!bounded)
        MP_TRY(visit(work, t, false));
    for (size_t lane = 0; lane < work->count; lane++) {
        double *low = &t->low[lane], *high = &t->high[lane];
        if (!bounded && *high - *low <= 1e-9 * fabs(*high)) {
            double margin = *high != 0 ? fabs(*high) / 2 : 0.5;
            *low -= margin;
            *high += margin;
        }
        for (size_t k = 0; k < bins; k++)
            t->edges[lane][k] = *low + (*high - *low) * (double)k / (double)bins;
        t->edges[lane][bins] = *high;
    }
    return visit(work, t, true);
}

const mp_analysis mp_histogram = {
    .fields = (const mp_field[]){MP_STATUS_FIELD, {.name = "edges"}, {.name = "shares"}, {0}},
    .shapes = "+b, b",
    .plan = plan,
    .run = run,
};
