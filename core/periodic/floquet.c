/* Floquet multipliers. In the plane the one that is not trivial is exp(integral of div f), by
 * Liouville's formula. Otherwise a basis of the directions across the flow is carried round the
 * cycle, and what it gains along the flow is dropped after every interval: beside a saddle that
 * part would swamp the rest. */
#include "base/dense.h"
#include "cycle/multipliers.h"
#include "periodic/collocation.h"

#include <string.h>

enum { MOST_PIECES = 16 };
static const double largest_exponent = 690;

typedef struct carrier {
    mp_collocation *c;
    size_t *pieces;    /* into which each interval is cut, so that fast modes are resolved */
    double *jacobians; /* at the Gauss points of every piece */
    double *flow;      /* the unit vector along it where each interval begins */
    double *equations, *diagonal, *transfer, *product, *spare;
    double exponent; /* the product is to be multiplied by its exponential */
} carrier;

static double span_of(const mp_collocation *c, size_t interval) {
    return mp_cycle_period(c, c->last) * (c->mesh[interval + 1] - c->mesh[interval]);
}

static double divergence_integral(const mp_collocation *c) {
    double sum = 0;
    for (size_t k = 0; k < mp_cycle_points(c); k++)
        sum += span_of(c, k / MP_DEGREE) * mp_gauss_weights[k % MP_DEGREE] *
               (c->jacobians[4 * k] + c->jacobians[4 * k + 3]);
    return sum;
}

static size_t pieces_of(const mp_collocation *c, size_t interval) {
    size_t n = c->field.dimension;
    const double *jacobian = c->jacobians + (interval * MP_DEGREE + 1) * n * n;
    return (size_t)fmin(MOST_PIECES,
                        1 + span_of(c, interval) * mp_fastest_rate(n, jacobian, 1) / 1.5);
}

static void normalise(size_t n, double *v) {
    double length = 0;
    for (size_t i = 0; i < n; i++)
        length = hypot(length, v[i]);
    for (size_t i = 0; length > 0 && i < n; i++)
        v[i] /= length;
}

static mp_status prepare(mp_arena *arena, carrier *k) {
    mp_collocation *c = k->c;
    size_t n = c->field.dimension, width = MP_DEGREE * n, count = 0;
    double p = c->last[c->problem.unknowns], values[MP_DEGREE + 1], slopes[MP_DEGREE + 1];
    k->pieces = mp_take(arena, c->intervals, sizeof(size_t));
    MP_TRY(arena->status);
    for (size_t j = 0; j < c->intervals; j++)
        count += MP_DEGREE * (k->pieces[j] = pieces_of(c, j));
    double *states = mp_doubles(arena, count * n), *rates = mp_doubles(arena, count * n);
    k->jacobians = mp_doubles(arena, count * n * n);
    k->flow = mp_doubles(arena, c->intervals * n);
    k->equations = mp_doubles(arena, width * (width + n));
    k->diagonal = mp_doubles(arena, width);
    k->transfer = mp_doubles(arena, n * n);
    k->product = mp_doubles(arena, n * n);
    k->spare = mp_doubles(arena, n * n);
    MP_TRY(arena->status);
    c->spent += (double)(count * n * n * (60 + 10 * n));
    for (size_t j = 0; j < c->intervals; j++)
        memcpy(states + j * n, c->last + j * width, n * sizeof(double));
    MP_TRY(mp_cycle_rates(c, p, c->intervals, states, k->flow, NULL));
    double *u = states;
    for (size_t j = 0; j < c->intervals; j++) {
        normalise(n, k->flow + j * n);
        for (size_t piece = 0; piece < k->pieces[j]; piece++)
            for (size_t g = 0; g < MP_DEGREE; g++, u += n) {
                mp_lagrange(((double)piece + mp_gauss_points[g]) / (double)k->pieces[j], values,
                            slopes);
                mp_combine(c, c->last, j, values, u);
            }
    }
    return mp_cycle_rates(c, p, count, states, rates, k->jacobians);
}

/* Collocation of v' = J v over one piece gives the matrix that takes v from its start to its end.
 */
static void find_transfer(carrier *k, const double *jacobians, double span) {
    const mp_collocation *c = k->c;
    size_t n = c->field.dimension, width = MP_DEGREE * n;
    for (size_t place = 0; place <= MP_DEGREE; place++)
        for (size_t j = 0; j < n; j++) {
            double *column = k->equations + ((place ? place - 1 : MP_DEGREE) * n + j) * width;
            for (size_t g = 0; g < MP_DEGREE; g++) {
                for (size_t row = g * n; row < (g + 1) * n; row++)
                    column[row] = -span * c->values[g][place] * jacobians[row * n + j];
                column[g * n + j] += c->slopes[g][place];
            }
        }
    mp_triangularise(width, width + n, width, k->equations, k->diagonal);
    for (size_t j = 0; j < n; j++) {
        double *column = k->equations + (width + j) * width;
        mp_back_substitute(width, width, k->equations, k->diagonal, column);
        for (size_t i = 0; i < n; i++)
            k->transfer[i * n + j] = -column[width - n + i];
    }
}

/* Takes `times` the part along a unit vector from each column of the product. */
static void remove_along(carrier *k, const double *unit, double times, size_t columns) {
    size_t n = k->c->field.dimension;
    for (size_t j = 0; j < columns; j++) {
        double along = 0;
        for (size_t i = 0; i < n; i++)
            along += unit[i] * k->product[i * columns + j];
        for (size_t i = 0; i < n; i++)
            k->product[i * columns + j] -= times * along * unit[i];
    }
}

/* Carries the columns of the product once round. If `trace` is not NULL they keep their part along
 * the flow, and it takes their values where each interval begins. */
static mp_status carry(carrier *k, size_t columns, double *trace) {
    const mp_collocation *c = k->c;
    size_t n = c->field.dimension, size = n * columns;
    const double *jacobians = k->jacobians;
    for (size_t j = 0; j < c->intervals; j++) {
        MP_TRY(mp_poll(c->problem.ctx));
        if (trace)
            memcpy(trace + j * size, k->product, size * sizeof(double));
        for (size_t piece = 0; piece < k->pieces[j]; piece++, jacobians += MP_DEGREE * n * n) {
            find_transfer(k, jacobians, span_of(c, j) / (double)k->pieces[j]);
            mp_matrix_product(n, columns, k->transfer, k->product, k->spare);
            memcpy(k->product, k->spare, size * sizeof(double));
        }
        if (trace)
            continue;
        remove_along(k, k->flow + (j + 1) % c->intervals * n, 1, columns);
        double largest = 1e-300;
        for (size_t i = 0; i < size; i++)
            largest = fmax(largest, fabs(k->product[i]));
        for (size_t i = 0; i < size; i++)
            k->product[i] /= largest;
        k->exponent += log(largest);
    }
    return MP_OK;
}

/* A reflection that swaps the flow with the axis nearest to it turns the other axes into the basis,
 * and keeps apart a species that is absent. */
static mp_status multipliers_across(mp_arena *arena, carrier *k, mp_complex *out) {
    size_t n = k->c->field.dimension, m = n - 1, axis = 0;
    double mirror[MP_MOST_COLLOCATED];
    MP_TRY(prepare(arena, k));
    memcpy(mirror, k->flow, n * sizeof(double));
    for (size_t i = 0; i < n; i++)
        axis = fabs(mirror[i]) > fabs(mirror[axis]) ? i : axis;
    mirror[axis] += copysign(1, mirror[axis]);
    normalise(n, mirror);
    for (size_t j = 0; j < m; j++)
        k->product[(j + (j >= axis)) * m + j] = 1;
    remove_along(k, mirror, 2, m);
    MP_TRY(carry(k, m, NULL));
    remove_along(k, mirror, 2, m);
    memmove(k->product + axis * m, k->product + (axis + 1) * m, (m - axis) * m * sizeof(double));
    double factor = exp(fmin(k->exponent, largest_exponent / 3));
    for (size_t i = 0; i < m * m; i++)
        k->product[i] *= factor;
    return mp_multipliers(arena->ctx, m, k->product, m, out);
}

mp_status mp_floquet(void *data, mp_complex *out) {
    mp_collocation *c = data;
    if (c->field.dimension == 2) {
        *out = (mp_complex){exp(fmin(divergence_integral(c), largest_exponent)), 0};
        return MP_OK;
    }
    mp_arena arena = {.ctx = c->problem.ctx};
    mp_status status = multipliers_across(&arena, &(carrier){.c = c}, out);
    mp_arena_free(&arena);
    return status;
}

/* One step of inverse iteration finds v with M v = -v. Between the ends of intervals a straight
 * line serves, since Newton's method follows. */
static mp_status find_flip(mp_arena *arena, carrier *k, double *out) {
    mp_collocation *c = k->c;
    size_t n = c->field.dimension;
    double *trace = mp_doubles(arena, (c->intervals + 1) * n * n), v[MP_MOST_COLLOCATED];
    int pivots[MP_MOST_COLLOCATED];
    MP_TRY(prepare(arena, k));
    for (size_t i = 0; i < n; i++) {
        k->product[i * n + i] = 1;
        v[i] = sin((double)(i * i + 1));
    }
    MP_TRY(carry(k, n, trace));
    memcpy(trace + c->intervals * n * n, k->product, n * n * sizeof(double));
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            k->spare[j * n + i] = k->product[i * n + j] + (i == j ? 1 + 1e-10 : 0);
    if (!mp_solve(n, k->spare, pivots, v))
        return MP_INVALID;
    for (size_t point = 0; point < mp_cycle_points(c); point++) {
        double ends[2 * MP_MOST_COLLOCATED], s = (double)(point % MP_DEGREE) / MP_DEGREE;
        mp_matrix_product(n, 1, trace + point / MP_DEGREE * n * n, v, ends);
        mp_matrix_product(n, 1, trace + (point / MP_DEGREE + 1) * n * n, v, ends + n);
        for (size_t i = 0; i < n; i++)
            out[point * n + i] = (1 - s) * ends[i] + s * ends[n + i];
    }
    return MP_OK;
}

mp_status mp_flip_direction(mp_collocation *c, double *out) {
    mp_arena arena = {.ctx = c->problem.ctx};
    mp_status status = find_flip(&arena, &(carrier){.c = c}, out);
    mp_arena_free(&arena);
    return status;
}
