#include "commands/show/drawing.h"

#include "render/figure.h"
#include "render/table.h"

#include <stdlib.h>

void drawing_free(void *data) {
    drawing *d = data;
    release(d->picture);
    release(d->fields);
    free(d);
}

value *drawing_field(interp *in, value *self, const char *name) {
    return get_field(in, ((drawing *)object_data(self))->fields, name);
}

size_t drawing_field_names(interp *in, value *self, const char *const **names) {
    return field_names(in, ((drawing *)object_data(self))->fields, names);
}

figure *drawing_figure(interp *in, value *self, const char *field, call *c) {
    return field ? NULL : figure_of(in, ((drawing *)object_data(self))->picture, NULL, c);
}

static table *drawing_table(interp *in, value *self) {
    return table_of(in, ((drawing *)object_data(self))->picture);
}

const object_class drawing_class = {
    .name = "a figure",
    .free = drawing_free,
    .field = drawing_field,
    .field_names = drawing_field_names,
    .presenter = &(const presenter){.figure = drawing_figure, .table = drawing_table}};

value *make_drawing_of(const object_class *cls, call *view, figure *f, value *fields) {
    value *picture = finish_view(view, f);
    drawing *d = owned(view->in, 1, sizeof *d);
    *d = (drawing){retain(picture), retain(fields)};
    return make_object(view->in, cls, d);
}

value *make_drawing(call *view, figure *f, value *fields) {
    return make_drawing_of(&drawing_class, view, f, fields);
}

value *fields_record(call *c, value *const *items) {
    size_t listed = 0, count = 0;
    while (c->cmd->fields[listed].name)
        listed++;
    const char **names = scratch(c->in, listed, sizeof *names);
    value **kept = scratch(c->in, listed, sizeof(value *));
    for (size_t i = 0; i < listed; i++) {
        names[count] = c->cmd->fields[i].name;
        kept[count] = items[i];
        count += items[i] != NULL;
    }
    return make_record(c->in, count, names, kept);
}
