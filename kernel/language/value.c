/* The life of a value, and the values that hold no others. */
#include "language/state.h"

#include <stdlib.h>
#include <string.h>

value *new_value(interp *in, value_type type, double extra) {
    double bytes = sizeof(value) + extra;
    require_memory(in, bytes);
    value *v = calloc(1, (size_t)bytes);
    if (!v)
        raise_out_of_memory(in);
    v->type = type;
    v->references = 1;
    v->weight = bytes;
    return autorelease(in, v);
}

void *value_tail(value *v) {
    return v + 1;
}

value *adopt(interp *in, value *container, value *item) {
    if (item->depth >= MAX_DEPTH)
        raise_error(in, "Lists and records may be nested %d deep, and this one is deeper.",
                    MAX_DEPTH);
    if (item->depth >= container->depth)
        container->depth = item->depth + 1;
    container->weight += item->weight;
    require_memory(in, container->weight);
    return retain(item);
}

value *retain(value *v) {
    if (v)
        v->references++;
    return v;
}

void release(value *v) {
    if (!v || --v->references > 0)
        return;
    if (v->packed) {
        release(v->view.owner);
    } else if (v->type == VALUE_LIST || v->type == VALUE_RECORD) {
        for (size_t i = 0; i < v->boxed.count; i++)
            release(v->boxed.items[i]);
    } else if (v->type == VALUE_RANGE) {
        release(v->range.items);
    } else if (v->type == VALUE_FUNCTION) {
        release(v->function.defaults);
        release(v->function.code);
    } else if (v->type == VALUE_OBJECT && v->object.cls->free) {
        v->object.cls->free(v->object.data);
    }
    free(v);
}

value_type type_of(const value *v) {
    return v->type;
}

const char *describe(const value *v) {
    static const char *const names[] = {
        [VALUE_NOTHING] = "nothing",    [VALUE_NUMBER] = "a number",
        [VALUE_BOOL] = "a truth value", [VALUE_COMPLEX] = "a complex number",
        [VALUE_STRING] = "a string",    [VALUE_LIST] = "a list",
        [VALUE_RECORD] = "a record",    [VALUE_RANGE] = "a range",
        [VALUE_FUNCTION] = "a function"};
    if (v->type == VALUE_OBJECT)
        return v->object.cls->name;
    return command_of(v) ? "a command" : names[v->type];
}

value *make_nothing(interp *in) {
    return new_value(in, VALUE_NOTHING, 0);
}

value *make_number(interp *in, double number) {
    value *v = new_value(in, VALUE_NUMBER, 0);
    v->number.real = number;
    return v;
}

value *make_bool(interp *in, bool truth) {
    value *v = new_value(in, VALUE_BOOL, 0);
    v->number.real = truth;
    return v;
}

value *make_complex(interp *in, double real, double imag) {
    value *v = new_value(in, VALUE_COMPLEX, 0);
    v->number.real = real;
    v->number.imag = imag;
    return v;
}

value *make_string(interp *in, const char *text) {
    size_t size = strlen(text) + 1;
    value *v = new_value(in, VALUE_STRING, (double)size);
    v->string = memcpy(value_tail(v), text, size);
    return v;
}

double number_of(const value *v) {
    return v->number.real;
}

double imag_of(const value *v) {
    return v->number.imag;
}

const char *string_of(const value *v) {
    return v->string;
}

value *make_object(interp *in, const object_class *cls, void *data) {
    /* Not new_value(), which could raise before anything owned the data. */
    value *v = calloc(1, sizeof *v);
    if (!v) {
        if (cls->free && data)
            cls->free(data);
        raise_out_of_memory(in);
    }
    *v = (value){
        .type = VALUE_OBJECT, .references = 1, .weight = sizeof *v, .object = {cls, data, in}};
    return autorelease(in, v);
}

const object_class *class_of(const value *v) {
    return v->type == VALUE_OBJECT ? v->object.cls : NULL;
}

void *object_data(const value *v) {
    return v->type == VALUE_OBJECT ? v->object.data : NULL;
}

value *make_range(interp *in, const range *r) {
    value *v = new_value(in, VALUE_RANGE, 0);
    v->range = *r;
    v->range.items = NULL;
    if (r->kind == RANGE_EACH) {
        v->range.items = adopt(in, v, r->items);
        v->range.count = list_length(in, r->items);
    }
    return v;
}

const range *range_of(const value *v) {
    return v->type == VALUE_RANGE ? &v->range : NULL;
}

double range_point(const range *r, size_t index) {
    /* Dividing last makes span(0, 1, 11) hold 0.3 and not 0.30000000000000004. */
    double width = r->high - r->low;
    if (r->kind == RANGE_CENTRES)
        return r->low + width * ((double)index + 0.5) / (double)r->count;
    if (index == 0)
        return r->low;
    if (index + 1 == r->count)
        return r->high;
    return r->low + width * (double)index / (double)(r->count - 1);
}

const char *range_advice(const value *v) {
    if (v->type != VALUE_RANGE || v->range.kind != RANGE_OPEN)
        return "";
    return " A range a..b has no definite points: write span(a, b, n), or [k for k in a..b] for"
           " its whole numbers.";
}
