/* Synchronised states, and what the system is on them and across them.
 *
 * Sites are put in classes. If every site of a class is alike and receives the same share from
 * each class, then states with each class in step stay so, and follow a small system with one site
 * a class: the quotient. A perturbation along an eigenvector of the network, with eigenvalue g,
 * keeps its pattern, and a move multiplies component c of it by 1 - mu_c + mu_c g: a mode.
 *
 * On two scales with an even spread, a mode is either uniform within groups, and only the network
 * between them acts on it, or sums to zero in each, and then that network acts with g = 0. */
#ifndef SYSTEM_REDUCTION_H
#define SYSTEM_REDUCTION_H

#include "metapop/sweep.h"
#include "network/spectrum.h"
#include "system/system.h"

typedef struct mp_mode {
    size_t cluster; /* the class in which it lives */
    size_t scale;   /* whose network it belongs to */
    mp_eigenvalue eigenvalue;
} mp_mode;

typedef struct mp_reduction {
    mp_arena arena;
    size_t classes;
    size_t unit;    /* the sites that count as one: a whole group if groups are in step, else 1 */
    size_t *starts; /* the first unit of each class, then the number of units */
    /* It borrows from the system, and reads the same values. Groups in step have none. */
    const mp_system *quotient;
    bool has_modes; /* whether `modes` span all directions across the states */
    size_t mode_count;
    mp_mode *modes;
} mp_reduction;

/* What MP_OF_DEFAULT means for a system; refuses a grouping that it does not have. */
mp_status mp_resolve_grouping(mp_context *ctx, const mp_system *system, mp_grouping *of);

/* Fails with MP_INVALID, and says why, if those states are not invariant. */
mp_status mp_reduce(mp_context *ctx, const mp_system *system, mp_grouping of, mp_reduction **out);
void mp_reduction_free(mp_reduction *r);

/* Repeats a state of the quotient, of `size` numbers a unit, over the units of each class. */
void mp_reduction_expand(const mp_reduction *r, size_t size, const double *state, double *whole);

#endif
