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

static double *block_column(const mp_linear *l, size_t component) {
    return l->blocks + component * l->engine->rows * l->modes.stride;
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
        double *v = block_column(l, c);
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

static mp_status parallel_eigenvalues(mp_linear *l, size_t lane, size_t *count) {
    size_t levels = l->engine->form->levels, n = l->order / levels;
    *count = l->order;
    for (size_t level = 0; level < levels; level++) {
        MP_TRY(mp_poll(l->arena->ctx));
        mp_get_block(l->engine, l->matrix, level, lane, true, l->dense);
        MP_TRY(mp_eigenvalues(l->arena->ctx, n, l->dense, l->values + level * n));
    }
    return MP_OK;
}

/* A complex block A + iB and its conjugate are together the real [A, -B; B, A]. */
static mp_status mode_eigenvalues(mp_linear *l, size_t lane, size_t mode, size_t level,
                                  size_t *count) {
    const mp_engine *e = l->engine;
    size_t n = e->components, width = l->modes.count * e->lanes;
    bool real = mp_is_real(&l->reductions[lane]->modes[mode].eigenvalue);
    size_t order = *count = real ? n : 2 * n;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++) {
            const double *entry =
                block_column(l, j) + i * l->modes.stride + level * width + mode * e->lanes + lane;
            l->dense[i * order + j] = *entry;
            if (!real) {
                l->dense[(n + i) * order + n + j] = *entry;
                l->dense[(n + i) * order + j] = entry[e->form->levels * width];
                l->dense[i * order + n + j] = -entry[e->form->levels * width];
            }
        }
    MP_TRY(mp_poll(l->arena->ctx));
    return mp_eigenvalues(l->arena->ctx, order, l->dense, l->values);
}

static void sort(const mp_linear *l, size_t count, mp_complex *values) {
    (l->engine->is_flow ? mp_sort_by_real_part : mp_sort_by_modulus)(count, values);
}

mp_status mp_linear_eigenvalues(mp_linear *l, size_t lane, mp_complex *out) {
    size_t total = 0, count = 0;
    MP_TRY(parallel_eigenvalues(l, lane, &total));
    memcpy(out, l->values, total * sizeof *out);
    const mp_reduction *r = l->reductions ? l->reductions[lane] : NULL;
    for (size_t m = 0; r && m < r->mode_count; m++)
        for (size_t level = 0; level < l->engine->form->levels; level++) {
            MP_TRY(mode_eigenvalues(l, lane, m, level, &count));
            for (size_t copy = 0; copy < r->modes[m].eigenvalue.multiplicity;
                 copy++, total += count)
                memcpy(out + total, l->values, count * sizeof *out);
        }
    sort(l, total, out);
    return MP_OK;
}

/* Turns the outcome of an eigenproblem into a radius, which is NaN if there was no answer. */
static mp_status radius_of(const mp_linear *l, mp_status status, size_t count, double *radius,
                           double *side) {
    *radius = NAN;
    if (status != MP_OK)
        return status == MP_INVALID ? MP_OK : status;
    sort(l, count, l->values);
    *radius = mp_reach(l->engine->is_flow, *l->values);
    *side = fabs(l->values->im) > 1e-9 * fabs(l->values->re) ? 0 : l->values->re < 0 ? -1 : 1;
    return MP_OK;
}

static mp_status find_mode_radii(mp_linear *l, size_t count) {
    const mp_engine *e = l->engine;
    size_t blocks = e->form->levels * l->modes.count, found = 0;
    bool small = e->components <= MP_SMALL_ORDER;
    if (small && blocks > 0)
        mp_small_radii(e->is_flow, e->components, blocks * e->lanes, l->blocks, l->modes.stride,
                       e->rows * l->modes.stride, l->radii, l->sides);
    for (size_t block = 0; (!small || l->modes.is_complex) && block < blocks; block++)
        for (size_t lane = 0, mode = block % l->modes.count; lane < count; lane++) {
            const mp_reduction *r = l->reductions[lane];
            size_t at = block * e->lanes + lane;
            if (mode >= r->mode_count || (small && mp_is_real(&r->modes[mode].eigenvalue)))
                continue;
            mp_status status = mode_eigenvalues(l, lane, mode, block / l->modes.count, &found);
            MP_TRY(radius_of(l, status, found, &l->radii[at], &l->sides[at]));
        }
    return MP_OK;
}

/* Where a block's radius exceeds the largest so far, it takes its place. */
MP_VECTORISED(static, keep_largest,
              (size_t blocks, size_t lanes, const double *radii, double *largest, double *which),
              (blocks, lanes, radii, largest, which)) {
    for (size_t block = 0; block < blocks; block++, radii += lanes)
        MP_EACH (i, lanes) {
            which[i] = radii[i] > largest[i] ? (double)(block + 1) : which[i];
            largest[i] = radii[i] > largest[i] ? radii[i] : largest[i];
        }
}

/* A mode that a lane lacks, or that has no direction, must not decide. */
static void clear_absent_modes(mp_linear *l, size_t lane, const mp_reduction *r) {
    size_t lanes = l->engine->lanes, count = l->modes.count;
    for (size_t m = 0; m < count; m++)
        if (m >= r->mode_count || r->modes[m].eigenvalue.multiplicity == 0)
            for (size_t level = 0; level < l->engine->form->levels; level++)
                l->radii[(level * count + m) * lanes + lane] = -INFINITY;
}

static bool has_all_modes(const mp_reduction *r, size_t count) {
    size_t present = 0;
    for (size_t m = 0; m < r->mode_count; m++)
        present += r->modes[m].eigenvalue.multiplicity > 0;
    return present == count;
}

mp_status mp_linear_radii(mp_linear *l, size_t count, mp_radius *out) {
    size_t lanes = l->engine->lanes, found = 0, levels = l->engine->form->levels;
    double radii[MP_MOST_LANES] = {0}, sides[MP_MOST_LANES] = {0};
    if (l->order <= MP_SMALL_ORDER)
        mp_small_radii(l->engine->is_flow, l->order, lanes, l->matrix, l->order * lanes, lanes,
                       radii, sides);
    MP_TRY(find_mode_radii(l, count));
    for (size_t lane = 0; l->order > MP_SMALL_ORDER && lane < count; lane++) {
        mp_status status = parallel_eigenvalues(l, lane, &found);
        MP_TRY(radius_of(l, status, found, &radii[lane], &sides[lane]));
    }
    const mp_reduction *complete = NULL;
    for (size_t lane = 0; l->reductions && lane < count; lane++)
        if (l->reductions[lane] == complete || has_all_modes(l->reductions[lane], l->modes.count))
            complete = l->reductions[lane];
        else
            clear_absent_modes(l, lane, l->reductions[lane]);
    double largest[MP_MOST_LANES], which[MP_MOST_LANES] = {0};
    memcpy(largest, radii, sizeof radii);
    keep_largest(levels * l->modes.count, lanes, l->radii, largest, which);
    for (size_t lane = 0; lane < count; lane++) {
        out[lane] = (mp_radius){radii[lane], largest[lane], NULL, sides[lane]};
        const mp_reduction *r = l->reductions ? l->reductions[lane] : NULL;
        if (which[lane] == 0 || !r)
            continue;
        size_t block = (size_t)which[lane] - 1;
        out[lane].mode = &r->modes[levels > 1 ? block % l->modes.count : block];
        out[lane].side = l->sides[block * lanes + lane];
    }
    return MP_OK;
}
