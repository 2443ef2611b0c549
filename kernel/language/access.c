/* Fields and indices. */
#include "language/evaluator.h"

#include "language/writing.h"

#include <math.h>
#include <string.h>

static value *require_field(interp *in, value *whole, const char *name) {
    value *field = get_field(in, whole, name);
    if (field)
        return field;
    const char *const *names;
    size_t count = field_names(in, whole, &names);
    for (size_t i = 0; i < count && whole->type == VALUE_LIST; i++)
        if (strcmp(names[i], name) == 0)
            raise_error(in, "Only some items of this list have the field %s.", name);
    const char *advice = suggestion(in, name, names, count);
    const value *builtin = interp_builtin(in, name);
    if (!*advice && count > 0)
        advice = scratch_text(in, " Its fields are %s.", joined_names(in, names, count, "and"));
    else if (!*advice && builtin && command_of(builtin))
        advice = scratch_text(in, " For the command, write %s(x).", name);
    raise_named(in, "NameError", in->at.place, "There is no field %s in %s.%s", name,
                describe(whole), advice);
}

value *eval_field(interp *in, value *whole, const node *link) {
    return require_field(in, whole, link->text);
}

static long whole_index(interp *in, double index) {
    if (index == 0)
        raise_error(in, "There is no item 0: the first is [1] and the last is [-1].");
    if (index != floor(index) || fabs(index) > 1e15)
        raise_error(in, "An index is a whole number, not %s.",
                    brief_text(in, make_number(in, index)));
    return (long)index;
}

long index_of(interp *in, const value *v) {
    if (v->type != VALUE_NUMBER)
        raise_error(in, "An index is a whole number, not %s.", describe(v));
    return whole_index(in, number_of(v));
}

/* The place, counted from 0, that an index means in a list of that length. */
static size_t offset_in(interp *in, long index, size_t length) {
    size_t distance = (size_t)(index < 0 ? -index : index);
    if (distance > length)
        raise_error(in, "There is no item %ld in a list of %zu.", index, length);
    return index < 0 ? length - distance : distance - 1;
}

/* A slice that ends just before it starts is empty, so that x[2..len(x)] suits a list of one. */
static value *slice(interp *in, value *list, const range *r) {
    size_t length = list_length(in, list);
    long low = whole_index(in, r->low);
    if (low == 1 && r->high == 0)
        return list_slice(in, list, 0, 0);
    size_t end = offset_in(in, whole_index(in, r->high), length) + 1;
    size_t first = low == (long)length + 1 ? length : offset_in(in, low, length);
    if (first > end)
        raise_error(in, "This slice runs backwards. To turn a list round, write reverse(x).");
    return list_slice(in, list, first, end - first);
}

/* The items at a list of indices, or those where a list of truth values is true. */
static value *select_items(interp *in, value *list, value *chosen) {
    size_t length = list_length(in, list), count = list_length(in, chosen);
    bool mask = chosen->packed && chosen->view.element == AS_BOOLS && chosen->view.rank == 1;
    list_builder *items = builder_new(in);
    size_t mark = pool_mark(in);
    for (size_t i = 0; !mask && !chosen->packed && i < count && chosen->type == VALUE_LIST; i++)
        mask = chosen->boxed.items[i]->type == VALUE_BOOL;
    if (mask && count != length)
        raise_error(in, "A list of %zu needs as many truth values to choose from it, not %zu.",
                    length, count);
    for (size_t i = 0; i < count; i++) {
        interp_poll(in);
        value *index = list_item(in, chosen, i);
        if (!mask)
            builder_add(items, list_item(in, list, offset_in(in, index_of(in, index), length)));
        else if (index->type == VALUE_BOOL && number_of(index) != 0)
            builder_add(items, list_item(in, list, i));
        pool_drain(in, mark);
    }
    return builder_finish(items);
}

/* After a slice, the remaining indices apply to each of its items: m[1..-1, 2] is a column. */
static value *apply_indices(interp *in, value *whole, const node *place, value *const *indices) {
    for (; place; place = place->next, indices++) {
        in->at.place = place;
        value *index = *indices;
        if (index->type == VALUE_STRING) {
            whole = require_field(in, whole, string_of(index));
            continue;
        }
        value *list = plain_list(in, whole), *chosen = plain_list(in, index);
        if (!list)
            raise_error(in, "Only a list has items, and this is %s.%s", describe(whole),
                        range_advice(whole));
        if (!chosen && index->type != VALUE_RANGE) {
            whole = list_item(in, list, offset_in(in, index_of(in, index), list_length(in, list)));
            continue;
        }
        list = chosen ? select_items(in, list, chosen) : slice(in, list, range_of(index));
        if (!place->next)
            return list;
        list_builder *items = builder_new(in);
        size_t mark = pool_mark(in);
        for (size_t i = 0, length = list_length(in, list); i < length; i++) {
            interp_poll(in);
            builder_add(items, apply_indices(in, list_item(in, list, i), place->next, indices + 1));
            pool_drain(in, mark);
        }
        return builder_finish(items);
    }
    return whole;
}

value *eval_index(interp *in, value *whole, const node *link, const binding *scope) {
    value **indices = scratch(in, count_nodes(link->first), sizeof(value *)), **next = indices;
    for (const node *index = link->first; index; index = index->next)
        *next++ = eval(in, index, scope);
    return apply_indices(in, whole, link->first, indices);
}
