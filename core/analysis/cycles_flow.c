/* The cycles of a flow, as an analysis. */
#include "cycle/search.h"
#include "periodic/search.h"
#include "sweep/work.h"

#include <string.h>

static void size_fields(const mp_system *system, size_t count, mp_dims *dims) {
    dims[MP_CYCLE_PERIOD] = dims[MP_CYCLE_STABLE] = mp_dims_of(count);
    dims[MP_CYCLE_MIN] = dims[MP_CYCLE_MAX] = mp_dims_with_state(mp_dims_of(count), system);
    dims[MP_CYCLE_MULTIPLIER] = (mp_dims){2, {count, 2}};
    dims[MP_CYCLE_ORBIT] = mp_dims_with_state((mp_dims){2, {count, MP_OUTLINE}}, system);
    dims[MP_CYCLE_MULTIPLIERS] = (mp_dims){3, {count, mp_system_extent(system).dimension - 1, 2}};
}

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    mp_extent extent = mp_system_extent(c->system);
    if (!extent.is_flow)
        return MP_REFUSE(ctx, "this search for cycles needs a flow");
    if (extent.dimension > MP_MOST_COLLOCATED)
        return MP_REFUSE(ctx,
                         "the cycles of a flow are solved for up to %d unknowns, and this system "
                         "has %zu; use fewer sites, or attractor or sync",
                         MP_MOST_COLLOCATED, extent.dimension);
    size_fields(c->system, 0, out->dims);
    out->footprint = INFINITY; /* a point's lanes are its starts */
    out->cost.point = mp_search_cost(c->system, true) + mp_loop_search_cost(c->system, true);
    return mp_linear_check(ctx, c->system, NULL);
}

static mp_status solve(mp_work *work, size_t lane) {
    const mp_lane *own = &work->lanes[lane];
    mp_search search = {.lane = *own, .seed = mp_work_seed(work, lane), .thorough = true};
    size_t row = 0;
    double longest = work->options->times.period;
    mp_found rests;
    mp_loops found;
    MP_TRY(mp_find_equilibria(work->arena, &search, &rests));
    MP_TRY(mp_find_loops(work->arena, &search, &rests, longest > 0 ? longest : INFINITY, &found));
    mp_dims dims[MP_MOST_FIELDS];
    size_fields(own->system, found.count, dims);
    for (size_t field = MP_CYCLE_PERIOD; field <= MP_CYCLE_MULTIPLIERS; field++)
        MP_TRY(mp_output_resize(work, lane, field, dims[field]));
    for (const mp_loop *loop = found.first; loop; loop = loop->next, row++) {
        const mp_complex *values = loop->multipliers;
        double stable = mp_is_stable(false, hypot(values->re, values->im));
        const void *sources[] = {
            [MP_CYCLE_PERIOD] = &loop->period, [MP_CYCLE_MIN] = loop->low,
            [MP_CYCLE_MAX] = loop->high,       [MP_CYCLE_MULTIPLIER] = values,
            [MP_CYCLE_STABLE] = &stable,       [MP_CYCLE_ORBIT] = loop->outline,
            [MP_CYCLE_MULTIPLIERS] = values};
        for (size_t field = MP_CYCLE_PERIOD; field <= MP_CYCLE_MULTIPLIERS; field++) {
            size_t size = mp_dims_size(&dims[field]) / found.count;
            memcpy(mp_output(work, lane, field) + row * size, sources[field],
                   size * sizeof(double));
        }
    }
    *mp_output(work, lane, MP_CYCLE_STARTS) = (double)found.starts;
    return MP_OK;
}

static mp_status run(mp_work *work) {
    for (size_t lane = 0; lane < work->count; lane++)
        MP_TRY(mp_fail_if_invalid(work, lane, solve(work, lane)));
    return MP_OK;
}

const mp_analysis mp_flow_cycles = {
    .fields = mp_cycle_fields, .shapes = "k, kS, kS, k2, k, kOS, kn2, -", .plan = plan, .run = run};
