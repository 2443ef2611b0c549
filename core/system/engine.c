#include "system/engine.h"

#include "base/rows.h"
#include "base/simd.h"
#include "system/migration.h"

#include <string.h>

/* The most lanes in one call to a plugin; its parameters then stay in the first-level cache. */
enum { CHUNK = 256 };

typedef struct mp_chunk {
    size_t first;
    const mp_form *form;
    bool follows_other_form;
    mp_batch batch;
} mp_chunk;

static const void *find_service(const char *name) {
    (void)name;
    return NULL;
}

static const mp_services services = {find_service};

/* ---- Set-up ---- */

static double *load_slots(mp_arena *arena, const mp_engine *e, const mp_lane *lanes,
                          const mp_chunk *chunk, size_t count) {
    const mp_form *form = chunk->form;
    size_t parameters = form->shape.constants, stride = chunk->batch.slot_stride;
    double *slots = mp_doubles(arena, (parameters + form->constants) * stride);
    size_t lane = chunk->first % e->lanes, level = chunk->first / e->lanes % form->levels;
    size_t place = chunk->first / e->lanes / form->levels;
    const mp_patch *patch = mp_patch_at(e->system, place);
    for (size_t i = 0; slots && i < chunk->batch.lanes; i++) {
        /* The padding repeats the last lane. */
        if (i > 0 && i < count && ++lane == e->lanes) {
            lane = 0;
            level = level + 1 < form->levels ? level + 1 : 0;
            patch = level > 0 ? patch : mp_patch_at(e->system, ++place);
        }
        mp_site site = mp_form_site(form, lanes[lane].values + patch->slots, level);
        for (size_t k = 0; k < parameters; k++)
            slots[k * stride + i] = site.slots[k];
        if (form->constants > 0) {
            double constants[MP_MOST_CONSTANTS];
            form->prepare->prepare(&site, constants);
            for (size_t k = 0; k < form->constants; k++)
                slots[(parameters + k) * stride + i] = constants[k];
        }
    }
    return slots;
}

/* The end, in sites, of the run of sites from `site` on that have one form. */
static size_t end_of_form(const mp_system *system, size_t site) {
    const mp_patch *patch = mp_patch_at(system, site),
                   *last = system->patches + system->patch_count - 1;
    const mp_form *form = patch->form;
    while (patch < last && mp_same_form(form, patch[1].form))
        patch++;
    return patch->first + patch->sites;
}

/* Cuts the cells into calls to plugins. A call is padded to whole vectors, so it may write a little
 * into the next run, which then overwrites it. Calls within one patch share their parameters. */
static mp_status cut_chunks(mp_arena *arena, mp_engine *e, const mp_lane *lanes) {
    const mp_system *system = e->system;
    size_t per_site = e->form->levels * e->lanes, most = 0;
    for (size_t site = 0, end; site < system->sites; site = end) {
        end = end_of_form(system, site);
        most += ((end - site) * per_site + CHUNK - 1) / CHUNK;
    }
    e->chunks = mp_take(arena, most, sizeof(mp_chunk));
    for (size_t site = 0, end; site < system->sites && arena->status == MP_OK; site = end) {
        end = end_of_form(system, site);
        const mp_patch *shared = NULL;
        for (size_t first = site * per_site; first < end * per_site; first += CHUNK) {
            MP_TRY(mp_poll(arena->ctx));
            size_t count = end * per_site - first < CHUNK ? end * per_site - first : CHUNK;
            const mp_patch *patch = mp_patch_at(system, first / per_site);
            bool uniform = e->form->levels == 1 &&
                           patch == mp_patch_at(system, (first + count - 1) / per_site);
            mp_chunk *chunk = &e->chunks[e->chunk_count++];
            *chunk = (mp_chunk){first,
                                patch->form,
                                site > 0 && first == site * per_site,
                                {.lanes = mp_padded(count),
                                 .stride = e->stride,
                                 .slot_stride = mp_padded(count) + 8,
                                 .rows = e->rows,
                                 .shape = &patch->form->shape,
                                 .services = &services,
                                 .isa = mp_chosen_isa}};
            if (uniform && patch == shared) {
                chunk->batch.slots = chunk[-1].batch.slots;
                chunk->batch.slot_stride = chunk[-1].batch.slot_stride;
            } else {
                chunk->batch.slots = load_slots(arena, e, lanes, chunk, count);
            }
            shared = uniform ? patch : NULL;
        }
    }
    return arena->status;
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
    }
    for (size_t p = 0; linear && !e->probe && p < system->patch_count; p++)
        if (!system->patches[p].form->has_jacobian)
            e->probe = mp_doubles(arena, 3 * size);
    MP_TRY(cut_chunks(arena, e, lanes));
    for (size_t s = 0; s < system->scale_count; s++)
        MP_TRY(mp_migration_create(arena, e, lanes, s, &e->migrations[s]));
    if (mp_driven_network(system))
        MP_TRY(add_driver(arena, e, lanes));
    *out = e;
    return MP_OK;
}

/* ---- Stepping ---- */

/* f'(x) = (4 f(x + h) - f(x + 2h) - 3 f(x)) / 2h, to second order without stepping below zero. */
static void take_differences(const mp_engine *e, const mp_chunk *chunk, double *jacobian) {
    mp_batch batch = chunk->batch;
    size_t size = e->rows * e->stride, stride = e->stride;
    double *moved = e->probe, *values[2] = {moved + size, moved + 2 * size};
    const double *state = batch.state, *next = batch.next;
    batch.state = moved;
    for (size_t row = 0; row < e->rows; row++)
        memcpy(moved + row * stride, state + row * stride, batch.lanes * sizeof(double));
    for (size_t by = 0; by < e->rows; by++) {
        const double *x = state + by * stride;
        double h[CHUNK] = {0};
        for (size_t k = 0; k < 2; k++) {
            for (size_t i = 0; i < batch.lanes; i++) {
                h[i] = (x[i] + 4e-6 * (fabs(x[i]) + 1e-2)) - x[i];
                moved[by * stride + i] = x[i] + (double)(k + 1) * h[i];
            }
            batch.next = values[k];
            chunk->form->model->step(&batch);
        }
        memcpy(moved + by * stride, x, batch.lanes * sizeof(double));
        for (size_t row = 0; row < e->rows; row++)
            for (size_t i = 0, at = row * stride; i < batch.lanes; i++, at++)
                jacobian[(row * e->rows + by) * stride + i] =
                    (4 * (values[0][at] - next[at]) - (values[1][at] - next[at])) / (2 * h[i]);
    }
}

static void grow(mp_engine *e, size_t stage, double *jacobian) {
    for (mp_chunk *chunk = e->chunks; chunk < e->chunks + e->chunk_count; chunk++) {
        bool fused = jacobian && chunk->form->has_jacobian;
        /* The padding of the call before may have written where this model leaves zeros. */
        for (size_t k = 0; fused && chunk->follows_other_form && k < e->rows * e->rows; k++)
            memset(jacobian + k * e->stride + chunk->first, 0, 8 * sizeof(double));
        chunk->batch.state = e->state + chunk->first;
        chunk->batch.next = e->spare + chunk->first;
        chunk->batch.jacobian = fused ? jacobian + chunk->first : NULL;
        chunk->batch.stage = stage;
        chunk->form->model->step(&chunk->batch);
        if (jacobian && !fused)
            take_differences(e, chunk, jacobian + chunk->first);
    }
    double *grown = e->spare;
    e->spare = e->state;
    e->state = grown;
}

static void clear_accumulators(const mp_engine *e, double *array) {
    if (e->rows > e->components)
        memset(array + e->components * e->stride, 0,
               (e->rows - e->components) * e->stride * sizeof(double));
}

static void migrate(const mp_engine *e, size_t stage, double *array) {
    for (size_t s = 0; s < e->system->scale_count; s++)
        for (size_t c = 0; c < e->components; c++)
            if (mp_form_migrates(e->form, stage, c))
                mp_migrate(e->migrations[s], c, array + c * e->stride);
}

static void step(mp_engine *e, bool linearised) {
    if (e->driver) {
        step(e->driver, linearised);
        const double *weights = e->driver->state;
        for (size_t i = 0; i < e->lanes; i++)
            if (!(weights[i] >= 0 && weights[i] <= 1) && e->stray[i] == 0)
                e->stray[i] = weights[i];
        for (size_t s = 0; s < e->system->scale_count; s++)
            mp_migration_drive(e->migrations[s], weights);
    }
    clear_accumulators(e, e->state);
    for (size_t stage = 0; stage < e->form->shape.stages; stage++) {
        grow(e, stage, linearised ? e->jacobians + stage * e->rows * e->rows * e->stride : NULL);
        migrate(e, stage, e->state);
    }
}

void mp_engine_step(mp_engine *e) {
    step(e, false);
}

void mp_engine_step_linearised(mp_engine *e) {
    step(e, true);
}

void mp_engine_push(mp_engine *e, double *tangent) {
    clear_accumulators(e, tangent);
    for (size_t stage = 0; stage < e->form->shape.stages; stage++) {
        mp_multiply(e->rows, e->cells * e->lanes,
                    e->jacobians + stage * e->rows * e->rows * e->stride, e->stride, tangent,
                    e->stride, e->scratch);
        migrate(e, stage, tangent);
    }
}

/* ---- Reading and writing ---- */

void mp_engine_observe(const mp_engine *e, double *out) {
    for (const mp_chunk *chunk = e->chunks; chunk < e->chunks + e->chunk_count; chunk++) {
        mp_batch batch = chunk->batch;
        batch.state = e->state + chunk->first;
        batch.next = out + chunk->first;
        batch.jacobian = NULL;
        batch.stage = 0;
        chunk->form->observables->observe(&batch);
    }
}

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
            if (!(fabs(e->state[c * e->stride + cell * e->lanes + lane]) < 1e150))
                return true;
    return false;
}

double mp_engine_footprint(const mp_system *system, bool linear) {
    const mp_shape *shape = &mp_first_form(system)->shape;
    double rows = (double)(shape->components + shape->accumulators);
    double each =
        2 + (double)system->scale_count * 1.5 + (linear ? 1 + rows * (double)shape->stages : 0);
    return (double)(system->sites * mp_first_form(system)->levels) * rows * each;
}

double mp_engine_cost(const mp_system *system, double tangents) {
    mp_extent extent = mp_system_extent(system);
    double moving = 0;
    for (size_t s = 0; s < system->scale_count; s++)
        moving += mp_migration_cost(&system->scales[s], extent.components);
    double each = 2 + moving + tangents * (0.3 * (double)extent.components + moving);
    return (double)(extent.dimension * mp_first_form(system)->shape.stages) * each;
}
