/* Where an orbit nearly returns to itself, that stretch starts Newton's method on the
 * boundary-value problem. A solution counts once its period survives a finer mesh. */
#include "periodic/search.h"
#include "base/dense.h"
#include "metapop/registry.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TURNS = 8 }; /* crossings of the section in one period */
static const double budget =
    2.5e8; /* nanoseconds for Newton's method, after the first few starts */

typedef struct near_return {
    const mp_track *track;
    const double *from, *to; /* marks */
    size_t turns;
    double gap; /* as a share of the stretch's size */
} near_return;

typedef struct seeker {
    mp_arena *keeper;
    mp_tracks tracks;
    mp_collocation c;
    double *y, longest;
    bool is_thorough;
    mp_loops *found;
} seeker;

double mp_loop_search_cost(const mp_system *system, bool thorough) {
    double n = (double)mp_system_extent(system).dimension;
    return (thorough ? 5 : 1) * (4e6 * n + 500 * n * n * (400 + 60 * n));
}

/* ---- Near returns ---- */

static double gap_between(const mp_tracks *all, const double *a, const double *b) {
    return mp_scaled_gap(all->dimension, all->scales, a + 1, b + 1);
}

static double relative_gap(const mp_tracks *all, const mp_track *t, const double *from,
                           const double *to) {
    size_t n = all->dimension, first = (size_t)from[n + 1], last = (size_t)to[n + 1];
    double size = 0;
    for (size_t k = first; k <= last; k += 1 + (last - first) / 16)
        size = fmax(size, gap_between(all, from, t->rows + k * (1 + 2 * n)));
    return size > 1e-5 && last > first + 4 ? gap_between(all, from, to) / size : INFINITY;
}

/* The closest return after so many turns, unless fewer turns do nearly as well there. Of those that
 * are close to rounding, the latest has settled best. */
static near_return closest_return(const mp_tracks *all, const mp_track *t, size_t turns) {
    size_t width = all->dimension + 2;
    near_return best = {.gap = INFINITY};
    for (size_t k = turns; k < t->mark_count; k++) {
        const double *to = t->marks + k * width, *from = to - turns * width;
        double gap = relative_gap(all, t, from, to), apart = gap_between(all, from, to);
        bool is_better = gap < fmax(best.gap, 1e-5);
        for (const double *mark = from + width; is_better && mark < to; mark += width)
            is_better = gap_between(all, from, mark) > 3 * apart + 1e-5;
        if (is_better)
            best = (near_return){t, from, to, turns, gap};
    }
    return best;
}

static int by_promise(const void *left, const void *right) {
    const near_return *a = left, *b = right;
    double x = (a->gap + 1e-3) * pow(4, (double)a->turns),
           y = (b->gap + 1e-3) * pow(4, (double)b->turns);
    return x != y ? (x > y) - (x < y) : (a->track > b->track) - (a->track < b->track);
}

/* ---- Newton's method ---- */

/* A population is absent if it is zero, or scarce and still falling. */
static bool is_absent(const seeker *s, const near_return *r, size_t i) {
    size_t n = s->tracks.dimension;
    for (size_t k = (size_t)r->from[n + 1]; k <= (size_t)r->to[n + 1]; k++)
        if (r->track->rows[k * (1 + 2 * n) + 1 + i] > 1e-4 * s->tracks.scales[i])
            return false;
    return r->to[1 + i] <= 0.999 * r->from[1 + i] || r->to[1 + i] < 1e-50 * s->tracks.scales[i];
}

/* The integrator's steps give the first mesh. */
static void make_guess(seeker *s, const near_return *r) {
    mp_collocation *c = &s->c;
    size_t n = s->tracks.dimension;
    bool is_forward = r->track->direction > 0;
    const double *first = is_forward ? r->from : r->to, *last = is_forward ? r->to : r->from;
    double steps = last[n + 1] - first[n + 1], period = *last - *first, at[MP_MOST_COLLOCATED + 1];
    mp_set_intervals(c, (size_t)fmin((double)c->most / 2, MP_FEWEST_INTERVALS + fabs(steps) / 5));
    for (size_t i = 0; i < n; i++)
        c->is_logarithm[i] = !c->field.is_signed && !is_absent(s, r, i);
    for (size_t j = 1; j < c->intervals; j++) {
        mp_track_at(r->track, n, first[n + 1] + steps * c->mesh[j], at);
        c->mesh[j] = (*at - *first) / period;
    }
    size_t row = (size_t)first[n + 1], width = 1 + 2 * n;
    for (size_t k = 0; k < mp_cycle_points(c); k++) {
        const double *rows = r->track->rows;
        double time = *first + period * mp_point_time(c, k);
        while (row > 0 && rows[row * width] > time)
            row--;
        while (row + 2 < r->track->count && rows[(row + 1) * width] < time)
            row++;
        double share = (time - rows[row * width]) / (rows[(row + 1) * width] - rows[row * width]);
        mp_track_at(r->track, n, (double)row + fmax(share, 0), at);
        for (size_t i = 0; i < n; i++)
            s->y[k * n + i] = c->field.is_signed   ? mp_from_state(c, i, at[1 + i])
                              : c->is_logarithm[i] ? mp_from_state(c, i, fmax(at[1 + i], 1e-200))
                                                   : 0;
    }
    s->y[c->problem.unknowns - 1] = log(fabs(period));
    s->y[c->problem.unknowns] = 0;
    mp_fix_phase(c, s->y);
}

static bool is_known(seeker *s, double tolerance) {
    for (const mp_loop *loop = s->found->first; loop; loop = loop->next)
        if (mp_is_loop(&s->c, s->y, loop, tolerance))
            return true;
    return false;
}

/* Not an equilibrium, nor several turns of a shorter cycle. */
static bool is_proper(const seeker *s) {
    double amplitude = mp_cycle_amplitude(&s->c, s->y);
    for (size_t turns = 2; turns <= MOST_TURNS; turns++)
        if (mp_cycle_shift(&s->c, s->y, 1 / (double)turns) < 1e-4 * amplitude)
            return false;
    return amplitude > 1e-6;
}

/* MP_INVALID if it leads to no new cycle. */
static mp_status converge(seeker *s, double tolerance) {
    mp_collocation *c = &s->c;
    MP_TRY(mp_correct(&c->problem, NULL, s->y));
    for (size_t fineness = 1; fineness <= 16 && is_proper(s) && !is_known(s, 1e-5); fineness *= 2) {
        double before = mp_cycle_period(c, s->y);
        mp_adapt_mesh(c, 1.5 * (double)fineness, s->y, NULL);
        MP_TRY(mp_correct(&c->problem, NULL, s->y));
        if (fineness > 1 && fabs(mp_cycle_period(c, s->y) / before - 1) < tolerance)
            return is_known(s, 1e-5) ? MP_INVALID : MP_OK;
    }
    return MP_INVALID;
}

static mp_status refine(seeker *s, const near_return *r) {
    mp_complex values[MP_MOST_COLLOCATED];
    make_guess(s, r);
    if (r->gap < 1e-4 && is_known(s, 1e-3))
        return MP_OK;
    s->found->starts++;
    MP_TRY(converge(s, 1e-6));
    MP_TRY(mp_floquet(&s->c, values));
    bool is_isolated = true;
    for (size_t k = 0; k < s->c.problem.order; k++)
        is_isolated &= hypot(values[k].re - 1, values[k].im) > 1e-8;
    mp_complex first = values[0], last = values[s->c.problem.order - 1];
    bool attracts = hypot(first.re, first.im) < 1 || hypot(last.re, last.im) > 1;
    if (!is_isolated || !(attracts || s->is_thorough) || mp_cycle_period(&s->c, s->y) > s->longest)
        return MP_OK;
    mp_loop *loop = mp_keep_loop(s->keeper, &s->c, s->y), **place = &s->found->first;
    if (!loop)
        return s->keeper->status;
    memcpy(loop->multipliers, values, s->c.problem.order * sizeof *values);
    while (*place && (*place)->period < loop->period)
        place = &(*place)->next;
    loop->next = *place;
    *place = loop;
    s->found->count++;
    return MP_OK;
}

static mp_status evaluate(void *linear, double p, size_t count, const double *states, double *rates,
                          double *jacobians) {
    (void)p;
    return mp_step_states(linear, count, states, rates, jacobians);
}

static mp_status search(mp_arena *arena, seeker *s, const mp_search *wanted) {
    const mp_tracks *all = &s->tracks;
    near_return returns[MP_USUAL_LANES * MOST_TURNS];
    size_t count = 0;
    double widest = s->is_thorough ? 0.15 : 1e-3;
    for (const mp_track *t = all->each; t < all->each + all->count; t++)
        for (size_t turns = 1; turns <= MOST_TURNS && (s->is_thorough || !t->is_lost); turns++) {
            near_return r = closest_return(all, t, turns);
            if (r.to && r.gap < widest && fabs(*r.to - *r.from) < 1.2 * s->longest)
                returns[count++] = r;
        }
    if (count == 0)
        return MP_OK;
    qsort(returns, count, sizeof *returns, by_promise);

    mp_lane lanes[MP_USUAL_LANES];
    mp_linear *linear = mp_take(arena, 1, sizeof *linear);
    MP_TRY(arena->status);
    for (size_t lane = 0; lane < MP_USUAL_LANES; lane++)
        lanes[lane] = wanted->lane;
    MP_TRY(mp_linear_create(arena, MP_USUAL_LANES, lanes, NULL, linear));
    mp_flow_field field = {.dimension = all->dimension,
                           .scales = all->scales,
                           .is_signed = mp_expects_negatives(linear->engine->form->model),
                           .evaluate = evaluate,
                           .data = linear};
    MP_TRY(mp_collocation_create(arena, &field, &s->c));
    s->y = mp_doubles(arena, s->c.problem.room);
    MP_TRY(arena->status);
    double allowed = wanted->thorough ? budget : budget / 50;
    for (size_t k = 0; k < count && (s->found->starts < 3 || s->c.spent < allowed); k++) {
        mp_status status = refine(s, &returns[k]);
        MP_TRY(status == MP_INVALID ? MP_OK : status);
    }
    return MP_OK;
}

mp_status mp_find_loops(mp_arena *arena, const mp_search *wanted, const mp_found *rests,
                        double longest, mp_loops *out) {
    mp_arena inner = {.ctx = arena->ctx};
    seeker s = {.keeper = arena, .longest = longest, .is_thorough = wanted->thorough, .found = out};
    *out = (mp_loops){0};
    if (mp_system_extent(wanted->lane.system).dimension < 2)
        return MP_OK;
    mp_status status = mp_lay_tracks(&inner, wanted, rests, &s.tracks);
    if (status == MP_OK)
        status = search(&inner, &s, wanted);
    mp_arena_free(&inner);
    return status;
}
