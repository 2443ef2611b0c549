/* What the results of analyses add where the state is fuzzy. */
#ifndef ANALYSES_FUZZY_RESULTS_H
#define ANALYSES_FUZZY_RESULTS_H

#include "commands/sweeps/figures.h"

/* Shades an orbit diagram by the greatest membership of each x over the steps and places kept.
 * Column i stands at sample i of `along`, and shows the point first + i * stride. */
void shade_memberships(interp *in, figure *f, const result *r, samples along, size_t first,
                       size_t stride, size_t count);

/* How to read a list of `count` fixed points or cycles, after a space; "" for a crisp state. */
const char *steps_note(interp *in, const result *r, size_t count);

#endif
