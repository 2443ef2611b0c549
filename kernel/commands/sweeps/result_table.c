/* A result as a tidy table: a column for each axis, index and field, and a row for each
 * observation. Cells are read from the result when they are wanted. */
#include "commands/sweeps/options.h"
#include "commands/systems/sites.h"
#include "render/table.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ITEMS = 1000 }; /* columns for one field; a wider one is left to print() */

typedef enum column_kind { OF_AXIS, OF_INDEX, OF_SITE, OF_ALPHA, OF_FIELD } column_kind;

typedef struct column {
    column_kind kind;
    size_t which; /* the axis, the dimension of the rows, or the field */
    size_t depth; /* how many of the rows' dimensions the field shares */
    mp_dims rest; /* its other dimensions, where they are longest */
    size_t item;  /* within those */
} column;

typedef struct sheet {
    size_t holders; /* the pool while it is filled in, and the table */
    value *owner;
    const result *r;
    size_t depth;   /* how many dimensions of the row field make the rows */
    size_t *starts; /* the first row of each point, if their numbers differ */
    size_t rows_each;
    size_t count;
    column *columns;
    cell *axes[2];
    double *only;
    const char *too_wide; /* a field that is left out */
} sheet;

static void sheet_free(void *data) {
    sheet *s = data;
    if (--s->holders > 0)
        return;
    for (size_t k = 0; k < 2; k++) {
        for (size_t i = 0; s->axes[k] && i < s->r->axes[k].count; i++)
            free((char *)s->axes[k][i].text);
        free(s->axes[k]);
    }
    release(s->owner);
    free(s->starts);
    free(s->columns);
    free(s->only);
    free(s);
}

static size_t leading(const mp_dims *dims, size_t from, size_t to) {
    size_t size = 1;
    for (size_t k = from; k < to; k++)
        size *= dims->lengths[k];
    return size;
}

static size_t point_of(const sheet *s, size_t *row) {
    size_t low = s->starts ? 0 : *row / s->rows_each,
           high = s->starts ? mp_result_points(s->r->core) : 0;
    while (high > low + 1) {
        size_t middle = (low + high) / 2;
        *(s->starts[middle] <= *row ? &low : &high) = middle;
    }
    *row -= s->starts ? s->starts[low] : low * s->rows_each;
    return low;
}

/* Where a column's item lies at a point, which may have shorter dimensions or lack the first ones.
 * False if it has no such item. A state without sites is that of every site. */
static bool find_item(const column *c, const mp_field *field, mp_dims dims, size_t *offset) {
    size_t rank = dims.rank - (field->type == MP_COMPLEXES && dims.rank > 0), item = c->item;
    size_t stride = field->type == MP_COMPLEXES ? 2 : 1;
    *offset = 0;
    for (size_t k = c->rest.rank; k-- > 0; item /= c->rest.lengths[k]) {
        size_t index = item % c->rest.lengths[k];
        if (rank <= c->depth && field->type == MP_STATES)
            continue;
        size_t length = rank > c->depth ? dims.lengths[--rank] : 1;
        if (index >= length)
            return false;
        *offset += index * stride;
        stride *= length;
    }
    /* What remains steps to a later row: the edges of a histogram are one more than its rows. */
    *offset += item * stride;
    return true;
}

static cell field_cell(const sheet *s, const column *c, size_t point, size_t index) {
    const mp_field *field = &result_fields(s->r)[c->which];
    mp_array array = mp_result_get(s->r->core, c->which, point);
    size_t width = field->type == MP_COMPLEXES ? 2 : 1,
           size = leading(&array.dims, c->depth, array.dims.rank);
    size_t offset;
    if (!find_item(c, field, array.dims, &offset) ||
        index * size + offset >= mp_dims_size(&array.dims))
        return (cell){0};
    const double *x = array.data + index * size + offset;
    if (mp_result_outcome(s->r->core, point) == MP_POINT_UNFINISHED)
        return field == result_fields(s->r) ? (cell){.type = CELL_TEXT, .text = "unfinished"}
                                            : (cell){0};
    if (field->type == MP_LABELS)
        return (cell){.type = CELL_TEXT, .text = field->labels[(size_t)*x]};
    if (field->type == MP_TRUTHS && mp_result_outcome(s->r->core, point) >= MP_POINT_DIVERGED)
        return (cell){0};
    bool is_complex = width == 2 && fabs(x[1]) > 0;
    return (cell){.type = field->type == MP_TRUTHS ? CELL_BOOL
                          : is_complex             ? CELL_COMPLEX
                                                   : CELL_NUMBER,
                  .number = *x,
                  .imag = is_complex ? x[1] : 0};
}

static cell cell_at(void *data, size_t row, size_t index) {
    const sheet *s = data;
    const column *c = &s->columns[index];
    size_t point = point_of(s, &row);
    if (c->kind == OF_AXIS)
        return s
            ->axes[c->which][c->which + 1 < s->r->axis_count ? point / s->r->axes[1].count
                                                             : point % s->r->axes[c->which].count];
    mp_dims dims = mp_result_get(s->r->core, s->r->analysis->row_field, point).dims;
    if (leading(&dims, 0, s->depth) == 0)
        return c->kind == OF_FIELD && c->which == 0 ? field_cell(s, c, point, 0) : (cell){0};
    if (c->kind == OF_FIELD)
        return field_cell(s, c, point, row / leading(&dims, c->depth, s->depth));
    size_t at = row / leading(&dims, c->which + 1, s->depth) % dims.lengths[c->which];
    if (c->kind == OF_SITE) {
        const mp_system *own =
            s->r->analysis->core == &mp_simulate ? mp_run_system(s->r->core, point) : NULL;
        return site_cell(mp_system_names(own ? own : result_system(s->r)),
                         s->only ? (size_t)s->only[at] : at);
    }
    double number = c->kind == OF_ALPHA       ? mp_level_alpha(at, dims.lengths[c->which])
                    : s->only && c->which > 0 ? s->only[at] + 1
                                              : (double)at + 1;
    return (cell){.type = CELL_NUMBER, .number = number};
}

static void *grown(interp *in, void *old, size_t count, size_t size) {
    require_memory(in, (double)count * (double)size);
    void *bigger = realloc(old, (count + 1) * size);
    if (!bigger)
        raise_error(in, "Out of memory.");
    return bigger;
}

static void add_column(interp *in, table *t, sheet *s, const char *name, column c) {
    s->columns = grown(in, s->columns, s->count + 1, sizeof c);
    s->columns[s->count++] = c;
    table_column(t, name);
}

static void add_axis(interp *in, table *t, sheet *s, size_t which) {
    const axis *a = &s->r->axes[which];
    cell *cells = s->axes[which] = grown(in, NULL, a->count, sizeof(cell));
    memset(cells, 0, a->count * sizeof(cell));
    for (size_t i = 0, mark = pool_mark(in); i < a->count; i++, pool_drain(in, mark)) {
        interp_poll(in);
        char *text = a->is_numeric ? NULL : strdup(axis_text(in, a, i));
        cells[i] =
            text ? (cell){.type = CELL_TEXT, .text = text}
                 : (cell){.type = a->is_numeric ? CELL_NUMBER : CELL_EMPTY,
                          .number = a->is_numeric ? number_of(list_item(in, a->values, i)) : 0};
    }
    add_column(in, t, s, a->name, (column){.kind = OF_AXIS, .which = which});
}

/* The longest that each dimension of a field is at any point, counting from the last. */
static mp_dims widest(const result *r, size_t field) {
    mp_dims most = mp_result_get(r->core, field, 0).dims;
    for (size_t point = 1;
         !mp_result_packed(r->core, field).data && point < mp_result_points(r->core); point++) {
        mp_dims dims = mp_result_get(r->core, field, point).dims;
        if (dims.rank > most.rank) {
            mp_dims fewer = most;
            most = dims;
            dims = fewer;
        }
        size_t *lengths = most.lengths + (most.rank - dims.rank);
        for (size_t k = 0; k < dims.rank; k++)
            lengths[k] = dims.lengths[k] > lengths[k] ? dims.lengths[k] : lengths[k];
    }
    return most;
}

static void add_field(interp *in, table *t, sheet *s, size_t field, size_t depth) {
    const mp_field *own = &result_fields(s->r)[field];
    mp_dims dims = widest(s->r, field), rest = {0};
    for (size_t k = depth; k + (own->type == MP_COMPLEXES) < dims.rank; k++)
        rest.lengths[rest.rank++] = dims.lengths[k];
    size_t items = mp_dims_size(&rest);
    if (items > MOST_ITEMS)
        s->too_wide = own->name;
    bool bare = strcmp(own->name, "observables") == 0 || strcmp(own->name, "state") == 0;
    for (size_t item = 0; item < items && items <= MOST_ITEMS; item++) {
        const char *name = item_name(in, s->r, field, &rest, item);
        add_column(
            in, t, s,
            rest.rank == 0 || (items == 1 && !bare) ? own->name
            : bare                                  ? name
                                                    : scratch_text(in, "%s[%s]", own->name, name),
            (column){.kind = OF_FIELD, .which = field, .depth = depth, .rest = rest, .item = item});
    }
}

/* States over time: a row for each step, place and level, and a column for each quantity. */
static void add_states(interp *in, table *t, sheet *s, size_t field) {
    const mp_system *system = result_system(s->r);
    mp_selection selection = result_selection(in, s->r);
    size_t quantities = mp_selection_quantities(system, &selection);
    bool fuzzy = mp_system_extent(system).fuzzy;
    if (selection.by == MP_BY_SITE && selection.only.count > 0)
        s->only = memcpy(grown(in, NULL, selection.only.count, sizeof(double)), selection.only.data,
                         selection.only.count * sizeof(double));
    if (s->depth - fuzzy > 2) {
        add_column(in, t, s, "row", (column){.kind = OF_INDEX, .which = 1});
        add_column(in, t, s, "column", (column){.kind = OF_INDEX, .which = 2});
    } else if (s->depth - fuzzy > 1)
        add_column(in, t, s, selection.by == MP_BY_SITE ? "site" : cluster_word(system),
                   (column){.kind = selection.by == MP_BY_SITE ? OF_SITE : OF_INDEX, .which = 1});
    if (fuzzy)
        add_column(in, t, s, "alpha", (column){.kind = OF_ALPHA, .which = s->depth - 1});
    for (size_t k = 0; k < quantities; k++)
        add_column(in, t, s, selected_quantity(in, system, &selection, k),
                   (column){.kind = OF_FIELD,
                            .which = field,
                            .depth = s->depth,
                            .rest = {1, {quantities}},
                            .item = k});
}

static bool has_states_in_rows(const result *r) {
    return r->analysis->keeps_steps && result_fields(r)[r->analysis->row_field].type == MP_STATES;
}

static size_t count_rows(interp *in, sheet *s) {
    const result *r = s->r;
    size_t field = r->analysis->row_field, points = mp_result_points(r->core), rows = 0;
    mp_array packed = mp_result_packed(r->core, field);
    s->depth = field > 0;
    if (has_states_in_rows(r)) {
        mp_selection selection = result_selection(in, r);
        s->depth =
            widest(r, field).rank - (mp_selection_quantities(result_system(r), &selection) > 1);
    }
    s->rows_each = leading(&packed.dims, 0, s->depth);
    if (packed.data)
        return points * s->rows_each;
    s->starts = grown(in, NULL, points, sizeof(size_t));
    for (size_t point = 0; point < points; point++) {
        mp_dims dims = mp_result_get(r->core, field, point).dims;
        s->starts[point] = rows;
        /* A point that went wrong has a row for its status, even if it has nothing else. */
        size_t own = leading(&dims, 0, s->depth);
        rows += own + (own == 0 && r->axis_count > 0 &&
                       mp_result_outcome(r->core, point) >= MP_POINT_DIVERGED);
    }
    return rows;
}

static void add_fields(interp *in, table *t, sheet *s) {
    const result *r = s->r;
    const mp_field *fields = result_fields(r);
    size_t row_field = r->analysis->row_field, time = field_index(r, "time"),
           edges = field_index(r, "edges");
    if (time && row_field)
        add_field(in, t, s, time, 1);
    else if (r->analysis->keeps_steps)
        add_column(in, t, s, "step", (column){.kind = OF_INDEX});
    for (size_t end = 0; edges && end < 2; end++)
        add_column(in, t, s, end ? "to" : "from",
                   (column){.kind = OF_FIELD, .which = edges, .depth = 1, .item = end});
    if (has_states_in_rows(r))
        add_states(in, t, s, row_field);
    else if (row_field && !r->analysis->is_list)
        add_field(in, t, s, row_field, 1);
    for (size_t f = 1; fields[f].name && (!row_field || r->analysis->is_list); f++)
        if ((row_field
                 ? mp_result_get(r->core, f, 0).dims.rank > 0 && f != r->analysis->ragged_field
                 : lists_field(r, f)) &&
            (!r->analysis->first_detail || f < r->analysis->first_detail))
            add_field(in, t, s, f, s->depth);
    if (r->axis_count > 0 || !row_field)
        add_field(in, t, s, 0, 0);
}

table *result_table(interp *in, value *self) {
    table *t = new_table(in);
    sheet *s = grown(in, NULL, 1, sizeof *s);
    *s = (sheet){.holders = 1, .owner = retain(self), .r = object_data(self)};
    defer(in, sheet_free, s);
    size_t rows = count_rows(in, s);
    for (size_t k = 0; k < s->r->axis_count; k++)
        add_axis(in, t, s, k);
    add_fields(in, t, s);
    s->holders++;
    table_from(t,
               (table_source){.rows = rows, .cell_at = cell_at, .data = s, .release = sheet_free});
    if (s->too_wide)
        table_omit(t, scratch_text(in, "Fields of over %d items, such as %s, are left out.",
                                   MOST_ITEMS, s->too_wide));
    table_note(t, s->too_wide ? scratch_text(in, "%s. %s", s->r->caption, table_omission(t))
                              : s->r->caption);
    return t;
}
