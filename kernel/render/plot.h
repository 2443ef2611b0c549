/* One set of axes, laid out for drawing: the seam between the files that draw its parts. */
#ifndef RENDER_PLOT_H
#define RENDER_PLOT_H

#include "render/canvas.h"
#include "render/numbers.h"
#include "render/shading.h"
#include "render/ticks.h"

#include <math.h>

enum { EDGE = 8 }; /* left blank around a page and each of its panels */

typedef struct axis {
    bool log;
    double low, high;  /* at its start and its end; logarithms on a log scale */
    double start, end; /* on the canvas */
    ticks ticks;
    double label_width; /* of the widest tick label */
    bool turned;        /* the labels read upwards, as names do that will not fit side by side */
} axis;

/* A number on the axis's scale. A log scale has no place for those up to 0, which become NaN. */
static inline double axis_scaled(const axis *a, double number) {
    return !a->log ? number : number > 0 ? log10(number) : NAN;
}

static inline double axis_place_scaled(const axis *a, double scaled) {
    return a->start + (scaled - a->low) / (a->high - a->low) * (a->end - a->start);
}

static inline double axis_place(const axis *a, double number) {
    return axis_place_scaled(a, axis_scaled(a, number));
}

/* Below the logarithm of any double. */
#define LOG_OF_ZERO (-400.0)

/* For the edge of a fill, which runs off a log scale where it reaches 0. */
static inline double axis_place_edge(const axis *a, double number) {
    return a->log && number <= 0 ? axis_place_scaled(a, LOG_OF_ZERO) : axis_place(a, number);
}

typedef struct legend_entry {
    const char *label;
    rgb ink;
    const layer *layer; /* whose look it shows; NULL for a plain patch */
} legend_entry;

typedef struct legend {
    size_t count, total; /* the entries shown, and those there are */
    legend_entry *entries;
    bool above; /* else on the right */
    size_t columns, rows;
    double column_width; /* 0 in a single row, where each entry takes what it needs */
    point size;
} legend;

typedef struct plot {
    const figure *f;
    char letter[LETTER_SIZE + 2]; /* "(a)", or empty */
    const char *title;
    box cell;    /* all the room it has */
    box margins; /* between the cell and the frame */
    box frame;
    axis x, y;
    double x_span[2], y_span[2]; /* the limits before any widening for equal aspect */
    legend legend;
    double legend_room; /* between the heading and the frame */
    const layer *map;   /* the one that has the colour bar, if any */
    shading shading;
    axis bar;
    double line_width;
    bool dense_lines;
    raster lines; /* shared by successive lines that are too dense to stroke */
    size_t label_count;
    box *labels; /* the room that texts within the frame have taken */
} plot;

/* limits.c */
void choose_limits(plot *p);
/* The edge before cell `index` of a map, on the axis's scale; `index` may be the cell count. */
double cell_edge(const axis *a, const sequence *centres, size_t index);

/* axis.c */
/* Fits the frame and the axes within the margins, and chooses ticks that do not collide. */
void fit_axes(canvas *cv, plot *p);
void fit_ticks(canvas *cv, axis *a, const axis_options *options, bool horizontal);

/* plot.c */
/* NULL when out of memory. It has no legend of its own if it is `explained` by another. */
plot *plot_create(canvas *cv, const figure *f, box cell, bool explained);
void plot_free(plot *p);
/* Widens the margins to hold the text that the present ticks need. */
void widen_margins(canvas *cv, plot *p);
void draw_plot(canvas *cv, plot *p);
/* The label and the ticks' scale together; NULL if there is neither. */
enum { AXIS_TITLE_SIZE = 512 };
const char *axis_title(const char *label, const ticks *t, char out[AXIS_TITLE_SIZE]);
font axis_font(const plot *p, axis_name name);
font caption_font(double width);
font title_font(double width);

/* legend_entries.c */
enum { MOST_ABOVE = 12 }; /* entries of a legend above the frame */
/* Adds those of a figure and of its panels. */
void collect_entries(canvas *cv, const figure *f, legend *g);
/* What a set of axes would list by itself. */
void own_entries(canvas *cv, const figure *f, legend *g);
/* Whether a set of axes would list just what an earlier one did, and was not asked to. */
bool repeats_legend(canvas *cv, const figure *f, const legend *earlier);
/* Whether one legend serves a grid: its panels ask for that, or theirs repeat without conflict. */
bool shares_legend(canvas *cv, const figure *f);

/* legend.c */
void plan_legend(canvas *cv, plot *p, point room);
/* Of all the panels of a grid. The caller frees its entries. */
legend shared_legend(canvas *cv, const figure *f, double width);
void draw_legend(canvas *cv, const legend *g, point corner);

/* colour_bar.c */
void fit_colour_bar(canvas *cv, plot *p);
double colour_bar_width(canvas *cv, const plot *p);
void draw_colour_bar(canvas *cv, const plot *p);

/* Where point `index` of a layer lands; false if it has no place. */
static inline bool place_of(const plot *p, const content *c, size_t index, point *at) {
    const double far = 1e15; /* keeps differences finite */
    double x = axis_scaled(&p->x, sample(&c->x, index));
    double y = axis_scaled(&p->y, sample(&c->y, index));
    if (!isfinite(x) || !isfinite(y))
        return false;
    x = axis_place_scaled(&p->x, x);
    y = axis_place_scaled(&p->y, y);
    *at = (point){clamped(x, -far, far), clamped(y, -far, far)};
    return true;
}

static inline bool is_within(box b, point at) {
    return at.x >= b.left && at.x <= b.right && at.y >= b.top && at.y <= b.bottom;
}

static inline box grown(box b, double by) {
    return (box){b.left - by, b.top - by, b.right + by, b.bottom + by};
}

/* Or on it, but for rounding. */
static inline bool is_in_frame(const plot *p, point at) {
    return is_within(grown(p->frame, 0.5), at);
}

/* As place_of(), but false too beyond the limits. */
static inline bool is_in_view(const plot *p, const content *c, size_t index, point *at) {
    return place_of(p, c, index, at) && is_in_frame(p, *at);
}

/* Of the discs of a layer. */
double radius_on_canvas(const plot *p, const content *c);

/* Cuts a segment to a box, since Cairo's coordinates overflow; false if nothing is left. */
bool clip_segment(box b, point *from, point *to);

/* Chooses one width, and one way of drawing, for all the lines. */
void plan_lines(canvas *cv, plot *p);
void draw_line(canvas *cv, plot *p, const layer *l);
/* One on a limit stands over the frame. */
void draw_whole_marker(canvas *cv, marker shape, point at, double diameter);
void draw_points(canvas *cv, plot *p, const layer *l);
/* A line's place among `count` that coincide. */
typedef struct rota {
    size_t index, count;
} rota;
void draw_points_in_turn(canvas *cv, plot *p, const layer *l, rota t);
void draw_bars(canvas *cv, plot *p, const layer *l);
void draw_band(canvas *cv, plot *p, const layer *l);
void draw_area(canvas *cv, plot *p, const layer *l);
void draw_rule(canvas *cv, plot *p, const layer *l);
void draw_segments(canvas *cv, plot *p, const layer *l);
void draw_discs(canvas *cv, plot *p, const layer *l);
void draw_map(canvas *cv, plot *p, const layer *l);
void draw_contour(canvas *cv, const plot *p, const layer *l, raster *picture);
/* Texts, and the names of discs. They come last, so that nothing covers them. */
void draw_labels(canvas *cv, plot *p, const layer *l);

#define BAND_OPACITY 0.25

#endif
