#include "cycle/orbits.h"

#include "base/dense.h"
#include "cycle/multipliers.h"
#include "linear/linear.h"
#include "linear/search.h"

#include <string.h>

mp_status mp_orbits_check(mp_context *ctx, const mp_system *system) {
    mp_extent extent = mp_system_extent(system);
    if (extent.fuzzy)
        return MP_REFUSE(ctx,
                         "the branches of a fuzzy state have corners, where the image of a level "
                         "passes from one end to the other or to a peak, and continuation needs "
                         "smooth ones; give the range to equilibria, cycles or bifurcation");
    if (extent.dimension > MP_MOST_CONTINUED)
        return MP_REFUSE(ctx,
                         "cycles and branches need the whole Jacobian, and this system's %zu "
                         "unknowns are past the limit of %d; use fewer sites, or stability",
                         extent.dimension, MP_MOST_CONTINUED);
    return mp_linear_check(ctx, system, NULL);
}

/* F_p = (4 F(p + h) - F(p + 2h) - 3 F(p)) / 2h. It steers the steps; no result depends on it. */
static mp_status take_slopes(mp_orbits *o, const double *y, const double *images, double h) {
    size_t size = o->problem.unknowns;
    double p = y[size];
    h = (p + h) - p;
    MP_TRY(mp_maps_step(o->maps, p + h, o->period, y, o->slopes, NULL));
    MP_TRY(mp_maps_step(o->maps, p + 2 * h, o->period, y, o->images, NULL));
    for (size_t k = 0; k < size; k++)
        o->slopes[k] = (4 * (o->slopes[k] - images[k]) - (o->images[k] - images[k])) / (2 * h);
    return MP_OK;
}

/* Each equation of a flow is divided by its own rate. A residual is then a distance, as for a map,
 * whatever the unit of time and however stiff the flow. */
static void balance(mp_orbits *o, const double *y, double *residual) {
    size_t n = o->maps->dimension;
    const double *scales = o->maps->scales;
    for (size_t i = 0; i < n; i++) {
        double *row = o->chain + (n + i) * (n + 1), sum = 0;
        for (size_t j = 0; j < n; j++)
            sum += fabs(row[j]) * fmax(fabs(y[j]), scales[j]);
        o->rates[i] = o->maps->rate + sum / fmax(fabs(y[i]), scales[i]);
        residual[i] /= o->rates[i];
        for (size_t j = 0; j <= n; j++)
            row[j] /= o->rates[i];
    }
}

static mp_status linearise(void *data, const double *y, double *residual) {
    mp_orbits *o = data;
    const mp_problem *g = &o->problem;
    size_t n = o->maps->dimension, size = g->unknowns, block = n * (n + 1);
    double p = y[size], h = 3e-6 * (fabs(p) + 0.01 * (g->high - g->low));
    h = p > (g->low + g->high) / 2 ? -h : h;
    MP_TRY(mp_maps_step(o->maps, p, o->period, y, residual, o->jacobians));
    mp_status status = take_slopes(o, y, residual, h);
    MP_TRY(status == MP_INVALID ? take_slopes(o, y, residual, -h) : status);
    for (size_t k = 0; k < size && !g->rate; k++)
        residual[k] -= y[(k + n) % size];
    for (size_t j = 0; j < o->period; j++) {
        double *next = o->chain + (j + 1) * block;
        MP_TRY(mp_poll(g->ctx));
        mp_matrix_product(n, n + 1, o->jacobians + j * n * n, next - block, next);
        for (size_t i = 0; i < n; i++)
            next[i * (n + 1) + n] += o->slopes[j * n + i];
    }
    if (g->rate)
        balance(o, y, residual);
    o->maps->spent += (double)(n * n) * (30 + (double)(o->period * (n + 60)) / 4);
    return MP_OK;
}

/* The rows A_j d_j + b_j dp - d_(j+1) = f_j give d_j = P_j d_0 + r_j dp + c_j, where c_0 = 0 and
 * c_(j+1) = A_j c_j - f_j. What remains is d_k = d_0 and the last row: n + 1 equations. */
static bool solve(void *data, const double *row, double *b) {
    mp_orbits *o = data;
    size_t n = o->maps->dimension, size = o->problem.unknowns, m = n + 1;
    double *c = memset(o->images, 0, n * sizeof(double)), *z = o->small;
    for (size_t j = 0; j < o->period; j++) {
        mp_matrix_product(n, 1, o->jacobians + j * n * n, c + j * n, c + (j + 1) * n);
        for (size_t i = 0; i < n; i++)
            c[(j + 1) * n + i] -= b[j * n + i];
    }
    for (size_t column = 0; column < m; column++) {
        double *entries = o->matrix + column * m;
        for (size_t i = 0; i < n; i++)
            entries[i] = o->chain[(size + i) * m + column] - (i == column && !o->problem.rate);
        entries[n] = column == n ? row[size] : 0;
        for (size_t k = 0; k < size; k++)
            entries[n] += row[k] * o->chain[k * m + column];
        z[column] = column < n ? -c[size + column] : b[size];
    }
    for (size_t k = 0; k < size; k++)
        z[n] -= row[k] * c[k];
    if (!mp_solve(m, o->matrix, o->pivots, z))
        return false;
    for (size_t k = 0; k < size; k++) {
        b[k] = c[k];
        for (size_t column = 0; column < m; column++)
            b[k] += o->chain[k * m + column] * z[column];
    }
    b[size] = z[n];
    return true;
}

/* The QR algorithm keeps the slow eigenvalues of a stiff flow accurate if the fast unknowns come
 * first. */
static mp_status eigenvalues(mp_orbits *o, mp_complex *out) {
    size_t n = o->maps->dimension;
    int *order = o->pivots;
    for (size_t k = 0; k < n; k++) {
        size_t place = k;
        for (; place > 0 && o->rates[order[place - 1]] < o->rates[k]; place--)
            order[place] = order[place - 1];
        order[place] = (int)k;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            o->matrix[i * n + j] = o->jacobians[(size_t)order[j] * n + (size_t)order[i]];
    MP_TRY(mp_multipliers(o->problem.ctx, n, o->matrix, n, out));
    mp_sort_by_real_part(n, out);
    return MP_OK;
}

static mp_status multipliers(void *data, mp_complex *out) {
    mp_orbits *o = data;
    size_t n = o->maps->dimension;
    o->maps->spent += mp_linear_cost(o->maps->model->system, NULL);
    if (o->problem.rate)
        return eigenvalues(o, out);
    return mp_multipliers(o->problem.ctx, n, o->chain + o->problem.unknowns * (n + 1), n + 1, out);
}

/* The inner product of the differences between the halves of two orbits. */
static double overlap(const mp_orbits *o, const double *a, const double *b) {
    size_t half = o->problem.unknowns / 2;
    const double *scales = o->problem.scales;
    double sum = 0;
    for (size_t k = 0; k < half; k++)
        sum += (a[k] - a[half + k]) * (b[k] - b[half + k]) / (scales[k] * scales[k]);
    return sum / (double)half;
}

double mp_orbits_split(const mp_orbits *o, const double *y) {
    return o->period % 2 ? INFINITY : sqrt(overlap(o, y, y));
}

/* Through a flip of the cycle of half its period, a cycle returns with its halves exchanged. */
static double retraces(void *data, const double *a, const double *b) {
    const mp_orbits *o = data;
    double before = overlap(o, a, a), after = overlap(o, a, b);
    return after > 1e-6 * before ? -1 : fmin(1, before / (before - after));
}

mp_status mp_orbits_monodromy(mp_orbits *o, const double *x, double p, double *out) {
    return mp_maps_monodromy(o->maps, p, o->period, x, out);
}

void mp_orbits_carry(const mp_orbits *o, double *change) {
    size_t n = o->maps->dimension;
    for (size_t j = 0; j + 1 < o->period; j++)
        mp_matrix_product(n, 1, o->jacobians + j * n * n, change + j * n, change + (j + 1) * n);
}

mp_status mp_orbits_create(mp_arena *arena, mp_maps *maps, size_t period, mp_orbits *out) {
    size_t n = maps->dimension, size = period * n;
    double *scales = mp_doubles(arena, size), *space = mp_doubles(arena, 3 * (size + 1));
    *out = (mp_orbits){.maps = maps, .period = period};
    out->jacobians = mp_doubles(arena, size * n);
    out->slopes = mp_doubles(arena, size);
    out->chain = mp_doubles(arena, (size + n) * (n + 1));
    out->rates = mp_doubles(arena, n);
    out->images = mp_doubles(arena, size + n);
    out->matrix = mp_doubles(arena, (n + 1) * (n + 1));
    out->small = mp_doubles(arena, n + 1);
    out->pivots = mp_take(arena, n + 1, sizeof(int));
    MP_TRY(arena->status);
    for (size_t i = 0; i < n; i++) {
        out->chain[i * (n + 1) + i] = 1;
        for (size_t j = 0; j < period; j++)
            scales[j * n + i] = maps->scales[i];
    }
    out->problem = (mp_problem){.ctx = maps->ctx,
                                .unknowns = size,
                                .order = n,
                                .scales = scales,
                                .low = maps->family->low,
                                .high = maps->family->high,
                                .is_signed = mp_continues_below_zero(maps->model->system),
                                .rate = maps->rate,
                                .data = out,
                                .linearise = linearise,
                                .solve = solve,
                                .multipliers = multipliers,
                                .retraces = period % 2 ? NULL : retraces,
                                .row = space,
                                .change = space + size + 1,
                                .trial = space + 2 * (size + 1)};
    return MP_OK;
}
