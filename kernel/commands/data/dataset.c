#include "commands/data/dataset.h"

#include "language/utf8.h"
#include "language/writing.h"

#include <stdlib.h>
#include <string.h>

static void dataset_free(void *data) {
    dataset *d = data;
    for (size_t k = 0; k < d->count; k++) {
        free(d->columns[k].heading);
        free(d->columns[k].field);
        free(d->columns[k].data);
        free(d->columns[k].labels);
        mp_names_release(d->columns[k].texts);
    }
    if (d->records)
        release(d->records);
    free(d->columns);
    free(d->lines);
    free(d->path);
    free(d);
}

value *new_dataset(interp *in, const char *path, size_t rows, size_t count) {
    require_memory(in, (double)rows * ((double)count + 1) * sizeof(double));
    dataset *d = owned(in, 1, sizeof *d);
    value *made = make_object(in, &dataset_class, d);
    d->path = owned_text(in, path);
    d->lines = owned(in, rows + 1, sizeof *d->lines);
    d->columns = owned(in, count + 1, sizeof *d->columns);
    d->rows = rows;
    d->key = d->count = count;
    return made;
}

/* "Growth rate (r)" is Growth_rate_r, and "2019" is _2019. */
static const char *spelt_as_name(interp *in, const char *heading) {
    writer *w = writer_new(in);
    bool has_gap = false, has_begun = false;
    for (size_t left = strlen(heading), size; left > 0; heading += size, left -= size) {
        uint32_t character = 0;
        size = utf8_read(heading, left, &character);
        size += size == 0;
        if (!continues_name(character)) {
            has_gap = has_begun;
            continue;
        }
        writer_add(w, has_gap || (!has_begun && !starts_name(character)) ? "_" : "");
        writer_bytes(w, heading, size);
        has_begun = true;
        has_gap = false;
    }
    return writer_text(w);
}

/* Among the first `count` columns: by heading, else by field, else by either in any letter case. */
static size_t find_column(const dataset *d, size_t count, const char *name, bool exactly) {
    for (int pass = 0; pass < (exactly ? 2 : 4); pass++)
        for (size_t k = 0; k < count; k++)
            if ((pass < 2 ? strcmp : strcasecmp)(
                    pass % 2 ? d->columns[k].field : d->columns[k].heading, name) == 0)
                return k;
    return count;
}

static char *unused_name(interp *in, const dataset *d, size_t index, const char *name) {
    const char *tried = *name ? name : scratch_text(in, "column%zu", index + 1);
    while (find_column(d, index, tried, true) < index)
        tried = scratch_text(in, "%s_%zu", tried, index + 1);
    return owned_text(in, tried);
}

static void copy_texts(interp *in, data_column *column, value *list, size_t rows) {
    core_check(in, mp_names_create(core_context(in), &column->texts));
    for (size_t row = 0, mark = pool_mark(in), place = 0; row < rows; row++, pool_drain(in, mark)) {
        interp_poll(in);
        value *item = list_item(in, list, row);
        if (type_of(item) != VALUE_STRING)
            raise_error(in, "The column %s mixes text with %s.", column->heading, describe(item));
        core_check(in, mp_names_add(core_context(in), column->texts, string_of(item), &place));
        column->data[row] = (double)place;
    }
    size_t count = mp_names_count(column->texts);
    column->labels = owned(in, count + 1, sizeof *column->labels);
    for (size_t k = 0; k < count; k++)
        column->labels[k] = mp_name(column->texts, k);
}

void set_column(interp *in, dataset *d, size_t index, const char *heading, value *list) {
    data_column *column = &d->columns[index];
    column->heading = unused_name(in, d, index, heading);
    column->field = unused_name(in, d, index, spelt_as_name(in, column->heading));
    column->data = owned(in, d->rows + 1, sizeof *column->data);
    if (!is_list(list) || list_length(in, list) != d->rows)
        raise_error(in, "The column %s must be a list of %zu.", column->heading, d->rows);
    if (d->rows == 0)
        return;
    numbers found;
    if (get_numbers(in, list, &found) && found.rank == 1) {
        memcpy(column->data, found.data, d->rows * sizeof *column->data);
        for (size_t row = 0; row < d->rows; row++)
            if (!isnan(found.data[row])) {
                column->element =
                    type_of(list_item(in, list, row)) == VALUE_BOOL ? AS_BOOLS : AS_NUMBERS;
                break;
            }
        return;
    }
    column->element = AS_LABELS;
    copy_texts(in, column, list, d->rows);
}

value *column_value(interp *in, value *self, size_t index) {
    const dataset *d = object_data(self);
    const data_column *column = &d->columns[index];
    return make_view(
        in, &(array_view){self, column->data, 1, &d->rows, NULL, column->element, column->labels});
}

static value *dataset_field(interp *in, value *self, const char *name) {
    const dataset *d = object_data(self);
    size_t index = find_column(d, d->count, name, false);
    if (index < d->count)
        return column_value(in, self, index);
    return NULL;
}

static size_t dataset_field_names(interp *in, value *self, const char *const **names) {
    const dataset *d = object_data(self);
    const char **all = scratch(in, d->count, sizeof *all);
    for (size_t k = 0; k < d->count; k++)
        all[k] = d->columns[k].field;
    *names = all;
    return d->count;
}

static value *dataset_rows(interp *in, value *self) {
    dataset *d = object_data(self);
    if (d->records)
        return d->records;
    const char *const *names;
    size_t count = dataset_field_names(in, self, &names);
    value **columns = scratch(in, count, sizeof(value *)),
          **items = scratch(in, count, sizeof(value *));
    for (size_t k = 0; k < count; k++)
        columns[k] = column_value(in, self, k);
    list_builder *rows = builder_new(in);
    for (size_t row = 0, mark = pool_mark(in); row < d->rows; row++, pool_drain(in, mark)) {
        interp_poll(in);
        for (size_t k = 0; k < count; k++)
            items[k] = list_item(in, columns[k], row);
        builder_add(rows, make_record(in, count, names, items));
    }
    return d->records = retain(builder_finish(rows));
}

static const char *dataset_text(interp *in, value *self) {
    return scratch_text(in, "the table of %s", ((const dataset *)object_data(self))->path);
}

const object_class dataset_class = {
    .name = "a table of data",
    .free = dataset_free,
    .field = dataset_field,
    .field_names = dataset_field_names,
    .as_list = dataset_rows,
    .text = dataset_text,
    .presenter = &dataset_presenter,
};
