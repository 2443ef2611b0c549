/* What a result shows by default: a figure if it is swept, else its answer and its fields. */
#include "commands/sweeps/analysis.h"

#include "commands/show/abridge.h"
#include "render/document.h"
#include "render/table.h"

#include <string.h>

enum { MOST_SPELT_OUT = 12 };

static const char *meaning(const result *r, const char *name) {
    for (const formal *field = r->cmd->fields; field->name; field++)
        if (strcmp(field->name, name) == 0)
            return field->help;
    return "";
}

static void add_row(interp *in, table *t, const char *name, value *v, const char *help) {
    table_text(t, name);
    if (type_of(v) == VALUE_NUMBER)
        table_number(t, number_of(v));
    else if (type_of(v) == VALUE_BOOL)
        table_bool(t, number_of(v) != 0);
    else if (type_of(v) == VALUE_COMPLEX)
        table_complex(t, number_of(v), imag_of(v));
    else
        table_text(t, type_of(v) == VALUE_STRING ? string_of(v)
                      : class_of(v)              ? part_text(in, v)
                                    : abridged_text(in, v, MOST_SPELT_OUT, true, NULL));
    table_text(t, help);
}

/* A row for each field, or for each item of a short one whose items have names. */
static table *field_table(interp *in, value *self) {
    const result *r = object_data(self);
    const char *const *names;
    size_t count = field_names(in, self, &names);
    table *t = new_table(in);
    table_column(t, "field");
    table_column(t, "value");
    table_column(t, "meaning");
    for (size_t k = 0; k < count; k++) {
        size_t field = field_index(r, names[k]);
        if (strcmp(names[k], "settings") == 0 ||
            (r->analysis->first_detail && field >= r->analysis->first_detail) ||
            (field > 0 && field == r->analysis->row_field))
            continue;
        value *v = get_field(in, self, names[k]);
        mp_dims dims = mp_result_get(r->core, field, 0).dims;
        size_t items = mp_dims_size(&dims);
        mp_field_type type = result_fields(r)[field].type;
        bool spelt = dims.rank > 0 && items <= MOST_SPELT_OUT && items > 0 &&
                     type != MP_COMPLEXES && (type != MP_NUMBERS || dims.rank == 1) &&
                     !(type == MP_STATES && mp_system_extent(result_system(r)).fuzzy);
        for (size_t item = 0; spelt && item < items; item++)
            add_row(in, t,
                    items == 1 ? names[k]
                               : scratch_text(in, "%s: %s", names[k],
                                              item_name(in, r, field, &dims, item)),
                    list_item(in, flat_list(in, v), item), item == 0 ? meaning(r, names[k]) : "");
        if (!spelt)
            add_row(in, t, names[k], v, meaning(r, names[k]));
    }
    table_note(t, r->caption);
    return t;
}

/* A fuzzy state fills a line, so each state of an orbit gets a row, and min and max are left out.
 */
static value *fuzzy_orbit_rows(interp *in, value *cycles) {
    static const char *const names[] = {"cycle", "period", "multiplier", "stable", "state"};
    list_builder *rows = builder_new(in);
    for (size_t k = 0; k < list_length(in, cycles); k++) {
        value *cycle = list_item(in, cycles, k), *orbit = get_field(in, cycle, "orbit");
        value *items[5] = {make_number(in, (double)k + 1)};
        for (size_t j = 1; j < 4; j++)
            items[j] = get_field(in, cycle, names[j]);
        for (size_t t = 0; t < list_length(in, orbit); t++) {
            items[4] = list_item(in, orbit, t);
            builder_add(rows, make_record(in, 5, names, items));
        }
    }
    return builder_finish(rows);
}

static value *rows_without_details(interp *in, const result *r, value *records) {
    const char *names[MP_MOST_FIELDS];
    value *items[MP_MOST_FIELDS];
    size_t count = r->analysis->first_detail - 1;
    list_builder *rows = builder_new(in);
    for (size_t k = 0; k < list_length(in, records); k++) {
        for (size_t j = 0; j < count; j++) {
            names[j] = result_fields(r)[j + 1].name;
            items[j] = get_field(in, list_item(in, records, k), names[j]);
        }
        builder_add(rows, make_record(in, count, names, items));
    }
    return builder_finish(rows);
}

static table *record_table(interp *in, value *self) {
    const result *r = object_data(self);
    value *rows = plain_list(in, self);
    if (r->analysis->ragged_field && mp_system_extent(result_system(r)).fuzzy)
        rows = fuzzy_orbit_rows(in, rows);
    else if (r->analysis->first_detail)
        rows = rows_without_details(in, r, rows);
    table *t = table_of(in, rows);
    table_note(t, r->caption);
    return t;
}

document *result_document(interp *in, value *self) {
    const result *r = object_data(self);
    const analysis *a = r->analysis;
    document *d = new_document(in);
    const figure *drawn =
        r->axis_count > 0 || a->shows_figure ? result_figure(in, self, NULL, NULL) : NULL;
    if (drawn) {
        document_figure(d, drawn);
        return d;
    }
    const char *verdict = trouble_text(in, r);
    if (!*verdict && r->axis_count == 0 && a->verdict)
        verdict = a->verdict(in, r);
    if (*verdict)
        document_paragraph(d, verdict);
    if (r->axis_count > 0 || a->shows_figure)
        document_table(d, result_table(in, self));
    else if (!a->is_list || list_length(in, self) > 0)
        document_table(d, a->is_list ? record_table(in, self) : field_table(in, self));
    return d;
}
