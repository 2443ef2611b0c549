/* The risk of quasi-extinction (Ginzburg, Slobodkin, Johnson and Bindman, 1982): the share of
 * `count` runs in which a selected quantity has been below a threshold by each step. Run k is the
 * orbit of seed + k, and the runs of a point are its lanes. None is stored. */
#include "base/simd.h"
#include "sweep/work.h"
#include "system/selector.h"

#include <string.h>

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    mp_selection selection = mp_case_selection(c);
    MP_TRY(mp_selection_check(ctx, c->system, &selection));
    if (c->options.lists[MP_THRESHOLD].count != 1 || isnan(*c->options.lists[MP_THRESHOLD].data))
        return MP_REFUSE(ctx, "a risk needs a threshold, as in below=10");
    if (mp_system_extent(c->system).fuzzy)
        return MP_REFUSE(ctx, "a fuzzy state is neither above nor below a threshold; take level() "
                              "of the states of simulate");
    size_t places = mp_selection_places(c->system, &selection);
    size_t quantities = mp_selection_quantities(c->system, &selection);
    mp_dims *curve = &out->dims[MP_RISK_CURVE], *items = &out->dims[MP_RISK_PROBABILITY];
    *curve = out->dims[MP_RISK_TIME] = mp_dims_of(c->options.steps + 1);
    for (size_t k = 0; k < 2; k++)
        if ((k ? quantities : places) > 1) {
            *items = mp_dims_append(*items, k ? quantities : places);
            *curve = mp_dims_append(*curve, k ? quantities : places);
        }
    out->dims[MP_RISK_ERROR] = *items;
    out->cost.step = (double)c->options.count * mp_engine_cost(c->system, 0);
    out->footprint = INFINITY;
    return MP_OK;
}

/* A batch whose lanes are the runs of one point from `first` on. */
static mp_status replicate(const mp_work *work, size_t lane, size_t first, mp_work *out) {
    const mp_case *c = work->cases[lane];
    size_t seed = (size_t)(c->options.lists[MP_SEED].data - c->values);
    double *values = mp_doubles(out->arena, out->width * c->value_count);
    MP_TRY(out->arena->status);
    for (size_t i = 0; i < out->width; i++, values += c->value_count) {
        memcpy(values, work->lanes[lane].values, c->value_count * sizeof(double));
        values[seed] += (double)(first + i);
        out->lanes[i] = (mp_lane){c->system, values};
        out->cases[i] = c;
        out->points[i] = work->points[lane];
    }
    return MP_OK;
}

/* A run that has fallen takes a threshold that nothing is below. */
MP_VECTORISED(static, add_falls, (size_t runs, const double *x, double *thresholds, double *total),
              (runs, x, thresholds, total)) {
    int64_t falls = 0;
    for (size_t i = 0; i < runs; i++)
        falls += x[i] < thresholds[i];
    if (falls == 0)
        return;
    MP_EACH (i, runs)
        thresholds[i] = x[i] < thresholds[i] ? NAN : thresholds[i];
    *total += (double)falls;
}

static bool has_fallen(size_t items, size_t lanes, const double *thresholds) {
    for (size_t k = 0; k < items; k++)
        if (!isnan(thresholds[k * lanes]))
            return false;
    return true;
}

/* Counts each run at the step where it first falls. `holds` turns false if one diverges before. */
static mp_status count_falls(mp_work *runs, double *curve, bool *holds) {
    mp_selection selection = mp_case_selection(runs->cases[0]);
    double threshold = *mp_work_list(runs, 0, MP_THRESHOLD).data;
    mp_engine *e = NULL;
    mp_selector s;
    MP_TRY(mp_work_engine(runs, false, false, &e));
    MP_TRY(mp_selector_create(runs->arena, e, &selection, &s));
    double *thresholds = mp_doubles(runs->arena, s.count * e->lanes);
    MP_TRY(runs->arena->status);
    for (size_t k = 0; k < s.count * e->lanes; k++)
        thresholds[k] = threshold;
    MP_TRY(mp_pass_transient(runs, e));
    for (size_t t = 0; t <= runs->options->steps; t++) {
        MP_TRY(mp_advance(runs, e, t > 0));
        mp_select(&s);
        for (size_t k = 0; k < s.count; k++)
            add_falls(runs->count, s.values + k * e->lanes, thresholds + k * e->lanes,
                      &curve[t * s.count + k]);
    }
    for (size_t i = 0; i < runs->count && *holds; i++)
        *holds = has_fallen(s.count, e->lanes, thresholds + i) || mp_orbit_holds(runs, e, i);
    return MP_OK;
}

static void report(mp_work *work, size_t lane) {
    mp_selection selection = mp_case_selection(work->cases[lane]);
    const mp_system *system = work->lanes[lane].system;
    size_t items =
        mp_selection_places(system, &selection) * mp_selection_quantities(system, &selection);
    double *curve = mp_output(work, lane, MP_RISK_CURVE), runs = (double)work->options->count;
    for (size_t k = 0; k < items; k++) {
        double fallen = 0;
        for (size_t t = 0; t <= work->options->steps; t++) {
            fallen += curve[t * items + k];
            curve[t * items + k] = fallen / runs;
            mp_output(work, lane, MP_RISK_TIME)[t] = mp_time_after(work, t);
        }
        mp_output(work, lane, MP_RISK_PROBABILITY)[k] = fallen / runs;
        mp_output(work, lane, MP_RISK_ERROR)[k] = sqrt(fallen * (runs - fallen) / runs) / runs;
    }
}

static mp_status run(mp_work *work) {
    double footprint = mp_engine_footprint(work->lanes->system, false);
    size_t width = footprint > 16384 ? 1 : footprint > 256 ? 8 : MP_USUAL_LANES;
    double rounds = (double)work->count * ceil((double)work->options->count / (double)width);
    mp_gauge_begin(work->ctx->gauge, work->count,
                   rounds * mp_time_after(work, work->options->steps));
    for (size_t lane = 0, total = work->options->count; lane < work->count; lane++) {
        mp_arena arena = {.ctx = work->ctx};
        mp_work runs = *work;
        runs.arena = &arena;
        runs.width = width;
        bool holds = true;
        for (size_t first = 0; first < total && holds; first += width) {
            runs.count = total - first < width ? total - first : width;
            mp_status status = replicate(work, lane, first, &runs);
            if (status == MP_OK)
                status = count_falls(&runs, mp_output(work, lane, MP_RISK_CURVE), &holds);
            mp_arena_free(&arena);
            MP_TRY(status);
        }
        if (holds)
            report(work, lane);
    }
    return MP_OK;
}

const mp_analysis mp_risk = {
    .fields = (const mp_field[]){MP_STATUS_FIELD,
                                 {.name = "probability"},
                                 {.name = "error"},
                                 {.name = "time"},
                                 {.name = "curve"},
                                 {0}},
    .shapes = "PW, PW, t, tPW",
    .plan = plan,
    .run = run,
};
