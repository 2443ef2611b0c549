/* Maps over the two axes of a sweep: of magnitudes, of kinds and of counts. */
#include "commands/sweeps/figures.h"

#include <string.h>

static grid sweep_grid(interp *in, figure *f, const result *r) {
    return (grid){r->axes[0].count, r->axes[1].count, sweep_axis(in, f, AXIS_X, r, 0),
                  sweep_axis(in, f, AXIS_Y, r, 1)};
}

map_style with_troubles(interp *in, const result *r, const double *outcomes, map_style s) {
    s.flag_count = MP_POINT_UNFINISHED + 1;
    const char **names = scratch(in, s.flag_count, sizeof *names);
    names[MP_POINT_DIVERGED] = "diverged";
    names[MP_POINT_FAILED] = usual_failure(r) ? usual_failure(r) : "failed";
    names[MP_POINT_UNFINISHED] = "unfinished";
    s.flags = (cells){.data = outcomes};
    s.flag_names = names;
    return s;
}

void sweep_map(interp *in, figure *f, const result *r, const double *z, map_style s) {
    figure_map(f, sweep_grid(in, f, r), (cells){.data = z},
               with_troubles(in, r, mp_result_packed(r->core, 0).data, s));
}

/* A kind has one colour on every map. Other names leave the choice to the figure. */
static colour colour_of_kind(const char *name) {
    enum { NOTHING = 0xE8E8E8 };
    static const struct {
        const char *name;
        unsigned rgb;
    } kinds[] = {{"fixed", 0x56B4E9},
                 {"periodic", 0x0072B2},
                 {"quasiperiodic", 0xF0E442},
                 {"chaotic", 0xD55E00},
                 {"undecided", 0xCC79A7},
                 {"stable", 0x0072B2},
                 {"unstable", 0xE69F00},
                 {"unstable alone", 0xE69F00},
                 {"unstable only with migration", 0xB2182B},
                 {"turing", 0xB2182B},
                 {"wave", 0xCC79A7},
                 {"hopf", 0xF0E442},
                 {"turing-hopf", 0xE69F00},
                 {"saddle", 0x009E73},
                 {"diverged", 0x8C8C8C},
                 {"failed", 0x000000},
                 {"unfinished", 0xFFFFFF},
                 {"no coexistence", NOTHING},
                 {"none", NOTHING},
                 {"8", 0x332288},
                 {"9–16", 0x882255},
                 {"17–64", 0x44AA99},
                 {"over 64", 0xDDCC77}};
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
        if (strcmp(kinds[k].name, name) == 0)
            return COLOUR_RGB(kinds[k].rgb);
    return strncmp(name, "not ", 4) == 0 || strstr(name, " other") ? COLOUR_RGB(NOTHING) : 0;
}

/* The first `distinct` names take the colours of lines, which differ the most. */
static void category_map(interp *in, figure *f, const result *r, double *z, size_t count,
                         const char *const *names, size_t distinct) {
    const char **all = scratch(in, count + 3, sizeof *all);
    colour *colours = scratch(in, count + 3, sizeof *colours);
    memcpy(all, names, count * sizeof *all);
    all[count] = "diverged";
    all[count + 1] = usual_failure(r) ? usual_failure(r) : "failed";
    all[count + 2] = "unfinished";
    for (size_t k = 0; k < count + 3; k++)
        colours[k] = k < distinct ? COLOUR_NTH(k) : colour_of_kind(all[k]);
    for (size_t point = 0; point < mp_result_points(r->core); point++)
        if (mp_result_outcome(r->core, point) >= MP_POINT_DIVERGED)
            z[point] = (double)(count + mp_result_outcome(r->core, point) - MP_POINT_DIVERGED);
    figure_categories(f, sweep_grid(in, f, r), (cells){.data = z}, count + 3, all, colours);
}

void kind_map(interp *in, figure *f, const result *r, double *z, size_t count,
              const char *const *names) {
    category_map(in, f, r, z, count, names, 0);
}

void count_map(interp *in, figure *f, const result *r, double *z, const char *title) {
    /* On a colour scale, one long period would leave all the short ones looking alike. */
    static const char *const names[] = {"1", "2", "3",    "4",     "5",       "6",
                                        "7", "8", "9–16", "17–64", "over 64", "none"};
    enum { COUNT = sizeof names / sizeof *names };
    for (size_t point = 0; point < mp_result_points(r->core); point++) {
        double n = z[point];
        z[point] = n == 0 ? COUNT - 1 : n > 64 ? 10 : n > 16 ? 9 : n > 8 ? 8 : n - 1;
    }
    kind_map(in, f, r, z, COUNT, names);
    figure_title(f, title);
}

figure *stable_map(interp *in, const result *r, size_t stable, size_t size, const char *title) {
    size_t points = mp_result_points(r->core);
    double *z = scratch(in, points, sizeof *z);
    for (size_t point = 0; point < points; point++) {
        mp_array rows = mp_result_get(r->core, stable, point);
        for (size_t k = 0; k < rows.dims.lengths[0]; k++)
            if (rows.data[k] != 0)
                z[point] = size ? fmax(z[point], mp_result_get(r->core, size, point).data[k])
                                : z[point] + 1;
    }
    figure *f = new_figure(in);
    count_map(in, f, r, z, title);
    return f;
}

/* " at (x, y)" for a state short enough for a legend; else nothing. */
static const char *place_text(interp *in, mp_array state) {
    size_t size = mp_dims_size(&state.dims);
    if (size == 0 || size > 3)
        return "";
    const char *text = "";
    for (size_t k = 0; k < size; k++)
        text = scratch_text(in, "%s%s%.3g", text, k ? ", " : "",
                            fabs(state.data[k]) < 1e-6 ? 0 : state.data[k]);
    return scratch_text(in, size > 1 ? " at (%s)" : " at %s", text);
}

static const char *attractor_name(interp *in, const result *r, size_t point) {
    size_t kind = (size_t)*mp_result_get(r->core, MP_ATTRACTOR_KIND, point).data;
    double label = *mp_result_get(r->core, MP_ATTRACTOR_LABEL, point).data;
    /* With a parameter on one axis, a label means another attractor at each of its values. */
    if (!r->axes[0].is_start || !r->axes[1].is_start)
        return scratch_text(in, "attractor %.0f", label);
    if (kind == MP_KIND_FIXED)
        return scratch_text(in, "%.0f: fixed%s", label,
                            place_text(in, mp_result_get(r->core, MP_ATTRACTOR_MEAN, point)));
    if (kind == MP_KIND_PERIODIC)
        return scratch_text(in, "%.0f: period %.5g", label,
                            *mp_result_get(r->core, MP_ATTRACTOR_PERIOD, point).data);
    return scratch_text(in, "%.0f: %s", label, result_fields(r)[MP_ATTRACTOR_KIND].labels[kind]);
}

/* The largest basins get a colour each. */
void basin_map(interp *in, figure *f, const result *r, double *z) {
    enum { NAMED = 6 };
    size_t points = mp_result_points(r->core), labels = 0, named = 0;
    size_t *sizes = scratch(in, points + 1, sizeof *sizes),
           *kinds = scratch(in, points + 1, sizeof *kinds);
    const char *names[NAMED + 2];
    for (size_t point = 0; point < points; point++)
        if (z[point] > 0) {
            sizes[(size_t)z[point]]++;
            labels = (size_t)fmax((double)labels, z[point]);
        }
    for (; named < NAMED && named < labels; named++) {
        size_t largest = 0, point = 0;
        for (size_t label = 1; label <= labels; label++)
            largest = sizes[label] > sizes[largest] ? label : largest;
        while (z[point] != (double)largest)
            point++;
        names[named] = attractor_name(in, r, point);
        kinds[largest] = named + 1;
        sizes[largest] = 0;
    }
    names[named] = scratch_text(in, "%zu other%s", labels - named, labels - named == 1 ? "" : "s");
    names[named + 1] = "undecided";
    for (size_t point = 0; point < points; point++)
        z[point] = (double)(!(z[point] > 0)           ? named + 1
                            : kinds[(size_t)z[point]] ? kinds[(size_t)z[point]] - 1
                                                      : named);
    category_map(in, f, r, z, named + 2, names, named);
    figure_title(f, "basins of attraction");
}
