/* How a table of data shows itself: as a table, or as points to lay over a run. */
#include "commands/data/dataset.h"

#include "render/document.h"
#include "render/figure.h"
#include "render/table.h"

#include <string.h>

enum { MOST_SERIES = 100 };

static cell cell_at(void *self, size_t row, size_t index) {
    const data_column *column = &((const dataset *)object_data(self))->columns[index];
    double x = column->data[row];
    if (column->element == AS_LABELS && *text_at(column, row))
        return (cell){.type = CELL_TEXT, .text = text_at(column, row)};
    if (column->element == AS_LABELS || isnan(x))
        return (cell){0};
    return (cell){.type = column->element == AS_BOOLS ? CELL_BOOL : CELL_NUMBER, .number = x};
}

static void release_value(void *self) {
    release(self);
}

static table *dataset_table(interp *in, value *self) {
    const dataset *d = object_data(self);
    table *t = new_table(in);
    for (size_t k = 0; k < d->count; k++)
        table_column(t, d->columns[k].heading);
    table_from(t, (table_source){.rows = d->rows,
                                 .cell_at = cell_at,
                                 .data = retain(self),
                                 .release = release_value});
    return t;
}

static document *dataset_document(interp *in, value *self) {
    document *shown = new_document(in);
    document_table(shown, dataset_table(in, self));
    return shown;
}

/* What is drawn: `x` along the axis, and a series for each text of `groups`. Either may be NULL. */
typedef struct chart {
    const dataset *d;
    const data_column *first; /* past any row numbers */
    const data_column *x, *groups;
} chart;

/* R writes the numbers of the rows without a heading, and pandas its index, which may be the time
 * itself. It is not if it counts from 1, or if the columns after it could serve without it. */
static bool has_row_numbers(const dataset *d) {
    if (d->count < 3 || d->rows == 0 || d->columns->element == AS_LABELS ||
        strcmp(d->columns->heading, "column1") != 0 ||
        strcmp(d->columns[1].heading, "column2") == 0)
        return false;
    const data_column *next = d->columns + 1;
    bool counts = true, next_rises = true;
    for (size_t row = 0; row < d->rows; row++) {
        counts &= d->columns->data[row] == (double)row + 1;
        next_rises &= row == 0 || next->data[row] >= next->data[row - 1];
    }
    bool is_long = d->count > 3 && (next->element == AS_LABELS || next[1].element == AS_LABELS);
    return counts || is_long || (next_rises && next->element != AS_LABELS);
}

/* Text that repeats, such as the site beside each count, parts the rows into series. Other text in
 * the first column names them. */
static chart chart_of(const dataset *d) {
    chart c = {.d = d, .first = d->columns + has_row_numbers(d)};
    for (const data_column *column = c.first; column < d->columns + d->count; column++) {
        bool is_text = column->element == AS_LABELS,
             repeats = mp_names_count(column->texts) < d->rows;
        bool is_key = column == d->columns + d->key;
        if (is_text && repeats && (is_key || (!c.groups && column < c.first + 2)))
            c.groups = column;
        else if (!c.x && d->count > 1 && (!is_text || column == c.first))
            c.x = column;
    }
    if (c.x && c.x->element == AS_LABELS)
        c.groups = NULL;
    return c;
}

/* Large rings, which show over a run's line of the same name and colour. */
static void add_points(interp *in, figure *f, chart c, const data_column *y, bool is_only) {
    samples x = c.x ? (samples){.data = c.x->data} : (samples){.first = 1};
    style look = {.label = y->heading, .marker = MARKER_RING, .size = 7};
    if (!c.groups) {
        figure_points(f, c.d->rows, x, (samples){.data = y->data}, look);
        return;
    }
    double *own = scratch(in, c.d->rows, 2 * sizeof *own);
    for (size_t group = 0; group < mp_names_count(c.groups->texts); group++) {
        size_t count = 0;
        for (size_t row = 0; row < c.d->rows; row++)
            if (c.groups->data[row] == (double)group) {
                own[2 * count] = c.x ? c.x->data[row] : (double)row + 1;
                own[2 * count++ + 1] = y->data[row];
            }
        const char *name = c.groups->labels[group];
        look.label = is_only ? name : scratch_text(in, "%s, %s", name, y->heading);
        figure_points(f, count, (samples){.data = own, .stride = 2},
                      (samples){.data = own + 1, .stride = 2}, look);
    }
}

static figure *dataset_figure(interp *in, value *self, const char *field, call *c) {
    const dataset *d = object_data(self);
    chart drawn = chart_of(d);
    value *asked = field ? get_field(in, self, field) : NULL;
    const array_view *view = asked ? packed_view(asked) : NULL;
    const data_column **chosen = scratch(in, d->count, sizeof(data_column *));
    size_t count = 0;
    for (const data_column *y = field ? d->columns : drawn.first; y < d->columns + d->count; y++)
        if (y->element != AS_LABELS && (field ? view && view->data == y->data : y != drawn.x))
            chosen[count++] = y;
    if (count == 0)
        return NULL;
    if (c && find_argument(c, "only"))
        raise_at(
            c, find_argument(c, "only"),
            "only chooses from a run. For one column of a table, write plot(data, \"heading\").");
    if (count * (drawn.groups ? mp_names_count(drawn.groups->texts) : 1) > MOST_SERIES)
        raise_error(in,
                    "This table has over %d series, too many to draw. Plot two of its columns, as "
                    "in plot(data.year, data.count).",
                    MOST_SERIES);
    figure *f = new_figure(in);
    for (size_t k = 0; k < count; k++)
        add_points(in, f, drawn, chosen[k], count == 1);
    if (drawn.x && drawn.x->element == AS_LABELS)
        figure_tick_names(f, AXIS_X, mp_names_count(drawn.x->texts), drawn.x->labels);
    figure_label(f, AXIS_X, drawn.x ? drawn.x->heading : "row");
    figure_label(f, AXIS_Y, count == 1 ? chosen[0]->heading : NULL);
    return f;
}

const presenter dataset_presenter = {dataset_document, dataset_figure, dataset_table};
