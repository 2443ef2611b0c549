/* The loops of MP_FUSED must give what the step does. They are asked for the same results: a unit
 * tangent picks out a column of the Jacobian, and a step of FTCS holds the rates. */
#include "base/simd.h"
#include "base/trial.h"
#include "check/lanes.h"
#include "model/services.h"

enum { EDGE = 8 }; /* lanes on either side of a row */

/* Rows of lanes. Their edges hold MP_UNSET. */
typedef struct bench {
    const mp_comparison *c;
    const mp_sample *s;
    mp_batch batch;
    double *slots, *state, *tangent;
} bench;

static double *take_rows(const bench *b, size_t rows) {
    size_t size = rows * b->batch.stride;
    double *array = mp_doubles(b->s->arena, size + EDGE);
    for (size_t k = 0; array && k < size; k++)
        array[k] = MP_UNSET;
    return array ? array + EDGE : NULL;
}

static void seat(const bench *b, size_t lane, size_t point) {
    const mp_sample *s = b->s;
    for (size_t k = 0; k < s->width; k++)
        b->slots[k * b->batch.stride + lane] = s->slots[point * s->width + k];
    for (size_t row = 0; row < s->rows; row++)
        b->state[row * b->batch.stride + lane] = b->c->probe->states[point * s->rows + row];
}

static mp_status check_edges(const bench *b, const char *loop, const double *array) {
    for (size_t row = 0; row < b->s->rows; row++, array += b->batch.stride)
        for (size_t k = 0; k < EDGE; k++)
            if (*(array - 1 - k) != MP_UNSET || array[b->s->count + k] != MP_UNSET)
                return MP_REFUSE(b->s->ctx, "%s of MP_FUSED writes out of bounds", loop);
    return MP_OK;
}

static mp_status judge(const bench *b, const char *loop, size_t point, size_t result, double got) {
    const mp_probe *p = b->c->probe;
    size_t at = point * p->results + result;
    if (mp_agrees(b->c, at, got, 1e-9))
        return MP_OK;
    return MP_REFUSE(b->s->ctx,
                     "in %s, %s is %.12g, but %.12g in %s of MP_FUSED, at %s. Make the table from "
                     "this step with MP_FUSE, or leave it out",
                     p->name.text, mp_result_name(p, result).text, b->c->expected[at], got, loop,
                     mp_point_text(b->s, point, p->states + point * b->s->rows).text);
}

/* A zero of the tangent would turn an infinite entry into NaN. */
static bool has_finite_results(const bench *b, size_t point) {
    size_t results = b->c->probe->results;
    for (size_t k = point * results; k < (point + 1) * results; k++)
        if (!isfinite(b->c->expected[k]) || isinf(b->c->slack[k]))
            return false;
    return true;
}

static mp_status check_carry(const bench *b) {
    const mp_sample *s = b->s;
    size_t stride = b->batch.stride;
    mp_trial_note(s->ctx, "in carry of MP_FUSED");
    for (size_t point = 0; point < s->count; point++)
        seat(b, point, point);
    for (size_t by = 0; by < s->rows; by++) {
        for (size_t row = 0; row < s->rows; row++)
            for (size_t point = 0; point < s->count; point++)
                b->tangent[row * stride + point] = row == by;
        s->form->fused.carry(&b->batch, b->tangent);
        MP_TRY(check_edges(b, "carry", b->batch.next));
        MP_TRY(check_edges(b, "carry", b->tangent));
        for (size_t point = 0; point < s->count; point++)
            for (size_t row = 0; row < s->rows && has_finite_results(b, point); row++) {
                size_t at = row * stride + point;
                MP_TRY(judge(b, "carry", point, row, b->batch.next[at]));
                MP_TRY(judge(b, "carry", point, (row + 1) * s->rows + by, b->tangent[at]));
            }
    }
    return MP_OK;
}

/* All lanes share their parameters, so each point takes a call, among the states of the others. */
static mp_status check_diffuse(const bench *b) {
    const mp_sample *s = b->s;
    double *weights = b->tangent;
    mp_stencil stencil = {.below = 3, .beside = 1, .dt = 0.5, .weights = weights};
    mp_trial_note(s->ctx, "in diffuse of MP_FUSED");
    for (size_t row = 0; row < s->rows; row++)
        weights[row] = 0.125 / (double)(row + 1);
    for (size_t point = 0; point < s->count; point++)
        seat(b, point, point);
    for (size_t point = 0; point < s->count; point++) {
        for (size_t k = 0; k < s->width; k++)
            for (size_t lane = 0; lane < s->count; lane++)
                b->slots[k * b->batch.stride + lane] = s->slots[point * s->width + k];
        s->form->fused.diffuse(&b->batch, &stencil, b->batch.next);
        MP_TRY(check_edges(b, "diffuse", b->batch.next));
        for (size_t row = 0, at = point; row < s->rows; row++, at += b->batch.stride) {
            const double *x = b->state + at;
            double rate = b->c->expected[point * b->c->probe->results + row];
            double error = b->batch.next[at] - mp_diffused(x, stencil, row, rate);
            /* A small rate is lost in the rounding of the cell and its neighbours. */
            double size = fabs(*(x - 3)) + fabs(*(x - 1)) + fabs(x[0]) + fabs(x[1]) + fabs(x[3]);
            if (isfinite(rate) && !(fabs(error) <= 1e-14 * size))
                MP_TRY(judge(b, "diffuse", point, row, rate + error / stencil.dt));
        }
    }
    return MP_OK;
}

mp_status mp_check_fused(const mp_comparison *c) {
    const mp_probe *p = c->probe;
    const mp_sample *s = p->sample;
    bool is_flow = s->form->model->time == MP_FLOW;
    if (p->kind != MP_STEP_RULE ||
        !(is_flow ? s->form->fused.diffuse && !p->derives : s->form->fused.carry && p->derives))
        return MP_OK;
    size_t stride = EDGE + s->count + EDGE;
    bench b = {.c = c,
               .s = s,
               .batch = {.lanes = s->count,
                         .stride = stride,
                         .slot_stride = stride,
                         .rows = s->rows,
                         .stage = p->stage,
                         .shape = &s->form->shape,
                         .services = &mp_host_services}};
    b.batch.slots = b.slots = take_rows(&b, s->width);
    b.batch.state = b.state = take_rows(&b, s->rows);
    b.batch.next = take_rows(&b, s->rows);
    b.tangent = take_rows(&b, s->rows);
    MP_TRY(s->arena->status);
    for (b.batch.isa = MP_PORTABLE; b.batch.isa <= mp_chosen_isa; b.batch.isa++)
        MP_TRY(is_flow ? check_diffuse(&b) : check_carry(&b));
    return MP_OK;
}
