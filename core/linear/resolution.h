/* Whether a grid is fine enough for its pattern. */
#ifndef LINEAR_RESOLUTION_H
#define LINEAR_RESOLUTION_H

#include "system/engine.h"

/* The cells that the fastest-growing wave spans, at the equilibrium nearest to a lane's state of
 * those that diffusion destabilises. Infinite if there is none. */
mp_status mp_cells_per_wave(mp_context *ctx, const mp_engine *e, size_t lane, double *cells);

#endif
