/* An engine's calls to plugins. Its cells are cut into chunks, each one batch of one model,
 * short enough for its parameters to stay in the first-level cache. */
#ifndef SYSTEM_CALLS_H
#define SYSTEM_CALLS_H

#include "system/engine.h"

typedef struct mp_chunk {
    size_t first, count; /* of its lanes, counted through the cells */
    const mp_form *form;
    bool follows_other_form;
    double *slots;
    mp_batch batch;
} mp_chunk;

mp_status mp_cut_chunks(mp_arena *arena, mp_engine *e);
/* Gives lane `index` of a chunk these parameters, and the constants that follow from them. False
 * if the model finds fault with them. */
bool mp_chunk_load(const mp_chunk *chunk, size_t index, const mp_site *site);

typedef struct mp_call {
    mp_rule_kind rule;
    size_t stage;
    const double *state;
    double *out;
    double *jacobian; /* may be NULL */
    /* What `out` takes, a row for each component, where a model lacks the rule. */
    const double *otherwise;
} mp_call;

/* Applies a rule to the cells of some chunks. All the arrays are laid out like the state. */
void mp_call_chunks(const mp_engine *e, const mp_call *call, size_t first, size_t end);

static inline void mp_call_rule(const mp_engine *e, const mp_call *call) {
    mp_call_chunks(e, call, 0, e->chunk_count);
}

/* Whether every cell has the same model, with derivatives and MP_FUSED. */
bool mp_can_carry(const mp_engine *e);
/* Steps the state into the spare array, and multiplies `tangent` by the Jacobian. */
void mp_call_carry(const mp_engine *e, size_t stage, double *tangent);

#endif
