/* The pictures of stability: over the network's eigenvalues, along a parameter, and as regions. */
#include "commands/analyses/diagrams.h"

/* The curve is what a mode would have at any real eigenvalue; the dots are the network's own. */
static figure *dispersion(interp *in, const result *r) {
    mp_array modes = mp_result_get(r->core, MP_STABILITY_MODES, 0),
             curve = mp_result_get(r->core, MP_STABILITY_CURVE, 0);
    size_t points = curve.dims.lengths[0];
    if (mp_system_extent(result_system(r)).scales == 0)
        raise_error(in, "A lone site has no modes to draw. Put the model on a network with "
                        "metapopulation(), or sweep a parameter to draw its radius.");
    if (modes.dims.lengths[0] == 0)
        raise_error(in,
                    "This system does not fall into modes of one network, so there is no radius by "
                    "eigenvalue to draw. Sweep a parameter to draw its radius.");
    bool is_real = true;
    for (size_t k = 0; k < modes.dims.lengths[0]; k++)
        is_real &= modes.data[2 * k + 1] == 0;
    figure *f = new_figure(in);
    figure_line(f, points, (samples){.first = -1, .step = 2 / (double)(points - 1)},
                (samples){.data = curve.data}, (style){.label = "any real eigenvalue"});
    figure_points(f, modes.dims.lengths[0], (samples){.data = modes.data, .stride = 2},
                  (samples){.data = mp_result_get(r->core, MP_STABILITY_RADII, 0).data},
                  (style){.label = "this network's modes", .size = 6});
    figure_rule(f, AXIS_Y, is_of_flow(r) ? 0 : 1, (style){0});
    figure_label(f, AXIS_X,
                 is_real ? "eigenvalue of the network" : "eigenvalue of the network, real part");
    figure_label(f, AXIS_Y, is_of_flow(r) ? "growth rate of a perturbation" : "spectral radius");
    return f;
}

figure *stability_figure(interp *in, const result *r, call *c) {
    if (r->axis_count == 0)
        return dispersion(in, r);
    if (r->axis_count == 2)
        return listed_axis(r) == 2 ? field_figure(in, r, MP_STABILITY_REGION, c) : NULL;
    if (mp_system_extent(result_system(r)).scales == 0)
        return NULL;
    figure *with = field_figure(in, r, MP_STABILITY_RADIUS, c),
           *without = field_figure(in, r, MP_STABILITY_LOCAL, c);
    figure_relabel(with, "with migration");
    figure_relabel(without, "without");
    figure_restyle(without, TRACE_DASHED);
    figure_overlay(with, without);
    figure_label(with, AXIS_Y, is_of_flow(r) ? "growth rate of a perturbation" : "spectral radius");
    return with;
}
