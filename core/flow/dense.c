/* The solution between the ends of explicit steps, so that a sample need not cut one short.
 *
 * A piece is Hermite's cubic plus s^2 (1 - s)^2 (a + b (s - 1/2)), where s is the share of the
 * step. The stages give an `a` of order 4 (Hairer, Norsett and Wanner, Solving Ordinary
 * Differential Equations I, section II.6). The rates at two points of that quartic then give the a
 * and b of order 5.
 *
 * A lane holds the piece that it is in and at most one more. So when one lane needs a step most
 * can take theirs too, though they come to need them at different samples. */
#include "base/simd.h"
#include "flow/methods.h"
#include "system/across.h"

#include <string.h>

enum { START, RISE, EARLY, LATE, EVEN, ODD, TERMS };

static const double quartic_weights[MP_STAGES] = {
    -12715105075.0 / 11282082432,  0,
    87487479700.0 / 32700410799,   -10690763975.0 / 1880347072,
    701980252875.0 / 199316789632, -1453857185.0 / 822651844,
    69997945.0 / 29380423,
};

/* One piece for each lane. */
typedef struct pieces {
    double *terms; /* one array of all unknowns after another */
    double begins[MP_MOST_LANES], ends[MP_MOST_LANES], paces[MP_MOST_LANES]; /* 1 / length */
} pieces;

typedef struct mp_dense {
    size_t size;
    pieces present, ahead;
    double *fitted, *rates; /* the terms of the latest steps, and the rates at their two points */
    double marks[MP_MOST_LANES];
    uint64_t retired; /* the lanes that have gone past their last piece */
} mp_dense;

mp_status mp_ode_begin_samples(mp_ode *ode, double end, double longest_step) {
    mp_arena *arena = ode->arena;
    mp_dense *d = mp_take(arena, 1, sizeof *d);
    MP_TRY(arena->status);
    d->size = ode->equations.unknowns * ode->equations.lanes;
    d->present.terms = mp_doubles(arena, TERMS * d->size);
    d->ahead.terms = mp_doubles(arena, TERMS * d->size);
    d->fitted = mp_doubles(arena, TERMS * d->size);
    d->rates = mp_doubles(arena, 2 * d->size);
    double *sample = mp_doubles(arena, d->size);
    MP_TRY(arena->status);
    memcpy(sample, ode->y, d->size * sizeof(double));
    memcpy(d->present.terms, ode->y, d->size * sizeof(double));
    ode->dense = d;
    ode->sample = sample;
    ode->end = end;
    ode->longest_step = longest_step;
    return MP_OK;
}

MP_INLINE double value_at(const double *terms, size_t size, double s) {
    double rest = 1 - s, bump = terms[EVEN * size] + (s - 0.5) * terms[ODD * size];
    double bend = rest * terms[EARLY * size] - s * terms[LATE * size] + s * rest * bump;
    return terms[START * size] + s * (terms[RISE * size] + rest * bend);
}

MP_VECTORISED(static, fit_quartics, (const mp_dense *d, const mp_steps *steps), (d, steps)) {
    size_t size = d->size;
    const double *k = steps->stages, *h = steps->lengths;
    const double *before = steps->before, *after = steps->after;
    double *terms = d->fitted;
    MP_EACH (i, size) {
        double rise = after[i] - before[i], sum = 0;
#pragma GCC unroll 7
        for (size_t j = 0; j < MP_STAGES; j++)
            sum += quartic_weights[j] * k[j * size + i];
        terms[START * size + i] = before[i];
        terms[RISE * size + i] = rise;
        terms[EARLY * size + i] = h[i] * k[i] - rise;
        terms[LATE * size + i] = h[i] * k[(MP_STAGES - 1) * size + i] - rise;
        terms[EVEN * size + i] = h[i] * sum;
        terms[ODD * size + i] = 0;
    }
}

MP_VECTORISED(static, find_points, (const mp_dense *d, double s, double *out), (d, s, out)) {
    size_t size = d->size;
    const double *terms = d->fitted;
    MP_EACH (i, size)
        out[i] = value_at(terms + i, size, s);
}

/* Makes the slopes at 1/6 and 5/6 those of the rates. Where one is undefined the quartic stays. */
MP_VECTORISED(static, fit_quintics, (const mp_dense *d, const double *h), (d, h)) {
    size_t size = d->size;
    const double *rates = d->rates;
    double *terms = d->fitted;
    MP_EACH (i, size) {
        double rise = terms[RISE * size + i], quartic = terms[EVEN * size + i];
        double early = terms[EARLY * size + i], late = terms[LATE * size + i];
        double first = h[i] * rates[i] - rise - (5.0 / 12 * early - 0.25 * late);
        double second = h[i] * rates[size + i] - rise - (5.0 / 12 * late - 0.25 * early);
        double even = 2.7 * (first - second), odd = -648.0 / 55 * (first + second);
        bool is_defined = fabs(odd) < INFINITY;
        terms[EVEN * size + i] = is_defined ? even : quartic;
        terms[ODD * size + i] = is_defined ? odd : 0;
    }
}

MP_VECTORISED(static, copy_chosen,
              (size_t count, size_t lanes, uint64_t chosen, const double *from, double *to),
              (count, lanes, chosen, from, to)) {
    if (lanes == 1) {
        memcpy(to, from, count * sizeof(double));
    } else if ((size_t)__builtin_popcountll(chosen) * 8 <= lanes) {
        for (; chosen; chosen &= chosen - 1)
            for (size_t at = mp_first_lane(chosen); at < count; at += lanes)
                to[at] = from[at];
    } else {
        double marks[MP_MOST_LANES];
        for (size_t i = 0; i < lanes; i++)
            marks[i] = (chosen >> i & 1) ? 1 : 0;
        for (size_t at = 0; at < count; at += lanes)
            MP_EACH (i, lanes) {
                double fresh = from[at + i], old = to[at + i];
                to[at + i] = marks[i] > 0 ? fresh : old;
            }
    }
}

static void copy_terms(const mp_ode *ode, uint64_t chosen, const double *from, double *to) {
    if (chosen)
        copy_chosen(TERMS * ode->dense->size, ode->equations.lanes, chosen, from, to);
}

void mp_dense_keep(mp_ode *ode, const mp_steps *steps, uint64_t lanes) {
    mp_dense *d = ode->dense;
    fit_quartics(d, steps);
    for (size_t k = 0; k < 2; k++) {
        find_points(d, k ? 5.0 / 6 : 1.0 / 6, ode->sample);
        ode->equations.rates(ode->equations.data, ode->sample, d->rates + k * d->size);
    }
    fit_quintics(d, steps->lengths);
    ode->ahead |= lanes;
    copy_terms(ode, lanes, d->fitted, d->ahead.terms);
    for (; lanes; lanes &= lanes - 1) {
        size_t lane = mp_first_lane(lanes);
        d->ahead.begins[lane] = ode->times[lane];
        d->ahead.ends[lane] = steps->ends[lane];
        d->ahead.paces[lane] = 1 / steps->lengths[lane];
    }
}

MP_VECTORISED(static, mark_behind, (mp_dense * d, size_t used, double time), (d, used, time)) {
    MP_EACH (i, used)
        d->marks[i] = d->present.ends[i] < time ? 1 : 0;
}

/* Of the lanes whose piece ends before `time`, each takes its next if it has one. Returns those
 * that are still behind. */
static uint64_t catch_up(mp_ode *ode, uint64_t behind, double time) {
    mp_dense *d = ode->dense;
    uint64_t moving = behind & ode->ahead;
    ode->ahead &= ~moving;
    copy_terms(ode, moving, d->ahead.terms, d->present.terms);
    for (; moving; moving &= moving - 1) {
        size_t lane = mp_first_lane(moving);
        d->present.begins[lane] = d->ahead.begins[lane];
        d->present.ends[lane] = d->ahead.ends[lane];
        d->present.paces[lane] = d->ahead.paces[lane];
        behind ^= (uint64_t)(d->present.ends[lane] >= time) << lane;
    }
    return behind;
}

MP_VECTORISED(static, interpolate, (const mp_dense *d, size_t lanes, double time, double *out),
              (d, lanes, time, out)) {
    size_t size = d->size;
    const double *terms = d->present.terms, *begins = d->present.begins, *paces = d->present.paces;
    if (lanes == 1) {
        double s = (time - *begins) * *paces;
        MP_EACH (i, size)
            out[i] = value_at(terms + i, size, s);
    }
    for (size_t at = 0; lanes > 1 && at < size; at += lanes)
        MP_EACH (i, lanes)
            out[at + i] = value_at(terms + at + i, size, (time - begins[i]) * paces[i]);
}

mp_status mp_dense_advance(mp_ode *ode, double until) {
    mp_dense *d = ode->dense;
    size_t lanes = ode->equations.lanes, used = ode->equations.used;
    MP_TRY(mp_poll(ode->arena->ctx));
    ode->end = until > ode->end ? until : ode->end;
    mark_behind(d, used, until);
    uint64_t behind = catch_up(ode, mp_marked_lanes(used, d->marks), until);
    if (behind & ~d->retired) {
        MP_TRY(mp_explicit_advance(ode, until));
        behind = catch_up(ode, behind, until);
    }
    interpolate(d, lanes, until, ode->sample);
    /* What is left has blown up or proved stiff, and CVODE interpolates for itself. */
    d->retired |= behind;
    for (; behind; behind &= behind - 1) {
        size_t lane = mp_first_lane(behind);
        if (ode->implicit[lane] && !ode->blown[lane])
            MP_TRY(mp_implicit_advance(ode, lane, until));
        for (size_t at = lane; at < d->size; at += lanes)
            ode->sample[at] = ode->y[at];
    }
    return MP_OK;
}
