#include "system/engine.h"

#include "base/rows.h"
#include "base/simd.h"
#include "system/calls.h"
#include "system/draws.h"
#include "system/grid.h"
#include "system/migration.h"
#include "system/movement.h"

#include <string.h>

/* ---- Set-up ---- */

static void fill_mu(const mp_engine *e) {
    const mp_system *system = e->system;
    for (size_t c = 0; c < e->components; c++) {
        double *mu = e->mu + c * e->stride;
        for (const mp_patch *patch = system->patches; patch < system->patches + system->patch_count;
             patch++)
            for (size_t cell = 0; cell < patch->sites * e->form->levels; cell++)
                for (size_t i = 0; i < e->lanes; i++)
                    *mu++ = e->points[i].values[patch->mu + c];
    }
}

/* A model sets its own emigration only within a group, but keeps to its capacity on every scale. */
static size_t nonlinear_scales(const mp_system *system) {
    return system->saturates ? system->scale_count : system->has_movement;
}

static mp_status add_migration(mp_arena *arena, mp_engine *e) {
    const mp_system *system = e->system;
    if (system->grid.rank > 0)
        return MP_OK;
    if (system->scale_count > 0 && !mp_migrates_by_matrix(system)) {
        e->mu = mp_doubles(arena, e->components * e->stride);
        MP_TRY(arena->status);
        fill_mu(e);
    }
    for (size_t s = 0; s < system->scale_count; s++)
        MP_TRY(mp_migration_create(arena, e, e->points, s, &e->migrations[s]));
    e->nonlinear_scales = nonlinear_scales(system);
    for (size_t s = 0; s < e->nonlinear_scales; s++)
        MP_TRY(mp_movement_create(arena, e, s, &e->movements[s]));
    return MP_OK;
}

/* Whether a step is one stage of growth and then one move of the whole state. */
static bool moves_once(const mp_engine *e) {
    bool once = e->system->scale_count == 1 && !e->is_flow && e->form->shape.stages == 1 &&
                e->rows == e->components && mp_form_all_migrate(e->form, 0);
    for (size_t c = 0; once && c < e->components; c++)
        once = e->system->scales[0].moves[c] == 1;
    return once;
}

static mp_status add_driver(mp_arena *arena, mp_engine *e, const mp_lane *lanes) {
    mp_lane *drivers = mp_take(arena, e->lanes, sizeof *drivers);
    MP_TRY(arena->status);
    for (size_t i = 0; i < e->lanes; i++) {
        const mp_system *driver = mp_driven_network(lanes[i].system)->driver;
        drivers[i] = (mp_lane){driver, driver->values};
    }
    e->stray = mp_doubles(arena, e->lanes);
    MP_TRY(mp_engine_create(arena, e->lanes, drivers, e->jacobians != NULL, &e->driver));
    for (size_t i = 0; i < e->lanes; i++)
        e->driver->state[i] = mp_driven_network(lanes[i].system)->driven;
    return MP_OK;
}

mp_status mp_engine_create(mp_arena *arena, size_t count, const mp_lane *lanes, bool linear,
                           mp_engine **out) {
    const mp_system *system = lanes->system;
    MP_TRY(mp_afford(arena->ctx,
                     mp_engine_footprint(system, linear) * (double)(count * sizeof(double)),
                     "the system's state", "Use fewer sites."));
    mp_engine *e = mp_take(arena, 1, sizeof *e);
    MP_TRY(arena->status);
    const mp_form *form = mp_first_form(system);
    *e = (mp_engine){.system = system,
                     .form = form,
                     .lanes = count,
                     .is_flow = mp_is_flow(system),
                     .cells = system->sites * form->levels,
                     .components = form->shape.components,
                     .rows = form->shape.components + form->shape.accumulators};
    e->stride = mp_padded(e->cells * count) + 8;
    size_t size = e->rows * e->stride;
    e->state = mp_doubles(arena, size);
    e->spare = mp_doubles(arena, size);
    if (linear) {
        e->jacobians = mp_doubles(arena, form->shape.stages * e->rows * size);
        e->scratch = mp_doubles(arena, e->rows > 3 ? size : 0);
        e->origin = mp_doubles(arena, e->is_flow && system->scale_count > 0 ? size : 0);
    }
    bool differences = system->has_movement;
    size_t most_slots = 0;
    for (const mp_patch *patch = system->patches; patch < system->patches + system->patch_count;
         patch++) {
        differences |= !patch->form->has_jacobian;
        if (patch->is_random && patch->form->shape.constants > most_slots)
            most_slots = patch->form->shape.constants;
    }
    if (linear && differences)
        e->probe = mp_doubles(arena, 3 * size);
    if (system->is_random) {
        e->keys = mp_take(arena, count, sizeof *e->keys);
        e->drawn = mp_doubles(arena, most_slots);
    }
    e->points = mp_take_unset(arena, count, sizeof *lanes);
    MP_TRY(arena->status);
    memcpy(e->points, lanes, count * sizeof *lanes);
    MP_TRY(mp_cut_chunks(arena, e));
    MP_TRY(add_migration(arena, e));
    e->reach = e->migrations[0] && moves_once(e) ? mp_ring_reach(system) : 0;
    e->carries = !e->is_flow && !system->has_movement && mp_can_carry(e);
    if (mp_driven_network(system))
        MP_TRY(add_driver(arena, e, lanes));
    *out = e;
    return MP_OK;
}

void mp_engine_seed(mp_engine *e, size_t lane, uint64_t seed) {
    if (e->keys)
        e->keys[lane] = mp_stream_key(seed, MP_STEP_STREAM);
    if (e->driver && e->driver->keys)
        e->driver->keys[lane] = mp_stream_key(seed, MP_DRIVER_STREAM);
}

/* ---- Stepping ---- */

static void swap_states(mp_engine *e) {
    double *next = e->spare;
    e->spare = e->state;
    e->state = next;
}

static void grow(mp_engine *e, size_t stage, double *jacobian) {
    mp_call_rule(e, &(mp_call){MP_STEP_RULE, stage, e->state, e->spare, jacobian, NULL});
    swap_states(e);
}

static void clear_accumulators(const mp_engine *e, double *array) {
    if (e->rows > e->components)
        memset(array + e->components * e->stride, 0,
               (e->rows - e->components) * e->stride * sizeof(double));
}

/* The scales that are linear. A flow's migrants leave `origin`, and add to the rates. */
static void migrate(const mp_engine *e, size_t stage, const double *origin, double *array) {
    for (size_t s = e->nonlinear_scales; s < e->system->scale_count; s++)
        for (size_t c = 0; c < e->components; c++)
            if (e->system->grid.rank > 0)
                mp_add_diffusion(e, c, origin + c * e->stride, array + c * e->stride);
            else if (e->is_flow && mp_form_migrates(e->form, stage, c))
                mp_add_migration(e->migrations[s], c, origin + c * e->stride,
                                 array + c * e->stride);
            else if (mp_form_migrates(e->form, stage, c))
                mp_migrate(e->migrations[s], c, array + c * e->stride);
}

static void move_sites(const mp_engine *e, size_t first, size_t last) {
    for (size_t c = 0; c < e->components; c++)
        mp_move_on_ring(e->migrations[0], c, first, last, e->spare + c * e->stride,
                        e->state + c * e->stride);
}

/* Migration follows close behind growth, while the sites are still in the first-level cache. */
static void step_on_ring(const mp_engine *e) {
    enum { CHUNKS = 4 };
    const mp_call call = {.rule = MP_STEP_RULE, .state = e->state, .out = e->spare};
    size_t moved = e->reach, per_site = e->form->levels * e->lanes;
    for (size_t next = CHUNKS; next < e->chunk_count; next += CHUNKS) {
        mp_call_chunks(e, &call, next - CHUNKS, next);
        size_t grown = e->chunks[next].first / per_site;
        if (grown > moved + e->reach) {
            move_sites(e, moved, grown - e->reach);
            moved = grown - e->reach;
        }
    }
    mp_call_chunks(e, &call, (e->chunk_count - 1) / CHUNKS * CHUNKS, e->chunk_count);
    move_sites(e, moved, e->system->sites);
    move_sites(e, 0, e->reach);
}

static void step(mp_engine *e, bool linearised);

static void begin_step(mp_engine *e, bool linearised) {
    if (e->driver) {
        step(e->driver, linearised);
        const double *weights = e->driver->state;
        for (size_t i = 0; i < e->lanes; i++)
            if (!(weights[i] >= 0 && weights[i] <= 1) && e->stray[i] == 0)
                e->stray[i] = weights[i];
        for (size_t s = 0; s < e->system->scale_count; s++)
            mp_migration_drive(e->migrations[s], weights);
        for (size_t s = 0; s < e->nonlinear_scales; s++)
            mp_movement_renew(e->movements[s]);
    }
    if (e->keys)
        mp_redraw(e);
    e->time++;
    clear_accumulators(e, e->state);
}

static void step(mp_engine *e, bool linearised) {
    begin_step(e, linearised);
    for (size_t stage = 0; stage < e->form->shape.stages; stage++) {
        grow(e, stage, linearised ? e->jacobians + stage * e->rows * e->rows * e->stride : NULL);
        for (size_t s = 0; s < e->nonlinear_scales; s++)
            mp_move(e->movements[s], stage, linearised);
        migrate(e, stage, e->spare, e->state);
    }
}

void mp_engine_step(mp_engine *e) {
    if (e->reach == 0) {
        step(e, false);
        return;
    }
    begin_step(e, false);
    step_on_ring(e);
}

void mp_engine_step_linearised(mp_engine *e) {
    step(e, true);
}

void mp_engine_push(mp_engine *e, double *tangent) {
    clear_accumulators(e, tangent);
    if (e->is_flow && e->system->scale_count > 0)
        memcpy(e->origin, tangent, e->rows * e->stride * sizeof(double));
    for (size_t stage = 0; stage < e->form->shape.stages; stage++) {
        mp_multiply(e->rows, e->cells * e->lanes,
                    e->jacobians + stage * e->rows * e->rows * e->stride, e->stride, tangent,
                    e->stride, e->scratch);
        for (size_t s = 0; s < e->nonlinear_scales; s++)
            mp_movement_push(e->movements[s], stage, tangent);
        migrate(e, stage, e->origin, tangent);
    }
}

void mp_engine_carry(mp_engine *e, double *tangent) {
    if (!e->carries) {
        step(e, true);
        mp_engine_push(e, tangent);
        return;
    }
    begin_step(e, false);
    clear_accumulators(e, tangent);
    for (size_t stage = 0; stage < e->form->shape.stages; stage++) {
        mp_call_carry(e, stage, tangent);
        swap_states(e);
        migrate(e, stage, NULL, e->state);
        migrate(e, stage, NULL, tangent);
    }
}

/* ---- Reading and writing ---- */

void mp_engine_get(const mp_engine *e, const double *array, size_t rows, size_t lane, double *out) {
    for (size_t cell = 0; cell < e->cells; cell++)
        for (size_t row = 0; row < rows; row++)
            *out++ = array[row * e->stride + cell * e->lanes + lane];
}

void mp_engine_set(mp_engine *e, size_t lane, const double *state) {
    for (size_t cell = 0; cell < e->cells; cell++)
        for (size_t c = 0; c < e->components; c++)
            e->state[c * e->stride + cell * e->lanes + lane] = *state++;
}

bool mp_engine_escaped(const mp_engine *e, size_t lane) {
    for (size_t c = 0; c < e->components; c++)
        for (size_t cell = 0; cell < e->cells; cell++)
            if (!(fabs(e->state[c * e->stride + cell * e->lanes + lane]) < MP_ESCAPED))
                return true;
    return false;
}

double mp_engine_footprint(const mp_system *system, bool linear) {
    const mp_shape *shape = &mp_first_form(system)->shape;
    double rows = (double)(shape->components + shape->accumulators);
    double each =
        2 + (double)system->scale_count * 1.5 + (linear ? 1 + rows * (double)shape->stages : 0);
    each += mp_is_flow(system) && (linear || !mp_steps_by_ftcs(system)) ? 16 : 0;
    each += (double)nonlinear_scales(system) * (14 + (linear ? 3 + rows : 0));
    return (double)(system->sites * mp_first_form(system)->levels) * rows * each;
}

double mp_engine_cost(const mp_system *system, double tangents) {
    mp_extent extent = mp_system_extent(system);
    if (mp_steps_by_ftcs(system) && tangents == 0)
        return 0.6 * (double)extent.dimension / (system->grid.dt > 0 ? system->grid.dt : 0.01);
    double moving = 0;
    for (size_t s = 0; s < system->scale_count; s++)
        moving += mp_migration_cost(&system->scales[s], extent.components);
    const mp_form *form = mp_first_form(system);
    double growth = 2 + 50 * (double)form->rule_systems;
    if (!form->has_jacobian && tangents > 0)
        growth *= 1 + 2 * (double)extent.components;
    moving += 10 * (double)nonlinear_scales(system);
    double each = growth + (system->is_random ? 40 : 0) + moving +
                  tangents * (0.3 * (double)extent.components + moving);
    /* A flow whose time scale is about 1 takes a few steps of six stages in a unit of time. */
    double calls = extent.is_flow ? 100 : (double)form->shape.stages;
    return (double)extent.dimension * calls * each;
}
