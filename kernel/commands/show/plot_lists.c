#include "commands/show/plot_lists.h"

#include "language/writing.h"
#include "render/figure.h"

#include <math.h>

/* A matrix with no more rows or columns than this is taken for so many series. */
enum { FEW_SERIES = 8, MOST_SERIES = 10000 };

static bool are_whole(const numbers *n) {
    for (size_t i = 0; i < n->count; i++)
        if (n->data[i] != floor(n->data[i]))
            return false;
    return true;
}

static bool starts_with(interp *in, value *v, value_type type) {
    value *list = v ? plain_list(in, v) : NULL;
    return list && list_length(in, list) > 0 && type_of(list_item(in, list, 0)) == type;
}

/* The places of `count` values along an axis: 1, 2, ..., or even steps over a..b, or those given,
 * as numbers or as names. */
static samples places(interp *in, figure *f, axis_name axis, value *given, size_t count) {
    const char *name = axis == AXIS_X ? "x" : "y";
    if (!given) {
        figure_whole(f, axis);
        return (samples){.first = 1};
    }
    if (type_of(given) == VALUE_RANGE && range_of(given)->kind == RANGE_OPEN && count > 1) {
        range span = *range_of(given);
        span.kind = RANGE_SPAN;
        span.count = count;
        given = make_range(in, &span);
    }
    value *list = plain_list(in, given);
    if (!list)
        raise_error(in, "The %s values must be a list or a range, not %s.", name, describe(given));
    if (list_length(in, list) != count)
        raise_error(in, "There are %zu %s values for %zu values to plot.", list_length(in, list),
                    name, count);
    numbers n;
    if (get_numbers(in, list, &n) && n.rank == 1) {
        if (are_whole(&n) && count > 2)
            figure_whole(f, axis);
        return (samples){.data = n.data};
    }
    if (!starts_with(in, list, VALUE_STRING))
        raise_error(in, "The %s values must be real numbers or strings.", name);
    const char **names = scratch(in, count, sizeof *names);
    for (size_t i = 0; i < count; i++)
        names[i] = display_text(in, list_item(in, list, i));
    figure_tick_names(f, axis, count, names);
    return (samples){.first = 0};
}

static void add_series(interp *in, figure *f, value *x, size_t count, samples y,
                       const char *label) {
    require_memory(in, 2.0 * (double)count * sizeof(double));
    samples along = places(in, f, AXIS_X, x, count);
    if (starts_with(in, x, VALUE_STRING))
        figure_points(f, count, along, y, (style){.label = label});
    else
        figure_line(f, count, along, y, (style){.label = label});
}

static const char *label_of(interp *in, const list_plot *request, size_t index, size_t count) {
    if (!request->labels)
        return count > 1 ? scratch_text(in, "%zu", index + 1) : NULL;
    size_t given = list_length(in, request->labels);
    if (given != count)
        raise_error(in, "There are %zu labels for %zu line%s.", given, count,
                    count == 1 ? "" : "s");
    return display_text(in, list_item(in, request->labels, index));
}

static figure *labelled_figure(interp *in, const list_plot *request, size_t series) {
    char symbol[SYMBOL_SIZE];
    if (series > MOST_SERIES)
        raise_error(in, "%zu lines are too many to draw; the limit is %d. Try map=true.", series,
                    MOST_SERIES);
    figure *f = new_figure(in);
    if (request->name)
        figure_label(f, AXIS_Y, parameter_symbol(request->name, symbol));
    return f;
}

figure *plot_matrix(interp *in, value *x, value *y, value *matrix, const char *name) {
    numbers all, *z = &all;
    get_numbers(in, matrix, z);
    bool are_truths =
        z->count > 0 && type_of(list_item(in, list_item(in, matrix, 0), 0)) == VALUE_BOOL;
    require_memory(in, (double)z->count * sizeof(double));
    figure *f = new_figure(in);
    grid g = {z->shape[0], z->shape[1], places(in, f, AXIS_X, x, z->shape[0]),
              places(in, f, AXIS_Y, y, z->shape[1])};
    figure_label(f, AXIS_X, x ? NULL : "first index");
    figure_label(f, AXIS_Y, y ? NULL : "second index");
    bool named = name && *name;
    const char *truths[] = {named ? scratch_text(in, "not %s", name) : "false",
                            named ? name : "true"};
    if (are_truths)
        figure_categories(f, g, (cells){.data = z->data}, 2, truths,
                          (colour[]){COLOUR_RGB(0xE8E8E8U), COLOUR_NTH(0)});
    else
        figure_map(f, g, (cells){.data = z->data}, (map_style){.label = name});
    return f;
}

/* Whether each inner list is a line, rather than the values of all the lines at one x. */
static bool rows_are_series(interp *in, const list_plot *request, size_t rows, size_t columns) {
    value *x = request->x ? plain_list(in, request->x) : NULL;
    if (x && rows != columns && !starts_with(in, x, VALUE_LIST))
        return list_length(in, x) != rows;
    if (request->labels && rows != columns)
        return list_length(in, request->labels) != columns;
    return rows <= columns || starts_with(in, x, VALUE_LIST);
}

static figure *plot_by_column(interp *in, const list_plot *request, const numbers *y) {
    size_t series = y->shape[1];
    figure *f = labelled_figure(in, request, series);
    for (size_t j = 0, mark = pool_mark(in); j < series; j++, pool_drain(in, mark)) {
        interp_poll(in);
        add_series(in, f, request->x, y->shape[0], (samples){.data = y->data + j, .stride = series},
                   label_of(in, request, j, series));
    }
    return f;
}

/* The inner lists may differ in length, and each may have x values of its own. */
static figure *plot_by_row(interp *in, const list_plot *request, value *rows) {
    size_t series = list_length(in, rows);
    value *own_x = starts_with(in, request->x, VALUE_LIST) ? plain_list(in, request->x) : NULL;
    if (own_x && list_length(in, own_x) != series)
        raise_error(in, "There are %zu lists of x values for %zu lines.", list_length(in, own_x),
                    series);
    figure *f = labelled_figure(in, request, series);
    for (size_t i = 0, mark = pool_mark(in); i < series; i++, pool_drain(in, mark)) {
        numbers y;
        interp_poll(in);
        if (!get_numbers(in, list_item(in, rows, i), &y) || y.rank != 1)
            return NULL;
        add_series(in, f, own_x ? list_item(in, own_x, i) : request->x, y.count,
                   (samples){.data = y.data}, label_of(in, request, i, series));
    }
    return f;
}

/* NULL unless the elements are all numbers, and some of them complex. */
static figure *plot_complex(interp *in, const list_plot *request) {
    value *flat = flat_list(in, request->y);
    size_t count = list_length(in, flat);
    double *parts = scratch(in, count, 2 * sizeof *parts);
    bool any = false;
    for (size_t i = 0, mark = pool_mark(in); i < count; i++, pool_drain(in, mark)) {
        interp_poll(in);
        value *z = list_item(in, flat, i);
        if (type_of(z) != VALUE_NUMBER && type_of(z) != VALUE_COMPLEX)
            return NULL;
        any |= type_of(z) == VALUE_COMPLEX;
        parts[2 * i] = number_of(z);
        parts[2 * i + 1] = type_of(z) == VALUE_COMPLEX ? imag_of(z) : 0;
    }
    if (!any)
        return NULL;
    if (request->x)
        raise_error(in,
                    "Complex numbers cannot stand on one axis: take abs, real or imag of them.");
    figure *f = new_figure(in);
    figure_points(f, count, (samples){.data = parts, .stride = 2},
                  (samples){.data = parts + 1, .stride = 2},
                  (style){.label = label_of(in, request, 0, 1)});
    figure_label(f, AXIS_X, "real part");
    figure_label(f, AXIS_Y, "imaginary part");
    figure_equal_aspect(f);
    return f;
}

static bool is_map(const list_plot *request, const numbers *y) {
    if (request->matrix != MATRIX_BY_SHAPE)
        return request->matrix == MATRIX_AS_MAP;
    size_t rows = y->shape[0], columns = y->shape[1];
    return !request->x && !request->labels &&
           (rows == columns || (rows > FEW_SERIES && columns > FEW_SERIES));
}

figure *plot_lists(interp *in, const list_plot *request) {
    numbers y;
    value *list = plain_list(in, request->y);
    if (!list)
        return NULL;
    bool regular = get_numbers(in, list, &y);
    if (request->matrix == MATRIX_AS_MAP && !(regular && y.rank == 2))
        raise_error(in, "A map needs a matrix: lists of numbers, all of one length.");
    if (!regular) {
        figure *plane = plot_complex(in, request);
        return plane ? plane : plot_by_row(in, request, list);
    }
    if (y.rank > 2)
        raise_error(in,
                    "These lists are nested %zu deep, and a plot shows two levels at most. "
                    "Pick a part, such as x[1].",
                    y.rank);
    if (y.rank == 1) {
        figure *f = labelled_figure(in, request, 1);
        add_series(in, f, request->x, y.count, (samples){.data = y.data},
                   label_of(in, request, 0, 1));
        return f;
    }
    if (is_map(request, &y))
        return plot_matrix(in, request->x, NULL, request->y,
                           request->label ? request->label : request->name);
    if (rows_are_series(in, request, y.shape[0], y.shape[1]))
        return plot_by_row(in, request, list);
    return plot_by_column(in, request, &y);
}

figure *plot_columns(interp *in, value *columns) {
    const char *const *names;
    size_t count = field_names(in, columns, &names), drawn = 0;
    value *x = count > 1 ? get_field(in, columns, names[0]) : NULL;
    if (count == 0 || (count > 1 && !(x && is_list(x))))
        return NULL;
    char symbol[SYMBOL_SIZE];
    figure *f = new_figure(in);
    for (size_t i = x ? 1 : 0; i < count; i++) {
        numbers y;
        value *column = get_field(in, columns, names[i]);
        if (!column || !get_numbers(in, column, &y) || y.rank != 1)
            continue;
        add_series(in, f, x, y.count, (samples){.data = y.data},
                   parameter_symbol(names[i], symbol));
        figure_label(f, AXIS_Y, drawn++ == 0 ? symbol : NULL);
    }
    figure_label(f, AXIS_X, x ? parameter_symbol(names[0], symbol) : NULL);
    return drawn ? f : NULL;
}
