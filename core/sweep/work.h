/* What an analysis is, and what a sweep hands it: one batch of points at a time. */
#ifndef SWEEP_WORK_H
#define SWEEP_WORK_H

#include "flow/ode.h"
#include "metapop/analysis.h"
#include "system/engine.h"
#include "system/reduction.h"

/* The values of a case are those of its system, then its list options. */
struct mp_case {
    mp_system *system;
    mp_options options; /* its lists point into `values` */
    size_t value_count;
    bool asks_for_noise; /* it was given, and is not the default */
    double values[];
};

/* What an analysis settles once for a case, whatever numbers a sweep writes into it. */
typedef struct mp_plan {
    mp_dims dims[MP_MOST_FIELDS]; /* of each field at one point */
    mp_cost cost;
    double footprint;        /* the doubles that a lane keeps busy */
    bool takes_most_lanes;   /* and not only MP_USUAL_LANES */
    mp_reduction *reduction; /* may be NULL; the sweep frees it */
} mp_plan;

/* A field has the same dimensions at most points, which are packed; others have their own. */
typedef struct mp_column {
    mp_dims dims;
    size_t size;
    double *packed;
    mp_array *_Atomic own;
} mp_column;

/* Lanes past `count` repeat the last point, so every lane holds a valid one. */
typedef struct mp_work {
    mp_context *ctx;
    mp_arena *arena;
    mp_result *result;
    const mp_column *columns;  /* of the result */
    const mp_options *options; /* the same for all lanes, but for the numbers in its lists */
    size_t count, width;
    size_t points[MP_MOST_LANES];
    mp_lane lanes[MP_MOST_LANES];
    const mp_case *cases[MP_MOST_LANES];
    const mp_reduction *reductions[MP_MOST_LANES];
    const double *usual_start; /* if not NULL, a site's state in place of the model's default */
} mp_work;

struct mp_analysis {
    const mp_field *fields;
    const mp_field *flow_fields; /* the same under other names, for a flow; may be NULL */
    /* The dimensions of each field after the status, as shapes.c reads them. A result that comes
     * from a file is held to these; if NULL, to none. */
    const char *shapes;
    bool keeps_systems; /* the result holds each point's system */
    mp_status (*plan)(mp_context *ctx, const mp_case *c, mp_plan *plan);
    /* Writes every field of each point, or gives the point a bad outcome. */
    mp_status (*run)(mp_work *work);
    /* If not NULL, it compares the points once all have run. Each may then leave it notes, in one
     * more field after the named ones. */
    mp_status (*finish)(mp_context *ctx, const mp_sweep *sweep, mp_result *result);
};

extern const char *const mp_outcome_names[];
#define MP_STATUS_FIELD \
    { "status", MP_LABELS, mp_outcome_names }

/* ---- Cases ---- */

/* A list option within a copy of the case's values. */
static inline mp_vector mp_case_list(const mp_case *c, const double *values,
                                     mp_list_option option) {
    const mp_vector *own = &c->options.lists[option];
    return (mp_vector){own->count, values + (own->data - c->values)};
}
/* `passed` is as for mp_lane_check(). */
mp_status mp_case_check(mp_context *ctx, const mp_case *c, const double *values,
                        const double *passed);
/* Refuses an orbit of no length; `what` is the subject of the message. */
mp_status mp_check_duration(mp_context *ctx, const mp_case *c, const char *what);
bool mp_cases_match(const mp_case *a, const mp_case *b);

static inline mp_selection mp_case_selection(const mp_case *c) {
    return (mp_selection){c->options.lists[MP_SHOW], c->options.lists[MP_ONLY], c->options.by};
}

static inline mp_vector mp_work_list(const mp_work *work, size_t lane, mp_list_option option) {
    return mp_case_list(work->cases[lane], work->lanes[lane].values, option);
}

static inline uint64_t mp_work_seed(const mp_work *work, size_t lane) {
    return (uint64_t)*mp_work_list(work, lane, MP_SEED).data;
}

/* ---- Dimensions ---- */

mp_dims mp_dims_of(size_t length);
mp_dims mp_dims_append(mp_dims dims, size_t length);
/* Appends the sites, or the rows and columns of a plane; nothing for a lone model. */
mp_dims mp_dims_with_sites(mp_dims dims, const mp_system *system);
/* Appends those of a state, leaving out the sites of a lone model and a lone component. */
mp_dims mp_dims_with_state(mp_dims dims, const mp_system *system);

/* ---- Orbits ---- */

/* The start of `site` in one lane, with noise if it is asked for and the start allows it. */
void mp_start_of(const mp_work *work, size_t lane, size_t site, bool noisy, double *state);
/* An engine for the whole system at its start. Several sites get noise unless it is `exact`. */
mp_status mp_work_engine(mp_work *work, bool linear, bool exact, mp_engine **out);
/* How the flow of a batch is to be integrated; see mp_flow_begin(). */
mp_equations mp_work_equations(const mp_work *work);
mp_status mp_pass_transient(const mp_work *work, mp_engine *e);
/* After the transient. A step of a flow is the time `every`. */
mp_status mp_advance(const mp_work *work, mp_engine *e, size_t steps);
/* The time after so many steps past the transient. */
double mp_time_after(const mp_work *work, size_t steps);
/* False, and the point is marked, if its orbit has diverged or its driver has strayed. */
bool mp_orbit_holds(mp_work *work, const mp_engine *e, size_t lane);

/* ---- Output ---- */

static inline double *mp_column_data(const mp_column *column, size_t point) {
    const mp_array *own = column->own;
    return own && own[point].data ? own[point].data : column->packed + point * column->size;
}

static inline double *mp_output(const mp_work *work, size_t lane, size_t field) {
    return mp_column_data(&work->columns[field], work->points[lane]);
}
/* Gives one point's field dimensions of its own. */
mp_status mp_output_resize(mp_work *work, size_t lane, size_t field, mp_dims dims);
void mp_conclude(mp_work *work, size_t lane, mp_outcome outcome);
/* Marks the point as failed, for the reason now in the context. */
void mp_fail(mp_work *work, size_t lane);
/* MP_INVALID fails only the point, and becomes MP_OK; any other status is passed on. */
mp_status mp_fail_if_invalid(mp_work *work, size_t lane, mp_status status);

#endif
