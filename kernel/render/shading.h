/* How the numbers of a map become colours. */
#ifndef RENDER_SHADING_H
#define RENDER_SHADING_H

#include "render/colour.h"

enum { SHADES = 256 };
typedef struct shading {
    double low, high;
    double centre;     /* takes the middle colour */
    double threshold;  /* NaN if there is none */
    bool below, above; /* some cells lie beyond that end */
    size_t steps;
    rgb shades[SHADES];
} shading;

void shading_of(const figure *f, const layer *map, shading *out);
rgb shade(const shading *s, double number);

#endif
