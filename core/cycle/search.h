/* Finding the cycles of one system. */
#ifndef CYCLE_SEARCH_H
#define CYCLE_SEARCH_H

#include "linear/search.h"

typedef struct mp_cycle {
    struct mp_cycle *next;
    size_t period;
    const mp_complex *multipliers; /* largest first; this search leaves it NULL */
    double states[];               /* from the lowest */
} mp_cycle;

typedef struct mp_cycle_list {
    mp_cycle *first; /* by ascending period, then by lowest state */
    size_t count, starts;
    double spent;            /* roughly the nanoseconds of those for periods above 1 */
    const mp_cycle *settled; /* from mp_glimpse_cycles(): the one an orbit ended on, or NULL */
} mp_cycle_list;

mp_status mp_check_longest_cycle(mp_context *ctx, size_t longest);
/* The list lasts as long as the arena. */
mp_status mp_find_cycles(mp_arena *arena, const mp_search *wanted, size_t longest,
                         mp_cycle_list *out);
/* A brief search of about `budget` nanoseconds, without fixed points: for periods up to `sought`,
 * and for a cycle up to `longest` on which an orbit settles. `rests` give the size of a state. */
mp_status mp_glimpse_cycles(mp_arena *arena, const mp_search *wanted, const mp_found *rests,
                            size_t sought, size_t longest, double budget, mp_cycle_list *out);
/* Roughly the nanoseconds that it takes where cycles are few. */
double mp_cycle_search_cost(const mp_system *system, size_t longest);

#endif
