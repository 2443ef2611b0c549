/* Sweeps: the one way to run an analysis, at one point or over one or two axes.
 *
 * The caller builds a case, which is a system with options. An axis over a plain number needs no
 * new case for each value: the case holds the axis's mark wherever the value belongs. Any other
 * axis has its cases rebuilt. Either way, points of the same shape run side by side in vector
 * lanes, and batches of lanes run on all threads. A point's bits depend on neither. */
#ifndef METAPOP_SWEEP_H
#define METAPOP_SWEEP_H

#include "metapop/share.h"
#include "metapop/system.h"

typedef struct mp_analysis mp_analysis;
typedef struct mp_case mp_case;
typedef struct mp_result mp_result;

enum { MP_MOST_POINTS = 100000000 };

/* ---- Cases ---- */

/* On two scales, MP_CLUSTER_STARTS is the state of one group, which every group takes. */
typedef enum mp_start_kind { MP_ONE_START, MP_CLUSTER_STARTS, MP_SITE_STARTS } mp_start_kind;
typedef enum mp_grouping { MP_OF_DEFAULT, MP_OF_CLUSTERS, MP_OF_SITES, MP_OF_GROUPS } mp_grouping;
typedef enum mp_pick { MP_AT_ANY, MP_AT_LOWEST, MP_AT_HIGHEST, MP_AT_NEAREST } mp_pick;
typedef enum mp_pooling { MP_BY_SITE, MP_BY_CLUSTER, MP_BY_TOTAL, MP_BY_MEAN } mp_pooling;

static inline bool mp_pools_all(mp_pooling by) {
    return by == MP_BY_TOTAL || by == MP_BY_MEAN;
}

/* Options that hold lists of numbers. An empty one takes its default. */
typedef enum mp_list_option {
    MP_NOISE,         /* one number; 0.01 */
    MP_SEED,          /* one whole number; 1 */
    MP_STARTS,        /* states; a NaN stands for the model's default */
    MP_START_SCATTER, /* an mp_scatter for each of their numbers, drawn once for each site; none */
    MP_NEAR,          /* the state for MP_AT_NEAREST: of one site, or of all */
    MP_BOUNDS,        /* low, high: of a histogram, or of each component in a search */
    MP_EIGENVALUE,    /* its real and imaginary parts, for mp_master_stability; 0 */
    MP_THRESHOLD,     /* one number, for mp_risk */
    MP_DIFFUSIVITIES, /* one for each component, for mp_turing; all 1 */
    MP_SHOW,          /* indices of quantities; the components */
    MP_ONLY,          /* indices of sites; all */
    MP_LIST_OPTIONS
} mp_list_option;

/* How long a flow runs. */
typedef struct mp_times {
    double time, transient;
    double every;     /* between the states that are kept or counted; 0 for time / steps */
    double tolerance; /* of the integrator, relative; 0 for the default */
    double period;    /* the longest looked for; 0 for any */
} mp_times;

typedef struct mp_options {
    size_t steps, transient, every;
    mp_times times; /* of a flow, whose steps are then the spans of `every` that fit in its time */
    size_t count;   /* of exponents, bins or runs; or the longest period looked for */
    mp_start_kind start_kind;
    mp_grouping of;
    mp_pick at;
    mp_pooling by;
    bool label;      /* whether attractors are to be told apart, along the axes that are starts */
    bool minima;     /* whether a flow's orbit diagram has them beside its maxima */
    bool everywhere; /* whether a search takes in negative states, where the model allows them */
    mp_vector lists[MP_LIST_OPTIONS];
} mp_options;

/* Retains the system and copies the options. */
mp_status mp_case_create(mp_context *ctx, mp_system *system, const mp_options *options,
                         mp_case **out);
void mp_case_free(mp_case *c);
/* Continues a digest with all that decides the case's results, its model's code included. */
uint64_t mp_case_digest(uint64_t digest, const mp_case *c);

/* Roughly the nanoseconds that one point takes: for each step, and besides. The figures depend on
 * the case alone, so defaults chosen from them are the same on every machine. */
typedef struct mp_cost {
    double step, point;
    double search; /* for equilibria, which a batch shares if its points differ only in migration */
} mp_cost;
mp_status mp_estimate(mp_context *ctx, const mp_analysis *analysis, const mp_case *c, mp_cost *out);

/* ---- Running ---- */

/* A number that no user types. */
static inline double mp_axis_mark(size_t axis) {
    return axis == 0 ? 0x1.c0ffee5107a11p-2 : 0x1.c0ffee5107a12p-2;
}

typedef struct mp_axis {
    size_t count;
    const double *values; /* what replaces the axis's mark; NULL to rebuild the case instead */
    bool is_start;        /* it changes only where the orbits begin */
} mp_axis;

typedef struct mp_sweep {
    size_t axis_count;
    mp_axis axes[2];
    /* Builds the case at `index` along the rebuilt axes, on the calling thread. MP_INVALID marks
     * its points as failed; any other failure ends the sweep. */
    mp_status (*build)(void *data, mp_context *ctx, const size_t index[2], mp_case **out);
    void *data;
} mp_sweep;

/* Fails with MP_INVALID, and the first point's reason, only if every point fails. */
mp_status mp_run(mp_context *ctx, const mp_analysis *analysis, const mp_sweep *sweep,
                 mp_result **out);
/* The same among the ranks of a team, which all get the whole result, or with a checkpoint. `name`
 * tells the analysis from others with the same fields. Every rank builds every case, in order;
 * where they are too many to hold, a rank builds again those that it runs. */
mp_status mp_run_shared(mp_context *ctx, const mp_analysis *analysis, const mp_sweep *sweep,
                        mp_sharing how, const char *name, mp_result **out);
/* The same, but an interrupt among the points leaves in *out those that are done. Such a result
 * serves only mp_result_headway() and mp_result_free(), until it is settled. */
mp_status mp_run_partly(mp_context *ctx, const mp_analysis *analysis, const mp_sweep *sweep,
                        mp_sharing how, const char *name, mp_result **out);
typedef struct mp_headway {
    size_t done, answered; /* points; the latter did not fail */
} mp_headway;
mp_headway mp_result_headway(const mp_result *result);
/* Marks and blanks the other points. Some point must have been answered. */
mp_status mp_result_settle(mp_context *ctx, const mp_sweep *sweep, mp_result *result);
/* The same as mp_run() for one point. */
mp_status mp_run_once(mp_context *ctx, const mp_analysis *analysis, mp_system *system,
                      const mp_options *options, mp_result **out);

/* ---- Results. Point (i, j) has the number i * axes[1].count + j. ---- */

typedef enum mp_outcome {
    MP_POINT_OK,
    MP_POINT_SUPERSTABLE,
    MP_POINT_DIVERGED,
    MP_POINT_FAILED,
    MP_POINT_UNFINISHED /* only after mp_result_settle(); the labels of the status lack it */
} mp_outcome;

typedef enum mp_field_type {
    MP_NUMBERS,   /* NaN where a point has none */
    MP_TRUTHS,    /* 0 or 1; 0 where a point has none */
    MP_LABELS,    /* indices into `labels`; the last where a point has none */
    MP_COMPLEXES, /* the last dimension holds the two parts */
    MP_STATES     /* numbers whose last dimensions are those of a state or a selection */
} mp_field_type;

typedef struct mp_field {
    const char *name;
    mp_field_type type;
    const char *const *labels; /* ended by NULL */
} mp_field;

enum { MP_MOST_RANK = 5, MP_MOST_FIELDS = 12 };
typedef struct mp_dims {
    size_t rank, lengths[MP_MOST_RANK];
} mp_dims;

typedef struct mp_array {
    mp_dims dims;
    double *data;
} mp_array;

size_t mp_dims_size(const mp_dims *dims);

/* The fields of an analysis, ended by one without a name. The first is always `status`. */
const mp_field *mp_analysis_fields(const mp_analysis *analysis, bool is_flow);

size_t mp_result_points(const mp_result *result);
mp_outcome mp_result_outcome(const mp_result *result, size_t point);
/* A point fails because its values are refused, or because the question has no answer there. Reason
 * 0 is that of the first failed point, and 1 that of the first of the other sort. NULL if there is
 * none. */
const char *mp_result_reason(const mp_result *result, size_t index);
/* When and where the first flow blew up, or NULL. */
const char *mp_result_blow_up(const mp_result *result);
/* What the runs of a grid found, over all points. */
typedef struct mp_grid_notes {
    double shortest_step, longest_step; /* that FTCS chose; infinite and 0 if it chose none */
    double cells_per_wave; /* the fewest that a fastest-growing wave spans, or infinite */
    double overshot_rate;  /* the fastest rate of the reaction that exceeds a given 1 / dt, or 0 */
} mp_grid_notes;
mp_grid_notes mp_result_grid_notes(const mp_result *result);
mp_array mp_result_get(const mp_result *result, size_t field, size_t point);
/* If a field has the same dimensions at every point: those, and the data of all points in a row.
 * Else `data` is NULL. */
mp_array mp_result_packed(const mp_result *result, size_t field);
void mp_result_free(mp_result *result);

#endif
