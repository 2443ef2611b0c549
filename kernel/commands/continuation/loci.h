/* The result of a continuation in two parameters, as a value. */
#ifndef CONTINUATION_LOCI_H
#define CONTINUATION_LOCI_H

#include "commands/continuation/continuation.h"
#include "metapop/loci.h"

typedef struct charted {
    result *about; /* as in a continuation, with the two ranges as its axes */
    mp_chart *chart;
    double low[2], high[2];
} charted;

extern const object_class charted_class;
extern const char *const landmark_names[];

/* The curves of folds and Hopf points of a flow, over the request's two ranges. */
value *chart_plane(request *q);
/* The caption, with whatever was left unfinished. */
const char *chart_caption(interp *in, const charted *c);
figure *chart_figure(interp *in, value *self, const char *field, call *c);

#endif
