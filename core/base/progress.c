#include "metapop/progress.h"

#include <math.h>

bool mp_progress_is_open(const mp_progress *progress) {
    if (!progress)
        return false;
    size_t depth = progress->depth;
    return depth == 0 || (depth < MP_MOST_STAGES && !progress->stages[depth - 1].is_innermost);
}

mp_stage *mp_stage_begin(mp_progress *progress, size_t total, bool is_innermost) {
    if (!mp_progress_is_open(progress))
        return NULL;
    size_t depth = progress->depth;
    mp_stage *stage = &progress->stages[depth];
    stage->progress = progress;
    stage->is_innermost = is_innermost;
    atomic_store_explicit(&stage->done, 0, memory_order_relaxed);
    atomic_store_explicit(&stage->total, total, memory_order_relaxed);
    if (depth == 0)
        progress->begun++;
    atomic_store_explicit(&progress->depth, depth + 1, memory_order_release);
    return stage;
}

void mp_stage_end(mp_stage *stage) {
    if (stage)
        atomic_store_explicit(&stage->progress->depth, (size_t)(stage - stage->progress->stages),
                              memory_order_release);
}

/* Outer counts are read before inner ones, so that an item which ends meanwhile is not counted
 * twice. */
double mp_progress_share(const mp_progress *progress) {
    double share = 0, item = 1;
    for (size_t k = 0; k < progress->depth; k++) {
        size_t total = progress->stages[k].total;
        if (total == 0)
            return share;
        item /= (double)total;
        share += item * (double)progress->stages[k].done;
    }
    for (const mp_gauge *g = progress->gauges; g < progress->gauges + MP_MOST_GAUGES; g++) {
        double length = g->length;
        share += length > 0 ? item * g->items * fmin(g->passed / length, 1) : 0;
    }
    return fmin(share, 1);
}
