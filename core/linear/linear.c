#include "linear/linear.h"

#include "base/simd.h"
#include "linear/radius.h"
#include "system/across.h"

#include <string.h>

static size_t order_of(const mp_system *system, const mp_reduction *r) {
    return mp_system_extent(r && r->has_modes ? r->quotient : system).dimension;
}

mp_status mp_linear_check(mp_context *ctx, const mp_system *system, const mp_reduction *r) {
    if (mp_driven_network(system))
        return MP_REFUSE(ctx, "the driver changes this network at every step, so no one Jacobian "
                              "decides stability; use lyapunov, attractor or sync");
    if (system->is_random)
        return MP_REFUSE(ctx,
                         "random parameters change this system at every step, so no one Jacobian "
                         "decides stability; give them fixed values, or use lyapunov or risk");
    if (order_of(system, r) > MP_MOST_DENSE && r && !r->has_modes)
        return MP_REFUSE(ctx,
                         "this system's %zu unknowns are past the limit of %d for listing all "
                         "eigenvalues; use stability, which finds the leading one",
                         order_of(system, r), MP_MOST_DENSE);
    if (order_of(system, r) > MP_MOST_DENSE)
        return MP_REFUSE(
            ctx,
            "this system has no symmetry that reduces it, and its %zu unknowns are past "
            "the limit of %d for the whole Jacobian; use lyapunov or attractor",
            order_of(system, r), MP_MOST_DENSE);
    return MP_OK;
}

double mp_linear_footprint(const mp_system *system, const mp_reduction *r) {
    double order = (double)order_of(system, r),
           components = (double)mp_system_extent(system).components;
    return order * (order + 8) + (r ? (double)r->mode_count : 0) * components * (components + 2);
}

static double eigenvalue_cost(double order) {
    return order <= MP_SMALL_ORDER ? 5 * order * order : 1000 + order * order * (200 + 2 * order);
}

double mp_linear_cost(const mp_system *system, const mp_reduction *r) {
    mp_extent extent = mp_system_extent(system);
    return eigenvalue_cost((double)order_of(system, r)) +
           (r ? (double)(r->mode_count * extent.levels) : 0) *
               eigenvalue_cost((double)extent.components);
}

mp_status mp_linear_create(mp_arena *arena, size_t width, const mp_lane *lanes,
                           const mp_reduction *const *reductions, mp_linear *out) {
    mp_lane reduced[MP_MOST_LANES];
    for (size_t i = 0; i < width; i++)
        reduced[i] =
            (mp_lane){reductions ? reductions[i]->quotient : lanes[i].system, lanes[i].values};
    *out = (mp_linear){.arena = arena, .reductions = reductions};
    MP_TRY(mp_engine_create(arena, width, reduced, true, &out->engine));
    const mp_engine *e = out->engine;
    if (reductions)
        MP_TRY(mp_modes_create(arena, out->engine, lanes, reductions, &out->modes));
    out->order = e->cells * e->components;
    size_t most = out->order > 2 * e->components ? out->order : 2 * e->components;
    out->matrix = mp_doubles(arena, out->order * out->order * width);
    out->blocks = mp_take_unset(arena, e->components * e->rows * out->modes.stride, sizeof(double));
    out->radii = mp_doubles(arena, out->modes.stride);
    out->sides = mp_doubles(arena, out->modes.stride);
    out->tangent = mp_doubles(arena, e->rows * e->stride);
    out->dense = mp_doubles(arena, most * most);
    out->values = mp_take(arena, most, sizeof(mp_complex));
    return arena->status;
}

/* `count` ones from `first` on, and zeros elsewhere. */
MP_VECTORISED(static, fill_unit, (size_t size, size_t first, size_t count, double *v),
              (size, first, count, v)) {
    MP_EACH (i, size)
        v[i] = i - first < count ? 1 : 0;
}

/* Levels do not touch each other, so one tangent gives a column for each. */
MP_VECTORISED(static, find_columns, (mp_linear * l, size_t site, size_t component),
              (l, site, component)) {
    mp_engine *e = l->engine;
    size_t lanes = e->lanes, levels = e->form->levels, n = e->components, down = l->order * lanes;
    size_t size = e->rows * e->stride, first = component * e->stride + site * levels * lanes;
    double *tangent = l->tangent;
    memset(tangent, 0, size * sizeof(double));
    MP_EACH (i, levels * lanes)
        tangent[first + i] = 1;
    mp_engine_push(e, tangent);
    for (size_t level = 0; level < levels; level++) {
        double *column = l->matrix + ((site * levels + level) * n + component) * lanes;
        for (size_t cell = level; cell < e->cells; cell += levels)
            for (size_t c = 0; c < n; c++)
                mp_copy_lanes(lanes, tangent + c * e->stride + cell * lanes,
                              column + (cell * n + c) * down);
    }
}

mp_status mp_linearise(mp_linear *l) {
    mp_engine *e = l->engine;
    size_t lanes = e->lanes, components = e->components;
    mp_engine_step_linearised(e);
    for (size_t site = 0; site < e->system->sites; site++)
        for (size_t c = 0; c < components; c++) {
            MP_TRY(mp_poll(l->arena->ctx));
            find_columns(l, site, c);
        }
    for (size_t c = 0; l->modes.count > 0 && c < components; c++) {
        double *v = mp_block_column(l, c);
        fill_unit(e->rows * l->modes.stride, c * l->modes.stride,
                  e->form->levels * l->modes.count * lanes, v);
        mp_modes_push(&l->modes, v);
    }
    return MP_OK;
}

mp_status mp_step_states(mp_linear *l, size_t count, const double *states, double *images,
                         double *jacobians) {
    mp_engine *e = l->engine;
    size_t n = e->cells * e->components;
    for (size_t first = 0; first < count; first += e->lanes) {
        size_t used = count - first < e->lanes ? count - first : e->lanes;
        for (size_t lane = 0; lane < e->lanes; lane++)
            mp_engine_set(e, lane, states + (first + (lane < used ? lane : 0)) * n);
        if (jacobians)
            MP_TRY(mp_linearise(l));
        else
            mp_engine_step(e);
        for (size_t lane = 0; lane < used; lane++) {
            mp_engine_get(e, e->state, e->components, lane, images + (first + lane) * n);
            for (size_t k = 0; jacobians && k < n * n; k++)
                jacobians[(first + lane) * n * n + k] = l->matrix[k * e->lanes + lane];
        }
    }
    return MP_OK;
}
