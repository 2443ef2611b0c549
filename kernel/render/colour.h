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
/* The same along the palette of a figure, which has two colours or more. */
rgb palette_blend(const figure *f, double t);
rgb series_colour(const figure *f, colour c);
/* Whether the series are too many for distinct colours, or were asked to follow a scale. */
bool is_ramp(const figure *f);
/* The colours of a map's flags or categories, by name; the caller frees them. */
rgb *named_colours(const figure *f, const layer *l);
bool is_dark(rgb c);

#endif
