/* The orbit diagram: the selected quantities at each of `steps` steps after the transient. Every
 * point begins from the start, so the diagram does not depend on the direction of the sweep. A flow
 * gives its turning points instead. */
#include "analysis/turns.h"

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    if (mp_is_flow(c->system))
        MP_TRY(mp_check_duration(ctx, c, "an orbit diagram"));
    mp_selection selection = mp_case_selection(c);
    MP_TRY(mp_selection_check(ctx, c->system, &selection));
    mp_extent extent = mp_system_extent(c->system);
    mp_dims dims = mp_dims_of(extent.is_flow ? mp_turns_kept(&c->options) : c->options.steps);
    size_t places = mp_selection_places(c->system, &selection);
    size_t quantities = mp_selection_quantities(c->system, &selection);
    if (places > 1)
        dims = mp_dims_append(dims, places);
    if (extent.fuzzy)
        dims = mp_dims_append(dims, extent.levels);
    out->dims[MP_BIFURCATION_POINTS] = quantities > 1 ? mp_dims_append(dims, quantities) : dims;
    out->cost.step = 2 * mp_engine_cost(c->system, 0);
    out->footprint = mp_engine_footprint(c->system, false);
    out->takes_most_lanes = !extent.is_flow;
    return MP_OK;
}

static mp_status run(mp_work *work) {
    mp_selection selection = mp_case_selection(work->cases[0]);
    mp_engine *e = NULL;
    mp_selector selector;
    double *points[MP_MOST_LANES];
    MP_TRY(mp_work_engine(work, false, false, &e));
    MP_TRY(mp_selector_create(work->arena, e, &selection, &selector));
    MP_TRY(mp_pass_transient(work, e));
    size_t count = work->count;
    for (size_t lane = 0; lane < count; lane++)
        points[lane] = mp_output(work, lane, MP_BIFURCATION_POINTS);
    if (e->is_flow)
        MP_TRY(mp_record_turns(work, e, &selector));
    for (size_t t = 0; !e->is_flow && t < work->options->steps; t++) {
        MP_TRY(mp_advance(work, e, 1));
        mp_select(&selector);
        for (size_t k = 0; k < selector.count; k++)
            for (size_t lane = 0; lane < count; lane++)
                points[lane][t * selector.count + k] = selector.values[k * e->lanes + lane];
    }
    for (size_t lane = 0; lane < count; lane++)
        mp_orbit_holds(work, e, lane);
    return MP_OK;
}

const mp_analysis mp_bifurcation = {
    .fields = (const mp_field[]){MP_STATUS_FIELD, {.name = "points", .type = MP_STATES}, {0}},
    .shapes = "tPLW",
    .plan = plan,
    .run = run,
};
