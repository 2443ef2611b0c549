#include "system/calls.h"

#include "base/simd.h"
#include "model/services.h"

#include <string.h>

/* ---- Set-up ---- */

bool mp_chunk_load(const mp_chunk *chunk, size_t index, const mp_site *site) {
    const mp_form *form = chunk->form;
    size_t parameters = form->shape.constants, stride = chunk->batch.slot_stride;
    for (size_t k = 0; k < parameters; k++)
        chunk->slots[k * stride + index] = site->slots[k];
    if (!form->prepare)
        return true;
    double constants[MP_MOST_CONSTANTS];
    if (form->prepare->prepare(site, constants))
        return false;
    for (size_t k = 0; k < form->constants; k++)
        chunk->slots[(parameters + k) * stride + index] = constants[k];
    return true;
}

static void load_slots(const mp_engine *e, const mp_chunk *chunk) {
    const mp_form *form = chunk->form;
    size_t lane = chunk->first % e->lanes, level = chunk->first / e->lanes % form->levels;
    size_t place = chunk->first / e->lanes / form->levels;
    const mp_patch *patch = mp_patch_at(e->system, place);
    for (size_t i = 0; i < chunk->batch.lanes; i++) {
        /* The padding repeats the last lane. */
        if (i > 0 && i < chunk->count && ++lane == e->lanes) {
            lane = 0;
            level = level + 1 < form->levels ? level + 1 : 0;
            patch = level > 0 ? patch : mp_patch_at(e->system, ++place);
        }
        mp_site site = mp_form_site(form, e->points[lane].values + patch->slots, level);
        mp_chunk_load(chunk, i, &site);
    }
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

/* A call is padded to whole vectors, so it may write a little into the next run, which then
 * overwrites it. Calls within one patch share their parameters, unless those are drawn. */
mp_status mp_cut_chunks(mp_arena *arena, mp_engine *e) {
    const mp_system *system = e->system;
    size_t per_site = e->form->levels * e->lanes, most = 0;
    for (size_t site = 0, end; site < system->sites; site = end) {
        end = end_of_form(system, site);
        most += ((end - site) * per_site + MP_LONGEST_BATCH - 1) / MP_LONGEST_BATCH;
    }
    e->chunks = mp_take(arena, most, sizeof(mp_chunk));
    for (size_t site = 0, end; site < system->sites && arena->status == MP_OK; site = end) {
        end = end_of_form(system, site);
        const mp_patch *shared = NULL;
        for (size_t first = site * per_site; first < end * per_site; first += MP_LONGEST_BATCH) {
            MP_TRY(mp_poll(arena->ctx));
            size_t count = end * per_site - first < MP_LONGEST_BATCH ? end * per_site - first
                                                                     : MP_LONGEST_BATCH;
            const mp_patch *patch = mp_patch_at(system, first / per_site);
            const mp_form *form = patch->form;
            bool uniform = e->form->levels == 1 && !patch->is_random &&
                           patch == mp_patch_at(system, (first + count - 1) / per_site);
            mp_chunk *chunk = &e->chunks[e->chunk_count++];
            *chunk = (mp_chunk){.first = first,
                                .count = count,
                                .form = form,
                                .follows_other_form = site > 0 && first == site * per_site,
                                .batch = {.lanes = mp_padded(count),
                                          .stride = e->stride,
                                          .slot_stride = mp_padded(count) + 8,
                                          .rows = e->rows,
                                          .shape = &form->shape,
                                          .services = &mp_host_services,
                                          .isa = mp_chosen_isa}};
            if (uniform && patch == shared) {
                chunk->slots = chunk[-1].slots;
                chunk->batch.slot_stride = chunk[-1].batch.slot_stride;
            } else {
                chunk->slots = mp_doubles(arena, (form->shape.constants + form->constants) *
                                                     chunk->batch.slot_stride);
                MP_TRY(arena->status);
                load_slots(e, chunk);
            }
            chunk->batch.slots = chunk->slots;
            shared = uniform ? patch : NULL;
        }
    }
    return arena->status;
}

/* ---- Calling ---- */

/* f'(x) = (4 f(x + h) - f(x + 2h) - 3 f(x)) / 2h, to second order without stepping below zero. */
static void take_differences(const mp_engine *e, mp_rule *rule, mp_batch batch, size_t varied,
                             double *jacobian) {
    size_t size = e->rows * e->stride, stride = e->stride;
    double *moved = e->probe, *values[2] = {moved + size, moved + 2 * size};
    const double *state = batch.state, *next = batch.next;
    batch.state = moved;
    for (size_t row = 0; row < e->rows; row++)
        memcpy(moved + row * stride, state + row * stride, batch.lanes * sizeof(double));
    for (size_t by = 0; by < varied; by++) {
        const double *x = state + by * stride;
        double h[MP_LONGEST_BATCH] = {0};
        for (size_t k = 0; k < 2; k++) {
            for (size_t i = 0; i < batch.lanes; i++) {
                h[i] = (x[i] + 4e-6 * (fabs(x[i]) + 1e-2)) - x[i];
                moved[by * stride + i] = x[i] + (double)(k + 1) * h[i];
            }
            batch.next = values[k];
            rule(&batch);
        }
        memcpy(moved + by * stride, x, batch.lanes * sizeof(double));
        for (size_t row = 0; row < e->rows; row++)
            for (size_t i = 0, at = row * stride; i < batch.lanes; i++, at++)
                jacobian[(row * e->rows + by) * stride + i] =
                    (4 * (values[0][at] - next[at]) - (values[1][at] - next[at])) / (2 * h[i]);
    }
}

static void stand_in(const mp_engine *e, const mp_chunk *chunk, const mp_call *call) {
    size_t bytes = chunk->count * sizeof(double);
    for (size_t c = 0, at = chunk->first; call->otherwise && c < e->components;
         c++, at += e->stride)
        memcpy(call->out + at, call->otherwise + at, bytes);
    for (size_t k = 0; call->jacobian && k < e->rows * e->rows; k++)
        memset(call->jacobian + k * e->stride + chunk->first, 0, bytes);
}

void mp_call_chunks(const mp_engine *e, const mp_call *call, size_t first, size_t end) {
    for (mp_chunk *chunk = e->chunks + first; chunk < e->chunks + end; chunk++) {
        mp_rule *rule = chunk->form->rules[call->rule];
        if (!rule) {
            stand_in(e, chunk, call);
            continue;
        }
        double *jacobian = call->jacobian ? call->jacobian + chunk->first : NULL;
        bool fused = jacobian && call->rule == MP_STEP_RULE && chunk->form->has_jacobian;
        /* The padding of the call before may have written where this model leaves zeros. */
        for (size_t k = 0; fused && chunk->follows_other_form && k < e->rows * e->rows; k++)
            memset(jacobian + k * e->stride, 0, 8 * sizeof(double));
        chunk->batch.state = call->state + chunk->first;
        chunk->batch.next = call->out + chunk->first;
        chunk->batch.jacobian = fused ? jacobian : NULL;
        chunk->batch.stage = call->stage;
        rule(&chunk->batch);
        /* A step begins with its accumulators at zero, so it needs no derivative by them. */
        bool begins = call->rule == MP_STEP_RULE && call->stage == 0;
        if (jacobian && !fused)
            take_differences(e, rule, chunk->batch, begins ? e->components : e->rows, jacobian);
    }
}

/* With several models, the padding of a call would multiply the next one's tangents twice. */
bool mp_can_carry(const mp_engine *e) {
    return e->form->fused.carry && e->form->has_jacobian &&
           end_of_form(e->system, 0) == e->system->sites;
}

void mp_call_carry(const mp_engine *e, size_t stage, double *tangent) {
    for (mp_chunk *chunk = e->chunks; chunk < e->chunks + e->chunk_count; chunk++) {
        chunk->batch.state = e->state + chunk->first;
        chunk->batch.next = e->spare + chunk->first;
        chunk->batch.stage = stage;
        e->form->fused.carry(&chunk->batch, tangent + chunk->first);
    }
}
