/* The curves of folds and Hopf points, drawn in the plane of their parameters. */
#include "commands/continuation/loci.h"
#include "commands/sweeps/figures.h"

#include <string.h>

/* A change of criticality is a node, whose own is undetermined. */
static double step_criticality(const double *node, size_t width) {
    double first = node[MP_LOCUS_CRITICALITY];
    return first == MP_UNDETERMINED ? node[width + MP_LOCUS_CRITICALITY] : first;
}

static bool ends_agree(const charted *c, const mp_locus *a, size_t of_a, const mp_locus *b,
                       size_t of_b) {
    const double *x = a->nodes + of_a * (a->count - 1) * c->chart->width;
    const double *y = b->nodes + of_b * (b->count - 1) * c->chart->width;
    return fabs(x[0] - y[0]) < 1e-7 * (c->high[0] - c->low[0]) &&
           fabs(x[1] - y[1]) < 1e-7 * (c->high[1] - c->low[1]);
}

/* Mirror images share one trace in the plane, which would fill its own dashes. */
static bool repeats_a_curve(const charted *c, const mp_locus *b) {
    for (const mp_locus *a = c->chart->curves; a < b; a++)
        for (size_t end = 0; end < 2 && a->kind == b->kind; end++)
            if (ends_agree(c, a, 0, b, end) && ends_agree(c, a, 1, b, !end))
                return true;
    return false;
}

static void add_curves(interp *in, figure *f, const charted *c, mp_criticality criticality) {
    const mp_chart *chart = c->chart;
    static const style styles[] = {
        [MP_NO_CRITICALITY] = {.label = "fold", .colour = COLOUR_RGB(0x0072B2U), .width = 1.6},
        [MP_SUPERCRITICAL] = {.label = "hopf, supercritical",
                              .colour = COLOUR_RGB(0xD55E00U),
                              .width = 1.6},
        [MP_SUBCRITICAL] = {.label = "hopf, subcritical",
                            .colour = COLOUR_RGB(0xD55E00U),
                            .dashed = true,
                            .width = 1.6},
        [MP_UNDETERMINED] = {.label = "hopf", .colour = COLOUR_RGB(0xE69F00U), .width = 1.2}};
    size_t room = 1, count = 0;
    for (size_t k = 0; k < chart->curve_count; k++)
        room += 3 * chart->curves[k].count;
    double(*xy)[2] = scratch(in, room, sizeof *xy);
    for (const mp_locus *l = chart->curves; l < chart->curves + chart->curve_count; l++) {
        bool was_drawn = false;
        if (repeats_a_curve(c, l))
            continue;
        for (size_t i = 0; i < l->count; i++) {
            const double *node = l->nodes + i * chart->width;
            bool is_drawn = i + 1 < l->count && step_criticality(node, chart->width) == criticality;
            if (is_drawn || was_drawn)
                memcpy(xy[count++], node, sizeof *xy);
            if (was_drawn && !is_drawn)
                memcpy(xy[count++], (double[]){NAN, NAN}, sizeof *xy);
            was_drawn = is_drawn;
        }
    }
    if (count > 0)
        figure_line(f, count, (samples){.data = *xy, .stride = 2},
                    (samples){.data = *xy + 1, .stride = 2}, styles[criticality]);
}

/* The legend names each kind, and so do labels while they are few. */
static void add_landmarks(interp *in, figure *f, const mp_chart *chart, mp_landmark_kind kind) {
    enum { MOST_LABELLED = 12 };
    static const colour colours[] = {COLOUR_BLACK, COLOUR_RGB(0x009E73U), COLOUR_RGB(0xCC79A7U)};
    double(*xy)[2] = scratch(in, chart->point_count + 1, sizeof *xy);
    size_t count = 0;
    for (const mp_landmark *p = chart->points; p < chart->points + chart->point_count; p++)
        if (p->kind == kind)
            memcpy(xy[count++], p->node, sizeof *xy);
    if (count > 0)
        figure_points(f, count, (samples){.data = *xy, .stride = 2},
                      (samples){.data = *xy + 1, .stride = 2},
                      (style){.label = landmark_names[kind], .colour = colours[kind], .size = 6});
    for (size_t k = 0; k < count && chart->point_count <= MOST_LABELLED; k++)
        figure_text(f, xy[k][0], xy[k][1], landmark_names[kind], (style){.colour = colours[kind]});
}

figure *chart_figure(interp *in, value *self, const char *field, call *c) {
    const charted *own = object_data(self);
    (void)c;
    if (field && strcmp(field, "curves") != 0 && strcmp(field, "points") != 0)
        return NULL;
    figure *f = new_figure(in);
    for (mp_criticality k = MP_NO_CRITICALITY; k <= MP_UNDETERMINED; k++)
        add_curves(in, f, own, k);
    for (mp_landmark_kind kind = MP_CUSP; kind < MP_LANDMARK_KINDS; kind++)
        add_landmarks(in, f, own->chart, kind);
    for (axis_name side = AXIS_X; side <= AXIS_Y; side++) {
        figure_label(f, side, axis_symbol(in, own->about, side));
        figure_limits(f, side, own->low[side], own->high[side]);
    }
    figure_caption(f, chart_caption(in, own));
    apply_view(in, own->about, f);
    return f;
}
