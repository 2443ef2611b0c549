/* Commands that put items in order. */
#include "commands/basics/summaries.h"
#include "language/operators.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct sort_key {
    double number;
    const char *text; /* NULL for a number */
    size_t index;
} sort_key;

/* Numbers, then NaN, then strings. */
static int compare_keys(const sort_key *a, const sort_key *b) {
    if (a->text || b->text)
        return a->text && b->text ? strcmp(a->text, b->text) : a->text ? 1 : -1;
    if (isnan(a->number) || isnan(b->number))
        return (isnan(a->number) != 0) - (isnan(b->number) != 0);
    return (a->number > b->number) - (a->number < b->number);
}

/* Not qsort(), which cannot be interrupted and need not keep equal items in order. */
static void merge_sort(interp *in, sort_key *keys, sort_key *spare, size_t count) {
    if (count < 2)
        return;
    size_t half = count / 2;
    merge_sort(in, keys, spare, half);
    merge_sort(in, keys + half, spare, count - half);
    memcpy(spare, keys, half * sizeof *keys);
    for (size_t left = 0, right = half, next = 0; left < half; next++) {
        interp_poll(in);
        bool take_right = right < count && compare_keys(&keys[right], &spare[left]) < 0;
        keys[next] = take_right ? keys[right++] : spare[left++];
    }
}

static sort_key *sorted_keys(call *c, value *list) {
    interp *in = c->in;
    size_t count = list_length(in, list);
    sort_key *keys = scratch(in, count + count / 2, sizeof *keys);
    for (size_t i = 0; i < count; i++) {
        interp_poll(in);
        size_t mark = pool_mark(in);
        value *item = list_item(in, list, i);
        if (type_of(item) == VALUE_STRING) {
            keys[i] = (sort_key){0, string_of(item), i};
        } else if (is_real(item)) {
            keys[i] = (sort_key){number_of(item), NULL, i};
            pool_drain(in, mark);
        } else {
            raise_error(in, "%s can order numbers and strings, not %s.%s", c->cmd->name,
                        describe(item), range_advice(item));
        }
    }
    merge_sort(in, keys, keys + count, count);
    return keys;
}

static value *items_in_order(interp *in, value *list, const sort_key *keys, bool distinct) {
    list_builder *items = builder_new(in);
    size_t count = list_length(in, list), mark = pool_mark(in);
    for (size_t i = 0; i < count; i++) {
        interp_poll(in);
        if (!distinct || i == 0 || compare_keys(&keys[i - 1], &keys[i]) != 0)
            builder_add(items, list_item(in, list, keys[i].index));
        pool_drain(in, mark);
    }
    return builder_finish(items);
}

static value *run_sort(call *c) {
    value *list = arg_list(c, "x"), *by = arg_list(c, "by");
    if (by && list_length(c->in, by) != list_length(c->in, list))
        raise_at(c, find_argument(c, "by"), "by must have %zu items, as x has, not %zu.",
                 list_length(c->in, list), list_length(c->in, by));
    return items_in_order(c->in, list, sorted_keys(c, by ? by : list), false);
}

static value *run_unique(call *c) {
    value *flat = flat_list(c->in, arg_value(c, "x"));
    return items_in_order(c->in, flat, sorted_keys(c, flat), true);
}

static int by_size(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

void sort_numbers(size_t count, double *data) {
    qsort(data, count, sizeof *data, by_size);
}

double sorted_quantile(size_t count, const double *sorted, double share) {
    if (count == 0 || isnan(sorted[count - 1]))
        return NAN;
    double place = share * (double)(count - 1), beyond = place - floor(place);
    const double *low = sorted + (size_t)place;
    return beyond == 0 || low[0] == low[1] ? *low : (1 - beyond) * low[0] + beyond * low[1];
}

/* The median is the quantile whose share is left out. */
static value *run_quantile(call *c) {
    size_t count = real_elements(c, 1).count;
    numbers shares = {.count = 1, .data = &(double){0.5}};
    bool valid = c->cmd->required == 1 || get_numbers(c->in, arg_value(c, "p"), &shares);
    for (size_t k = 0; valid && k < shares.count; k++)
        valid = shares.data[k] >= 0 && shares.data[k] <= 1;
    if (!valid)
        raise_at(c, find_argument(c, "p"), "p must be a share between 0 and 1, or a list of such.");
    const sort_key *keys = sorted_keys(c, flat_list(c->in, arg_value(c, "x")));
    double *sorted = scratch(c->in, count, sizeof *sorted), *out;
    for (size_t i = 0; i < count; i++)
        sorted[i] = keys[i].number;
    if (shares.rank == 0)
        return make_number(c->in, sorted_quantile(count, sorted, *shares.data));
    value *list = make_array(c->in, shares.rank, shares.shape, &out);
    for (size_t k = 0; k < shares.count; k++)
        out[k] = sorted_quantile(count, sorted, shares.data[k]);
    return list;
}

const command sorting_commands[] = {
    {.name = "sort",
     .run = run_sort,
     .summary = "The items in rising order.",
     .positional = (const formal[]){{"x", "A list of numbers or strings; with by, of anything."},
                                    {"by", "A number or string for each item, to sort by."},
                                    {0}},
     .required = 1,
     .details = "Equal items keep their order, and NaN comes after every number.",
     .example = "z = [3j, -1, 2]\nsort(z, by=-abs(z))"},
    {.name = "unique",
     .run = run_unique,
     .summary = "The distinct elements, in rising order.",
     .positional = (const formal[]){{"x", "A list of numbers or strings, however nested."}, {0}},
     .required = 1,
     .example = "unique([\"fixed\", \"chaotic\", \"fixed\"])"},
    {.name = "median",
     .run = run_quantile,
     .summary = "The median of all elements.",
     .positional = nested_numbers,
     .required = 1,
     .example = "median([1, 2, 6, 100])"},
    {.name = "quantile",
     .run = run_quantile,
     .summary = "The number below which a share of all elements lies.",
     .positional = (const formal[]){{"x", "A list of numbers, however nested."},
                                    {"p", "The share, or a list of them."},
                                    {0}},
     .required = 2,
     .details = "It interpolates between neighbours, as R and NumPy do by default.",
     .example = "quantile([1, 2, 6, 100], [0.25, 0.75])"},
    {0}};
