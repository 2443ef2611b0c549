#include "commands/functions/level_curves.h"
#include "commands/functions/plot_function.h"
#include "commands/show/drawing.h"

#include <math.h>

/* The last number at which the condition holds, on the way to one at which it does not. */
static double last_true(const output *o, double holds, double fails) {
    for (int turn = 0; turn < 64; turn++) {
        double middle = (holds + fails) / 2;
        *(probe_value(o, middle, 0) > 0 ? &holds : &fails) = middle;
    }
    return holds;
}

/* Each point is an interval, from x to y. */
static path intervals_of(const probe *p, const output *o) {
    const variable *v = p->axes;
    path found = {.in = p->in};
    double from = v->low;
    for (size_t i = 0; i < v->count; i++) {
        if (!(o->scan[i] > 0))
            continue;
        if (i > 0 && !(o->scan[i - 1] > 0))
            from = last_true(o, v->points[i], v->points[i - 1]);
        if (i + 1 == v->count)
            path_add(&found, (xy){from, v->high});
        else if (!(o->scan[i + 1] > 0))
            path_add(&found, (xy){from, last_true(o, v->points[i], v->points[i + 1])});
    }
    return found;
}

/* Bars of area 1/2 for each unit of length. */
static path bars_at(const path *intervals, double row) {
    path bars = {.in = intervals->in};
    for (size_t i = 0; i < intervals->count; i++) {
        double from = intervals->points[i].x, to = intervals->points[i].y;
        xy corners[] = {{from, row - 0.25}, {to, row - 0.25},   {to, row + 0.25},
                        {from, row + 0.25}, {from, row - 0.25}, {NAN, NAN}};
        for (size_t k = 0; k < sizeof corners / sizeof *corners; k++)
            path_add(&bars, corners[k]);
    }
    return bars;
}

/* The shoelace formula. A hole runs clockwise, and so subtracts. */
static void add_area(void *total, size_t count, const xy *points) {
    for (size_t i = 1; i < count; i++)
        *(double *)total +=
            (points[i - 1].x - points[i].x) * ((points[i - 1].y + points[i].y) / 2 - points[0].y);
}

static value *array_of(interp *in, element_type element, size_t rank, const size_t *shape,
                       const double *from) {
    double *data;
    value *array = make_array_of(in, element, rank, shape, &data);
    for (size_t i = 0; i < shape[0] * (rank > 1 ? shape[1] : 1); i++)
        data[i] = element == AS_BOOLS ? from[i] > 0 : from[i];
    return array;
}

enum { SHARE, HOLDS, INTERVALS, OUTLINES, NAMES, AXES, FIELD_COUNT };

static void add_condition(const probe *p, size_t k, figure *f, value *fields[FIELD_COUNT]) {
    const output *o = &p->outputs[k];
    const variable *v = p->axes;
    bool is_plane = p->axis_count == 2;
    if (!o->is_truth)
        raise_error(p->in,
                    "region needs a condition, but %s does not give true or false. Define "
                    "one by a comparison, as in above(x, y) = f(x, y) > 0.",
                    o->label);
    path intervals = is_plane ? (path){0} : intervals_of(p, o);
    path outlines = is_plane ? region_outlines(p, o) : bars_at(&intervals, (double)k);
    draw_path(f, figure_area, &outlines, (style){.label = o->label, .colour = COLOUR_NTH(k)});
    double area = 0;
    each_piece(&outlines, add_area, &area);
    area /= (v[0].high - v[0].low) * (is_plane ? v[1].high - v[1].low : 0.5);
    fields[SHARE] = make_number(p->in, fmin(area, 1));
    fields[HOLDS] =
        array_of(p->in, AS_BOOLS, p->axis_count, (size_t[]){v[0].count, v[1].count}, o->scan);
    fields[INTERVALS] = is_plane ? NULL : points_value(p->in, intervals.count, intervals.points);
    fields[OUTLINES] = is_plane ? pieces_value(&outlines) : NULL;
    fields[NAMES] = make_string(p->in, o->label);
    figure_note(f, scratch_text(p->in, "%s holds on %.4g%%", o->label, 100 * area));
}

static value *run_region(call *c) {
    interp *in = c->in;
    probe *p = probe_open(c, 1);
    probe_scan(p, 1001, 101);
    probe_relabel(p);
    figure *f = box_figure(p);
    size_t count = p->output_count;
    value *fields[FIELD_COUNT] = {0}, **by_field = scratch(in, AXES * count, sizeof(value *));
    const char **names = scratch(in, count, sizeof *names);
    for (size_t k = 0; k < count; k++) {
        add_condition(p, k, f, fields);
        for (size_t i = 0; i < AXES; i++)
            by_field[i * count + k] = fields[i];
        names[k] = p->outputs[k].label;
    }
    for (size_t i = 0; i < AXES && count > 1; i++)
        fields[i] = fields[i] ? make_list(in, count, by_field + i * count) : NULL;
    value *axes[2];
    for (size_t k = 0; k < p->axis_count; k++)
        axes[k] = array_of(in, AS_NUMBERS, 1, &p->axes[k].count, p->axes[k].points);
    fields[AXES] = make_list(in, p->axis_count, axes);
    if (p->axis_count == 1) {
        figure_tick_names(f, AXIS_Y, count, names);
        figure_limits(f, AXIS_Y, (double)count - 0.4, -0.6);
        figure_legend(f, false);
    }
    return make_drawing(&p->view, f, fields_record(c, fields));
}

const command region_commands[] = {
    {.name = "region",
     .run = run_region,
     .summary = "Shades where a condition on one or two arguments holds.",
     .positional =
         (const formal[]){{"condition", "A function that returns true or false, or a list "
                                        "or record of such functions or of truths."},
                          {0}},
     .required = 1,
     .options = {(const formal[]){{"labels", "A name in the legend for each condition."}, {0}},
                 view_options},
     .settings = function_settings_help,
     .details = "It scans 1001 points of one range, or 101 by 101 of two, unless span sets them, "
                "and places the boundary by bisection. A condition does not hold where it raises "
                "an error. With several conditions, each field but axes has an item for each.",
     .fields =
         (const formal[]){{"share", "The share of the box, or interval, where it holds."},
                          {"holds", "Its truth at each point of the scan, by x and then y."},
                          {"intervals", "With one range: where it holds, as a list of [from, to]."},
                          {"outlines", "With two: the closed boundaries, as lists of [x, y]."},
                          {"names", "Its name."},
                          {"axes", "The points of the scan along each range."},
                          {0}},
     .example = "jury(trace, det) = {stable: abs(trace) < 1 + det and det < 1, spiral: trace^2 < 4 "
                "* det}\n"
                "region(jury, trace=-3..3, det=-2..2)"},
    {0}};
