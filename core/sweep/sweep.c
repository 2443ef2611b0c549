/* A sweep from its axes to its result, alone or shared. rounds.c has the loop. */
#include "sweep/identity.h"
#include "sweep/run.h"

#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

/* A survey holds on to cases up to this size, and the rest are built again where they run. */
enum { HELD_BYTES = 200000000, BYTES_A_CASE = 600 /* besides those that identify it */ };

static void identify_question(mp_identity *id, const mp_running *r) {
    const mp_analysis *a = r->analysis;
    for (const mp_field *field = a->fields; field->name; field++)
        mp_identify_text(id, field->name);
    mp_identify_text(id, a->shapes);
    for (size_t k = 0; k < r->sweep->axis_count; k++) {
        const mp_axis *axis = &r->sweep->axes[k];
        MP_IDENTIFY_NUMBERS(id, axis->count, axis->is_start);
        mp_identify(id, axis->values, axis->values ? axis->count * sizeof(double) : 0);
    }
}

/* Every rank must pack the same dimensions: those of the first case that has a plan. */
static mp_status try_first_plan(mp_context *ctx, mp_running *r, mp_variant *v) {
    if (!v->c || r->result->allocated)
        return MP_OK;
    mp_status status = r->analysis->plan(ctx, v->c, &v->plan);
    if (status != MP_OK)
        return status == MP_INVALID ? MP_OK : status;
    v->is_planned = true;
    r->latest = *v;
    *v = (mp_variant){0};
    return mp_result_allocate(ctx, r->result, &r->latest.plan);
}

/* Builds every case, on every rank. Only so can work be known to be the same, since a builder may
 * do anything; and whatever else the builder does then happens everywhere. */
static mp_status survey(mp_context *ctx, mp_running *r, mp_identity *id) {
    size_t most = r->analysis->keeps_systems ? SIZE_MAX
                  : ctx->memory_limit > 0 && ctx->memory_limit / 4 < HELD_BYTES
                      ? ctx->memory_limit / 4
                      : HELD_BYTES;
    size_t room = most / BYTES_A_CASE + 1;
    r->held = calloc(r->variant_count < room ? r->variant_count : room, sizeof(mp_case *));
    if (!r->held)
        return MP_OUT_OF_MEMORY(ctx);
    for (size_t number = 0, before = id->bytes; number < r->variant_count; number++) {
        mp_variant v = {.number = number};
        bool holds = id->bytes - before + number * BYTES_A_CASE <= most;
        MP_TRY(mp_build_variant(ctx, r, number, &v.c));
        if (v.c)
            mp_identify_case(id, v.c);
        else
            mp_identify_text(id, "refused");
        if (holds)
            r->held[r->held_count++] = v.c;
        mp_status status = try_first_plan(ctx, r, &v);
        mp_drop_variant(r, &v);
        MP_TRY(status);
    }
    r->is_surveyed = true;
    return MP_OK;
}

/* How many points in a row have one shape, on average, to judge by the cases that are held. */
static size_t points_alike(const mp_running *r) {
    size_t shapes = 1;
    for (size_t k = 1; k < r->held_count; k++)
        shapes += r->held[k - 1] && r->held[k] && !mp_cases_match(r->held[k - 1], r->held[k]);
    return r->held_count * r->per_variant / shapes;
}

/* A full batch for each thread, unless that would leave some rank without work. */
static size_t choose_grain(const mp_running *r, size_t ranks) {
    size_t points = r->result->points, each = (points + ranks - 1) / ranks;
    size_t width = mp_choose_width(&r->latest.plan, ranks > 1 ? (each + 1) / 2 : each);
    size_t alike = points_alike(r);
    size_t grain =
        (alike < width && r->held_count > 1 ? alike : width) * (size_t)omp_get_max_threads();
    return grain < each ? grain : each;
}

static mp_status run_points(mp_context *ctx, mp_running *r, mp_sharing how, const char *name) {
    size_t points = r->result->points;
    if ((how.team && how.team->is_apart) || (!how.checkpoint && (!how.team || points == 1)))
        return mp_run_places(r, ctx, 0, points);
    mp_identity id = {0};
    mp_identify_text(&id, name);
    identify_question(&id, r);
    MP_TRY(survey(ctx, r, &id));
    mp_tasks tasks = {.count = points,
                      .grain = choose_grain(r, how.team ? how.team->size : 1),
                      .identity = id.digest,
                      .data = r,
                      .run = mp_run_places,
                      .pack = mp_pack_places,
                      .unpack = mp_unpack_places};
    return mp_share(ctx, how, &tasks);
}

mp_status mp_result_settle(mp_context *ctx, const mp_sweep *sweep, mp_result *result) {
    MP_TRY(mp_result_close(ctx, result));
    return result->analysis->finish ? result->analysis->finish(ctx, sweep, result) : MP_OK;
}

/* The marks of finished points outlast it only if it is interrupted among them. */
static mp_status run_and_settle(mp_context *ctx, mp_running *r, mp_sharing how, const char *name) {
    mp_result *result = r->result;
    bool is_new = mp_creates_checkpoint(how);
    result->finished = calloc(result->points, sizeof(bool));
    if (!result->finished)
        return MP_OUT_OF_MEMORY(ctx);
    mp_status status = run_points(ctx, r, how, name);
    mp_drop_variant(r, &r->latest);
    for (size_t k = 0; k < r->held_count; k++)
        mp_case_free(r->held[k]);
    free(r->held);
    if (status != MP_INTERRUPTED) {
        free(result->finished);
        result->finished = NULL;
    }
    MP_TRY(status);
    status = mp_result_settle(ctx, r->sweep, result);
    if (status == MP_INVALID && is_new && how.checkpoint) /* it holds nothing but failures */
        (void)unlink(how.checkpoint);
    return status;
}

mp_status mp_run_partly(mp_context *ctx, const mp_analysis *analysis, const mp_sweep *sweep,
                        mp_sharing how, const char *name, mp_result **out) {
    mp_running r = {.analysis = analysis, .sweep = sweep};
    for (size_t axis = 0; axis < 2; axis++) {
        bool marked = axis < sweep->axis_count && sweep->axes[axis].values;
        r.lengths[axis] = axis < sweep->axis_count ? sweep->axes[axis].count : 1;
        r.rebuilt[axis] = marked ? 1 : r.lengths[axis];
        r.marked[axis] = marked ? r.lengths[axis] : 1;
    }
    double points = (double)r.lengths[0] * (double)r.lengths[1];
    if (sweep->axis_count > 2 || points < 1 || points > MP_MOST_POINTS)
        return MP_REFUSE(ctx, "a sweep has at most two axes and 1 to 10^8 points, not %.6g",
                         points);
    r.variant_count = r.rebuilt[0] * r.rebuilt[1];
    r.per_variant = r.marked[0] * r.marked[1];
    mp_result *result = NULL;
    mp_status status = mp_result_create(ctx, analysis, (size_t)points, &result);
    r.result = result;
    r.stage = mp_stage_begin(ctx->progress, (size_t)points, true);
    if (status == MP_OK)
        status = run_and_settle(ctx, &r, how, name);
    mp_stage_end(r.stage);
    if (status == MP_OK || (status == MP_INTERRUPTED && result->finished))
        *out = result;
    else
        mp_result_free(result);
    return status;
}

mp_status mp_run_shared(mp_context *ctx, const mp_analysis *analysis, const mp_sweep *sweep,
                        mp_sharing how, const char *name, mp_result **out) {
    mp_result *result = NULL;
    mp_status status = mp_run_partly(ctx, analysis, sweep, how, name, &result);
    if (status == MP_OK)
        *out = result;
    else
        mp_result_free(result);
    return status;
}

mp_status mp_run(mp_context *ctx, const mp_analysis *analysis, const mp_sweep *sweep,
                 mp_result **out) {
    return mp_run_shared(ctx, analysis, sweep, (mp_sharing){0}, NULL, out);
}

typedef struct lone_point {
    mp_system *system;
    const mp_options *options;
} lone_point;

static mp_status build_lone(void *data, mp_context *ctx, const size_t index[2], mp_case **out) {
    const lone_point *point = data;
    (void)index;
    return mp_case_create(ctx, point->system, point->options, out);
}

mp_status mp_run_once(mp_context *ctx, const mp_analysis *analysis, mp_system *system,
                      const mp_options *options, mp_result **out) {
    mp_sweep sweep = {.build = build_lone, .data = &(lone_point){system, options}};
    return mp_run(ctx, analysis, &sweep, out);
}
