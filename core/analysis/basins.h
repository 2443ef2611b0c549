/* Telling the attractors of a sweep over starts apart. */
#ifndef ANALYSIS_BASINS_H
#define ANALYSIS_BASINS_H

#include "sweep/work.h"

/* What attractor notes of each point, after the fields of its result: these numbers, then one for
 * each unknown. On a cycle those are one particular state of it; otherwise they are the mean
 * distance of each density from that of the next site, which tells patterns of phase apart. */
enum { MP_ATTRACTOR_NOTES = MP_ATTRACTOR_LABEL + 1 };
enum {
    MP_NOTE_SIZE,  /* of the state */
    MP_NOTE_NOISE, /* how far the means of the two halves of the run differ, relative to the range
                    */
    MP_NOTE_STATE
};

mp_status mp_label_attractors(mp_context *ctx, const mp_sweep *sweep, mp_result *result);

#endif
