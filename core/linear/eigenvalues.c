/* The eigenvalues of a linearisation: all of them, or the leading one across lanes. */
#include "base/simd.h"
#include "linear/linear.h"
#include "linear/radius.h"
#include "system/across.h"

#include <string.h>

double mp_linear_margin(const mp_linear *l, size_t lane) {
    const mp_engine *e = l->engine;
    return e->is_flow ? mp_flow_margin(l->order, l->matrix + lane, e->lanes) : MP_MAP_MARGIN;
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
            const double *entry = mp_block_column(l, j) + i * l->modes.stride + level * width +
                                  mode * e->lanes + lane;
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
        out[lane] =
            (mp_radius){radii[lane], largest[lane], NULL, sides[lane], mp_linear_margin(l, lane)};
        const mp_reduction *r = l->reductions ? l->reductions[lane] : NULL;
        if (which[lane] == 0 || !r)
            continue;
        size_t block = (size_t)which[lane] - 1;
        out[lane].mode = &r->modes[levels > 1 ? block % l->modes.count : block];
        out[lane].side = l->sides[block * lanes + lane];
    }
    return MP_OK;
}
