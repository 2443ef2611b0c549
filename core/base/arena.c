#include "base/arena.h"

#include "metapop/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64, SMALLEST_BLOCK = 4096, MOST_EXPECTED = 1 << 20 };

struct mp_block {
    struct mp_block *next;
};

struct mp_cleanup {
    struct mp_cleanup *next;
    void (*cleanup)(void *);
    void *data;
};

static size_t aligned(size_t bytes) {
    return (bytes / ALIGNMENT + 1) * ALIGNMENT;
}

/* An arena that is used again begins with one block as large as its last contents. Freeing many
 * small blocks would make malloc return them to the system, and fault them in again, every batch.
 */
static mp_status add_block(mp_arena *arena, size_t bytes) {
    size_t least = SMALLEST_BLOCK + (arena->blocks ? 0 : arena->expected);
    size_t size = bytes > least ? bytes : least;
    /* A large block comes zeroed from the system, and costs nothing until it is touched. */
    arena->is_zero = size > SMALLEST_BLOCK + MOST_EXPECTED;
    size_t whole = sizeof(struct mp_block) + ALIGNMENT + size;
    struct mp_block *block = arena->is_zero ? mp_calloc(1, whole) : malloc(whole);
    if (!block)
        return MP_OUT_OF_MEMORY(arena->ctx);
    block->next = arena->blocks;
    arena->blocks = block;
    char *first = (char *)(block + 1);
    arena->free = first + (ALIGNMENT - (uintptr_t)first % ALIGNMENT);
    arena->room = size;
    return MP_OK;
}

void *mp_take_unset(mp_arena *arena, size_t count, size_t size) {
    if (arena->status == MP_OK)
        arena->status = mp_afford(arena->ctx, (double)arena->used + (double)count * (double)size,
                                  "the work", "Use fewer sites, steps or threads.");
    if (arena->status != MP_OK)
        return NULL;
    size_t bytes = aligned(count * size);
    if (bytes > arena->room)
        arena->status = add_block(arena, bytes);
    if (arena->status != MP_OK)
        return NULL;
    void *taken = arena->free;
    arena->free += bytes;
    arena->room -= bytes;
    arena->used += bytes;
    return taken;
}

void *mp_take(mp_arena *arena, size_t count, size_t size) {
    void *taken = mp_take_unset(arena, count, size);
    if (taken && !arena->is_zero)
        memset(taken, 0, aligned(count * size));
    return taken;
}

void *mp_take_with_cleanup(mp_arena *arena, size_t size, void (*cleanup)(void *)) {
    struct mp_cleanup *entry = mp_take(arena, 1, sizeof *entry);
    void *data = mp_take(arena, 1, size);
    if (entry && data) {
        *entry = (struct mp_cleanup){arena->cleanups, cleanup, data};
        arena->cleanups = entry;
    }
    return data;
}

void mp_arena_free(mp_arena *arena) {
    for (const struct mp_cleanup *entry = arena->cleanups; entry; entry = entry->next)
        entry->cleanup(entry->data);
    while (arena->blocks) {
        struct mp_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    *arena =
        (mp_arena){.ctx = arena->ctx, .expected = arena->used <= MOST_EXPECTED ? arena->used : 0};
}
