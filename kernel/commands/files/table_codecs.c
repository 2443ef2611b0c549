/* Tables, column by column. A cell that shows an abridged text has both texts. */
#include "commands/files/archive.h"

#include "commands/data/dataset.h"
#include "render/table_parts.h"

#include <stdlib.h>
#include <string.h>

static value *cell_value(interp *in, const table *t, size_t row, size_t column) {
    cell c = table_cell(t, row, column);
    if (c.type != CELL_TEXT)
        return c.type == CELL_NUMBER    ? make_number(in, c.number)
               : c.type == CELL_COMPLEX ? make_complex(in, c.number, c.imag)
               : c.type == CELL_BOOL    ? make_bool(in, c.number != 0)
                                        : make_nothing(in);
    value *shown = make_string(in, c.text ? c.text : "");
    cell exact = table_exact_cell(t, row, column);
    if (!exact.text || strcmp(exact.text, string_of(shown)) == 0)
        return shown;
    members m = {.in = in};
    put_text(&m, "exact", exact.text);
    put(&m, "shown", shown);
    return record_of(&m);
}

static void describe_table(archive *a, value *v, members *out) {
    interp *in = a->in;
    const table *t = object_data(v);
    list_builder *columns = builder_new(in);
    for (size_t j = 0; j < table_columns(t); j++) {
        list_builder *column = builder_new(in);
        for (size_t i = 0, mark = pool_mark(in); i < table_rows(t); i++, pool_drain(in, mark)) {
            interp_poll(in);
            builder_add(column, cell_value(in, t, i, j));
        }
        builder_add(columns, builder_finish(column));
    }
    put_text(out, "title", t->caption);
    put_text(out, "note", t->note);
    put(out, "names", texts_value(in, t->column_count, (const char *const *)t->names));
    put(out, "columns", builder_finish(columns));
}

static cell cell_of(interp *in, value *v, const char *which) {
    switch (type_of(v)) {
    case VALUE_NOTHING:
        return (cell){0};
    case VALUE_NUMBER:
        return (cell){.type = CELL_NUMBER, .number = number_of(v)};
    case VALUE_BOOL:
        return (cell){.type = CELL_BOOL, .number = number_of(v)};
    case VALUE_COMPLEX:
        return (cell){.type = CELL_COMPLEX, .number = number_of(v), .imag = imag_of(v)};
    case VALUE_STRING:
        return (cell){.type = CELL_TEXT, .text = string_of(v)};
    default:
        return (cell){.type = CELL_TEXT, .text = need_text(in, v, which)};
    }
}

/* The source of a loaded table is a table with two columns for each: as shown, and exact. */
static cell shown_cell(void *both, size_t row, size_t column) {
    return table_cell(both, row, 2 * column);
}

static cell exact_cell(void *both, size_t row, size_t column) {
    return table_cell(both, row, 2 * column + 1);
}

static value *restore_table(archive *a, value *record) {
    interp *in = a->in;
    size_t width, rows = 0;
    const char **names = need_texts(in, record, "names", false, &width);
    value *columns = need(in, record, "columns", VALUE_LIST);
    table *t = new_table(in), *both = new_table(in);
    if (list_length(in, columns) != width)
        raise_error(in, "It has %zu names and %zu columns.", width, list_length(in, columns));
    for (size_t j = 0; j < width; j++) {
        value *column = list_item(in, columns, j);
        if (type_of(column) != VALUE_LIST || (j > 0 && list_length(in, column) != rows))
            raise_error(in, "Its columns must be lists of one length.");
        rows = list_length(in, column);
        table_column(t, names[j]);
        table_column(both, "shown");
        table_column(both, "exact");
    }
    require_memory(in, 4.0 * (double)rows * (double)width * sizeof(cell));
    for (size_t k = 0, mark = pool_mark(in); k < rows * width; k++, pool_drain(in, mark)) {
        interp_poll(in);
        value *item = list_item(in, list_item(in, columns, k % width), k / width);
        table_add(both, cell_of(in, item, "shown"));
        table_add(both, cell_of(in, item, "exact"));
    }
    if (both->failed)
        raise_error(in, "Out of memory.");
    table_from(t, (table_source){rows, shown_cell, table_share(both), table_free, exact_cell});
    table_caption(t, optional_text(in, record, "title"));
    table_note(t, optional_text(in, record, "note"));
    return make_table(in, t);
}

/* ---- Those of read_table() ---- */

static void describe_data(archive *a, value *v, members *out) {
    const dataset *d = object_data(v);
    list_builder *headings = builder_new(a->in), *columns = builder_new(a->in);
    for (size_t k = 0; k < d->count; k++) {
        builder_add(headings, make_string(a->in, d->columns[k].heading));
        builder_add(columns, column_value(a->in, v, k));
    }
    put_text(out, "path", d->path);
    put(out, "key", d->key < d->count ? make_number(a->in, (double)d->key + 1) : NULL);
    put_block(out, "lines", d->lines, (mp_dims){1, {d->rows}}, 0);
    put(out, "headings", builder_finish(headings));
    put(out, "columns", builder_finish(columns));
}

static value *restore_data(archive *a, value *record) {
    interp *in = a->in;
    size_t count;
    const char **headings = need_texts(in, record, "headings", false, &count);
    value *columns = need(in, record, "columns", VALUE_LIST);
    mp_vector lines = need_numbers(in, record, "lines");
    if (count == 0 || list_length(in, columns) != count)
        raise_error(in, "It has %zu headings and %zu columns.", count, list_length(in, columns));
    value *made = new_dataset(in, need_text(in, record, "path"), lines.count, count);
    dataset *d = object_data(made);
    memcpy(d->lines, lines.data, lines.count * sizeof(double));
    for (size_t k = 0, mark = pool_mark(in); k < count; k++, pool_drain(in, mark))
        set_column(in, d, k, headings[k], list_item(in, columns, k));
    if (get_field(in, record, "key"))
        d->key = need_count(in, record, "key", 1, count) - 1;
    if (d->key < count && d->rows > 0 && d->columns[d->key].element != AS_LABELS)
        raise_error(in, "The column that names its sites must hold strings.");
    return made;
}

const codec table_codecs[] = {{"table", &table_class, NULL, describe_table, restore_table},
                              {"table of data", &dataset_class, NULL, describe_data, restore_data},
                              {0}};
