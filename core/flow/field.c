#include "metapop/field.h"

#include "flow/cubic.h"
#include "flow/orbit.h"

#include <math.h>
#include <stdlib.h>

/* A separatrix may miss its own saddle by very little. */
static const double TOLERANCE = 1e-10;
enum { VISITS_IN_A_STEP = 4 };

struct mp_vector_field {
    mp_arena arena;
    mp_engine *one, *many;
};

mp_status mp_vector_field_create(mp_context *ctx, const mp_system *system, mp_vector_field **out) {
    if (!mp_is_flow(system))
        return MP_REFUSE(ctx, "a map has no vector field");
    mp_vector_field *field = calloc(1, sizeof *field);
    if (!field)
        return MP_OUT_OF_MEMORY(ctx);
    field->arena.ctx = ctx;
    mp_lane lanes[MP_USUAL_LANES];
    for (size_t i = 0; i < MP_USUAL_LANES; i++)
        lanes[i] = (mp_lane){system, system->values};
    mp_status status = mp_engine_create(&field->arena, 1, lanes, false, &field->one);
    if (status == MP_OK)
        status = mp_engine_create(&field->arena, MP_USUAL_LANES, lanes, false, &field->many);
    if (status == MP_OK)
        *out = field;
    else
        mp_vector_field_free(field);
    return status;
}

void mp_vector_field_free(void *field) {
    if (field)
        mp_arena_free(&((mp_vector_field *)field)->arena);
    free(field);
}

void mp_vector_field_rates(mp_vector_field *field, size_t count, const double *states,
                           double *rates) {
    mp_engine *e = count > 1 ? field->many : field->one;
    size_t n = mp_flow_unknowns(e);
    for (size_t first = 0; first < count; first += e->lanes) {
        size_t used = count - first < e->lanes ? count - first : e->lanes;
        for (size_t i = 0; i < e->lanes; i++)
            mp_engine_set(e, i, states + (first + (i < used ? i : 0)) * n);
        mp_engine_step(e);
        for (size_t i = 0; i < used; i++)
            mp_engine_get(e, e->state, e->components, i, rates + (first + i) * n);
    }
}

typedef struct walk {
    mp_engine *e;
    double sense, *state;
    bool (*visit)(void *data, const double *state);
    void *data;
} walk;

static void signed_rates(void *data, const double *y, double *out) {
    const walk *w = data;
    mp_engine *e = w->e;
    mp_flow_rates(e, y, out);
    for (size_t k = 0; k < mp_flow_unknowns(e); k++)
        out[k] *= w->sense;
}

static void watch(void *data, const mp_stride *step) {
    const walk *w = data;
    const mp_engine *e = w->e;
    for (size_t part = 1; part <= VISITS_IN_A_STEP && !*e->ode->halted; part++) {
        for (size_t k = 0; k < mp_flow_unknowns(e); k++)
            w->state[k % e->cells * e->components + k / e->cells] =
                mp_stride_value(step, k, (double)part / VISITS_IN_A_STEP);
        *e->ode->halted = !w->visit(w->data, w->state);
    }
}

mp_status mp_vector_field_follow(mp_vector_field *field, const double *start, double time,
                                 bool (*visit)(void *data, const double *state), void *data) {
    mp_engine *e = field->one;
    mp_arena arena = {.ctx = field->arena.ctx};
    walk w = {e, time < 0 ? -1 : 1, mp_doubles(&arena, mp_flow_unknowns(e)), visit, data};
    mp_engine_set(e, 0, start);
    mp_status status = mp_flow_begin(&arena, e,
                                     (mp_equations){.used = 1,
                                                    .rates = signed_rates,
                                                    .data = &w,
                                                    .tolerance = TOLERANCE,
                                                    .horizon = fabs(time)});
    if (status == MP_OK && visit(data, start)) {
        e->ode->watch = watch;
        e->ode->watcher = &w;
        status = mp_ode_advance(e->ode, fabs(time));
    }
    e->ode = NULL;
    mp_arena_free(&arena);
    return status;
}
