#include "commands/systems/placed.h"

#include "commands/fuzzy/fuzzy.h"
#include "language/writing.h"

#include <string.h>

bool names_a_place(size_t step_count, const name_step *steps) {
    return step_count > 1 && steps->index_count == 1 &&
           (strcmp(steps->name, "cluster") == 0 || strcmp(steps->name, "site") == 0);
}

void sites_of_place(interp *in, const name_step *place, mp_clusters clusters, size_t *first,
                    size_t *end) {
    bool is_site = strcmp(place->name, "site") == 0;
    if (place->key)
        raise_error(in, "Clusters have numbers, not names: write cluster[2], or site[\"%s\"].",
                    place->key);
    size_t before =
        is_site ? clusters.count : index_for(in, place->indices[0], clusters.count, "cluster");
    *first = 0;
    for (size_t q = 0; q < before; q++)
        *first += clusters.sizes[q];
    if (is_site)
        *first = index_for(in, place->indices[0], *first, "site");
    *end = *first + (is_site ? 1 : clusters.sizes[before]);
}

static bool is_fuzzy_state(const placed *p) {
    return p->is_state && p->extent.fuzzy;
}

/* The items of a row as the user sees them. */
static size_t item_count(const placed *p) {
    return is_fuzzy_state(p) ? 1 : p->width;
}

static size_t middle_rows(const placed *p) {
    return p->extent.group_sites ? p->extent.group_sites : p->extent.clusters.count;
}

static _Noreturn void raise_shape(interp *in, const placed *p, value *given) {
    size_t items = item_count(p), clusters = middle_rows(p);
    const char *one = is_fuzzy_state(p) ? "a fuzzy number"
                      : items == 1      ? "a number"
                                   : scratch_text(in, "%sa list of %zu, one for each component",
                                                  p->is_state ? "" : "a number or ", items);
    const char *more =
        p->extent.scales == 0 ? ""
        : p->extent.grid.rank == 2
            ? scratch_text(in, "; or a list of %zu rows, each a list of %zu such",
                           p->extent.grid.cells[0], p->extent.grid.cells[1])
        : p->extent.grid.rank == 1
            ? scratch_text(in, "; or a list of such, one for each of the %zu cells",
                           p->extent.sites)
        : clusters > 1
            ? scratch_text(in,
                           "; or a list of such, one for each of the %zu %s or of the %zu sites",
                           clusters, p->extent.group_sites ? "sites of a group" : "clusters",
                           p->extent.sites)
            : scratch_text(in, "; or a list of such, one for each of the %zu sites",
                           p->extent.sites);
    raise_error(in, "%s must be %s%s. It is %s.%s", p->name, one, more, brief_text(in, given),
                is_list(given) && p->extent.scales == 0 && items == 1
                    ? " To sweep several values, write each(a, b, c)."
                    : "");
}

/* False if the value is not one row. */
static bool read_row(interp *in, const placed *p, value *given, double *row) {
    numbers found;
    if (is_fuzzy_state(p))
        return read_levels(in, given, p->extent.levels, row);
    if (type_of(given) != VALUE_NUMBER && (!is_list(given) || list_length(in, given) != p->width))
        return false;
    if (!get_numbers(in, given, &found) || found.rank > 1 ||
        (found.rank == 0 && p->is_state && p->width > 1))
        return false;
    for (size_t k = 0; k < p->width; k++) {
        row[k] = found.data[found.rank ? k : 0];
        if (isnan(row[k]))
            raise_error(in, "%s holds NaN, where a number is needed.", p->name);
    }
    return true;
}

/* A list of rows of cells. */
static void read_plane(interp *in, placed *p, value *given) {
    const size_t *cells = p->extent.grid.cells;
    numbers found;
    if (!get_numbers(in, given, &found) || found.rank < 2 || found.rank > 3 ||
        found.shape[0] != cells[0] || found.shape[1] != cells[1] ||
        found.count != p->extent.sites * p->width)
        raise_shape(in, p, given);
    p->kind = MP_SITE_STARTS;
    p->rows = p->extent.sites;
    p->data = scratch(in, found.count, sizeof(double));
    for (size_t k = 0; k < found.count; k++)
        if (isnan(p->data[k] = found.data[k]))
            raise_error(in, "%s holds NaN, where a number is needed.", p->name);
}

placed read_placed(interp *in, const char *name, value *given, mp_extent extent, bool is_state) {
    placed p = {name,         extent, is_state,
                MP_ONE_START, 1,      extent.components * (is_state ? extent.levels : 1),
                NULL};
    p.data = scratch(in, p.width, sizeof(double));
    for (size_t k = 0; !given && k < p.width; k++)
        p.data[k] = NAN;
    bool one_listed_site =
        given && extent.scales > 0 && extent.sites == 1 && p.width == 1 && is_list(given);
    if (!given || (!one_listed_site && read_row(in, &p, given, p.data)))
        return p;
    if (extent.scales > 0 && extent.grid.rank == 2) {
        read_plane(in, &p, given);
        return p;
    }
    value *list = plain_list(in, given);
    p.rows = list && extent.scales > 0 ? list_length(in, list) : 0;
    if (p.rows != extent.sites && p.rows != middle_rows(&p))
        raise_shape(in, &p, given);
    p.kind = p.rows == extent.sites ? MP_SITE_STARTS : MP_CLUSTER_STARTS;
    p.data = scratch(in, p.rows * p.width, sizeof(double));
    for (size_t row = 0, mark = pool_mark(in); row < p.rows; row++, pool_drain(in, mark)) {
        interp_poll(in);
        value *item = list_item(in, list, row);
        /* Bare numbers by cluster could as well be meant by component. */
        bool doubtful = p.kind == MP_CLUSTER_STARTS && item_count(&p) > 1 && !is_list(item);
        if (doubtful || !read_row(in, &p, item, p.data + row * p.width))
            raise_shape(in, &p, given);
    }
    return p;
}

void refine_placed(interp *in, placed *p, mp_start_kind kind) {
    if (kind <= p->kind)
        return;
    mp_clusters clusters = p->extent.clusters;
    size_t rows = kind == MP_SITE_STARTS ? p->extent.sites : middle_rows(p);
    double *data = scratch(in, rows * p->width, sizeof(double)), *next = data;
    for (size_t row = 0, q = 0, within = 0; row < rows; row++, within++, next += p->width) {
        if (kind == MP_SITE_STARTS && within == clusters.sizes[q]) {
            q++;
            within = 0;
        }
        size_t from = p->kind == MP_ONE_START ? 0 : p->extent.group_sites ? within : q;
        memcpy(next, p->data + from * p->width, p->width * sizeof(double));
    }
    p->kind = kind;
    p->rows = rows;
    p->data = data;
}

static const name_step *last_step(const setting *s) {
    return &s->steps[s->step_count - 1];
}

static void edit(interp *in, placed *p, const setting *s) {
    const name_step *own = last_step(s);
    size_t first = 0, end = p->rows, used = 0;
    if (s->step_count == 1 && own->index_count == 0) {
        *p = read_placed(in, p->name, s->given, p->extent, p->is_state);
        return;
    }
    if (s->step_count > 1) {
        refine_placed(in, p,
                      strcmp(s->steps->name, "site") == 0 || p->extent.group_sites
                          ? MP_SITE_STARTS
                          : MP_CLUSTER_STARTS);
        sites_of_place(in, s->steps, p->extent.clusters, &first, &end);
        if (p->kind == MP_CLUSTER_STARTS) {
            first = index_for(in, s->steps->indices[0], p->rows, "cluster");
            end = first + 1;
        }
    } else if (own->index_count > 1 && p->extent.grid.rank == 2) {
        const size_t *cells = p->extent.grid.cells;
        refine_placed(in, p, MP_SITE_STARTS);
        first = index_for(in, own->indices[0], cells[0], "row") * cells[1] +
                index_for(in, own->indices[1], cells[1], "column");
        end = first + 1;
        used = 2;
    } else if (own->index_count > 1 || (item_count(p) == 1 && p->rows > 1)) {
        refine_placed(in, p, p->rows > 1 ? p->kind : MP_SITE_STARTS);
        first = index_for(in, own->indices[used++], p->rows,
                          p->kind == MP_SITE_STARTS || p->extent.group_sites ? "site" : "cluster");
        end = first + 1;
    }
    if (own->index_count > used + 1)
        raise_error(in, "%s has too many indices.", p->name);
    bool whole = own->index_count == used;
    size_t item = whole ? 0 : index_for(in, own->indices[used], item_count(p), "component");
    for (double *row = p->data + first * p->width; row < p->data + end * p->width;
         row += p->width) {
        if (!whole && item_count(p) > 1)
            row[item] = number_for(in, p->name, s->given);
        else if (!read_row(in, p, s->given, row))
            raise_shape(in, p, s->given);
        if (isnan(row[item]))
            raise_error(in, "%s holds NaN, where a number is needed.", p->name);
    }
}

void edit_placed(interp *in, placed *p, size_t count, const setting *settings) {
    /* With one component, an index past the first can only mean a site. */
    bool by_site = false;
    for (const setting *s = settings; s < settings + count; s++)
        by_site |= strcmp(s->steps->name, p->name) == 0 && s->steps->index_count == 1 &&
                   s->steps->indices[0] != 1 && item_count(p) == 1 && p->extent.scales > 0;
    for (const setting *s = settings; s < settings + count; s++) {
        if (strcmp(last_step(s)->name, p->name) != 0)
            continue;
        if (by_site && p->rows == 1 && s->steps->index_count > 0)
            refine_placed(in, p, MP_SITE_STARTS);
        edit(in, p, s);
    }
}

void refuse_split_fuzzy(interp *in, const placed *mu) {
    for (size_t row = 0; mu->extent.fuzzy && row < mu->rows; row++)
        if (mu->data[2 * row] != mu->data[2 * row + 1])
            raise_error(in,
                        "A fuzzy number moves as a whole, so mu must be one number for each site.");
}

value *placed_value(interp *in, const placed *p) {
    if (p->rows * p->width == 1)
        return make_number(in, p->data[0]);
    size_t shape[2] = {p->rows, p->width};
    double *data;
    value *v = p->rows == 1 ? make_array(in, 1, shape + 1, &data)
                            : make_array(in, p->width > 1 ? 2 : 1, shape, &data);
    memcpy(data, p->data, p->rows * p->width * sizeof(double));
    return v;
}

placed by_component(interp *in, const part *p, size_t index, const mp_system *inner) {
    mp_extent extent = mp_system_extent(inner);
    extent.scales = 0;
    return read_placed(in, part_parameter(p, index).name, p->arguments[index], extent, false);
}

static bool sets_an_item(const part *p, const setting *s, unsigned which) {
    return s->step_count == 1 && s->steps->index_count > 0 &&
           (which & 1U << part_index(p, s->steps->name));
}

void apply_by_component(interp *in, part *p, size_t count, const setting *settings, unsigned which,
                        const mp_system *(*inner)(interp *in, const part *p)) {
    setting *usual = scratch(in, count, sizeof *usual);
    size_t found = 0;
    for (const setting *s = settings; s < settings + count; s++)
        if (!sets_an_item(p, s, which))
            usual[found++] = *s;
    apply_settings(in, p, found, usual);
    for (const setting *s = settings; s < settings + count; s++)
        if (sets_an_item(p, s, which)) {
            size_t index = part_index(p, s->steps->name);
            placed items = by_component(in, p, index, inner(in, p));
            edit_placed(in, &items, 1, s);
            put_argument(in, p, index, placed_value(in, &items));
        }
}
