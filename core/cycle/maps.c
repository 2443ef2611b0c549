#include "cycle/maps.h"

#include "cycle/shooting.h"
#include "system/selector.h"

#include <string.h>

/* The system at one value. */
typedef struct member {
    mp_arena arena;
    mp_case *built;
    size_t width;
    mp_lane lanes[MP_USUAL_LANES];
} member;

static mp_status open_member(mp_maps *maps, double p, size_t states, member *m) {
    const mp_family *family = maps->family;
    const mp_case *c = maps->model;
    *m = (member){.arena = {.ctx = maps->ctx}, .width = states > 1 ? 8 : 1};
    while (m->width < states && m->width < MP_USUAL_LANES)
        m->width *= 2;
    maps->spent += family->is_marked ? 1500 : 15000;
    if (!family->is_marked) {
        MP_TRY(family->build(family->data, maps->ctx, p, &m->built));
        c = m->built;
        if (mp_system_extent(c->system).dimension != maps->dimension)
            return MP_REFUSE(maps->ctx, "the size of the state changes with the parameter");
    }
    double *values = mp_doubles(&m->arena, c->value_count);
    MP_TRY(m->arena.status);
    for (size_t k = 0; k < c->value_count; k++)
        values[k] = family->is_marked && c->values[k] == mp_axis_mark(0) ? p : c->values[k];
    for (size_t lane = 0; lane < m->width; lane++)
        m->lanes[lane] = (mp_lane){c->system, values};
    return mp_case_check(maps->ctx, c, values, NULL);
}

static mp_status close_member(member *m, mp_status status) {
    mp_arena_free(&m->arena);
    mp_case_free(m->built);
    return status;
}

static void load(const mp_maps *maps, mp_engine *e, size_t count, const double *states) {
    for (size_t lane = 0; lane < e->lanes; lane++)
        mp_engine_set(e, lane, states + (lane < count ? lane : 0) * maps->dimension);
}

static mp_status find_monodromy(member *m, size_t period, const double *x, double *out) {
    size_t n = mp_system_extent(m->lanes->system).dimension;
    double *orbit = mp_doubles(&m->arena, period * n);
    mp_shooter s;
    MP_TRY(mp_shooter_create(&m->arena, m->lanes, &s));
    MP_TRY(mp_shoot(&s, period, memcpy(orbit, x, n * sizeof(double))));
    memcpy(out, s.product, n * n * sizeof(double));
    return MP_OK;
}

mp_status mp_maps_monodromy(mp_maps *maps, double p, size_t period, const double *x, double *out) {
    member m;
    mp_status status = open_member(maps, p, 1, &m);
    return close_member(&m, status == MP_OK ? find_monodromy(&m, period, x, out) : status);
}

mp_status mp_maps_select(mp_maps *maps, double p, size_t count, const double *states, double *out) {
    mp_selection selection = mp_case_selection(maps->model);
    member m;
    mp_engine *e = NULL;
    mp_selector selector;
    mp_status status = open_member(maps, p, count, &m);
    if (status == MP_OK)
        status = mp_engine_create(&m.arena, m.width, m.lanes, false, &e);
    if (status == MP_OK)
        status = mp_selector_create(&m.arena, e, &selection, &selector);
    for (size_t first = 0; status == MP_OK && first < count; first += m.width) {
        load(maps, e, count - first, states + first * maps->dimension);
        mp_select(&selector);
        for (size_t j = 0; j < m.width && first + j < count; j++)
            for (size_t k = 0; k < selector.count; k++)
                *out++ = selector.values[k * m.width + j];
    }
    return close_member(&m, status);
}

mp_status mp_maps_step(mp_maps *maps, double p, size_t count, const double *states, double *images,
                       double *jacobians) {
    member m;
    mp_linear l = {0};
    mp_status status = open_member(maps, p, count, &m);
    if (status == MP_OK)
        status = jacobians ? mp_linear_create(&m.arena, m.width, m.lanes, NULL, &l)
                           : mp_engine_create(&m.arena, m.width, m.lanes, false, &l.engine);
    if (status == MP_OK)
        status = mp_step_states(&l, count, states, images, jacobians);
    return close_member(&m, status);
}
