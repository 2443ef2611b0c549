/* Carries an operation on elements over nested lists, in one loop where they are packed. */
#include "language/operators.h"

#include <complex.h>
#include <math.h>
#include <string.h>

enum { POLL_EVERY = 4096 };

bool is_real(const value *v) {
    return type_of(v) == VALUE_NUMBER || type_of(v) == VALUE_BOOL;
}

bool is_numeric(const value *v) {
    return is_real(v) || type_of(v) == VALUE_COMPLEX;
}

bool is_true(double x) {
    return x != 0 && !isnan(x);
}

double complex complex_of(const value *v) {
    /* x + y * I would turn an infinite y into NaN, and not every libc has CMPLX for clang. */
    union {
        double parts[2];
        double complex whole;
    } z = {{number_of(v), imag_of(v)}};
    return z.whole;
}

value *from_complex(interp *in, double complex z) {
    return make_complex(in, creal(z), cimag(z));
}

static value *make_real(interp *in, double x, bool truth) {
    return truth && !isnan(x) ? make_bool(in, x != 0) : make_number(in, x);
}

static value *make_like(interp *in, const numbers *model, bool truth, double **data) {
    return make_array_of(in, truth ? AS_BOOLS : AS_NUMBERS, model->rank, model->shape, data);
}

value *map_unary(interp *in, const unary_operation *op, value *x) {
    if (is_real(x))
        return make_real(in, op->real(number_of(x)), op->gives_truth);
    if (type_of(x) == VALUE_COMPLEX && op->on_complex)
        return op->on_complex(in, complex_of(x));
    value *list = plain_list(in, x);
    if (!list)
        raise_error(in, "%s cannot take %s.%s", op->name, describe(x), range_advice(x));
    numbers xs;
    if (get_packed_numbers(in, list, &xs)) {
        double *out;
        value *result = make_like(in, &xs, op->gives_truth, &out);
        for (size_t i = 0; i < xs.count; i++) {
            if (i % POLL_EVERY == 0)
                interp_poll(in);
            out[i] = op->real(xs.data[i]);
        }
        return result;
    }
    list_builder *items = builder_new(in);
    size_t length = list_length(in, list), mark = pool_mark(in);
    for (size_t i = 0; i < length; i++) {
        interp_poll(in);
        builder_add(items, map_unary(in, op, list_item(in, list, i)));
        pool_drain(in, mark);
    }
    return builder_finish(items);
}

static value *combine_elements(interp *in, const binary_operation *op, value *x, value *y) {
    if (op->on_complex && is_numeric(x) && is_numeric(y))
        return from_complex(in, op->on_complex(complex_of(x), complex_of(y)));
    value *result = op->other ? op->other(in, op, x, y) : NULL;
    if (!result)
        raise_error(in, "%s cannot take %s and %s.%s", op->name, describe(x), describe(y),
                    range_advice(type_of(x) == VALUE_RANGE ? x : y));
    return result;
}

/* NULL unless both are packed, and either of one shape or one of them a lone number. */
static value *combine_packed(interp *in, const binary_operation *op, value *x, value *y) {
    numbers xs, ys;
    if (!get_packed_numbers(in, x, &xs) || !get_packed_numbers(in, y, &ys))
        return NULL;
    if (xs.rank > 0 && ys.rank > 0 &&
        (xs.rank != ys.rank || memcmp(xs.shape, ys.shape, xs.rank * sizeof(size_t)) != 0))
        return NULL;
    const numbers *larger = xs.rank > 0 ? &xs : &ys;
    size_t x_step = xs.rank > 0, y_step = ys.rank > 0;
    double *out;
    value *result = make_like(in, larger, op->gives_truth, &out);
    for (size_t i = 0; i < larger->count; i++) {
        if (i % POLL_EVERY == 0)
            interp_poll(in);
        out[i] = op->real(xs.data[i * x_step], ys.data[i * y_step]);
    }
    return result;
}

value *map_binary(interp *in, const binary_operation *op, value *x, value *y) {
    if (is_real(x) && is_real(y))
        return make_real(in, op->real(number_of(x), number_of(y)), op->gives_truth);
    value *xs = plain_list(in, x), *ys = plain_list(in, y);
    if (!xs && !ys)
        return combine_elements(in, op, x, y);
    size_t length = list_length(in, xs ? xs : ys);
    if (xs && ys && list_length(in, ys) != length)
        raise_error(in, "%s goes item by item, but one list has %zu and the other %zu.%s", op->name,
                    length, list_length(in, ys),
                    strcmp(op->name, "+") == 0 ? " To put lists end to end, write join(a, b)."
                                               : "");
    value *packed = combine_packed(in, op, xs ? xs : x, ys ? ys : y);
    if (packed)
        return packed;
    list_builder *items = builder_new(in);
    size_t mark = pool_mark(in);
    for (size_t i = 0; i < length; i++) {
        interp_poll(in);
        value *left = xs ? list_item(in, xs, i) : x, *right = ys ? list_item(in, ys, i) : y;
        builder_add(items, map_binary(in, op, left, right));
        pool_drain(in, mark);
    }
    return builder_finish(items);
}
