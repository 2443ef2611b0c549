/* Measures of a field on a grid: one number for each cell, row by row. */
#ifndef PATTERN_SHAPES_H
#define PATTERN_SHAPES_H

#include "base/arena.h"
#include "metapop/system.h"

/* The cells above a level if they are fewer than half, or else the rest, joined through shared
 * sides. Lengths are in cells. */
typedef struct mp_patches {
    bool are_high;
    size_t count;
    double area; /* the mean */
    /* The mean of A / (pi r^2), weighted by the area A. The radius r of a patch is the greatest
     * distance from one of its cells to the nearest cell outside all patches. */
    double elongation;
} mp_patches;

/* The field must have cells on both sides of the level. Linear in the cells. */
mp_status mp_find_patches(mp_arena *arena, const mp_grid *grid, const double *field, double level,
                          mp_patches *out);

/* The wavelength at the peak of the power spectrum, in the units of dx. */
mp_status mp_dominant_wavelength(mp_arena *arena, const mp_grid *grid, const double *field,
                                 double *out);

#endif
