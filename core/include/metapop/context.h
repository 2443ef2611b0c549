/* Statuses, and the context that every fallible function takes. */
#ifndef METAPOP_CONTEXT_H
#define METAPOP_CONTEXT_H

#include "metapop/progress.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef enum mp_status {
    MP_OK,
    MP_INVALID,   /* the input is wrong, or the question has no answer */
    MP_NO_MEMORY, /* an allocation failed, or would pass the limit */
    MP_INTERRUPTED
} mp_status;

enum { MP_MESSAGE_SIZE = 640 };

/* One thread uses a context at a time. A zeroed one is valid. */
typedef struct mp_context {
    const atomic_int *interrupt;   /* if not NULL, nonzero stops the work */
    size_t memory_limit;           /* in bytes, for one call; 0 for none */
    char message[MP_MESSAGE_SIZE]; /* the cause of the last failure, and its remedy */
    mp_progress *progress;         /* if not NULL, long work counts there what it has done */
    mp_gauge *gauge;               /* a sweep sets this for each of its threads */
} mp_context;

/* Passes a failure up. */
#define MP_TRY(call)                 \
    do {                             \
        mp_status mp_tried = (call); \
        if (mp_tried != MP_OK)       \
            return mp_tried;         \
    } while (0)

void mp_explain(mp_context *ctx, const char *format, ...) __attribute__((format(printf, 2, 3)));
#define MP_REFUSE(ctx, ...) (mp_explain(ctx, __VA_ARGS__), MP_INVALID)
#define MP_OUT_OF_MEMORY(ctx) (mp_explain(ctx, "out of memory"), MP_NO_MEMORY)

static inline mp_status mp_poll(const mp_context *ctx) {
    bool stop = ctx->interrupt && atomic_load_explicit(ctx->interrupt, memory_order_relaxed);
    return stop ? MP_INTERRUPTED : MP_OK;
}

/* Refuses `bytes` for `what` if they pass the limit. `remedy` ends the message. */
mp_status mp_afford(mp_context *ctx, double bytes, const char *what, const char *remedy);

/* "avx512", "avx2" or "portable": the best that the processor has, unless the environment
 * variable METAPOP_ISA names a lesser one. */
const char *mp_instruction_set(void);

#endif
