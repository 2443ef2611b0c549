#include "metapop/restore.h"
#include "sweep/work.h"
#include "system/grid.h"

#include <stdlib.h>
#include <string.h>

static size_t start_count(const mp_system *system, mp_start_kind kind) {
    mp_extent extent = mp_system_extent(system);
    size_t states = kind == MP_ONE_START ? 1
                    : kind == MP_CLUSTER_STARTS
                        ? (extent.group_sites ? extent.group_sites : extent.clusters.count)
                        : extent.sites;
    return states * extent.levels * extent.components;
}

static mp_status settle_times(mp_context *ctx, const mp_grid *grid, mp_options *o) {
    mp_times *t = &o->times;
    if (!(t->time >= 0 && t->transient >= 0 && t->every >= 0) ||
        !isfinite(t->time + t->transient + t->every))
        return MP_REFUSE(ctx, "time, transient and every must be finite, and not negative");
    if (t->tolerance != 0 && !(t->tolerance >= 1e-13 && t->tolerance <= 0.01))
        return MP_REFUSE(ctx, "tolerance = %g is out of range: it must be between 1e-13 and 0.01",
                         t->tolerance);
    if (grid->dt > 0) {
        if ((t->time + t->transient) / grid->dt > 1e12)
            return MP_REFUSE(ctx, "dt = %g is too short for a time of %g: the limit is 10^12 steps",
                             grid->dt, t->time + t->transient);
        if (t->time > 0 && mp_whole_steps(grid, t->time) == 0)
            return MP_REFUSE(ctx, "time = %g is less than a step of dt = %g", t->time, grid->dt);
        t->time = mp_whole_steps(grid, t->time);
        t->transient = mp_whole_steps(grid, t->transient);
        t->every = t->every > 0 ? fmax(mp_whole_steps(grid, t->every), grid->dt) : 0;
        o->steps = (size_t)fmin((double)o->steps, round(t->time / grid->dt));
    }
    if (t->every == 0)
        t->every = t->time > 0 ? t->time / fmax((double)o->steps, 1) : 1;
    double spans = floor(t->time / t->every * (1 + 1e-12));
    if (spans > 1e12)
        return MP_REFUSE(ctx, "every = %g is too short for time = %g", t->every, t->time);
    o->steps = (size_t)spans;
    o->transient = o->every = 0;
    return MP_OK;
}

static mp_status check_code(mp_context *ctx, const mp_system *system) {
    for (const mp_patch *p = system->patches; p < system->patches + system->patch_count; p++)
        if (p->form->model->step == mp_missing_rule)
            return MP_REFUSE(ctx,
                             "the model %s came from a saved file, which holds no code. Define it "
                             "or load its plugin, and then load the file again",
                             p->form->model->name);
    const mp_network *driven = mp_driven_network(system);
    return driven ? check_code(ctx, driven->driver) : MP_OK;
}

mp_status mp_case_create(mp_context *ctx, mp_system *system, const mp_options *options,
                         mp_case **out) {
    mp_options whole = *options;
    MP_TRY(check_code(ctx, system));
    const double noise = 0.01, seed = 1;
    if (mp_is_flow(system))
        MP_TRY(settle_times(ctx, &system->grid, &whole));
    if (whole.lists[MP_NOISE].count == 0)
        whole.lists[MP_NOISE] = (mp_vector){1, &noise};
    if (whole.lists[MP_SEED].count == 0)
        whole.lists[MP_SEED] = (mp_vector){1, &seed};
    size_t given = whole.lists[MP_STARTS].count, count = system->value_count;
    if (given == 0)
        whole.start_kind = MP_ONE_START;
    else if (given != start_count(system, whole.start_kind))
        return MP_REFUSE(ctx, "the start has %zu numbers, and the system needs %zu", given,
                         start_count(system, whole.start_kind));
    size_t scattered = whole.lists[MP_START_SCATTER].count;
    if (scattered != 0 && scattered != 2 * given)
        return MP_REFUSE(ctx, "a random start needs a scatter for each of its numbers");
    for (size_t k = 0; k < MP_LIST_OPTIONS; k++)
        count += whole.lists[k].count;

    mp_case *c = malloc(sizeof *c + count * sizeof(double));
    if (!c)
        return MP_OUT_OF_MEMORY(ctx);
    *c = (mp_case){mp_system_retain(system), whole, system->value_count,
                   options->lists[MP_NOISE].count > 0};
    memcpy(c->values, system->values, system->value_count * sizeof(double));
    for (mp_vector *list = c->options.lists; list < c->options.lists + MP_LIST_OPTIONS; list++) {
        if (list->count > 0)
            memcpy(c->values + c->value_count, list->data, list->count * sizeof(double));
        list->data = c->values + c->value_count;
        c->value_count += list->count;
    }
    *out = c;
    return MP_OK;
}

void mp_case_free(mp_case *c) {
    if (c)
        mp_system_release(c->system);
    free(c);
}

mp_status mp_case_check(mp_context *ctx, const mp_case *c, const double *values,
                        const double *passed) {
    MP_TRY(mp_lane_check(ctx, &(mp_lane){c->system, values}, passed));
    size_t same = c->system->value_count;
    while (passed && same < c->value_count && values[same] == passed[same])
        same++;
    if (same == c->value_count)
        return MP_OK;
    double noise = *mp_case_list(c, values, MP_NOISE).data,
           seed = *mp_case_list(c, values, MP_SEED).data;
    if (!(noise >= 0 && noise <= 1))
        return MP_REFUSE(ctx, "noise = %g is out of range: it must be between 0 and 1", noise);
    if (!(seed >= 0 && seed <= 0x1p53) || seed != floor(seed))
        return MP_REFUSE(ctx, "seed = %g is out of range: it must be a whole number, at least 0",
                         seed);
    const mp_form *form = mp_first_form(c->system);
    mp_vector starts = mp_case_list(c, values, MP_STARTS);
    for (const double *x = starts.data; x < starts.data + starts.count; x++)
        if (isinf(*x) || (*x < 0 && !form->model->is_signed))
            return MP_REFUSE(ctx, "a state cannot hold %g: it must be finite%s", *x,
                             form->model->is_signed ? "" : ", and a population cannot be negative");
    mp_vector scatter = mp_case_list(c, values, MP_START_SCATTER);
    for (size_t k = 0; 2 * k < scatter.count && !form->model->is_signed; k++)
        if (starts.data[k] < scatter.data[2 * k] * (1 - 1e-12))
            return MP_REFUSE(
                ctx, "a random start reaches down to %g, and a population cannot be negative",
                starts.data[k] - scatter.data[2 * k]);
    mp_vector bounds = mp_case_list(c, values, MP_BOUNDS);
    for (const double *ends = bounds.data; ends + 1 < bounds.data + bounds.count; ends += 2)
        if (!(ends[0] < ends[1]) || !isfinite(ends[1] - ends[0]))
            return MP_REFUSE(ctx, "the bounds [%g, %g] must be finite, with the lower one first",
                             ends[0], ends[1]);
    return MP_OK;
}

bool mp_cases_match(const mp_case *a, const mp_case *b) {
    const mp_options *x = &a->options, *y = &b->options;
    if (x->steps != y->steps || x->transient != y->transient || x->every != y->every ||
        x->count != y->count || x->start_kind != y->start_kind || x->of != y->of ||
        x->at != y->at || x->by != y->by || x->label != y->label || x->minima != y->minima ||
        x->everywhere != y->everywhere)
        return false;
    if (x->times.time != y->times.time || x->times.transient != y->times.transient ||
        x->times.every != y->times.every || x->times.tolerance != y->times.tolerance ||
        x->times.period != y->times.period)
        return false;
    for (size_t k = 0; k < MP_LIST_OPTIONS; k++) {
        if (x->lists[k].count != y->lists[k].count)
            return false;
        for (size_t i = 0; (k == MP_SHOW || k == MP_ONLY) && i < x->lists[k].count; i++)
            if (x->lists[k].data[i] != y->lists[k].data[i])
                return false;
    }
    return mp_same_shape(a->system, b->system);
}

mp_status mp_check_duration(mp_context *ctx, const mp_case *c, const char *what) {
    if (c->options.steps > 0)
        return MP_OK;
    return MP_REFUSE(ctx, "%s needs %s", what,
                     mp_is_flow(c->system) ? "a time above 0, and at least as long as every"
                                           : "at least one step");
}

mp_status mp_estimate(mp_context *ctx, const mp_analysis *analysis, const mp_case *c,
                      mp_cost *out) {
    mp_plan plan = {0};
    mp_status status = analysis->plan(ctx, c, &plan);
    mp_reduction_free(plan.reduction);
    *out = plan.cost;
    return status;
}
