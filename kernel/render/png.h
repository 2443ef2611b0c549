/* PNG output. Cairo's own writer tries every filter on every row, and takes longer than drawing. */
#ifndef RENDER_PNG_H
#define RENDER_PNG_H

#include "render/buffer.h"

#include <cairo.h>

/* Adds an opaque image surface to `out` as a PNG file. */
void png_write(buffer *out, cairo_surface_t *surface, double pixels_per_inch);

#endif
