/* Choosing the moments of a run, and the transects of a plane. */
#include "commands/runs/grid_views.h"

#include "language/writing.h"

#include <string.h>

const char *time_text(interp *in, double time) {
    return scratch_text(in, "t = %.8g", time);
}

static size_t moment_size(const selected *s) {
    return s->places * s->levels * s->quantities;
}

selected at_moment(selected s, size_t index) {
    s.data += index * moment_size(&s);
    s.time += index;
    s.count = 1;
    return s;
}

selected until_blow_up(selected s) {
    size_t size = moment_size(&s), end = s.count * size;
    while (end > size && !isfinite(s.data[end - 1]))
        end--;
    if (size > 0)
        s.count = (end + size - 1) / size;
    return s;
}

static size_t nearest_moment(call *c, const selected *s, double time) {
    double first = s->time[0], last = s->time[s->count - 1], slack = 1e-9 * last;
    if (!(time >= first - slack && time <= last + slack))
        raise_at(c, find_argument(c, "at"),
                 "This run kept the times from %.8g to %.8g, and not %.8g.", first, last, time);
    size_t low = 0, high = s->count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(s->time[middle] <= time ? &low : &high) = middle;
    }
    return time - s->time[low] <= s->time[high] - time ? low : high;
}

selected at_times(call *c, selected s) {
    const argument *arg = c ? find_argument(c, "at") : NULL;
    numbers times;
    if (!arg)
        return s;
    if (type_of(arg->given) == VALUE_RANGE && range_of(arg->given)->kind == RANGE_OPEN) {
        const range *r = range_of(arg->given);
        size_t first = nearest_moment(c, &s, fmin(r->low, r->high)),
               last = nearest_moment(c, &s, fmax(r->low, r->high));
        s = at_moment(s, first);
        s.count = last - first + 1;
        return s;
    }
    if (!get_numbers(c->in, arg->given, &times) || times.rank > 1 || times.count == 0)
        raise_at(c, arg, "at takes times: a number, a list or a..b, not %s.",
                 brief_text(c->in, arg->given));
    size_t size = moment_size(&s);
    double *time = scratch(c->in, times.count, sizeof *time);
    double *data = scratch(c->in, times.count, size * sizeof *data);
    for (size_t k = 0; k < times.count; k++) {
        selected one = at_moment(s, nearest_moment(c, &s, times.data[k]));
        time[k] = *one.time;
        memcpy(data + k * size, one.data, size * sizeof *data);
    }
    s.count = times.count;
    s.time = time;
    s.data = data;
    return s;
}

mp_vector transect_sites(call *c, const mp_system *system, mp_vector only) {
    const argument *row = find_argument(c, "row"), *column = find_argument(c, "column");
    if (!row && !column)
        return only;
    terrain t = terrain_of(system);
    if (t.rank != 2)
        raise_at(c, row ? row : column,
                 "Only a plane has rows and columns; choose sites with only=.");
    if (only.count > 0)
        raise_at(c, row ? row : column,
                 "Choose cells with only=, or with row= and column=, not both.");
    size_t first = (arg_count(c, "row", 1, 1, t.rows) - 1) * t.columns +
                   arg_count(c, "column", 1, 1, t.columns) - 1;
    size_t count = row && column ? 1 : row ? t.columns : t.rows;
    double *sites = scratch(c->in, count, sizeof *sites);
    for (size_t k = 0; k < count; k++)
        sites[k] = (double)(first + k * (row ? 1 : t.columns));
    return (mp_vector){count, sites};
}

void widen_range(const selected *s, size_t quantity, double ends[2]) {
    for (size_t i = 0; i < s->count * s->places * s->levels; i++) {
        double x = s->data[i * s->quantities + quantity];
        ends[0] = x < ends[0] && isfinite(x) ? x : ends[0];
        ends[1] = x > ends[1] && isfinite(x) ? x : ends[1];
    }
    double least = 1e-4 * fmax(fabs(ends[0]), fabs(ends[1]));
    if (ends[0] <= ends[1] && ends[1] - ends[0] < least) {
        ends[0] -= least / 2;
        ends[1] += least / 2;
    }
}
