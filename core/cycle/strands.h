/* A strand is a cycle of one alpha-level, followed through the levels at which it exists and stays
 * nested. With crisp parameters it is the same at all of them. */
#ifndef CYCLE_STRANDS_H
#define CYCLE_STRANDS_H

#include "cycle/search.h"

typedef struct mp_strand {
    struct mp_strand *next;
    size_t period;
    size_t first, last;      /* its levels */
    bool stable;             /* at all of them */
    double *states;          /* by level, then by step */
    mp_complex *multipliers; /* by level */
} mp_strand;

typedef struct mp_strands {
    mp_strand *first;
    size_t levels, unknowns; /* those of one level: a low and a high end for each site */
    size_t starts;           /* of Newton's method */
} mp_strands;

static inline double *mp_strand_state(const mp_strands *all, const mp_strand *s, size_t level,
                                      size_t step) {
    return s->states + (level * s->period + step % s->period) * all->unknowns;
}

/* Whether each interval of `inner` lies in that of `outer`, but for rounding. */
bool mp_levels_nest(size_t unknowns, const double *outer, const double *inner);

/* One level of a fuzzy system as a system of its own, which borrows from it and reads the same
 * values. NULL if the arena fails. */
const mp_system *mp_lone_level(mp_arena *arena, const mp_system *system, size_t level);

enum { MP_SEARCHED_LEVELS = 3 };
mp_status mp_find_strands(mp_arena *arena, const mp_search *wanted, size_t longest,
                          mp_strands *out);

#endif
