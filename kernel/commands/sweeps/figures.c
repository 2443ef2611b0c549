/* Any field of a swept result as curves or a map, and what all pictures of results share. */
#include "commands/sweeps/figures.h"

#include "language/writing.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CURVES = 64, MOST_MAPS = 12 };

samples sweep_axis(interp *in, figure *f, axis_name side, const result *r, size_t which) {
    const axis *a = &r->axes[which];
    numbers values = {0};
    figure_label(f, side, axis_symbol(in, r, which));
    if (a->is_whole)
        figure_whole(f, side);
    if (a->is_numeric && get_numbers(in, a->values, &values))
        return (samples){.data = values.data};
    const char **names = scratch(in, a->count, sizeof *names);
    for (size_t i = 0; i < a->count; i++)
        names[i] = axis_text(in, a, i);
    figure_tick_names(f, side, a->count, names);
    return (samples){0};
}

size_t listed_axis(const result *r) {
    for (size_t k = r->axis_count; r->axis_count == 2 && k-- > 0;)
        if (r->axes[k].is_listed && r->axes[k].count <= MOST_NAMED)
            return k;
    return 2;
}

void shade_unfinished(interp *in, figure *f, const result *r) {
    size_t along = listed_axis(r) == 0, count = r->axes[along].count;
    size_t columns = r->axis_count == 2 ? r->axes[1].count : 1;
    double span[2] = {INFINITY, -INFINITY}, *ends = NULL;
    for (size_t point = 0; point < mp_result_points(r->core); point++) {
        if (mp_result_outcome(r->core, point) != MP_POINT_UNFINISHED)
            continue;
        if (!ends) {
            figure_span(f, AXIS_Y, span);
            ends = scratch(in, 2 * count, sizeof *ends);
            for (size_t k = 0; k < 2 * count; k++)
                ends[k] = NAN;
        }
        size_t at = along ? point % columns : point / columns;
        ends[at] = span[0];
        ends[count + at] = span[1];
    }
    if (ends)
        figure_band(f, count, sweep_axis(in, f, AXIS_X, r, along), (samples){.data = ends},
                    (samples){.data = ends + count},
                    (style){.label = "unfinished", .colour = COLOUR_GREY});
}

/* ---- Fields ---- */

typedef struct look {
    const mp_analysis *analysis;
    const char *field, *label;
    double threshold;
} look;

static look look_of(const result *r, const char *field) {
    if (is_of_flow(r) && strcmp(field, "growth") == 0)
        return (look){.label = "growth rate of a perturbation"};
    if (is_of_flow(r) && strcmp(field, "local") == 0)
        return (look){.label = "growth rate without migration"};
    static const look looks[] = {
        {NULL, "exponent", "Lyapunov exponent", 0},
        {&mp_lyapunov, "number", "Lyapunov number", 1},
        {&mp_lyapunov, "spectrum", "Lyapunov exponents", 0},
        {&mp_lyapunov, "error", "standard error", NAN},
        {&mp_master_stability, "number", "transverse Lyapunov number", 1},
        {&mp_sync, "number", "transverse Lyapunov number", 1},
        {&mp_sync, "numbers", "transverse Lyapunov number", 1},
        {&mp_sync, "parallel", "parallel Lyapunov number", 1},
        {&mp_sync, "factor", "Λ", NAN},
        {&mp_sync, "error", "standard error", NAN},
        {&mp_sync_error, "error", "synchronisation error", NAN},
        {&mp_turing, "critical", "critical D₁", NAN},
        {&mp_turing, "wavenumber", "critical wavenumber", NAN},
        {&mp_turing, "fastest", "fastest-growing wavenumber", NAN},
        {NULL, "label", "attractor", NAN},
        {&mp_demography, "growth", "growth rate λ", 1},
        {&mp_demography, "R0", "R₀", 1},
        {NULL, "radius", "spectral radius", 1},
        {NULL, "local", "spectral radius without migration", 1},
    };
    for (const look *l = looks; l < looks + sizeof looks / sizeof *looks; l++)
        if (strcmp(l->field, field) == 0 && (!l->analysis || l->analysis == r->analysis->core))
            return *l;
    return (look){.label = field, .threshold = NAN};
}

/* One item of a field at every point. Complex numbers give their modulus, or their real part if it
 * is all there is. Labels and truths are NaN where a point has none. */
static double *gather(interp *in, const result *r, size_t field, size_t item) {
    const mp_field *own = &result_fields(r)[field];
    size_t points = mp_result_points(r->core), width = own->type == MP_COMPLEXES ? 2 : 1;
    double *values = scratch(in, points, sizeof *values);
    for (size_t point = 0; point < points; point++) {
        interp_poll(in);
        mp_array array = mp_result_get(r->core, field, point);
        const double *x = array.data + item * width;
        bool missing =
            item * width >= mp_dims_size(&array.dims) ||
            (field > 0 && mp_result_outcome(r->core, point) >=
                              (own->type == MP_LABELS ? MP_POINT_FAILED : MP_POINT_DIVERGED));
        values[point] = missing ? NAN : width == 2 && array.dims.rank > 1 ? hypot(x[0], x[1]) : *x;
    }
    return values;
}

/* The names of a field's values, if it is of labels or truths; else 0. */
static size_t category_names(interp *in, const mp_field *field, const char ***names) {
    size_t count = field->type == MP_TRUTHS ? 2 : 0;
    while (field->type == MP_LABELS && field->labels[count])
        count++;
    *names = scratch(in, count, sizeof **names);
    for (size_t k = 0; k < count; k++)
        (*names)[k] = field->type == MP_LABELS ? field->labels[k]
                      : k == 1                 ? field->name
                      : strcmp(field->name, "stable") == 0
                          ? "unstable"
                          : scratch_text(in, "not %s", field->name);
    return count;
}

/* A quasi-periodic orbit has exponent 0, which a finite run misses by a few times 1 / steps. */
static double contour_margin(interp *in, const result *r) {
    double steps = result_duration(in, r);
    bool exponents = r->analysis->core == &mp_lyapunov || r->analysis->core == &mp_attractor;
    return exponents && steps > 0 ? fmin(5 / steps, 0.01) : 0;
}

static bool is_a_time(const result *r, const mp_field *field) {
    return is_of_flow(r) && strcmp(field->name, "period") == 0;
}

static figure *item_map(interp *in, const result *r, size_t field, size_t item) {
    const mp_field *own = &result_fields(r)[field];
    look l = look_of(r, own->name);
    figure *f = new_figure(in);
    double *z = gather(in, r, field, item);
    const char **names;
    size_t kinds = category_names(in, own, &names);
    /* Where there is no cycle the map is blank, and leaves its scale to the periods. */
    for (size_t point = 0; is_a_time(r, own) && point < mp_result_points(r->core); point++)
        z[point] = z[point] > 0 ? z[point] : NAN;
    if (kinds > 0)
        kind_map(in, f, r, z, kinds, names);
    else if (strcmp(own->name, "label") == 0)
        basin_map(in, f, r, z);
    else if (strcmp(own->name, "period") == 0 && !is_a_time(r, own))
        count_map(in, f, r, z, "period");
    else
        sweep_map(in, f, r, z,
                  (map_style){.label = l.label,
                              .has_threshold = !isnan(l.threshold),
                              .threshold = l.threshold,
                              .margin = contour_margin(in, r)});
    return f;
}

static void add_curves(interp *in, figure *f, const result *r, size_t field, size_t item,
                       const char *name, bool as_points) {
    size_t listed = listed_axis(r), along = listed == 0,
           curves = listed < 2 ? r->axes[listed].count : 1;
    const axis *a = &r->axes[along];
    samples x = sweep_axis(in, f, AXIS_X, r, along);
    const double *values = gather(in, r, field, item);
    for (size_t k = 0; k < curves; k++) {
        style s = {.label = name, .marker = a->count <= 30 ? MARKER_DOT : MARKER_NONE};
        if (listed < 2)
            s.label = scratch_text(in, "%s%s%s = %s", name ? name : "", name ? ", " : "",
                                   axis_symbol(in, r, listed), axis_text(in, &r->axes[listed], k));
        samples y = {.data = values + (listed == 0 ? k * a->count : k),
                     .stride = listed == 1 ? curves : 1};
        (as_points || !a->is_numeric ? figure_points : figure_line)(f, a->count, x, y, s);
    }
}

/* The items to draw: all, or those of a state that show= and only= choose. */
static size_t choose_items(interp *in, const result *r, const mp_field *own, const mp_dims *dims,
                           call *c, size_t **items) {
    size_t size = mp_dims_size(dims), count = 0;
    mp_extent extent = mp_system_extent(result_system(r));
    mp_selection s = {0};
    if (c && own->type == MP_STATES)
        s = read_selection(in, result_system(r), arg_value(c, "show"), arg_value(c, "only"), NULL);
    *items = scratch(in, size, sizeof **items);
    for (size_t item = 0; item < size; item++) {
        size_t cell = item / extent.components, level = cell % extent.levels;
        bool shown = s.show.count == 0, placed = s.only.count == 0;
        for (size_t k = 0; k < s.show.count; k++)
            shown |= (size_t)s.show.data[k] == item % extent.components;
        for (size_t k = 0; k < s.only.count; k++)
            placed |= (size_t)s.only.data[k] == cell / extent.levels;
        if (shown && placed && (own->type != MP_STATES || level == 0 || level + 1 == extent.levels))
            (*items)[count++] = item;
    }
    return count;
}

static const char *curve_name(interp *in, const result *r, size_t field, const mp_dims *dims,
                              size_t item) {
    if (mp_dims_size(dims) == 1)
        return NULL;
    return r->analysis->core == &mp_lyapunov
               ? symbol_of(in, scratch_text(in, "lambda%zu", item + 1))
               : item_name(in, r, field, dims, item);
}

figure *field_figure(interp *in, const result *r, size_t field, call *c) {
    const mp_field *own = &result_fields(r)[field];
    mp_dims dims = mp_result_packed(r->core, field).dims;
    dims.rank -= own->type == MP_COMPLEXES;
    size_t *items, count = choose_items(in, r, own, &dims, c, &items);
    bool is_map = r->axis_count == 2 && listed_axis(r) == 2;
    if (count == 0 || count > (is_map ? MOST_MAPS : MOST_CURVES))
        return NULL;
    if (is_map) {
        figure *maps[MOST_MAPS];
        for (size_t k = 0; k < count; k++) {
            maps[k] = item_map(in, r, field, items[k]);
            if (mp_dims_size(&dims) > 1)
                figure_title(maps[k], item_name(in, r, field, &dims, items[k]));
        }
        return as_panels(in, count, maps, 0);
    }
    figure *f = new_figure(in);
    look l = look_of(r, own->name);
    const char **names;
    size_t kinds = category_names(in, own, &names);
    bool discrete =
        kinds > 0 || strcmp(own->name, "period") == 0 || strcmp(own->name, "label") == 0;
    for (size_t k = 0; k < count; k++)
        add_curves(in, f, r, field, items[k], curve_name(in, r, field, &dims, items[k]), discrete);
    shade_unfinished(in, f, r);
    if (!isnan(l.threshold))
        figure_rule(f, AXIS_Y, l.threshold, (style){0});
    if (kinds > 0)
        figure_tick_names(f, AXIS_Y, kinds, names);
    else
        figure_label(f, AXIS_Y,
                     own->type == MP_COMPLEXES && dims.rank > 0
                         ? scratch_text(in, "modulus of the %s", l.label)
                         : l.label);
    if (discrete && kinds == 0 && !is_a_time(r, own))
        figure_whole(f, AXIS_Y);
    return f;
}

/* ---- The figure of a result ---- */

static const char *seeds_text(interp *in, const axis *a) {
    bool is_run = a->is_numeric && a->count > 2;
    for (size_t i = 1, mark = pool_mark(in); is_run && i < a->count; i++, pool_drain(in, mark))
        is_run = number_of(list_item(in, a->values, i)) ==
                 number_of(list_item(in, a->values, i - 1)) + 1;
    return is_run ? scratch_text(in, "%s..%s", json_text(in, list_item(in, a->values, 0)),
                                 json_text(in, list_item(in, a->values, a->count - 1)))
                  : json_text(in, a->values);
}

void credit_result(interp *in, const result *r, figure *f) {
    value *given = get_field(in, r->settings, "seed");
    size_t along = axis_named(r, "seed");
    const char *seed = along < 2 ? seeds_text(in, &r->axes[along])
                       : given   ? json_text(in, given)
                                 : "1";
    figure_credit(f, CREDIT_SEED, seed);
    if (r->cell)
        figure_credit(f, CREDIT_CELL, string_of(r->cell));
}

void apply_view(interp *in, const result *r, figure *f) {
    credit_result(in, r, f);
    const char *const *names;
    size_t count = field_names(in, r->view, &names);
    argument *arguments = scratch(in, count, sizeof *arguments);
    for (size_t k = 0; k < count; k++)
        arguments[k] = (argument){.name = names[k], .given = get_field(in, r->view, names[k])};
    if (count > 0)
        finish_view(&(call){.in = in, .count = count, .arguments = arguments}, f);
}

void add_caption(interp *in, const result *r, figure *f) {
    add_caption_with(in, r, f, "");
}

void add_caption_with(interp *in, const result *r, figure *f, const char *more) {
    /* The reason for a failure went out as a warning. */
    char *trouble = scratch_text(in, "%s", trouble_text(in, r)),
         *reason = strstr(trouble, " The first:");
    if (reason)
        *reason = 0;
    figure_caption(f, scratch_text(in, "%s%s%s%s%s", r->caption, *more || *trouble ? ". " : "",
                                   more, *more && *trouble ? " " : "", trouble));
    apply_view(in, r, f);
}

figure *result_figure(interp *in, value *self, const char *field, call *c) {
    const result *r = object_data(self);
    const analysis *a = r->analysis;
    size_t index = field ? field_index(r, field) : a->main_field;
    bool own = a->figure && (!field || (index > 0 && index == a->row_field));
    figure *f = own ? a->figure(in, r, c) : NULL;
    if (!f && r->axis_count > 0 && (index > 0 || (field && strcmp(field, "status") == 0)))
        f = field_figure(in, r, index, c);
    if (f)
        add_caption_with(in, r, f, own && a->remark ? a->remark(in, r, c) : "");
    return f;
}
