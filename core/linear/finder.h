/* The search for the equilibria of one point: what search.c, starts.c and newton.c share. */
#ifndef LINEAR_FINDER_H
#define LINEAR_FINDER_H

#include "linear/search.h"

enum { MP_MOST_RANDOM_UNKNOWNS = 64 };

typedef struct mp_finder {
    const mp_search *search;
    mp_extent extent;
    bool is_signed;
    mp_found *found;
    double *scales; /* a typical size of each unknown: that of its component */
    /* A state for each start. Newton's method replaces it by its root, or its first number by NaN.
     */
    double *starts;
} mp_finder;

/* The low and the high end for an unknown, or NULL. */
static inline const double *mp_box_of(const mp_finder *f, size_t unknown) {
    const mp_vector *box = &f->search->box;
    return box->count == 0
               ? NULL
               : box->data + (box->count > 2 ? 2 * (unknown % f->extent.components) : 0);
}

/* Whether a state is within a few typical sizes, wherever no box bounds it. */
static inline bool mp_is_near(const mp_finder *f, const double *x) {
    for (size_t k = 0; f->search->box.count == 0 && k < f->extent.dimension; k++)
        if (fabs(x[k]) > 16 * f->scales[k])
            return false;
    return true;
}

/* The narrowest batch of at least so many lanes. */
static inline size_t mp_width_for(size_t count) {
    size_t width = count > 1 ? 8 : 1;
    while (width < count)
        width *= 2;
    return width;
}

/* The most equilibria that the model of any site lists. */
size_t mp_known_count(const mp_system *system);
/* Known equilibrium `index` of each site, or its default start if it has no such one. */
void mp_known_state(const mp_lane *lane, size_t index, double *state);
size_t mp_start_count(const mp_system *system, bool thorough);
/* How many of those, the last, are of all sizes. */
size_t mp_far_count(const mp_system *system, bool thorough);

/* Makes the scales and the starts of `count` points, and settles whether each is signed. */
mp_status mp_make_starts(mp_arena *arena, size_t count, mp_finder *finders);
mp_status mp_solve_from_starts(mp_arena *arena, size_t count, const mp_finder *finders);

#endif
