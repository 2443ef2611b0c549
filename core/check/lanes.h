/* The results of a rule, against which other ways to get them are held. */
#ifndef CHECK_LANES_H
#define CHECK_LANES_H

#include "check/probe.h"

typedef struct mp_comparison {
    const mp_probe *probe;
    double *expected, *got;
    double *sizes, *slack; /* what rounding may move each result by: relatively, and at least */
} mp_comparison;

/* Whether `got` is item k of those expected, `within` a share of its size. */
bool mp_agrees(const mp_comparison *c, size_t k, double got, double within);
/* Holds the loops of MP_FUSED to a step, if the host would use them. */
mp_status mp_check_fused(const mp_comparison *c);

#endif
