/* One number from all the elements of a nested list. A NaN among them gives NaN. */
#include "commands/basics/summaries.h"

#include "language/operators.h"

#include <complex.h>
#include <math.h>

static _Noreturn void raise_not_real(call *c, value *flat) {
    size_t mark = pool_mark(c->in);
    value *item;
    for (size_t i = 0; is_real(item = list_item(c->in, flat, i)); i++) {
        interp_poll(c->in);
        pool_drain(c->in, mark);
    }
    raise_at(c, find_argument(c, "x"), "%s cannot take %s.%s", c->cmd->name, describe(item),
             type_of(item) == VALUE_COMPLEX ? " Take abs(x) or real(x) first."
                                            : range_advice(item));
}

numbers real_elements(call *c, size_t least) {
    value *flat = flat_list(c->in, arg_value(c, "x"));
    numbers xs;
    if (!get_numbers(c->in, flat, &xs))
        raise_not_real(c, flat);
    if (xs.count < least)
        raise_at(c, find_argument(c, "x"), "%s needs at least %zu number%s.", c->cmd->name, least,
                 least == 1 ? "" : "s");
    return xs;
}

/* Extended precision keeps the rounding of millions of terms out of the result. */
static long double total(interp *in, const numbers *xs) {
    long double sum = 0;
    for (size_t i = 0; i < xs->count; i++) {
        interp_poll(in);
        sum += xs->data[i];
    }
    return sum;
}

/* Combines the elements with an operator: the slow way, for lists with complex numbers. */
static value *fold(call *c, value *flat, token_kind op, double start) {
    size_t mark = pool_mark(c->in);
    value *result = make_number(c->in, start);
    for (size_t i = 0, count = list_length(c->in, flat); i < count; i++) {
        interp_poll(c->in);
        value *item = list_item(c->in, flat, i);
        if (!is_numeric(item))
            raise_at(c, find_argument(c, "x"), "%s cannot take %s.%s", c->cmd->name, describe(item),
                     range_advice(item));
        result = pool_keep(c->in, mark, apply_operator(c->in, op, result, item));
    }
    return result;
}

static value *divided_sum(call *c, value *flat, size_t divisor) {
    numbers xs;
    if (get_numbers(c->in, flat, &xs))
        return make_number(c->in, (double)(total(c->in, &xs) / divisor));
    return from_complex(c->in, complex_of(fold(c, flat, TOKEN_PLUS, 0)) / (double)divisor);
}

static value *run_sum(call *c) {
    return divided_sum(c, flat_list(c->in, arg_value(c, "x")), 1);
}

static value *run_mean(call *c) {
    value *flat = flat_list(c->in, arg_value(c, "x"));
    size_t count = list_length(c->in, flat);
    if (count == 0)
        raise_at(c, find_argument(c, "x"), "mean needs at least 1 number.");
    return divided_sum(c, flat, count);
}

static value *run_prod(call *c) {
    return fold(c, flat_list(c->in, arg_value(c, "x")), TOKEN_TIMES, 1);
}

static double variance(call *c) {
    size_t ddof = arg_count(c, "ddof", 1, 0, 1);
    numbers xs = real_elements(c, ddof + 1);
    long double mean = total(c->in, &xs) / xs.count, squares = 0;
    for (size_t i = 0; i < xs.count; i++) {
        interp_poll(c->in);
        squares += (xs.data[i] - mean) * (xs.data[i] - mean);
    }
    return (double)(squares / (xs.count - ddof));
}

static value *run_var(call *c) {
    return make_number(c->in, variance(c));
}

static value *run_std(call *c) {
    return make_number(c->in, sqrt(variance(c)));
}

static double smaller(double x, double y) {
    return isnan(x) || x <= y ? x : y;
}

static double larger(double x, double y) {
    return isnan(x) || x >= y ? x : y;
}

static const binary_operation minimum = {"min", .real = smaller}, maximum = {"max", .real = larger};

/* The place of the first NaN, or else of the first extreme element. */
static size_t extreme_index(call *c, const numbers *xs) {
    const binary_operation *op = c->cmd->data;
    size_t best = 0;
    for (size_t i = 1; i < xs->count && !isnan(xs->data[best]); i++) {
        interp_poll(c->in);
        if (op->real(xs->data[best], xs->data[i]) != xs->data[best])
            best = i;
    }
    return best;
}

static value *run_extreme(call *c) {
    if (c->count == 1) {
        numbers xs = real_elements(c, 1);
        return make_number(c->in, xs.data[extreme_index(c, &xs)]);
    }
    size_t mark = pool_mark(c->in);
    value *result = c->arguments[0].given;
    for (size_t i = 1; i < c->count; i++)
        result =
            pool_keep(c->in, mark, map_binary(c->in, c->cmd->data, result, c->arguments[i].given));
    return result;
}

static value *run_where_extreme(call *c) {
    numbers flat = real_elements(c, 1), xs;
    if (!get_numbers(c->in, arg_list(c, "x"), &xs))
        raise_at(c, find_argument(c, "x"), "%s needs rows of equal length.", c->cmd->name);
    size_t best = extreme_index(c, &flat);
    bool missing = isnan(flat.data[best]);
    double *indices;
    value *result = make_array(c->in, 1, &xs.rank, &indices);
    for (size_t d = xs.rank; d-- > 0; best /= xs.shape[d])
        indices[d] = missing ? NAN : (double)(best % xs.shape[d] + 1);
    return xs.rank == 1 ? list_item(c->in, result, 0) : result;
}

/* Whether some element has the given truth. */
static bool has_element(call *c, bool truth) {
    numbers xs = real_elements(c, 0);
    for (size_t i = 0; i < xs.count; i++) {
        interp_poll(c->in);
        if (is_true(xs.data[i]) == truth)
            return true;
    }
    return false;
}

static value *run_any(call *c) {
    return make_bool(c->in, has_element(c, true));
}

static value *run_all(call *c) {
    return make_bool(c->in, !has_element(c, false));
}

const formal nested_numbers[] = {
    {"x", "A list of numbers, however nested. true counts as 1 and false as 0."}, {0}};
static const formal spread_options[] = {
    {"ddof", "The sum of squares is divided by n - ddof: 1, the default, or 0."}, {0}};

#define SUMMARY(word, function, purpose, sample)                                          \
    .name = #word, .run = (function), .summary = (purpose), .positional = nested_numbers, \
    .required = 1, .example = #word "(" sample ")"

#define PAIRWISE "With further numbers or lists, it chooses among them element by element."
#define INDICES "For a list of lists the answer is a list, with an index for each level."

const command summary_commands[] = {
    {SUMMARY(sum, run_sum, "The sum of all elements.", "[[1, 2], [3, 4]]")},
    {SUMMARY(prod, run_prod, "The product of all elements.", "[2, 3, 4]")},
    {SUMMARY(mean, run_mean, "The mean of all elements.", "[1, 2, 6] > 1")},
    {SUMMARY(var, run_var, "The sample variance of all elements.", "[1, 2, 6]"),
     .options = {spread_options}},
    {SUMMARY(std, run_std, "The sample standard deviation of all elements.", "[1, 2, 6]"),
     .options = {spread_options}},
    {SUMMARY(min, run_extreme, "The smallest element.", "[3, 1, 2]"), .more = PAIRWISE,
     .data = &minimum},
    {SUMMARY(max, run_extreme, "The largest element.", "[-1, 2], 0"), .more = PAIRWISE,
     .data = &maximum},
    {SUMMARY(argmin, run_where_extreme, "The index of the smallest element.", "[3, 1, 2]"),
     .details = INDICES, .data = &minimum},
    {SUMMARY(argmax, run_where_extreme, "The index of the largest element.", "[3, 1, 2]"),
     .details = INDICES, .data = &maximum},
    {SUMMARY(any, run_any, "Whether some element is true.", "[1, 2, 6] > 5")},
    {SUMMARY(all, run_all, "Whether every element is true.", "[1, 2, 6] > 5")},
    {0}};
