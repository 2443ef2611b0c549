/* The pictures of the analyses that follow an orbit. */
#include "commands/analyses/diagrams.h"

#include "commands/analyses/fuzzy_results.h"
#include "commands/basics/summaries.h"

#include <stdlib.h>

/* ---- Orbit diagrams ---- */

typedef struct slice {
    size_t along;                /* the axis that is drawn */
    size_t first, stride, count; /* the points */
} slice;

static slice slice_of(const result *r, size_t listed, size_t index) {
    size_t along = listed == 0;
    return (slice){along, listed == 0 ? index * r->axes[1].count : index,
                   listed == 1 ? r->axes[1].count : 1, r->axes[along].count};
}

/* `each` numbers of every point, `stride` apart from `first` on; NaN where a point has fewer. */
static samples gather_orbits(interp *in, const result *r, slice points, size_t first, size_t stride,
                             size_t each) {
    double *y = scratch(in, points.count * each, sizeof *y);
    for (size_t i = 0; i < points.count; i++) {
        interp_poll(in);
        mp_array own =
            mp_result_get(r->core, MP_BIFURCATION_POINTS, points.first + i * points.stride);
        size_t size = mp_dims_size(&own.dims);
        for (size_t k = 0, at = first; k < each; k++, at += stride)
            y[i * each + k] = at < size ? own.data[at] : NAN;
    }
    return (samples){.data = y};
}

/* The values of one level and quantity at all the places that share a style, point after point. */
static void add_orbits(interp *in, figure *f, const result *r, const selected *s, slice points,
                       size_t level, size_t quantity, style look) {
    size_t most = 0, width = s->levels * s->quantities;
    for (size_t i = 0; i < points.count; i++) {
        mp_array own =
            mp_result_get(r->core, MP_BIFURCATION_POINTS, points.first + i * points.stride);
        most = mp_dims_size(&own.dims) / width > most ? mp_dims_size(&own.dims) / width : most;
    }
    const double *packed = mp_result_packed(r->core, MP_BIFURCATION_POINTS).data;
    size_t layers = packed && s->selection.by == MP_BY_CLUSTER ? s->places : 1,
           each = most / layers;
    samples x = sweep_axis(in, f, AXIS_X, r, points.along);
    x.repeat = each;
    for (size_t layer = 0; layer < layers && each > 0; layer++) {
        size_t at = layer * width + level * s->quantities + quantity;
        samples y = {.stride = layers * width};
        if (packed && points.stride == 1)
            y.data = packed + points.first * most * width + at;
        else
            y = gather_orbits(in, r, points, at, y.stride, each);
        figure_points(f, points.count * each, x, y, layers > 1 ? place_style(in, s, layer) : look);
    }
}

/* Over two parameters, the number of branches that a diagram would show at each point. */
static figure *branch_map(interp *in, const result *r) {
    size_t points = mp_result_points(r->core);
    double *branches = scratch(in, points, sizeof *branches);
    for (size_t point = 0, mark = pool_mark(in); point < points; point++, pool_drain(in, mark)) {
        interp_poll(in);
        mp_array own = mp_result_get(r->core, MP_BIFURCATION_POINTS, point);
        size_t steps = own.dims.lengths[0];
        double *x = scratch(in, steps, sizeof *x);
        for (size_t t = 0; t < steps; t++)
            x[t] = own.data[t * (mp_dims_size(&own.dims) / steps)];
        if (mp_result_outcome(r->core, point) < MP_POINT_DIVERGED)
            sort_numbers(steps, x);
        for (size_t t = 0; t < steps; t++)
            branches[point] += t == 0 || x[t] - x[t - 1] > 1e-5 * (fabs(x[steps - 1]) + 1e-3);
    }
    figure *f = new_figure(in);
    count_map(in, f, r, branches, "distinct values on the orbit");
    return f;
}

static const char *turns_text(interp *in, const result *r) {
    value *minima = get_field(in, r->settings, "minima");
    return !is_of_flow(r) ? "" : minima && number_of(minima) != 0 ? "extremes of " : "maxima of ";
}

figure *bifurcation_figure(interp *in, const result *r, call *c) {
    if (c && (arg_value(c, "show") || arg_value(c, "only") || arg_value(c, "by")))
        raise_error(in, "An orbit diagram keeps only what was chosen: give show=, only= and by= to "
                        "bifurcation itself.");
    size_t listed = listed_axis(r), slices = listed < 2 ? r->axes[listed].count : 1;
    if (r->axis_count == 2 && listed == 2)
        return branch_map(in, r);
    selected s = describe_selection(result_system(r), result_selection(in, r));
    bool fuzzy = mp_system_extent(s.system).fuzzy;
    size_t columns = fuzzy                                 ? 1
                     : s.quantities < MOST_PANELS / slices ? s.quantities
                                                           : MOST_PANELS / slices;
    figure *panels[MOST_PANELS];
    for (size_t k = 0; k < slices * columns; k++) {
        figure *f = panels[k] = new_figure(in);
        slice points = slice_of(r, listed, k / columns);
        if (fuzzy && s.selection.show.count == 0)
            shade_memberships(in, f, r, sweep_axis(in, f, AXIS_X, r, points.along), points.first,
                              points.stride, points.count);
        /* The support is drawn wider, so that a core which coincides with it does not hide it. */
        for (size_t end = 0; fuzzy && end < s.quantities; end++)
            add_orbits(in, f, r, &s, points, 0, end,
                       (style){.label = "support", .colour = COLOUR_NTH(1), .size = 2.6});
        for (size_t end = 0; fuzzy && end < s.quantities; end++)
            add_orbits(in, f, r, &s, points, s.levels - 1, end,
                       (style){.label = "core", .colour = COLOUR_BLACK, .size = 1.1});
        if (!fuzzy)
            add_orbits(in, f, r, &s, points, 0, k % columns, (style){0});
        shade_unfinished(in, f, r);
        figure_label(
            f, AXIS_Y,
            scratch_text(in, "%s%s", turns_text(in, r), quantity_label(in, &s, k % columns)));
        if (listed < 2)
            figure_title(f, scratch_text(in, "%s = %s", axis_symbol(in, r, listed),
                                         axis_text(in, &r->axes[listed], k / columns)));
    }
    return as_panels(in, slices * columns, panels, slices > 1 && columns > 1 ? columns : 0);
}

/* ---- Histograms ---- */

static const char *pooled_label(interp *in, const result *r) {
    selected s = describe_selection(result_system(r), result_selection(in, r));
    return s.selection.show.count <= 1 ? quantity_label(in, &s, 0) : amount_word(s.system);
}

/* Along one axis the histograms stand side by side as a map, moved onto common bins. */
static figure *histogram_map(interp *in, const result *r) {
    size_t points = mp_result_points(r->core),
           bins = mp_result_packed(r->core, MP_HISTOGRAM_SHARES).dims.lengths[0];
    double low = INFINITY, high = -INFINITY, *z = scratch(in, points * bins, sizeof *z), most = 0;
    for (size_t point = 0; point < points; point++) {
        mp_array edges = mp_result_get(r->core, MP_HISTOGRAM_EDGES, point),
                 shares = mp_result_get(r->core, MP_HISTOGRAM_SHARES, point);
        for (size_t k = 0; k < shares.dims.lengths[0]; k++)
            if (shares.data[k] > 0) {
                low = fmin(low, edges.data[k]);
                high = fmax(high, edges.data[k + 1]);
            }
    }
    double width = (high - low) / (double)bins;
    for (size_t point = 0; point < points && width > 0; point++) {
        interp_poll(in);
        mp_array edges = mp_result_get(r->core, MP_HISTOGRAM_EDGES, point),
                 shares = mp_result_get(r->core, MP_HISTOGRAM_SHARES, point);
        for (size_t k = 0; k < shares.dims.lengths[0]; k++) {
            double from = (edges.data[k] - low) / width, to = (edges.data[k + 1] - low) / width;
            for (size_t bin = shares.data[k] > 0 ? (size_t)from : bins;
                 bin < bins && (double)bin < to; bin++)
                z[point * bins + bin] += shares.data[k] *
                                         (fmin(to, (double)bin + 1) - fmax(from, (double)bin)) /
                                         (to - from);
        }
    }
    double *outcomes = scratch(in, points * bins, sizeof *outcomes);
    for (size_t k = 0; k < points * bins; k++) {
        most = fmax(most, z[k]);
        outcomes[k] = mp_result_outcome(r->core, k / bins);
    }
    figure *f = new_figure(in);
    grid g = {
        points, bins, sweep_axis(in, f, AXIS_X, r, 0), {.first = low + width / 2, .step = width}};
    map_style s = {.label = "share of steps", .high = fmin(most, 8 / (double)bins)};
    figure_map(f, g, (cells){.data = z}, with_troubles(in, r, outcomes, s));
    figure_label(f, AXIS_Y, pooled_label(in, r));
    return width > 0 ? f : NULL;
}

figure *histogram_figure(interp *in, const result *r, call *c) {
    size_t points = mp_result_points(r->core);
    (void)c;
    if (points > MOST_PANELS / 2)
        return r->axis_count == 1 ? histogram_map(in, r) : NULL;
    figure *panels[MOST_PANELS];
    for (size_t point = 0; point < points; point++) {
        mp_array shares = mp_result_get(r->core, MP_HISTOGRAM_SHARES, point);
        figure *f = panels[point] = new_figure(in);
        figure_bars(f, shares.dims.lengths[0],
                    (samples){.data = mp_result_get(r->core, MP_HISTOGRAM_EDGES, point).data},
                    (samples){.data = shares.data}, (style){0});
        figure_label(f, AXIS_X, pooled_label(in, r));
        figure_label(f, AXIS_Y, "share of steps");
        if (r->axis_count > 0)
            figure_title(f, scratch_text(in, "%s%s", point_text(in, r, point),
                                         mp_result_outcome(r->core, point) == MP_POINT_UNFINISHED
                                             ? ": unfinished"
                                             : ""));
    }
    return as_panels(in, points, panels, 0);
}

/* ---- Synchronisation error: over time, or every step's value along one axis ---- */

figure *sync_error_figure(interp *in, const result *r, call *c) {
    mp_array all = mp_result_packed(r->core, MP_SYNC_ERROR_POINTS);
    (void)c;
    if (r->axis_count > 1 || !all.data)
        return NULL;
    figure *f = new_figure(in);
    size_t steps = all.dims.lengths[0];
    if (r->axis_count == 0) {
        double every = result_duration(in, r) / (double)steps;
        figure_line(f, steps, (samples){.first = every, .step = every}, (samples){.data = all.data},
                    (style){0});
        figure_label(f, AXIS_X,
                     is_of_flow(r) ? "time after the transient" : "step after the transient");
        if (!is_of_flow(r))
            figure_whole(f, AXIS_X);
    } else {
        samples x = sweep_axis(in, f, AXIS_X, r, 0);
        x.repeat = steps;
        figure_points(f, steps * r->axes[0].count, x, (samples){.data = all.data}, (style){0});
        shade_unfinished(in, f, r);
    }
    figure_label(f, AXIS_Y,
                 r->axis_count ? "synchronisation error at each step" : "synchronisation error");
    return f;
}

/* Along one axis, all the exponents that were asked for. */
figure *lyapunov_figure(interp *in, const result *r, call *c) {
    bool several = mp_result_packed(r->core, MP_LYAPUNOV_SPECTRUM).dims.lengths[0] > 1;
    return r->axis_count == 1 && several ? field_figure(in, r, MP_LYAPUNOV_SPECTRUM, c) : NULL;
}

/* Over starts alone, which attractor each one reaches. */
figure *attractor_figure(interp *in, const result *r, call *c) {
    bool only_starts =
        r->axis_count > 0 && r->axes[0].is_start && r->axes[r->axis_count - 1].is_start;
    return only_starts ? field_figure(in, r, MP_ATTRACTOR_LABEL, c) : NULL;
}
