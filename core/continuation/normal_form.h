/* Whether what is born at a simple crossing is stable along the critical direction. */
#ifndef CONTINUATION_NORMAL_FORM_H
#define CONTINUATION_NORMAL_FORM_H

#include "cycle/orbits.h"

typedef struct mp_unfolding {
    mp_criticality criticality;
    double cubic; /* positive if subcritical; only its sign and its zeros have a meaning */
    mp_complex *eigenvector; /* the critical one, one state long; the caller gives the room */
} mp_unfolding;

/* The problem must be linearised at the crossing. MP_INVALID if there is no eigenvector. */
mp_status mp_normal_form(mp_orbits *o, const mp_crossing *at, mp_unfolding *out);

#endif
