/* Whether what is born at a simple crossing is stable along the critical direction. */
#ifndef CONTINUATION_NORMAL_FORM_H
#define CONTINUATION_NORMAL_FORM_H

#include "continuation/orbits.h"

/* Also writes the real part of the critical eigenvector, one state long. MP_INVALID if there is
 * none to be had. */
mp_status mp_normal_form(mp_orbits *o, const mp_crossing *at, mp_criticality *criticality,
                         double *eigenvector);

#endif
