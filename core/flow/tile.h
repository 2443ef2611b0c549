/* Steps of FTCS on a piece of a grid.
 *
 * A tile is copied out with a margin, stepped several times and copied back. Along a side that it
 * spans, the margin is one cell, renewed from the boundary before each step. Along a side that is
 * cut, the margin is as wide as the steps are many, and the errors that enter at its rim do not
 * reach the tile. Beyond a wall it holds the mirror image, which stays one to the last bit. So a
 * cell's bits depend neither on the tiles nor on the threads that take them.
 *
 * A wide tile is taken a band of rows at a time, through all the steps, each a row behind the one
 * before. The rows in use then stay in the cache. */
#ifndef FLOW_TILE_H
#define FLOW_TILE_H

#include "system/calls.h"

typedef struct mp_tiling {
    const mp_grid *grid;
    size_t counts[2], lengths[2], margins[2]; /* along each axis: the tiles, and the size of one */
    size_t most_steps;                        /* between the two copies */
    size_t band;                              /* its rows; 0 if a tile is taken whole */
    size_t pitch, stride;                     /* of a row and of a component, in a buffer */
} mp_tiling;

mp_tiling mp_cut_tiles(const mp_grid *grid, size_t threads);

/* The doubles of working memory that one thread needs. */
static inline size_t mp_tile_memory(const mp_tiling *t, size_t rows) {
    return 2 * rows * t->stride;
}

/* Some steps of one lane of an engine, between two arrays laid out like its state. */
typedef struct mp_burst {
    const mp_engine *engine;
    size_t lane;
    const mp_batch *batch; /* of full length, with the parameters of that lane */
    size_t steps;
    double dt;
    const double *weights; /* D dt / dx^2 of each component */
    const double *from;
    double *to;
} mp_burst;

/* Takes one tile through a burst. False if some cell of it has left for infinity. */
bool mp_step_tile(const mp_tiling *t, size_t tile, const mp_burst *burst, double *memory);

#endif
