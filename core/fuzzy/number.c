#include "metapop/fuzzy.h"

#include <math.h>

mp_status mp_fuzzy_check(mp_context *ctx, const mp_fuzzy *u) {
    if (u->count < 2 || u->rows[0] != 0 || u->rows[3 * (u->count - 1)] != 1)
        return MP_REFUSE(ctx, "the levels of a fuzzy number must run from alpha 0 to alpha 1");
    for (size_t k = 0; k < u->count; k++) {
        const double *row = u->rows + 3 * k;
        if (!isfinite(row[1]) || !isfinite(row[2]) || row[1] > row[2])
            return MP_REFUSE(ctx, "the level at alpha %g is [%g, %g]; give finite ends, low first",
                             row[0], row[1], row[2]);
        if (k > 0 && !(row[0] >= row[-3]))
            return MP_REFUSE(ctx, "alpha %g follows alpha %g; list the levels from 0 up to 1",
                             row[0], row[-3]);
        if (k > 0 && (row[1] < row[-2] || row[2] > row[-1]))
            return MP_REFUSE(ctx,
                             "the levels are not nested: [%g, %g] at alpha %g must lie inside "
                             "[%g, %g] at alpha %g",
                             row[1], row[2], row[0], row[-2], row[-1], row[-3]);
    }
    return MP_OK;
}

void mp_fuzzy_level(const mp_fuzzy *u, double alpha, double ends[2]) {
    size_t low = 0, high = u->count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (u->rows[3 * middle] < alpha)
            low = middle + 1;
        else
            high = middle;
    }
    const double *above = u->rows + 3 * low;
    for (size_t end = 0; end < 2; end++) {
        ends[end] = above[1 + end];
        if (low > 0 && above[0] > alpha) {
            const double *below = above - 3;
            double share = (alpha - below[0]) / (above[0] - below[0]);
            ends[end] = below[1 + end] + share * (above[1 + end] - below[1 + end]);
        }
    }
}
