/* The vectors are kept orthonormal by the equations themselves (Goldhirsch, Sulem and Orszag,
 * 1987), so that nothing grows or collapses however stiff the flow:
 *
 *     q_k' = J q_k - (q_k . J q_k) q_k - sum over j < k of (q_j . J q_k + q_k . J q_j) q_j,
 *     (ln growth_k)' = q_k . J q_k.
 *
 * The unknowns V drift from orthonormality with the integrator's error. With V = Q R they follow
 * V' = Q' R, so that this drift changes neither Q nor the growths.
 * After the state's unknowns come, for each set, those of its vectors and then their growths. */
#include "analysis/growth_flow.h"

#include "base/rows.h"
#include "base/simd.h"
#include "flow/orbit.h"

#include <string.h>

static size_t vector_size(const mp_tangents *t) {
    return t->components * t->cells * t->lanes;
}

static size_t set_size(const mp_tangents *t) {
    return t->count * (vector_size(t) + t->lanes);
}

/* Packed vectors are rows of lanes, so each of these is one loop. */
static void add_dot(const mp_tangents *t, const double *u, const double *v, double *total) {
    mp_rows_sum(t->components * t->cells, t->lanes, u, v, total);
}

MP_VECTORISED(static, subtract, (const mp_tangents *t, const double *u, double *v), (t, u, v)) {
    double *factors = t->factors;
    MP_EACH (i, t->lanes)
        factors[i] = -factors[i];
    mp_rows_add(t->components * t->cells, t->lanes, t->factors, u, v);
}

/* Entry (j, k) of R, in every lane. */
static double *r_entry(const mp_tangents *t, size_t j, size_t k) {
    return t->basis + t->count * vector_size(t) + (k * t->count + j) * t->lanes;
}

/* Turns squared lengths into the factors that make them 1. */
MP_VECTORISED(static, find_lengths, (size_t lanes, double *factors, double *lengths),
              (lanes, factors, lengths)) {
    MP_EACH (i, lanes) {
        lengths[i] = sqrt(factors[i]);
        double inverse = 1 / lengths[i];
        factors[i] = lengths[i] > 0 ? inverse : 0;
    }
}

static void orthonormalise(const mp_tangents *t, double *q) {
    size_t size = vector_size(t);
    for (size_t k = 0; k < t->count; k++)
        for (size_t j = 0; j <= k; j++) {
            double *r = r_entry(t, j, k), *v = q + k * size;
            memset(t->factors, 0, t->lanes * sizeof(double));
            add_dot(t, q + j * size, v, t->factors);
            if (j < k) {
                memcpy(r, t->factors, t->lanes * sizeof(double));
                subtract(t, q + j * size, v);
                continue;
            }
            find_lengths(t->lanes, t->factors, r);
            mp_rows_scale(t->components * t->cells, t->lanes, t->factors, v);
        }
}

static void multiply_by_r(const mp_tangents *t, double *w) {
    size_t size = vector_size(t), rows = t->components * t->cells;
    for (size_t k = t->count; k-- > 0;) {
        mp_rows_scale(rows, t->lanes, r_entry(t, k, k), w + k * size);
        for (size_t j = 0; j < k; j++)
            mp_rows_add(rows, t->lanes, r_entry(t, j, k), w + j * size, w + k * size);
    }
}

/* Turns J q into q'. The last vector goes first, since it needs J q of the others. */
static void project(const mp_tangents *t, const double *q, double *w) {
    size_t size = vector_size(t);
    double *growths = w + t->count * size;
    for (size_t k = t->count; k-- > 0;)
        for (size_t j = 0; j <= k; j++) {
            memset(t->factors, 0, t->lanes * sizeof(double));
            add_dot(t, q + j * size, w + k * size, t->factors);
            if (j < k)
                add_dot(t, q + k * size, w + j * size, t->factors);
            else
                memcpy(growths + k * t->lanes, t->factors, t->lanes * sizeof(double));
            subtract(t, q + j * size, w + k * size);
        }
}

static void pack_vectors(const mp_tangents *t, double *packed) {
    for (size_t k = 0; k < t->count; k++)
        mp_pack(t->components, t->cells * t->lanes, t->stride, mp_tangent(t, k),
                packed + k * vector_size(t));
}

static void rates(void *data, const double *y, double *out) {
    const mp_measurement *m = data;
    mp_engine *e = m->sets->engine;
    size_t length = e->cells * e->lanes;
    mp_unpack(e->components, length, e->stride, y, e->state);
    y += e->components * length;
    for (const mp_tangents *t = m->sets; t < m->sets + m->count; y += set_size(t++)) {
        memcpy(t->basis, y, t->count * vector_size(t) * sizeof(double));
        orthonormalise(t, t->basis);
        for (size_t k = 0; k < t->count; k++)
            mp_unpack(t->components, t->cells * t->lanes, t->stride, t->basis + k * vector_size(t),
                      mp_tangent(t, k));
    }
    m->stepper(m->data, -1);
    mp_pack(e->components, length, e->stride, e->state, out);
    out += e->components * length;
    for (const mp_tangents *t = m->sets; t < m->sets + m->count; out += set_size(t++)) {
        pack_vectors(t, out);
        project(t, t->basis, out);
        multiply_by_r(t, out);
    }
}

mp_status mp_growth_flow_begin(mp_work *work, const mp_measurement *m) {
    mp_engine *e = m->sets->engine;
    mp_equations how = mp_work_equations(work);
    how.rates = rates;
    how.data = (void *)m;
    for (mp_tangents *t = m->sets; t < m->sets + m->count; t++) {
        how.unknowns += set_size(t) / e->lanes;
        t->basis = mp_doubles(work->arena, t->count * (vector_size(t) + t->count * t->lanes));
    }
    const mp_ode *before = e->ode;
    MP_TRY(mp_flow_begin(work->arena, e, how));
    if (before)
        mp_ode_succeed(e->ode, before);
    double *y = e->ode->y + mp_flow_unknowns(e) * e->lanes;
    for (const mp_tangents *t = m->sets; t < m->sets + m->count; y += set_size(t++)) {
        pack_vectors(t, y);
        orthonormalise(t, y);
    }
    return MP_OK;
}

mp_status mp_growth_flow_follow(const mp_measurement *m, double until) {
    mp_engine *e = m->sets->engine;
    MP_TRY(mp_flow_advance(e, until));
    double *y = e->ode->y + mp_flow_unknowns(e) * e->lanes;
    for (const mp_tangents *t = m->sets; t < m->sets + m->count; y += set_size(t++)) {
        double *growths = y + t->count * vector_size(t);
        memcpy(t->logs, growths, t->count * t->lanes * sizeof(double));
        memset(growths, 0, t->count * t->lanes * sizeof(double));
        orthonormalise(t, y);
    }
    mp_ode_restart(e->ode);
    return MP_OK;
}
