/* How values reach the user: shown, as a figure, or as a table. */
#ifndef SHOW_PRESENT_H
#define SHOW_PRESENT_H

#include "commands/host/host.h"
#include "language/call.h"

typedef struct figure figure;
typedef struct table table;
typedef struct document document;

/* The `presenter` of an object class. Any member may be NULL. What they return belongs to the
 * current pool. */
typedef struct presenter {
    /* What the value shows by default. Without one: its figure, else its table. */
    document *(*document)(interp *in, value *self);
    /* A fresh figure of the value, or of one field of it. `field` may be NULL; so may `c`, the
     * call of the view, which carries selectors such as show=. NULL if it has no picture. */
    figure *(*figure)(interp *in, value *self, const char *field, call *c);
    /* Its numbers, a row for each observation, as table() shows and save() writes them. */
    table *(*table)(interp *in, value *self);
} presenter;

/* Empty ones, which belong to the current pool. */
figure *new_figure(interp *in);
table *new_table(interp *in);
document *new_document(interp *in);
/* One figure as it is; several as panels. */
figure *as_panels(interp *in, size_t count, figure **figures, size_t columns);
/* A name as its symbol. */
const char *symbol_of(interp *in, const char *name);

/* Shows any value; `result` marks the value of the cell's last statement. */
void present(interp *in, value *shown, bool result);
void present_document(interp *in, const document *shown, bool result);
/* The array of its MIME bundles, which belongs to the current pool. */
cJSON *bundles_of(interp *in, const document *shown);
/* What present() would show; it belongs to the current pool. */
document *document_of(interp *in, value *shown);

/* The options that every view takes: title, labels, limits, log scales, size and colours. */
extern const formal view_options[];
/* Reads an option such as xlim; NULL if it was left out. */
const argument *view_limits(call *c, const char *name, double limits[2]);
/* Applies those options to a figure of the current pool, and makes it a value. */
value *finish_view(call *c, figure *drawn);

/* A fresh figure, or a table, of any value: by its presenter, or as plain data. They belong to the
 * current pool, and are NULL where the value has none. `field` and `c` may be NULL. */
figure *figure_of(interp *in, value *shown, const char *field, call *c);
table *table_of(interp *in, value *shown);

extern const object_class figure_class, table_class;
/* A figure or a table as a value of the language. The original stays the caller's. */
value *make_figure(interp *in, const figure *drawn);
value *make_table(interp *in, const table *rows);

#endif
