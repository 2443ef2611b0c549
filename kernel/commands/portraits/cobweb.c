/* The picture of a cobweb: its limits, staircase and fixed points. */
#include "commands/functions/plot_function.h"
#include "commands/portraits/cobweb_map.h"
#include "commands/portraits/panels.h"
#include "commands/show/drawing.h"
#include "commands/sweeps/request.h"

#include <math.h>
#include <string.h>

enum { SCAN = 801 };

static double change_at(const void *data, double x) {
    return image_at(data, x) - x;
}

static curve scan_map(const map *m, double low, double high) {
    range along = {RANGE_SPAN, low, high, SCAN, NULL};
    double *x = scratch(m->in, SCAN, sizeof *x), *y = scratch(m->in, SCAN, sizeof *y);
    numbers swept = m->system ? images(m, make_range(m->in, &along)) : (numbers){0};
    for (size_t i = 0; i < SCAN; i++) {
        x[i] = range_point(&along, i);
        y[i] = swept.data ? swept.data[i] : image_at(m, x[i]);
        y[i] = isfinite(y[i]) ? y[i] : NAN;
    }
    return (curve){m->in, image_at, m, SCAN, x, y};
}

/* From 0 to beyond the orbit and the hump of the graph. An orbit that escapes is followed only
 * to ten times its first two states. */
static xy default_limits(const map *m) {
    const xy *orbit = m->orbit.points;
    double low = 0, high = 0;
    double reach = 10 * (fabs(orbit[0].x) + fabs(orbit[m->orbit.count > 1].x));
    bool escapes = fabs(orbit[m->orbit.count - 1].x) > 1e10 * reach;
    for (size_t t = 0; t < m->orbit.count && !(escapes && fabs(orbit[t].x) > reach); t++) {
        low = fmin(low, orbit[t].x);
        high = fmax(high, orbit[t].x);
    }
    /* A model may step to a negative state, but refuses to start from one. */
    low = isnan(image_at(m, low)) ? 0 : low;
    high = low == high ? 1 : high;
    curve first = scan_map(m, low, high);
    double ends[2];
    central_range(m->in, SCAN, first.y, 0, ends);
    high = fmax(high, fmin(ends[1], high + 3 * (high - low)));
    return (xy){1.15 * low, high + 0.15 * (high - low)};
}

static xy read_limits(call *c, const map *m) {
    double given[2] = {NAN, NAN};
    view_limits(c, "xlim", given);
    xy ends = {given[0], given[1]};
    if (!isfinite(ends.x + ends.y)) {
        xy own = default_limits(m);
        ends = (xy){isfinite(ends.x) ? ends.x : own.x, isfinite(ends.y) ? ends.y : own.y};
    }
    return (xy){fmin(ends.x, ends.y), fmax(ends.x, ends.y)};
}

/* By a difference of second order, taken towards the middle of the limits. */
static double slope_at(const map *m, double x, xy limits) {
    double h = (x < (limits.x + limits.y) / 2 ? 1e-6 : -1e-6) * (limits.y - limits.x);
    h = isnan(image_at(m, x + 2 * h)) ? -h : h;
    return (4 * image_at(m, x + h) - 3 * image_at(m, x) - image_at(m, x + 2 * h)) / (2 * h);
}

static value *mark_fixed_points(call *c, const map *m, curve graph, xy limits, figure *f) {
    double *change = scratch(c->in, SCAN, sizeof *change), *slopes, *stable;
    for (size_t i = 0; i < SCAN; i++)
        change[i] = graph.y[i] - graph.x[i];
    graph.at = change_at;
    graph.y = change;
    bool is_flat = false;
    path fixed = find_roots(&graph, &is_flat),
         marks[3] = {{.in = c->in}, {.in = c->in}, {.in = c->in}};
    value *fields[] = {path_xs(&m->orbit), path_xs(&fixed),
                       make_array(c->in, 1, &fixed.count, &slopes),
                       make_array_of(c->in, AS_BOOLS, 1, &fixed.count, &stable)};
    for (size_t i = 0; i < fixed.count; i++) {
        double x = fixed.points[i].x;
        slopes[i] = slope_at(m, x, limits);
        stable[i] = fabs(slopes[i]) < 1 - 1e-7;
        path_add(&marks[stable[i] != 0 ? 0 : fabs(slopes[i]) > 1 + 1e-7 ? 1 : 2], (xy){x, x});
    }
    static const style styles[] = {{.label = "stable", .marker = MARKER_DOT},
                                   {.label = "unstable", .marker = MARKER_RING},
                                   {.label = "neutral", .marker = MARKER_CROSS}};
    for (size_t k = 0; k < 3; k++)
        if (marks[k].count > 0)
            draw_path(
                f, figure_points, &marks[k],
                (style){styles[k].label, COLOUR_BLACK, .marker = styles[k].marker, .size = 8});
    return fields_record(c, fields);
}

static path staircase(const map *m, double floor) {
    path stairs = {.in = m->in};
    const xy *orbit = m->orbit.points;
    path_add(&stairs, (xy){orbit[0].x, floor});
    for (size_t t = 1; t < m->orbit.count; t++) {
        path_add(&stairs, (xy){orbit[t - 1].x, orbit[t].x});
        path_add(&stairs, (xy){orbit[t].x, orbit[t].x});
    }
    return stairs;
}

/* Sets the figure and the record of one panel, and gives its caption, which may be NULL. */
static const char *draw_cobweb(call *c, panel_set *set, size_t panel) {
    interp *in = c->in;
    map m = read_map(c);
    if (m.orbit.count == 0)
        raise_error(
            in, "The orbit has no finite state to draw. Try another start or a shorter transient.");
    xy limits = read_limits(c, &m);
    curve scan = scan_map(&m, limits.x, limits.y);
    bool has_pole = false;
    path graph = trace_graph(&scan, &has_pole);
    path stairs = staircase(&m, fmin(fmax(0, limits.x), limits.y));
    figure *f = set->figures[panel] = new_figure(in);
    samples ends = {.data = (double[]){limits.x, limits.y}};
    figure_line(f, 2, ends, ends, (style){.colour = COLOUR_GREY, .dashed = true, .width = 1});
    draw_path(f, figure_line, &stairs,
              (style){.label = "orbit", .colour = COLOUR_NTH(1), .width = 0.9});
    draw_path(f, figure_line, &graph, (style){.label = "map", .colour = COLOUR_NTH(0), .width = 2});
    set->fields[panel] = mark_fixed_points(c, &m, scan, limits, f);
    char symbol[SYMBOL_SIZE];
    parameter_symbol(m.name, symbol);
    double margin = 0.02 * (limits.y - limits.x);
    for (axis_name a = AXIS_X; a <= AXIS_Y; a++) {
        figure_label(f, a, scratch_text(in, "%s(t%s)", symbol, a == AXIS_X ? "" : " + 1"));
        figure_limits(f, a, limits.x - margin, limits.y + margin);
    }

    if (m.run)
        credit_result(in, object_data(m.run), f);
    return m.caption;
}

static bool takes_whole_numbers(call *c, const argument *arg) {
    const part *p = part_of(arg_value(c, "map"));
    return arg == find_argument(c, "steps") || arg == find_argument(c, "transient") ||
           (p && nature_of(c->in, p, arg->step_count, arg->steps) == WHOLE);
}

static value *run_cobweb(call *c) {
    call one = *c;
    one.arguments = scratch(c->in, c->count, sizeof(argument));
    memcpy(one.arguments, c->arguments, c->count * sizeof(argument));
    panel_set set = {.c = c, .count = 1};
    size_t swept[2] = {0};
    for (argument *arg = one.arguments + c->by_position; arg < one.arguments + c->count; arg++)
        if (type_of(arg->given) == VALUE_RANGE &&
            !is_listed(view_options, arg->steps[arg->step_count - 1].name)) {
            add_panel_axis(&set, arg, takes_whole_numbers(&one, arg));
            swept[set.axis_count - 1] = (size_t)(arg - one.arguments);
        }

    const char *caption = NULL;
    for (size_t panel = 0; panel < set.count; panel++) {
        for (size_t k = 0; k < set.axis_count; k++)
            one.arguments[swept[k]].given = panel_value(&set, panel, k);
        const char *own = draw_cobweb(&one, &set, panel);
        caption = panel == 0       ? own
                  : caption && own ? differences_dotted(c->in, caption, own)
                                   : NULL;
    }
    return panel_drawing(&set, c, caption);
}

const command cobweb_commands[] = {
    {.name = "cobweb",
     .run = run_cobweb,
     .summary = "Draws an orbit as a staircase between the graph of a map and the diagonal.",
     .positional = (const formal[]){{"map", "A model of one unknown, a run of one, or a function "
                                            "whose first argument is the state."},
                                    {0}},
     .required = 1,
     .options = {(const formal[]){{"start", "The first state; by default the model's own."},
                                  {"steps", "How many steps to draw; by default 40."},
                                  {"transient", "The steps discarded first; by default none."},
                                  {0}},
                 view_options},
     .settings =
         "Any parameter of the system, or further argument of the function. A range of these or of "
         "start gives a panel for each value, three for a..b, and makes each field a list.",
     .details = "The axes run from 0 to beyond the orbit, unless xlim sets them. The fixed points "
                "within them are marked: filled if the slope of the map there lies between -1 and "
                "1, and hollow if it is steeper.",
     .fields = (const formal[]){{"orbit", "The states, from the first drawn."},
                                {"fixed", "The fixed points within the limits, ascending."},
                                {"slopes", "The slope of the map at each, by a finite difference."},
                                {"stable", "Whether each is stable."},
                                {0}},
     .example = "cobweb(model(\"logistic\"), a=2.8, start=0.1)"},
    {0}};
