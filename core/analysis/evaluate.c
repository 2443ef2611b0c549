/* One step at a given state, with its Jacobian and the observables there. */
#include "linear/linear.h"
#include "sweep/work.h"

static size_t order_of(const mp_system *system) {
    size_t dimension = mp_system_extent(system).dimension;
    return dimension <= MP_MOST_EVALUATED ? dimension : 0;
}

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    (void)ctx;
    mp_extent extent = mp_system_extent(c->system);
    size_t order = order_of(c->system);
    mp_dims cells = mp_dims_with_sites((mp_dims){0}, c->system);
    if (extent.fuzzy)
        cells = mp_dims_append(cells, extent.levels);
    out->dims[MP_STEP_NEXT] = mp_dims_with_state((mp_dims){0}, c->system);
    out->dims[MP_STEP_JACOBIAN] = (mp_dims){2, {order, order}};
    out->dims[MP_STEP_EIGENVALUES] = (mp_dims){2, {order, 2}};
    out->dims[MP_STEP_OBSERVABLES] = mp_dims_append(cells, mp_observable_count(c->system));
    out->cost.point =
        2000 + (order ? mp_linear_cost(c->system, NULL) : mp_engine_cost(c->system, 0));
    out->footprint = mp_engine_footprint(c->system, true) + (double)(order * order);
    return MP_OK;
}

static mp_status report_derivatives(mp_work *work, mp_linear *linear, size_t lane) {
    double *jacobian = mp_output(work, lane, MP_STEP_JACOBIAN);
    for (size_t k = 0; k < linear->order * linear->order; k++)
        jacobian[k] = linear->matrix[k * work->width + lane];
    mp_status status = mp_linear_eigenvalues(
        linear, lane, (mp_complex *)mp_output(work, lane, MP_STEP_EIGENVALUES));
    return mp_fail_if_invalid(work, lane, status);
}

static mp_status run(mp_work *work) {
    const mp_system *system = work->lanes->system;
    size_t observables = mp_observable_count(system);
    mp_engine *e = NULL;
    mp_linear linear = {0};
    MP_TRY(mp_work_engine(work, false, true, &e));
    double *observed = mp_doubles(work->arena, observables * e->stride);
    MP_TRY(work->arena->status);
    if (observables > 0)
        mp_engine_observe(e, observed);
    if (order_of(system) > 0) {
        MP_TRY(mp_linear_create(work->arena, work->width, work->lanes, NULL, &linear));
        for (size_t k = 0; k < e->components * e->stride; k++)
            linear.engine->state[k] = e->state[k];
        MP_TRY(mp_linearise(&linear));
    }
    mp_engine_step(e);
    for (size_t lane = 0; lane < work->count; lane++) {
        if (!mp_orbit_holds(work, e, lane))
            continue;
        mp_engine_get(e, e->state, e->components, lane, mp_output(work, lane, MP_STEP_NEXT));
        mp_engine_get(e, observed, observables, lane, mp_output(work, lane, MP_STEP_OBSERVABLES));
        if (linear.engine)
            MP_TRY(report_derivatives(work, &linear, lane));
    }
    return MP_OK;
}

const mp_analysis mp_evaluate = {
    .fields = (const mp_field[]){MP_STATUS_FIELD,
                                 {.name = "next", .type = MP_STATES},
                                 {.name = "jacobian"},
                                 {.name = "eigenvalues", .type = MP_COMPLEXES},
                                 {.name = "observables"},
                                 {0}},
    .flow_fields = (const mp_field[]){MP_STATUS_FIELD,
                                      {.name = "rates", .type = MP_STATES},
                                      {.name = "jacobian"},
                                      {.name = "eigenvalues", .type = MP_COMPLEXES},
                                      {.name = "observables"},
                                      {0}},
    .shapes = "S, nn, n2, IJLB",
    .plan = plan,
    .run = run,
};
