/* How far the work has got. The work only writes counters, and the host reads them from another
 * thread whenever it likes. */
#ifndef METAPOP_PROGRESS_H
#define METAPOP_PROGRESS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

enum { MP_MOST_STAGES = 8, MP_MOST_GAUGES = 64 };

/* A loop. The loops within its current item say how much of that item is done. */
typedef struct mp_stage {
    atomic_size_t done, total; /* a total of 0 is not known */
    struct mp_progress *progress;
    bool is_innermost; /* loops within it are not counted */
} mp_stage;

/* The batch of one thread: so many items of the innermost stage, whose orbits have passed part of
 * their length, in steps or time. */
typedef struct mp_gauge {
    _Alignas(64) _Atomic double passed;
    _Atomic double length, items;
} mp_gauge;

/* A zeroed one is valid. */
typedef struct mp_progress {
    mp_gauge gauges[MP_MOST_GAUGES];
    mp_stage stages[MP_MOST_STAGES];
    atomic_size_t depth;
    atomic_size_t begun; /* outermost stages so far */
} mp_progress;

/* Whether a stage that began now would be counted. `progress` may be NULL. */
bool mp_progress_is_open(const mp_progress *progress);
/* NULL if it is not counted; the functions below take that too. Stages begin and end on one
 * thread, the last first. */
mp_stage *mp_stage_begin(mp_progress *progress, size_t total, bool is_innermost);
void mp_stage_end(mp_stage *stage);

/* From any thread. */
static inline void mp_stage_add(mp_stage *stage, size_t done) {
    if (stage)
        atomic_fetch_add_explicit(&stage->done, done, memory_order_relaxed);
}

/* Only its own thread writes a gauge, which may be NULL. */
static inline void mp_gauge_set(mp_gauge *gauge, double passed) {
    if (gauge)
        atomic_store_explicit(&gauge->passed, passed, memory_order_relaxed);
}

static inline void mp_gauge_step(mp_gauge *gauge) {
    if (gauge)
        mp_gauge_set(gauge, atomic_load_explicit(&gauge->passed, memory_order_relaxed) + 1);
}

static inline void mp_gauge_begin(mp_gauge *gauge, size_t items, double length) {
    if (!gauge)
        return;
    mp_gauge_set(gauge, 0);
    atomic_store_explicit(&gauge->length, length, memory_order_relaxed);
    atomic_store_explicit(&gauge->items, (double)items, memory_order_relaxed);
}

/* From any thread: the share of the outermost stage that is done, or 0 if that is not known. */
double mp_progress_share(const mp_progress *progress);

#endif
