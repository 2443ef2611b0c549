/* A result as a value: its fields. */
#include "commands/fuzzy/fuzzy.h"
#include "commands/sweeps/options.h"
#include "language/writing.h"

#include <stdlib.h>
#include <string.h>

void result_free(void *data) {
    result *r = data;
    mp_result_free(r->core);
    value *held[] = {r->system, r->systems,        r->cell,          r->settings,
                     r->view,   r->axes[0].values, r->axes[1].values};
    for (size_t k = 0; k < sizeof held / sizeof(value *); k++)
        if (held[k])
            release(held[k]);
    free(r->caption);
    free(r);
}

void add_setting(interp *in, result *r, const char *name, value *given) {
    const char *const *old;
    size_t count = field_names(in, r->settings, &old);
    const char **names = scratch(in, count + 1, sizeof *names);
    value **items = scratch(in, count + 1, sizeof(value *));
    for (size_t k = 0; k < count; k++)
        items[k] = get_field(in, r->settings, names[k] = old[k]);
    names[count] = name;
    items[count] = given;
    value *longer = retain(make_record(in, count + 1, names, items));
    release(r->settings);
    r->settings = longer;
}

void set_caption(interp *in, result *r, const char *caption) {
    char *copy = owned_text(in, caption);
    free(r->caption);
    r->caption = copy;
}

size_t field_index(const result *r, const char *name) {
    const mp_field *fields = result_fields(r);
    for (size_t f = 0; fields[f].name; f++)
        if (strcmp(fields[f].name, name) == 0)
            return f;
    return 0;
}

size_t axis_named(const result *r, const char *name) {
    static const char prefix[] = "option.";
    size_t found = 2;
    for (size_t k = 0; k < r->axis_count; k++) {
        const char *own = r->axes[k].name;
        if (strncmp(own, prefix, strlen(prefix)) == 0 && strcmp(own + strlen(prefix), name) == 0)
            return k;
        found = strcmp(own, name) == 0 ? k : found;
    }
    return found;
}

bool lists_field(const result *r, size_t field) {
    size_t first_detail = r->analysis->first_detail;
    if (first_detail > 0 && field >= first_detail && !r->analysis->is_list)
        return mp_result_get(r->core, field, 0).dims.rank == 0 ||
               mp_result_get(r->core, field, 0).dims.lengths[0] > 0;
    return field != field_index(r, "label") || field == 0 || sweeps_starts(r);
}

double result_duration(interp *in, const result *r) {
    value *given = get_field(in, r->settings, is_of_flow(r) ? "time" : "steps");
    return given ? number_of(given) : NAN;
}

double result_number(const result *r, size_t field, size_t item) {
    return mp_result_get(r->core, field, 0).data[item];
}

static size_t product(size_t rank, const size_t *shape) {
    size_t size = 1;
    for (size_t k = 0; k < rank; k++)
        size *= shape[k];
    return size;
}

static value *fuzzy_numbers(interp *in, value *owner, size_t rank, const size_t *shape,
                            const double *data) {
    if (rank == 2)
        return fuzzy_over(in, owner, shape[0], data);
    list_builder *list = builder_new(in);
    for (size_t i = 0, mark = pool_mark(in); i < shape[0]; i++, pool_drain(in, mark)) {
        interp_poll(in);
        builder_add(list, fuzzy_numbers(in, owner, rank - 1, shape + 1,
                                        data + i * product(rank - 1, shape + 1)));
    }
    return builder_finish(list);
}

/* Every `step`-th number, from dimensions whose last has that length. */
static array_view strided(interp *in, array_view view, size_t step) {
    size_t *strides = scratch(in, view.rank, sizeof *strides);
    view.rank--;
    for (size_t k = view.rank; k-- > 0; step *= view.shape[k])
        strides[k] = step;
    view.strides = strides;
    return view;
}

value *array_value(interp *in, value *owner, const mp_field *field, bool fuzzy, size_t rank,
                   const size_t *shape, const double *data) {
    if (fuzzy && field->type == MP_STATES)
        return fuzzy_numbers(in, owner, rank, shape, data);
    array_view view = {.owner = owner,
                       .data = data,
                       .rank = rank,
                       .shape = shape,
                       .labels = field->labels,
                       .element = field->type == MP_TRUTHS   ? AS_BOOLS
                                  : field->type == MP_LABELS ? AS_LABELS
                                                             : AS_NUMBERS};
    if (field->type == MP_COMPLEXES) {
        view = strided(in, view, 2);
        for (size_t i = 1, size = product(rank, shape); i < size && view.element != AS_COMPLEX;
             i += 2)
            view.element = fabs(data[i]) > 0 ? AS_COMPLEX : AS_NUMBERS;
    }
    return make_view(in, &view);
}

/* ---- Fields ---- */

typedef struct reading {
    value *self;
    size_t field;
    size_t observable; /* from 1, for one of the field that holds them all */
} reading;

static bool holds_fuzzy_numbers(interp *in, const result *r) {
    if (!mp_system_extent(result_system(r)).fuzzy)
        return false;
    return get_field(in, r->settings, "show") == NULL;
}

/* `outer` is the number of the result's axes that `array` spans. */
static value *read_array(interp *in, const reading *what, mp_array array, size_t outer) {
    const result *r = object_data(what->self);
    size_t shape[2 + MP_MOST_RANK], rank = outer + array.dims.rank;
    for (size_t k = 0; k < rank; k++)
        shape[k] = k < outer ? r->axes[k].count : array.dims.lengths[k - outer];
    if (what->observable && rank > 0) {
        array_view all = {.owner = what->self,
                          .data = array.data + what->observable - 1,
                          .rank = rank,
                          .shape = shape};
        array_view one = strided(in, all, shape[rank - 1]);
        return make_view(in, &one);
    }
    return array_value(in, what->self, &result_fields(r)[what->field], holds_fuzzy_numbers(in, r),
                       rank, shape, array.data);
}

static value *read_point(interp *in, const reading *what, size_t point) {
    const result *r = object_data(what->self);
    value *whole = read_array(in, what, mp_result_get(r->core, what->field, point), 0);
    if (what->field == 0 || what->field != r->analysis->ragged_field)
        return whole;
    mp_array lengths = mp_result_get(r->core, r->analysis->row_field, point);
    list_builder *rows = builder_new(in);
    for (size_t row = 0; row < lengths.dims.lengths[0]; row++)
        builder_add(rows, list_slice(in, list_item(in, whole, row), 0, (size_t)lengths.data[row]));
    return builder_finish(rows);
}

/* The rows of a point, each as a record of the fields that have an item for it. */
static value *read_records(interp *in, const reading *what, size_t point) {
    const result *r = object_data(what->self);
    const mp_field *fields = result_fields(r);
    const char *names[MP_MOST_FIELDS];
    value *columns[MP_MOST_FIELDS], *items[MP_MOST_FIELDS];
    size_t count = 0;
    for (size_t f = 1; fields[f].name; f++)
        if (mp_result_get(r->core, f, point).dims.rank > 0) {
            names[count] = fields[f].name;
            columns[count++] = read_point(in, &(reading){what->self, f, 0}, point);
        }
    list_builder *records = builder_new(in);
    size_t rows = mp_result_get(r->core, r->analysis->row_field, point).dims.lengths[0];
    for (size_t row = 0; row < rows; row++) {
        for (size_t k = 0; k < count; k++)
            items[k] = list_item(in, columns[k], row);
        builder_add(records, make_record(in, count, names, items));
    }
    return builder_finish(records);
}

static value *over_points(interp *in, const reading *what, size_t depth, size_t before,
                          value *(*read)(interp *, const reading *, size_t)) {
    const result *r = object_data(what->self);
    if (depth >= r->axis_count || depth >= 2)
        return read(in, what, before);
    list_builder *list = builder_new(in);
    for (size_t i = 0, mark = pool_mark(in); i < r->axes[depth].count; i++, pool_drain(in, mark)) {
        interp_poll(in);
        builder_add(list,
                    over_points(in, what, depth + 1, before * r->axes[depth].count + i, read));
    }
    return builder_finish(list);
}

static value *read_field(interp *in, const reading *what) {
    const result *r = object_data(what->self);
    mp_array packed = mp_result_packed(r->core, what->field);
    bool is_ragged = what->field > 0 && what->field == r->analysis->ragged_field;
    return packed.data && !is_ragged ? read_array(in, what, packed, r->axis_count)
                                     : over_points(in, what, 0, 0, read_point);
}

static value *axes_field(interp *in, const result *r, bool names) {
    value *items[2];
    for (size_t k = 0; k < r->axis_count; k++)
        items[k] = names ? make_string(in, r->axes[k].name) : r->axes[k].values;
    return make_list(in, r->axis_count, items);
}

static value *result_field(interp *in, value *self, const char *name) {
    const result *r = object_data(self);
    size_t field = field_index(r, name), observables = field_index(r, "observables");
    if ((field > 0 && field != observables) || strcmp(name, "status") == 0)
        return read_field(in, &(reading){self, field, 0});
    if (strcmp(name, "settings") == 0)
        return autorelease(in, retain(r->settings));
    if (r->axis_count > 0 && (strcmp(name, "axes") == 0 || strcmp(name, "swept") == 0))
        return axes_field(in, r, name[0] == 's');
    const mp_system *system = result_system(r);
    size_t components = mp_system_extent(system).components;
    for (size_t k = components; observables && k < mp_quantity_count(system); k++)
        if (strcmp(quantity_names(in, system)[k], name) == 0)
            return read_field(in, &(reading){self, observables, k - components + 1});
    return NULL;
}

static size_t result_field_names(interp *in, value *self, const char *const **names) {
    const result *r = object_data(self);
    const mp_system *system = result_system(r);
    const mp_field *fields = result_fields(r);
    const char **all = scratch(in, MP_MOST_FIELDS + 3 + mp_quantity_count(system), sizeof *all);
    size_t count = 0, observables = field_index(r, "observables");
    for (size_t f = 1; fields[f].name; f++)
        if (f != observables && lists_field(r, f))
            all[count++] = fields[f].name;
    for (size_t k = mp_system_extent(system).components;
         observables && k < mp_quantity_count(system); k++)
        all[count++] = quantity_names(in, system)[k];
    all[count++] = "status";
    if (r->axis_count > 0) {
        all[count++] = "axes";
        all[count++] = "swept";
    }
    all[count++] = "settings";
    *names = all;
    return count;
}

static value *result_as_list(interp *in, value *self) {
    const result *r = object_data(self);
    return r->analysis->is_list ? over_points(in, &(reading){.self = self}, 0, 0, read_records)
                                : NULL;
}

const object_class result_class = {
    .name = "a result",
    .free = result_free,
    .field = result_field,
    .field_names = result_field_names,
    .as_list = result_as_list,
    .presenter = &(const presenter){result_document, result_figure, result_table},
};
