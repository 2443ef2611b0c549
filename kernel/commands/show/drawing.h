/* A figure that keeps its numbers as fields. */
#ifndef SHOW_DRAWING_H
#define SHOW_DRAWING_H

#include "commands/show/present.h"

typedef struct drawing {
    value *picture, *fields; /* a figure and a record */
} drawing;

extern const object_class drawing_class;

/* Applies the view options of `view` to the figure. */
value *make_drawing(call *view, figure *f, value *fields);
/* The same, for a class of its own that shares the hooks below. */
value *make_drawing_of(const object_class *cls, call *view, figure *f, value *fields);

void drawing_free(void *data);
value *drawing_field(interp *in, value *self, const char *name);
size_t drawing_field_names(interp *in, value *self, const char *const **names);
figure *drawing_figure(interp *in, value *self, const char *field, call *c);

/* A record whose names are those of the command's `fields`, in their order. NULL leaves one out. */
value *fields_record(call *c, value *const *items);

#endif
