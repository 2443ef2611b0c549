#include "network/links.h"
#include "pattern/shapes.h"

/* The lower envelope of parabolas: each has its vertex at (place, height), and is the lowest from
 * `from` on. */
typedef struct parabola {
    double place, height, from;
} parabola;

/* d[i] <- the least of d[j] + (i - j)^2, in linear time (Felzenszwalb and Huttenlocher, 2012).
 * Round a loop, j reaches half a turn past each end. */
static void spread_distances(size_t length, size_t step, bool periodic, double *d, parabola *hull) {
    ptrdiff_t reach = periodic ? (ptrdiff_t)length / 2 : 0;
    size_t count = 0;
    for (ptrdiff_t j = -reach; j < (ptrdiff_t)length + reach; j++) {
        parabola next = {(double)j, d[mp_fold(j, length, true) * step], -INFINITY};
        if (isinf(next.height))
            continue;
        for (; count > 0; count--) {
            const parabola *last = &hull[count - 1];
            next.from = (next.place + last->place) / 2 +
                        (next.height - last->height) / (2 * (next.place - last->place));
            if (next.from > last->from)
                break;
        }
        hull[count++] = next;
    }
    for (size_t i = 0, k = 0; count > 0 && i < length; i++) {
        while (k + 1 < count && hull[k + 1].from < (double)i)
            k++;
        double gap = (double)i - hull[k].place;
        d[i * step] = hull[k].height + gap * gap;
    }
}

/* Takes the patch of `cell` out of the squared distances, and gives its area and the largest. */
static size_t take_patch(const mp_grid *grid, size_t cell, double *squares, uint32_t *queue,
                         double *largest) {
    size_t columns = grid->cells[1], count = 1;
    queue[0] = (uint32_t)cell;
    *largest = squares[cell];
    squares[cell] = 0;
    for (size_t k = 0; k < count; k++)
        for (size_t way = 0; way < 4; way++) {
            size_t at[2] = {queue[k] / columns, queue[k] % columns}, axis = way / 2;
            at[axis] = mp_fold((ptrdiff_t)at[axis] + (way % 2 ? 1 : -1), grid->cells[axis],
                               grid->periodic);
            size_t other = at[0] * columns + at[1];
            if (squares[other] > 0) {
                *largest = fmax(*largest, squares[other]);
                squares[other] = 0;
                queue[count++] = (uint32_t)other;
            }
        }
    return count;
}

mp_status mp_find_patches(mp_arena *arena, const mp_grid *grid, const double *field, double level,
                          mp_patches *out) {
    size_t rows = grid->cells[0], columns = grid->cells[1], cells = rows * columns, high = 0;
    double *squares = mp_doubles(arena, cells);
    uint32_t *queue = mp_take_unset(arena, cells, sizeof *queue);
    parabola *hull = mp_take_unset(arena, 2 * (rows > columns ? rows : columns), sizeof *hull);
    MP_TRY(arena->status);
    for (size_t cell = 0; cell < cells; cell++)
        high += field[cell] > level;
    *out = (mp_patches){.are_high = 2 * high < cells};
    for (size_t cell = 0; cell < cells; cell++)
        squares[cell] = (field[cell] > level) == out->are_high ? INFINITY : 0;
    for (size_t row = 0; row < rows; row++)
        spread_distances(columns, 1, grid->periodic, squares + row * columns, hull);
    MP_TRY(mp_poll(arena->ctx));
    for (size_t column = 0; column < columns; column++)
        spread_distances(rows, columns, grid->periodic, squares + column, hull);
    for (size_t cell = 0; cell < cells; cell++) {
        if (squares[cell] == 0)
            continue;
        MP_TRY(mp_poll(arena->ctx));
        double square, area = (double)take_patch(grid, cell, squares, queue, &square);
        out->count++;
        out->area += area;
        out->elongation += area * area / (M_PI * square);
    }
    out->elongation /= out->area;
    out->area /= (double)out->count;
    return MP_OK;
}
