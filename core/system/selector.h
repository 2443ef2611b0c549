/* Picks quantities and places out of an engine's state. */
#ifndef SYSTEM_SELECTOR_H
#define SYSTEM_SELECTOR_H

#include "metapop/analysis.h"
#include "system/engine.h"

typedef struct mp_selector {
    const mp_engine *engine;
    mp_selection selection;
    size_t places, quantities, count;
    double *values; /* item k of lane i is at [k * lanes + i] */
    bool observes;  /* whether any quantity is an observable */
    double *observables, *sums;
    size_t *starts; /* of the clusters */
} mp_selector;

mp_status mp_selection_check(mp_context *ctx, const mp_system *system, const mp_selection *s);
mp_status mp_selector_create(mp_arena *arena, const mp_engine *e, const mp_selection *selection,
                             mp_selector *out);
/* Fills `values` from the engine's present state. */
void mp_select(mp_selector *s);

#endif
