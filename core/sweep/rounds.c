/* The loop of a sweep. Cases are built a round at a time, so that their memory stays bounded. The
 * points of a round are cut into batches, which the threads take as they come; the calling thread
 * first builds the next round. */
#include "base/simd.h"
#include "sweep/run.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* Rounds begin short, since nothing else can be done while the first is built. */
enum { FIRST_CASES = 128, MOST_CASES = 2048, MOST_WEIGHT = 500000 }; /* for each thread */

/* Consecutive places whose cases have one shape. Their batches are numbered up to `end_batch`. */
typedef struct stretch {
    size_t first, end, width;
    size_t first_batch, end_batch;
} stretch;

/* The cases of a round. */
typedef struct cohort {
    size_t count;
    mp_variant *variants; /* consecutive ones */
} cohort;

typedef struct loop {
    mp_running *r;
    mp_context *ctx;
    size_t first, end;  /* places */
    size_t next, limit; /* variants that remain to be built */
    size_t length, room;
    cohort now, coming;
    stretch *stretches;
    size_t batch_count;
    _Atomic mp_status status;
    char message[MP_MESSAGE_SIZE];
    atomic_size_t taken; /* batches; the message keeps it off the cache lines of the rest */
} loop;

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static void stop(loop *l, const mp_context *ctx, mp_status status) {
    mp_status expected = MP_OK;
    if (status != MP_OK && atomic_compare_exchange_strong(&l->status, &expected, status))
        memcpy(l->message, ctx->message, sizeof l->message);
}

static mp_context thread_context(const loop *l) {
    return (mp_context){.interrupt = l->ctx->interrupt,
                        .memory_limit = l->r->result->limit / (size_t)omp_get_num_threads()};
}

/* ---- Cases ---- */

/* Those of its places that lie from `first` to before `end`. */
static void fail_places(const mp_running *r, size_t number, size_t first, size_t end,
                        const char *reason) {
    size_t index[2], own = number * r->per_variant;
    for (size_t k = first > own ? first - own : 0; k < least(r->per_variant, end - own); k++)
        mp_result_fail(r->result, mp_locate(r, number, k, index), true, reason);
}

mp_status mp_build_variant(mp_context *ctx, const mp_running *r, size_t number, mp_case **out) {
    size_t index[2], point = mp_locate(r, number, 0, index);
    MP_TRY(mp_poll(ctx));
    mp_status status = r->sweep->build(r->sweep->data, ctx, index, out);
    if (status != MP_INVALID)
        return status;
    *out = NULL;
    if (r->is_surveyed) /* a failure that is new ends the sweep */
        return mp_result_outcome(r->result, point) == MP_POINT_FAILED ? MP_OK : status;
    fail_places(r, number, 0, SIZE_MAX, ctx->message);
    return MP_OK;
}

void mp_drop_variant(const mp_running *r, mp_variant *v) {
    mp_reduction_free(v->plan.reduction);
    if (v->number >= r->held_count)
        mp_case_free(v->c);
    v->c = NULL;
    v->plan.reduction = NULL;
    v->is_planned = false;
}

static void drop_round(const mp_running *r, cohort *old) {
    for (size_t k = 0; k < old->count; k++)
        mp_drop_variant(r, &old->variants[k]);
    old->count = 0;
}

/* Roughly the numbers that a case holds. */
static size_t weight_of(const mp_case *c) {
    const mp_system *system = c->system;
    size_t weight = c->value_count + system->sites / 4;
    for (const mp_scale *s = system->scales; s < system->scales + system->scale_count; s++)
        for (size_t t = 0; t < s->net->term_count; t++)
            weight += 2 * s->net->terms[t].links->count;
    return weight;
}

static mp_status build_round(loop *l, cohort *out) {
    mp_running *r = l->r;
    size_t weight = 0, threads = (size_t)omp_get_max_threads();
    drop_round(r, out);
    while (l->status == MP_OK && l->next < l->limit && out->count < l->length &&
           (weight < MOST_WEIGHT * threads || out->count < threads)) {
        mp_variant *v = &out->variants[out->count];
        *v = (mp_variant){.number = l->next++};
        if (r->latest.is_planned && r->latest.number == v->number) {
            *v = r->latest;
            r->latest = (mp_variant){0};
        } else if (v->number < r->held_count) {
            v->c = r->held[v->number];
        } else {
            MP_TRY(mp_build_variant(l->ctx, r, v->number, &v->c));
        }
        weight += v->c ? weight_of(v->c) : 0;
        out->count++;
    }
    l->length = least(2 * l->length, l->room);
    return MP_OK;
}

static void plan_variant(loop *l, mp_context *ctx, mp_variant *v) {
    if (!v->c || v->is_planned || l->status != MP_OK)
        return;
    mp_status status = l->r->analysis->plan(ctx, v->c, &v->plan);
    v->is_planned = status == MP_OK;
    if (status != MP_INVALID) {
        stop(l, ctx, status);
        return;
    }
    fail_places(l->r, v->number, l->first, l->end, ctx->message);
    mp_drop_variant(l->r, v);
}

static void plan_round(loop *l) {
    mp_result *result = l->r->result;
#pragma omp parallel if (l->now.count > 1)
    {
        mp_context ctx = thread_context(l);
#pragma omp for schedule(guided)
        for (size_t k = 0; k < l->now.count; k++)
            plan_variant(l, &ctx, &l->now.variants[k]);
    }
    for (mp_variant *v = l->now.variants; v < l->now.variants + l->now.count; v++) {
        if (v->c && !result->allocated && l->status == MP_OK)
            stop(l, l->ctx, mp_result_allocate(l->ctx, result, &v->plan));
        v->is_usual = mp_result_packs(result, &v->plan);
    }
}

/* ---- Batches ---- */

static bool share_a_batch(const mp_variant *a, const mp_variant *b) {
    const mp_reduction *x = a->plan.reduction, *y = b->plan.reduction;
    return b->c && mp_cases_match(a->c, b->c) &&
           (x && y ? x->classes == y->classes && x->unit == y->unit && x->has_modes == y->has_modes
                   : x == y);
}

/* As many lanes as keep a batch in the first-level cache and every thread busy. A large system
 * runs alone, with its sites as the lanes. */
size_t mp_choose_width(const mp_plan *plan, size_t points) {
    double footprint = plan->footprint;
    if (points == 1 || footprint > 16384 || (points < 8 && footprint > 64))
        return 1;
    size_t width = plan->takes_most_lanes ? MP_MOST_LANES : MP_USUAL_LANES;
    size_t threads = (size_t)omp_get_max_threads();
    while (width > 8 && (footprint * (double)width > 6144 || width / 2 * threads >= points))
        width /= 2;
    return width;
}

static void cut_round(loop *l) {
    size_t each = l->r->per_variant;
    const mp_variant *last = l->now.variants + l->now.count;
    stretch *s = l->stretches;
    l->taken = l->batch_count = 0;
    for (const mp_variant *v = l->now.variants, *end; v < last; v = end) {
        end = v + 1;
        while (v->c && end < last && share_a_batch(v, end))
            end++;
        s->first = v->number * each > l->first ? v->number * each : l->first;
        s->end = least((end[-1].number + 1) * each, l->end);
        if (!v->c) {
            mp_stage_add(l->r->stage, s->end - s->first);
            continue;
        }
        s->width = mp_choose_width(&v->plan, s->end - s->first);
        s->first_batch = l->batch_count;
        s->end_batch = l->batch_count += (s->end - s->first + s->width - 1) / s->width;
        s++;
    }
}

static mp_status run_lanes(const mp_running *r, mp_work *work) {
    const mp_options *o = work->options;
    mp_gauge_begin(work->ctx->gauge, work->count,
                   mp_is_flow(work->lanes->system) ? o->times.transient + o->times.time
                                                   : (double)o->transient + (double)o->steps);
    mp_status status = r->analysis->run(work);
    mp_gauge_begin(work->ctx->gauge, 0, 0);
    bool *finished = r->result->finished;
    for (size_t lane = 0, count = status == MP_OK ? work->count : 0; lane < count; lane++)
        finished[work->points[lane]] = true;
    return status;
}

static mp_status run_batch(const loop *l, const stretch *s, size_t batch, mp_work *work) {
    const mp_running *r = l->r;
    size_t first = s->first + (batch - s->first_batch) * s->width;
    size_t count = least(s->width, s->end - first), index[2] = {0}, point = 0;
    const mp_variant *v = &l->now.variants[first / r->per_variant - l->now.variants->number];
    size_t size = v->c->value_count;
    MP_TRY(mp_poll(work->ctx));
    double *values = mp_doubles(work->arena, count * size);
    MP_TRY(work->arena->status);
    for (size_t k = 0, within = first % r->per_variant; k < count; k++, within++, values += size) {
        if (within == r->per_variant) {
            v++;
            within = 0;
        }
        size_t lane = work->count;
        bool in_same_row = k > 0 && ++index[1] < r->marked[1];
        point = in_same_row ? point + 1 : mp_locate(r, v->number, within, index);
        work->points[lane] = point;
        mp_write_axes(r, v->c, index, size, values);
        const double *passed =
            lane > 0 && work->cases[lane - 1] == v->c ? work->lanes[lane - 1].values : NULL;
        if (mp_case_check(work->ctx, v->c, values, passed) != MP_OK) {
            mp_result_fail(r->result, point, true, work->ctx->message);
            continue;
        }
        work->lanes[lane] = (mp_lane){v->c->system, values};
        work->cases[lane] = v->c;
        work->reductions[lane] = v->plan.reduction;
        work->options = &v->c->options;
        MP_TRY(mp_result_open(work, work->count++, v->is_usual ? NULL : &v->plan));
    }
    if (work->count == 0)
        return MP_OK;
    work->width = s->width;
    for (size_t lane = work->count; lane < work->width; lane++) {
        work->lanes[lane] = work->lanes[lane - 1];
        work->cases[lane] = work->cases[lane - 1];
        work->reductions[lane] = work->reductions[lane - 1];
    }
    return run_lanes(r, work);
}

/* Where batches are many, a thread takes several at once, and so keeps to its own pages. */
static void take_batches(loop *l) {
    mp_context ctx = thread_context(l);
    mp_arena arena = {.ctx = &ctx};
    mp_result *result = l->r->result;
    uint64_t mode = mp_flush_subnormals();
    size_t several = least(1 + l->batch_count / (512 * (size_t)omp_get_num_threads()), 64);
    size_t thread = (size_t)omp_get_thread_num(), uncounted = 0;
    mp_stage *stage = l->r->stage;
    ctx.gauge = stage && thread < MP_MOST_GAUGES ? &stage->progress->gauges[thread] : NULL;
    const stretch *s = l->stretches;
    for (size_t batch = 0, end = 0; l->status == MP_OK; batch++) {
        if (batch == end) {
            mp_stage_add(stage, uncounted);
            uncounted = 0;
            batch = atomic_fetch_add(&l->taken, several);
            end = batch + several;
        }
        if (batch >= l->batch_count)
            break;
        while (batch >= s->end_batch)
            s++;
        mp_work work = {.ctx = &ctx, .arena = &arena, .result = result, .columns = result->columns};
        stop(l, &ctx, run_batch(l, s, batch, &work));
        mp_arena_free(&arena);
        uncounted += least(s->width, s->end - s->first - (batch - s->first_batch) * s->width);
    }
    mp_stage_add(stage, uncounted);
    mp_restore_subnormals(mode);
}

static void run_rounds(loop *l) {
    stop(l, l->ctx, build_round(l, &l->coming));
    while (l->coming.count > 0 && l->status == MP_OK) {
        cohort finished = l->now;
        l->now = l->coming;
        l->coming = finished;
        plan_round(l);
        if (l->status != MP_OK)
            return;
        cut_round(l);
#pragma omp parallel if (l->batch_count > 1)
        {
            if (omp_get_thread_num() == 0)
                stop(l, l->ctx, build_round(l, &l->coming));
            take_batches(l);
        }
    }
}

mp_status mp_run_places(void *running, mp_context *ctx, size_t first, size_t end) {
    mp_running *r = running;
    size_t threads = (size_t)omp_get_max_threads();
    loop l = {.r = r, .ctx = ctx, .first = first, .end = end, .next = first / r->per_variant};
    l.limit = (end - 1) / r->per_variant + 1;
    l.room = least(l.limit - l.next, MOST_CASES * least(threads, 16));
    l.length = r->held_count >= l.limit ? l.room : least(l.room, FIRST_CASES * threads);
    l.now.variants = malloc(l.room * sizeof(mp_variant));
    l.coming.variants = malloc(l.room * sizeof(mp_variant));
    l.stretches = calloc(l.room, sizeof(stretch));
    if (l.now.variants && l.coming.variants && l.stretches)
        run_rounds(&l);
    else
        stop(&l, ctx, MP_OUT_OF_MEMORY(ctx));
    if (l.now.count > 0) {
        mp_drop_variant(r, &r->latest);
        r->latest = l.now.variants[--l.now.count];
    }
    drop_round(r, &l.now);
    drop_round(r, &l.coming);
    free(l.now.variants);
    free(l.coming.variants);
    free(l.stretches);
    if (l.status != MP_OK)
        mp_explain(ctx, "%s", l.message);
    return l.status;
}
