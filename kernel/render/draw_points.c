/* Points: dots where they are few, and otherwise an image of their density. */
#include "metapop/memory.h"
#include "render/plot.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DOTS = 2000 };

/* How many points fall in each pixel, column after column. */
typedef struct bins {
    int width, height;
    float *counts;
    size_t *runs; /* of successive points with one x, in each column */
    size_t run_count, point_count;
} bins;

/* The axis comes by value, so that the counts cannot be taken to change it. */
static void count_column(const axis y_axis, const sequence y, size_t first, size_t end, int height,
                         float *counts) {
    double scale = height / (y_axis.high - y_axis.low);
    for (size_t i = first; i < end; i++) {
        double row = (y_axis.high - axis_scaled(&y_axis, sample(&y, i))) * scale;
        if (row >= 0 && row < height)
            counts[(int)row]++;
        else if (row == height)
            counts[height - 1]++;
    }
}

static void count_points(const canvas *cv, const plot *p, const content *c, bins *b) {
    double x_scale = b->width / (p->x.high - p->x.low), previous = NAN;
    for (size_t k = 0; k < c->x.stored && (k % 4096 != 0 || !is_stopped(cv)); k++) {
        double x = (axis_scaled(&p->x, c->x.data[k]) - p->x.low) * x_scale;
        if (!(x >= 0 && x <= b->width))
            continue;
        size_t column = x < b->width ? (size_t)x : (size_t)b->width - 1, first = k * c->x.repeat;
        size_t end = c->count - first < c->x.repeat ? c->count : first + c->x.repeat;
        b->runs[column] += x != previous;
        b->run_count += x != previous;
        b->point_count += end - first;
        previous = x;
        count_column(p->y, c->y, first, end, b->height, b->counts + column * b->height);
    }
}

/* The values of a sweep fall unevenly among the columns, which would show as stripes. So a column
 * takes the mean of its values and, where they are close, an empty one copies its nearest
 * neighbour. Returns the distance between the columns that have points, in pixels. */
static double even_out_sweep(bins *b, int resolution) {
    int first = -1, last = -1, used = 0;
    for (int x = 0; x < b->width; x++) {
        if (b->runs[x] == 0)
            continue;
        for (int y = 0; y < b->height; y++)
            b->counts[x * b->height + y] /= (float)b->runs[x];
        first = first < 0 ? x : first;
        last = x;
        used++;
    }
    double spacing = used > 1 ? (double)(last - first) / (used - 1) : b->width;
    if (spacing > 3 * resolution)
        return spacing;
    for (int left = first, right = first + 1; right <= last; right++) {
        if (b->runs[right] == 0)
            continue;
        for (int x = left + 1; x < right && right - left <= 6 * resolution; x++) {
            int nearest = x - left <= right - x ? left : right;
            memcpy(b->counts + x * b->height, b->counts + nearest * b->height,
                   b->height * sizeof *b->counts);
        }
        left = right;
    }
    return 1;
}

/* Spreads each count over a disc. `cover` is how much of a pixel the nearest disc covers. */
static void spread(const bins *b, double radius, float *density, float *cover) {
    int reach = (int)ceil(radius - 0.5);
    double total = 0;
    for (int dx = -reach; dx <= reach; dx++)
        for (int dy = -reach; dy <= reach; dy++)
            total += fmin(fmax(radius + 0.5 - hypot(dx, dy), 0), 1);
    for (int dx = -reach; dx <= reach; dx++) {
        for (int dy = -reach; dy <= reach; dy++) {
            float weight = (float)fmin(radius + 0.5 - hypot(dx, dy), 1), share = weight / total;
            int top = dy > 0 ? dy : 0, bottom = b->height + (dy < 0 ? dy : 0);
            for (int x = dx > 0 ? dx : 0; weight > 0 && x < b->width + (dx < 0 ? dx : 0); x++) {
                const float *from = b->counts + (x - dx) * b->height;
                float *dense = density + x * b->height, *covered = cover + x * b->height;
                for (int y = top; y < bottom; y++) {
                    float reached = from[y - dy] > 0 ? weight : 0;
                    dense[y] += from[y - dy] * share;
                    covered[y] = reached > covered[y] ? reached : covered[y];
                }
            }
        }
    }
}

/* The density that takes two thirds of the full ink. It is a little above the median, so that a
 * chaotic band shows its structure, but so small a share of a column's points that every branch of
 * a cycle is saturated. */
static double typical_density(const bins *b, const float *density, size_t occupied, double radius) {
    enum { SAMPLE = 2048 };
    double picked[SAMPLE];
    size_t seen = 0, count = 0, stride = occupied / SAMPLE + 1, columns = 0;
    double total = 0;
    for (int x = 0; x < b->width; x++) {
        double before = total;
        for (int k = x * b->height; k < (x + 1) * b->height; k++) {
            total += b->counts[k];
            if (b->counts[k] > 0 && seen++ % stride == 0)
                picked[count++] = density[k];
        }
        columns += total > before;
    }
    double uniform = total / (double)columns / b->height / radius;
    return count ? fmin(1.3 * ranked(picked, count, count / 2), 3 * uniform) : 1;
}

static void paint_density(canvas *cv, const layer *l, rgb ink, bins *b, raster *r, float *work) {
    enum { TONES = 32 }; /* more would only add noise, and bytes to the PNG */
    size_t pixels = (size_t)b->width * b->height, occupied = 0;
    bool swept = b->point_count >= 4 * b->run_count;
    double spacing = swept ? even_out_sweep(b, cv->resolution) : 1;
    for (size_t k = 0; k < pixels; k++)
        occupied += b->counts[k] > 0;
    if (occupied == 0)
        return;
    /* Points that crowd into few pixels, as on a cycle, must still be seen. */
    double radius = occupied <= 100 ? 2.5 : occupied <= 400 ? 1.2 : 0.5;
    if (spacing > 1)
        radius = fmax(radius, fmin(spacing / cv->resolution / 5, 1.5));
    radius = fmin(or_default(l->style.size / 2, radius), 4) * cv->resolution;

    float *density = work, *cover = work + pixels;
    spread(b, radius, density, cover);
    float typical = (float)typical_density(b, density, occupied, radius);
    double opacity = fmin(or_default(l->style.opacity, 1), 1);
    uint32_t tones[TONES + 1];
    for (int t = 0; t <= TONES; t++)
        tones[t] = premultiplied(ink, (unsigned)(opacity * 255 * t / TONES));
    for (int x = 0; x < b->width; x++) {
        for (int y = 0; y < b->height; y++) {
            int k = x * b->height + y;
            if (cover[k] > 0)
                r->pixels[y * r->width + x] = tones[(
                    int)(TONES * cover[k] * (1 - 0.85F * expf(-density[k] / typical)) + 0.5F)];
        }
    }
}

static void draw_density(canvas *cv, plot *p, const layer *l) {
    raster r;
    if (!raster_open(cv, p->frame, &r))
        return;
    size_t pixels = (size_t)r.width * r.height;
    bins b = {.width = r.width,
              .height = r.height,
              .counts = mp_calloc(3 * pixels, sizeof(float)),
              .runs = calloc(r.width, sizeof(size_t))};
    if (b.counts && b.runs) {
        count_points(cv, p, l->content, &b);
        paint_density(cv, l, series_colour(p->f, l->style.colour), &b, &r, b.counts + pixels);
    } else {
        cv->failed = true;
    }
    free(b.counts);
    free(b.runs);
    raster_close(cv, &r);
}

void draw_whole_marker(canvas *cv, marker shape, point at, double diameter) {
    cairo_save(cv->cr);
    cairo_reset_clip(cv->cr);
    draw_marker(cv, shape, at, diameter);
    cairo_restore(cv->cr);
}

/* The points of a cycle fall on a few places, however many they are. Otherwise all count. */
static size_t places_taken(const plot *p, const content *c, size_t visible) {
    enum { MOST_PLACES = 64 };
    point seen[MOST_PLACES], at;
    size_t count = 0;
    for (size_t i = 0; i < c->count; i++) {
        bool known = !is_in_view(p, c, i, &at);
        for (size_t k = 0; k < count && !known; k++)
            known = fabs(at.x - seen[k].x) + fabs(at.y - seen[k].y) < 0.25;
        if (!known && count == MOST_PLACES)
            return visible;
        if (!known)
            seen[count++] = at;
    }
    return count ? count : 1;
}

void draw_points_in_turn(canvas *cv, plot *p, const layer *l, rota t) {
    enum { POINTS_IN_TURN = 3 }; /* single points would sort a cycle of two by colour */
    const content *c = l->content;
    size_t visible = 0;
    point at;
    for (size_t i = 0; i < c->count && visible <= MOST_DOTS; i++)
        visible += is_in_view(p, c, i, &at);
    if (visible > MOST_DOTS) {
        draw_density(cv, p, l);
        return;
    }
    double across = p->frame.right - p->frame.left, places = (double)places_taken(p, c, visible);
    double diameter = or_default(l->style.size, clamped(1.7 * sqrt(across / places), 2.2, 6));
    bool rimmed = diameter >= 6 && has_map(p->f); /* so that they show on any colour */
    for (size_t i = 0; i < c->count; i++) {
        if (i / POINTS_IN_TURN % t.count != t.index || !is_in_view(p, c, i, &at))
            continue;
        if (rimmed) {
            set_ink(cv, PAPER, 1);
            draw_whole_marker(cv, MARKER_DOT, at, diameter + 2);
        }
        set_ink(cv, series_colour(p->f, l->style.colour), or_default(l->style.opacity, 1));
        draw_whole_marker(cv, l->style.marker, at, diameter);
    }
}

void draw_points(canvas *cv, plot *p, const layer *l) {
    draw_points_in_turn(cv, p, l, (rota){0, 1});
}
