/* What a system needs to be a grid. */
#ifndef SYSTEM_GRID_H
#define SYSTEM_GRID_H

#include "system/engine.h"

bool mp_same_grid(const mp_grid *a, const mp_grid *b);
/* Checks a lane's D, and the grid's step against it. */
mp_status mp_check_diffusion(mp_context *ctx, const mp_lane *lane);

/* rates += D lap x, for one component's row of an engine. */
void mp_add_diffusion(const mp_engine *e, size_t component, const double *x, double *rates);

/* The nearest time that is a whole number of steps, if the step is given. Dividing by 1 / dt makes
 * 35 steps of 0.01 exactly 0.35. */
static inline double mp_whole_steps(const mp_grid *grid, double time) {
    return grid->dt > 0 ? round(time / grid->dt) / (1 / grid->dt) : time;
}

#endif
