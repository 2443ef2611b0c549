/* How a network shows itself: a drawing beside its eigenvalues, or a table of its links. */
#include "commands/systems/network.h"

#include "commands/systems/sites.h"
#include "render/document.h"
#include "render/figure.h"
#include "render/table.h"

#include <stdlib.h>
#include <string.h>

bool is_network_kind(const part *p, const char *name) {
    return p->kind == network_kind_named(name);
}

bool is_listed_network(const part *p) {
    return p->kind == &matrix_kind || is_network_kind(p, "edges") ||
           is_network_kind(p, "coordinates");
}

bool network_flag(const part *p, const char *name) {
    value *given = part_argument(p, name);
    return given && number_of(given) != 0;
}

/* ---- Networks too large to draw ---- */

/* The families of eigenvectors that give a spectrum in closed form. A mix keeps those that its
 * parts share. */
enum { WAVES = 1, BLOCKS = 2, HUB = 4, GRID = 8 };

static unsigned closed_forms(const part *p) {
    if (p->kind == &mix_kind) {
        const part *a = part_of(part_argument(p, "first")),
                   *b = part_of(part_argument(p, "second"));
        mp_clusters left = mp_network_clusters(a->network), right = mp_network_clusters(b->network);
        bool aligned = left.count == 1 || right.count == 1 ||
                       (left.count == right.count &&
                        memcmp(left.sizes, right.sizes, left.count * sizeof *left.sizes) == 0);
        return closed_forms(a) & closed_forms(b) & (WAVES | HUB | (aligned ? BLOCKS : 0U));
    }
    if (is_network_kind(p, "global"))
        return WAVES | BLOCKS | HUB;
    if (is_network_kind(p, "ring")) {
        /* Its closed form has a term for each link. */
        value *neighbours = part_argument(p, "neighbours");
        double links =
            (double)mp_network_sites(p->network) * (neighbours ? number_of(neighbours) : 1);
        return links <= 1e7 ? WAVES : 0;
    }
    if (is_network_kind(p, "bipartite") || is_network_kind(p, "weighted"))
        return mp_network_clusters(p->network).count <= MOST_DRAWN ? BLOCKS : 0;
    if (is_network_kind(p, "star"))
        return HUB;
    bool even = network_flag(p, "periodic") || network_flag(p, "balanced");
    return is_network_kind(p, "line") || (is_network_kind(p, "lattice") && even) ? GRID : 0;
}

static bool has_quick_spectrum(const part *p) {
    size_t n = mp_network_sites(p->network);
    return n <= MOST_DRAWN || (n <= 1000000 && closed_forms(p));
}

/* Eigenvalues within a pixel of one that is already there are left out. */
static figure *spectrum_panel(interp *in, size_t n, const mp_complex *values) {
    enum { SIDE = 256 };
    bool *taken = scratch(in, (size_t)SIDE * SIDE, sizeof *taken);
    mp_complex *kept = scratch(in, (size_t)SIDE * SIDE, sizeof *kept);
    size_t count = 0;
    for (const mp_complex *v = values; v < values + n; v++) {
        size_t column = (size_t)fmin(SIDE - 1, fmax(0, (v->re + 1) * SIDE / 2));
        size_t row = (size_t)fmin(SIDE - 1, fmax(0, (v->im + 1) * SIDE / 2));
        if (!taken[row * SIDE + column])
            kept[count++] = *v;
        taken[row * SIDE + column] = true;
    }
    figure *f = eigenvalue_figure(in, count, kept);
    figure_title(f, "spectrum");
    return f;
}

/* A small network of the same kind, or NULL where the arguments do not carry over to one. */
static const part *miniature(interp *in, const part *p) {
    enum { SITES = 36, MOST_CLUSTERS = 6, MOST_LINKS = 8 };
    mp_clusters clusters = mp_network_clusters(p->network);
    if (p->kind == &mix_kind || is_listed_network(p) || clusters.count > MOST_CLUSTERS)
        return NULL;
    part *small = object_data(new_part(in, p->kind, NULL));
    for (size_t i = 0; i < p->count; i++) {
        const char *name = part_parameter(p, i).name;
        value *given = p->arguments[i];
        bool counts_links = strcmp(name, "neighbours") == 0 || strcmp(name, "links") == 0;
        if (given && counts_links && number_of(given) > MOST_LINKS)
            return NULL;
        /* The links of a random network thin out with its size, so its p does not carry over. */
        if (strcmp(name, "shape") != 0 && strcmp(name, "names") != 0 &&
            !(strcmp(name, "p") == 0 && is_network_kind(p, "random")))
            put_argument(in, small, i, given);
    }
    double *sizes;
    bool solid = is_network_kind(p, "lattice") && lattice_shape(in, p).count > 2;
    if (solid) {
        put_argument(in, small, part_index(small, "shape"),
                     make_array(in, 1, &(size_t){3}, &sizes));
        sizes[0] = sizes[1] = 3;
        sizes[2] = SITES / 9.0;
    }
    put_argument(in, small, part_index(small, "sites"), make_array(in, 1, &clusters.count, &sizes));
    for (size_t q = 0; q < clusters.count; q++) {
        size_t share = (SITES + q) / clusters.count;
        sizes[q] = (double)share;
    }
    finish_part(in, small, 0, NULL);
    return small;
}

/* The network itself, or else a miniature that says what it is; NULL if there is neither. */
static figure *drawing_panel(interp *in, const part *p) {
    const part *drawn = mp_network_sites(p->network) <= MOST_DRAWN ? p : miniature(in, p);
    if (!drawn)
        return NULL;
    figure *f = network_drawing(in, drawn);
    if (drawn != p)
        figure_title(
            f, scratch_text(in, "the same kind on %zu sites", mp_network_sites(drawn->network)));
    return f;
}

/* ---- The presenter ---- */

static figure *network_figure(interp *in, value *self, const char *field, call *c) {
    const part *p = part_of(self);
    (void)c;
    if (field)
        return NULL;
    size_t n = mp_network_sites(p->network);
    figure *f = n > MOST_DRAWN && has_quick_spectrum(p)
                    ? spectrum_panel(in, n, network_spectrum(in, p->network))
                    : drawing_panel(in, p);
    if (!f)
        raise_error(in,
                    "A drawing holds at most %d sites; plot(spectrum(net)) shows a larger network.",
                    MOST_DRAWN);
    if (n > MOST_DRAWN)
        figure_caption(f, network_text(in, p));
    return f;
}

static document *network_document(interp *in, value *self) {
    const part *p = object_data(self);
    size_t n = mp_network_sites(p->network);
    const char *text = network_text(in, p);
    document *d = new_document(in);
    figure *shown = drawing_panel(in, p);
    if (!has_quick_spectrum(p)) {
        document_paragraph(
            d, scratch_text(in, "The network %s has %zu sites, too many to draw.%s", text, n,
                            n <= MP_MOST_DENSE || closed_forms(p)
                                ? " spectrum(net) computes its eigenvalues, which takes a while."
                                : ""));
        if (shown)
            document_figure(d, shown);
        return d;
    }
    const mp_complex *values = network_spectrum(in, p->network);
    figure *plane = spectrum_panel(in, n, values);
    const figure *pair[] = {shown, plane};
    if (n <= MOST_DRAWN)
        figure_title(shown, "sites and links");
    shown = shown ? defer(in, figure_free, figure_panels(2, pair, 2)) : plane;
    figure_caption(shown, text);
    document_figure(d, shown);
    document_plain(
        d, scratch_text(
               in, "The network %s: %zu site%s, with eigenvalues from %.6g to %.6g in real part.",
               text, n, n == 1 ? "" : "s", values[n - 1].re, values->re));
    return d;
}

typedef struct listing {
    mp_network *network; /* holds the names */
    mp_link *links;
} listing;

static cell link_cell(void *data, size_t row, size_t column) {
    const listing *l = data;
    mp_link link = l->links[row];
    return column == 2 ? (cell){.type = CELL_NUMBER, .number = link.share}
                       : site_cell(mp_network_names(l->network), column == 0 ? link.from : link.to);
}

static void free_listing(void *data) {
    listing *l = data;
    mp_network_release(l->network);
    free(l->links);
    free(l);
}

static table *network_table(interp *in, value *self) {
    table *t = new_table(in);
    table_column(t, "from");
    table_column(t, "to");
    table_column(t, "share");
    listing *l = owned(in, 1, sizeof *l);
    l->network = mp_network_retain(part_of(self)->network);
    size_t count = 0;
    mp_status status = mp_network_list(core_context(in), l->network, &count, &l->links);
    /* From here the table frees the listing, also after an error. */
    table_from(
        t, (table_source){.rows = count, .cell_at = link_cell, .data = l, .release = free_listing});
    core_check(in, status);
    return t;
}

figure *eigenvalue_figure(interp *in, size_t count, const mp_complex *values) {
    enum { CORNERS = 181 };
    double circle[2 * CORNERS];
    for (size_t k = 0; k < CORNERS; k++) {
        circle[2 * k] = cos(2 * M_PI * (double)k / (CORNERS - 1));
        circle[2 * k + 1] = sin(2 * M_PI * (double)k / (CORNERS - 1));
    }
    figure *f = new_figure(in);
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
