/* Palettes and colour scales. An `rgb` is 0xrrggbb. */
#ifndef RENDER_COLOUR_H
#define RENDER_COLOUR_H

#include "render/figure_parts.h"

typedef uint32_t rgb;
enum { INK = 0x222222, FAINT_INK = 0x666666, PAPER = 0xFFFFFF };

static inline bool is_from_palette(colour c) {
    return c >> 24 == COLOUR_NTH(0) >> 24;
}

static inline size_t colour_index(colour c) {
    return c & 0xFFFFFFU;
}

/* `t` runs from 0 to 1. */
rgb scale_colour(colour_scale scale, double t);
rgb series_colour(const figure *f, colour c);
/* Whether the series are too many for distinct colours, or were asked to follow a scale. */
bool is_ramp(const figure *f);
/* The colours of a map's flags or categories, by name; the caller frees them. */
rgb *named_colours(const figure *f, const layer *l);
bool is_dark(rgb c);

/* How the numbers of a map become colours. */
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
