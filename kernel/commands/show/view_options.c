/* The options that every view takes. */
#include "commands/show/present.h"

#include "language/writing.h"
#include "render/figure.h"

#include <math.h>
#include <string.h>

const formal view_options[] = {
    {"title", "Text above the figure."},
    {"caption", "Text under the figure, in place of its settings; \"\" for none."},
    {"xlabel", "The label of the horizontal axis."},
    {"ylabel", "The label of the vertical axis."},
    {"xlim", "The ends of the horizontal axis, as [a, b] or a..b; inf leaves an end to the data."},
    {"ylim", "The ends of the vertical axis."},
    {"xlog", "true for a logarithmic horizontal axis."},
    {"ylog", "true for a logarithmic vertical axis."},
    {"size", "[width, height] in pixels; by default [600, 400]."},
    {"colours", "A colour or a list of them, by name or as \"#rrggbb\"; or a scale: \"viridis\", "
                "\"grey\" or \"diverging\"."},
    {"colors", "The same as colours."},
    {"clim", "The ends of a map's colour scale."},
    {"levels", "The number of distinct colours on a map."},
    {"label", "The name of the data in the legend, or of a map's colour bar."},
    {"legend", "false hides the legend."},
    {"style", "\"line\", \"points\", \"both\" or \"dashed\"."},
    {NULL, NULL}};

static void read_pair(call *c, const argument *arg, const char *form, double pair[2]) {
    numbers given;
    const range *r = type_of(arg->given) == VALUE_RANGE ? range_of(arg->given) : NULL;
    if (r && r->kind != RANGE_EACH) {
        pair[0] = r->low;
        pair[1] = r->high;
    } else if (get_numbers(c->in, arg->given, &given) && given.rank == 1 && given.count == 2) {
        memcpy(pair, given.data, 2 * sizeof *pair);
    } else {
        raise_at(c, arg, "%s must be two numbers, as %s, not %s.", arg->name, form,
                 brief_text(c->in, arg->given));
    }
}

const argument *view_limits(call *c, const char *name, double limits[2]) {
    const argument *arg = find_argument(c, name);
    if (!arg)
        return NULL;
    read_pair(c, arg, "[a, b] or a..b", limits);
    if (limits[0] == limits[1])
        raise_at(c, arg, "The two ends of %s must differ.", name);
    return arg;
}

static void apply_axis(call *c, figure *f, axis_name axis, const char *label, const char *lim,
                       const char *log) {
    double limits[2];
    if (find_argument(c, label))
        figure_label(f, axis, arg_string(c, label, ""));
    bool logarithmic = arg_bool(c, log, false);
    if (find_argument(c, log))
        figure_log(f, axis, logarithmic);
    const argument *arg = view_limits(c, lim, limits);
    if (!arg)
        return;
    for (int end = 0; end < 2; end++)
        if (logarithmic && isfinite(limits[end]) && limits[end] <= 0)
            raise_at(c, arg, "On a log scale, %s must be above 0.", lim);
    figure_limits(f, axis, limits[0], limits[1]);
}

static void apply_size(call *c, figure *f) {
    enum { LEAST = 150, MOST = 4000 };
    const argument *arg = find_argument(c, "size");
    double size[2];
    if (!arg)
        return;
    read_pair(c, arg, "[width, height]", size);
    if (!(size[0] >= LEAST && size[0] <= MOST && size[1] >= LEAST && size[1] <= MOST))
        raise_at(c, arg, "size is in pixels, each from %d to %d, such as [600, 400].", LEAST, MOST);
    figure_size(f, size[0], size[1]);
}

static colour read_colour(call *c, const argument *arg, value *given) {
    colour read;
    if (type_of(given) == VALUE_STRING && colour_parse(string_of(given), &read))
        return read;
    size_t count = 0;
    while (colour_name(count))
        count++;
    const char **names = scratch(c->in, count, sizeof *names);
    for (size_t i = 0; i < count; i++)
        names[i] = colour_name(i);
    raise_at(c, arg,
             "%s is not a colour. Give \"#rrggbb\" or one of %s; or, alone, a scale: viridis, grey "
             "or diverging.",
             brief_text(c->in, given), joined_names(c->in, names, count, "and"));
}

static colour_scale scale_named(value *given) {
    const char *name = type_of(given) == VALUE_STRING ? string_of(given) : "";
    if (strcmp(name, "grey") == 0 || strcmp(name, "gray") == 0)
        return SCALE_GREY;
    if (strcmp(name, "viridis") == 0)
        return SCALE_VIRIDIS;
    return strcmp(name, "diverging") == 0 ? SCALE_DIVERGING : SCALE_DEFAULT;
}

static void apply_colours(call *c, figure *f) {
    const argument *british = find_argument(c, "colours"), *american = find_argument(c, "colors");
    const argument *arg = british ? british : american;
    if (british && american)
        raise_at(c, american, "Give colours or colors, not both.");
    if (!arg)
        return;
    if (scale_named(arg->given) != SCALE_DEFAULT) {
        figure_scale(f, scale_named(arg->given));
        return;
    }
    value *list = plain_list(c->in, arg->given);
    size_t count = list ? list_length(c->in, list) : 1;
    if (count == 0)
        raise_at(c, arg, "%s needs at least one colour.", arg->name);
    colour *colours = scratch(c->in, count, sizeof *colours);
    for (size_t i = 0; i < count; i++)
        colours[i] = read_colour(c, arg, list ? list_item(c->in, list, i) : arg->given);
    figure_recolour(f, count, colours);
}

static void apply_scale(call *c, figure *f) {
    double limits[2];
    const argument *arg = view_limits(c, "clim", limits);
    if (arg && !isfinite(limits[0] + limits[1]))
        raise_at(c, arg, "The ends of clim must be finite.");
    if (arg)
        figure_colour_limits(f, limits[0], limits[1]);
    if (find_argument(c, "levels"))
        figure_levels(f, arg_count(c, "levels", 0, 2, 256));
}

value *finish_view(call *c, figure *drawn) {
    static const char *const styles[] = {[TRACE_LINE] = "line",
                                         [TRACE_POINTS] = "points",
                                         [TRACE_BOTH] = "both",
                                         [TRACE_DASHED] = "dashed",
                                         NULL};
    figure_credit(drawn, CREDIT_CELL, string_of(current_cell(c->in)));
    if (find_argument(c, "title"))
        figure_title(drawn, arg_string(c, "title", ""));
    if (find_argument(c, "caption"))
        figure_caption(drawn, arg_string(c, "caption", ""));
    apply_axis(c, drawn, AXIS_X, "xlabel", "xlim", "xlog");
    apply_axis(c, drawn, AXIS_Y, "ylabel", "ylim", "ylog");
    apply_size(c, drawn);
    apply_colours(c, drawn);
    apply_scale(c, drawn);
    if (find_argument(c, "label"))
        figure_relabel(drawn, arg_string(c, "label", ""));
    if (find_argument(c, "legend"))
        figure_legend(drawn, arg_bool(c, "legend", true));
    if (find_argument(c, "style"))
        figure_restyle(drawn, (trace)arg_choice(c, "style", styles, TRACE_LINE));
    return make_figure(c->in, drawn);
}
