/* The inside of a figure, for the files that build, describe and draw it. */
#ifndef RENDER_FIGURE_PARTS_H
#define RENDER_FIGURE_PARTS_H

#include "render/figure.h"

typedef enum layer_kind {
    LAYER_LINE,
    LAYER_POINTS,
    LAYER_BARS,
    LAYER_BAND,
    LAYER_AREA,
    LAYER_SEGMENTS,
    LAYER_DISCS,
    LAYER_RULE,
    LAYER_TEXT,
    LAYER_MAP,
    LAYER_CATEGORIES
} layer_kind;

/* Of finite numbers; low > high if there are none. */
typedef struct extent {
    double low, high;
    double least_positive; /* for log scales */
} extent;

/* Samples that own their numbers, each stored once however often it repeats. */
typedef struct sequence {
    double *data;
    size_t stored, repeat;
    extent range;
} sequence;

static inline double sample(const sequence *s, size_t index) {
    return s->data[s->repeat == 1 ? index : index / s->repeat];
}

/* The numbers of a layer. They never change, and copies of a figure share them. */
typedef struct content {
    size_t owners;
    size_t count;     /* of points, bars or cells */
    sequence x, y, z; /* z: the top of a band, or the cells of a map at i * ny + j */
    axis_name axis;   /* of a rule, whose place is in that axis's sequence */
    double radius;
    unsigned char *flags; /* of cells: 0, or 1 + the index of a name */
    size_t name_count;
    char **names;  /* of discs, flags or categories; the words of a text */
    size_t *tally; /* how many cells have each name */
} content;

typedef struct layer {
    layer_kind kind;
    content *content;
    char *label;
    style style;   /* without its label; the colour is COLOUR_RGB or COLOUR_NTH */
    map_style map; /* without its label and flags */
} layer;

typedef struct axis_options {
    char *label;
    double low, high; /* NaN where the data decide */
    bool log, whole;
    size_t name_count;
    char **names;
} axis_options;

/* Each text once. A grid leaves them to its panels. */
typedef struct credits {
    size_t count;
    char **texts;
} credits;

struct figure {
    bool failed;
    char *title, *caption, *notes;
    credits credits[CREDIT_KINDS];
    double width, height; /* 0 for the default */

    axis_options axes[2];
    bool equal_aspect, bare, shares_legend;
    enum { LEGEND_AUTOMATIC, LEGEND_SHOWN, LEGEND_HIDDEN } legend;
    size_t layer_count;
    layer *layers;
    size_t colours_used; /* of the palette */
    size_t palette_count, category_colour_count;
    colour *palette, *category_colours; /* NULL for the defaults */
    colour_scale ramp;                  /* spreads the series along a scale */

    size_t panel_count, columns;
    figure **panels;
};

static inline bool is_map(const layer *l) {
    return l->kind == LAYER_MAP || l->kind == LAYER_CATEGORIES;
}

/* Whether it draws data in a colour of its own, unlike maps, rules and texts. */
static inline bool is_series(const layer *l) {
    return l->kind <= LAYER_DISCS;
}

size_t count_layers(const figure *f, layer_kind kind);

static inline bool has_map(const figure *f) {
    return count_layers(f, LAYER_MAP) + count_layers(f, LAYER_CATEGORIES) > 0;
}

extent extent_empty(void);
void extent_include(extent *e, double number);
void extent_merge(extent *e, extent other);

/* Adds the credits of another figure and of its panels. */
void figure_credit_all(figure *f, const figure *from);

void copy_panels(figure *f, size_t count, const figure *const *panels);

/* Adds a layer that shares the content of another. NULL when out of memory. */
layer *layer_share(figure *f, const layer *original);
void layer_free(layer *l);

/* Names may be NULL, singly or all. Failure marks the figure. */
char **names_copy(figure *f, size_t count, const char *const *names);
void names_free(size_t count, char **names);
void colours_replace(figure *f, colour **slot, size_t *slot_count, size_t count,
                     const colour *colours);
bool same_text(const char *a, const char *b); /* either may be NULL */

/* The caption under the whole page, for the caller to free; NULL when out of memory. */
char *page_caption(const figure *f);

/* a, b, ..., z, aa, ab, ... */
enum { LETTER_SIZE = 4 };
const char *panel_letter(size_t index, char out[LETTER_SIZE]);

#endif
