/* Fixed points come from the search for equilibria. For each longer period k, Newton's method
 * solves F^k(x) = x from rounds of starts side by side in lanes: near returns of an orbit after k
 * steps, and seeded random states. A period is left once the latest three quarters of its starts
 * have found nothing new, or its share of the work is spent. Each new cycle is then polished alone.
 */
#include "cycle/search.h"

#include "base/random.h"
#include "base/simd.h"
#include "cycle/shooting.h"
#include "metapop/continuation.h"
#include "system/across.h"

#include <string.h>

enum { TRANSIENT = 500, RECORDED = 2048, WINDOW = 16, NEWTON_STEPS = 40, FEWEST_STARTS = 384 };
enum { FAILED = 1, SOLVED = 2 };
static const double time_budget = 2e9;

typedef struct hunt {
    mp_arena *arena;
    const mp_search *wanted;
    mp_cycle_list *found;
    size_t n, components, width, period;
    bool is_signed;
    mp_linear linear;
    double *scales, *recorded;
    double *one, *other; /* room for one lane's orbit */
    mp_shooter shooter;
    mp_solver solver;
    /* These lie across the lanes. */
    double *orbits;          /* period + 1 states */
    double *product, *spare; /* the Jacobian of the steps so far, and room for the next */
    double *change;
    double turns_left[MP_MOST_LANES]; /* 0 in an idle lane */
    double ends[MP_MOST_LANES];       /* where the last turn ended a start: FAILED or SOLVED */
} hunt;

mp_status mp_check_longest_cycle(mp_context *ctx, size_t longest) {
    if (longest >= 1 && longest <= MP_LONGEST_CYCLE)
        return MP_OK;
    return MP_REFUSE(ctx, "max_period = %zu is out of range: it must be between 1 and %d", longest,
                     MP_LONGEST_CYCLE);
}

static double start_cost(const mp_system *system, size_t period) {
    double n = (double)mp_system_extent(system).dimension;
    return 20 * (200 + (double)period * (10 + n * n * (18 + n)));
}

double mp_cycle_search_cost(const mp_system *system, size_t longest) {
    double starts = FEWEST_STARTS * (double)longest * start_cost(system, longest / 2);
    return mp_search_cost(system, true) + fmin(starts, time_budget);
}

static double gap(const hunt *h, const double *a, const double *b) {
    double most = 0;
    for (size_t i = 0; i < h->n; i++) {
        double own = fabs(a[i] - b[i]) / (fabs(a[i]) + h->scales[i]);
        most = own > most || isnan(own) ? own : most;
    }
    return most;
}

static bool precedes(const hunt *h, const double *a, const double *b) {
    for (size_t i = 0; i < h->n; i++)
        if (fabs(a[i] - b[i]) > 1e-9 * (fabs(a[i]) + fabs(b[i])))
            return a[i] < b[i];
    return false;
}

static bool is_same_cycle(const hunt *h, const mp_cycle *old, const double *orbit) {
    size_t k = old->period;
    for (size_t shift = 0; shift < k; shift++) {
        size_t j = 0;
        while (j < k && gap(h, old->states + j * h->n, orbit + (j + shift) % k * h->n) < 1e-6)
            j++;
        if (j == k)
            return true;
    }
    return false;
}

/* Newton's method stops short of a multiple root, so this test is the looser. */
static bool repeats(const hunt *h, const double *orbit, size_t shift) {
    for (size_t i = 0; i + shift < h->period; i++)
        if (gap(h, orbit + i * h->n, orbit + (i + shift) * h->n) >= 2e-5)
            return false;
    return true;
}

/* False if an orbit is negative, has a shorter period or is listed already. */
static bool is_new(const hunt *h, const double *orbit) {
    size_t k = h->period;
    for (size_t j = 1; j < k; j++)
        if (k % j == 0 && repeats(h, orbit, j))
            return false;
    for (size_t i = 0; i < k * h->n && !h->is_signed; i++)
        if (orbit[i] < 0)
            return false;
    /* Of two fixed levels that all but coincide, strands.c takes the narrower. */
    if (k == 1 && h->linear.engine->form->fuzzy)
        return true;
    for (const mp_cycle *old = h->found->first; old; old = old->next)
        if (old->period == k && is_same_cycle(h, old, orbit))
            return false;
    return true;
}

/* Inserts an orbit in order, if it is new. */
static mp_status add_cycle(hunt *h, const double *orbit) {
    size_t n = h->n, k = h->period, lowest = 0;
    if (!is_new(h, orbit))
        return MP_OK;
    for (size_t j = 1; j < k; j++)
        lowest = precedes(h, orbit + j * n, orbit + lowest * n) ? j : lowest;
    mp_cycle **place = &h->found->first;
    for (mp_cycle *old = *place; old; old = old->next)
        if (old->period < k || precedes(h, old->states, orbit + lowest * n))
            place = &old->next;
    mp_cycle *cycle = mp_take(h->arena, 1, sizeof *cycle + k * n * sizeof(double));
    MP_TRY(h->arena->status);
    cycle->next = *place;
    cycle->period = k;
    for (size_t j = 0; j < k; j++)
        memcpy(cycle->states + j * n, orbit + (lowest + j) % k * n, n * sizeof(double));
    *place = cycle;
    h->found->count++;
    return MP_OK;
}

/* ---- Starts ---- */

static double draw(const hunt *h, size_t start, size_t index) {
    return mp_uniform(h->wanted->seed + h->period, start * (2 * h->n + 1) + index);
}

static void widen_scales(hunt *h, const double *state) {
    for (size_t i = 0; i < h->n; i += h->components)
        for (size_t c = 0; c < h->components; c++)
            if (fabs(state[i + c]) < 1e9 && fabs(state[i + c]) > h->scales[c])
                h->scales[c] = fabs(state[i + c]);
}

/* An orbit from a random state gives the near returns, and with the equilibria the
 * size of each component. */
static mp_status record_orbit(hunt *h, const mp_found *rests) {
    mp_engine *e = NULL;
    MP_TRY(mp_engine_create(h->arena, 1, &h->wanted->lane, false, &e));
    for (size_t k = 0; k < rests->count; k++)
        widen_scales(h, rests->states + k * h->n);
    for (size_t i = 0; i < h->n; i++) {
        double size = h->scales[i % h->components];
        h->one[i] = (size > 0 ? size : 0.5) * (0.3 + 0.4 * draw(h, 0, i));
    }
    mp_engine_set(e, 0, h->one);
    for (size_t t = 0; t < TRANSIENT + RECORDED; t++) {
        MP_TRY(mp_poll(h->arena->ctx));
        mp_engine_step(e);
        double *state = h->recorded + (t < TRANSIENT ? 0 : t - TRANSIENT) * h->n;
        mp_engine_get(e, e->state, h->components, 0, state);
        if (t >= TRANSIENT)
            widen_scales(h, state);
    }
    for (size_t i = 0; i < h->n; i++)
        h->scales[i] = h->scales[i % h->components] > 1e-100 ? h->scales[i % h->components] : 1;
    return MP_OK;
}

/* A quarter are near returns. Of the random ones, a third are even, a third crowd towards zero
 * and onto faces, and a third have all sites in step. */
static void make_start(const hunt *h, size_t start, double *x) {
    size_t n = h->n, kind = start % 4;
    if (kind == 0) {
        size_t first = (size_t)(draw(h, start, 0) * (double)(RECORDED - WINDOW - h->period));
        const double *best = h->recorded + first * n, *at = best + n;
        double nearest = gap(h, best, best + h->period * n);
        for (size_t t = 1; t < WINDOW; t++, at += n) {
            double own = gap(h, at, at + h->period * n);
            best = own < nearest ? at : best;
            nearest = own < nearest ? own : nearest;
        }
        memcpy(x, best, n * sizeof(double));
        return;
    }
    for (size_t i = 0; i < n; i++) {
        size_t own = kind == 3 ? i % h->components : i;
        double u = draw(h, start, 2 * own), v = draw(h, start, 2 * own + 1);
        u = h->is_signed ? 2 * u - 1 : u;
        x[i] = 1.5 * h->scales[i] * u * (kind != 2 ? 1 : v < 0.2 && n > 1 ? 0 : v * v);
    }
    /* The ends of a fuzzy level come in order, and half of these starts are single points. */
    for (size_t i = 0; h->linear.engine->form->fuzzy && i < n; i += 2) {
        double low = fmin(x[i], x[i + 1]), high = fmax(x[i], x[i + 1]);
        x[i] = start % 8 < 4 ? low : x[i];
        x[i + 1] = start % 8 < 4 ? high : x[i];
    }
}

/* ---- Newton's method ---- */

static mp_status shoot(hunt *h) {
    mp_engine *e = h->linear.engine;
    size_t n = h->n;
    mp_set_states(e, h->orbits);
    for (size_t j = 0; j < h->period; j++) {
        MP_TRY(mp_linearise(&h->linear));
        mp_get_states(e, h->orbits + (j + 1) * n * h->width);
        double *next = h->spare;
        if (j > 0)
            mp_multiply_across(n, h->width, h->linear.matrix, h->product, next);
        else
            memcpy(next, h->linear.matrix, n * n * h->width * sizeof(double));
        h->spare = h->product;
        h->product = next;
    }
    return MP_OK;
}

/* The largest item of `change` in each lane, as a share of |x| + its scale. An item that is not a
 * number counts as `undefined`. */
MP_INLINE void measure_change(const hunt *h, double undefined, double *size) {
    size_t lanes = h->width;
    MP_EACH (i, lanes)
        size[i] = 0;
    for (size_t k = 0; k < h->n; k++) {
        const double *x = h->orbits + k * lanes, *change = h->change + k * lanes;
        double scale = h->scales[k];
        MP_EACH (i, lanes) {
            double share = fabs(change[i]) / (fabs(x[i]) + scale);
            share = share >= 0 ? share : undefined;
            size[i] = share > size[i] ? share : size[i];
        }
    }
}

/* One damped step of (DF^k - 1) d = x - F^k(x), in the lanes that go on. */
MP_VECTORISED(static, improve, (hunt * h), (h)) {
    size_t lanes = h->width, size = h->n * lanes;
    double residual[MP_MOST_LANES], length[MP_MOST_LANES], damping[MP_MOST_LANES];
    double *x = h->orbits, *change = h->change, *turns = h->turns_left, *ends = h->ends;
    const double *image = x + h->period * size, *is_regular = h->solver.solved;
    MP_EACH (i, size)
        change[i] = x[i] - image[i];
    measure_change(h, INFINITY, residual);
    mp_solve_across(&h->solver, turns, 1, h->product, change);
    measure_change(h, 0, length);
    MP_EACH (i, lanes) {
        bool holds = (residual[i] < INFINITY) & (is_regular[i] > 0);
        bool is_solved = holds & (length[i] < 1e-13) & (residual[i] < 1e-9);
        bool goes_on = holds & !is_solved & (length[i] > 0) & (turns[i] > 1);
        double end = is_solved ? SOLVED : FAILED, share = length[i] > 0.25 ? length[i] : 0.25;
        ends[i] = (goes_on | (turns[i] == 0)) ? 0 : end;
        turns[i] = goes_on ? turns[i] - 1 : 0;
        damping[i] = 0.25 / share;
    }
    double least = h->is_signed ? -INFINITY : 0;
    for (size_t k = 0; k < h->n; k++, x += lanes, change += lanes) {
        double slack = -1e-12 * h->scales[k];
        MP_EACH (i, lanes) {
            double next = x[i] + change[i] * damping[i], held = next > slack ? 0 : x[i] / 16;
            next = next >= least ? next : held;
            x[i] = turns[i] > 0 ? next : x[i];
        }
    }
}

static mp_status take_solution(hunt *h, size_t lane) {
    bool holds = false;
    mp_get_lane(h->period * h->n, h->width, h->orbits, lane, h->one);
    if (is_new(h, h->one))
        MP_TRY(mp_polish_cycle(&h->shooter, h->period, h->scales, h->one, h->other, &holds));
    return holds ? add_cycle(h, h->one) : MP_OK;
}

static mp_status hunt_period(hunt *h, size_t most) {
    size_t taken = 0, enough = FEWEST_STARTS * (h->n > 1 ? 2 : 1);
    const uint64_t all = (UINT64_C(1) << h->width) - 1;
    for (uint64_t idle = all;;) {
        for (; idle && taken < enough && taken < most; idle &= idle - 1) {
            make_start(h, taken++, h->one);
            mp_set_lane(h->n, h->width, h->orbits, mp_first_lane(idle), h->one);
            h->turns_left[mp_first_lane(idle)] = NEWTON_STEPS;
        }
        if (idle == all)
            break;
        size_t before = h->found->count;
        MP_TRY(shoot(h));
        improve(h);
        uint64_t ended = mp_marked_lanes(h->width, h->ends);
        for (idle |= ended; ended; ended &= ended - 1)
            if (h->ends[mp_first_lane(ended)] == SOLVED)
                MP_TRY(take_solution(h, mp_first_lane(ended)));
        if (h->found->count > before && 4 * taken > enough)
            enough = 4 * taken;
    }
    h->found->starts += taken;
    h->found->spent += (double)taken * start_cost(h->wanted->lane.system, h->period);
    return MP_OK;
}

static mp_status open_hunt(mp_arena *arena, const mp_search *wanted, size_t longest,
                           mp_cycle_list *found, hunt *out) {
    const mp_system *system = wanted->lane.system;
    mp_extent extent = mp_system_extent(system);
    size_t n = extent.dimension;
    hunt h = {.arena = arena,
              .wanted = wanted,
              .found = found,
              .n = n,
              .components = extent.components,
              .width = n <= MP_SEARCHED_WHOLE ? 32 : 8,
              .period = 1,
              .is_signed = mp_continues_below_zero(system)};
    h.scales = mp_doubles(arena, n);
    h.recorded = mp_doubles(arena, RECORDED * n);
    h.orbits = mp_doubles(arena, h.width * (longest + 1) * n);
    h.product = mp_doubles(arena, h.width * n * n);
    h.spare = mp_doubles(arena, h.width * n * n);
    h.change = mp_doubles(arena, h.width * n);
    h.one = mp_doubles(arena, (longest + 1) * n);
    h.other = mp_doubles(arena, longest * n);
    mp_lane lanes[MP_MOST_LANES];
    for (size_t lane = 0; lane < h.width; lane++)
        lanes[lane] = wanted->lane;
    *out = h;
    MP_TRY(mp_shooter_create(arena, &wanted->lane, &out->shooter));
    MP_TRY(mp_linear_create(arena, h.width, lanes, NULL, &out->linear));
    return mp_solver_create(arena, out->linear.engine, &out->solver);
}

mp_status mp_find_cycles(mp_arena *arena, const mp_search *wanted, size_t longest,
                         mp_cycle_list *out) {
    hunt h;
    mp_found rests;
    MP_TRY(open_hunt(arena, wanted, longest, out, &h));
    MP_TRY(mp_find_equilibria(arena, wanted, &rests));
    h.is_signed = rests.is_signed;
    MP_TRY(record_orbit(&h, &rests));
    *out = (mp_cycle_list){.starts = rests.starts};
    for (size_t k = 0; k < rests.count; k++)
        MP_TRY(add_cycle(&h, rests.states + k * h.n));
    for (h.period = 2; h.period <= longest; h.period++) {
        double most = time_budget / (double)longest / start_cost(wanted->lane.system, h.period);
        MP_TRY(hunt_period(&h, (size_t)fmax(most, (double)h.width)));
    }
    return MP_OK;
}

mp_status mp_glimpse_cycles(mp_arena *arena, const mp_search *wanted, const mp_found *rests,
                            size_t sought, size_t longest, double budget, mp_cycle_list *out) {
    hunt h;
    *out = (mp_cycle_list){0};
    MP_TRY(open_hunt(arena, wanted, sought, out, &h));
    MP_TRY(record_orbit(&h, rests));
    const double *late = h.recorded + (RECORDED - 1 - longest) * h.n;
    while (h.period <= longest && !(gap(&h, late, late + h.period * h.n) < 1e-10))
        h.period++;
    MP_TRY(h.period > 1 && h.period <= longest ? add_cycle(&h, late) : MP_OK);
    out->settled = out->first;
    for (h.period = 2; h.period <= sought; h.period++) {
        double most = budget / (double)sought / start_cost(wanted->lane.system, h.period);
        MP_TRY(hunt_period(&h, (size_t)fmin(most, ldexp(4, (int)h.period))));
    }
    return MP_OK;
}
