/* Ranges with definite points. */
#include "language/call.h"

#include <math.h>

enum { MAX_POINTS = 100000000 };

static double range_end(call *c, const char *name) {
    double end = arg_number(c, name, 0);
    if (!isfinite(end))
        raise_at(c, find_argument(c, name), "The ends of a range must be finite.");
    return end;
}

static value *run_grid(call *c) {
    range r = {.kind = *(const range_kind *)c->cmd->data};
    r.low = range_end(c, "a");
    r.high = range_end(c, "b");
    r.count = arg_count(c, "n", 0, 1, MAX_POINTS);
    if (r.kind == RANGE_SPAN && r.count == 1 && r.low != r.high)
        raise_at(c, find_argument(c, "n"), "A span needs 2 points to reach both ends.");
    if (!isfinite((r.high - r.low) * (double)r.count))
        raise_error(c->in, "The ends of this range are too far apart.");
    return make_range(c->in, &r);
}

static value *run_each(call *c) {
    if (c->count == 0)
        raise_error(c->in, "each needs at least one value.");
    list_builder *items = builder_new(c->in);
    for (size_t i = 0; i < c->count; i++)
        builder_add(items, c->arguments[i].given);
    return make_range(c->in, &(range){.kind = RANGE_EACH, .items = builder_finish(items)});
}

static const formal grid_arguments[] = {
    {"a", "Where it starts."}, {"b", "Where it ends."}, {"n", "How many points."}, {0}};

#define SWEEPS "As the value of a parameter, a range sweeps it. Anywhere else it acts as a list."

const command range_commands[] = {
    {.name = "span",
     .run = run_grid,
     .summary = "A range of n evenly spaced points, with both ends.",
     .positional = grid_arguments,
     .required = 3,
     .details = SWEEPS,
     .example = "print(span(0, 1, 5))",
     .data = &(const range_kind){RANGE_SPAN}},
    {.name = "centres",
     .run = run_grid,
     .summary = "A range of the centres of n equal cells.",
     .positional = grid_arguments,
     .required = 3,
     .details = SWEEPS,
     .example = "print(centres(0, 1, 5))",
     .data = &(const range_kind){RANGE_CENTRES}},
    {.name = "each",
     .run = run_each,
     .summary = "A range of the values given.",
     .more = "The values, of any type. each(*xs) takes them from the list xs.",
     .details = SWEEPS,
     .example = "print(2 * each(1, 5, 10))"},
    {0}};
