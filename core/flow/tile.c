#include "flow/tile.h"

#include "base/simd.h"

#include <string.h>

/* A tile on a narrow grid grows along it, up to the least area. A band has about so many cells. */
enum { ROWS = 128, COLUMNS = 512, LEAST_AREA = 16384, BAND = 2048 };
enum { MARGIN = 12, TALL_ROWS = 256, TALL_MARGIN = 20, WHOLE_GRID_STEPS = 256 };

mp_tiling mp_cut_tiles(const mp_grid *grid, size_t threads) {
    mp_tiling t = {.grid = grid, .most_steps = WHOLE_GRID_STEPS};
    /* Where that leaves every thread a tile, taller ones take more steps between their copies. */
    bool is_tall = grid->cells[0] >= TALL_ROWS * (threads > 2 ? threads : 2);
    size_t rows = is_tall ? TALL_ROWS : ROWS, margin = is_tall ? TALL_MARGIN : MARGIN;
    for (size_t axis = 0; axis < 2; axis++) {
        size_t length = grid->cells[axis], across = grid->cells[1 - axis];
        size_t usual = axis == 0 ? rows : COLUMNS;
        size_t longest = LEAST_AREA / across > usual ? LEAST_AREA / across : usual;
        t.counts[axis] = length > longest + longest / 4 ? (length + longest - 1) / longest : 1;
        t.lengths[axis] = (length + t.counts[axis] - 1) / t.counts[axis];
        t.margins[axis] = t.counts[axis] > 1 ? margin : length > 1;
        t.most_steps = t.counts[axis] > 1 ? margin : t.most_steps;
    }
    t.pitch = t.lengths[1] + 2 * t.margins[1];
    /* A band must end with a vector, since the row after it is still needed. */
    t.band = t.counts[0] > 1 && t.pitch >= ROWS ? BAND / t.pitch : 0;
    t.pitch = t.band ? mp_padded(t.pitch) : t.pitch;
    /* A vector of room at each end takes what a loop over whole vectors reads and writes there. */
    t.stride = mp_padded((t.lengths[0] + 2 * t.margins[0]) * t.pitch) + 24;
    return t;
}

/* Where a tile lies in the grid. */
typedef struct window {
    size_t first[2], lengths[2];
} window;

/* Rows of a buffer. */
typedef struct span {
    size_t first, end;
} span;

static window window_of(const mp_tiling *t, size_t tile) {
    size_t index[2] = {tile / t->counts[1], tile % t->counts[1]};
    window w;
    for (size_t axis = 0; axis < 2; axis++) {
        size_t all = t->grid->cells[axis];
        w.first[axis] = index[axis] * all / t->counts[axis];
        w.lengths[axis] = (index[axis] + 1) * all / t->counts[axis] - w.first[axis];
    }
    return w;
}

/* The row or column of the grid that stands at `place` in a buffer. */
static size_t source(const mp_tiling *t, const window *w, size_t axis, size_t place) {
    return mp_fold((ptrdiff_t)(w->first[axis] + place) - (ptrdiff_t)t->margins[axis],
                   t->grid->cells[axis], t->grid->periodic);
}

static void copy_in(const mp_tiling *t, const window *w, span rows, size_t lanes,
                    const double *field, double *buffer) {
    size_t margin = t->margins[1], length = w->lengths[1];
    buffer += rows.first * t->pitch;
    for (size_t row = rows.first; row < rows.end; row++, buffer += t->pitch) {
        const double *line = field + source(t, w, 0, row) * t->grid->cells[1] * lanes;
        for (size_t k = 0; k < margin; k++) {
            buffer[k] = line[source(t, w, 1, k) * lanes];
            buffer[margin + length + k] = line[source(t, w, 1, margin + length + k) * lanes];
        }
        if (lanes == 1)
            memcpy(buffer + margin, line + w->first[1], length * sizeof(double));
        for (size_t k = 0; lanes > 1 && k < length; k++)
            buffer[margin + k] = line[(w->first[1] + k) * lanes];
    }
}

MP_VECTORISED(static, count_escaped, (size_t count, const double *x, size_t *total),
              (count, x, total)) {
    size_t escaped = 0;
    for (size_t i = 0; i < count; i++)
        escaped += !(fabs(x[i]) < MP_ESCAPED);
    *total += escaped;
}

static bool copy_out(const mp_tiling *t, const window *w, span rows, size_t lanes,
                     const double *buffer, double *field) {
    size_t escaped = 0;
    buffer += rows.first * t->pitch + t->margins[1];
    for (size_t row = rows.first; row < rows.end; row++, buffer += t->pitch) {
        double *line =
            field + ((w->first[0] + row - t->margins[0]) * t->grid->cells[1] + w->first[1]) * lanes;
        count_escaped(w->lengths[1], buffer, &escaped);
        if (lanes == 1)
            memcpy(line, buffer, w->lengths[1] * sizeof(double));
        for (size_t k = 0; lanes > 1 && k < w->lengths[1]; k++)
            line[k * lanes] = buffer[k];
    }
    return escaped == 0;
}

static void renew_boundaries(const mp_tiling *t, const window *w, span fresh, double *x) {
    size_t rows = w->lengths[0], columns = w->lengths[1], pitch = t->pitch;
    bool periodic = t->grid->periodic;
    if (t->margins[1] == 1) {
        size_t left = periodic ? columns : 1, right = periodic ? 1 : columns;
        for (double *row = x + fresh.first * pitch, *end = x + fresh.end * pitch; row < end;
             row += pitch) {
            row[0] = row[left];
            row[columns + 1] = row[right];
        }
    }
    if (t->margins[0] == 1) {
        memcpy(x, x + (periodic ? rows : 1) * pitch, pitch * sizeof(double));
        memcpy(x + (rows + 1) * pitch, x + (periodic ? 1 : rows) * pitch, pitch * sizeof(double));
    }
}

/* Writes the next state of one component over its rates. */
MP_VECTORISED(static, diffuse,
              (size_t count, const mp_stencil stencil, size_t component, const double *x,
               double *next),
              (count, stencil, component, x, next)) {
    MP_EACH (i, count)
        next[i] = mp_diffused(x + i, stencil, component, next[i]);
}

/* One step of the numbers from `first` to `end`. Unless the model takes it whole, that goes a batch
 * at a time, so that the rates are used while they are in the first-level cache. Along a side of
 * one cell the neighbour is no lanes away: it is the cell itself. */
static void step_range(const mp_tiling *t, const mp_burst *b, size_t first, size_t end,
                       const double *x, double *next) {
    const mp_form *form = b->engine->form;
    mp_stencil stencil = {t->margins[0] ? t->pitch : 0, t->margins[1] > 0, b->dt, b->weights};
    mp_batch batch = *b->batch;
    batch.stride = t->stride;
    for (size_t at = first; at < end; at += batch.lanes) {
        batch.lanes = form->fused.diffuse || end - at < MP_LONGEST_BATCH ? mp_padded(end - at)
                                                                         : MP_LONGEST_BATCH;
        batch.state = x + at;
        batch.next = next + at;
        if (form->fused.diffuse) {
            form->fused.diffuse(&batch, &stencil, batch.next);
            continue;
        }
        form->rules[MP_STEP_RULE](&batch);
        for (size_t c = 0, own = at; c < form->shape.components; c++, own += t->stride)
            diffuse(batch.lanes, stencil, c, x + own, next + own);
    }
}

/* The rows of a band, moved up by `lag`, that are at least `rim` from the ends of the buffer. */
static span clip(span band, size_t lag, size_t rim, size_t height) {
    size_t first = band.first > lag + rim ? band.first - lag : rim;
    size_t end = band.end > lag ? band.end - lag : 0;
    end = end < height - rim ? end : height - rim;
    return (span){first, end > first ? end : first};
}

bool mp_step_tile(const mp_tiling *t, size_t tile, const mp_burst *b, double *memory) {
    const mp_engine *e = b->engine;
    window w = window_of(t, tile);
    size_t margin = t->margins[0], height = w.lengths[0] + 2 * margin;
    size_t last = height + b->steps, thickness = t->band ? t->band : last;
    /* The tile's own first row begins a vector. */
    double *first = memory + 16 - margin * t->pitch % 8;
    double *buffers[2] = {first, first + e->rows * t->stride};
    bool holds = true;
    for (span band = {0, thickness}; band.first < last;
         band = (span){band.end, band.end + thickness}) {
        for (size_t c = 0; c < e->components; c++)
            copy_in(t, &w, clip(band, 0, 0, height), e->lanes, b->from + c * e->stride + b->lane,
                    first + c * t->stride);
        for (size_t step = 1; step <= b->steps; step++) {
            size_t needed = t->counts[0] > 1 ? b->steps - step : 0; /* rows of the margin */
            span rows = clip(band, step, margin - needed, height);
            double *next = buffers[step % 2];
            step_range(t, b, rows.first * t->pitch, rows.end * t->pitch, buffers[1 - step % 2],
                       next);
            for (size_t c = 0; c < e->components; c++)
                renew_boundaries(t, &w, rows, next + c * t->stride);
        }
        for (size_t c = 0; c < e->components; c++)
            holds &=
                copy_out(t, &w, clip(band, b->steps, margin, height), e->lanes,
                         buffers[b->steps % 2] + c * t->stride, b->to + c * e->stride + b->lane);
    }
    return holds;
}
