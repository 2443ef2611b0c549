/* The pictures that particular analyses have of their own, for their entries. */
#ifndef ANALYSES_DIAGRAMS_H
#define ANALYSES_DIAGRAMS_H

#include "commands/sweeps/figures.h"

/* Eigenvalues about the unit circle. Those too large to share a scale with it stand at the rim. */
figure *multiplier_figure(interp *in, mp_array values);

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
