/* Views of a run whose state is fuzzy: memberships and waterfall. */
#include "commands/fuzzy/membership.h"
#include "commands/runs/run_views.h"

enum { USUAL_PANELS = 6, USUAL_SHEETS = 41, MOST_SHEETS = 201 };

/* The moments of one run that a view draws, and the range of x that holds them. */
typedef struct moments {
    selected run;
    size_t count, *kept;
    double low, high;
} moments;

static const double *ends_at(const moments *m, size_t k) {
    return m->run.data + m->kept[k] * m->run.levels * 2;
}

/* By default, up to `usual` moments at even intervals from the first. */
static moments choose_moments(call *c, const result *r, size_t point, size_t usual, size_t most) {
    if (!mp_system_extent(result_system(r)).fuzzy)
        raise_error(c->in, "%s draws a fuzzy state, and this run's is crisp. Use series.",
                    c->cmd->name);
    moments m = {.run = select_run(c->in, r, point, c),
                 .kept = scratch(c->in, most, sizeof(size_t)),
                 .low = INFINITY,
                 .high = -INFINITY};
    if (m.run.places > 1)
        raise_error(c->in, "%s draws one place: choose a site with only=, or by=\"total\".",
                    c->cmd->name);
    const argument *at = find_argument(c, "at");
    if (at && m.run.count > most)
        raise_at(c, at, "at must name from 1 to %zu times of the run.", most);
    size_t every = !at && m.run.count > usual ? (m.run.count - 2) / (usual - 1) + 1 : 1;
    for (size_t t = 0; t < m.run.count; t += every)
        m.kept[m.count++] = t;
    for (size_t k = 0; k < m.count; k++) {
        const double *support = ends_at(&m, k);
        if (!isfinite(support[1] - support[0]))
            raise_error(c->in, "The orbit has diverged by t = %g. Choose earlier times with at=.",
                        m.run.time[m.kept[k]]);
        m.low = fmin(m.low, support[0]);
        m.high = fmax(m.high, support[1]);
    }
    double width = m.high - m.low, size = m.high != 0 ? fabs(m.high) : 1;
    double margin = 0.06 * (width > 1e-9 * size ? width : size);
    m.low -= margin;
    m.high += margin;
    return m;
}

static outline outline_at(interp *in, const moments *m, size_t k) {
    size_t levels = m->run.levels;
    double *rows = scratch(in, 3 * levels, sizeof *rows);
    for (size_t i = 0; i < 3 * levels; i++)
        rows[i] = i % 3 ? ends_at(m, k)[i / 3 * 2 + i % 3 - 1] : mp_level_alpha(i / 3, levels);
    return outline_of(in, (mp_fuzzy){levels, rows}, true);
}

static void add_panel(interp *in, figure **panels, size_t *count, figure *f) {
    if (*count == MOST_PANELS)
        raise_error(in, "One figure holds %d panels. Choose fewer times, or sweep fewer values.",
                    MOST_PANELS);
    panels[(*count)++] = f;
}

/* ---- memberships ---- */

static value *run_memberships(call *c) {
    interp *in = c->in;
    const result *r = run_argument(c);
    figure *panels[MOST_PANELS];
    size_t count = 0, columns = 0;
    double low = INFINITY, high = -INFINITY;
    for (size_t point = 0; point < mp_result_points(r->core); point++) {
        if (!mp_run_system(r->core, point))
            continue;
        moments m = choose_moments(c, r, point, r->axis_count ? 2 : USUAL_PANELS, MOST_PANELS);
        for (size_t k = 0; k < m.count; k++) {
            figure *f = membership_figure(in, outline_at(in, &m, k));
            figure_label(f, AXIS_X, quantity_label(in, &m.run, 0));
            figure_title(f, scratch_text(in, "%s%st = %.0f", point_text(in, r, point),
                                         r->axis_count ? ", " : "", m.run.time[m.kept[k]]));
            add_panel(in, panels, &count, f);
        }
        columns = r->axis_count && m.count > 1 ? m.count : 0;
        low = fmin(low, m.low);
        high = fmax(high, m.high);
    }
    figure *all = as_panels(in, count, panels, arg_count(c, "columns", columns, 1, MOST_PANELS));
    figure_limits(all, AXIS_X, low, high);
    add_caption(in, r, all);
    return finish_view(c, all);
}

/* ---- waterfall ---- */

/* An oblique projection of the unit cube: x runs across, time recedes, and membership is up. */
typedef struct spot {
    double x, y;
} spot;

static spot project(double across, double depth, double up) {
    return (spot){across + 0.55 * depth, 0.55 * depth + 0.36 * up};
}

static void add_edge(figure *f, spot a, spot b, colour ink) {
    figure_segments(f, 1, (samples){.data = (double[]){a.x, b.x}},
                    (samples){.data = (double[]){a.y, b.y}}, 0,
                    (style){.colour = ink, .width = 0.8});
}

static void add_word(figure *f, spot at, double dx, double dy, const char *text) {
    figure_text(f, at.x + dx, at.y + dy, text, (style){.centred = true});
}

/* 1, 2 or 5 times a power of ten, which cuts the width into about five. */
static double tick_step(double width) {
    double power = pow(10, floor(log10(width / 6))), lead = width / 6 / power;
    return power * (lead > 5 ? 10 : lead > 2 ? 5 : lead > 1 ? 2 : 1);
}

static void add_axes(interp *in, figure *f, const moments *m, double start, double duration) {
    const colour faint = COLOUR_RGB(0xDDDDDDU), dark = COLOUR_RGB(0x444444U);
    double width = m->high - m->low, step = tick_step(width);
    int digits = (int)fmax(6, 2 + log10(fabs(m->high) / step + 1));
    for (size_t k = 0; (ceil(m->low / step) + (double)k) * step <= m->high; k++) {
        double x = (ceil(m->low / step) + (double)k) * step, across = (x - m->low) / width;
        add_edge(f, project(across, -0.02, 0), project(across, 1, 0), faint);
        add_word(f, project(across, 0, 0), -0.01, -0.045, scratch_text(in, "%.*g", digits, x));
    }
    step = fmax(1, tick_step(duration));
    for (size_t k = 0; (ceil(start / step) + (double)k) * step <= start + duration; k++) {
        double t = (ceil(start / step) + (double)k) * step, depth = (t - start) / duration;
        add_edge(f, project(0, depth, 0), project(1.015, depth, 0), faint);
        add_word(f, project(1, depth, 0), 0.075, 0, scratch_text(in, "%.0f", t));
    }
    for (size_t k = 0; k <= 2; k++) {
        double up = (double)k / 2;
        add_edge(f, project(-0.012, 0, up), project(0, 0, up), dark);
        add_edge(f, project(0, 0, up), project(0, 1, up), faint);
        add_word(f, project(0, 0, up), -0.05, 0, scratch_text(in, "%g", up));
    }
    add_edge(f, project(0, 1, 0), project(0, 1, 1), faint);
    add_edge(f, project(0, 0, 0), project(1, 0, 0), dark);
    add_edge(f, project(1, 0, 0), project(1, 1, 0), dark);
    add_edge(f, project(0, 0, 0), project(0, 0, 1), dark);
    add_word(f, project(0.5, 0, 0), 0, -0.105, quantity_label(in, &m->run, 0));
    add_word(f, project(1, 0.5, 0), 0.16, -0.04, "t");
    add_word(f, project(0, 0, 1), -0.07, 0.065, "membership");
}

static figure *waterfall_of(interp *in, const moments *m) {
    double start = INFINITY, duration = 1;
    for (size_t k = 0; k < m->count; k++)
        start = fmin(start, m->run.time[m->kept[k]]);
    for (size_t k = 0; k < m->count; k++)
        duration = fmax(duration, m->run.time[m->kept[k]] - start);
    figure *f = new_figure(in);
    add_axes(in, f, m, start, duration);
    for (size_t k = m->count, mark = pool_mark(in); k-- > 0; pool_drain(in, mark)) {
        outline o = outline_at(in, m, k);
        double depth = (m->run.time[m->kept[k]] - start) / duration;
        for (size_t i = 0; i < o.count; i++) {
            spot at = project((o.x[i] - m->low) / (m->high - m->low), depth, o.y[i]);
            o.x[i] = at.x;
            o.y[i] = at.y;
        }
        add_outline(f, o, project(0, depth, 0).y,
                    (style){.colour = COLOUR_NTH(k % 2), .width = 1.2});
    }
    figure_bare(f);
    figure_size(f, 720, 440);
    figure_limits(f, AXIS_X, -0.2, 1.7);
    figure_limits(f, AXIS_Y, -0.14, 0.94);
    figure_note(f, scratch_text(in, "%zu memberships, from t = %.0f, with x between %g and %g.",
                                m->count, start, m->low, m->high));
    return f;
}

static value *run_waterfall(call *c) {
    const result *r = run_argument(c);
    figure *panels[MOST_PANELS];
    size_t count = 0;
    for (size_t point = 0; point < mp_result_points(r->core); point++) {
        if (!mp_run_system(r->core, point))
            continue;
        moments m = choose_moments(c, r, point, USUAL_SHEETS, MOST_SHEETS);
        figure *f = waterfall_of(c->in, &m);
        if (r->axis_count > 0)
            figure_title(f, point_text(c->in, r, point));
        add_panel(c->in, panels, &count, f);
    }
    figure *all = as_panels(c->in, count, panels, 0);
    add_caption(c->in, r, all);
    return finish_view(c, all);
}

static const formal the_run[] = {
    {"run", "A result of simulate with a fuzzy state, or such a system to run."}, {0}};
static const formal choices[] = {
    {"at", "The times: a number, a list or a..b; by default some at even intervals."},
    {"only", "On a network: the site."},
    {"by", "On a network: \"total\" for the sum of the sites."},
    {0}};

const command fuzzy_view_commands[] = {
    {.name = "memberships",
     .run = run_memberships,
     .summary = "Draws the fuzzy state of a run at chosen times, a panel for each.",
     .positional = the_run,
     .required = 1,
     .options = {choices, (const formal[]){{"columns", "How many panels stand in a row."}, {0}},
                 view_options},
     .settings = run_settings_help,
     .details = "The panels share their scale. A swept run has a row for each value.",
     .example = "run = simulate(model(\"fuzzy_logistic\", a=2.6), start=triangle(0.1, 0.2, 0.3))\n"
                "memberships(run, at=[0, 1, 2, 10])"},
    {.name = "waterfall",
     .run = run_waterfall,
     .summary = "Draws the fuzzy states of a run one behind another.",
     .positional = the_run,
     .required = 1,
     .options = {choices, NULL, view_options},
     .settings = run_settings_help,
     .details = "Time recedes to the right. Two colours take turns, so a cycle of period 2 shows "
                "as two rows.",
     .example = "m = model(\"fuzzy_logistic\", a=triangle(2.79, 2.8, 2.81))\n"
                "waterfall(simulate(m, steps=20))"},
    {0}};
