/* Figures, tables and documents that belong to the pool, and the first two as values. */
#include "commands/show/present.h"

#include "render/document.h"
#include "render/figure.h"
#include "render/table.h"

figure *new_figure(interp *in) {
    return defer(in, figure_free, figure_create());
}

figure *as_panels(interp *in, size_t count, figure **figures, size_t columns) {
    return count == 1 ? figures[0]
                      : defer(in, figure_free,
                              figure_panels(count, (const figure *const *)figures, columns));
}

const char *symbol_of(interp *in, const char *name) {
    return parameter_symbol(name, scratch(in, SYMBOL_SIZE, 1));
}

table *new_table(interp *in) {
    return defer(in, table_free, table_create());
}

document *new_document(interp *in) {
    return defer(in, document_free, document_create());
}

static figure *copy_of_figure(interp *in, value *self, const char *field, call *c) {
    (void)c;
    if (field)
        raise_error(in, "A figure has no fields: plot the field of the result itself.");
    return defer(in, figure_free, figure_copy(object_data(self)));
}

static table *shared_table(interp *in, value *self) {
    return defer(in, table_free, table_share(object_data(self)));
}

static const presenter figure_presenter = {.figure = copy_of_figure};
static const presenter table_presenter = {.table = shared_table};

const object_class figure_class = {
    .name = "a figure", .free = figure_free, .presenter = &figure_presenter};
const object_class table_class = {
    .name = "a table", .free = table_free, .presenter = &table_presenter};

value *make_figure(interp *in, const figure *drawn) {
    figure *copy = figure_copy(drawn);
    if (!copy)
        raise_error(in, "Out of memory.");
    return make_object(in, &figure_class, copy);
}

value *make_table(interp *in, const table *rows) {
    return make_object(in, &table_class, table_share(rows));
}
