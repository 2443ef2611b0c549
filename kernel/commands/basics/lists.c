/* Measuring and rearranging lists. */
#include "language/call.h"
#include "language/operators.h"
#include "language/utf8.h"

#include <string.h>

static value *run_len(call *c) {
    value *x = arg_value(c, "x");
    const char *const *names;
    size_t length;
    if (type_of(x) == VALUE_STRING)
        length = utf8_count(string_of(x), strlen(string_of(x)));
    else if (type_of(x) == VALUE_RECORD)
        length = field_names(c->in, x, &names);
    else
        length = list_length(c->in, arg_list(c, "x"));
    return make_number(c->in, (double)length);
}

static value *run_flatten(call *c) {
    value *flat = flat_list(c->in, arg_value(c, "x"));
    return list_slice(c->in, flat, 0, list_length(c->in, flat)); /* a list, even of a range */
}

static void add_items(interp *in, list_builder *items, value *list, bool backwards) {
    size_t length = list_length(in, list), mark = pool_mark(in);
    for (size_t i = 0; i < length; i++) {
        interp_poll(in);
        builder_add(items, list_item(in, list, backwards ? length - 1 - i : i));
        pool_drain(in, mark);
    }
}

static value *run_reverse(call *c) {
    list_builder *items = builder_new(c->in);
    add_items(c->in, items, arg_list(c, "x"), true);
    return builder_finish(items);
}

static value *run_join(call *c) {
    list_builder *items = builder_new(c->in);
    for (const argument *arg = c->arguments; arg < c->arguments + c->count; arg++) {
        value *list = plain_list(c->in, arg->given);
        if (!list)
            raise_at(c, arg, "join takes lists, not %s.%s", describe(arg->given),
                     range_advice(arg->given));
        add_items(c->in, items, list, false);
    }
    return builder_finish(items);
}

static value *run_cumsum(call *c) {
    interp *in = c->in;
    value *list = arg_list(c, "x");
    list_builder *sums = builder_new(in);
    size_t length = list_length(in, list), mark = pool_mark(in);
    value *sum = make_number(in, 0);
    for (size_t i = 0; i < length; i++) {
        interp_poll(in);
        sum = pool_keep(in, mark, apply_operator(in, TOKEN_PLUS, sum, list_item(in, list, i)));
        builder_add(sums, sum);
    }
    return builder_finish(sums);
}

static value *run_diff(call *c) {
    value *list = arg_list(c, "x");
    size_t length = list_length(c->in, list), steps = length > 0 ? length - 1 : 0;
    return apply_operator(c->in, TOKEN_MINUS, list_slice(c->in, list, 1, steps),
                          list_slice(c->in, list, 0, steps));
}

static const formal one_list[] = {{"x", "A list."}, {0}};

#define OF_A_LIST(word, purpose, sample)                                                \
    {                                                                                   \
        .name = #word, .run = run_##word, .summary = (purpose), .positional = one_list, \
        .required = 1, .example = #word "(" sample ")"                                  \
    }

const command list_commands[] = {
    OF_A_LIST(len, "How many items a list has; also characters of a string, fields of a record.",
              "[[1, 2, 3], [4, 5, 6]]"),
    OF_A_LIST(flatten, "All the elements of a nested list, in one list.", "[[1, 2], [3]]"),
    OF_A_LIST(reverse, "The items from last to first.", "[1, 2, 3]"),
    {.name = "join",
     .run = run_join,
     .summary = "Lists put end to end.",
     .more = "The lists.",
     .example = "join([1, 2], [3])"},
    OF_A_LIST(cumsum, "The running totals of the items.", "[1, 2, 3]"),
    OF_A_LIST(diff, "The differences between neighbouring items.", "[1, 4, 9]"),
    {0}};
