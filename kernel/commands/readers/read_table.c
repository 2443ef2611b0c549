/* read_table(): the type of each column. */
#include "commands/data/dataset.h"
#include "commands/readers/sheets.h"
#include "commands/systems/part.h"

#include <string.h>

typedef struct source {
    mp_sheet *sheet;
    mp_columns columns;
    size_t rows, column;
} source;

static const char *cell_of(const source *s, size_t row) {
    return mp_sheet_cell(s->sheet, s->columns.first_row + row, s->column);
}

/* 1 or 0, or -1 if the cell is no truth value. */
static int truth_of(const char *cell) {
    static const char *const words[] = {"false", "true", "falso", "verdadeiro"};
    for (int k = 0; k < 4; k++)
        if (strcasecmp(cell, words[k]) == 0)
            return k % 2;
    return -1;
}

/* NULL unless each cell is true, false or missing. */
static value *truth_column(interp *in, const source *s) {
    double *data;
    value *list = make_array_of(in, AS_BOOLS, 1, &s->rows, &data);
    for (size_t row = 0; row < s->rows; row++) {
        int truth = truth_of(cell_of(s, row));
        if (truth < 0 && mp_cell_kind_of(cell_of(s, row)) != MP_CELL_MISSING)
            return NULL;
        data[row] = truth < 0 ? NAN : (double)truth;
    }
    return list;
}

/* The name of a site stays as it is, even if it is NA. */
static value *text_column(interp *in, const source *s, bool names_sites, size_t *numeric) {
    list_builder *list = builder_new(in);
    for (size_t row = 0, mark = pool_mark(in); row < s->rows; row++, pool_drain(in, mark)) {
        interp_poll(in);
        mp_cell_kind kind = mp_cell_kind_of(cell_of(s, row));
        *numeric += kind == MP_CELL_NUMBER;
        builder_add(
            list, make_string(in, kind == MP_CELL_MISSING && !names_sites ? "" : cell_of(s, row)));
    }
    return builder_finish(list);
}

/* As numbers, the names 007 and 1.10 would lose their spelling. */
static bool holds_codes(const source *s) {
    for (size_t row = 0; row < s->rows; row++) {
        const char *cell = cell_of(s, row);
        size_t digits = strspn(cell, "0123456789");
        if (cell[digits] || digits > 15 || (digits > 1 && *cell == '0'))
            return true;
    }
    return false;
}

static value *read_column(interp *in, const source *s, bool names_sites) {
    size_t text_row = mp_column_text_row(s->sheet, s->columns, s->column), numeric = 0;
    bool has_text = text_row < mp_sheet_rows(s->sheet);
    if (!has_text && !(names_sites && holds_codes(s))) {
        double *data;
        value *list = make_array(in, 1, &s->rows, &data);
        core_check(in,
                   mp_column_numbers(core_context(in), s->sheet, s->columns, s->column, data, 1));
        return list;
    }
    value *list = truth_column(in, s);
    list = list ? list : text_column(in, s, names_sites, &numeric);
    if (!names_sites && numeric > 0 && 2 * numeric >= s->rows)
        write_warning(in,
                      "%s:%zu: column %zu (%s): \"%.40s\" is not a number, so the column "
                      "is read as text.",
                      mp_sheet_path(s->sheet), mp_sheet_line(s->sheet, text_row), s->column + 1,
                      mp_column_name(s->sheet, s->columns, s->column),
                      mp_sheet_cell(s->sheet, text_row, s->column));
    return list;
}

static value *sorted_for(call *c, value *made) {
    const part *p = part_of(arg_value(c, "sites"));
    if (!p || p->model)
        raise_at(c, find_argument(c, "sites"),
                 "sites must be a network or a metapopulation, not %s.",
                 describe(arg_value(c, "sites")));
    return p->network ? dataset_by_site(c->in, made, mp_network_names(p->network),
                                        mp_network_sites(p->network))
                      : dataset_by_site(c->in, made, mp_system_names(p->system),
                                        mp_system_extent(p->system).sites);
}

static value *run_read_table(call *c) {
    interp *in = c->in;
    source s = {.sheet = sheet_argument(c, false)};
    core_check(in, mp_sheet_columns(core_context(in), s.sheet, &s.columns));
    if (s.columns.count > MOST_COLUMNS)
        raise_error(in, "%s:%zu: there are %zu columns, and the limit is %d.",
                    mp_sheet_path(s.sheet), mp_sheet_line(s.sheet, 0), s.columns.count,
                    MOST_COLUMNS);
    s.rows = mp_sheet_rows(s.sheet) - s.columns.first_row;
    value *made = new_dataset(in, mp_sheet_path(s.sheet), s.rows, s.columns.count);
    dataset *d = object_data(made);
    d->key = mp_site_column(s.sheet, s.columns);
    for (size_t row = 0; row < s.rows; row++)
        d->lines[row] = (double)mp_sheet_line(s.sheet, s.columns.first_row + row);
    for (size_t mark = pool_mark(in); s.column < d->count; s.column++, pool_drain(in, mark))
        set_column(in, d, s.column, mp_column_name(s.sheet, s.columns, s.column),
                   read_column(in, &s, s.column == d->key));
    if (d->key < d->count && d->columns[d->key].element != AS_LABELS)
        d->key = d->count;
    size_t last = mp_sheet_rows(s.sheet) - 1;
    if (last > 1 && mp_is_total(mp_sheet_cell(s.sheet, last, 0)) && !find_argument(c, "sites"))
        write_warning(in, "%s:%zu: this looks like a row of sums, and is read like any other.",
                      d->path, mp_sheet_line(s.sheet, last));
    return find_argument(c, "sites") ? sorted_for(c, made) : made;
}

const command read_table_commands[] = {
    {.name = "read_table",
     .run = run_read_table,
     .summary = "Reads columns of numbers and text from a CSV file.",
     .positional = (const formal[]){{"path", "The file, of at most 256 MB and 2000 columns."}, {0}},
     .required = 1,
     .options =
         {(const formal[]){
              {"sites",
               "A network. The rows are matched with its sites by name, and put in their order."},
              {0}},
          dialect_options},
     .details =
         "Each column is a field: data.r, or data[\"Growth rate\"] and data.Growth_rate. A missing "
         "number is NaN, and missing text is \"\". As a list, the table is its rows.\n\nOn a "
         "metapopulation, r=data.r and start=data.start give each site its own value. A whole "
         "column is matched with the sites by name; what is computed from it is a plain list, in "
         "the order of the rows, so read the table with sites=.\n\noverlay(series(run), data) "
         "draws the columns as points against the first.",
     .example = "net = read_network(example_file(\"ponds.csv\"), scale=2)\n"
                "ponds = read_table(example_file(\"ponds.csv\"), sites=net)\n"
                "metapopulation(model(\"ricker\"), net, r=ponds.r)"},
    {0}};
