/* An eigenvalue is known only to 1e-16 of the largest, and over a long cycle a species that is
 * absent may invade by a factor of 1e20. But it makes the product block triangular, so each
 * irreducible block is solved alone and keeps its own accuracy. */
#include "cycle/multipliers.h"

#include "base/arena.h"

#include <math.h>

enum { REACHED = 1, REACHES = 2, SOLVED = 4 };

typedef struct blocks {
    size_t order, stride;
    const double *product;
    unsigned char *marks;
    size_t *members;
    double *dense;
} blocks;

/* Marks the unsolved indices that chains of nonzero entries join to `first` in one direction. */
static void spread(const blocks *b, size_t first, unsigned char mark) {
    size_t count = 1;
    b->members[0] = first;
    b->marks[first] |= mark;
    for (size_t next = 0; next < count; next++)
        for (size_t i = b->members[next], j = 0; j < b->order; j++)
            if (!(b->marks[j] & (mark | SOLVED)) &&
                b->product[mark == REACHED ? i * b->stride + j : j * b->stride + i] != 0) {
                b->marks[j] |= mark;
                b->members[count++] = j;
            }
}

/* Copies the block that holds `first`, and returns its order. */
static size_t take_block(const blocks *b, size_t first) {
    size_t count = 0;
    spread(b, first, REACHED);
    spread(b, first, REACHES);
    for (size_t i = 0; i < b->order; i++) {
        if (b->marks[i] == (REACHED | REACHES))
            b->members[count++] = i;
        b->marks[i] = b->marks[i] >= (REACHED | REACHES) ? SOLVED : 0;
    }
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            b->dense[i * count + j] = b->product[b->members[i] * b->stride + b->members[j]];
    return count;
}

static mp_status solve_blocks(mp_context *ctx, const blocks *b, mp_complex *out) {
    for (size_t first = 0; first < b->order; first++) {
        if (b->marks[first] == SOLVED)
            continue;
        size_t count = take_block(b, first);
        MP_TRY(mp_poll(ctx));
        MP_TRY(mp_eigenvalues(ctx, count, b->dense, out));
        mp_sort_by_modulus(count, out);
        double radius = hypot(out->re, out->im);
        for (size_t k = 0; k < count; k++, out++)
            if (radius > 1e9 && hypot(out->re, out->im) < 1e-10 * radius)
                *out = (mp_complex){0, 0};
    }
    return MP_OK;
}

mp_status mp_multipliers(mp_context *ctx, size_t order, const double *product, size_t stride,
                         mp_complex *out) {
    mp_arena arena = {.ctx = ctx};
    blocks b = {.order = order, .stride = stride, .product = product};
    b.marks = mp_take(&arena, order, 1);
    b.members = mp_take(&arena, order, sizeof(size_t));
    b.dense = mp_doubles(&arena, order * order);
    mp_status status = arena.status == MP_OK ? solve_blocks(ctx, &b, out) : arena.status;
    mp_arena_free(&arena);
    if (status == MP_OK)
        mp_sort_by_modulus(order, out);
    return status;
}
