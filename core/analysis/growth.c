#include "analysis/growth.h"

#include "analysis/growth_flow.h"
#include "base/random.h"
#include "base/rows.h"
#include "base/simd.h"

#include <string.h>

/* A lone vector needs only to stay within range, so it is rescaled every few steps, and exactly:
 * by a power of two. Logarithms are taken once for many steps, of a product of lengths. */
enum { PARTS = 10, RESCALE_EVERY = 8, MOST_PENDING = 48 };

/* An orbit can come to rest one rounding error from a superstable point, where each step then
 * multiplies by about 1e-16 instead of 0. This is ln(1e-15). */
static const double rounding = -34.54;

mp_tangents mp_tangents_for(mp_engine *e, size_t count) {
    return (mp_tangents){.engine = e,
                         .count = count,
                         .rows = e->rows,
                         .components = e->components,
                         .cells = e->cells,
                         .lanes = e->lanes,
                         .stride = e->stride,
                         .end_cell = e->cells};
}

/* The direction is arbitrary, and the same in every lane and run. */
static void restart(mp_tangents *t, size_t index, size_t lane, uint64_t attempt) {
    double *v = mp_tangent(t, index) + lane;
    for (size_t c = 0; c < t->components; c++)
        for (size_t cell = 0; cell < t->cells; cell++) {
            double u = mp_uniform(index + (attempt << 32),
                                  (t->repeat ? cell % t->repeat : cell) * t->components + c);
            bool inside = cell >= t->first_cell && cell < t->end_cell;
            v[c * t->stride + cell * t->lanes] = !inside ? 0 : u < 0.5 ? u - 0.75 : u - 0.25;
        }
}

/* Replaces each size by the power of two that brings it into [1, 2), and counts the doublings. */
MP_VECTORISED(static, to_powers, (size_t lanes, double *sizes, double *powers, int *any_zero),
              (lanes, sizes, powers, any_zero)) {
    uint64_t zeros = 0;
#pragma omp simd reduction(| : zeros)
    for (size_t i = 0; i < lanes; i++) {
        union {
            double real;
            uint64_t bits;
        } size = {sizes[i] < 0x1p1022 ? sizes[i] : 0x1p1022}, field, factor;
        field.bits = size.bits >> 52 | UINT64_C(0x433) << 52;
        factor.bits = (2046 - (size.bits >> 52)) << 52;
        zeros |= size.real < 0x1p-1022;
        powers[i] += field.real - (0x1p52 + 1023);
        sizes[i] = factor.real;
    }
    *any_zero = zeros != 0;
}

MP_VECTORISED(static, to_reciprocals, (size_t lanes, double *squares, double *products),
              (lanes, squares, products)) {
    MP_EACH (i, lanes) {
        double length = sqrt(squares[i]);
        products[i] *= length;
        squares[i] = 1 / length;
    }
}

static void scale(const mp_tangents *t, double *v) {
    for (size_t c = 0; c < t->components; c++)
        mp_rows_scale(t->cells, t->lanes, t->factors, v + c * t->stride);
}

static void dot(const mp_tangents *t, const double *u, const double *v) {
    memset(t->factors, 0, t->lanes * sizeof(double));
    for (size_t c = 0; c < t->components; c++)
        mp_rows_sum(t->cells, t->lanes, u + c * t->stride, v + c * t->stride, t->factors);
}

static void remove_earlier(const mp_tangents *t, size_t index) {
    double *v = mp_tangent(t, index);
    for (size_t earlier = 0; earlier < index; earlier++) {
        const double *u = mp_tangent(t, earlier);
        dot(t, u, v);
        for (size_t i = 0; i < t->lanes; i++)
            t->factors[i] = -t->factors[i];
        for (size_t c = 0; c < t->components; c++)
            mp_rows_add(t->cells, t->lanes, t->factors, u + c * t->stride, v + c * t->stride);
    }
}

/* The largest entry passes over NaN, so a vector of them looks like one that has vanished. */
static bool is_lost(const mp_tangents *t, const double *v, size_t lane) {
    for (size_t c = 0; c < t->components; c++)
        for (size_t cell = 0; cell < t->cells; cell++)
            if (isnan(v[c * t->stride + cell * t->lanes + lane]))
                return true;
    return false;
}

static void rescale(mp_tangents *t, size_t index) {
    double *v = mp_tangent(t, index), *powers = t->powers + index * t->lanes;
    int any_zero = 0;
    memset(t->factors, 0, t->lanes * sizeof(double));
    for (size_t c = 0; c < t->components; c++)
        mp_rows_largest(t->cells, t->lanes, v + c * t->stride, t->factors);
    to_powers(t->lanes, t->factors, powers, &any_zero);
    for (size_t i = 0; any_zero && i < t->lanes; i++)
        if (t->factors[i] == 0x1p1023) {
            powers[i] += is_lost(t, v, i) ? NAN : -INFINITY;
            restart(t, index, i, 1 + t->pending);
            t->factors[i] = 1;
        }
    scale(t, v);
}

static void take_logarithms(mp_tangents *t) {
    for (size_t k = 0; k < t->count * t->lanes; k++) {
        t->logs[k] += log(t->products[k]) + t->powers[k] * M_LN2;
        t->products[k] = 1;
        t->powers[k] = 0;
    }
    t->pending = 0;
}

/* Gram-Schmidt. It projects twice, because once is not enough after heavy cancellation. */
static mp_status orthonormalise(const mp_context *ctx, mp_tangents *t) {
    for (size_t index = 0; index < t->count; index++) {
        MP_TRY(mp_poll(ctx));
        double *v = mp_tangent(t, index);
        for (size_t pass = 0; pass < (index > 0 ? 2 : 1); pass++) {
            remove_earlier(t, index);
            rescale(t, index);
        }
        dot(t, v, v);
        to_reciprocals(t->lanes, t->factors, t->products + index * t->lanes);
        scale(t, v);
    }
    if (++t->pending == MOST_PENDING)
        take_logarithms(t);
    return MP_OK;
}

static mp_status allocate(mp_arena *arena, mp_tangents *t) {
    size_t size = t->count * t->lanes;
    t->vectors = mp_doubles(arena, t->count * t->rows * t->stride);
    t->factors = mp_doubles(arena, t->lanes);
    double **by_vector[] = {&t->exponents, &t->errors, &t->powers, &t->products, &t->logs};
    for (size_t k = 0; k < sizeof by_vector / sizeof *by_vector; k++)
        *by_vector[k] = mp_doubles(arena, size);
    MP_TRY(arena->status);
    for (size_t index = 0; index < t->count; index++)
        for (size_t lane = 0; lane < t->lanes; lane++) {
            t->products[index * t->lanes + lane] = 1;
            restart(t, index, lane, 0);
        }
    return MP_OK;
}

/* Leaves in `logs` the growth over steps `first` to `end`. */
static mp_status follow(const mp_measurement *m, long first, long end) {
    for (mp_tangents *t = m->sets; t < m->sets + m->count; t++)
        memset(t->logs, 0, t->count * t->lanes * sizeof(double));
    for (long step = first; step < end; step++) {
        MP_TRY(mp_poll(m->ctx));
        mp_gauge_step(m->ctx->gauge);
        m->stepper(m->data, step);
        for (mp_tangents *t = m->sets; t < m->sets + m->count; t++)
            if (t->count > 1)
                MP_TRY(orthonormalise(m->ctx, t));
            else if ((step - first) % RESCALE_EVERY == RESCALE_EVERY - 1)
                rescale(t, 0);
    }
    for (mp_tangents *t = m->sets; t < m->sets + m->count; t++) {
        MP_TRY(orthonormalise(m->ctx, t));
        take_logarithms(t);
    }
    return MP_OK;
}

mp_status mp_measure_growth(mp_work *work, size_t count, mp_tangents *sets, mp_stepper *stepper,
                            void *data) {
    mp_measurement m = {work->ctx, count, sets, stepper, data};
    bool is_flow = sets->engine->is_flow;
    mp_times times = work->options->times;
    long steps = is_flow ? PARTS : (long)work->options->steps, parts = steps < PARTS ? 1 : PARTS;
    double unit = is_flow ? times.time / PARTS : 1; /* the time of what counts as a step here */
    for (size_t k = 0; k < count; k++)
        MP_TRY(allocate(work->arena, &sets[k]));
    if (is_flow)
        MP_TRY(mp_growth_flow_begin(work, &m));
    MP_TRY(is_flow ? mp_growth_flow_follow(&m, times.transient)
                   : follow(&m, -(long)work->options->transient, 0));

    if (is_flow) {
        sets->engine->ode->watch = sets->watch;
        sets->engine->ode->watcher = data;
    }

    /* West's running mean and sum of squares, of the parts' rates weighted by their lengths. */
    for (long part = 0; part < parts; part++) {
        long first = steps * part / parts, end = steps * (part + 1) / parts;
        double length = (double)(end - first);
        MP_TRY(is_flow ? mp_growth_flow_follow(&m, times.transient + (double)end * unit)
                       : follow(&m, first, end));
        for (mp_tangents *t = sets; t < sets + count; t++)
            for (size_t k = 0; k < t->count * t->lanes; k++) {
                double rate = t->logs[k] / (length * unit), change = rate - t->exponents[k];
                if (rate == -INFINITY || t->exponents[k] == -INFINITY) {
                    t->exponents[k] += rate; /* NaN prevails */
                    t->errors[k] = 0;
                } else {
                    t->exponents[k] += change * (length / (double)end);
                    t->errors[k] += length * change * (rate - t->exponents[k]);
                }
            }
    }
    for (mp_tangents *t = sets; t < sets + count; t++)
        for (size_t k = 0; k < t->count * t->lanes; k++) {
            t->errors[k] =
                parts > 1 ? sqrt(fabs(t->errors[k]) / (double)(steps * (parts - 1))) : NAN;
            if (t->exponents[k] < rounding && !is_flow) {
                t->exponents[k] = -INFINITY;
                t->errors[k] = 0;
            }
        }
    return MP_OK;
}
