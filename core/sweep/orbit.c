/* Starting the orbits of a batch, advancing them, and judging whether they hold. */
#include "flow/orbit.h"
#include "base/random.h"
#include "flow/ftcs.h"
#include "linear/resolution.h"
#include "sweep/result.h"
#include "system/draws.h"
#include "system/grid.h"

#include <string.h>

/* The row of MP_CLUSTER_STARTS. */
static size_t cluster_of(const mp_system *system, size_t site) {
    if (system->scale_count > 1)
        return site % mp_group_sites(system);
    const size_t *sizes = mp_system_extent(system).clusters.sizes;
    size_t cluster = 0;
    while (site >= sizes[cluster])
        site -= sizes[cluster++];
    return cluster;
}

void mp_start_of(const mp_work *work, size_t lane, size_t site, bool noisy, double *state) {
    const mp_lane *own = &work->lanes[lane];
    const mp_patch *patch = mp_patch_at(own->system, site);
    const mp_form *form = patch->form;
    size_t components = form->shape.components, size = form->levels * components;
    for (size_t level = 0; level < form->levels; level++) {
        mp_site parameters = mp_form_site(form, own->values + patch->slots, level);
        mp_form_start(form, &parameters, state + level * components);
    }
    if (work->usual_start)
        memcpy(state, work->usual_start, size * sizeof *state);

    mp_start_kind kind = work->options->start_kind;
    mp_vector given = mp_work_list(work, lane, MP_STARTS);
    size_t row = kind == MP_SITE_STARTS      ? site
                 : kind == MP_CLUSTER_STARTS ? cluster_of(own->system, site)
                                             : 0;
    double noise = *mp_work_list(work, lane, MP_NOISE).data;
    const mp_vector scattered = mp_work_list(work, lane, MP_START_SCATTER);
    uint64_t seed = mp_work_seed(work, lane);
    for (size_t k = 0, at = row * size; k < size; k++, at++) {
        bool is_given = given.count > 0 && !isnan(given.data[at]);
        bool is_exact = is_given ? kind == MP_SITE_STARTS
                                 : form->has_exact_start && !work->cases[lane]->asks_for_noise;
        mp_scatter scatter =
            scattered.count ? ((const mp_scatter *)scattered.data)[at] : (mp_scatter){0};
        /* One draw for a whole fuzzy number keeps its levels nested. */
        size_t counter = site * components + (form->fuzzy ? 0 : k);
        if (is_given)
            state[k] = given.data[at];
        if (mp_is_scattered(scatter))
            state[k] = mp_draw(mp_stream_key(seed, MP_START_STREAM), counter, state[k], scatter,
                               form->model->is_signed ? -INFINITY : 0, INFINITY);
        else if (noisy && !is_exact)
            state[k] *= 1 + noise * (2 * mp_uniform(seed, counter) - 1);
    }
}

mp_status mp_work_engine(mp_work *work, bool linear, bool exact, mp_engine **out) {
    MP_TRY(mp_engine_create(work->arena, work->width, work->lanes, linear, out));
    mp_extent extent = mp_system_extent(work->lanes->system);
    double *state = mp_doubles(work->arena, extent.dimension);
    MP_TRY(work->arena->status);
    for (size_t lane = 0; lane < work->width; lane++) {
        for (size_t site = 0; site < extent.sites; site++) {
            MP_TRY(mp_poll(work->ctx));
            mp_start_of(work, lane, site, !exact && extent.sites > 1,
                        state + site * extent.levels * extent.components);
        }
        mp_engine_set(*out, lane, state);
        mp_engine_seed(*out, lane, mp_work_seed(work, lane));
    }
    return MP_OK;
}

mp_equations mp_work_equations(const mp_work *work) {
    mp_times t = work->options->times;
    return (mp_equations){.used = work->count,
                          .tolerance = t.tolerance > 0 ? t.tolerance : MP_ORBIT_TOLERANCE,
                          .horizon = t.transient + t.time,
                          .gauge = work->ctx->gauge};
}

double mp_time_after(const mp_work *work, size_t steps) {
    mp_times t = work->options->times;
    if (!mp_is_flow(work->lanes->system))
        return (double)(work->options->transient + steps);
    double passed = (double)steps * t.every;
    return mp_whole_steps(&work->lanes->system->grid,
                          t.transient +
                              (fabs(passed - t.time) <= 1e-11 * t.time ? t.time : passed));
}

static mp_status note_grid(const mp_work *work, const mp_engine *e, size_t lane) {
    mp_grid_notes own = {INFINITY, 0, INFINITY, 0};
    double dt = e->system->grid.dt, rate = 0;
    if (e->ftcs && dt == 0)
        own.shortest_step = own.longest_step = mp_ftcs_step(e->ftcs, lane);
    else if (e->ftcs)
        MP_TRY(mp_reaction_rate(work->ctx, e, lane, e->ode->equations.horizon, &rate));
    own.overshot_rate = rate * dt > 1 ? rate : 0;
    MP_TRY(mp_cells_per_wave(work->ctx, e, lane, &own.cells_per_wave));
    mp_result_note_grid(work->result, own);
    return MP_OK;
}

mp_status mp_pass_transient(const mp_work *work, mp_engine *e) {
    if (!e->is_flow)
        return mp_advance(work, e, work->options->transient);
    if (!e->ode)
        MP_TRY(mp_flow_begin(work->arena, e, mp_work_equations(work)));
    for (size_t lane = 0; e->system->grid.rank > 0 && lane < work->count; lane++)
        MP_TRY(note_grid(work, e, lane));
    return mp_flow_advance(e, work->options->times.transient);
}

/* Up to so many samples each end a step. That costs less than to interpolate, and damps the fast
 * modes of a network, whose sites can then synchronise to far below the tolerance. More samples
 * than that still get so many steps, and half of the tolerance is left to their interpolation. */
enum { MOST_LANDINGS = 2000 };

static mp_status begin_samples(const mp_work *work, mp_ode *ode) {
    size_t samples = work->options->steps;
    if (samples <= MOST_LANDINGS || ode->watch || ode->dense)
        return MP_OK;
    ode->equations.tolerance /= 2;
    return mp_ode_begin_samples(ode, mp_time_after(work, samples),
                                work->options->times.time / MOST_LANDINGS);
}

mp_status mp_advance(const mp_work *work, mp_engine *e, size_t steps) {
    if (e->is_flow) {
        if (!e->ftcs)
            MP_TRY(begin_samples(work, e->ode));
        e->samples += steps;
        return mp_flow_advance(e, mp_time_after(work, e->samples));
    }
    for (size_t t = 0; t < steps; t++) {
        MP_TRY(mp_poll(work->ctx));
        mp_gauge_step(work->ctx->gauge);
        mp_engine_step(e);
    }
    return MP_OK;
}

/* A rule system has a bounded output, so where one is in use a NaN is taken to come from it. */
static bool is_undefined(const mp_engine *e, size_t lane) {
    const mp_system *system = e->system;
    for (const mp_patch *patch = system->patches; patch < system->patches + system->patch_count;
         patch++)
        for (size_t cell = patch->first * e->form->levels;
             patch->form->rule_systems > 0 &&
             cell < (patch->first + patch->sites) * e->form->levels;
             cell++)
            for (size_t c = 0; c < e->components; c++)
                if (isnan(e->state[c * e->stride + cell * e->lanes + lane]))
                    return true;
    return false;
}

bool mp_orbit_holds(mp_work *work, const mp_engine *e, size_t lane) {
    if (e->driver && e->stray[lane] != 0) {
        mp_explain(work->ctx,
                   "the driver took the weight of the mix to %g, outside [0, 1]; choose a driver "
                   "that stays within it, such as logistic with a up to 4",
                   e->stray[lane]);
        mp_fail(work, lane);
        return false;
    }
    if (mp_flow_explain(work->ctx, e, lane)) {
        mp_result_note_blow_up(work->result, work->points[lane], work->ctx->message);
        mp_conclude(work, lane, MP_POINT_DIVERGED);
        return false;
    }
    if (is_undefined(e, lane)) {
        mp_explain(
            work->ctx,
            "the next state is undefined: the orbit reached an input that fires no rule of one of "
            "the model's rule systems. Make their terms and rules cover the whole range");
        mp_fail(work, lane);
        return false;
    }
    bool escaped = mp_engine_escaped(e, lane);
    if (escaped)
        mp_conclude(work, lane, MP_POINT_DIVERGED);
    return !escaped;
}
