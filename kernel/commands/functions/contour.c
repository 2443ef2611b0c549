#include "commands/functions/level_curves.h"
#include "commands/functions/plot_function.h"
#include "commands/show/drawing.h"
#include "render/ticks.h"

#include <math.h>

enum { MOST_LEVELS = 256 };

static numbers round_levels(const probe *p) {
    double low = INFINITY, high = -INFINITY, ends[2];
    for (const output *o = p->outputs; o < p->outputs + p->output_count; o++) {
        central_range(p->in, p->axes[0].count * p->axes[1].count, o->scan, 0.02, ends);
        low = fmin(low, ends[0]);
        high = fmax(high, ends[1]);
    }
    ticks *round = scratch(p->in, 1, sizeof *round);
    make_drawable(&low, &high);
    ticks_linear(low, high, p->output_count > 1 ? 6 : 10, false, round);
    return (numbers){.count = round->count, .data = round->at};
}

static numbers read_levels(call *c, const argument *arg) {
    numbers levels;
    bool valid = get_numbers(c->in, arg->given, &levels) && levels.rank <= 1 && levels.count > 0 &&
                 levels.count <= MOST_LEVELS;
    for (size_t i = 0; valid && i < levels.count; i++)
        valid = isfinite(levels.data[i]);
    if (!valid)
        raise_at(c, arg,
                 "levels must be a finite number or a list of up to %d, such as 0, [1, 2] or "
                 "span(0, 1, 11).",
                 MOST_LEVELS);
    return levels;
}

typedef struct sheet {
    interp *in;
    figure *f;
    const char *name;
    double level;
    bool writes_levels, is_relabelled;
    style pen;
    list_builder *curves, *levels, *names;
} sheet;

static void record_piece(void *data, size_t count, const xy *points) {
    enum { SHORTEST_LABELLED = 12 };
    sheet *s = data;
    builder_add(s->curves, points_value(s->in, count, points));
    builder_add(s->levels, make_number(s->in, s->level));
    builder_add(s->names, make_string(s->in, s->name));
    char text[TICK_SIZE];
    tick_label(s->level, 6, text);
    if (s->writes_levels && count >= SHORTEST_LABELLED)
        figure_text(s->f, points[count / 2].x, points[count / 2].y, text, s->pen);
}

static void draw_level(sheet *s, const probe *p, const output *o, bool several_levels) {
    char level[TICK_SIZE];
    tick_label(s->level, 6, level);
    bool by_level = p->output_count == 1 && (several_levels || !s->is_relabelled);
    s->pen.label = by_level ? scratch_text(s->in, "%s = %s", o->label, level) : o->label;
    path curves = level_curves(p, o, s->level);
    if (curves.count > 0 || !several_levels)
        draw_path(s->f, figure_line, &curves, s->pen);
    each_piece(&curves, record_piece, s);
}

static value *run_contour(call *c) {
    interp *in = c->in;
    probe *p = probe_open(c, 2);
    const argument *given = take_option(&p->view, "levels");
    numbers levels = given ? read_levels(c, given) : (numbers){0};
    probe_scan(p, 0, 101);
    probe_relabel(p);
    for (size_t k = 0; k < p->output_count; k++)
        if (p->outputs[k].is_truth)
            raise_error(in, "contour needs a number, not true or false: for a == b, return a - b "
                            "and give levels=0. region() shows where a condition holds.");
    levels = given ? levels : round_levels(p);
    sheet s = {.in = in,
               .f = box_figure(p),
               .is_relabelled = find_argument(&p->view, "labels") != NULL,
               .writes_levels = levels.count > 1 && p->output_count > 1,
               .curves = builder_new(in),
               .levels = builder_new(in),
               .names = builder_new(in)};
    for (size_t k = 0; k < p->output_count; k++) {
        s.name = p->outputs[k].label;
        s.pen.colour = p->output_count > 1 ? COLOUR_NTH(k) : 0;
        for (size_t i = 0; i < levels.count; i++) {
            s.level = levels.data[i];
            draw_level(&s, p, &p->outputs[k], levels.count > 1);
        }
    }
    if (levels.count > 2 && p->output_count == 1)
        figure_scale(s.f, SCALE_VIRIDIS);
    if (levels.count == 1 && p->output_count > 1)
        figure_caption(
            s.f, scratch_text(in, "%s%slevels=%g", p->caption, *p->caption ? "; " : "", s.level));
    value *fields[] = {builder_finish(s.curves), builder_finish(s.levels), builder_finish(s.names)};
    return make_drawing(&p->view, s.f, fields_record(c, fields));
}

const command contour_commands[] = {
    {.name = "contour",
     .run = run_contour,
     .summary = "Draws the level curves of a function of two arguments.",
     .positional = (const formal[]){{"function", "A function, or a list or record of them."}, {0}},
     .required = 1,
     .options = {(const formal[]){{"labels", "A name in the legend for each function."}, {0}},
                 view_options},
     .settings = function_settings_help,
     .details = "Here levels is the value at which to draw a curve, or a list of them: levels=0 "
                "gives the curve f = 0. By default they are round numbers. Each function, and each "
                "number that one returns, has a colour.\n\nThe curves are found on 101 by 101 "
                "points, unless span sets them, and placed by bisection. Jumps and poles are left "
                "out.",
     .fields = (const formal[]){{"curves", "Each connected curve, as a list of [x, y]."},
                                {"levels", "The level of each curve."},
                                {"names", "The function of each curve."},
                                {0}},
     .example = "growth(x, y) = {prey: 1 - x - y / (0.3 + x), predator: x / (0.3 + x) - 0.6}\n"
                "contour(growth, x=0..1, y=0..0.6, levels=0)"},
    {0}};
