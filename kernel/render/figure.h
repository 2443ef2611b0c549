/* A figure: one set of axes with layers, or a grid of figures.
 *
 * Builders copy their data and their text, and return no errors: a failed allocation marks the
 * figure, and drawing it then fails. Options left at zero take their defaults, so a call reads
 *
 *     figure_line(f, n, (samples){.first = 0}, (samples){.data = y}, (style){.label = "prey"});
 *
 * All text is plain UTF-8, never markup. */
#ifndef RENDER_FIGURE_H
#define RENDER_FIGURE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct figure figure;
typedef struct table table;

figure *figure_create(void); /* NULL when out of memory */
/* Cheap, since copies share their numbers. */
figure *figure_copy(const figure *f);
void figure_free(void *f);

/* ---- Data and styles ---- */

/* Sample i is data[k * stride] or, without data, first + k * step, where k = i / repeat.
 * A stride, step or repeat of 0 means 1. */
typedef struct samples {
    const double *data;
    size_t stride;
    double first, step;
    size_t repeat;
} samples;

/* 0 takes the next colour of the figure's palette. */
typedef uint32_t colour;
#define COLOUR_RGB(rrggbb) ((colour)(0x1000000U | (rrggbb)))
#define COLOUR_NTH(index) ((colour)(0x2000000U | (index))) /* of the palette, from 0 */
#define COLOUR_SAME ((colour)0x3000000U)                   /* that of the layer before */
#define COLOUR_BLACK COLOUR_RGB(0x000000U)
#define COLOUR_GREY COLOUR_RGB(0x808080U)

typedef enum marker { MARKER_NONE, MARKER_DOT, MARKER_RING, MARKER_CROSS, MARKER_HALF } marker;

typedef struct style {
    const char *label; /* in the legend; layers of one label share an entry and a colour */
    colour colour;
    bool dashed;
    bool arrows;  /* on segments */
    bool centred; /* of text: on its point, and not beside it */
    bool above;   /* of text: right above its point, if there is room */
    marker marker;
    double width;   /* of lines, in display pixels */
    double size;    /* the diameter of markers, in display pixels */
    double opacity; /* up to 1 */
} style;

/* ---- Layers ---- */

/* NaN and the infinities break the line; a finite point between two breaks shows as a dot. */
void figure_line(figure *f, size_t count, samples x, samples y, style s);
/* A few are drawn as dots, many as a density image. For an orbit diagram, give x a `repeat`. */
void figure_points(figure *f, size_t count, samples x, samples y, style s);
/* Bar i stands between edges i and i + 1. */
void figure_bars(figure *f, size_t count, samples edges, samples heights, style s);
void figure_band(figure *f, size_t count, samples x, samples low, samples high, style s);
/* A translucent fill within closed outlines, which NaN parts. A hole runs the other way round. */
void figure_area(figure *f, size_t count, samples x, samples y, style s);
/* A line across the axes, where `axis` has the value `at`; thin, dark and dashed by default. */
typedef enum axis_name { AXIS_X, AXIS_Y } axis_name;
void figure_rule(figure *f, axis_name axis, double at, style s);
/* Text beside a point; left out if there is no room for it among other texts. */
void figure_text(figure *f, double x, double y, const char *text, style s);

/* Segment i joins points 2i and 2i + 1. Its ends stop at the rim of discs of `radius`. If the
 * style has a size, each is that long, centred on its first point and aimed at its second. */
void figure_segments(figure *f, size_t count, samples x, samples y, double radius, style s);
/* `radius` is in the units of x. `names` may be NULL; a name is written where its disc has room. */
void figure_discs(figure *f, size_t count, samples x, samples y, double radius,
                  const char *const *names, style s);

/* The centres of the cells of a map. They may be uneven, but only rise or only fall; otherwise
 * the cells stand in the order given and the ticks name their values. */
typedef struct grid {
    size_t nx, ny;
    samples x, y;
} grid;

/* Cell (i, j) is data[i * x_stride + j * y_stride]. If both are 0, it is data[i * ny + j]. */
typedef struct cells {
    const double *data;
    size_t x_stride, y_stride;
} cells;

typedef enum colour_scale {
    SCALE_DEFAULT, /* viridis, or diverging where there is a threshold */
    SCALE_VIRIDIS,
    SCALE_GREY,
    SCALE_DIVERGING,
    SCALE_TINT /* pale, for shading under other layers */
} colour_scale;

typedef struct map_style {
    const char *label; /* of the colour bar */
    colour_scale scale;
    size_t levels;    /* of discrete colours; 0 for a smooth scale */
    double low, high; /* the ends of the scale, if they differ */
    /* Centres the scale on `threshold`, draws its contour, and ignores outliers in the limits. */
    bool has_threshold;
    double threshold;
    /* The contour lies this far above the threshold, so as not to trace noise about it. */
    double margin;
    /* Optional: a cell whose flag k has a name, flag_names[k] != NULL, gets a colour and a legend
     * entry of that name. Other cells that are NaN are left blank. */
    cells flags;
    size_t flag_count;
    const char *const *flag_names;
} map_style;
void figure_map(figure *f, grid g, cells z, map_style s);

/* A cell holds an index into `names`, or NaN for a blank. The legend lists the kinds that occur.
 * `colours` may be NULL. */
void figure_categories(figure *f, grid g, cells kinds, size_t count, const char *const *names,
                       const colour *colours);

/* ---- Settings. On a grid, all but the title, caption, size and notes go to every panel. ---- */

void figure_title(figure *f, const char *title);
/* Small grey text under the figure, for the settings that were used. On a grid it replaces those
 * of the panels, which are otherwise gathered there. "" leaves none. */
void figure_caption(figure *f, const char *caption);
/* Adds a line to the plain-text summary. */
void figure_note(figure *f, const char *line);
/* Notes a cell or a seed that it came from, for a saved file to carry. */
typedef enum credit_kind { CREDIT_CELL, CREDIT_SEED, CREDIT_KINDS } credit_kind;
void figure_credit(figure *f, credit_kind kind, const char *text);
void figure_size(figure *f, double width, double height); /* in display pixels */

void figure_label(figure *f, axis_name axis, const char *label);
/* NaN leaves that end to the data. Limits that fall reverse the axis. */
void figure_limits(figure *f, axis_name axis, double low, double high);
void figure_log(figure *f, axis_name axis, bool logarithmic);
/* Ticks on whole numbers only, for sites and steps. */
void figure_whole(figure *f, axis_name axis);
/* Ticks at 0, 1, 2, ... that carry these names. */
void figure_tick_names(figure *f, axis_name axis, size_t count, const char *const *names);
/* One unit is as long on both axes. */
void figure_equal_aspect(figure *f);
/* Equal aspect, and neither frame nor ticks: for drawings. */
void figure_bare(figure *f);
/* By default there is a legend if two labels differ, or a label is not that of the y axis. */
void figure_legend(figure *f, bool shown);
/* A grid whose panels all allow it has one legend above it, in place of theirs. */
void figure_share_legend(figure *f);

/* ---- Changing the look of layers that are already there ---- */

/* Gives the series, or the categories, these colours in turn. */
void figure_recolour(figure *f, size_t count, const colour *colours);
/* The scale of maps; series are spread along it. */
void figure_scale(figure *f, colour_scale scale);
void figure_colour_limits(figure *f, double low, double high);
/* Runs the scale of the values, a map's colours or else the y axis, up to `high`. */
void figure_reach(figure *f, double high);
void figure_levels(figure *f, size_t levels);
/* Names the only series, or goes before the name of each; for a map, labels its colour bar. */
void figure_relabel(figure *f, const char *label);
typedef enum trace { TRACE_LINE, TRACE_POINTS, TRACE_BOTH, TRACE_DASHED } trace;
void figure_restyle(figure *f, trace how);

/* ---- Figures of figures ---- */

/* A grid of copies, lettered (a), (b), ... `columns` may be 0, to let the count decide;
 * then over three figures of unlike shapes give up their panels to the one grid. */
figure *figure_panels(size_t count, const figure *const *panels, size_t columns);
bool figure_is_grid(const figure *f);
/* How many panels it holds, those that are grids themselves included. */
size_t figure_panel_count(const figure *f);
size_t figure_layer_count(const figure *f);
bool figure_has_tick_names(const figure *f, axis_name axis);
/* Widens [low, high] to what the series of a figure cover along an axis. */
void figure_span(const figure *f, axis_name axis, double range[2]);
/* Adds the layers of `over`, and the labels and limits that `f` lacks. Neither may be a grid.
 * Points take the colour of a line with their label. */
void figure_overlay(figure *f, const figure *over);

/* ---- Output ---- */

/* What is drawn, in words; the caller frees it. NULL when out of memory. */
char *figure_summary(const figure *f);
/* The numbers drawn, a row a point; the caller frees it. NULL when out of memory. */
table *figure_table(const figure *f);

typedef enum image_format { IMAGE_PNG, IMAGE_SVG, IMAGE_PDF } image_format;
typedef struct image {
    unsigned char *bytes; /* the caller frees them */
    size_t length;
    int width, height; /* in display pixels; a PNG has twice as many each way */
} image;
/* Returns NULL, or the reason for failing. Gives up once *stop is nonzero; `stop` may be NULL. */
const char *figure_render(const figure *f, image_format format, const atomic_int *stop, image *out);
/* A PNG of at most `most` bytes, which must be some thousands. Sets *coarse if it lost pixels. */
const char *figure_render_within(const figure *f, size_t most, const atomic_int *stop, image *out,
                                 bool *coarse);
/* As figure_render() for a file, which also carries the figure's credits and the version of
 * metapop. */
const char *figure_export(const figure *f, image_format format, const atomic_int *stop, image *out);

/* ---- Names ---- */

/* Writes the symbol of a parameter and returns `out`: beta1 is β₁, mu[2] is μ₂, c_ea is cₑₐ, and
 * cluster[2].r1 is "r₁ of cluster 2". */
enum { SYMBOL_SIZE = 160 };
const char *parameter_symbol(const char *name, char out[SYMBOL_SIZE]);
/* Pairs such as {"alpha", "α"}, ended by NULL. */
extern const char *const greek_letters[][2];

/* Reads a colour's name or #rrggbb. */
bool colour_parse(const char *text, colour *out);
/* The names that colour_parse() knows; NULL after the last. */
const char *colour_name(size_t index);

#endif
