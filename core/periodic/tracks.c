/* The orbits from which a search for cycles sets out. They run side by side, each for a fixed
 * number of steps, so no time scale need be known. The section is where a weighted sum of the state
 * has a maximum, which every cycle crosses. */
#include "base/dense.h"
#include "base/random.h"
#include "flow/cubic.h"
#include "flow/orbit.h"
#include "metapop/registry.h"
#include "periodic/search.h"

#include <string.h>

enum { MOST_MARKS = 256 };

typedef struct tracker {
    const mp_search *search;
    const mp_found *rests;
    mp_tracks *tracks;
    mp_engine *engine;
    size_t steps;
    double *attracts;        /* of each equilibrium: the direction of time in which it does, or 0 */
    double fastest, slowest; /* of the rates there */
    size_t places[MP_MOST_COLLOCATED]; /* of the numbers of a state among the unknowns */
    double weights[MP_MOST_COLLOCATED];
} tracker;

void mp_track_at(const mp_track *t, size_t dimension, double steps, double *out) {
    size_t width = 1 + 2 * dimension, k = (size_t)fmin(steps, (double)(t->count - 2));
    const double *a = t->rows + k * width, *b = a + width;
    mp_stride step = {0, *a, *b - *a, a + 1, b + 1, a + 1 + dimension, b + 1 + dimension};
    out[0] = step.time + (steps - (double)k) * step.length;
    for (size_t i = 0; i < dimension; i++)
        out[1 + i] = mp_stride_value(&step, i, steps - (double)k);
}

static double distance(const mp_tracks *all, const double *a, const double *b) {
    return mp_scaled_gap(all->dimension, all->scales, a, b);
}

/* ---- Following ---- */

static void directed_rates(void *data, const double *y, double *out) {
    tracker *k = data;
    mp_engine *e = k->engine;
    mp_flow_rates(e, y, out);
    for (size_t i = 0; i < k->tracks->dimension; i++)
        for (size_t lane = 0; lane < e->lanes; lane++, out++)
            *out = k->tracks->each[lane].is_over ? 0 : *out * k->tracks->each[lane].direction;
}

/* The rate of the weighted sum within the last step, from its cubic. */
static double climb(const tracker *k, const mp_track *t, double s) {
    size_t n = k->tracks->dimension;
    const double *a = t->rows + (t->count - 2) * (1 + 2 * n), *b = a + 1 + 2 * n;
    double sum = 0;
    for (size_t i = 1; i <= n; i++)
        sum += k->weights[i - 1] * (6 * s * (1 - s) * (b[i] - a[i]) / (*b - *a) +
                                    (1 - s) * (1 - 3 * s) * a[n + i] + s * (3 * s - 2) * b[n + i]);
    return sum;
}

static void mark_section(const tracker *k, mp_track *t) {
    size_t n = k->tracks->dimension;
    double from = 0, to = 1, *mark = t->marks + t->mark_count++ * (n + 2);
    while (to - from > 1e-8)
        *(climb(k, t, (from + to) / 2) > 0 ? &from : &to) = (from + to) / 2;
    mark[n + 1] = (double)(t->count - 2) + from;
    mp_track_at(t, n, mark[n + 1], mark);
    t->is_over = t->mark_count == MOST_MARKS;
    if (t->mark_count > 2) { /* it has settled once both the place and the time repeat */
        const double *last = mark - (n + 2), *before = last - (n + 2);
        t->is_over |= distance(k->tracks, mark + 1, last + 1) < 1e-6 &&
                      fabs(*mark - 2 * *last + *before) < 1e-4 * (*mark - *last);
    }
}

static bool is_lost(const tracker *k, const mp_track *t, const double *state) {
    size_t n = k->tracks->dimension;
    for (size_t i = 0; i < n; i++)
        if (!(fabs(state[i]) < (t->direction > 0 ? 1e4 : 30) * k->tracks->scales[i]) ||
            (state[i] < -1e-9 * k->tracks->scales[i] &&
             !mp_expects_negatives(k->engine->form->model)))
            return true;
    for (size_t r = 0; r < k->rests->count; r++)
        if (k->attracts[r] == t->direction &&
            distance(k->tracks, state, k->rests->states + r * n) < 1e-5)
            return true;
    return false;
}

static void record(void *data, const mp_stride *step) {
    tracker *k = data;
    mp_track *t = &k->tracks->each[step->lane];
    size_t n = k->tracks->dimension;
    if (t->is_over)
        return;
    double *row = t->rows + t->count++ * (1 + 2 * n);
    row[0] = step->time + step->length;
    for (size_t i = 0; i < n; i++) {
        row[1 + i] = step->after[k->places[i] + step->lane];
        row[1 + n + i] = step->rates_after[k->places[i] + step->lane];
    }
    if (t->count > 1 && climb(k, t, 0) > 0 && climb(k, t, 1) <= 0)
        mark_section(k, t);
    t->is_lost = t->count % 8 == 0 && is_lost(k, t, row + 1);
    t->is_over |= t->is_lost || t->count == k->steps;
}

static mp_status follow(mp_arena *arena, tracker *k) {
    mp_engine *e = k->engine;
    size_t n = k->tracks->dimension;
    mp_equations how = {.used = e->lanes,
                        .rates = directed_rates,
                        .data = k,
                        .tolerance = k->search->thorough ? 1e-9 : 1e-7,
                        .horizon = 100 / k->slowest};
    MP_TRY(mp_flow_begin(arena, e, how));
    for (size_t i = 0; i < n; i++) {
        k->places[i] = (i % e->components * e->cells + i / e->components) * e->lanes;
        k->weights[i] = (1 + sin((double)(i * i)) / 2) / k->tracks->scales[i];
        for (size_t lane = 0; lane < e->lanes; lane++)
            e->ode->floors[k->places[i] + lane] =
                (mp_expects_negatives(e->form->model) ? 1e-2 : 1e-60) * k->tracks->scales[i];
    }
    e->ode->watch = record;
    e->ode->watcher = k;
    for (bool goes_on = true; goes_on && e->ode->time < 1e6 / k->slowest;) {
        MP_TRY(mp_ode_advance(e->ode, 2 * e->ode->time + 10 / k->fastest));
        goes_on = false;
        for (size_t lane = 0; lane < e->lanes; lane++)
            goes_on |= !k->tracks->each[lane].is_over && !e->ode->blown[lane];
    }
    return MP_OK;
}

/* ---- Setting out ---- */

/* The scale of a component is its largest value at an equilibrium or at the start. */
static void set_scales(const tracker *k, const double *start) {
    size_t n = k->tracks->dimension, components = k->engine->components;
    for (size_t c = 0; c < components; c++) {
        double largest = 0;
        for (size_t i = c; i < n; i += components)
            largest = fmax(largest, fabs(start[i]));
        for (size_t i = c; i < k->rests->count * n; i += components)
            largest = fmax(largest, fabs(k->rests->states[i]));
        for (size_t i = c; i < n; i += components)
            k->tracks->scales[i] = largest > 1e-100 ? largest : 1;
    }
}

static mp_status judge_rests(mp_arena *arena, tracker *k) {
    size_t n = k->tracks->dimension;
    mp_linear l;
    mp_complex values[MP_MOST_COLLOCATED];
    k->attracts = mp_doubles(arena, k->rests->count + 1);
    MP_TRY(mp_linear_create(arena, 1, &k->search->lane, NULL, &l));
    k->slowest = INFINITY;
    for (size_t r = 0; r < k->rests->count; r++) {
        mp_engine_set(l.engine, 0, k->rests->states + r * n);
        MP_TRY(mp_linearise(&l));
        mp_status status = mp_linear_eigenvalues(&l, 0, values);
        if (status == MP_INVALID)
            continue;
        MP_TRY(status);
        k->attracts[r] = values[0].re < 0 ? 1 : values[n - 1].re > 0 ? -1 : 0;
        for (size_t i = 0; i < n; i++) {
            k->fastest = fmax(k->fastest, hypot(values[i].re, values[i].im));
            k->slowest = fmin(k->slowest, hypot(values[i].re, values[i].im));
        }
    }
    k->fastest = k->fastest > 0 ? k->fastest : 1;
    k->slowest = fmin(k->fastest, fmax(k->slowest, 1e-9 * k->fastest));
    return MP_OK;
}

/* Start `index` of those beside the equilibria: each in turn, in the directions of time in which it
 * repels, at growing distances. Some leave absent species absent. False if it is not worth a lane.
 */
static bool start_beside(const tracker *k, size_t index, mp_track *t, double *state) {
    static const double reaches[] = {0.01, 0.1, 0.001, 0.03, 0.3};
    size_t n = k->tracks->dimension, r = k->rests->count - 1 - index / 2 % k->rests->count;
    size_t round = index / 2 / k->rests->count;
    bool is_signed = mp_expects_negatives(k->engine->form->model), is_inside = true;
    for (size_t i = 0; i < n; i++) {
        double x = k->rests->states[r * n + i];
        double push = reaches[round % 5] *
                      (2 * mp_uniform(k->search->seed + 1, index * MP_MOST_COLLOCATED + i) - 1);
        is_inside &= is_signed || x > 0;
        state[i] = is_signed ? x + push * k->tracks->scales[i]
                   : x > 0   ? x * (1 + push)
                             : (double)(round % 2) * fabs(push) * k->tracks->scales[i];
    }
    t->direction = index % 2 ? -1 : 1;
    return k->attracts[r] != t->direction &&
           (is_inside || (t->direction > 0 && round < 2 && (n > 2 || round == 1)));
}

static void choose_starts(const tracker *k, double *state) {
    const mp_tracks *all = k->tracks;
    size_t n = all->dimension, lane = 1, most = 10 * k->rests->count;
    all->each[0].direction = 1;
    mp_engine_set(k->engine, 0, state);
    for (size_t index = 0; index < most && 4 * lane < 3 * all->count; index++)
        if (start_beside(k, index, &all->each[lane], state))
            mp_engine_set(k->engine, lane++, state);
    for (; lane < all->count; lane++) {
        for (size_t i = 0; i < n; i++) {
            double u = mp_uniform(k->search->seed, lane * n + i);
            state[i] = all->scales[i] * (double)(1 + lane % 3 * (lane % 3) * 2) *
                       (mp_expects_negatives(k->engine->form->model) ? 4 * u - 2 : u);
        }
        all->each[lane].direction = 1;
        mp_engine_set(k->engine, lane, state);
    }
}

mp_status mp_lay_tracks(mp_arena *arena, const mp_search *wanted, const mp_found *rests,
                        mp_tracks *out) {
    size_t n = mp_system_extent(wanted->lane.system).dimension, count = wanted->thorough ? 32 : 8;
    tracker k = {wanted, rests, out, .steps = wanted->thorough ? 6000 : 2000};
    mp_lane lanes[MP_USUAL_LANES];
    double start[MP_MOST_COLLOCATED];
    *out = (mp_tracks){count, n, .each = mp_take(arena, count, sizeof(mp_track))};
    MP_TRY(arena->status);
    for (size_t lane = 0; lane < count; lane++) {
        lanes[lane] = wanted->lane;
        out->each[lane].rows = mp_take_unset(arena, k.steps * (1 + 2 * n), sizeof(double));
        out->each[lane].marks = mp_take_unset(arena, MOST_MARKS * (n + 2), sizeof(double));
    }
    MP_TRY(mp_engine_create(arena, count, lanes, false, &k.engine));
    mp_default_state(&wanted->lane, start);
    set_scales(&k, start);
    MP_TRY(judge_rests(arena, &k));
    choose_starts(&k, start);
    return follow(arena, &k);
}
