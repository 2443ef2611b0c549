/* The functions given to a command, as numbers that depend on one or two swept arguments. */
#ifndef FUNCTIONS_PROBE_H
#define FUNCTIONS_PROBE_H

#include "commands/show/present.h"

typedef struct variable {
    const argument *arg;
    const char *symbol;
    double low, high; /* low < high */
    bool is_open;     /* a..b, so that the points are ours to pick */
    size_t count;
    double *points; /* ascending; set by probe_scan() */
} variable;

/* One function, with one choice from every each(). */
typedef struct source source;

/* One of the numbers that a source returns. */
typedef struct output {
    source *from;
    size_t item;
    const char *label;
    bool is_truth;
    double *scan; /* at point i, or at i * ny + j; NaN in a gap */
                  /* Numbers that come from no source are worked out by this. */
    double (*at)(const struct output *o, double x, double y);
    const void *data;
} output;

typedef struct probe {
    interp *in;
    call view; /* the call without the arguments of the functions */
    size_t axis_count, source_count, output_count;
    variable axes[2];
    source *sources;
    output *outputs;
    const char *quantity; /* the name that all outputs share, or NULL */
    const char *caption;  /* the arguments held fixed */
} probe;

/* Whether plot() is to scan its subject: functions, or fits and several rule systems if the call
 * sweeps an argument of theirs. Otherwise those have pictures of their own. */
bool plots_functions(call *c, value *subject);
/* Sorts the arguments of a call whose first is the functions. Raises unless it has from `least` to
 * two ranges. */
probe *probe_open(call *c, size_t least);
/* Evaluates everything on a grid, with so many points along a..b for one range and for two. Warns
 * of gaps, and raises if there is nothing else. */
void probe_scan(probe *p, size_t on_line, size_t on_plane);
/* One output, or all of them, anywhere; NaN in a gap. */
double probe_value(const output *o, double x, double y);
void probe_values(const probe *p, double x, double y, double *all);
/* Renames the outputs by the option labels=, if it was given. */
void probe_relabel(probe *p);
/* A figure with the variables on its axes, and the caption. */
figure *probe_figure(const probe *p);
/* Takes an option out of the view's call, and gives it; NULL if it was left out. */
const argument *take_option(call *view, const char *name);

extern const char function_settings_help[];

#endif
