/* The orbit of an engine whose system is a flow. */
#ifndef FLOW_ORBIT_H
#define FLOW_ORBIT_H

#include "flow/ode.h"

/* Tolerances where the user gives none: of a run, and of every other analysis. */
#define MP_RUN_TOLERANCE 1e-11
#define MP_ORBIT_TOLERANCE 1e-8

/* The state's numbers are the first unknowns of its equations, component after component. */
static inline size_t mp_flow_unknowns(const mp_engine *e) {
    return e->components * e->cells;
}
/* Copy `rows` rows of `length` numbers between an engine's layout and that of unknowns. */
void mp_pack(size_t rows, size_t length, size_t stride, const double *array, double *y);
void mp_unpack(size_t rows, size_t length, size_t stride, const double *y, double *array);

/* The rates of an engine's system, laid out as unknowns. They replace its state. */
void mp_flow_rates(void *engine, const double *y, double *out);

/* Gives the engine equations that begin at its state. If `how` names no rates they are those of
 * the system alone; else its unknowns are those that follow the state's. A grid alone is stepped
 * by FTCS, unless it is adaptive. */
mp_status mp_flow_begin(mp_arena *arena, mp_engine *e, mp_equations how);
/* Advances them, and leaves the engine at the new state. */
mp_status mp_flow_advance(mp_engine *e, double until);

/* Says in the context when and where a lane blew up. False if it did not. */
bool mp_flow_explain(mp_context *ctx, const mp_engine *e, size_t lane);

#endif
