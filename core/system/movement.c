/* From the state g after growth, E = m(g) g leave each site, and I = W E arrive, where W is the
 * network less its diagonal. A site refuses the share b of every flow into it, and those refused go
 * home:
 *
 *     n = g - (1 - diagonal) E + I  +  E (W' b) - b I.
 *
 * b is the least for which no site exceeds its capacity. It is found by raising b wherever a site
 * is overfull, over and over, since those who return may overfill their own site (Magnago 2005,
 * section 5.1). A site that growth alone has overfilled refuses everyone, and stays so: nobody is
 * lost. In the derivative, db is whatever keeps the full sites full.
 *
 * Between groups the rule is the same, with m the fixed mu and W from the spread and their network.
 */
#include "system/movement.h"

#include "base/rows.h"
#include "base/simd.h"
#include "system/calls.h"
#include "system/migration.h"

#include <float.h>
#include <string.h>

/* The rounds converge geometrically, but slowly across a wide region of full sites. After this
 * many, a site that is still overfull refuses everyone, which ends them. */
enum { MOST_ROUNDS = 10000 };

/* One move, as its derivative needs it. */
typedef struct record {
    double *grown, *shares, *share_jacobian, *refused;
} record;

/* The flows of one component, or their derivatives. */
typedef struct flows {
    double *leaving, *arriving;
} flows;

struct mp_movement {
    const mp_engine *e;
    const mp_migration *network;
    size_t scale;
    size_t size; /* the numbers in a row */
    size_t most_moves;
    bool saturates;
    record *records; /* by stage and move if the engine is linear, else one */
    double *capacity, *unbounded, *diagonal, *base, *returning, *change, *share_change;
    flows now, tangent;
};

mp_status mp_movement_create(mp_arena *arena, const mp_engine *e, size_t scale, mp_movement **out) {
    const size_t *moves = e->system->scales[scale].moves;
    size_t whole = e->rows * e->stride;
    mp_movement *m = *out = mp_take(arena, 1, sizeof *m);
    MP_TRY(arena->status);
    *m = (mp_movement){.e = e,
                       .network = e->migrations[scale],
                       .scale = scale,
                       .size = e->cells * e->lanes,
                       .saturates = e->system->saturates};
    for (size_t c = 0; c < e->components; c++)
        m->most_moves = moves[c] > m->most_moves ? moves[c] : m->most_moves;
    size_t count = e->jacobians ? e->form->shape.stages * m->most_moves : 1;
    m->records = mp_take(arena, count, sizeof(record));
    for (size_t k = 0; k < count && arena->status == MP_OK; k++)
        m->records[k] = (record){mp_doubles(arena, whole),
                                 scale > 0 ? mp_migration_mu(m->network) : mp_doubles(arena, whole),
                                 mp_doubles(arena, e->jacobians ? e->rows * whole : 0),
                                 mp_doubles(arena, whole)};
    double **rows[] = {
        &m->diagonal,    &m->base,         &m->returning,       &m->change,
        &m->now.leaving, &m->now.arriving, &m->tangent.leaving, &m->tangent.arriving};
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++)
        *rows[k] = mp_doubles(arena, e->stride);
    m->capacity = mp_doubles(arena, whole);
    m->unbounded = mp_doubles(arena, whole);
    m->share_change = mp_doubles(arena, whole);
    MP_TRY(arena->status);
    for (size_t k = 0; k < whole; k++)
        m->unbounded[k] = INFINITY;
    mp_movement_renew(m);
    return MP_OK;
}

void mp_movement_renew(mp_movement *m) {
    mp_migration_diagonal(m->network, m->diagonal);
}

/* ---- Flows ---- */

/* Finds the arrivals from those leaving. */
static void travel(const mp_movement *m, const flows *f) {
    memset(f->arriving, 0, m->size * sizeof(double));
    mp_migration_send(m->network, f->leaving, f->arriving);
    MP_EACH (i, m->size)
        f->arriving[i] -= m->diagonal[i] * f->leaving[i];
}

static void depart(const mp_movement *m, const double *shares, const double *grown) {
    MP_EACH (i, m->size)
        m->now.leaving[i] = shares[i] * grown[i];
    travel(m, &m->now);
}

static void arrive(const mp_movement *m, const flows *f, double *x) {
    MP_EACH (i, m->size)
        x[i] = (x[i] - (1 - m->diagonal[i]) * f->leaving[i]) + f->arriving[i];
}

/* x = base + E (W' b) - b I */
static void send_back(const mp_movement *m, const flows *f, const double *b, const double *base,
                      double *x) {
    memset(m->returning, 0, m->size * sizeof(double));
    mp_migration_trace(m->network, b, m->returning);
    MP_EACH (i, m->size)
        x[i] = base[i] +
               (f->leaving[i] * (m->returning[i] - m->diagonal[i] * b[i]) - b[i] * f->arriving[i]);
}

/* ---- The move ---- */

/* A site within rounding of its capacity is left alone, so that a lane which has settled does not
 * change while others go on. */
static bool refuse_more(const mp_movement *m, const double *x, const double *capacity, bool all,
                        double *b) {
    bool changed = false;
    for (size_t i = 0; i < m->size; i++) {
        double excess = x[i] - capacity[i], arriving = m->now.arriving[i];
        if (excess > 4 * DBL_EPSILON * (capacity[i] + arriving) && arriving > 0 && b[i] < 1) {
            b[i] = all ? 1 : fmin(1, b[i] + excess / arriving);
            changed = true;
        }
    }
    return changed;
}

static void saturate(const mp_movement *m, const double *grown, const double *capacity, double *b,
                     double *x) {
    memset(b, 0, m->size * sizeof(double));
    memcpy(m->base, x, m->size * sizeof(double));
    for (size_t round = 0; refuse_more(m, x, capacity, round >= MOST_ROUNDS, b); round++)
        send_back(m, &m->now, b, m->base, x);
    /* This removes only rounding, so that a full site is exactly full. */
    MP_EACH (i, m->size) {
        double most = grown[i] > capacity[i] ? grown[i] : capacity[i];
        x[i] = b[i] > 0 && b[i] < 1 ? capacity[i] : x[i] > most ? most : x[i];
    }
}

static bool takes_part(const mp_movement *m, size_t stage, size_t move, size_t component) {
    return move < m->e->system->scales[m->scale].moves[component] &&
           mp_form_migrates(m->e->form, stage, component);
}

static bool any_takes_part(const mp_movement *m, size_t stage, size_t move) {
    size_t c = 0;
    while (c < m->e->components && !takes_part(m, stage, move, c))
        c++;
    return c < m->e->components;
}

void mp_move(mp_movement *m, size_t stage, bool linearised) {
    const mp_engine *e = m->e;
    for (size_t move = 0; any_takes_part(m, stage, move); move++) {
        const record *r = m->records + (e->jacobians ? stage * m->most_moves + move : 0);
        memcpy(r->grown, e->state, e->rows * e->stride * sizeof(double));
        if (m->scale == 0)
            mp_call_rule(e, &(mp_call){MP_EMIGRATION_RULE, stage, r->grown, r->shares,
                                       linearised ? r->share_jacobian : NULL, e->mu});
        if (m->saturates)
            mp_call_rule(
                e, &(mp_call){MP_CAPACITY_RULE, stage, r->grown, m->capacity, NULL, m->unbounded});
        for (size_t c = 0, at = 0; c < e->components; c++, at += e->stride) {
            if (!takes_part(m, stage, move, c))
                continue;
            depart(m, r->shares + at, r->grown + at);
            arrive(m, &m->now, e->state + at);
            if (m->saturates)
                saturate(m, r->grown + at, m->capacity + at, r->refused + at, e->state + at);
        }
    }
}

/* ---- Its derivative ---- */

static bool hold_full(const mp_movement *m, const double *b, const double *v) {
    bool changed = false;
    for (size_t i = 0; i < m->size; i++) {
        double arriving = m->now.arriving[i];
        if (b[i] > 0 && b[i] < 1 &&
            fabs(v[i]) > 64 * DBL_EPSILON * (fabs(m->base[i]) + fabs(m->change[i]) * arriving)) {
            m->change[i] += v[i] / arriving;
            changed = true;
        }
    }
    return changed;
}

static void push_saturation(const mp_movement *m, const double *b, double *v) {
    send_back(m, &m->tangent, b, v, m->base);
    memcpy(v, m->base, m->size * sizeof(double));
    memset(m->change, 0, m->size * sizeof(double));
    for (size_t round = 0; round < MOST_ROUNDS && hold_full(m, b, v); round++)
        send_back(m, &m->now, m->change, m->base, v);
    MP_EACH (i, m->size)
        v[i] = b[i] > 0 && b[i] < 1 ? 0 : v[i];
}

static bool any_refuses(const mp_movement *m, const double *b) {
    size_t i = 0;
    while (i < m->size && b[i] == 0)
        i++;
    return i < m->size;
}

void mp_movement_push(mp_movement *m, size_t stage, double *tangent) {
    const mp_engine *e = m->e;
    for (size_t move = 0; any_takes_part(m, stage, move); move++) {
        const record *r = m->records + stage * m->most_moves + move;
        memcpy(m->share_change, tangent, e->rows * e->stride * sizeof(double));
        mp_multiply(e->rows, m->size, r->share_jacobian, e->stride, m->share_change, e->stride,
                    e->scratch);
        for (size_t c = 0, at = 0; c < e->components; c++, at += e->stride) {
            if (!takes_part(m, stage, move, c))
                continue;
            MP_EACH (i, m->size)
                m->tangent.leaving[i] = r->shares[at + i] * tangent[at + i] +
                                        r->grown[at + i] * m->share_change[at + i];
            travel(m, &m->tangent);
            arrive(m, &m->tangent, tangent + at);
            if (m->saturates && any_refuses(m, r->refused + at)) {
                depart(m, r->shares + at, r->grown + at);
                push_saturation(m, r->refused + at, tangent + at);
            }
        }
    }
}
