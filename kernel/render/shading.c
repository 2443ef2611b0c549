#include "render/shading.h"

#include "render/numbers.h"
#include "render/ticks.h"

#include <math.h>

/* How far the scale reaches on one side of the threshold: to the farthest cell, unless that is
 * far beyond nearly all the others, as exponents are near a superstable orbit. */
static double reach(const content *c, double threshold, double side) {
    enum { SAMPLE = 4096 };
    double distances[SAMPLE];
    double farthest = fmax(0, side * ((side > 0 ? c->z.range.high : c->z.range.low) - threshold));
    size_t count = 0, tries = c->count < SAMPLE ? c->count : SAMPLE;
    for (size_t i = 0; i < tries; i++) {
        /* Steps of the golden ratio cannot fall into step with the rows. */
        double place = fmod((double)i * 0.6180339887498949, 1) * (double)c->count;
        double distance = side * (c->z.data[tries == c->count ? i : (size_t)place] - threshold);
        if (distance > 0 && isfinite(distance))
            distances[count++] = distance;
    }
    if (count < 20)
        return farthest;
    double most = ranked(distances, count, (count - 1) * 97 / 100);
    return farthest > 1.5 * most ? most : farthest;
}

static void limits_around(const content *c, double threshold, shading *s) {
    double down = reach(c, threshold, -1), up = reach(c, threshold, 1);
    if (down == 0 && up == 0)
        down = up = 1;
    /* A side that is barely entered must not take its strongest colour. */
    s->low = threshold - fmax(down, up / 4);
    s->high = threshold + fmax(up, down / 4);
    if (threshold > 0 && c->z.range.low >= 0)
        s->low = fmax(s->low, 0);
}

static void choose_ends(const layer *map, shading *s) {
    extent range = map->content->z.range;
    s->low = fmin(map->map.low, map->map.high);
    s->high = fmax(map->map.low, map->map.high);
    if (s->low == s->high && map->map.has_threshold) {
        limits_around(map->content, map->map.threshold, s);
    } else if (s->low == s->high) {
        s->low = range.low <= range.high ? range.low : 0;
        s->high = range.low <= range.high ? range.high : 1;
        s->high += s->low == 0 && s->high == 0; /* all zeros take the foot of the scale */
    }
    make_drawable(&s->low, &s->high);
}

void shading_of(const figure *f, const layer *map, shading *out) {
    const map_style *m = &map->map;
    const content *c = map->content;
    *out = (shading){.threshold = m->has_threshold ? m->threshold : NAN};
    choose_ends(map, out);
    for (size_t k = 0; k < c->count; k++) {
        out->below |= c->z.data[k] < out->low;
        out->above |= c->z.data[k] > out->high;
    }
    colour_scale scale = m->scale == SCALE_DEFAULT && m->has_threshold ? SCALE_DIVERGING : m->scale;
    bool centred = scale == SCALE_DIVERGING && m->has_threshold;
    out->centre = centred ? m->threshold : (out->low + out->high) / 2;
    out->steps = m->levels > 0 && m->levels < SHADES ? m->levels : SHADES;
    if (centred) /* so that no colour lies on both sides */
        out->steps += out->steps % 2;

    for (size_t i = 0; i < out->steps; i++) {
        double t = centred ? ((double)i + 0.5) / (double)out->steps : fraction(i, out->steps);
        out->shades[i] = f->palette_count > 1 ? palette_blend(f, t) : scale_colour(scale, t);
    }
}

rgb shade(const shading *s, double number) {
    number = clamped(number, s->low, s->high);
    double span = number < s->centre ? s->centre - s->low : s->high - s->centre;
    double t = span > 0 ? 0.5 + 0.5 * (number - s->centre) / span : 0.5;
    size_t step = t > 0 ? (size_t)(t * (double)s->steps) : 0;
    return s->shades[step < s->steps ? step : s->steps - 1];
}
