/* Finding the cycles of one system. */
#ifndef CONTINUATION_CYCLE_SEARCH_H
#define CONTINUATION_CYCLE_SEARCH_H

#include "analysis/search.h"

typedef struct mp_cycle {
    struct mp_cycle *next;
    size_t period;
    double states[]; /* from the lowest */
} mp_cycle;

typedef struct mp_cycle_list {
    mp_cycle *first; /* by ascending period, then by lowest state */
    size_t count, starts;
} mp_cycle_list;

/* The list lasts as long as the arena. */
mp_status mp_find_cycles(mp_arena *arena, const mp_search *wanted, size_t longest,
                         mp_cycle_list *out);
/* Roughly the nanoseconds that it takes where cycles are few. */
double mp_cycle_search_cost(const mp_system *system, size_t longest);

#endif
