/* The inside of a result. Threads write different points at once. */
#ifndef SWEEP_RESULT_H
#define SWEEP_RESULT_H

#include "metapop/restore.h"
#include "sweep/work.h"

typedef struct mp_kept {
    mp_system *system;
    double *values;
    double *observed; /* of a restored run: its observables, which it needs no model for */
} mp_kept;

typedef struct mp_failure {
    atomic_size_t point; /* the number of points if there is none */
    char reason[MP_MESSAGE_SIZE];
} mp_failure;

struct mp_result {
    const mp_analysis *analysis;
    size_t points, field_count;
    bool allocated;
    mp_column columns[MP_MOST_FIELDS];
    mp_kept *kept;  /* by point, if the analysis keeps systems */
    bool *finished; /* by point, until all are */
    size_t limit;
    atomic_size_t bytes;
    mp_failure failures[2]; /* the first point that had no answer, and the first that was refused */
    mp_failure blow_up;
    mp_grid_notes grid;
};

/* Allocates only the statuses; the other fields wait for the first plan. */
mp_status mp_result_create(mp_context *ctx, const mp_analysis *analysis, size_t points,
                           mp_result **out);
mp_status mp_result_allocate(mp_context *ctx, mp_result *result, const mp_plan *plan);
bool mp_result_packs(const mp_result *result, const mp_plan *plan);
/* Makes room for the point of one lane. `plan` may be NULL if the result packs it. */
mp_status mp_result_open(mp_work *work, size_t lane, const mp_plan *plan);
/* Replaces the failure if this point comes before its own. */
void mp_keep_first(mp_failure *first, size_t point, const char *reason);
void mp_result_fail(mp_result *result, size_t point, bool refused, const char *reason);
void mp_result_note_blow_up(mp_result *result, size_t point, const char *reason);
void mp_result_note_grid(mp_result *result, mp_grid_notes own);
/* Blanks the failed and the unfinished points, or fails if all have failed. */
mp_status mp_result_close(mp_context *ctx, mp_result *result);

#endif
