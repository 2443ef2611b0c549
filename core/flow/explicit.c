/* The pair of orders 5 and 4 of Dormand and Prince (1980), across lanes. The last stage of a step
 * is the first of the next. Stiffness is seen as in Hairer and Wanner, Solving Ordinary
 * Differential Equations II, section IV.2: the last two stages estimate the largest eigenvalue. */
#include "base/rows.h"
#include "base/simd.h"
#include "flow/methods.h"
#include "system/across.h"

#include <float.h>
#include <string.h>

enum { STAGES = MP_STAGES };

/* A lane is stiff once so many steps have met the limit of stability, if at that pace it would
 * need more than so many for the whole time. */
enum { STIFF_STEPS = 40, TOO_MANY_STEPS = 200000 };

/* Error control alone lets a step grow to the limit of stability, where an orbit that should come
 * to rest trembles by about the tolerance. Samples would show that, so their steps times the
 * largest eigenvalue are held to this. */
static const double CALM = 1.5;

/* The weights of each stage after the first, then those of the error. */
static const double weights[STAGES][STAGES] = {
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
    {71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40},
};

typedef struct mp_explicit {
    size_t size;
    double *rates; /* of each stage */
    double *lengths, *sixth, *next, *errors, *rate_gaps, *gaps;
    /* By lane: the next step as proposed, the one being tried (0 if idle), and how it fared. */
    double proposed[MP_MOST_LANES], tried[MP_MOST_LANES], error[MP_MOST_LANES];
    double growth[MP_MOST_LANES], rate_gap[MP_MOST_LANES], gap[MP_MOST_LANES];
    double ends[MP_MOST_LANES]; /* the time that it would reach */
    double stiff_steps[MP_MOST_LANES], easy_steps[MP_MOST_LANES];
    double good[MP_MOST_LANES], largest[MP_MOST_LANES]; /* whether it held, and the size of y */
    double active[MP_MOST_LANES], marks[MP_MOST_LANES]; /* marks: the few that need more care */
} mp_explicit;

/* With `stage` constant, the sum unrolls into one pass. The error is not added to y. */
MP_INLINE void combine_stage(const mp_explicit *m, size_t stage, const double *y, double *out) {
    size_t size = m->size;
    const double *lengths = m->lengths, *k = m->rates;
    MP_EACH (i, size) {
        double sum = 0;
#pragma GCC unroll 7
        for (size_t j = 0; j < STAGES; j++)
            if (j <= stage)
                sum += weights[stage][j] * k[j * size + i];
        out[i] = (stage + 1 < STAGES ? y[i] : 0) + lengths[i] * sum;
    }
}

MP_VECTORISED(static, combine, (const mp_explicit *m, size_t stage, const double *y, double *out),
              (m, stage, y, out)) {
#pragma GCC unroll 7
    for (size_t known = 0; known < STAGES; known++)
        if (known == stage)
            combine_stage(m, known, y, out);
}

/* A NaN counts as an endless error. */
MP_VECTORISED(static, weigh, (const mp_explicit *m, const double *y, const double *floors),
              (m, y, floors)) {
    size_t size = m->size;
    const double *last = m->rates + (STAGES - 1) * size, *before = last - size;
    const double *next = m->next, *sixth = m->sixth;
    double *errors = m->errors, *rate_gaps = m->rate_gaps, *gaps = m->gaps;
    MP_EACH (i, size) {
        double larger = fabs(y[i]) > fabs(next[i]) ? fabs(y[i]) : fabs(next[i]);
        double weight = 1 / (larger + floors[i]), error = fabs(errors[i]) * weight;
        errors[i] = error + larger < INFINITY ? error : INFINITY;
        rate_gaps[i] = (last[i] - before[i]) * weight;
        gaps[i] = (next[i] - sixth[i]) * weight;
    }
}

/* 0.9 error^(-3/16), between 1/5 and 5. That is near the usual power of -1/5, and far cheaper. */
MP_VECTORISED(static, find_growth, (size_t lanes, double tolerance, double *error, double *growth),
              (lanes, tolerance, error, growth)) {
    MP_EACH (i, lanes) {
        error[i] /= tolerance;
        double eighth = sqrt(sqrt(sqrt(error[i]))), shrink = eighth * sqrt(eighth) / 0.9;
        growth[i] = 1 / (shrink < 0.2 ? 0.2 : shrink > 5 ? 5 : shrink);
    }
}

MP_VECTORISED(static, spread_lengths, (const mp_explicit *m, size_t lanes), (m, lanes)) {
    for (size_t at = 0; at < m->size; at += lanes)
        mp_copy_lanes(lanes, m->tried, m->lengths + at);
}

static void try_steps(const mp_ode *ode, mp_explicit *m) {
    const mp_equations *q = &ode->equations;
    spread_lengths(m, q->lanes);
    for (size_t stage = 0; stage + 1 < STAGES; stage++) {
        double *point = stage + 2 < STAGES ? m->sixth : m->next;
        combine(m, stage, ode->y, point);
        q->rates(q->data, point, m->rates + (stage + 1) * m->size);
    }
    combine(m, STAGES - 1, ode->y, m->errors);
    weigh(m, ode->y, ode->floors);
    const double *arrays[] = {m->errors, m->rate_gaps, m->gaps};
    double *largest[] = {m->error, m->rate_gap, m->gap};
    for (size_t k = 0; k < 3; k++) {
        memset(largest[k], 0, q->lanes * sizeof(double));
        mp_rows_largest(q->unknowns, q->lanes, arrays[k], largest[k]);
    }
    find_growth(q->lanes, q->tolerance, m->error, m->growth);
}

/* Moves the lanes whose step was good, and proposes the next step of every lane that tried one.
 * Marks those that have escaped or proved stiff. */
MP_VECTORISED(static, settle, (mp_ode * ode, mp_explicit *m, double until), (ode, m, until)) {
    size_t lanes = ode->equations.lanes, size = m->size;
    const double *last = m->rates + (STAGES - 1) * size, *next = m->next;
    double *y = ode->y, *rates = m->rates, *times = ode->times, *largest = m->largest;
    const double *tried = m->tried, *error = m->error, *growth = m->growth;
    double *proposed = m->proposed, *easy = m->easy_steps, *stiff = m->stiff_steps;
    double calm = ode->dense ? CALM : INFINITY;
    MP_EACH (i, lanes) {
        bool is_good = (tried[i] > 0) & (error[i] <= 1), lands = tried[i] == until - times[i];
        double grown = tried[i] * growth[i], steady = calm * m->gap[i] / m->rate_gap[i];
        steady = steady < tried[i] / 2 ? tried[i] / 2 : steady;
        grown = steady < grown ? steady : grown;
        /* A step cut short to land on the end says little about the next. */
        bool is_kept = (tried[i] == 0) | (is_good & lands & (grown <= proposed[i]));
        proposed[i] = is_kept ? proposed[i] : grown;
        times[i] = is_good ? m->ends[i] : times[i];
        double at_limit = tried[i] * m->rate_gap[i] > m->gap[i] ? 1 : 0;
        double easy_now = (easy[i] + 1) * (1 - at_limit), stiff_now = stiff[i] + at_limit;
        stiff_now = easy_now > 6 ? 0 : stiff_now;
        easy[i] = is_good ? easy_now : easy[i];
        stiff[i] = is_good ? stiff_now : stiff[i];
        m->good[i] = is_good ? 1 : 0;
        largest[i] = 0;
    }
    const double *good = m->good;
    if (lanes == 1 && *good > 0) {
        memcpy(y, next, size * sizeof(double));
        memcpy(rates, last, size * sizeof(double));
    }
    for (size_t at = 0; lanes > 1 && at < size; at += lanes)
        MP_EACH (i, lanes) {
            double state = next[at + i], rate = last[at + i];
            y[at + i] = good[i] > 0 ? state : y[at + i];
            rates[at + i] = good[i] > 0 ? rate : rates[at + i];
        }
    mp_rows_largest(ode->equations.unknowns, lanes, y, largest);
    double horizon = ode->equations.horizon;
    MP_EACH (i, lanes) {
        bool is_stiff = (stiff[i] >= STIFF_STEPS) & (proposed[i] * TOO_MANY_STEPS < horizon);
        m->marks[i] = (is_stiff | (largest[i] >= MP_ESCAPED)) ? good[i] : 0;
    }
}

/* Marks the lanes that this method is to advance. Blow-ups and watchers change those. */
MP_VECTORISED(static, find_active, (const mp_ode *ode, mp_explicit *m), (ode, m)) {
    size_t used = ode->equations.used;
    for (size_t lane = 0; lane < used; lane++)
        m->active[lane] = !ode->blown[lane] & !ode->halted[lane] & !ode->implicit[lane] &
                          !(ode->ahead >> lane & 1);
}

/* Marks the good steps that reach the sample at `time`, or lie beyond it. */
MP_VECTORISED(static, mark_sampled, (mp_explicit * m, size_t used, double time), (m, used, time)) {
    MP_EACH (i, used)
        m->marks[i] = ((m->error[i] <= 1) & (m->ends[i] >= time)) ? m->tried[i] : 0;
}

static void keep_sampled(mp_ode *ode, mp_explicit *m, double time) {
    mark_sampled(m, ode->equations.used, time);
    uint64_t lanes = mp_marked_lanes(ode->equations.used, m->marks);
    if (lanes)
        mp_dense_keep(ode, &(mp_steps){ode->y, m->next, m->lengths, m->rates, m->ends}, lanes);
    for (; lanes; lanes &= lanes - 1)
        m->active[mp_first_lane(lanes)] = 0;
}

static mp_status accept(mp_ode *ode, mp_explicit *m, double until) {
    const double *last = m->rates + (STAGES - 1) * m->size;
    size_t used = ode->equations.used;
    for (size_t lane = 0; ode->watch && lane < used; lane++)
        if (m->tried[lane] > 0 && m->error[lane] <= 1)
            ode->watch(ode->watcher, &(mp_stride){lane, ode->times[lane], m->tried[lane], ode->y,
                                                  m->next, m->rates, last});
    if (ode->watch)
        find_active(ode, m);
    settle(ode, m, until);
    for (uint64_t leaving = mp_marked_lanes(used, m->marks); leaving; leaving &= leaving - 1) {
        size_t lane = mp_first_lane(leaving);
        m->active[lane] = 0;
        if (m->largest[lane] >= MP_ESCAPED)
            mp_ode_blow_up(ode, lane);
        else
            MP_TRY(mp_implicit_create(ode, lane));
    }
    return MP_OK;
}

/* Error control soon finds the pace from a first step that is too short. */
static double first_step(const mp_ode *ode) {
    return 1e-7 * ode->equations.horizon;
}

/* Sets the steps to try, and marks the lanes whose step has shrunk to nothing. */
MP_VECTORISED(static, limit_steps, (const mp_ode *ode, mp_explicit *m, double until),
              (ode, m, until)) {
    const double *times = ode->times;
    size_t used = ode->equations.used;
    double longest = ode->dense ? ode->longest_step : INFINITY;
    MP_EACH (i, used) {
        double left = until - times[i], step = m->proposed[i] < left ? m->proposed[i] : left;
        step = step < longest ? step : longest;
        double goes = left > 0 ? m->active[i] : 0;
        m->tried[i] = goes > 0 ? step : 0;
        m->marks[i] = m->proposed[i] > 4 * DBL_EPSILON * times[i] + DBL_MIN ? 0 : goes;
    }
}

/* Marks the lanes that have a step to take before they reach `needed`. */
MP_VECTORISED(static, find_ends, (const mp_ode *ode, mp_explicit *m, double needed, double until),
              (ode, m, needed, until)) {
    const double *times = ode->times;
    size_t used = ode->equations.used;
    MP_EACH (i, used) {
        double tried = m->tried[i], later = times[i] + tried;
        m->ends[i] = tried == until - times[i] ? until : later;
        m->marks[i] = times[i] < needed ? tried : 0;
    }
}

/* False once no lane needs a step. One whose step has shrunk to nothing is singular there. */
static bool choose_steps(mp_ode *ode, mp_explicit *m, double needed, double until) {
    size_t used = ode->equations.used;
    limit_steps(ode, m, until);
    for (uint64_t stalled = mp_marked_lanes(used, m->marks); stalled; stalled &= stalled - 1) {
        size_t lane = mp_first_lane(stalled);
        m->active[lane] = mp_ode_raise_floors(ode, lane);
        m->proposed[lane] = first_step(ode);
        m->tried[lane] = m->active[lane] * fmin(first_step(ode), until - ode->times[lane]);
        if (m->active[lane] == 0)
            mp_ode_blow_up(ode, lane);
    }
    find_ends(ode, m, needed, until);
    return mp_marked_lanes(used, m->marks) != 0;
}

static mp_status create(mp_ode *ode) {
    mp_explicit *m = ode->explicit = mp_take(ode->arena, 1, sizeof *m);
    MP_TRY(ode->arena->status);
    m->size = ode->equations.unknowns * ode->equations.lanes;
    m->rates = mp_doubles(ode->arena, STAGES * m->size);
    double **arrays[] = {&m->lengths, &m->sixth, &m->next, &m->errors, &m->rate_gaps, &m->gaps};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        *arrays[k] = mp_doubles(ode->arena, m->size);
    for (size_t lane = 0; lane < ode->equations.lanes; lane++)
        m->proposed[lane] = first_step(ode);
    return ode->arena->status;
}

mp_status mp_explicit_advance(mp_ode *ode, double until) {
    if (!ode->explicit)
        MP_TRY(create(ode));
    mp_explicit *m = ode->explicit;
    if (ode->is_fresh)
        ode->equations.rates(ode->equations.data, ode->y, m->rates);
    find_active(ode, m);
    double end = ode->dense ? ode->end : until;
    while (choose_steps(ode, m, until, end)) {
        MP_TRY(mp_poll(ode->arena->ctx));
        mp_gauge_set(ode->equations.gauge, ode->times[0]);
        try_steps(ode, m);
        if (ode->dense)
            keep_sampled(ode, m, until);
        MP_TRY(accept(ode, m, end));
    }
    return MP_OK;
}
