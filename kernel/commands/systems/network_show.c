/* How a network shows itself: its sites on a circle, beside its eigenvalues. */
#include "commands/systems/network.h"

#include "render/document.h"
#include "render/figure.h"
#include "render/table.h"

enum { MOST_DRAWN = 300 };

static double *matrix_of(interp *in, const mp_network *net) {
    size_t n = mp_network_sites(net);
    double *matrix = scratch(in, n * n, sizeof(double));
    mp_network_dense(net, matrix);
    return matrix;
}

/* Clockwise from the top, with a gap between clusters. Returns the radius of a site. */
static double place_sites(mp_clusters clusters, size_t n, double *x, double *y) {
    double gap = clusters.count > 1 ? fmax(0.5, (double)n / 12 / (double)clusters.count) : 0;
    double turn = 2 * M_PI / ((double)n + gap * (double)clusters.count),
           angle = gap ? (gap + 1) * turn / 2 : 0;
    for (size_t q = 0, site = 0; q < clusters.count; q++, angle += gap * turn)
        for (size_t k = 0; k < clusters.sizes[q]; k++, site++, angle += turn) {
            x[site] = sin(angle);
            y[site] = cos(angle);
        }
    return fmin(0.11, 0.42 * turn);
}

/* Links are drawn in a few strengths, so that each strength is one layer. */
static void draw_links(interp *in, figure *f, size_t n, const double *matrix, const double *x,
                       const double *y, double radius) {
    enum { STRENGTHS = 4 };
    double most = 0, links = 0, *ends = scratch(in, 4 * n * n, sizeof(double));
    for (size_t k = 0; k < n * n; k++) {
        most = k % (n + 1) ? fmax(most, matrix[k]) : most;
        links += matrix[k] > 0;
    }
    double opacity = fmin(0.9, fmax(0.02, 9 / pow(links, 0.62)));
    for (size_t layer = 0; layer < (size_t)2 * STRENGTHS; layer++) {
        size_t strength = layer / 2 + 1, count = 0;
        bool arrows = layer % 2;
        for (size_t to = 0; to < n; to++)
            for (size_t from = 0; from < n; from++) {
                double share = matrix[to * n + from], back = matrix[from * n + to];
                if (to == from || !(share > 0) || (back > 0) == arrows || (back > 0 && to < from) ||
                    (size_t)ceil(fmax(share, back) / most * STRENGTHS) != strength)
                    continue;
                double *end = ends + 4 * count++;
                end[0] = x[from], end[1] = y[from], end[2] = x[to], end[3] = y[to];
            }
        double share = (double)strength / STRENGTHS;
        if (count > 0)
            figure_segments(
                f, count, (samples){.data = ends, .stride = 2},
                (samples){.data = ends + 1, .stride = 2}, radius,
                (style){.colour = COLOUR_RGB(0x404040U),
                        .arrows = arrows,
                        .width = 0.5 + 0.8 * share,
                        .opacity =
                            strength == STRENGTHS
                                ? fmax(opacity, 0.9 * (double)n / fmax((double)n, (double)count))
                                : opacity * (0.2 + 0.8 * share)});
    }
}

static figure *drawing(interp *in, const mp_network *net) {
    size_t n = mp_network_sites(net);
    mp_clusters clusters = mp_network_clusters(net);
    double *x = scratch(in, 2 * n, sizeof(double)), *y = x + n,
           radius = place_sites(clusters, n, x, y);
    const char **names = scratch(in, n, sizeof *names);
    for (size_t site = 0; site < n; site++)
        names[site] = scratch_text(in, "%zu", site + 1);
    figure *f = defer(in, figure_free, figure_create());
    draw_links(in, f, n, matrix_of(in, net), x, y, radius);
    for (size_t q = 0, first = 0; q < clusters.count; first += clusters.sizes[q++])
        figure_discs(
            f, clusters.sizes[q], (samples){.data = x + first}, (samples){.data = y + first},
            radius, names + first,
            (style){.colour = COLOUR_NTH(q),
                    .label = clusters.count > 1 ? scratch_text(in, "cluster %zu", q + 1) : NULL});
    figure_bare(f);
    return f;
}

static figure *network_figure(interp *in, value *self, const char *field, call *c) {
    const mp_network *net = part_of(self)->network;
    (void)c;
    if (!field && mp_network_sites(net) > MOST_DRAWN)
        raise_error(in,
                    "A drawing holds at most %d sites; plot(spectrum(net)) shows a larger network.",
                    MOST_DRAWN);
    return field ? NULL : drawing(in, net);
}

static document *network_document(interp *in, value *self) {
    const part *p = object_data(self);
    size_t n = mp_network_sites(p->network);
    document *d = defer(in, document_free, document_create());
    if (n > MOST_DRAWN) {
        document_paragraph(
            d, scratch_text(in, "The network %s, too large to draw.", network_text(in, p)));
        return d;
    }
    const mp_complex *values = network_spectrum(in, p->network);
    figure *pair[] = {drawing(in, p->network), eigenvalue_figure(in, n, values)};
    figure_title(pair[0], "sites and links");
    figure_title(pair[1], "spectrum");
    figure *both = defer(in, figure_free, figure_panels(2, (const figure *const *)pair, 2));
    figure_caption(both, network_text(in, p));
    document_figure(d, both);
    document_plain(
        d, scratch_text(
               in, "The network %s: %zu site%s, with eigenvalues from %.6g to %.6g in real part.",
               network_text(in, p), n, n == 1 ? "" : "s", values[n - 1].re, values->re));
    return d;
}

static table *network_table(interp *in, value *self) {
    numbers matrix;
    get_numbers(in, network_field(in, part_of(self)->network, "matrix"), &matrix);
    size_t n = matrix.shape[0];
    table *t = defer(in, table_free, table_create());
    table_column(t, "from");
    table_column(t, "to");
    table_column(t, "share");
    for (size_t from = 0; from < n; from++) {
        interp_poll(in);
        for (size_t to = 0; to < n; to++)
            if (matrix.data[to * n + from] != 0) {
                table_number(t, (double)from + 1);
                table_number(t, (double)to + 1);
                table_number(t, matrix.data[to * n + from]);
            }
    }
    return t;
}

figure *eigenvalue_figure(interp *in, size_t count, const mp_complex *values) {
    enum { CORNERS = 181 };
    double circle[2 * CORNERS];
    for (size_t k = 0; k < CORNERS; k++) {
        circle[2 * k] = cos(2 * M_PI * (double)k / (CORNERS - 1));
        circle[2 * k + 1] = sin(2 * M_PI * (double)k / (CORNERS - 1));
    }
    figure *f = defer(in, figure_free, figure_create());
    figure_line(f, CORNERS, (samples){.data = circle, .stride = 2},
                (samples){.data = circle + 1, .stride = 2},
                (style){.colour = COLOUR_GREY, .dashed = true, .width = 1});
    figure_points(f, count, (samples){.data = &values->re, .stride = 2},
                  (samples){.data = &values->im, .stride = 2},
                  (style){.colour = COLOUR_NTH(0), .size = 6});
    figure_label(f, AXIS_X, "real part");
    figure_label(f, AXIS_Y, "imaginary part");
    figure_equal_aspect(f);
    return f;
}

const presenter network_presenter = {network_document, network_figure, network_table};
