/* The result of a continuation, as a value. */
#ifndef ANALYSES_CONTINUATION_H
#define ANALYSES_CONTINUATION_H

#include "commands/analyses/analysis.h"
#include "metapop/continuation.h"

typedef struct continued {
    result *about; /* the system, settings, caption and the axis's name; it has no core */
    mp_diagram *diagram;
    double low, high;
} continued;

extern const object_class continuation_class;
extern const char *const special_kind_names[];

/* The largest modulus among the multipliers of a node. */
double node_radius(const mp_diagram *d, const mp_branch *b, size_t node);
/* What was left unfinished, in sentences; "" if nothing. */
const char *continuation_trouble(interp *in, const continued *c);
figure *continuation_figure(interp *in, value *self, const char *field, call *c);

#endif
