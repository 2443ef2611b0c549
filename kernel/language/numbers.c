/* The numbers of a nested list, as one block. */
#include "language/operators.h"
#include "language/state.h"

#include <string.h>

static bool holds_reals(const value *v) {
    return v->packed && (v->view.element == AS_NUMBERS || v->view.element == AS_BOOLS);
}

static bool is_row_major(const array_view *view) {
    for (size_t d = view->rank, stride = 1; d-- > 0; stride *= view->shape[d])
        if (view->shape[d] > 1 && view->strides[d] != stride)
            return false;
    return true;
}

static double *gather(interp *in, const array_view *view, size_t d, const double *from,
                      double *to) {
    for (size_t i = 0; i < view->shape[d]; i++, from += view->strides[d]) {
        interp_poll(in);
        if (d + 1 == view->rank)
            *to++ = *from;
        else
            to = gather(in, view, d + 1, from, to);
    }
    return to;
}

bool get_packed_numbers(interp *in, value *v, numbers *out) {
    if (is_real(v)) {
        *out = (numbers){.count = 1, .data = &v->number.real};
        autorelease(in, retain(v));
        return true;
    }
    v = plain_list(in, v);
    if (v && v->type == VALUE_RANGE)
        v = list_slice(in, v, 0, v->range.count);
    if (!v || !holds_reals(v))
        return false;
    const array_view *view = &v->view;
    *out = (numbers){.rank = view->rank, .count = 1, .data = view->data};
    for (size_t d = 0; d < view->rank; d++) {
        out->shape[d] = view->shape[d];
        out->count *= view->shape[d];
    }
    if (is_row_major(view)) {
        autorelease(in, retain(v));
    } else {
        double *copy = scratch(in, out->count, sizeof *copy);
        gather(in, view, 0, view->data, copy);
        out->data = copy;
    }
    return true;
}

/* The shape that the first item at each level implies. */
static bool guess_shape(interp *in, value *v, numbers *out) {
    *out = (numbers){0};
    while (!is_real(v)) {
        v = plain_list(in, v);
        if (!v || out->rank == MAX_RANK)
            return false;
        size_t length = out->shape[out->rank++] = list_length(in, v);
        if (length == 0)
            break;
        v = list_item(in, v, 0);
    }
    return true;
}

/* Copies `v`, which must have the shape from dimension `d` on, and moves *to past it. */
static bool fill(interp *in, value *v, const numbers *whole, size_t d, double **to) {
    numbers part;
    if (get_packed_numbers(in, v, &part)) {
        if (part.rank != whole->rank - d ||
            memcmp(part.shape, whole->shape + d, part.rank * sizeof(size_t)) != 0)
            return false;
        if (part.count > 0)
            memcpy(*to, part.data, part.count * sizeof(double));
        *to += part.count;
        return true;
    }
    v = plain_list(in, v);
    if (!v || d == whole->rank || list_length(in, v) != whole->shape[d])
        return false;
    size_t mark = pool_mark(in);
    for (size_t i = 0; i < whole->shape[d]; i++) {
        interp_poll(in);
        if (!fill(in, list_item(in, v, i), whole, d + 1, to))
            return false;
        pool_drain(in, mark);
    }
    return true;
}

bool get_numbers(interp *in, value *v, numbers *out) {
    if (get_packed_numbers(in, v, out))
        return true;
    if (!guess_shape(in, v, out))
        return false;
    double count = 1;
    for (size_t d = 0; d < out->rank; d++)
        count *= (double)out->shape[d];
    require_memory(in, count * sizeof(double));
    out->count = (size_t)count;
    double *to = scratch(in, out->count, sizeof *to);
    out->data = to;
    return fill(in, v, out, 0, &to);
}

static void add_elements(interp *in, list_builder *flat, value *v) {
    value *list = plain_list(in, v);
    if (!list) {
        builder_add(flat, v);
        return;
    }
    size_t length = list_length(in, list), mark = pool_mark(in);
    for (size_t i = 0; i < length; i++) {
        interp_poll(in);
        add_elements(in, flat, list_item(in, list, i));
        pool_drain(in, mark);
    }
}

value *flat_list(interp *in, value *v) {
    value *list = plain_list(in, v);
    if (list && list->type == VALUE_RANGE)
        return list;
    if (!list || !holds_reals(list)) {
        list_builder *flat = builder_new(in);
        add_elements(in, flat, list ? list : v);
        return builder_finish(flat);
    }
    const array_view *view = &list->view;
    size_t count = 1;
    for (size_t d = 0; d < view->rank; d++)
        count *= view->shape[d];
    if (is_row_major(view))
        return make_view(in, &(array_view){list, view->data, 1, &count, .element = view->element});
    double *data;
    value *flat = make_array_of(in, view->element, 1, &count, &data);
    gather(in, view, 0, view->data, data);
    return flat;
}
