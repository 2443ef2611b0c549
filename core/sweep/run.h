/* A sweep that is under way. Its points are counted case by case, and a point's number in that
 * count is its `place`. */
#ifndef SWEEP_RUN_H
#define SWEEP_RUN_H

#include "sweep/result.h"

/* A case, with the points that the marked axes make of it. */
typedef struct mp_variant {
    size_t number;
    mp_case *c; /* NULL if it has failed */
    mp_plan plan;
    bool is_planned;
    bool is_usual; /* its fields have the dimensions that the result packs */
} mp_variant;

typedef struct mp_running {
    const mp_analysis *analysis;
    const mp_sweep *sweep;
    mp_result *result;
    mp_stage *stage; /* counts its points; may be NULL */
    size_t lengths[2];
    size_t rebuilt[2], marked[2]; /* each axis counts in one of these, and is 1 in the other */
    size_t variant_count, per_variant;
    mp_variant latest; /* if planned, kept for places of it that may come next */
    /* A sweep that is shared builds every case beforehand, and holds on to the first few. */
    bool is_surveyed;
    size_t held_count;
    mp_case **held; /* NULL for one that failed */
} mp_running;

/* The point at `within` of a variant, and its index. The counts fit in 32 bits, whose division is
 * several times quicker. */
static inline size_t mp_locate(const mp_running *r, uint32_t number, uint32_t within,
                               size_t index[2]) {
    uint32_t rebuilt = (uint32_t)r->rebuilt[1], marked = (uint32_t)r->marked[1];
    index[0] = number / rebuilt + within / marked;
    index[1] = number % rebuilt + within % marked;
    return index[0] * r->lengths[1] + index[1];
}

/* The values of a case at one point. */
static inline void mp_write_axes(const mp_running *r, const mp_case *c, const size_t index[2],
                                 size_t count, double *values) {
    double at[2];
    for (size_t axis = 0; axis < 2; axis++)
        at[axis] = axis < r->sweep->axis_count && r->sweep->axes[axis].values
                       ? r->sweep->axes[axis].values[index[axis]]
                       : mp_axis_mark(axis);
    for (size_t k = 0; k < count; k++) {
        double own = c->values[k];
        values[k] = own == mp_axis_mark(0) ? at[0] : own == mp_axis_mark(1) ? at[1] : own;
    }
}

/* Asks the caller for a case. If that is refused, its points fail and *out is NULL. */
mp_status mp_build_variant(mp_context *ctx, const mp_running *r, size_t number, mp_case **out);
/* Frees the plan, and the case unless it is held. */
void mp_drop_variant(const mp_running *r, mp_variant *v);

/* The functions of mp_tasks, whose tasks are the places of an mp_running. */
mp_status mp_run_places(void *running, mp_context *ctx, size_t first, size_t end);
void mp_pack_places(void *running, size_t first, size_t end, mp_packet *out);
mp_status mp_unpack_places(void *running, mp_context *ctx, size_t first, size_t end, mp_packet *in);

/* The lanes of a batch, for so many points of one shape. */
size_t mp_choose_width(const mp_plan *plan, size_t points);

#endif
