#include "system/draws.h"

#include "base/random.h"
#include "base/simd.h"
#include "system/calls.h"

enum { MOST_TRIES = 200 };

uint64_t mp_stream_key(uint64_t seed, mp_stream stream) {
    return mp_scramble(mp_scramble(seed + 1) + stream);
}

static uint64_t subkey(uint64_t key, uint64_t index) {
    return mp_scramble(key + (index + 1) * 0x9e3779b97f4a7c15U);
}

/* ---- One draw ---- */

/* The C library's logarithm and cosine take one number at a time. These are within a few units in
 * the last place, and give the same bits with every instruction set. */

/* For x = 2^e m, with m near 1: ln x = e ln 2 + 2 artanh((m - 1) / (m + 1)). */
MP_INLINE double logarithm(double x) {
    union {
        double real;
        uint64_t bits;
    } m = {x}, e = {0x1p52};
    uint64_t biased = (m.bits + (UINT64_C(0x96) << 44)) >> 52; /* rounds up above sqrt(2) */
    m.bits -= (biased - 1023) << 52;
    e.bits |= biased;
    double s = (m.real - 1) / (m.real + 1), sum = 0;
#pragma GCC unroll 10
    for (int odd = 21; odd > 1; odd -= 2)
        sum = (sum + 2.0 / odd) * (s * s);
    return (e.real - (0x1p52 + 1023)) * M_LN2 + (2 * s + s * sum);
}

/* cos(2 pi v) for v in [0, 1], as the sine of at most a quarter turn. */
MP_INLINE double cosine_of_turns(double v) {
    double x = 2 * M_PI * (fabs(v - 0.5) - 0.25), sum = 0;
#pragma GCC unroll 10
    for (int odd = 21; odd > 1; odd -= 2)
        sum = (1 - sum) * (x * x * (1.0 / (odd * (odd - 1))));
    return x - x * sum;
}

/* Box and Muller's method. */
MP_INLINE double standard_normal(double u, double v) {
    return sqrt(-2 * logarithm(1 - u)) * cosine_of_turns(v);
}

double mp_draw(uint64_t key, uint64_t counter, double mean, mp_scatter scatter, double low,
               double high) {
    key = subkey(key, counter);
    for (uint64_t try = 0; try < MOST_TRIES; try++) {
        double u = mp_uniform(key, 2 * try), x = mean + scatter.uniform * (2 * u - 1);
        if (scatter.normal > 0)
            x = mean + scatter.normal * standard_normal(u, mp_uniform(key, 2 * try + 1));
        if (x >= low && x <= high)
            return x;
    }
    return mean;
}

/* ---- The draws of a plugin call ---- */

/* The places of a chunk that have something to draw. */
typedef struct places {
    size_t count, indices[MP_LONGEST_BATCH];
    const double *slots[MP_LONGEST_BATCH], *mu[MP_LONGEST_BATCH]; /* the means */
    const mp_scatter *scatters[MP_LONGEST_BATCH];                 /* of the slots, then of mu */
    uint64_t keys[MP_LONGEST_BATCH];
} places;

/* One number of each place. */
typedef struct quantity {
    const double *const *means;
    const uint64_t *keys;
    size_t item, scatter; /* where it stands among the means, and among the scatters */
    uint64_t counter;
    double low, high;
} quantity;

static void find_places(const mp_engine *e, const mp_chunk *chunk, places *out) {
    size_t levels = e->form->levels, lane = chunk->first % e->lanes, count = 0;
    for (size_t i = 0, cell = chunk->first / e->lanes; i < chunk->count; cell++, lane = 0) {
        size_t site = levels > 1 ? cell / levels : cell, level = cell - site * levels;
        const mp_patch *patch = mp_patch_at(e->system, site);
        for (; lane < e->lanes && i < chunk->count; lane++, i++) {
            if (!patch->is_random)
                continue;
            const double *values = e->points[lane].values;
            out->indices[count] = i;
            out->slots[count] = mp_form_site(patch->form, values + patch->slots, level).slots;
            out->mu[count] = values + patch->mu;
            out->scatters[count] = mp_patch_scatter(patch, values);
            out->keys[count++] = subkey(subkey(e->keys[lane], e->time), site);
        }
    }
    out->count = count;
}

/* What mp_draw() gives at each place where the quantity is random. The first tries go together. */
MP_VECTORISED(static, draw_together, (const places *all, const quantity *q, double *row),
              (all, q, row)) {
    size_t count = all->count, scattered = 0, normal = 0;
    for (size_t j = 0; j < count; j++) {
        scattered += mp_is_scattered(all->scatters[j][q->scatter]);
        normal += all->scatters[j][q->scatter].normal > 0;
    }
    if (scattered == 0)
        return;
    uint64_t keys[MP_LONGEST_BATCH];
    double u[MP_LONGEST_BATCH], z[MP_LONGEST_BATCH];
    for (size_t j = 0; j < count; j++)
        keys[j] = subkey(q->keys[j], q->counter);
    for (size_t j = 0; j < count; j++)
        u[j] = mp_uniform(keys[j], 0);
    if (normal > 0) {
        for (size_t j = 0; j < count; j++)
            z[j] = mp_uniform(keys[j], 1);
        MP_EACH (j, count)
            z[j] = standard_normal(u[j], z[j]);
    }
    for (size_t j = 0; j < count; j++) {
        mp_scatter scatter = all->scatters[j][q->scatter];
        double mean = q->means[j][q->item];
        double x = mean + scatter.uniform * (2 * u[j] - 1);
        if (normal > 0 && scatter.normal > 0)
            x = mean + scatter.normal * z[j];
        if (!mp_is_scattered(scatter))
            x = mean;
        else if (!(x >= q->low && x <= q->high))
            x = mp_draw(q->keys[j], q->counter, mean, scatter, q->low, q->high);
        row[all->indices[j]] = x;
    }
}

/* Both ends of a fuzzy parameter, at every level, take the same draw. */
static void draw_slots(const mp_chunk *chunk, const places *all, size_t try) {
    const mp_form *form = chunk->form;
    uint64_t keys[MP_LONGEST_BATCH];
    for (size_t j = 0; j < all->count; j++)
        keys[j] = subkey(all->keys[j], try);
    for (size_t k = 0; k < form->parameters; k++) {
        const mp_parameter *p = &form->model->parameters[k];
        bool bounded = p->low != 0 || p->high != 0;
        for (size_t i = 0, at = form->shape.offsets[k]; i < form->shape.lengths[k]; i++, at++)
            draw_together(all,
                          &(quantity){all->slots, keys, at, at, p->type == MP_FUZZY ? at - i : at,
                                      bounded ? p->low : -INFINITY, bounded ? p->high : INFINITY},
                          chunk->slots + at * chunk->batch.slot_stride);
    }
}

/* Derives the model's constants, and keeps only the places whose parameters it refuses. */
static void keep_refused(const mp_engine *e, const mp_chunk *chunk, places *all) {
    const mp_shape *shape = &chunk->form->shape;
    size_t kept = 0;
    for (size_t j = 0; chunk->form->prepare && j < all->count; j++) {
        for (size_t k = 0; k < shape->constants; k++)
            e->drawn[k] = chunk->slots[k * chunk->batch.slot_stride + all->indices[j]];
        if (mp_chunk_load(chunk, all->indices[j], &(mp_site){shape, e->drawn}))
            continue;
        all->indices[kept] = all->indices[j];
        all->slots[kept] = all->slots[j];
        all->scatters[kept] = all->scatters[j];
        all->keys[kept++] = all->keys[j];
    }
    all->count = kept;
}

/* Parameters that the model refuses together are all drawn again. */
void mp_redraw(mp_engine *e) {
    places all;
    for (const mp_chunk *chunk = e->chunks; chunk < e->chunks + e->chunk_count; chunk++) {
        const mp_form *form = chunk->form;
        find_places(e, chunk, &all);
        for (size_t c = 0; e->mu && c < e->components; c++)
            draw_together(&all,
                          &(quantity){all.mu, all.keys, c, form->shape.constants + c,
                                      MOST_TRIES + (form->fuzzy ? 0 : c), 0, 1},
                          e->mu + c * e->stride + chunk->first);
        for (size_t try = 0; all.count > 0 && try < MOST_TRIES; try++) {
            draw_slots(chunk, &all, try);
            keep_refused(e, chunk, &all);
        }
        for (size_t j = 0; j < all.count; j++)
            mp_chunk_load(chunk, all.indices[j], &(mp_site){&form->shape, all.slots[j]});
    }
}
