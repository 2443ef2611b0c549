/* plot, panels and overlay: figures of results, of plain lists, and of other figures. */
#include "commands/show/figure_of.h"

#include "commands/functions/plot_function.h"
#include "commands/rules/rules.h"
#include "language/writing.h"
#include "render/figure.h"

#include <math.h>

enum { MOST_LAYERS = 100000 };

static const formal plot_options[] = {
    {"field", "The name of the field to draw."},
    {"show", "For a result: the components or observables to draw."},
    {"only", "For a result: the sites to draw."},
    {"by", "For a result: \"site\", \"cluster\", \"total\" or \"mean\"."},
    {"labels", "For lists and functions: a name for each line."},
    {"map", "For a list of lists: true draws a map, false draws lines."},
    {NULL, NULL}};

static void refuse(call *c, const char *const *options, const char *reason) {
    for (; *options; options++)
        if (find_argument(c, *options))
            raise_at(c, find_argument(c, *options), "%s %s.", *options, reason);
}

static figure *plot_data(call *c, value *first, value *second, const char *field) {
    value *third = arg_value(c, "z");
    refuse(c, (const char *[]){"show", "only", "by", NULL},
           "chooses from a result; it has no meaning for plain lists");
    if (third) {
        numbers z;
        if (!second || !get_numbers(c->in, third, &z) || z.rank != 2)
            raise_at(c, find_argument(c, "z"),
                     "plot(xs, ys, zs) needs a matrix of numbers, with a row for each x.");
        return plot_matrix(c->in, first, second, third, arg_string(c, "label", NULL));
    }
    list_plot request = {.x = second ? first : NULL,
                         .y = second  ? second
                              : field ? field_to_plot(c->in, first, field)
                                      : first,
                         .labels = arg_list(c, "labels"),
                         .name = field,
                         .label = arg_string(c, "label", NULL)};
    if (find_argument(c, "map"))
        request.matrix = arg_bool(c, "map", false) ? MATRIX_AS_MAP : MATRIX_AS_LINES;
    else if (find_argument(c, "style"))
        request.matrix = MATRIX_AS_LINES;
    figure *f = field && draws_itself(request.y) ? figure_of(c->in, request.y, NULL, c)
                                                 : figure_of_data(c->in, request);
    if (!f)
        raise_undrawable(c->in, request.y);
    return f;
}

static value *run_plot(call *c) {
    value *first = arg_value(c, "data"), *second = arg_value(c, "y");
    if (plots_functions(c, first))
        return plot_function(c);
    if (get_rules(first))
        return plot_rules(c);
    refuse_unknown_names(c, 0, NULL);
    const char *field = arg_string(c, "field", NULL);
    if (second && field)
        raise_at(c, find_argument(c, "field"), "Give a field or a second argument, not both.");
    if (second && type_of(second) == VALUE_STRING) {
        field = string_of(second);
        second = NULL;
    }
    if (second || arg_value(c, "z") || !(draws_itself(first) || lists_drawings(c->in, first)))
        return finish_view(c, plot_data(c, first, second, field));
    refuse(c, (const char *[]){"labels", "map", NULL},
           "is for plain lists, not for results or figures");
    figure *f = figure_of(c->in, first, field, c);
    if (!f && field)
        raise_error(c->in, "Cannot draw the field %s: it is no list of numbers.", field);
    if (!f)
        raise_undrawable(c->in, first);
    return finish_view(c, f);
}

/* The figures of a call: its arguments, or the items of its only one. */
static value *given_figures(call *c) {
    value *first = arg_value(c, "figures");
    value *items = c->by_position <= 1 && class_of(first) ? plain_list(c->in, first) : NULL;
    if (items && lists_drawings(c->in, items))
        return items;
    if (c->by_position <= 1 && type_of(first) == VALUE_LIST) {
        if (list_length(c->in, first) == 0)
            raise_error(c->in, "%s needs at least one figure, and the list is empty.",
                        c->cmd->name);
        return first;
    }
    list_builder *all = builder_new(c->in);
    builder_add(all, first);
    for (size_t i = 1; i < c->by_position; i++)
        builder_add(all, c->arguments[i].given);
    return builder_finish(all);
}

/* Joins rows of figures that are all of one length, so that their frames line up, and gives that
 * length; otherwise leaves the list alone and gives 0. */
static size_t join_rows(interp *in, value **list) {
    size_t rows = list_length(in, *list), length = 0;
    list_builder *joined = builder_new(in);
    for (size_t i = 0; i < rows; i++) {
        value *row = list_item(in, *list, i);
        if (!lists_drawings(in, row) || (i > 0 && list_length(in, row) != length))
            return 0;
        length = list_length(in, row);
        for (size_t j = 0; j < length; j++)
            builder_add(joined, list_item(in, row, j));
    }
    *list = builder_finish(joined);
    return length;
}

/* Passes each figure its text from the list `option`, if that was given. */
static void name_each(call *c, const char *option, size_t count, figure **figures,
                      void (*name)(figure *f, const char *text)) {
    value *texts = arg_list(c, option);
    if (texts && list_length(c->in, texts) != count)
        raise_at(c, find_argument(c, option), "There are %zu %s for %zu figure%s.",
                 list_length(c->in, texts), option, count, count == 1 ? "" : "s");
    for (size_t i = 0; texts && i < count; i++)
        name(figures[i], display_text(c->in, list_item(c->in, texts, i)));
}

static value *run_panels(call *c) {
    value *list = given_figures(c);
    check_panel_count(c->in, list_length(c->in, list));
    size_t columns = arg_count(c, "columns", join_rows(c->in, &list), 1, MOST_IN_GRID);
    size_t count = list_length(c->in, list);
    check_panel_count(c->in, count);
    figure **panels = figures_of(c->in, list, NULL, NULL);
    name_each(c, "titles", count, panels, figure_title);
    return finish_view(c, grid_of(c->in, count, panels, columns));
}

/* As when calendar years or dates are laid over a run that starts at 0. `a` is the span of x
 * beneath. NULL if they are alike. */
static const char *unlike_axes(interp *in, const figure *under, const double a[2],
                               const figure *over) {
    double b[2] = {INFINITY, -INFINITY};
    figure_span(over, AXIS_X, b);
    if (!(a[0] < a[1] && b[0] < b[1]))
        return NULL;
    if (figure_has_tick_names(over, AXIS_X) && !figure_has_tick_names(under, AXIS_X))
        return "has text along x, which is placed at 0, 1, 2 and so on. Give numbers";
    if (fmax(b[0] - a[1], a[0] - b[1]) <= 4 * (a[1] - a[0] + b[1] - b[0]))
        return NULL;
    return scratch_text(in, "has x from %g to %g, far from the %g to %g beneath it. Shift it", b[0],
                        b[1], a[0], a[1]);
}

/* Of the first such figure only, since the rest are often like it. */
static void warn_of_unlike_axes(interp *in, size_t count, figure **layers) {
    double beneath[2] = {INFINITY, -INFINITY};
    for (size_t i = 1; i < count; i++) {
        interp_poll(in);
        figure_span(layers[i - 1], AXIS_X, beneath);
        const char *problem = unlike_axes(in, layers[0], beneath, layers[i]);
        if (problem) {
            write_warning(in,
                          "Warning: figure %zu %s, as in plot(data.year - 2000, data.count, "
                          "style=\"points\").",
                          i + 1, problem);
            return;
        }
    }
}

static value *run_overlay(call *c) {
    value *list = given_figures(c);
    size_t count = list_length(c->in, list);
    figure **layers = figures_of(c->in, list, NULL, NULL);
    name_each(c, "labels", count, layers, figure_relabel);
    figure *all = defer(c->in, figure_free, figure_copy(layers[0]));
    for (size_t i = 0; i < count; i++) {
        if (figure_is_grid(layers[i]))
            raise_error(c->in,
                        "Figure %zu has several panels, and an overlay has one set of axes. "
                        "Overlay first, then make the panels.",
                        i + 1);

        if (i > 0)
            figure_overlay(all, layers[i]);
        if (figure_layer_count(all) > MOST_LAYERS)
            raise_error(c->in, "This overlay has over %d layers, too many to draw.", MOST_LAYERS);
    }
    warn_of_unlike_axes(c->in, count, layers);
    return finish_view(c, all);
}

const command view_commands[] = {
    {.name = "plot",
     .run = run_plot,
     .summary = "Draws a result, one field of it, plain lists, or a function.",
     .positional =
         (const formal[]){{"data", "A result, a figure, a function, a record or a list; or "
                                   "the x values, if y follows."},
                          {"y", "The values to draw against the first argument, or the "
                                "name of a field of it."},
                          {"z", "A matrix to draw as a map over x and y."},
                          {NULL, NULL}},
     .required = 1,
     .options = {plot_options, view_options},
     .settings = function_settings_help,
     .details = "A list of lists is drawn as several lines if it has up to 8 rows or columns, and "
                "as a map if it is larger or square; map= decides otherwise. A map has its first "
                "index along x. Complex numbers are drawn in the plane. A record is drawn against "
                "its first field.\n\nNaN and the infinities leave gaps. plot(figure, ...) gives a "
                "copy of a figure with other options.\n\nplot(f, x=a..b) draws a function, and two "
                "ranges give a map. Several functions, or one that returns a list or a record, "
                "give several curves. Over a..b the points are finer where the curve bends, and "
                "jumps and poles are not joined; span and centres fix the points.",
     .example = "x = span(0, 3, 100)\nplot(x, [x * exp(-x), x / (1 + x)], "
                "labels=[\"Ricker\", \"Beverton-Holt\"], xlabel=\"density\")"},
    {.name = "panels",
     .run = run_panels,
     .summary = "Sets figures side by side, lettered (a), (b), ...",
     .positional = (const formal[]){{"figures", "A list of figures, results or lists to draw; a "
                                                "list of such lists gives the rows."},
                                    {NULL, NULL}},
     .required = 1,
     .more = "Further figures, if they are not given as a list.",
     .options = {(const formal[]){{"columns", "How many panels stand in a row."},
                                  {"titles", "A title for each panel."},
                                  {NULL, NULL}},
                 view_options},
     .details =
         "title, caption and size belong to the whole figure; the other options go to every panel.",
     .example = "x = span(0, 1, 50)\npanels([plot(x, x^n) for n in 1..3], ylim=0..1)"},
    {.name = "overlay",
     .run = run_overlay,
     .summary = "Draws several figures on one set of axes.",
     .positional = (const formal[]){{"figures", "A list of figures, results or lists to draw."},
                                    {NULL, NULL}},
     .required = 1,
     .more = "Further figures, if they are not given as a list.",
     .options = {(const formal[]){{"labels", "A name in the legend for each figure."},
                                  {NULL, NULL}},
                 view_options},
     .details = "Later figures lie on top, but maps always lie underneath. The first figure that "
                "has a title, a label or limits gives them to the whole.",
     .example = "x = span(0, 1, 50)\noverlay(plot(x, 3.5 * x * (1 - x)), "
                "plot(x, x, style=\"dashed\"), labels=[\"map\", \"diagonal\"])"},
    {0}};
