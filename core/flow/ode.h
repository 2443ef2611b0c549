/* Ordinary differential equations y' = f(y), side by side in lanes, with error control. Unknown k
 * of lane i stands at [k * lanes + i].
 *
 * Each lane has its own time and step, so its bits do not depend on the others. The lanes advance
 * together by Dormand and Prince's explicit pair, and one that proves stiff goes over to CVODE. */
#ifndef FLOW_ODE_H
#define FLOW_ODE_H

#include "base/arena.h"
#include "system/engine.h"

/* An accepted step of one lane. The arrays are those of all lanes. */
typedef struct mp_stride {
    size_t lane;
    double time, length; /* where it began, and how far it went */
    const double *before, *after, *rates_before, *rates_after;
} mp_stride;

typedef struct mp_equations {
    size_t unknowns, lanes;
    size_t used; /* the lanes past these are left alone */
    /* Writes f(y) in every lane; some may hold NaN. */
    void (*rates)(void *data, const double *y, double *out);
    /* If not NULL, it makes the data with which `rates` serves one lane alone. */
    mp_status (*isolate)(mp_arena *arena, void *data, size_t lane, void **lone_data);
    void *data;
    /* The error of a step is held to tolerance * (|y| + floor). */
    double tolerance;
    double horizon;  /* the whole time to be covered, by which stiffness is judged */
    mp_gauge *gauge; /* if not NULL, it is told the time that has been reached */
    bool watched;    /* its steps will be, so that even a grid must take them by these methods */
} mp_equations;

typedef struct mp_ode {
    mp_equations equations;
    double *y, *floors; /* the caller fills both before the first advance */
    /* By lane: lower floors rise to this where they would stall the steps, as they do when a
     * population dies out in a finite time. */
    double safe_floors[MP_MOST_LANES];
    double time;
    double *sample; /* the unknowns at that time: y itself, unless samples have begun */
    /* If not NULL, it sees each step. It may be set and cleared between advances. */
    void (*watch)(void *data, const mp_stride *stride);
    void *watcher;
    bool halted[MP_MOST_LANES]; /* a lane that is marked, as by the watcher, goes no further */
    /* A lane that blows up stops, and its unknowns turn to NaN. `blown` is then its largest
     * unknown, counted from 1, and `times` says when. */
    size_t blown[MP_MOST_LANES];
    double times[MP_MOST_LANES];

    mp_arena *arena;
    bool is_fresh;            /* y has been set from outside */
    bool has_implicit;        /* some lane has gone over to CVODE */
    double end, longest_step; /* see mp_ode_begin_samples() */
    uint64_t ahead;           /* the lanes that hold a step for later samples, and so must wait */
    struct mp_dense *dense;
    struct mp_explicit *explicit;
    struct mp_implicit *implicit[MP_MOST_LANES];
} mp_ode;

/* All that it holds is freed with the arena. */
mp_status mp_ode_create(mp_arena *arena, const mp_equations *equations, mp_ode **out);
/* Takes every lane to the time `until`. It fails only by an interrupt or for lack of memory. */
mp_status mp_ode_advance(mp_ode *ode, double until);
/* From now on an advance cuts no step short, and finds `sample` by interpolation. y, `times` and
 * `blown` may run ahead of it as far as `end`, so they count only once that is reached. The caller
 * may no longer change y, watch or halt. */
mp_status mp_ode_begin_samples(mp_ode *ode, double end, double longest_step);
/* Takes over the time and the blow-ups of other equations for the same lanes. */
void mp_ode_succeed(mp_ode *ode, const mp_ode *before);
/* To be called after changing y. */
static inline void mp_ode_restart(mp_ode *ode) {
    ode->is_fresh = true;
}

#endif
