/* Drawings of sites and links, on one scale or two. */
#include "commands/systems/network_layout.h"

#include "language/writing.h"
#include "render/figure.h"

#include <math.h>
#include <string.h>

enum { STRENGTHS = 6, MOST_PAIRED = 24, MOST_NAMED_GROUPS = 8, MOST_DRAWN_IN_GROUPS = 2000 };

/* Links of one strength and kind, which make one layer. */
typedef struct strokes {
    size_t count;
    double *ends;
    double aside; /* if above 0, a link both ways is two arrows, each this far from its middle */
} strokes;

static void add_stroke(strokes *s, double x0, double y0, double x1, double y1) {
    double *end = s->ends + 4 * s->count++;
    end[0] = x0, end[1] = y0, end[2] = x1, end[3] = y1;
}

/* If sites low < high face each other across a periodic lattice, the step in numbering along that
 * side; otherwise 0. */
static size_t wrapping_stride(const layout *l, size_t low, size_t high) {
    for (size_t d = l->wrapped.count, stride = 1; d-- > 0; stride *= l->wrapped.sizes[d]) {
        size_t length = l->wrapped.sizes[d];
        if (length > 2 && high - low == stride * (length - 1) && low / stride % length == 0)
            return stride;
    }
    return 0;
}

/* A link around a periodic lattice would hide behind a whole row, so it leaves by both edges. */
static void add_link(strokes *s, const layout *l, size_t from, size_t to) {
    size_t low = from < to ? from : to, high = from + to - low;
    size_t stride = wrapping_stride(l, low, high);
    if (stride == 0) {
        double along_x = l->x[to] - l->x[from], along_y = l->y[to] - l->y[from];
        bool paired = s->aside > 0 && l->matrix[from * l->sites + to] > 0;
        double shift = paired ? s->aside / hypot(along_x, along_y) : 0;
        add_stroke(s, l->x[from] - shift * along_y, l->y[from] + shift * along_x,
                   l->x[to] - shift * along_y, l->y[to] + shift * along_x);
        return;
    }
    double dx = 0.9 * (l->x[low + stride] - l->x[low]), dy = 0.9 * (l->y[low + stride] - l->y[low]);
    add_stroke(s, l->x[low], l->y[low], l->x[low] - dx, l->y[low] - dy);
    add_stroke(s, l->x[high], l->y[high], l->x[high] + dx, l->y[high] + dy);
}

/* The share of the stronger direction of a link. It is 0 for the other entry of the pair, unless
 * each direction has an arrow. */
static double link_share(const layout *l, size_t from, size_t to, bool paired, bool *oneway) {
    double share = l->matrix[to * l->sites + from],
           back = paired ? 0 : l->matrix[from * l->sites + to];
    *oneway = !(back > 0);
    return to != from && share > 0 && (*oneway || from < to) ? fmax(share, back) : 0;
}

/* Strong links are thick, dark and on top. The more links there are at least as strong, the paler
 * they get, so that a dense network is not a black disc. */
static void draw_links(interp *in, figure *f, const layout *l, double radius, double width,
                       double aside) {
    size_t n = l->sites, links = 0;
    double most = 0;
    bool oneway;
    for (size_t k = 0; k < n * n; k++) {
        double share = link_share(l, k / n, k % n, aside > 0, &oneway);
        most = fmax(most, share);
        links += share > 0;
    }
    double *ends = scratch(in, 8 * links + 1, sizeof(double));
    for (size_t strength = 1; strength <= STRENGTHS; strength++) {
        double weight = (double)strength / STRENGTHS;
        double crowding = fmin(1, pow(2.5 * (double)n / fmax(1, (double)links), 0.85));
        for (int arrows = 0; arrows <= 1; arrows++) {
            strokes s = {.ends = ends, .aside = aside};
            for (size_t k = 0; k < n * n; k++) {
                double share = link_share(l, k / n, k % n, aside > 0, &oneway);
                if (share > 0 && oneway == arrows &&
                    fmax(1, round(share / most * STRENGTHS)) == (double)strength) {
                    add_link(&s, l, k / n, k % n);
                    links--;
                }
            }
            if (s.count > 0)
                figure_segments(
                    f, s.count, (samples){.data = ends, .stride = 2},
                    (samples){.data = ends + 1, .stride = 2}, radius,
                    (style){.colour = COLOUR_RGB(0x404040U),
                            .arrows = arrows,
                            .width = width * (0.3 + 0.7 * weight * sqrt(crowding)),
                            .opacity = fmax(0.006, pow(crowding, 1.25) * (0.4 + 0.5 * weight))});
        }
    }
}

/* Names for the sites, or else numbers; NULL if discs of this radius are too small for those. */
static const char **site_names(interp *in, const mp_names *given, size_t count, double radius) {
    if (!given && radius < 0.035)
        return NULL;
    const char **names = scratch(in, count, sizeof *names);
    for (size_t site = 0; site < count; site++)
        names[site] = given ? mp_name(given, site) : scratch_text(in, "%zu", site + 1);
    return names;
}

/* Sites leave room for the links between them, which matters less than being seen at all. */
static double site_radius(const layout *l, double largest) {
    return fmin(largest,
                fmax(0.3 * l->spacing, fmin(0.3 / sqrt((double)l->sites), 0.42 * l->spacing)));
}

static size_t longest_name(const mp_names *names) {
    size_t longest = 0;
    for (size_t site = 0; site < mp_names_count(names); site++)
        longest = strlen(mp_name(names, site)) > longest ? strlen(mp_name(names, site)) : longest;
    return longest;
}

static bool has_room_for_arrows(const layout *l) {
    size_t arrows = 0;
    bool oneway;
    for (size_t k = 0; k < l->sites * l->sites; k++)
        arrows += link_share(l, k / l->sites, k % l->sites, true, &oneway) > 0;
    return arrows <= MOST_PAIRED && !l->is_map && l->wrapped.count == 0;
}

figure *network_drawing(interp *in, const part *p) {
    layout l = lay_out(in, p);
    mp_clusters clusters = mp_network_clusters(p->network);
    double radius = site_radius(&l, 0.12);
    radius = l.wrapped.count > 0 ? fmin(radius, 0.27 * l.spacing) : radius;
    /* On a map, sites may be as close as they like; a name stands beside a small disc. */
    radius = l.is_map ? fmax(radius, fmin(0.04, 0.2 / sqrt((double)l.sites))) : radius;
    radius = longest_name(mp_network_names(p->network)) > 3 ? fmin(radius, 0.045) : radius;
    const char **names = site_names(in, mp_network_names(p->network), l.sites, radius);
    figure *f = new_figure(in);
    draw_links(in, f, &l, radius, l.sites > 100 ? 1.2 : 2,
               has_room_for_arrows(&l) ? 0.36 * radius : 0);
    for (size_t q = 0, first = 0; q < clusters.count; first += clusters.sizes[q++])
        figure_discs(
            f, clusters.sizes[q], (samples){.data = l.x + first}, (samples){.data = l.y + first},
            radius, names ? names + first : NULL,
            (style){.colour = COLOUR_NTH(q),
                    .label = clusters.count > 1 ? scratch_text(in, "cluster %zu", q + 1) : NULL});
    for (axis_name axis = AXIS_X; l.sites == 1 && axis <= AXIS_Y; axis++)
        figure_limits(f, axis, -1, 1);
    figure_bare(f);
    return f;
}

/* Each group is a pale disc that holds a small drawing of the inner network. */
static figure *groups_drawing(interp *in, const part *between, const part *within) {
    layout outer = lay_out(in, between), inner = lay_out(in, within), group = inner;
    double radius = fmin(0.62, 0.36 * outer.spacing), site = site_radius(&inner, 0.3);
    double scale = 0.9 * radius / (1 + site);
    const char **names =
        site_names(in, mp_network_names(within->network), inner.sites, scale * site);
    figure *f = new_figure(in);
    draw_links(in, f, &outer, radius, 3.5, 0);
    figure_discs(f, outer.sites, (samples){.data = outer.x}, (samples){.data = outer.y}, radius,
                 NULL, (style){.colour = COLOUR_RGB(0xe8e8e8U)});
    group.x = scratch(in, inner.sites, sizeof(double));
    group.y = scratch(in, inner.sites, sizeof(double));
    const mp_names *groups = mp_network_names(between->network);
    bool named = outer.sites <= MOST_NAMED_GROUPS;
    for (size_t j = 0, mark = pool_mark(in); j < outer.sites; j++, pool_drain(in, mark)) {
        interp_poll(in);
        for (size_t i = 0; i < inner.sites; i++) {
            group.x[i] = outer.x[j] + scale * inner.x[i];
            group.y[i] = outer.y[j] + scale * inner.y[i];
        }
        draw_links(in, f, &group, scale * site, 1.2, 0);
        figure_discs(f, inner.sites, (samples){.data = group.x}, (samples){.data = group.y},
                     scale * site, names,
                     (style){.colour = COLOUR_NTH(named ? j : 0),
                             .label = !named   ? NULL
                                      : groups ? mp_name(groups, j)
                                               : scratch_text(in, "group %zu", j + 1)});
    }
    figure_bare(f);
    return f;
}

figure *metapopulation_figure(interp *in, value *self, const char *field, call *c) {
    const part *p = part_of(self), *inner = part_of(part_argument(p, "inner"));
    value *net = part_argument(p, "net");
    if (field)
        return NULL;
    figure *f;
    if (inner) {
        mp_extent extent = mp_system_extent(p->system);
        if (extent.sites > MOST_DRAWN_IN_GROUPS || extent.group_sites > MOST_DRAWN ||
            extent.clusters.count > MOST_DRAWN)
            raise_error(in,
                        "A drawing of two scales holds at most %d sites, and %d on either scale. "
                        "Show sys.net and sys.inner.net one at a time.",
                        MOST_DRAWN_IN_GROUPS, MOST_DRAWN);
        f = groups_drawing(in, part_of(net), part_of(part_argument(inner, "net")));
    } else {
        f = network_presenter.figure(in, net, NULL, c);
    }
    figure_caption(f, metapopulation_text(in, p));
    return f;
}
