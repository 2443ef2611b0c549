/* Forward Euler in time and centred differences in space (Rodrigues 2017, equations 3.25 and 3.26):
 * every component is stepped from the old fields. The lanes of an engine run one after another,
 * each with its own step, and the tiles of a large one on all the threads that are free. */
#ifndef FLOW_FTCS_H
#define FLOW_FTCS_H

#include "flow/ode.h"

typedef struct mp_ftcs mp_ftcs;

/* For mp_flow_begin() and mp_flow_advance(). The engine's `ode` keeps only the time and the
 * blow-ups. A time that is no whole number of steps away is reached by a shorter last one. */
mp_status mp_ftcs_begin(mp_arena *arena, mp_engine *e, const mp_equations *how);
mp_status mp_ftcs_advance(mp_engine *e, double until);

double mp_ftcs_step(const mp_ftcs *f, size_t lane);

/* The largest spectral radius of the model's Jacobian along the orbits, without diffusion, of a few
 * cells of one lane. Where a step is longer than its reciprocal, Euler's method overshoots. */
mp_status mp_reaction_rate(mp_context *ctx, const mp_engine *e, size_t lane, double horizon,
                           double *rate);
/* A step for a run of one lane from the engine's state, over the time `horizon`. */
mp_status mp_choose_step(mp_context *ctx, const mp_engine *e, size_t lane, double horizon,
                         double *dt);

#endif
