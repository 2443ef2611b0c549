/* The two ways in which sync measures growth across the synchronised states. */
#ifndef ANALYSIS_SYNC_H
#define ANALYSIS_SYNC_H

#include "analysis/growth.h"

extern const mp_field mp_sync_fields[];

typedef struct mp_rate {
    double exponent, error;
} mp_rate;

typedef struct mp_sync_rates {
    mp_engine *engine;
    mp_rate *parallel; /* by lane */
    mp_rate *across;   /* of class p in lane i at [i * classes + p] */
    double *factors;   /* by lane: Lambda where it has a closed form, else NaN */
} mp_sync_rates;

/* Puts the start of each class into every site of it, in an engine for the whole system or for
 * the quotient. */
mp_status mp_start_in_step(mp_work *work, mp_engine *e);

mp_status mp_sync_by_modes(mp_work *work, mp_sync_rates *out);
mp_status mp_sync_by_whole_jacobian(mp_work *work, mp_sync_rates *out);

/* Whether all components move alike, so that a mode's growth is a constant times the orbit's. */
bool mp_modes_are_scalar(const mp_lane *lane, const mp_reduction *r);

#endif
