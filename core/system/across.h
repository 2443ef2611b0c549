/* Small dense algebra across lanes, for Newton's method from many starts at once. Item i of a
 * vector in lane k stands at [i * lanes + k], and entry (i, j) of a matrix at
 * [(i * order + j) * lanes + k], as in mp_linear. No lane's bits depend on another's. */
#ifndef SYSTEM_ACROSS_H
#define SYSTEM_ACROSS_H

#include "base/simd.h"
#include "system/engine.h"

/* For a loop compiled for each instruction set, where a call of memcpy() costs more than a row. */
MP_INLINE void mp_copy_lanes(size_t lanes, const double *from, double *to) {
    if (lanes == 1)
        *to = *from;
    for (size_t first = 0; first + 8 <= lanes; first += 8)
        MP_EACH (i, 8)
            to[first + i] = from[first + i];
}

/* Copy the states of all lanes out of an engine, or into it. The items are in site order. */
void mp_get_states(const mp_engine *e, double *states);
void mp_set_states(mp_engine *e, const double *states);

/* The levels of a fuzzy state evolve apart, so its Jacobian has a block for each. This is the
 * place, in site order, of unknown k of a level. */
static inline size_t mp_level_unknown(const mp_engine *e, size_t level, size_t k) {
    size_t levels = e->form->levels, size = e->components;
    return levels == 1 ? k : (k / size * levels + level) * size + k % size;
}

/* Copies the block of one level and one lane of the engine's Jacobian `a`, by rows or by columns.
 */
void mp_get_block(const mp_engine *e, const double *a, size_t level, size_t lane, bool by_rows,
                  double *out);

/* Copy one lane out of a vector, or into it. */
static inline void mp_get_lane(size_t order, size_t lanes, const double *vector, size_t lane,
                               double *out) {
    for (size_t i = 0; i < order; i++)
        out[i] = vector[i * lanes + lane];
}

static inline void mp_set_lane(size_t order, size_t lanes, double *vector, size_t lane,
                               const double *items) {
    for (size_t i = 0; i < order; i++)
        vector[i * lanes + lane] = items[i];
}

/* A bit for each lane, of up to 64, whose mark is not 0. Visiting those alone spares a branch for
 * every lane. */
uint64_t mp_marked_lanes(size_t lanes, const double *marks);

static inline size_t mp_first_lane(uint64_t lanes) {
    return (size_t)__builtin_ctzll(lanes);
}

/* out = a b. A zero of `a` contributes nothing, whatever it meets. */
void mp_multiply_across(size_t order, size_t lanes, const double *a, const double *b, double *out);

typedef struct mp_solver {
    const mp_engine *engine;
    size_t order, lanes;
    double *dense;
    int *pivots;
    double solved[MP_MOST_LANES]; /* 0 where the last matrix was singular, else 1 */
} mp_solver;

/* For the Jacobians of an engine. */
mp_status mp_solver_create(mp_arena *arena, const mp_engine *e, mp_solver *out);
/* Solves (A - shift I) x = b in place of b, and may overwrite A, though never between levels. A
 * lane whose `wanted` is 0 may be left out. */
void mp_solve_across(mp_solver *s, const double *wanted, double shift, double *a, double *b);

#endif
