#include "system/modes.h"

#include "base/rows.h"
#include "base/simd.h"

#include <string.h>

static mp_complex with_scale(bool is_flow, mp_complex all, double mu, size_t moves, mp_complex g) {
    if (is_flow)
        return (mp_complex){all.re + mu * (g.re - 1), all.im + mu * g.im};
    mp_complex once = {1 - mu + mu * g.re, mu * g.im};
    for (size_t move = 0; move < moves; move++)
        all =
            (mp_complex){all.re * once.re - all.im * once.im, all.re * once.im + all.im * once.re};
    return all;
}

mp_complex mp_mode_factor(const mp_lane *lane, const mp_reduction *r, const mp_mode *mode,
                          size_t component, double weight) {
    const mp_system *system = lane->system;
    const mp_eigenvalue *e = &mode->eigenvalue;
    mp_complex g = {e->value.re + weight * e->slope.re, e->value.im + weight * e->slope.im},
               factor = {!mp_is_flow(system), 0};
    if (mode->scale == 0)
        factor =
            with_scale(mp_is_flow(system), factor,
                       mp_lane_mu(lane, mp_patch_at(system, r->starts[mode->cluster]), component),
                       system->scales[0].moves[component], g);
    if (system->scale_count > 1)
        factor =
            with_scale(mp_is_flow(system), factor, lane->values[system->scales[1].mu + component],
                       system->scales[1].moves[component], mode->scale == 1 ? g : (mp_complex){0});
    return factor;
}

MP_VECTORISED(static, raise_real_factors,
              (size_t count, const double *mu, const double *g, size_t moves, double *factor),
              (count, mu, g, moves, factor)) {
    MP_EACH (i, count)
        factor[i] = moves > 0 ? 1 - mu[i] + mu[i] * g[i] : 1;
    for (size_t move = 1; move < moves; move++)
        MP_EACH (i, count)
            factor[i] *= 1 - mu[i] + mu[i] * g[i];
}

MP_VECTORISED(static, fill, (size_t count, double x, double *row), (count, x, row)) {
    MP_EACH (i, count)
        row[i] = x;
}

static const mp_mode *mode_of(const mp_modes *modes, size_t lane, size_t index) {
    const mp_reduction *r = modes->reductions[lane];
    return &r->modes[index < r->mode_count ? index : r->mode_count - 1];
}

/* The usual case, of one scale and real eigenvalues, across lanes; it rounds as mp_mode_factor().
 */
static void find_real_factors(mp_modes *modes) {
    const mp_engine *e = modes->engine;
    const mp_system *system = modes->lanes->system;
    const mp_reduction *r = modes->reductions[0];
    double g[MP_MOST_LANES], *mu = modes->scratch;
    bool shared = !e->driver;
    for (size_t i = 0; i < e->lanes; i++)
        shared &= modes->reductions[i] == r;
    for (size_t m = 0, lanes = e->lanes; m < modes->count; m++) {
        const mp_mode *first = mode_of(modes, 0, m);
        if (shared)
            fill(lanes, first->eigenvalue.value.re, g);
        for (size_t i = 0; !shared && i < lanes; i++) {
            const mp_eigenvalue *own = &mode_of(modes, i, m)->eigenvalue;
            g[i] = own->value.re + (e->driver ? e->driver->state[i] : 0) * own->slope.re;
        }
        for (size_t c = 0; c < e->components; c++) {
            for (size_t i = 0, at = mp_patch_at(system, r->starts[first->cluster])->mu + c;
                 (m == 0 || r->classes > 1) && i < lanes; i++)
                mu[c * lanes + i] = modes->lanes[i].values[at];
            raise_real_factors(lanes, mu + c * lanes, g, system->scales[0].moves[c],
                               modes->factors + (c * modes->count + m) * lanes);
        }
    }
}

static void find_factors(mp_modes *modes) {
    const mp_engine *e = modes->engine;
    size_t width = modes->count * e->lanes;
    size_t parts = modes->is_complex ? 2 : 1;
    if (!modes->is_complex && modes->lanes->system->scale_count == 1 && !e->is_flow) {
        find_real_factors(modes);
        return;
    }
    for (size_t i = 0; i < e->lanes; i++)
        for (size_t m = 0; m < modes->count; m++)
            for (size_t c = 0; c < e->components; c++) {
                mp_complex factor =
                    mp_mode_factor(&modes->lanes[i], modes->reductions[i], mode_of(modes, i, m), c,
                                   e->driver ? e->driver->state[i] : 0);
                double *place = modes->factors + parts * c * width + m * e->lanes + i;
                *place = factor.re;
                if (modes->is_complex)
                    place[width] = factor.im;
            }
}

mp_status mp_modes_create(mp_arena *arena, mp_engine *e, const mp_lane *lanes,
                          const mp_reduction *const *reductions, mp_modes *out) {
    *out = (mp_modes){.engine = e, .lanes = lanes, .reductions = reductions};
    for (size_t i = 0; i < e->lanes; i++) {
        const mp_reduction *r = reductions[i];
        if (i > 0 && r == reductions[i - 1])
            continue;
        out->count = r->mode_count > out->count ? r->mode_count : out->count;
        for (size_t m = 0; m < r->mode_count; m++)
            out->is_complex |= !mp_is_real(&r->modes[m].eigenvalue);
    }
    out->cells = e->form->levels * (out->is_complex ? 2 : 1);
    out->stride = mp_padded(out->cells * out->count * e->lanes) + 8;
    out->factors = mp_take_unset(
        arena, (out->is_complex ? 2 : 1) * e->components * out->count * e->lanes, sizeof(double));
    out->scratch = mp_doubles(arena, e->rows * e->lanes);
    out->origin = mp_doubles(arena, e->is_flow ? e->rows * out->stride : 0);
    MP_TRY(arena->status);
    find_factors(out);
    return MP_OK;
}

MP_VECTORISED(static, rotate, (size_t count, const double *factor, double *re, double *im),
              (count, factor, re, im)) {
    MP_EACH (i, count) {
        double x = re[i], y = im[i];
        re[i] = factor[i] * x - factor[count + i] * y;
        im[i] = factor[i] * y + factor[count + i] * x;
    }
}

/* With `moves`, the real factors of every component follow in the same pass. */
static void grow(const mp_modes *modes, size_t stage, bool moves, double *vector) {
    const mp_engine *e = modes->engine;
    const mp_reduction *r = modes->reductions[0];
    const double *jacobian = e->jacobians + stage * e->rows * e->rows * e->stride;
    size_t levels = e->form->levels;
    for (size_t cell = 0; cell < modes->cells; cell++)
        for (size_t m = 0; m < modes->count; m++, vector += e->lanes) {
            size_t level = cell < levels ? cell : cell - levels;
            size_t home = (r->classes > 1 ? r->modes[m].cluster : 0) * levels + level;
            mp_multiply_and_scale(e->rows, e->lanes, jacobian + home * e->lanes, e->stride, vector,
                                  modes->stride, modes->scratch,
                                  moves ? modes->factors + m * e->lanes : NULL,
                                  modes->count * e->lanes);
        }
}

void mp_modes_push(mp_modes *modes, double *vector) {
    const mp_engine *e = modes->engine;
    size_t width = modes->count * e->lanes, levels = e->form->levels;
    if (e->driver)
        find_factors(modes);
    if (e->rows > e->components)
        memset(vector + e->components * modes->stride, 0,
               (e->rows - e->components) * modes->stride * sizeof(double));
    for (size_t stage = 0; stage < e->form->shape.stages; stage++) {
        if (e->is_flow)
            memcpy(modes->origin, vector, e->rows * modes->stride * sizeof(double));
        bool at_once = !modes->is_complex && !e->is_flow && e->rows == e->components &&
                       mp_form_all_migrate(e->form, stage);
        grow(modes, stage, at_once, vector);
        for (size_t c = 0; !at_once && c < e->components; c++) {
            double *row = (e->is_flow ? modes->origin : vector) + c * modes->stride,
                   *factor = modes->factors + (modes->is_complex ? 2 : 1) * c * width;
            if (!mp_form_migrates(e->form, stage, c))
                continue;
            if (!modes->is_complex)
                mp_rows_scale(levels, width, factor, row);
            for (size_t level = 0; modes->is_complex && level < levels; level++)
                rotate(width, factor, row + level * width, row + (levels + level) * width);
            for (size_t i = 0; e->is_flow && i < modes->cells * width; i++)
                vector[c * modes->stride + i] += row[i];
        }
    }
}
