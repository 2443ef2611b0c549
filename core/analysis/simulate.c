/* Runs: the state after the transient, and after every `every` steps from there. */
#include "flow/orbit.h"
#include "sweep/result.h"
#include "system/selector.h"

static size_t interval(const mp_options *options) {
    return options->every ? options->every : 1;
}

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    (void)ctx;
    out->dims[MP_RUN_TIME] = mp_dims_of(c->options.steps / interval(&c->options) + 1);
    out->dims[MP_RUN_STATES] = mp_dims_with_state(out->dims[MP_RUN_TIME], c->system);
    out->dims[MP_RUN_FINAL] = mp_dims_with_state((mp_dims){0}, c->system);
    out->cost.step = 3 * mp_engine_cost(c->system, 0);
    out->footprint = c->system->grid.rank > 0 ? INFINITY : mp_engine_footprint(c->system, false);
    return MP_OK;
}

/* The errors of steps add up along a run, most of all when they are long. So a tolerance looser
 * than the default is kept with a margin. */
static double run_tolerance(double given) {
    return given > 0 ? fmax(given / 10, fmin(given, MP_RUN_TOLERANCE)) : MP_RUN_TOLERANCE;
}

static mp_status simulate(mp_work *work) {
    size_t steps = work->options->steps, every = interval(work->options);
    mp_engine *e = NULL;
    MP_TRY(mp_work_engine(work, false, false, &e));
    if (e->is_flow && e->system->grid.rank == 0) {
        mp_equations how = mp_work_equations(work);
        how.tolerance = run_tolerance(work->options->times.tolerance);
        MP_TRY(mp_flow_begin(work->arena, e, how));
        /* The steps, and so the final state, do not depend on what is kept. */
        MP_TRY(mp_ode_begin_samples(e->ode, how.horizon, INFINITY));
    }
    MP_TRY(mp_pass_transient(work, e));
    for (size_t kept = 0; kept <= steps / every; kept++) {
        MP_TRY(mp_advance(work, e, kept > 0 ? every : 0));
        double time = mp_time_after(work, kept * every);
        for (size_t lane = 0; lane < work->count; lane++) {
            mp_output(work, lane, MP_RUN_TIME)[kept] = time;
            mp_engine_get(e, e->state, e->components, lane,
                          mp_output(work, lane, MP_RUN_STATES) + kept * e->cells * e->components);
        }
    }
    MP_TRY(e->is_flow ? mp_flow_advance(e, e->ode->equations.horizon)
                      : mp_advance(work, e, steps % every));
    for (size_t lane = 0; lane < work->count; lane++) {
        mp_engine_get(e, e->state, e->components, lane, mp_output(work, lane, MP_RUN_FINAL));
        mp_orbit_holds(work, e, lane);
    }
    return MP_OK;
}

const mp_analysis mp_simulate = {
    .fields = (const mp_field[]){MP_STATUS_FIELD,
                                 {.name = "time"},
                                 {.name = "states", .type = MP_STATES},
                                 {.name = "final", .type = MP_STATES},
                                 {0}},
    .keeps_systems = true,
    .shapes = "t, tS, S",
    .plan = plan,
    .run = simulate,
};

const mp_system *mp_run_system(const mp_result *run, size_t point) {
    return mp_result_outcome(run, point) >= MP_POINT_FAILED ? NULL : run->kept[point].system;
}

/* The lanes here are moments of one run. */
static mp_status select_states(mp_arena *arena, const mp_kept *kept, const mp_array *states,
                               const mp_selection *selection, double *out) {
    size_t count = states->dims.lengths[0], dimension = mp_system_extent(kept->system).dimension;
    size_t width = dimension <= 32 ? MP_USUAL_LANES : 1;
    mp_lane lanes[MP_MOST_LANES];
    for (size_t i = 0; i < width; i++)
        lanes[i] = (mp_lane){kept->system, kept->values};
    mp_engine *e = NULL;
    mp_selector selector;
    MP_TRY(mp_engine_create(arena, width, lanes, false, &e));
    MP_TRY(mp_selector_create(arena, e, selection, &selector));
    size_t known = selector.observes && kept->observed ? mp_observable_count(kept->system) : 0;
    selector.observes &= known == 0;
    for (size_t first = 0; first < count; first += width) {
        MP_TRY(mp_poll(arena->ctx));
        size_t used = count - first < width ? count - first : width;
        for (size_t i = 0; i < used; i++)
            mp_engine_set(e, i, states->data + (first + i) * dimension);
        for (size_t i = 0; known > 0 && i < used; i++)
            for (size_t k = 0; k < e->cells * known; k++)
                selector.observables[k % known * e->stride + k / known * e->lanes + i] =
                    kept->observed[(first + i) * e->cells * known + k];
        mp_select(&selector);
        for (size_t i = 0; i < used; i++)
            for (size_t k = 0; k < selector.count; k++)
                *out++ = selector.values[k * width + i];
    }
    return MP_OK;
}

mp_status mp_run_select(mp_context *ctx, const mp_result *run, size_t point,
                        const mp_selection *selection, double *out) {
    if (!mp_run_system(run, point))
        return MP_REFUSE(ctx, "this run failed");
    mp_arena arena = {.ctx = ctx};
    mp_array states = mp_result_get(run, MP_RUN_STATES, point);
    mp_status status = select_states(&arena, &run->kept[point], &states, selection, out);
    mp_arena_free(&arena);
    return status;
}
