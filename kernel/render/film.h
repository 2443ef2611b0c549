/* A film: figures in turn, as an animated PNG. Browsers play it as any image, without a script. */
#ifndef RENDER_FILM_H
#define RENDER_FILM_H

#include "render/buffer.h"
#include "render/figure.h"

typedef struct film {
    size_t count, added;
    double rate;       /* frames a second, from 0.1 to 50 */
    double sharpness;  /* the share of the usual pixels each way; set it before the first figure */
    int width, height; /* in display pixels */
    buffer bytes;
    uint32_t *previous; /* the pixels of the last figure */
} film;

film *film_create(size_t count, double rate); /* NULL when out of memory */
void film_free(void *reel);
/* Takes first the still that is shown where films do not play, which sets the size and the credits,
 * and then the `count` frames. Returns as figure_render() does. */
const char *film_add(film *reel, const figure *f, const atomic_int *stop);

static inline image film_image(const film *reel) {
    return (image){(unsigned char *)reel->bytes.bytes, reel->bytes.length, reel->width,
                   reel->height};
}

#endif
