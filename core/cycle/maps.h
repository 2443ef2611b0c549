/* A family of maps, or of flows, evaluated at any value of its parameter. */
#ifndef CYCLE_MAPS_H
#define CYCLE_MAPS_H

#include "metapop/continuation.h"
#include "sweep/work.h"

typedef struct mp_maps {
    mp_context *ctx;
    const mp_family *family;
    const mp_case *model; /* at some value; it has the marks if the family is marked */
    size_t dimension;
    double *scales; /* of the numbers in a state */
    double rate;    /* as in a problem: 0 unless they are flows */
    double spent;   /* roughly the nanoseconds of work so far, by a count that no clock affects */
} mp_maps;

/* The selection of the family's cases at each of some states, at the parameter p. */
mp_status mp_maps_select(mp_maps *maps, double p, size_t count, const double *states, double *out);
/* As mp_step_states(), at the parameter p. */
mp_status mp_maps_step(mp_maps *maps, double p, size_t count, const double *states, double *images,
                       double *jacobians);
/* The Jacobian of `period` steps from the state x, row-major. */
mp_status mp_maps_monodromy(mp_maps *maps, double p, size_t period, const double *x, double *out);

#endif
