/* Tables of plain values, and the table command. Cells are read from the value when they are
 * wanted, so a table of millions of rows copies nothing. */
#include "commands/show/present.h"

#include "commands/show/abridge.h"
#include "language/writing.h"
#include "render/figure.h"
#include "render/table.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_IN_CELL = 12, MOST_FIELDS = 1000 };

typedef enum arrangement {
    ROWS_OF_RECORDS, /* the columns are the fields */
    ROWS_OF_LISTS,   /* an item that is no list fills the first column */
    COLUMNS,         /* a list of the columns */
} arrangement;

typedef struct sheet {
    interp *in;
    value *data;
    arrangement layout;
    const table *owner;
    /* The cell that is wanted, and the answer. */
    size_t row, column;
    bool exact;
    cell found;
    char *text;
} sheet;

static void sheet_free(void *data) {
    sheet *s = data;
    release(s->data);
    free(s->text);
    free(s);
}

static value *item_or_null(interp *in, value *v, size_t index) {
    value *list = plain_list(in, v);
    if (!list)
        return index == 0 ? v : NULL;
    return index < list_length(in, list) ? list_item(in, list, index) : NULL;
}

static value *wanted_value(interp *in, const sheet *s) {
    if (s->layout == COLUMNS)
        return item_or_null(in, list_item(in, s->data, s->column), s->row);
    value *row = list_item(in, s->data, s->row);
    if (s->layout == ROWS_OF_LISTS)
        return item_or_null(in, row, s->column);
    return get_field(in, row, table_column_name(s->owner, s->column));
}

static void read_cell(interp *in, void *data) {
    sheet *s = data;
    value *v = wanted_value(in, s);
    value_type type = v ? type_of(v) : VALUE_NOTHING;
    if (type == VALUE_NOTHING) {
        s->found = (cell){0};
    } else if (type == VALUE_NUMBER || type == VALUE_BOOL) {
        s->found =
            (cell){.type = type == VALUE_BOOL ? CELL_BOOL : CELL_NUMBER, .number = number_of(v)};
    } else if (type == VALUE_COMPLEX) {
        s->found = (cell){.type = CELL_COMPLEX, .number = number_of(v), .imag = imag_of(v)};
    } else {
        const char *text = type == VALUE_STRING ? string_of(v)
                           : s->exact           ? json_text(in, v)
                                                : abridged_text(in, v, MOST_IN_CELL, true, NULL);
        char *copy = owned_text(in, text);
        free(s->text);
        s->text = copy;
        s->found = (cell){.type = CELL_TEXT, .text = s->text};
    }
}

static cell sheet_cell(sheet *s, size_t row, size_t column, bool exact) {
    s->row = row;
    s->column = column;
    s->exact = exact;
    if (interp_protect(s->in, read_cell, s))
        return s->found;
    return (cell){.type = CELL_TEXT, .text = interp_last_error(s->in)->message};
}

static cell shown_cell(void *data, size_t row, size_t column) {
    return sheet_cell(data, row, column, false);
}

static cell exact_cell(void *data, size_t row, size_t column) {
    return sheet_cell(data, row, column, true);
}

static table *table_over(interp *in, value *data, arrangement layout, size_t rows) {
    table *t = new_table(in);
    sheet *s = owned(in, 1, sizeof *s);
    *s = (sheet){.in = in, .data = retain(data), .layout = layout, .owner = t};
    table_from(t, (table_source){rows, shown_cell, s, sheet_free, exact_cell});
    return t;
}

/* A column for each field if they are lists of one length; otherwise a row for each. */
static table *table_of_record(interp *in, value *record) {
    static const char *const pair[] = {"field", "value"};
    const char *const *names;
    size_t count = field_names(in, record, &names), rows = 0;
    value **fields = scratch(in, count, sizeof(value *));
    value **labels = scratch(in, count, sizeof(value *));
    bool columns = count > 0;
    for (size_t i = 0; i < count; i++) {
        value *field = get_field(in, record, names[i]),
              *list = field ? plain_list(in, field) : NULL;
        fields[i] = list ? list : field ? field : make_nothing(in);
        labels[i] = make_string(in, names[i]);
        columns &= list && (i == 0 || list_length(in, list) == rows);
        rows = list ? list_length(in, list) : 0;
    }
    value *values = make_list(in, count, fields);
    if (!columns) {
        values = make_list(in, 2, (value *[]){make_list(in, count, labels), values});
        rows = count;
        count = 2;
        names = pair;
    }
    table *t = table_over(in, values, COLUMNS, rows);
    for (size_t i = 0; i < count; i++)
        table_column(t, names[i]);
    return t;
}

static void add_new_fields(interp *in, table *t, value *record) {
    const char *const *names;
    size_t count = field_names(in, record, &names);
    for (size_t i = 0; i < count; i++) {
        size_t known = table_columns(t), k = i < known ? i : 0, tried = 0;
        for (; tried < known && strcmp(table_column_name(t, k), names[i]) != 0; tried++)
            k = (k + 1) % known;
        if (tried == known)
            table_column(t, names[i]);
        if (table_columns(t) > MOST_FIELDS)
            raise_error(in, "These records have over %d fields, too many for a table.",
                        MOST_FIELDS);
    }
}

static bool has_fields(interp *in, value *v) {
    const char *const *names;
    return !is_list(v) && field_names(in, v, &names) > 0;
}

/* `headings` is NULL, or a list with a name for each column. */
static table *table_of_list(interp *in, value *list, value *headings) {
    size_t rows = list_length(in, list), width = 1, mark = pool_mark(in);
    bool records = rows > 0, nested = false;
    for (size_t i = 0; i < rows; i++, pool_drain(in, mark)) {
        interp_poll(in);
        value *item = list_item(in, list, i), *inner = plain_list(in, item);
        records = records && has_fields(in, item);
        nested |= inner != NULL;
        if (inner && list_length(in, inner) > width)
            width = list_length(in, inner);
    }
    table *t = table_over(in, list, records ? ROWS_OF_RECORDS : ROWS_OF_LISTS, rows);
    mark = pool_mark(in);
    if (headings && records)
        raise_error(in, "columns names the items of lists; records have names of their own.");
    if (headings && rows == 0)
        width = list_length(in, headings);
    if (headings && list_length(in, headings) != width)
        raise_error(in, "There are %zu names for %zu column%s.", list_length(in, headings), width,
                    width == 1 ? "" : "s");
    for (size_t i = 0; i < (records ? rows : width); i++, pool_drain(in, mark)) {
        interp_poll(in);
        if (records)
            add_new_fields(in, t, list_item(in, list, i));
        else if (headings)
            table_column(t, display_text(in, list_item(in, headings, i)));
        else
            table_column(t, nested ? scratch_text(in, "%zu", i + 1) : "value");
    }
    return t;
}

table *table_of(interp *in, value *shown) {
    const presenter *p = class_of(shown) ? class_of(shown)->presenter : NULL;
    table *own = p && p->table ? p->table(in, shown) : NULL;
    if (own)
        return own;
    value *list = plain_list(in, shown);
    if (list)
        return table_of_list(in, list, NULL);
    if (type_of(shown) == VALUE_RECORD || has_fields(in, shown))
        return table_of_record(in, shown);
    const figure *drawn = p && p->figure ? p->figure(in, shown, NULL, NULL) : NULL;
    return drawn ? defer(in, table_free, figure_table(drawn)) : NULL;
}

static value *run_table(call *c) {
    value *data = arg_value(c, "data"), *headings = arg_list(c, "columns");
    if (headings && (class_of(data) || !is_list(data)))
        raise_at(c, find_argument(c, "columns"), "columns names the columns of a list, not of %s.",
                 describe(data));
    table *t =
        headings ? table_of_list(c->in, plain_list(c->in, data), headings) : table_of(c->in, data);
    if (!t)
        raise_at(c, find_argument(c, "data"), "Cannot make a table of %s.%s", describe(data),
                 *range_advice(data) ? range_advice(data) : " Give a result, a record or a list.");
    if (find_argument(c, "title"))
        t = defer(c->in, table_free, table_retitled(t, arg_string(c, "title", "")));
    return make_table(c->in, t);
}

const command table_commands[] = {
    {.name = "table",
     .run = run_table,
     .summary = "Shows the numbers of a result, a figure, a record or a list as a table.",
     .positional = (const formal[]){{"data", "A result, a figure, a record of columns, or a list "
                                             "of records or of rows."},
                                    {NULL, NULL}},
     .required = 1,
     .options = {(const formal[]){{"columns", "For a list of rows: a name for each column."},
                                  {"title", "Text above the table."},
                                  {NULL, NULL}}},
     .details = "A long or wide table shows its ends. save() writes all of it, at full precision.",
     .example = "table([{r: r, equilibrium: 1 - 1 / r} for r in [1.5, 2, 2.5]])"},
    {0}};
