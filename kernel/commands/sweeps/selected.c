/* Naming and styling what a selection has chosen. */
#include "commands/sweeps/figures.h"

#include <string.h>

selected describe_selection(const mp_system *system, mp_selection selection) {
    return (selected){.system = system,
                      .selection = selection,
                      .places = mp_selection_places(system, &selection),
                      .levels = mp_system_extent(system).levels,
                      .quantities = mp_selection_quantities(system, &selection)};
}

samples selected_samples(const selected *s, size_t place, size_t level, size_t quantity) {
    return (samples){.data = s->data + (place * s->levels + level) * s->quantities + quantity,
                     .stride = s->places * s->levels * s->quantities};
}

selected add_total(interp *in, selected s) {
    if (s.places < 2)
        return s;
    size_t width = s.levels * s.quantities, row = s.places * width;
    double *data = scratch(in, s.count * (row + width), sizeof *data);
    for (size_t t = 0; t < s.count; t++) {
        double *parts = data + t * (row + width), *sum = parts + row;
        memcpy(parts, s.data + t * row, row * sizeof *data);
        memset(sum, 0, width * sizeof *sum);
        for (size_t k = 0; k < row; k++)
            sum[k % width] += parts[k];
    }
    s.data = data;
    s.places++;
    s.with_total = true;
    return s;
}

double largest_magnitude(const selected *s, size_t quantity) {
    double largest = 0;
    for (size_t i = 0; i < s->count * s->places * s->levels; i++) {
        double size = fabs(s->data[i * s->quantities + quantity]);
        largest = size > largest && isfinite(size) ? size : largest;
    }
    return largest;
}

const char *quantity_label(interp *in, const selected *s, size_t quantity) {
    mp_extent extent = mp_system_extent(s->system);
    const char *name =
        extent.fuzzy && s->selection.show.count == 0
            ? "x"
            : symbol_of(in, selected_quantity(in, s->system, &s->selection, quantity));
    if (extent.scales == 0 || (s->selection.by == MP_BY_SITE && s->places > 1))
        return name;
    return s->selection.by == MP_BY_SITE
               ? scratch_text(in, "%s at %s", name, selected_place(in, s->system, &s->selection, 0))
               : scratch_text(in, "%s %s", s->selection.by == MP_BY_MEAN ? "mean" : "total", name);
}

size_t site_of(const selected *s, size_t place) {
    return s->selection.only.count ? (size_t)s->selection.only.data[place] : place;
}

static size_t cluster_of(const selected *s, size_t site) {
    const size_t *sizes = mp_system_extent(s->system).clusters.sizes;
    size_t cluster = 0;
    while (site >= sizes[cluster])
        site -= sizes[cluster++];
    return cluster;
}

/* A few places are named; many sites take the colour of their cluster. */
style place_style(interp *in, const selected *s, size_t place) {
    if (s->places == 1)
        return (style){0};
    if (s->with_total && place + 1 == s->places)
        return (style){.label = "total", .colour = COLOUR_RGB(0x606060U), .dashed = true};
    if (s->places - s->with_total <= MOST_NAMED || s->selection.by != MP_BY_SITE)
        return (style){.label = selected_place(in, s->system, &s->selection, place)};
    size_t cluster = cluster_of(s, site_of(s, place));
    bool clustered = mp_system_extent(s->system).clusters.count > 1;
    return (style){.label = clustered
                                ? scratch_text(in, "%s %zu", cluster_word(s->system), cluster + 1)
                                : NULL,
                   .colour = COLOUR_NTH(cluster),
                   .width = 0.8,
                   .opacity = 0.6};
}
