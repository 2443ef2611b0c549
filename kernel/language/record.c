/* Records, and the fields of any value. */
#include "language/state.h"

#include <string.h>

value *make_record(interp *in, size_t count, const char *const *names, value *const *items) {
    size_t letters = 0;
    for (size_t i = 0; i < count; i++)
        letters += strlen(names[i]) + 1;
    value *v = new_value(in, VALUE_RECORD, 2.0 * (double)count * sizeof(void *) + (double)letters);
    v->depth = 1;
    v->boxed.items = value_tail(v);
    v->boxed.names = (const char **)(v->boxed.items + count);
    char *copy = (char *)(v->boxed.names + count);
    for (size_t i = 0; i < count; i++) {
        v->boxed.names[i] = copy;
        copy = stpcpy(copy, names[i]) + 1;
        v->boxed.items[i] = adopt(in, v, items[i]);
        v->boxed.count++;
    }
    return v;
}

static value *field_of_items(interp *in, value *list, const char *name) {
    size_t length = list_length(in, list);
    list_builder *fields = builder_new(in);
    size_t mark = pool_mark(in);
    for (size_t i = 0; i < length; i++) {
        interp_poll(in);
        value *field = get_field(in, list_item(in, list, i), name);
        if (!field)
            return NULL;
        builder_add(fields, field);
        pool_drain(in, mark);
    }
    return builder_finish(fields);
}

value *get_field(interp *in, value *v, const char *name) {
    if (v->type == VALUE_RECORD) {
        for (size_t i = 0; i < v->boxed.count; i++)
            if (strcmp(v->boxed.names[i], name) == 0)
                return v->boxed.items[i];
        return NULL;
    }
    if (v->type == VALUE_OBJECT && v->object.cls->field) {
        value *field = v->object.cls->field(in, v, name);
        if (field)
            return field;
    }
    value *list = plain_list(in, v);
    return list ? field_of_items(in, list, name) : NULL;
}

/* Those of the first item that has any, since an empty list among the items tells nothing. */
static size_t names_of_items(interp *in, value *list, const char *const **names) {
    if (list->type != VALUE_LIST || list->packed)
        return 0;
    for (size_t i = 0; i < list->boxed.count; i++) {
        interp_poll(in);
        size_t count = field_names(in, list->boxed.items[i], names);
        if (count > 0)
            return count;
    }
    return 0;
}

size_t field_names(interp *in, value *v, const char *const **names) {
    *names = NULL;
    if (v->type == VALUE_RECORD) {
        *names = v->boxed.names;
        return v->boxed.count;
    }
    if (v->type == VALUE_OBJECT && v->object.cls->field_names)
        return v->object.cls->field_names(in, v, names);
    value *list = plain_list(in, v);
    return list ? names_of_items(in, list, names) : 0;
}
