/* Newton's method for F(x) = x, or for a flow F(x) = 0, from every start of several points. The
 * lanes are shared out among the points, and each takes its point's next start as soon as it is
 * free. What becomes of a start depends on nothing else. */
#include "base/simd.h"
#include "linear/finder.h"
#include "linear/linear.h"
#include "system/across.h"

enum { NEWTON_STEPS = 60 };

typedef struct newton {
    mp_linear linear;
    mp_solver solver;
    double *x, *change, *scales; /* vectors across the lanes */
    /* By lane. Sizes are the largest over the unknowns, each relative to |x| + its scale. */
    double turns_left[MP_MOST_LANES]; /* 0 if it is idle */
    double least[MP_MOST_LANES];      /* 0, or -infinity for a signed state */
    double residual[MP_MOST_LANES];   /* infinite if the step was not finite */
    double length[MP_MOST_LANES];     /* of the full change; NaN if the lane has not moved */
    double ends[MP_MOST_LANES];
    double *held[MP_MOST_LANES]; /* its start */
} newton;

/* Turns the image in `change` into the right-hand side. */
MP_VECTORISED(static, find_residuals, (newton * s), (s)) {
    size_t lanes = s->solver.lanes;
    bool is_flow = s->linear.engine->is_flow;
    double *residual = s->residual;
    MP_EACH (i, lanes)
        residual[i] = 0;
    for (size_t at = 0; at < s->solver.order * lanes; at += lanes) {
        const double *x = s->x + at, *scale = s->scales + at;
        double *change = s->change + at;
        if (is_flow)
            MP_EACH (i, lanes)
                change[i] = 0 - change[i];
        else
            MP_EACH (i, lanes)
                change[i] = x[i] - change[i];
        MP_EACH (i, lanes) {
            double share = fabs(change[i]) / (fabs(x[i]) + scale[i]);
            share = share > residual[i] ? share : residual[i];
            residual[i] = fabs(change[i]) < INFINITY ? share : INFINITY;
        }
    }
}

/* Takes a damped step wherever there is one to take, and marks the lanes that are done. */
MP_VECTORISED(static, move, (newton * s), (s)) {
    size_t lanes = s->solver.lanes, size = s->solver.order * lanes;
    double *length = s->length, *turns = s->turns_left, *ends = s->ends;
    const double *residual = s->residual, *solved = s->solver.solved, *least = s->least;
    double damping[MP_MOST_LANES], moved[MP_MOST_LANES];
    MP_EACH (i, lanes) {
        bool moves =
            (residual[i] > 0) & (residual[i] < INFINITY) & (turns[i] > 1) & (solved[i] > 0);
        length[i] = moves ? 0 : NAN;
        moved[i] = 0;
    }
    for (size_t at = 0; at < size; at += lanes) {
        const double *x = s->x + at, *scale = s->scales + at, *change = s->change + at;
        MP_EACH (i, lanes) {
            double share = fabs(change[i]) / (fabs(x[i]) + scale[i]);
            length[i] = share > length[i] ? share : length[i];
        }
    }
    MP_EACH (i, lanes)
        damping[i] = 0.5 / (length[i] > 0.5 ? length[i] : 0.5);
    for (size_t at = 0; at < size; at += lanes) {
        const double *scale = s->scales + at, *change = s->change + at;
        double *x = s->x + at;
        MP_EACH (i, lanes) {
            double next = x[i] + change[i] * damping[i], shrunk = x[i] / 16;
            next = next < least[i] ? shrunk : next;
            double share = fabs(next - x[i]) / (fabs(x[i]) + scale[i]);
            moved[i] = share > moved[i] ? share : moved[i];
            x[i] = length[i] >= 0 ? next : x[i];
        }
    }
    MP_EACH (i, lanes) {
        /* A start that heads for a negative root comes to rest against the boundary. */
        bool goes_on =
            (length[i] >= 1e-12) & (moved[i] > 1e-3 * (length[i] < 0.5 ? length[i] : 0.5));
        ends[i] = goes_on ? 0 : turns[i];
        turns[i] = goes_on ? turns[i] - 1 : 0;
    }
}

static bool is_root(const newton *s, size_t lane, const mp_finder *f, const double *x) {
    double residual = s->residual[lane];
    if (!isnan(s->length[lane]))
        return s->length[lane] < 1e-12 && residual < 1e-9;
    /* Far away, a rate that merely fades would pass for zero. */
    return residual < 1e-14 && ((residual == 0 && s->solver.solved[lane] != 0) || mp_is_near(f, x));
}

static void end_start(const newton *s, size_t lane, const mp_finder *f) {
    double *x = s->held[lane];
    mp_get_lane(s->solver.order, s->solver.lanes, s->x, lane, x);
    if (!is_root(s, lane, f, x))
        *x = NAN;
}

/* A lane without a start rests at a tame state, which no rule is slow to evaluate. */
static void take_start(newton *s, size_t lane, const mp_finder *f, size_t *taken) {
    bool is_idle = *taken == f->found->starts;
    if (!is_idle) {
        s->held[lane] = f->starts + (*taken)++ * s->solver.order;
        s->turns_left[lane] = NEWTON_STEPS;
    }
    mp_set_lane(s->solver.order, s->solver.lanes, s->x, lane, is_idle ? f->scales : s->held[lane]);
}

mp_status mp_solve_from_starts(mp_arena *arena, size_t count, const mp_finder *finders) {
    size_t n = finders->extent.dimension;
    size_t usual = n <= MP_SEARCHED_WHOLE ? 32 : n <= MP_MOST_RANDOM_UNKNOWNS ? 8 : 1;
    size_t width = mp_width_for(count > usual ? count : usual);
    size_t owners[MP_MOST_LANES], taken[MP_MOST_LANES] = {0};
    mp_lane lanes[MP_MOST_LANES];
    for (size_t i = 0; i < width; i++) {
        owners[i] = i % count;
        lanes[i] = finders[owners[i]].search->lane;
    }
    newton s = {.x = mp_doubles(arena, n * width),
                .change = mp_doubles(arena, n * width),
                .scales = mp_doubles(arena, n * width)};
    MP_TRY(mp_linear_create(arena, width, lanes, NULL, &s.linear));
    MP_TRY(mp_solver_create(arena, s.linear.engine, &s.solver));
    for (size_t i = 0; i < width; i++) {
        const mp_finder *f = &finders[owners[i]];
        mp_set_lane(n, width, s.scales, i, f->scales);
        s.least[i] = f->is_signed ? -INFINITY : 0;
        take_start(&s, i, f, &taken[owners[i]]);
    }
    mp_engine *e = s.linear.engine;
    for (size_t left = count * finders->found->starts; left > 0;) {
        mp_set_states(e, s.x);
        MP_TRY(mp_linearise(&s.linear));
        mp_get_states(e, s.change);
        find_residuals(&s);
        mp_solve_across(&s.solver, s.turns_left, !e->is_flow, s.linear.matrix, s.change);
        move(&s);
        for (uint64_t ended = mp_marked_lanes(width, s.ends); ended; ended &= ended - 1, left--) {
            size_t i = mp_first_lane(ended);
            end_start(&s, i, &finders[owners[i]]);
            take_start(&s, i, &finders[owners[i]], &taken[owners[i]]);
        }
    }
    return MP_OK;
}
