#include "commands/show/figure_of.h"

#include "language/writing.h"
#include "render/figure.h"

static const presenter *presenter_of(const value *v) {
    return class_of(v) ? class_of(v)->presenter : NULL;
}

bool draws_itself(const value *v) {
    return presenter_of(v) && presenter_of(v)->figure;
}

bool lists_drawings(interp *in, value *v) {
    if (type_of(v) != VALUE_LIST || list_length(in, v) == 0)
        return false;
    value *first = list_item(in, v, 0);
    return draws_itself(first) || lists_drawings(in, first);
}

value *field_to_plot(interp *in, value *whole, const char *name) {
    value *field = get_field(in, whole, name);
    if (field)
        return field;
    const char *const *names;
    size_t count = field_names(in, whole, &names);
    const char *advice = suggestion(in, name, names, count);
    if (!*advice && count > 0)
        advice = scratch_text(in, " Its fields are %s.", joined_names(in, names, count, "and"));
    raise_error(in, "There is no field %s in %s.%s", name, describe(whole), advice);
}

void raise_undrawable(interp *in, value *v) {
    if (type_of(v) == VALUE_FUNCTION)
        raise_error(in, "Cannot draw a function without a range: write plot(f, x=0..1).");
    if (type_of(v) == VALUE_LIST)
        raise_error(in,
                    "Cannot draw this list: it must hold numbers, lists of numbers, or figures.");
    raise_error(in, "Cannot draw %s.%s", describe(v),
                class_of(v)        ? " table() shows its numbers, if it has any."
                : *range_advice(v) ? range_advice(v)
                                   : " Give a result, a figure or a list of numbers.");
}

figure **figures_of(interp *in, value *list, const char *field, call *c) {
    size_t count = list_length(in, list);
    figure **figures = scratch(in, count, sizeof(figure *));
    for (size_t i = 0; i < count; i++) {
        interp_poll(in);
        value *item = list_item(in, list, i);
        figures[i] = figure_of(in, item, field, c);
        if (!figures[i])
            raise_undrawable(in, item);
    }
    return figures;
}

void check_panel_count(interp *in, size_t count) {
    if (count > MOST_IN_GRID)
        raise_error(in, "%zu panels are too many for one figure; the limit is %d.", count,
                    MOST_IN_GRID);
}

figure *grid_of(interp *in, size_t count, figure **panels, size_t columns) {
    size_t total = count;
    for (size_t i = 0; i < count; i++)
        total += figure_panel_count(panels[i]);
    check_panel_count(in, total);
    return defer(in, figure_free, figure_panels(count, (const figure *const *)panels, columns));
}

figure *figure_of_data(interp *in, list_plot request) {
    figure *f = plot_lists(in, &request);
    return f || request.x || class_of(request.y) ? f : plot_columns(in, request.y);
}

figure *figure_of(interp *in, value *shown, const char *field, call *c) {
    figure *own = draws_itself(shown) ? presenter_of(shown)->figure(in, shown, field, c) : NULL;
    if (own)
        return own;
    if (lists_drawings(in, shown)) {
        size_t count = list_length(in, shown);
        check_panel_count(in, count);
        return grid_of(in, count, figures_of(in, shown, field, c), 0);
    }
    value *data = field ? field_to_plot(in, shown, field) : shown;
    if (field && draws_itself(data))
        return figure_of(in, data, NULL, c);
    return figure_of_data(in, (list_plot){.y = data, .name = field});
}
