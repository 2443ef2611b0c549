/* The pictures of equilibria and cycles: their eigenvalues, and their states along an axis. */
#include "commands/analyses/diagrams.h"
#include "commands/functions/plot_function.h"
#include "commands/systems/network.h"

#include <math.h>

figure *multiplier_figure(interp *in, mp_array values) {
    const double farthest = 6;
    const mp_complex *all = (const mp_complex *)values.data;
    size_t count = mp_dims_size(&values.dims) / 2, kept = 0, moved = 0;
    mp_complex *near = scratch(in, count, sizeof *near), *far = scratch(in, count, sizeof *far);
    double rim = 1.5, least = INFINITY, most = 0;
    for (size_t k = 0; k < count; k++) {
        double modulus = hypot(all[k].re, all[k].im);
        if (modulus <= farthest) {
            near[kept++] = all[k];
            rim = fmax(rim, 1.3 * modulus);
        } else if (isfinite(modulus)) {
            far[moved++] = (mp_complex){all[k].re / modulus, all[k].im / modulus};
            least = fmin(least, modulus);
            most = fmax(most, modulus);
        }
    }
    figure *f = eigenvalue_figure(in, kept, near);
    if (moved == 0)
        return f;
    for (size_t k = 0; k < moved; k++)
        far[k] = (mp_complex){rim * far[k].re, rim * far[k].im};
    const char *sizes = most > 1.001 * least ? scratch_text(in, "%.3g to %.3g", least, most)
                                             : scratch_text(in, "%.3g", most);
    figure_points(f, moved, (samples){.data = &far->re, .stride = 2},
                  (samples){.data = &far->im, .stride = 2},
                  (style){.label = scratch_text(in, "off the scale: modulus %s", sizes),
                          .colour = COLOUR_NTH(1),
                          .marker = MARKER_CROSS,
                          .size = 8});
    figure_legend(f, true);
    return f;
}

static figure *plane_of(interp *in, const result *r, size_t field) {
    mp_array values = mp_result_get(r->core, field, 0);
    if (!is_of_flow(r))
        return multiplier_figure(in, values);
    figure *f = new_figure(in);
    figure_points(f, mp_dims_size(&values.dims) / 2, (samples){.data = values.data, .stride = 2},
                  (samples){.data = values.data + 1, .stride = 2}, (style){.size = 6});
    figure_rule(f, AXIS_X, 0, (style){0});
    figure_label(f, AXIS_X, "real part");
    figure_label(f, AXIS_Y, "imaginary part");
    return f;
}

figure *evaluate_figure(interp *in, const result *r, call *c) {
    (void)c;
    return r->axis_count == 0 ? plane_of(in, r, MP_STEP_EIGENVALUES) : NULL;
}

static void add_states(interp *in, figure *f, const result *r, state_lister *list, size_t component,
                       bool stable) {
    size_t points = mp_result_points(r->core);
    samples along = sweep_axis(in, f, AXIS_X, r, 0);
    path dots = {.in = in};
    for (size_t point = 0; point < points; point++)
        list(r, point, component, stable, along.data ? along.data[point] : (double)point, &dots);
    if (dots.count > 0)
        draw_path(f, figure_points, &dots,
                  (style){.label = stable ? "stable" : "unstable",
                          .colour = COLOUR_NTH(!stable),
                          .size = (stable ? 3.5 : 1.8) * (points > 50 ? 1 : 2)});
}

figure *states_figure(interp *in, const result *r, call *c, const char *what, state_lister *list) {
    const mp_system *system = result_system(r);
    mp_selection chosen = read_selection(in, system, c ? arg_value(c, "show") : NULL, NULL, NULL);
    chosen.only = (mp_vector){1, &(const double){0}};
    selected s = describe_selection(system, chosen);
    size_t count = s.quantities < MOST_PANELS ? s.quantities : MOST_PANELS;
    figure *panels[MOST_PANELS];
    for (size_t k = 0; k < count; k++) {
        size_t component = chosen.show.count ? (size_t)chosen.show.data[k] : k;
        if (component >= mp_system_extent(system).components)
            raise_error(in, "%s are drawn by their components, and %s is an observable.", what,
                        quantity_names(in, system)[component]);
        panels[k] = new_figure(in);
        add_states(in, panels[k], r, list, component, false);
        add_states(in, panels[k], r, list, component, true);
        shade_unfinished(in, panels[k], r);
        /* Each end of a fuzzy state has a panel, and so is called by its own name. */
        selected one = s;
        one.selection.show = (mp_vector){1, &(const double){(double)component}};
        figure_label(panels[k], AXIS_Y, quantity_label(in, &one, 0));
    }
    return as_panels(in, count, panels, 0);
}

static void list_equilibria(const result *r, size_t point, size_t component, bool stable, double x,
                            path *dots) {
    mp_array states = mp_result_get(r->core, MP_FIXED_STATE, point);
    for (size_t k = 0, count = states.dims.lengths[0]; k < count; k++)
        if (mp_result_get(r->core, MP_FIXED_STABLE, point).data[k] == stable &&
            component < states.dims.lengths[states.dims.rank - 1])
            path_add(dots,
                     (xy){x, states.data[k * (mp_dims_size(&states.dims) / count) + component]});
}

figure *equilibria_figure(interp *in, const result *r, call *c) {
    if (r->axis_count == 2)
        return stable_map(in, r, MP_FIXED_STABLE, 0, "stable equilibria");
    return r->axis_count == 0 ? plane_of(in, r, MP_FIXED_EIGENVALUES)
                              : states_figure(in, r, c, "Equilibria", list_equilibria);
}
