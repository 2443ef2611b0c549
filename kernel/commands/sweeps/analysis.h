/* An analysis as a command. Its table entry's `data` is an `analysis`, and run_analysis() does the
 * rest: it sorts the arguments into settings, options and axes, picks defaults, and sweeps. */
#ifndef SWEEPS_ANALYSIS_H
#define SWEEPS_ANALYSIS_H

#include "commands/systems/part.h"
#include "metapop/analysis.h"

typedef struct result result;

/* A default is `most`, unless that would take over about a second, but never below `least`. */
typedef struct effort {
    size_t least, most;
} effort;

typedef struct analysis {
    const mp_analysis *core;
    /* What takes its place for a flow, if that differs. */
    const struct analysis *for_flows;
    effort steps, transient; /* all 0 if it follows no orbit */
    effort time;          /* of a flow; `steps` then counts the states that are kept or counted */
    size_t fuzzy_steps;   /* if not 0, the least default of steps for a fuzzy state */
    size_t count;         /* the default of count, bins or max_period */
    size_t first_detail;  /* if not 0, the fields from this one on are left out of tables */
    bool counts_details;  /* `count` sizes those fields, and a sweep leaves them empty */
    bool keeps_steps;     /* the result grows with the steps, so memory bounds their default too */
    size_t resolution[2]; /* of a..b, with one axis and with two */
    bool needs_axis;
    bool stays_in_step;  /* it follows the synchronised orbit, so sites get no noise */
    bool compares_sites; /* its method depends on which sites are alike */
    size_t main_field;   /* drawn when it is swept */
    /* The field whose leading dimensions are the rows of its table; 0 for a row a point. */
    size_t row_field;
    bool is_list; /* it stands for a list of records, one for each row */
    /* A field of such a list whose rows are padded: the row field holds their lengths. Or 0. */
    size_t ragged_field;
    /* Its picture, if not that of the main field. May give NULL, and `c` may be NULL. */
    figure *(*figure)(interp *in, const result *r, call *c);
    /* A sentence for the caption of that picture; may be NULL. */
    const char *(*remark)(interp *in, const result *r, call *c);
    const char *failure; /* a legend's name for failed points, if their reason has these words */
    bool shows_figure;   /* by default, even when not swept */
    /* The answer at one point in a sentence; may be NULL. */
    const char *(*verdict)(interp *in, const result *r);
} analysis;

value *run_analysis(call *c);
/* The fourth list of its options, by which load() knows a command for an analysis. */
extern const formal sweep_options[];

typedef struct axis {
    char name[NAME_SIZE];
    size_t count;
    value *values; /* a list */
    bool is_numeric, is_whole;
    bool is_listed; /* by each() */
    bool is_start;  /* it changes only where the orbits begin */
} axis;

struct result {
    const command *cmd;
    const analysis *analysis;
    mp_result *core;
    value *system;   /* at one of the points with the most components */
    value *systems;  /* of a run whose points were built one by one: a list of them all */
    value *cell;     /* the text of the cell that made it */
    value *settings; /* a record of the options used */
    value *view;     /* a record of the view options given */
    char *caption;
    size_t axis_count;
    axis axes[2];
};

extern const object_class result_class;
void result_free(void *data);
/* For a result that is still being made. */
void add_setting(interp *in, result *r, const char *name, value *given);
void set_caption(interp *in, result *r, const char *caption);

static inline const mp_system *result_system(const result *r) {
    return part_of(r->system)->system;
}

static inline bool is_of_flow(const result *r) {
    return mp_system_extent(result_system(r)).is_flow;
}

static inline const mp_field *result_fields(const result *r) {
    return mp_analysis_fields(r->analysis->core, is_of_flow(r));
}

static inline bool sweeps_starts(const result *r) {
    return r->axes[0].is_start || r->axes[1].is_start;
}

/* Whether one set of names and columns serves both: they may differ in their numbers of sites,
 * levels and numbered components. */
bool states_are_alike(interp *in, const mp_system *a, const mp_system *b);

/* The steps, or the time, of its orbits; NaN if that is swept. */
double result_duration(interp *in, const result *r);
/* The axis that sweeps an option, else a parameter, of that name; 2 if none does. */
size_t axis_named(const result *r, const char *name);
/* Whether a field is one that this result lists. */
bool lists_field(const result *r, size_t field);
/* The index of a field of the core's result, or 0 (which is the status) if there is none. */
size_t field_index(const result *r, const char *name);
/* Numbers of a result as a value: fuzzy numbers if `fuzzy`, and real if no imaginary part is
 * nonzero. `owner` keeps the memory alive. */
value *array_value(interp *in, value *owner, const mp_field *field, bool fuzzy, size_t rank,
                   const size_t *shape, const double *data);
/* What the items of a field at one point are: "cluster 1", "prey". Lasts as long as the pool. */
const char *item_name(interp *in, const result *r, size_t field, const mp_dims *dims, size_t item);
/* The label of an axis of the sweep: μ₁, or "start of prey". */
const char *axis_symbol(interp *in, const result *r, size_t which);
/* Value `index` of an axis in words, and point `point` as "r = 2, mu = 0.1". */
const char *axis_text(interp *in, const axis *a, size_t index);
const char *point_text(interp *in, const result *r, size_t point);
/* How many points diverged or failed, and why; "" if none. */
const char *trouble_text(interp *in, const result *r);
/* The analysis's `failure`, if that is why every failed point did; else NULL. */
const char *usual_failure(const result *r);

/* Notes its cell and seed in a figure. */
void credit_result(interp *in, const result *r, figure *f);
/* Does that, and applies the view options that were given to the analysis itself. */
void apply_view(interp *in, const result *r, figure *f);

/* For a sweep that mp_run_partly() left unfinished: shows what is done, and says how much. */
void show_unfinished(interp *in, value *self, const mp_sweep *sweep, mp_sharing how);
/* Says only that; `remark` is empty, or a space and a sentence. */
void tell_unfinished(interp *in, size_t done, size_t count, const char *items, mp_sharing how,
                     const char *remark);

table *result_table(interp *in, value *self);
document *result_document(interp *in, value *self);
figure *result_figure(interp *in, value *self, const char *field, call *c);

#endif
