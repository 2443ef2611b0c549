/* Drawing the membership function of a fuzzy number. */
#ifndef FUZZY_MEMBERSHIP_H
#define FUZZY_MEMBERSHIP_H

#include "language/call.h"
#include "metapop/fuzzy.h"
#include "render/figure.h"

/* The corners of the graph: up the low ends, and down the high ones. They belong to the pool. */
typedef struct outline {
    size_t count;
    double *x, *y;
} outline;

/* Whether two rows have the same low (0) or high (1) end, but for rounding. */
bool same_end(mp_fuzzy u, size_t a, size_t b, size_t end);
/* If the levels are samples, a lone jump between two of them is drawn as a step. */
outline outline_of(interp *in, mp_fuzzy u, bool sampled);
/* The graph, shaded down to the height `floor`, with a dot on top if the core is a lone spike. */
void add_outline(figure *f, outline o, double floor, style look);
figure *membership_figure(interp *in, outline o);

#endif
