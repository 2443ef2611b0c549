/* The pictures of results. Each figure belongs to the current pool. */
#ifndef SWEEPS_FIGURES_H
#define SWEEPS_FIGURES_H

#include "commands/sweeps/options.h"
#include "render/figure.h"

enum { MOST_PANELS = 24, MOST_NAMED = 8 };

/* Labels a figure's axis as an axis of the sweep, and gives the positions of its points. */
samples sweep_axis(interp *in, figure *f, axis_name side, const result *r, size_t which);
/* With two axes, the one whose few listed values are better told apart than mapped; else 2. */
size_t listed_axis(const result *r);
/* Greys the stretches that an interrupt left undone, once the curves are in the figure. */
void shade_unfinished(interp *in, figure *f, const result *r);
/* Flags the cells of a map whose points diverged, failed or are unfinished. */
map_style with_troubles(interp *in, const result *r, const double *outcomes, map_style s);
/* A map over both axes, with a colour for the points that diverged or failed. */
void sweep_map(interp *in, figure *f, const result *r, const double *z, map_style s);
/* The same where z holds an index into `names`, or a count such as a period. Both overwrite z. */
void kind_map(interp *in, figure *f, const result *r, double *z, size_t count,
              const char *const *names);
void count_map(interp *in, figure *f, const result *r, double *z, const char *title);
/* A count_map() of the rows for which the field `stable` holds: of their number or, if `size` is
 * not 0, of their greatest value of that field. */
figure *stable_map(interp *in, const result *r, size_t stable, size_t size, const char *title);
/* As kind_map(), for the labels of attractors. */
void basin_map(interp *in, figure *f, const result *r, double *z);

/* States the settings and any trouble, and applies the analysis's own view options. */
void add_caption(interp *in, const result *r, figure *f);

/* The same, with a sentence more. */
void add_caption_with(interp *in, const result *r, figure *f, const char *more);

/* One field over the axes of the sweep; NULL if it has too many items to draw. */
figure *field_figure(interp *in, const result *r, size_t field, call *c);

/* Selected values, as the core lays them out, at `count` moments. */
typedef struct selected {
    const mp_system *system;
    mp_selection selection;
    size_t count, places, levels, quantities;
    const double *time, *data;
    const double *full; /* by moment and place, 1 where the site is saturated; may be NULL */
    bool with_total;    /* the last place is the sum of the others */
} selected;

selected describe_selection(const mp_system *system, mp_selection selection);
/* The values of one place, level and quantity over the moments. */
samples selected_samples(const selected *s, size_t place, size_t level, size_t quantity);
/* With the sum of its places as one more, if there are several. */
selected add_total(interp *in, selected s);
/* The largest finite |value| of a quantity, over all moments and places. */
double largest_magnitude(const selected *s, size_t quantity);
size_t site_of(const selected *s, size_t place);
/* The label of a quantity's axis, and the style of a place's trace. */
const char *quantity_label(interp *in, const selected *s, size_t quantity);
style place_style(interp *in, const selected *s, size_t place);

#endif
