/* The two methods behind an mp_ode. */
#ifndef FLOW_METHODS_H
#define FLOW_METHODS_H

#include "flow/ode.h"

/* For a lane that has stalled. False if its floors were safe already, so that it is singular. */
bool mp_ode_raise_floors(mp_ode *ode, size_t lane);
/* Stops a lane at its present time. */
void mp_ode_blow_up(mp_ode *ode, size_t lane);

/* Each takes its lanes to `until`. The first gives a stiff lane its implicit method and leaves it
 * where it is. Once samples have begun, it takes the others to `until` or beyond. */
mp_status mp_explicit_advance(mp_ode *ode, double until);
mp_status mp_implicit_advance(mp_ode *ode, size_t lane, double until);
mp_status mp_implicit_create(mp_ode *ode, size_t lane);

enum { MP_STAGES = 7 };

/* The explicit steps just tried. Each array but `ends` is of all unknowns in all lanes. */
typedef struct mp_steps {
    const double *before, *after, *lengths;
    const double *stages; /* the rates of one after another */
    const double *ends;   /* by lane: the time reached */
} mp_steps;

/* Keeps the steps of some lanes for the samples that fall in them, before the lanes move. */
void mp_dense_keep(mp_ode *ode, const mp_steps *steps, uint64_t lanes);
mp_status mp_dense_advance(mp_ode *ode, double until);

#endif
