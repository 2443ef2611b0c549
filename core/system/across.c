#include "system/across.h"

#include "metapop/linalg.h"

#include <string.h>

/* Above this order LAPACK, a lane at a time, is the quicker. */
enum { MOST_ELIMINATED = 24 };

MP_VECTORISED(extern, mp_get_states, (const mp_engine *e, double *states), (e, states)) {
    size_t lanes = e->lanes;
    for (size_t cell = 0; cell < e->cells; cell++)
        for (size_t c = 0; c < e->components; c++, states += lanes)
            mp_copy_lanes(lanes, e->state + c * e->stride + cell * lanes, states);
}

MP_VECTORISED(extern, mp_set_states, (mp_engine * e, const double *states), (e, states)) {
    size_t lanes = e->lanes;
    for (size_t cell = 0; cell < e->cells; cell++)
        for (size_t c = 0; c < e->components; c++, states += lanes)
            mp_copy_lanes(lanes, states, e->state + c * e->stride + cell * lanes);
}

void mp_get_block(const mp_engine *e, const double *a, size_t level, size_t lane, bool by_rows,
                  double *out) {
    size_t order = e->cells * e->components, n = order / e->form->levels;
    for (size_t i = 0; i < n; i++) {
        const double *row = a + mp_level_unknown(e, level, i) * order * e->lanes + lane;
        for (size_t j = 0; j < n; j++)
            out[by_rows ? i * n + j : j * n + i] = row[mp_level_unknown(e, level, j) * e->lanes];
    }
}

MP_VECTORISED(static, gather_marks, (size_t lanes, const double *marks, uint64_t *out),
              (lanes, marks, out)) {
    uint64_t bits = 0;
    for (size_t i = 0; i < lanes; i++)
        bits |= (uint64_t)(marks[i] != 0) << i;
    *out = bits;
}

uint64_t mp_marked_lanes(size_t lanes, const double *marks) {
    uint64_t bits;
    gather_marks(lanes, marks, &bits);
    return bits;
}

MP_VECTORISED(extern, mp_multiply_across,
              (size_t order, size_t lanes, const double *a, const double *b, double *out),
              (order, lanes, a, b, out)) {
    memset(out, 0, order * order * lanes * sizeof(double));
    for (size_t i = 0; i < order; i++)
        for (size_t k = 0; k < order; k++, a += lanes) {
            int64_t is_used = 0;
            for (size_t lane = 0; lane < lanes; lane++)
                is_used |= a[lane] != 0;
            for (size_t j = 0; is_used && j < order; j++) {
                const double *factor = b + (k * order + j) * lanes;
                double *sum = out + (i * order + j) * lanes;
                MP_EACH (lane, lanes) {
                    double term = a[lane] * factor[lane];
                    sum[lane] += a[lane] != 0 ? term : 0;
                }
            }
        }
}

mp_status mp_solver_create(mp_arena *arena, const mp_engine *e, mp_solver *out) {
    size_t order = e->cells * e->components, block = order / e->form->levels;
    *out = (mp_solver){.engine = e,
                       .order = order,
                       .lanes = e->lanes,
                       .dense = mp_take_unset(arena, block * (block + 1), sizeof(double)),
                       .pivots = mp_take_unset(arena, block, sizeof(int))};
    return arena->status;
}

MP_INLINE void solve_pairs(size_t lanes, const double *a, double *b, double *solved) {
    MP_EACH (i, lanes) {
        double p = a[i], q = a[lanes + i], r = a[2 * lanes + i], s = a[3 * lanes + i];
        double first = b[i], second = b[lanes + i], determinant = p * s - r * q;
        b[i] = (s * first - q * second) / determinant;
        b[lanes + i] = (p * second - r * first) / determinant;
        solved[i] = determinant != 0 ? 1 : 0;
    }
}

/* Exchanges `count` items of two rows in the lanes where `gain` is positive. */
MP_INLINE void exchange(size_t count, size_t lanes, const double *gain, double *x, double *y) {
    for (size_t j = 0; j < count; j++, x += lanes, y += lanes)
        MP_EACH (i, lanes) {
            double upper = x[i], lower = y[i];
            x[i] = gain[i] > 0 ? lower : upper;
            y[i] = gain[i] > 0 ? upper : lower;
        }
}

MP_INLINE void take_multiple(size_t count, size_t lanes, const double *factor, const double *x,
                             double *y) {
    for (size_t j = 0; j < count; j++, x += lanes, y += lanes)
        MP_EACH (i, lanes)
            y[i] -= factor[i] * x[i];
}

/* Gauss's elimination. The largest entry of a column rises to the pivot by exchanges. */
MP_INLINE void eliminate(size_t n, size_t lanes, double *a, double *b, double *solved) {
    double factor[MP_MOST_LANES];
    size_t down = n * lanes;
    MP_EACH (i, lanes)
        solved[i] = 1;
    for (size_t k = 0; k < n; k++) {
        double *pivot = a + k * (down + lanes), *right = b + k * lanes;
        for (size_t below = 1; k + below < n; below++) {
            MP_EACH (i, lanes)
                factor[i] = fabs(pivot[below * down + i]) - fabs(pivot[i]);
            exchange(n - k, lanes, factor, pivot, pivot + below * down);
            exchange(1, lanes, factor, right, right + below * lanes);
        }
        for (size_t below = 1; k + below < n; below++) {
            MP_EACH (i, lanes)
                factor[i] = pivot[below * down + i] / pivot[i];
            take_multiple(n - k - 1, lanes, factor, pivot + lanes, pivot + below * down + lanes);
            take_multiple(1, lanes, factor, right, right + below * lanes);
        }
    }
    for (size_t k = n; k-- > 0;) {
        const double *pivot = a + k * (down + lanes);
        double *x = b + k * lanes;
        for (size_t j = 1; k + j < n; j++)
            take_multiple(1, lanes, pivot + j * lanes, x + j * lanes, x);
        MP_EACH (i, lanes) {
            x[i] /= pivot[i];
            solved[i] = pivot[i] != 0 ? solved[i] : 0;
        }
    }
}

static void solve_apart(mp_solver *s, size_t lane, const double *a, double *b) {
    const mp_engine *e = s->engine;
    size_t n = s->order / e->form->levels;
    double *x = s->dense + n * n;
    s->solved[lane] = 1;
    for (size_t level = 0; level < e->form->levels; level++) {
        mp_get_block(e, a, level, lane, false, s->dense);
        for (size_t k = 0; k < n; k++)
            x[k] = b[mp_level_unknown(e, level, k) * s->lanes + lane];
        s->solved[lane] *= mp_solve(n, s->dense, s->pivots, x);
        for (size_t k = 0; k < n; k++)
            b[mp_level_unknown(e, level, k) * s->lanes + lane] = x[k];
    }
}

MP_VECTORISED(extern, mp_solve_across,
              (mp_solver * s, const double *wanted, double shift, double *a, double *b),
              (s, wanted, shift, a, b)) {
    size_t n = s->order, lanes = s->lanes;
    for (size_t k = 0; k < n; k++)
        MP_EACH (i, lanes)
            a[k * (n + 1) * lanes + i] -= shift;
    if (n == 2)
        solve_pairs(lanes, a, b, s->solved);
    else if (n <= MOST_ELIMINATED && s->engine->form->levels == 1)
        eliminate(n, lanes, a, b, s->solved);
    else
        for (size_t lane = 0; lane < lanes; lane++)
            if (wanted[lane] != 0)
                solve_apart(s, lane, a, b);
}
