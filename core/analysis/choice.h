/* The choice among coexistence equilibria, by the option `at`. */
#ifndef ANALYSIS_CHOICE_H
#define ANALYSIS_CHOICE_H

#include "linear/linear.h"
#include "sweep/work.h"

typedef struct mp_choice {
    const double *state; /* NULL if there is none */
    mp_radius radius;
    size_t among; /* the coexistence equilibria that were found */
} mp_choice;

static inline bool mp_is_homogeneous(const mp_reduction *r) {
    return r && r->classes == 1;
}

/* Refuses a state for `at` that does not fit the system. */
mp_status mp_check_choice(mp_context *ctx, const mp_case *c, const mp_system *system);
/* One choice for each of the work's lanes. `reductions` may be NULL; if not, states are those of
 * the quotient. Neighbouring lanes that differ only in movement share a search. */
mp_status mp_choose_equilibria(mp_work *work, const mp_lane *lanes,
                               const mp_reduction *const *reductions, mp_pick at,
                               mp_choice *chosen);
/* Linearises lone sites at the states chosen for them. */
mp_status mp_linearise_choices(mp_work *work, const mp_lane *lanes, const mp_choice *chosen,
                               mp_linear *out);
void mp_fail_without_choice(mp_work *work, size_t lane);

#endif
