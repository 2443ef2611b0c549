/* A whole figure on its page: its size, and where each panel goes. */
#ifndef RENDER_PAGE_H
#define RENDER_PAGE_H

#include "render/canvas.h"

/* Needs only the canvas's text layout. */
point page_size(canvas *cv, const figure *f);
void draw_page(canvas *cv, const figure *f, point size);

#endif
