/* Finding the equilibria of one system. */
#ifndef LINEAR_SEARCH_H
#define LINEAR_SEARCH_H

#include "system/engine.h"

enum { MP_SEARCHED_WHOLE = 12 }; /* the most unknowns for which random starts cover the space */

typedef struct mp_search {
    mp_lane lane;
    mp_vector box; /* low, high for each component, or one pair for all; may be empty */
    uint64_t seed;
    bool thorough;   /* for every equilibrium, and not just those of coexistence near an orbit */
    bool everywhere; /* among negative states too, where the model allows them */
} mp_search;

typedef struct mp_found {
    size_t count;
    double *states; /* in ascending order of their first number */
    size_t starts;  /* of Newton's method; 0 if the model's closed forms were enough */
    /* Whether it looked among negative states. For a model with MP_POPULATIONS it does only when
     * asked, by a box or otherwise, or when the orbit from the default start goes there. */
    bool is_signed;
} mp_found;

mp_status mp_find_equilibria(mp_arena *arena, const mp_search *wanted, mp_found *out);
/* The same for 1 to MP_MOST_LANES points of one batch, side by side. They may differ in their
 * values, seeds and the numbers of their boxes, and each finds what it would alone. */
mp_status mp_find_all_equilibria(mp_arena *arena, size_t count, const mp_search *wanted,
                                 mp_found *out);
/* Whether a state is finite, in the box and of a sign that the model allows, with nested levels. */
bool mp_search_admits(const mp_search *wanted, const double *state);
/* The default start of every site, without noise. */
void mp_default_state(const mp_lane *lane, double *state);
/* Whether branches are sought and followed among negative states. */
bool mp_continues_below_zero(const mp_system *system);
/* Roughly the nanoseconds that it takes. */
double mp_search_cost(const mp_system *system, bool thorough);

#endif
