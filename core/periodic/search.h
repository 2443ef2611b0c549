/* Finding the cycles of one flow. */
#ifndef PERIODIC_SEARCH_H
#define PERIODIC_SEARCH_H

#include "linear/search.h"
#include "periodic/collocation.h"

/* ---- tracks.c ---- */

/* An orbit, step by step. A row holds the time, the state and its rates. */
typedef struct mp_track {
    double direction; /* 1, or -1 if it runs backward in time */
    size_t count, mark_count;
    double *rows;
    double *marks; /* rows where it crosses a section, with a fractional step in place of rates */
    bool is_over, is_lost; /* lost to an equilibrium or to infinity */
} mp_track;

typedef struct mp_tracks {
    size_t count, dimension;
    mp_track *each;
    double scales[MP_MOST_COLLOCATED];
} mp_tracks;

/* Orbits from beside the equilibria, in both directions of time, and forward from random starts. */
mp_status mp_lay_tracks(mp_arena *arena, const mp_search *wanted, const mp_found *rests,
                        mp_tracks *out);
/* The time and the state after a number of steps, which need not be whole. */
void mp_track_at(const mp_track *t, size_t dimension, double steps, double *out);

/* ---- search.c ---- */

/* A cycle on its mesh, as in an mp_collocation. */
typedef struct mp_loop {
    struct mp_loop *next;
    double period;
    size_t intervals;
    double *mesh, *y;
    bool is_logarithm[MP_MOST_COLLOCATED];
    double scales[MP_MOST_COLLOCATED], low[MP_MOST_COLLOCATED], high[MP_MOST_COLLOCATED];
    mp_complex multipliers[MP_MOST_COLLOCATED];
    double *outline; /* MP_OUTLINE states */
} mp_loop;

typedef struct mp_loops {
    mp_loop *first; /* by ascending period */
    size_t count, starts;
} mp_loops;

/* The isolated cycles of period up to `longest`. A search that is not thorough finds only those on
 * which an orbit settles. The list lasts as long as the arena. */
mp_status mp_find_loops(mp_arena *arena, const mp_search *wanted, const mp_found *rests,
                        double longest, mp_loops *out);
/* Roughly the nanoseconds that it takes. */
double mp_loop_search_cost(const mp_system *system, bool thorough);

/* Copies the cycle y, without its multipliers. NULL if the arena has failed. */
mp_loop *mp_keep_loop(mp_arena *arena, mp_collocation *c, const double *y);
/* Makes a loop the problem's cycle, at the parameter p. */
void mp_load_loop(mp_collocation *c, const mp_loop *loop, double p, double *y);
/* Whether y is that cycle, to a relative tolerance in its period and ranges. */
bool mp_is_loop(mp_collocation *c, const double *y, const mp_loop *loop, double tolerance);

#endif
