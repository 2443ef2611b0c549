/* The diagram of a continuation: a panel for each quantity. Its colours are its own, so that it
 * reads the same over an orbit diagram. */
#include "commands/continuation/continuation.h"
#include "commands/sweeps/figures.h"

#include <string.h>

/* Longer cycles are drawn finely, or their many curves would bury the short ones. */
enum { LONGEST_BOLD = 4 };

typedef struct pen {
    double *xy;
    size_t count;
} pen;

static void put(pen *p, double x, double y) {
    p->xy[2 * p->count] = x;
    p->xy[2 * p->count++ + 1] = y;
}

/* Special points are nodes, so each step lies wholly on one side of them. */
static bool step_is_stable(const mp_diagram *d, const mp_branch *b, size_t node) {
    return node_excess(d, b, node) + node_excess(d, b, node + 1) < -1e-11;
}

static bool traces_agree(const mp_diagram *d, const mp_branch *a, size_t of_a, const mp_branch *b,
                         size_t of_b) {
    size_t each = a->period * d->selected, at = a->period * d->dimension;
    for (size_t i = 0; i < a->count; i++) {
        double x = a->shown[i * each + of_a], p = a->nodes[i * a->width + at];
        if (fabs(x - b->shown[i * each + of_b]) > 1e-5 * fabs(x) ||
            fabs(p - b->nodes[i * a->width + at]) > 1e-5 * fabs(p) ||
            (i > 0 && step_is_stable(d, a, i - 1) != step_is_stable(d, b, i - 1)))
            return false;
    }
    return true;
}

/* Sites in step and mirror images give one trace many times, which would fill its own dashes. */
static bool repeats_a_trace(const mp_diagram *d, const mp_branch *b, size_t item,
                            size_t quantities) {
    for (const mp_branch *a = d->branches; a <= b; a++) {
        size_t end = a == b ? item : a->period * d->selected;
        if (a->period != b->period || a->count != b->count)
            continue;
        for (size_t other = item % quantities; other < end; other += quantities)
            if (traces_agree(d, a, other, b, item))
                return true;
    }
    return false;
}

/* Each run of one stability and direction is drawn from its right end, so that the dashes of a
 * curve and of its mirror image fall together. */
static void put_trace(pen *p, const mp_diagram *d, const mp_branch *b, const double *heights,
                      size_t stride, bool stable) {
    const double *at = b->nodes + b->period * d->dimension;
    for (size_t first = 0, last; first + 1 < b->count; first = last) {
        last = first + 1;
        if (step_is_stable(d, b, first) != stable)
            continue;
        bool rises = at[last * b->width] > at[first * b->width];
        while (last + 1 < b->count && step_is_stable(d, b, last) == stable &&
               (at[(last + 1) * b->width] > at[last * b->width]) == rises)
            last++;
        for (size_t k = 0; k <= last - first; k++) {
            size_t i = rises ? last - k : first + k;
            put(p, at[i * b->width], heights[i * stride]);
        }
        put(p, NAN, NAN);
    }
}

static style cycle_style(bool stable) {
    return (style){.label = stable ? "stable cycle" : "unstable cycle",
                   .colour = COLOUR_RGB(0x7B3294U),
                   .dashed = !stable,
                   .width = stable ? 1.6 : 1};
}

static void add_lines(interp *in, figure *f, const mp_diagram *d, const selected *s,
                      size_t quantity, bool stable, bool fine, bool of_cycles) {
    size_t room = 0;
    for (size_t k = 0; k < d->branch_count; k++)
        room += 3 * d->branches[k].count * d->branches[k].period * s->places;
    pen p = {scratch(in, 2 * room + 1, sizeof(double)), 0};
    for (size_t k = 0; k < d->branch_count; k++) {
        const mp_branch *b = &d->branches[k];
        size_t each = b->period * d->selected;
        if ((!stable && b->period > LONGEST_BOLD) != fine || b->is_cycle != of_cycles)
            continue;
        for (size_t item = quantity; item < each; item += s->quantities) {
            interp_poll(in);
            if (!repeats_a_trace(d, b, item, s->quantities))
                put_trace(&p, d, b, b->shown + item, each, stable);
        }
    }
    if (p.count > 0)
        figure_line(f, p.count, (samples){.data = p.xy, .stride = 2},
                    (samples){.data = p.xy + 1, .stride = 2},
                    of_cycles ? cycle_style(stable)
                              : (style){.label = stable ? "stable"
                                                 : fine ? NULL
                                                        : "unstable",
                                        .colour = stable ? COLOUR_BLACK
                                                  : fine ? COLOUR_RGB(0xBBBBBBU)
                                                         : COLOUR_GREY,
                                        .dashed = !stable,
                                        .width = stable ? 1.6
                                                 : fine ? 0.5
                                                        : 1});
}

static const colour colours[] = {
    COLOUR_RGB(0x0072B2U), COLOUR_RGB(0x009E73U), COLOUR_RGB(0xD55E00U),
    COLOUR_RGB(0xCC79A7U), COLOUR_RGB(0xD55E00U), COLOUR_RGB(0x56B4E9U),
    COLOUR_RGB(0xE69F00U), COLOUR_RGB(0x8C510AU), COLOUR_RGB(0x35978FU)};

void mark_special_points(figure *f, mp_special_kind kind, size_t count, const double *xy) {
    if (count > 0)
        figure_points(
            f, count, (samples){.data = xy, .stride = 2}, (samples){.data = xy + 1, .stride = 2},
            (style){.label = special_kind_names[kind], .colour = colours[kind], .size = 5});
}

/* Every state of each point is marked, and the highest is labelled while labels are few. */
static void add_points(interp *in, figure *f, const mp_diagram *d, const selected *s,
                       size_t quantity, mp_special_kind kind) {
    enum { MOST_LABELLED = 12 };
    size_t room = 0;
    for (size_t k = 0; k < d->point_count; k++)
        room += d->points[k].period * s->places;
    pen bold = {scratch(in, 2 * room + 1, sizeof(double)), 0};
    pen fine = {scratch(in, 2 * room + 1, sizeof(double)), 0};
    for (size_t k = 0; k < d->point_count; k++) {
        const mp_special *point = &d->points[k];
        double top = -INFINITY;
        if (point->kind != kind)
            continue;
        for (size_t item = quantity; item < point->period * d->selected; item += s->quantities) {
            put(point->period > LONGEST_BOLD ? &fine : &bold, point->value, point->shown[item]);
            top = fmax(top, point->shown[item]);
        }
        const char *name = special_kind_names[kind];
        if (d->point_count <= MOST_LABELLED && point->period <= LONGEST_BOLD)
            figure_text(f, point->value, top,
                        point->multiplicity > 1
                            ? scratch_text(in, "%s ×%zu", name, point->multiplicity)
                            : name,
                        (style){.colour = colours[kind]});
    }
    if (fine.count > 0)
        figure_points(f, fine.count, (samples){.data = fine.xy, .stride = 2},
                      (samples){.data = fine.xy + 1, .stride = 2},
                      (style){.label = bold.count ? NULL : special_kind_names[kind],
                              .colour = colours[kind],
                              .size = 2.5});
    mark_special_points(f, kind, bold.count, bold.xy);
}

bool continuation_draws(interp *in, const char *field, call *c) {
    if (field && strcmp(field, "branches") != 0 && strcmp(field, "points") != 0)
        return false;
    if (c && (arg_value(c, "show") || arg_value(c, "only") || arg_value(c, "by")))
        raise_error(in, "A diagram of branches draws what was chosen for it: give show=, only= and "
                        "by= to continuation itself.");
    return true;
}

/* The period along each branch of a flow's cycles. Where it has no bound, a rule stands. */
static figure *period_figure(interp *in, const continued *own) {
    const mp_diagram *d = own->diagram;
    figure *f = new_figure(in);
    double shortest = INFINITY, longest = 0;
    for (const mp_branch *b = d->branches; b < d->branches + d->branch_count; b++) {
        const double *periods = b->nodes + 4 * d->dimension - 1;
        for (size_t i = 0; b->is_cycle && i < b->count; i++) {
            shortest = fmin(shortest, periods[i * b->width]);
            longest = fmax(longest, periods[i * b->width]);
        }
        for (int stable = 0; b->is_cycle && stable < 2; stable++) {
            pen p = {scratch(in, 6 * b->count + 1, sizeof(double)), 0};
            put_trace(&p, d, b, periods, b->width, stable);
            if (p.count > 0)
                figure_line(f, p.count, (samples){.data = p.xy, .stride = 2},
                            (samples){.data = p.xy + 1, .stride = 2}, cycle_style(stable));
        }
    }
    if (longest == 0)
        raise_error(in, "Periods are drawn along the cycles of a flow, and this diagram has none.");
    for (const mp_special *p = d->points; p < d->points + d->point_count; p++) {
        double xy[] = {p->value, point_period(d, p)};
        if (isinf(xy[1]))
            figure_rule(f, AXIS_X, p->value,
                        (style){.label = special_kind_names[p->kind], .colour = colours[p->kind]});
        else if (!isnan(xy[1]))
            mark_special_points(f, p->kind, 1, xy);
    }
    figure_log(f, AXIS_Y, longest > 30 * shortest);
    figure_label(f, AXIS_X, axis_symbol(in, own->about, 0));
    figure_label(f, AXIS_Y, "period");
    figure_limits(f, AXIS_X, own->low, own->high);
    return f;
}

static figure *with_caption(interp *in, const continued *own, figure *f) {
    const char *trouble = continuation_trouble(in, own), *caption = own->about->caption;
    figure_caption(f, *trouble ? scratch_text(in, "%s. %s", caption, trouble) : caption);
    apply_view(in, own->about, f);
    return f;
}

figure *continuation_figure(interp *in, value *self, const char *field, call *c) {
    const continued *own = object_data(self);
    const result *r = own->about;
    if (field && strcmp(field, "period") == 0 && !own->failure)
        return with_caption(in, own, period_figure(in, own));
    if (!continuation_draws(in, field, c))
        return NULL;
    if (own->failure) {
        figure *f = new_figure(in);
        figure_title(f, "failed");
        figure_caption(f, own->failure);
        return f;
    }
    selected s = describe_selection(result_system(r), result_selection(in, r));
    size_t count = s.quantities < MOST_PANELS ? s.quantities : MOST_PANELS;
    figure *panels[MOST_PANELS];
    for (size_t k = 0; k < count; k++) {
        figure *f = panels[k] = new_figure(in);
        add_lines(in, f, own->diagram, &s, k, false, true, false);
        add_lines(in, f, own->diagram, &s, k, false, false, false);
        add_lines(in, f, own->diagram, &s, k, true, false, false);
        add_lines(in, f, own->diagram, &s, k, false, false, true);
        add_lines(in, f, own->diagram, &s, k, true, false, true);
        for (mp_special_kind kind = MP_FOLD; kind < MP_SPECIAL_KINDS; kind++)
            add_points(in, f, own->diagram, &s, k, kind);
        figure_label(f, AXIS_X, axis_symbol(in, r, 0));
        figure_label(f, AXIS_Y, quantity_label(in, &s, k));
        figure_limits(f, AXIS_X, own->low, own->high);
    }
    return with_caption(in, own, as_panels(in, count, panels, 0));
}
