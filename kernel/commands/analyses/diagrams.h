/* The pictures that particular analyses have of their own, for their entries. */
#ifndef ANALYSES_DIAGRAMS_H
#define ANALYSES_DIAGRAMS_H

#include "commands/sweeps/figures.h"

typedef struct path path;

/* Eigenvalues about the unit circle. Those too large to share a scale with it stand at the rim. */
figure *multiplier_figure(interp *in, mp_array values);

/* Adds a dot at x for one component of the first site, in each state of that stability that a point
 * lists. */
typedef void state_lister(const result *r, size_t point, size_t component, bool stable, double x,
                          path *dots);
/* Those dots along the one axis, with a panel for each component. `what` begins a sentence. */
figure *states_figure(interp *in, const result *r, call *c, const char *what, state_lister *list);

figure *bifurcation_figure(interp *in, const result *r, call *c);
figure *histogram_figure(interp *in, const result *r, call *c);
figure *attractor_figure(interp *in, const result *r, call *c);
figure *lyapunov_figure(interp *in, const result *r, call *c);
figure *sync_error_figure(interp *in, const result *r, call *c);
figure *equilibria_figure(interp *in, const result *r, call *c);
figure *stability_figure(interp *in, const result *r, call *c);
/* A sentence on which equilibrium was taken, if `field` counts several; else "". */
const char *choice_remark(interp *in, const result *r, size_t field, const char *most_stable);
figure *evaluate_figure(interp *in, const result *r, call *c);

/* Of sync and master_stability. */
extern const formal sync_fields[];

#endif
