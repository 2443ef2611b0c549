#include "commands/portraits/panels.h"

#include "commands/show/drawing.h"
#include "commands/sweeps/request.h"

enum { OPEN_VALUES = 3 }; /* the ends of a..b, and its middle */

void add_panel_axis(panel_set *set, const argument *arg, bool is_whole) {
    if (set->axis_count == 2)
        raise_at(set->c, arg, "Panels take at most two ranges; give %s one value.", arg->name);
    value *values =
        few_values(set->c, arg, is_whole, OPEN_VALUES, MOST_PANELS / set->count, "panel");
    set->names[set->axis_count] = arg->name;
    set->values[set->axis_count++] = values;
    set->count *= list_length(set->c->in, values);
}

static size_t columns_of(const panel_set *set) {
    return set->axis_count == 2 ? list_length(set->c->in, set->values[1]) : 0;
}

value *panel_value(const panel_set *set, size_t panel, size_t which) {
    size_t columns = columns_of(set);
    return list_item(set->c->in, set->values[which],
                     columns == 0 ? panel
                     : which == 0 ? panel / columns
                                  : panel % columns);
}

static const char *title_of(const panel_set *set, size_t panel) {
    interp *in = set->c->in;
    const char *title = "";
    for (size_t k = 0; k < set->axis_count; k++) {
        value *v = panel_value(set, panel, k);
        title = scratch_text(in, "%s%s%s = %s", title, k ? ", " : "", symbol_of(in, set->names[k]),
                             type_of(v) == VALUE_NUMBER ? scratch_text(in, "%.10g", number_of(v))
                                                        : part_text(in, v));
    }
    return title;
}

/* A field that a panel lacks is an empty list there. */
static value *fields_by_panel(const panel_set *set) {
    interp *in = set->c->in;
    const formal *fields = set->c->cmd->fields;
    size_t count = 0;
    while (fields[count].name)
        count++;
    value **lists = scratch(in, count, sizeof(value *)), *items[MOST_PANELS];
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < set->count; k++) {
            value *own = get_field(in, set->fields[k], fields[i].name);
            items[k] = own ? own : make_list(in, 0, NULL);
        }
        lists[i] = make_list(in, set->count, items);
    }
    return fields_record(set->c, lists);
}

value *panel_drawing(panel_set *set, call *view, const char *caption) {
    for (size_t k = 0; set->axis_count > 0 && k < set->count; k++)
        figure_title(set->figures[k], title_of(set, k));
    figure *f = as_panels(view->in, set->count, set->figures, columns_of(set));
    figure_caption(f, caption);
    return make_drawing(view, f, set->axis_count > 0 ? fields_by_panel(set) : set->fields[0]);
}
