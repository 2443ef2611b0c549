/* The master stability function, with a network's own eigenvalues drawn on it. */
#include "commands/analyses/diagrams.h"

#include <string.h>

static const char *const parts[] = {"real", "imag"};

/* Every eigenvalue of a network lies in the unit disc, so the parts that are not given are swept
 * over a little more than that, as far as there are axes to spare. */
static value *run_master_stability(call *c) {
    argument *arguments = scratch(c->in, c->count + 2, sizeof *arguments);
    call whole = *c;
    size_t ranges = 0;
    for (size_t k = 0; k < c->count; k++) {
        arguments[k] = c->arguments[k];
        const char *name = arguments[k].name ? arguments[k].name : "";
        ranges += type_of(arguments[k].given) == VALUE_RANGE && !is_listed(view_options, name);
    }
    bool given = find_argument(c, parts[0]) || find_argument(c, parts[1]);
    for (size_t k = 0; k < 2 && !given && ranges < 2; k++, ranges++)
        arguments[whole.count++] = (argument){
            .name = parts[k],
            .step_count = 1,
            .steps = {{.name = parts[k]}},
            .given = make_range(c->in, &(range){.kind = RANGE_OPEN, .low = -1.1, .high = 1.1})};
    whole.arguments = arguments;
    return run_analysis(&whole);
}

static void mark_eigenvalues(interp *in, figure *f, const result *r, size_t cluster,
                             bool real_first) {
    const mp_system *system = result_system(r);
    size_t sites = mp_system_extent(system).sites, count = 0, kept = 0;
    mp_complex *values = scratch(in, sites, sizeof *values);
    size_t *clusters = scratch(in, sites, sizeof *clusters);
    mp_options options = {0};
    value *of = get_field(in, r->settings, "of");
    read_options(in, system, of != NULL, &(setting){1, &(name_step){.name = "of"}, of}, &options);
    core_check(in, mp_transverse_eigenvalues(core_context(in), system, options.of, values, clusters,
                                             &count));
    for (size_t k = 0; k < count; k++)
        if (clusters[k] == cluster)
            values[kept++] = values[k];
    if (kept == 0)
        return;
    samples re = {.data = &values->re, .stride = 2}, im = {.data = &values->im, .stride = 2};
    figure_points(f, kept, real_first ? re : im, real_first ? im : re,
                  (style){.label = "the network's eigenvalues",
                          .colour = COLOUR_BLACK,
                          .marker = MARKER_RING,
                          .size = 7});
    figure_legend(f, true);
}

static figure *plane_figure(interp *in, const result *r, call *c) {
    (void)c;
    if (r->axis_count < 2)
        return NULL;
    bool real_first = strcmp(r->axes[0].name, parts[0]) == 0;
    if (strcmp(r->axes[!real_first].name, parts[0]) != 0 ||
        strcmp(r->axes[real_first].name, parts[1]) != 0)
        return NULL;
    mp_array all = mp_result_packed(r->core, MP_SYNC_NUMBERS);
    size_t points = mp_result_points(r->core), classes = all.dims.lengths[0];
    figure *panels[MOST_PANELS];
    if (!all.data || classes > MOST_PANELS)
        return NULL;
    for (size_t p = 0; p < classes; p++) {
        double *z = scratch(in, points, sizeof *z);
        for (size_t point = 0; point < points; point++)
            z[point] = all.data[point * classes + p];
        figure *f = panels[p] = new_figure(in);
        sweep_map(in, f, r, z,
                  (map_style){.label = "transverse Lyapunov number",
                              .has_threshold = true,
                              .threshold = 1});
        mark_eigenvalues(in, f, r, p, real_first);
        figure_label(f, real_first ? AXIS_X : AXIS_Y, "real part of the eigenvalue");
        figure_label(f, real_first ? AXIS_Y : AXIS_X, "imaginary part");
        figure_equal_aspect(f);
        if (classes > 1)
            figure_title(f, scratch_text(in, "cluster %zu", p + 1));
    }
    return as_panels(in, classes, panels, 0);
}

const command master_stability_commands[] = {
    {.name = "master_stability",
     .run = run_master_stability,
     .data = &(const analysis){.core = &mp_master_stability,
                               .stays_in_step = true,
                               .steps = {4000, 400000},
                               .transient = {1000, 20000},
                               .resolution = {401, 121},
                               .main_field = MP_SYNC_NUMBER,
                               .figure = plane_figure,
                               .compares_sites = true},
     .summary = "The transverse Lyapunov number over the complex plane of network eigenvalues.",
     .positional = the_system,
     .required = 1,
     .options = {(const formal[]){
                     {"real",
                      "The real part of the eigenvalue. If neither part is given, both are swept."},
                     {"imag", "Its imaginary part; by default 0."},
                     {"of", "\"clusters\" (the default where there are several), or \"sites\"."},
                     {0}},
                 orbit_options, view_options, sweep_options},
     .settings = settings_help,
     .formula =
         "number(g) = the mean growth in a step of the product of diag((1 - mu + mu g)^moves) Df\n"
         "            along the synchronised orbit",
     .details = "Synchrony is stable on every network whose transverse eigenvalues lie where this "
                "is below 1; those of the system's own network are drawn on the map. On two "
                "scales, g is an eigenvalue of the network between groups.",
     .fields = sync_fields,
     .example = "net = network(\"ring\", 7, oneway=true)\n"
                "master_stability(metapopulation(model(\"ricker\"), net, mu=0.5))"},
    {0}};
