/* The pictures of a run: against time, in phase space, and over the sites. */
#include "commands/runs/grid_views.h"

#include <string.h>

enum { MOST_TRACES = 2000, MOST_OVERLAID = 200 };
static const double NEGLIGIBLE = 1e-12;

selected select_run(interp *in, const result *r, size_t point, call *c) {
    const mp_system *system = mp_run_system(r->core, point);
    mp_selection chosen = {0};
    if (c) {
        chosen = read_selection(in, system, arg_value(c, "show"), arg_value(c, "only"),
                                arg_value(c, "by"));
        chosen.only = transect_sites(c, system, chosen.only);
    }
    selected s = describe_selection(system, chosen);
    mp_array time = mp_result_get(r->core, MP_RUN_TIME, point);
    s.count = time.dims.lengths[0];
    s.time = time.data;
    s.data = mp_result_get(r->core, MP_RUN_STATES, point).data;
    if (s.selection.show.count || s.selection.only.count || s.selection.by != MP_BY_SITE) {
        double *room = scratch(in, s.count * s.places * s.levels * s.quantities, sizeof(double));
        core_check(in, mp_run_select(core_context(in), r->core, point, &s.selection, room));
        s.data = room;
    }
    s = at_times(c, s);
    return c && arg_bool(c, "total", false) ? add_total(in, s) : s;
}

void label_time(figure *f, axis_name side, const mp_system *system) {
    figure_label(f, side, "t");
    if (!mp_system_extent(system).is_flow)
        figure_whole(f, side);
}

static void limit_traces(interp *in, const selected *s) {
    if (s->places > MOST_TRACES)
        raise_error(
            in,
            "%zu sites are too many to draw one by one. Choose some with only=, sum them with "
            "by=, or use spacetime.",
            s->places);
}

/* One figure for each quantity. */
static figure *by_quantity(interp *in, const selected *s, call *c,
                           figure *(*draw)(interp *, const selected *, size_t, call *)) {
    size_t count = shows_fuzzy(s) ? 1 : s->quantities;
    figure *panels[MOST_PANELS];
    if (count > MOST_PANELS)
        raise_error(in, "%zu components are too many for one figure; choose some with show=.",
                    count);
    for (size_t k = 0; k < count; k++)
        panels[k] = draw(in, s, k, c);
    double sizes[MOST_PANELS], largest = 0;
    for (size_t k = 0; k < count; k++) {
        sizes[k] = largest_magnitude(s, k);
        largest = fmax(largest, sizes[k]);
    }
    /* On a scale of its own, what is left of a species that has died out would look thriving. */
    for (size_t k = 0; k < count; k++)
        if (s->selection.show.count == 0 && sizes[k] < NEGLIGIBLE * fmin(largest, 1))
            figure_reach(panels[k], largest);
    return as_panels(in, count, panels, 0);
}

/* ---- series ---- */

/* A fuzzy number is a band for each of a few levels, so that shading follows membership. */
static void add_trace(figure *f, const selected *s, size_t place, size_t quantity, style look) {
    enum { BANDS = 5 };
    samples time = {.data = s->time};
    if (!shows_fuzzy(s)) {
        bool few = s->count <= 61 && s->places - s->with_total <= MOST_NAMED;
        look.marker = few && !look.dashed ? MARKER_DOT : MARKER_NONE;
        figure_line(f, s->count, time, selected_samples(s, place, 0, quantity), look);
        return;
    }
    for (size_t band = 0; band < BANDS; band++) {
        size_t level = band * (s->levels - 1) / (BANDS - 1);
        figure_band(f, s->count, time, selected_samples(s, place, level, 0),
                    selected_samples(s, place, level, 1),
                    (style){.label = band ? NULL : look.label,
                            .colour = band ? COLOUR_SAME : look.colour,
                            .opacity = 0.16});
    }
    for (size_t end = 0; end < 2; end++)
        figure_line(f, s->count, time, selected_samples(s, place, s->levels - 1, end),
                    (style){.colour = COLOUR_SAME, .width = 1});
}

/* Rings at the steps where a site is full. A ring hides the trace, so a dot says whose it is. */
static void mark_saturation(interp *in, figure *f, const selected *s, size_t quantity) {
    double *marks = scratch(in, s->count, sizeof *marks);
    for (size_t place = 0, sites = s->places - s->with_total; s->full && place < sites; place++) {
        samples y = selected_samples(s, place, 0, quantity);
        size_t count = 0;
        for (size_t t = 0; t < s->count; t++) {
            bool full = s->full[t * sites + place] > 0;
            marks[t] = full ? y.data[t * y.stride] : NAN;
            count += full;
        }
        if (count == 0)
            continue;
        figure_points(f, s->count, (samples){.data = s->time}, (samples){.data = marks},
                      (style){.label = "saturated",
                              .colour = COLOUR_BLACK,
                              .marker = MARKER_RING,
                              .size = 6.5,
                              .width = 0.8});
        style dot = place_style(in, s, place);
        dot.size = 4;
        if (sites > 1)
            figure_points(f, s->count, (samples){.data = s->time}, (samples){.data = marks}, dot);
    }
}

static figure *series_of_places(interp *in, const selected *s, size_t quantity, call *c) {
    figure *f = new_figure(in);
    (void)c;
    for (size_t place = 0; place < s->places; place++)
        add_trace(f, s, place, quantity, place_style(in, s, place));
    mark_saturation(in, f, s, quantity);
    label_time(f, AXIS_X, s->system);
    figure_label(f, AXIS_Y, quantity_label(in, s, quantity));
    return f;
}

/* On one axis, a flow's smaller components would look flat. */
static bool differ_in_size(const selected *s) {
    double least = INFINITY, most = 0;
    for (size_t k = 0; k < s->quantities; k++) {
        least = fmin(least, largest_magnitude(s, k));
        most = fmax(most, largest_magnitude(s, k));
    }
    return mp_system_extent(s->system).is_flow && s->quantities <= MOST_NAMED && most > 10 * least;
}

static figure *draw_series(interp *in, const selected *s, call *c) {
    if (covers_grid(s) && !s->with_total && !(c && arg_value(c, "by")))
        return by_quantity(in, s, c, spread_figure);
    limit_traces(in, s);
    if (s->places > 1 || s->quantities == 1 || shows_fuzzy(s) || differ_in_size(s))
        return by_quantity(in, s, c, series_of_places);
    figure *f = new_figure(in);
    for (size_t k = 0; k < s->quantities; k++)
        add_trace(f, s, 0, k, (style){.label = quantity_label(in, s, k)});
    label_time(f, AXIS_X, s->system);
    figure_label(f, AXIS_Y, amount_word(s->system));
    return f;
}

/* ---- phase ---- */

static figure *draw_phase(interp *in, const selected *s, call *c) {
    bool delayed = s->quantities == 1;
    if (c &&
        (arg_value(c, "at") || arg_value(c, "over") || (covers_grid(s) && !arg_value(c, "by"))))
        return cloud_figure(in, s, c);
    limit_traces(in, s);
    if (s->selection.show.count > 2)
        raise_error(in, "A phase plane has two axes, so show= takes one or two quantities.");
    figure *f = new_figure(in);
    for (size_t place = 0; place < s->places; place++) {
        samples x = selected_samples(s, place, 0, 0), y = selected_samples(s, place, 0, !delayed);
        y.data += delayed ? y.stride : 0;
        (mp_system_extent(s->system).is_flow && s->count > 2 ? figure_line : figure_points)(
            f, s->count - delayed, x, y, place_style(in, s, place));
    }
    const char *first = shows_fuzzy(s) ? "low end of the support" : quantity_label(in, s, 0);
    figure_label(f, AXIS_X, delayed ? scratch_text(in, "%s(t)", first) : first);
    figure_label(
        f, AXIS_Y,
        delayed ? scratch_text(in, "%s(t + %g)", first, s->count > 1 ? s->time[1] - s->time[0] : 1)
        : shows_fuzzy(s) ? "high end of the support"
                         : quantity_label(in, s, 1));
    return f;
}

/* ---- spacetime and profile ---- */

static samples place_axis(interp *in, figure *f, axis_name side, const selected *s) {
    samples positions;
    if (!mp_system_names(s->system) && position_axis(in, f, side, s, &positions))
        return positions;
    bool by_site = s->selection.by == MP_BY_SITE;
    mp_clusters clusters = mp_system_extent(s->system).clusters;
    figure_label(f, side,
                 by_site                            ? "site"
                 : s->selection.by == MP_BY_CLUSTER ? cluster_word(s->system)
                                                    : "all sites");
    figure_whole(f, side);
    const mp_names *names = by_site ? mp_system_names(s->system) : NULL;
    double first = names ? 0 : 1;
    for (size_t q = 0, end = 0; by_site && !s->selection.only.count && q + 1 < clusters.count &&
                                clusters.count <= MOST_NAMED;
         q++)
        figure_rule(f, side, (double)(end += clusters.sizes[q]) + first - 0.5, (style){0});
    if (names) {
        const char **shown = scratch(in, s->places, sizeof *shown);
        for (size_t place = 0; place < s->places; place++)
            shown[place] = mp_name(names, site_of(s, place));
        figure_tick_names(f, side, s->places, shown);
        return (samples){.first = first};
    }
    double *sites =
        by_site && s->selection.only.count ? scratch(in, s->places, sizeof *sites) : NULL;
    for (size_t place = 0; sites && place < s->places; place++)
        sites[place] = (double)site_of(s, place) + 1;
    return (samples){.data = sites, .first = first};
}

static figure *spacetime_of(interp *in, const selected *s, size_t quantity, call *c) {
    figure *f = new_figure(in);
    samples first = selected_samples(s, 0, 0, shows_fuzzy(s) ? 1 : quantity);
    (void)c;
    figure_map(f, (grid){s->count, s->places, {.data = s->time}, place_axis(in, f, AXIS_Y, s)},
               (cells){first.data, first.stride, s->levels * s->quantities},
               (map_style){.label = shows_fuzzy(s) ? "high end of the support"
                                                   : quantity_label(in, s, quantity)});
    label_time(f, AXIS_X, s->system);
    return f;
}

static figure *draw_spacetime(interp *in, const selected *s, call *c) {
    return by_quantity(in, s, c, spacetime_of);
}

figure *profile_of(interp *in, const selected *s, size_t quantity, call *c) {
    size_t last = c ? arg_count(c, "last", arg_value(c, "at") ? s->count : 1, 1, s->count) : 1;
    size_t width = s->levels * s->quantities;
    figure *f = new_figure(in);
    samples x = place_axis(in, f, AXIS_X, s);
    for (size_t t = s->count - last; t < s->count; t++) {
        const double *state = s->data + t * s->places * width;
        style look = {.label = scratch_text(in, "t = %.10g", s->time[t]),
                      .marker = s->places <= 100 ? MARKER_DOT : MARKER_NONE};
        if (last > MOST_NAMED)
            look = (style){.colour = COLOUR_NTH(0), .width = 0.8, .opacity = 0.5};
        if (shows_fuzzy(s))
            figure_band(f, s->places, x, (samples){.data = state, .stride = width},
                        (samples){.data = state + 1, .stride = width}, look);
        else
            figure_line(f, s->places, x, (samples){.data = state + quantity, .stride = width},
                        look);
    }
    figure_label(f, AXIS_Y,
                 last > 1 ? quantity_label(in, s, quantity)
                          : scratch_text(in, "%s at t = %.10g", quantity_label(in, s, quantity),
                                         s->time[s->count - 1]));
    if (last == 1)
        figure_legend(f, false);
    return f;
}

static figure *draw_profile(interp *in, const selected *s, call *c) {
    return by_quantity(in, s, c, profile_of);
}

/* ---- Whole runs ---- */

const view series_view = {draw_series}, phase_view = {draw_phase},
           spacetime_view = {draw_spacetime}, profile_view = {draw_profile};

/* NULL unless single sites with a capacity are drawn. */
static const double *saturated_sites(interp *in, const result *r, size_t point, const selected *s) {
    size_t last = mp_quantity_count(s->system) - 1;
    mp_extent extent = mp_system_extent(s->system);
    if (extent.scales == 0 || extent.fuzzy || s->selection.by != MP_BY_SITE ||
        s->places > MOST_TRACES || strcmp(quantity_names(in, s->system)[last], "saturated") != 0)
        return NULL;
    mp_selection which = {{1, &(double){(double)last}}, s->selection.only, MP_BY_SITE};
    double *full = scratch(in, s->count * s->places, sizeof *full);
    core_check(in, mp_run_select(core_context(in), r->core, point, &which, full));
    return full;
}

/* A profile, and the phase of a grid, show the last state. */
static bool ends_early(interp *in, const result *r, call *c, const view *v) {
    bool of_grid = mp_system_extent(result_system(r)).grid.rank > 0;
    return v != &profile_view && !(v == &phase_view && of_grid) && hides_blow_up(in, r, c);
}

const char *view_remark(interp *in, const result *r, call *c, const view *v) {
    const char *bands = v == &series_view ? ensemble_remark(in, r, c) : "";
    return ends_early(in, r, c, v)
               ? scratch_text(in, "%s%sDrawn without the blow-up, unless limits are given.", bands,
                              *bands ? " " : "")
               : bands;
}

/* A swept run gives a panel for each point. Series of one line each share their axes instead. */
figure *draw_run(interp *in, const result *r, call *c, const view *v) {
    if (v->draw == draw_series && draws_bands(r, c))
        return ensemble_figure(in, r, c);
    size_t points = mp_result_points(r->core), count = 0;
    figure **figures =
        scratch(in, points < MOST_OVERLAID ? points : MOST_OVERLAID, sizeof(figure *));
    bool overlaid = v->draw == draw_series && points > 1, hides = ends_early(in, r, c, v);
    for (size_t point = 0; point < points && points <= MOST_OVERLAID; point++) {
        if (!mp_run_system(r->core, point))
            continue;
        selected s = select_run(in, r, point, c);
        if (v->draw == draw_series)
            s.full = saturated_sites(in, r, point, &s);
        if (hides)
            cut_blow_up(r, point, &s);
        overlaid &= s.places * s.quantities == 1;
        if (!overlaid && points > MOST_PANELS)
            return NULL;
        figure *f = figures[count++] = v->draw(in, &s, c);
        if (r->axis_count > 0)
            (overlaid ? figure_relabel : figure_title)(f, point_text(in, r, point));
    }
    for (size_t k = 1; overlaid && k < count; k++)
        figure_overlay(figures[0], figures[k]);
    return count == 0 ? NULL : as_panels(in, overlaid ? 1 : count, figures, 0);
}

static bool has_many_sites(const result *r, call *c) {
    return mp_system_extent(result_system(r)).sites > MOST_NAMED &&
           !(c && (arg_value(c, "only") || arg_value(c, "by")));
}

const char *run_remark(interp *in, const result *r, call *c) {
    bool is_snapshot = has_many_sites(r, c) && !draws_bands(r, c) &&
                       mp_system_extent(result_system(r)).grid.rank == 2;
    return is_snapshot ? "" : view_remark(in, r, c, &series_view);
}

figure *run_figure(interp *in, const result *r, call *c) {
    bool many = has_many_sites(r, c);
    argument total = {.name = "by", .given = make_string(in, "total")};
    if (many && draws_bands(r, c))
        return ensemble_figure(in, r, &(call){.in = in, .count = 1, .arguments = &total});
    if (many && mp_system_extent(result_system(r)).grid.rank == 2)
        return snapshot_figure(in, r, c);
    return draw_run(in, r, c, many ? &spacetime_view : &series_view);
}
