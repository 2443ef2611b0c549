#include "sweep/result.h"

#include "metapop/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const mp_outcome_names[] = {"ok", "superstable", "diverged", "failed", NULL};

static const char *const remedy =
    "Use fewer points or steps, or keep less of them with every= or only=.";

mp_dims mp_dims_of(size_t length) {
    return (mp_dims){1, {length}};
}

mp_dims mp_dims_append(mp_dims dims, size_t length) {
    dims.lengths[dims.rank++] = length;
    return dims;
}

mp_dims mp_dims_with_sites(mp_dims dims, const mp_system *system) {
    mp_extent extent = mp_system_extent(system);
    if (extent.grid.rank == 2)
        return mp_dims_append(mp_dims_append(dims, extent.grid.cells[0]), extent.grid.cells[1]);
    return extent.scales > 0 ? mp_dims_append(dims, extent.sites) : dims;
}

mp_dims mp_dims_with_state(mp_dims dims, const mp_system *system) {
    mp_extent extent = mp_system_extent(system);
    dims = mp_dims_with_sites(dims, system);
    if (extent.fuzzy)
        dims = mp_dims_append(dims, extent.levels);
    return extent.components > 1 ? mp_dims_append(dims, extent.components) : dims;
}

size_t mp_dims_size(const mp_dims *dims) {
    size_t size = 1;
    for (size_t k = 0; k < dims->rank; k++)
        size *= dims->lengths[k];
    return size;
}

/* As a double, which cannot overflow. */
static double bytes_of(const mp_dims *dims) {
    double bytes = sizeof(double);
    for (size_t k = 0; k < dims->rank; k++)
        bytes *= (double)dims->lengths[k];
    return bytes;
}

static bool same_dims(const mp_dims *a, const mp_dims *b) {
    bool same = a->rank == b->rank;
    for (size_t k = 0; same && k < a->rank; k++)
        same = a->lengths[k] == b->lengths[k];
    return same;
}

/* Counts memory against the limit of the whole result, which a thread's share would understate. */
static mp_status charge(mp_context *ctx, mp_result *result, double bytes) {
    size_t share = ctx->memory_limit;
    ctx->memory_limit = result->limit;
    mp_status status = mp_afford(ctx, (double)result->bytes + bytes, "the result", remedy);
    ctx->memory_limit = share;
    if (status == MP_OK)
        result->bytes += (size_t)bytes;
    return status;
}

mp_status mp_result_create(mp_context *ctx, const mp_analysis *analysis, size_t points,
                           mp_result **out) {
    mp_result *result = *out = calloc(1, sizeof *result);
    if (!result)
        return MP_OUT_OF_MEMORY(ctx);
    result->analysis = analysis;
    result->points = points;
    result->failures[0] = result->failures[1] = result->blow_up = (mp_failure){.point = points};
    result->limit = ctx->memory_limit;
    result->grid = (mp_grid_notes){INFINITY, 0, INFINITY, 0};
    while (analysis->fields[result->field_count].name)
        result->field_count++;
    result->field_count += analysis->finish != NULL;
    MP_TRY(charge(ctx, result, (double)points * sizeof(double)));
    result->columns[0].size = 1;
    result->columns[0].packed = calloc(points, sizeof(double));
    return result->columns[0].packed ? MP_OK : MP_OUT_OF_MEMORY(ctx);
}

mp_status mp_result_allocate(mp_context *ctx, mp_result *result, const mp_plan *plan) {
    double bytes = result->analysis->keeps_systems ? 128 : 0;
    for (size_t f = 1; f < result->field_count; f++)
        bytes += bytes_of(&plan->dims[f]);
    MP_TRY(charge(ctx, result, bytes * (double)result->points));
    for (size_t f = 1; f < result->field_count; f++) {
        mp_column *column = &result->columns[f];
        column->dims = plan->dims[f];
        column->size = mp_dims_size(&column->dims);
        column->packed = mp_calloc(column->size * result->points + 1, sizeof(double));
        if (!column->packed)
            return MP_OUT_OF_MEMORY(ctx);
    }
    if (result->analysis->keeps_systems) {
        result->kept = calloc(result->points, sizeof(mp_kept));
        if (!result->kept)
            return MP_OUT_OF_MEMORY(ctx);
    }
    result->allocated = true;
    return MP_OK;
}

static mp_status allow_own(mp_context *ctx, mp_result *result, mp_column *column) {
    mp_status status = MP_OK;
#pragma omp critical(mp_result)
    if (!column->own) {
        status = charge(ctx, result, (double)result->points * sizeof(mp_array));
        column->own = status == MP_OK ? calloc(result->points, sizeof(mp_array)) : NULL;
    }
    MP_TRY(status);
    return column->own ? MP_OK : MP_OUT_OF_MEMORY(ctx);
}

mp_status mp_result_resize(mp_context *ctx, mp_result *result, size_t field, size_t point,
                           mp_dims dims) {
    mp_column *column = &result->columns[field];
    if (!column->own)
        MP_TRY(allow_own(ctx, result, column));
    mp_array *own = &column->own[point];
    MP_TRY(charge(ctx, result, bytes_of(&dims)));
    if (own->data)
        result->bytes -= (size_t)bytes_of(&own->dims);
    free(own->data);
    *own = (mp_array){dims, calloc(mp_dims_size(&dims) + 1, sizeof(double))};
    return own->data ? MP_OK : MP_OUT_OF_MEMORY(ctx);
}

mp_status mp_output_resize(mp_work *work, size_t lane, size_t field, mp_dims dims) {
    return mp_result_resize(work->ctx, work->result, field, work->points[lane], dims);
}

bool mp_result_packs(const mp_result *result, const mp_plan *plan) {
    bool same = true;
    for (size_t f = 1; same && f < result->field_count; f++)
        same = same_dims(&plan->dims[f], &result->columns[f].dims);
    return same;
}

mp_status mp_result_open(mp_work *work, size_t lane, const mp_plan *plan) {
    mp_result *result = work->result;
    for (size_t f = 1; plan && f < result->field_count; f++)
        if (!same_dims(&plan->dims[f], &result->columns[f].dims))
            MP_TRY(mp_output_resize(work, lane, f, plan->dims[f]));
    if (!result->kept)
        return MP_OK;
    mp_kept *kept = &result->kept[work->points[lane]];
    mp_system *system = work->cases[lane]->system;
    kept->values = malloc(system->value_count * sizeof(double));
    if (!kept->values)
        return MP_OUT_OF_MEMORY(work->ctx);
    memcpy(kept->values, work->lanes[lane].values, system->value_count * sizeof(double));
    kept->system = mp_system_retain(system);
    return MP_OK;
}

mp_array mp_result_get(const mp_result *result, size_t field, size_t point) {
    const mp_column *column = &result->columns[field];
    const mp_array *own = column->own;
    return own && own[point].data ? own[point]
                                  : (mp_array){column->dims, mp_column_data(column, point)};
}

mp_array mp_result_packed(const mp_result *result, size_t field) {
    const mp_column *column = &result->columns[field];
    return (mp_array){column->dims, column->own ? NULL : column->packed};
}

static void blank(mp_result *result, size_t point) {
    for (size_t f = 1; f < result->field_count; f++) {
        const mp_field *field = &result->analysis->fields[f];
        double none = field->type == MP_TRUTHS ? 0 : NAN;
        for (size_t k = 0; field->type == MP_LABELS && field->labels[k]; k++)
            none = (double)k;
        mp_array array = mp_result_get(result, f, point);
        for (size_t i = 0, size = mp_dims_size(&array.dims); i < size; i++)
            array.data[i] = none;
    }
}

void mp_conclude(mp_work *work, size_t lane, mp_outcome outcome) {
    *mp_output(work, lane, 0) = outcome;
    /* A run is kept as far as it went, since it shows how the orbit escapes. */
    if (outcome == MP_POINT_DIVERGED && !work->result->kept)
        blank(work->result, work->points[lane]);
}

void mp_keep_first(mp_failure *first, size_t point, const char *reason) {
    if (point >= first->point)
        return;
#pragma omp critical(mp_result)
    if (point < first->point) {
        first->point = point;
        (void)snprintf(first->reason, sizeof first->reason, "%s", reason);
    }
}

void mp_result_fail(mp_result *result, size_t point, bool refused, const char *reason) {
    result->columns[0].packed[point] = MP_POINT_FAILED;
    if (result->finished)
        result->finished[point] = true;
    mp_keep_first(&result->failures[refused], point, reason);
}

void mp_result_note_blow_up(mp_result *result, size_t point, const char *reason) {
    mp_keep_first(&result->blow_up, point, reason);
}

void mp_result_note_grid(mp_result *result, mp_grid_notes own) {
#pragma omp critical(mp_result)
    result->grid = (mp_grid_notes){fmin(result->grid.shortest_step, own.shortest_step),
                                   fmax(result->grid.longest_step, own.longest_step),
                                   fmin(result->grid.cells_per_wave, own.cells_per_wave),
                                   fmax(result->grid.overshot_rate, own.overshot_rate)};
}

mp_grid_notes mp_result_grid_notes(const mp_result *result) {
    return result->grid;
}

void mp_fail(mp_work *work, size_t lane) {
    mp_result_fail(work->result, work->points[lane], false, work->ctx->message);
}

mp_status mp_fail_if_invalid(mp_work *work, size_t lane, mp_status status) {
    if (status != MP_INVALID)
        return status;
    mp_fail(work, lane);
    return MP_OK;
}

static const mp_failure *failure_at(const mp_result *result, size_t index) {
    return &result->failures[(result->failures[1].point < result->failures[0].point) != index];
}

mp_status mp_result_close(mp_context *ctx, mp_result *result) {
    size_t failures = 0, first = result->finished ? 0 : failure_at(result, 0)->point;
    for (size_t point = first; point < result->points; point++) {
        MP_TRY(mp_poll(ctx));
        if (mp_result_outcome(result, point) == MP_POINT_FAILED)
            failures++;
        else if (result->finished && !result->finished[point])
            result->columns[0].packed[point] = MP_POINT_UNFINISHED;
        else
            continue;
        if (result->allocated)
            blank(result, point);
    }
    return failures < result->points ? MP_OK : MP_REFUSE(ctx, "%s", mp_result_reason(result, 0));
}

mp_headway mp_result_headway(const mp_result *result) {
    mp_headway h = {0};
    for (size_t point = 0; point < result->points; point++) {
        bool is_done = !result->finished || result->finished[point];
        h.done += is_done;
        h.answered += is_done && mp_result_outcome(result, point) < MP_POINT_FAILED;
    }
    return h;
}

const mp_field *mp_analysis_fields(const mp_analysis *analysis, bool is_flow) {
    return is_flow && analysis->flow_fields ? analysis->flow_fields : analysis->fields;
}

size_t mp_result_points(const mp_result *result) {
    return result->points;
}

mp_outcome mp_result_outcome(const mp_result *result, size_t point) {
    return (mp_outcome)result->columns[0].packed[point];
}

const char *mp_result_reason(const mp_result *result, size_t index) {
    const mp_failure *failure = failure_at(result, index);
    return failure->point < result->points ? failure->reason : NULL;
}

const char *mp_result_blow_up(const mp_result *result) {
    return result->blow_up.point < result->points ? result->blow_up.reason : NULL;
}

void mp_result_free(mp_result *result) {
    if (!result)
        return;
    for (mp_column *column = result->columns; column < result->columns + result->field_count;
         column++) {
        mp_array *own = column->own;
        for (size_t point = 0; own && point < result->points; point++)
            free(own[point].data);
        free(own);
        free(column->packed);
    }
    for (size_t point = 0; result->kept && point < result->points; point++) {
        mp_system_release(result->kept[point].system);
        free(result->kept[point].values);
        free(result->kept[point].observed);
    }
    free(result->kept);
    free(result->finished);
    free(result);
}
