#include "cycle/shooting.h"

#include "base/dense.h"
#include "cycle/multipliers.h"

#include <string.h>

enum { POLISHING_STEPS = 8 };

mp_status mp_shooter_create(mp_arena *arena, const mp_lane *lane, mp_shooter *out) {
    size_t n = mp_system_extent(lane->system).dimension;
    *out = (mp_shooter){.product = mp_doubles(arena, n * n),
                        .image = mp_doubles(arena, n),
                        .change = mp_doubles(arena, n),
                        .pivots = mp_take(arena, n, sizeof(int))};
    return mp_linear_create(arena, 1, lane, NULL, &out->linear);
}

/* Takes step j of an orbit from `state`, and multiplies the product by its Jacobian. */
static mp_status chain(mp_shooter *s, size_t j, const double *state) {
    mp_linear *l = &s->linear;
    size_t n = l->order;
    mp_engine_set(l->engine, 0, state);
    MP_TRY(mp_linearise(l));
    if (j > 0)
        mp_matrix_product(n, n, l->matrix, s->product, l->dense);
    memcpy(s->product, j > 0 ? l->dense : l->matrix, n * n * sizeof(double));
    return MP_OK;
}

mp_status mp_shoot(mp_shooter *s, size_t period, double *orbit) {
    const mp_engine *e = s->linear.engine;
    size_t n = s->linear.order;
    for (size_t j = 0; j < period; j++) {
        MP_TRY(chain(s, j, orbit + j * n));
        mp_engine_get(e, e->state, e->components, 0,
                      j + 1 < period ? orbit + (j + 1) * n : s->image);
    }
    for (size_t i = 0; i < n; i++)
        s->change[i] = orbit[i] - s->image[i];
    return MP_OK;
}

bool mp_aim(mp_shooter *s) {
    size_t n = s->linear.order;
    double *matrix = s->linear.dense;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            matrix[j * n + i] = s->product[i * n + j] - (i == j);
    return mp_solve(n, matrix, s->pivots, s->change);
}

/* ---- Polishing ---- */

/* A first state deep in a trough can be right to 1e-13 of its scale and yet have no true digit, so
 * a change counts by what it does to the whole orbit. */
static bool stays_put(size_t n, size_t period, const double *scales, const double *a,
                      const double *b) {
    for (size_t k = 0; k < period * n; k++)
        if (!(fabs(a[k] - b[k]) <= 1e-8 * (fabs(a[k]) + scales[k % n])))
            return false;
    return true;
}

/* Newton's method leaves rounding in place of a zero. Unlike a trough, it makes no difference. */
static mp_status clear_traces(mp_shooter *s, size_t period, const double *scales, double *orbit,
                              double *trial) {
    mp_engine *e = s->linear.engine;
    size_t n = s->linear.order;
    for (size_t i = 0; i < n; i++) {
        if (orbit[i] == 0 || fabs(orbit[i]) > 1e-11 * scales[i])
            continue;
        MP_TRY(mp_poll(s->linear.arena->ctx));
        memcpy(trial, orbit, n * sizeof(double));
        trial[i] = 0;
        mp_engine_set(e, 0, trial);
        for (size_t j = 1; j < period; j++) {
            mp_engine_step(e);
            mp_engine_get(e, e->state, e->components, 0, trial + j * n);
        }
        orbit[i] = stays_put(n, period, scales, orbit, trial) ? 0 : orbit[i];
    }
    return MP_OK;
}

mp_status mp_polish_cycle(mp_shooter *s, size_t period, const double *scales, double *orbit,
                          double *trial, bool *holds) {
    size_t n = s->linear.order;
    MP_TRY(clear_traces(s, period, scales, orbit, trial));
    MP_TRY(mp_shoot(s, period, orbit));
    *holds = false;
    for (size_t turn = 0; turn < POLISHING_STEPS && !*holds && mp_aim(s); turn++) {
        for (size_t i = 0; i < n; i++)
            trial[i] = orbit[i] == 0 && s->image[i] == 0 ? 0 : orbit[i] + s->change[i];
        MP_TRY(mp_shoot(s, period, trial));
        *holds = stays_put(n, period, scales, orbit, trial);
        memcpy(orbit, trial, period * n * sizeof(double));
    }
    return MP_OK;
}

mp_status mp_cycle_multipliers(mp_shooter *s, size_t period, const double *states,
                               mp_complex *out) {
    size_t n = s->linear.order;
    for (size_t j = 0; j < period; j++)
        MP_TRY(chain(s, j, states + j * n));
    mp_status status = mp_multipliers(s->linear.arena->ctx, n, s->product, n, out);
    for (size_t k = 0; status == MP_INVALID && k < n; k++)
        out[k] = (mp_complex){NAN, NAN};
    return status == MP_INVALID ? MP_OK : status;
}
