/* The fixed points and cycles of a system whose state is fuzzy. */
#ifndef CYCLE_FUZZY_H
#define CYCLE_FUZZY_H

#include "cycle/search.h"

/* As mp_find_cycles(), and each cycle has its multipliers. Within a period, those without steps
 * come first. Of those with steps it lists MP_MOST_STEPPED at most, and prefers the stable. */
mp_status mp_find_fuzzy_cycles(mp_arena *arena, const mp_search *wanted, size_t longest,
                               mp_cycle_list *out);
/* Refuses a system whose single level is too large to search; else gives roughly the nanoseconds
 * that the search takes. */
mp_status mp_plan_fuzzy_cycles(mp_context *ctx, const mp_system *system, size_t longest,
                               double *cost);

#endif
