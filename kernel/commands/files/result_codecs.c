/* The results of all analyses that sweep. */
#include "commands/files/result_codecs.h"

#include "commands/sweeps/options.h"
#include "metapop/restore.h"
#include "render/figure.h"

#include <string.h>

void describe_question(const result *r, members *out) {
    put_text(out, "analysis", r->cmd->name);
    put_text(out, "caption", r->caption);
    put(out, "cell", r->cell);
    put(out, "system", r->system);
    put(out, "settings", r->settings);
    put(out, "view", r->view);
}

static const command *analysis_named(interp *in, const char *name) {
    value *found = interp_builtin(in, name);
    const command *cmd = found ? command_of(found) : NULL;
    if (cmd && cmd->options[3] == sweep_options)
        return cmd;
    raise_error(in, "This metapop has no analysis \"%s\". A newer one may have written the file.",
                name);
}

static value *need_system(interp *in, value *given) {
    if (!part_of(given) || !part_of(given)->system)
        raise_error(in, "A system is needed, not %s.", describe(given));
    return given;
}

void restore_question(interp *in, value *record, result *out) {
    out->cmd = analysis_named(in, need_text(in, record, "analysis"));
    out->system = retain(need_system(in, need(in, record, "system", VALUE_OBJECT)));
    const analysis *a = out->cmd->data;
    out->analysis = is_of_flow(out) && a->for_flows ? a->for_flows : a;
    out->cell = retain(optional(in, record, "cell", VALUE_STRING));
    out->settings = retain(need(in, record, "settings", VALUE_RECORD));
    out->view = retain(need(in, record, "view", VALUE_RECORD));
    set_caption(in, out, need_text(in, record, "caption"));
}

void need_axis_name(interp *in, value *record, axis *out) {
    const char *name = need_text(in, record, "name");
    if (!*name || strlen(name) >= sizeof out->name)
        raise_error(in, "The name of an axis must have 1 to %zu bytes.", sizeof out->name - 1);
    memcpy(out->name, name, strlen(name) + 1);
}

/* Also run before saving, so that no file is written that would not load. */
static void check_sizes(interp *in, const result *r) {
    mp_selection selection = result_selection(in, r);
    core_check(in, mp_result_check(core_context(in), r->core, result_system(r), &selection));
}

/* ---- Saving ---- */

static value *shape_value(interp *in, mp_dims dims) {
    double *lengths;
    value *list = make_array(in, 1, &dims.rank, &lengths);
    for (size_t k = 0; k < dims.rank; k++)
        lengths[k] = (double)dims.lengths[k];
    return list;
}

/* `outer` is the number of the result's axes that the array spans. */
static value *array_of(interp *in, const result *r, size_t field, mp_array array, size_t outer) {
    mp_field own = result_fields(r)[field];
    size_t shape[2 + MP_MOST_RANK];
    for (size_t k = 0; k < outer + array.dims.rank; k++)
        shape[k] = k < outer ? r->axes[k].count : array.dims.lengths[k - outer];
    own.type = own.type == MP_COMPLEXES ? MP_NUMBERS : own.type;
    return array_value(in, NULL, &own, false, outer + array.dims.rank, shape, array.data);
}

/* The items of all points in a row, as a list over the first axis of lists over the second. */
static value *along_axes(interp *in, const result *r, list_builder *points) {
    value *all = builder_finish(points);
    if (r->axis_count < 2)
        return r->axis_count ? all : list_item(in, all, 0);
    list_builder *rows = builder_new(in);
    for (size_t i = 0; i < r->axes[0].count; i++)
        builder_add(rows, list_slice(in, all, i * r->axes[1].count, r->axes[1].count));
    return builder_finish(rows);
}

static void put_field(members *values, members *shapes, const result *r, size_t field) {
    interp *in = values->in;
    const char *name = result_fields(r)[field].name;
    mp_array packed = mp_result_packed(r->core, field);
    if (packed.data) {
        put(values, name, array_of(in, r, field, packed, r->axis_count));
        put(shapes, name, shape_value(in, packed.dims));
        return;
    }
    list_builder *arrays = builder_new(in), *sizes = builder_new(in);
    for (size_t point = 0, mark = pool_mark(in); point < mp_result_points(r->core);
         point++, pool_drain(in, mark)) {
        interp_poll(in);
        mp_array own = mp_result_get(r->core, field, point);
        builder_add(arrays, array_of(in, r, field, own, 0));
        builder_add(sizes, shape_value(in, own.dims));
    }
    members both = {.in = in};
    put(&both, "usual", shape_value(in, packed.dims));
    put(&both, "by_point", along_axes(in, r, sizes));
    put(values, name, along_axes(in, r, arrays));
    put(shapes, name, record_of(&both));
}

/* Times, sites with their levels, and observables. */
static mp_dims observed_dims(const result *r, size_t point) {
    const mp_system *system = mp_run_system(r->core, point);
    mp_extent extent = mp_system_extent(system);
    return (mp_dims){3,
                     {mp_result_get(r->core, MP_RUN_TIME, point).dims.lengths[0],
                      extent.sites * extent.levels, mp_quantity_count(system) - extent.components}};
}

static value *observed_at(interp *in, const result *r, size_t point) {
    mp_dims dims = observed_dims(r, point);
    size_t count = dims.lengths[2],
           first = mp_system_extent(mp_run_system(r->core, point)).components;
    if (count == 0)
        return make_nothing(in);
    double *show = scratch(in, count, sizeof *show), *data;
    for (size_t k = 0; k < count; k++)
        show[k] = (double)(first + k);
    value *all = make_array(in, dims.rank, dims.lengths, &data);
    core_check(in, mp_run_select(core_context(in), r->core, point,
                                 &(mp_selection){.show = {count, show}}, data));
    return all;
}

/* What views of a run need beyond its fields: the system of each point, and its observables. */
static void put_runs(members *out, const result *r) {
    interp *in = out->in;
    list_builder *indices = builder_new(in), *observed = builder_new(in);
    size_t count = r->systems ? list_length(in, r->systems) : 0, index = 0;
    bool observes = false;
    for (size_t point = 0, mark = pool_mark(in); point < mp_result_points(r->core);
         point++, pool_drain(in, mark)) {
        interp_poll(in);
        const mp_system *system = mp_run_system(r->core, point);
        for (size_t tried = 0;
             system && tried < count && part_of(list_item(in, r->systems, index))->system != system;
             tried++)
            index = (index + 1) % count;
        value *own = system ? observed_at(in, r, point) : make_nothing(in);
        observes |= type_of(own) != VALUE_NOTHING;
        builder_add(observed, own);
        builder_add(indices, system ? make_number(in, (double)index + 1) : make_nothing(in));
    }
    put(out, "observables", observes ? along_axes(in, r, observed) : NULL);
    put(out, "system_by_point", r->systems ? along_axes(in, r, indices) : NULL);
    put(out, "systems", r->systems);
}

static void describe_result(archive *a, value *v, members *out) {
    interp *in = a->in;
    const result *r = object_data(v);
    check_sizes(in, r);
    describe_question(r, out);
    list_builder *axes = builder_new(in);
    for (const axis *own = r->axes; own < r->axes + r->axis_count; own++) {
        members m = {.in = in};
        put_text(&m, "name", own->name);
        put(&m, "values", own->values);
        put_flag(&m, "whole", own->is_whole);
        put_flag(&m, "listed", own->is_listed);
        put_flag(&m, "start", own->is_start);
        builder_add(axes, record_of(&m));
    }
    put(out, "axes", builder_finish(axes));
    put_text(out, "reason", mp_result_reason(r->core, 0));
    put_text(out, "other_reason", mp_result_reason(r->core, 1));
    put_text(out, "blow_up", mp_result_blow_up(r->core));
    members values = {.in = in}, shapes = {.in = in};
    for (size_t field = 0; result_fields(r)[field].name; field++)
        put_field(&values, &shapes, r, field);
    put(out, "shapes", record_of(&shapes));
    put(out, "fields", record_of(&values));
    if (r->analysis->core == &mp_simulate)
        put_runs(out, r);
}

/* ---- Loading ---- */

static size_t restore_axes(interp *in, value *list, result *r) {
    double points = 1;
    if (list_length(in, list) > 2 || list_length(in, list) < r->analysis->needs_axis)
        raise_error(in, "It cannot have %zu axes.", list_length(in, list));
    for (; r->axis_count < list_length(in, list); r->axis_count++) {
        value *record = list_item(in, list, r->axis_count);
        axis *own = &r->axes[r->axis_count];
        need_axis_name(in, record, own);
        own->values = retain(need(in, record, "values", VALUE_LIST));
        own->count = list_length(in, own->values);
        own->is_whole = need_flag(in, record, "whole");
        own->is_listed = need_flag(in, record, "listed");
        own->is_start = need_flag(in, record, "start");
        own->is_numeric = true;
        for (size_t i = 0, mark = pool_mark(in); i < own->count; i++, pool_drain(in, mark))
            own->is_numeric &= type_of(list_item(in, own->values, i)) == VALUE_NUMBER;
        if (!own->is_numeric && !own->is_listed)
            raise_error(in, "The axis %s is not listed, so its values must be numbers.", own->name);
        points *= (double)own->count;
    }
    if (points < 1 || points > MP_MOST_POINTS)
        raise_error(in, "It has %g points, and a sweep has 1 to 10^8.", points);
    return (size_t)points;
}

static value *at_point(interp *in, const result *r, value *nest, const char *name, size_t point) {
    for (size_t k = 0; k < r->axis_count; k++) {
        if (type_of(nest) != VALUE_LIST || list_length(in, nest) != r->axes[k].count)
            raise_error(in, "\"%s\" needs an item for each of the %zu values of %s.", name,
                        r->axes[k].count, r->axes[k].name);
        nest = list_item(
            in, nest, k + 1 < r->axis_count ? point / r->axes[1].count : point % r->axes[k].count);
    }
    return nest;
}

static value *need_any(interp *in, value *record, const char *name) {
    value *found = get_field(in, record, name);
    if (!found)
        raise_error(in, "\"%s\" is missing.", name);
    return found;
}

/* Even an empty array is bounded, so that no product of its lengths overflows. */
static mp_dims read_shape(interp *in, value *given, const char *name) {
    double lengths[MP_MOST_RANK], room = 1;
    size_t rank = type_of(given) == VALUE_LIST ? list_length(in, given) : 0;
    mp_dims dims = {.rank = rank < MP_MOST_RANK ? rank : MP_MOST_RANK};
    read_block(in, given, &(mp_field){.name = scratch_text(in, "shapes.%s", name)},
               (mp_dims){1, {dims.rank}}, 0, lengths);
    for (size_t k = 0; k < dims.rank; k++) {
        room *= fmax(lengths[k], 1);
        if (lengths[k] != floor(lengths[k]) || lengths[k] < 0 || room > MOST_FILE_BYTES)
            raise_error(in, "The shape of %s cannot have the length %g.", name, lengths[k]);
        dims.lengths[k] = (size_t)lengths[k];
    }
    return dims;
}

static void restore_field(interp *in, result *r, size_t field, value *values, value *shape) {
    const mp_field *own = &result_fields(r)[field];
    bool varies = type_of(shape) == VALUE_RECORD;
    for (size_t point = 0, mark = pool_mark(in); point < mp_result_points(r->core);
         point++, pool_drain(in, mark)) {
        interp_poll(in);
        if (varies) {
            value *given = at_point(in, r, need_any(in, shape, "by_point"), own->name, point);
            core_check(in, mp_result_resize(core_context(in), r->core, field, point,
                                            read_shape(in, given, own->name)));
        }
        mp_array array = mp_result_get(r->core, field, point);
        read_block(in, at_point(in, r, values, own->name, point), own, array.dims, 0, array.data);
    }
}

static void restore_fields(interp *in, value *record, result *r, size_t points) {
    value *shapes = need(in, record, "shapes", VALUE_RECORD),
          *values = need(in, record, "fields", VALUE_RECORD);
    const mp_field *fields = result_fields(r);
    mp_dims dims[MP_MOST_FIELDS] = {0};
    for (size_t f = 1; fields[f].name; f++) {
        value *shape = need_any(in, shapes, fields[f].name);
        dims[f] =
            read_shape(in, type_of(shape) == VALUE_RECORD ? need_any(in, shape, "usual") : shape,
                       fields[f].name);
    }
    core_check(in, mp_result_restore(core_context(in), r->analysis->core, points, dims, &r->core));
    for (size_t f = 0; fields[f].name; f++)
        restore_field(in, r, f, need_any(in, values, fields[f].name),
                      f ? need_any(in, shapes, fields[f].name) : make_nothing(in));
}

static void restore_failures(interp *in, value *record, result *r) {
    size_t failed = 0, points = mp_result_points(r->core);
    for (size_t point = 0; point < points; point++)
        failed += mp_result_outcome(r->core, point) == MP_POINT_FAILED;
    if (failed == points)
        raise_error(in, "Every point of it has failed.");
    mp_result_explain(r->core, failed ? need_text(in, record, "reason") : NULL,
                      failed ? optional_text(in, record, "other_reason") : NULL,
                      optional_text(in, record, "blow_up"));
}

static value *system_at(interp *in, value *record, const result *r, size_t point) {
    if (!r->systems)
        return r->system;
    value *index =
        at_point(in, r, need_any(in, record, "system_by_point"), "system_by_point", point);
    size_t count = list_length(in, r->systems);
    value *system = need_system(
        in, list_item(in, r->systems, count_for(in, "system_by_point", index, 1, count) - 1));
    if (!states_are_alike(in, part_of(system)->system, result_system(r)))
        raise_error(in, "Its systems have different kinds of state.");
    return system;
}

static void restore_runs(interp *in, value *record, result *r) {
    r->systems = retain(optional(in, record, "systems", VALUE_LIST));
    for (size_t point = 0, mark = pool_mark(in); point < mp_result_points(r->core);
         point++, pool_drain(in, mark)) {
        interp_poll(in);
        if (mp_result_outcome(r->core, point) == MP_POINT_FAILED)
            continue;
        double *observed = NULL;
        core_check(in, mp_run_attach(core_context(in), r->core, point,
                                     part_of(system_at(in, record, r, point))->system, &observed));
        if (observed)
            read_block(in,
                       at_point(in, r, need_any(in, record, "observables"), "observables", point),
                       &(mp_field){.name = "observables"}, observed_dims(r, point), 0, observed);
    }
}

/* Two fields hold numbers by which others are indexed. */
static void check_indices(interp *in, const result *r) {
    size_t points = mp_result_points(r->core), ragged = r->analysis->ragged_field;
    size_t field = ragged ? r->analysis->row_field : field_index(r, "label");
    for (size_t point = 0; field > 0 && point < points; point++) {
        mp_array own = mp_result_get(r->core, field, point);
        size_t most = ragged ? mp_result_get(r->core, ragged, point).dims.lengths[1] : points;
        for (const double *x = own.data; x < own.data + mp_dims_size(&own.dims); x++)
            if (isnan(*x) ? ragged && mp_result_outcome(r->core, point) < MP_POINT_DIVERGED
                          : *x != floor(*x) || *x < 0 || *x > (double)most)
                raise_error(in, "\"%s\" cannot be %g.", result_fields(r)[field].name, *x);
    }
}

static value *restore_result(archive *a, value *record) {
    interp *in = a->in;
    result *r = owned(in, 1, sizeof *r);
    value *made = make_object(in, &result_class, r);
    restore_question(in, record, r);
    if (!r->analysis->core)
        raise_error(in, "\"analysis\" cannot be \"%s\".", r->cmd->name);
    restore_fields(in, record, r, restore_axes(in, need(in, record, "axes", VALUE_LIST), r));
    restore_failures(in, record, r);
    if (r->analysis->core == &mp_simulate)
        restore_runs(in, record, r);
    check_sizes(in, r);
    check_indices(in, r);
    apply_view(in, r, new_figure(in));
    return made;
}

const codec result_codecs[] = {{"result", &result_class, NULL, describe_result, restore_result},
                               {0}};
