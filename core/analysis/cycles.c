/* Cycles with their multipliers: the eigenvalues of DF(x_k) ... DF(x_1) along the orbit. */
#include "base/dense.h"
#include "cycle/fuzzy.h"
#include "cycle/multipliers.h"
#include "cycle/orbits.h"
#include "cycle/search.h"
#include "linear/linear.h"

#include <string.h>

static void size_fields(const mp_system *system, size_t count, size_t longest, mp_dims *dims) {
    dims[MP_CYCLE_PERIOD] = dims[MP_CYCLE_STABLE] = mp_dims_of(count);
    dims[MP_CYCLE_MIN] = dims[MP_CYCLE_MAX] = mp_dims_with_state(mp_dims_of(count), system);
    dims[MP_CYCLE_MULTIPLIER] = (mp_dims){2, {count, 2}};
    dims[MP_CYCLE_ORBIT] = mp_dims_with_state((mp_dims){2, {count, longest}}, system);
    dims[MP_CYCLE_MULTIPLIERS] = (mp_dims){3, {count, mp_system_extent(system).dimension, 2}};
}

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    if (mp_is_flow(c->system))
        return MP_REFUSE(ctx, "this search for cycles needs a map");
    if (c->options.count < 1 || c->options.count > MP_LONGEST_CYCLE)
        return MP_REFUSE(ctx, "max_period = %zu is out of range: it must be between 1 and %d",
                         c->options.count, MP_LONGEST_CYCLE);
    size_fields(c->system, 0, 0, out->dims);
    out->footprint = INFINITY; /* a point's lanes are its starts */
    if (mp_system_extent(c->system).fuzzy)
        return mp_plan_fuzzy_cycles(ctx, c->system, c->options.count, &out->cost.point);
    out->cost.point = mp_cycle_search_cost(c->system, c->options.count);
    return mp_orbits_check(ctx, c->system);
}

static mp_status multipliers_of(mp_linear *l, const mp_cycle *cycle, double *product,
                                mp_complex *out) {
    size_t n = l->order;
    for (size_t j = 0; j < cycle->period; j++) {
        mp_engine_set(l->engine, 0, cycle->states + j * n);
        MP_TRY(mp_linearise(l));
        if (j > 0)
            mp_matrix_product(n, n, l->matrix, product, l->dense);
        memcpy(product, j > 0 ? l->dense : l->matrix, n * n * sizeof(double));
    }
    return mp_multipliers(l->arena->ctx, n, product, n, out);
}

static void write_orbit(const mp_work *work, size_t lane, size_t row, size_t longest,
                        const mp_cycle *cycle) {
    size_t n = mp_system_extent(work->lanes[lane].system).dimension;
    double *orbit = mp_output(work, lane, MP_CYCLE_ORBIT) + row * longest * n;
    double *low = mp_output(work, lane, MP_CYCLE_MIN) + row * n;
    double *high = mp_output(work, lane, MP_CYCLE_MAX) + row * n;
    mp_output(work, lane, MP_CYCLE_PERIOD)[row] = (double)cycle->period;
    for (size_t j = 0; j < longest; j++)
        for (size_t i = 0; i < n; i++) {
            double x = orbit[j * n + i] = j < cycle->period ? cycle->states[j * n + i] : NAN;
            low[i] = j == 0 ? x : fmin(low[i], x);
            high[i] = j == 0 ? x : fmax(high[i], x);
        }
}

static mp_status solve(mp_work *work, size_t lane) {
    const mp_lane *own = &work->lanes[lane];
    mp_search search = {
        .lane = *own, .seed = (uint64_t)*mp_work_list(work, lane, MP_SEED).data, .thorough = true};
    size_t n = mp_system_extent(own->system).dimension, longest = 0, row = 0;
    bool fuzzy = mp_system_extent(own->system).fuzzy;
    double *product = fuzzy ? NULL : mp_doubles(work->arena, n * n);
    mp_cycle_list found;
    mp_linear linear;
    MP_TRY(fuzzy ? MP_OK : mp_linear_create(work->arena, 1, own, NULL, &linear));
    MP_TRY((fuzzy ? mp_find_fuzzy_cycles : mp_find_cycles)(work->arena, &search,
                                                           work->options->count, &found));
    for (const mp_cycle *cycle = found.first; cycle; cycle = cycle->next)
        longest = cycle->period;
    mp_dims dims[MP_MOST_FIELDS];
    size_fields(own->system, found.count, longest, dims);
    for (size_t field = MP_CYCLE_PERIOD; field <= MP_CYCLE_MULTIPLIERS; field++)
        MP_TRY(mp_output_resize(work, lane, field, dims[field]));
    for (const mp_cycle *cycle = found.first; cycle; cycle = cycle->next, row++) {
        mp_complex *values = (mp_complex *)mp_output(work, lane, MP_CYCLE_MULTIPLIERS) + row * n;
        write_orbit(work, lane, row, longest, cycle);
        if (fuzzy)
            memcpy(values, cycle->multipliers, n * sizeof *values);
        else
            MP_TRY(multipliers_of(&linear, cycle, product, values));
        ((mp_complex *)mp_output(work, lane, MP_CYCLE_MULTIPLIER))[row] = *values;
        mp_output(work, lane, MP_CYCLE_STABLE)[row] =
            mp_is_stable(false, hypot(values->re, values->im));
    }
    *mp_output(work, lane, MP_CYCLE_STARTS) = (double)found.starts;
    return MP_OK;
}

static mp_status run(mp_work *work) {
    for (size_t lane = 0; lane < work->count; lane++)
        MP_TRY(mp_fail_if_invalid(work, lane, solve(work, lane)));
    return MP_OK;
}

const mp_field mp_cycle_fields[] = {MP_STATUS_FIELD,
                                    {.name = "period"},
                                    {.name = "min", .type = MP_STATES},
                                    {.name = "max", .type = MP_STATES},
                                    {.name = "multiplier", .type = MP_COMPLEXES},
                                    {.name = "stable", .type = MP_TRUTHS},
                                    {.name = "orbit", .type = MP_STATES},
                                    {.name = "multipliers", .type = MP_COMPLEXES},
                                    {.name = "starts"},
                                    {0}};

const mp_analysis mp_cycles = {
    .fields = mp_cycle_fields, .shapes = "k, kS, kS, k2, k, kmS, kn2, -", .plan = plan, .run = run};
