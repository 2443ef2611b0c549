/* How a metapopulation shows itself. */
#include "commands/systems/metapopulation.h"
#include "commands/systems/network.h"
#include "language/writing.h"
#include "render/document.h"
#include "render/table.h"

#include <string.h>

const char *migration_text(interp *in, const part *p) {
    const char *moves = brief_text(in, part_argument(p, "moves"));
    value *mu = part_argument(p, "mu"), *saturation = part_argument(p, "saturation");
    return scratch_text(in, "%s%s%s",
                        mu ? scratch_text(in, "mu=%s", brief_text(in, mu))
                           : "the model's own emigration",
                        strcmp(moves, "1") == 0 ? "" : scratch_text(in, ", moves=%s", moves),
                        saturation && number_of(saturation) == 0 ? ", saturation=false" : "");
}

const char *metapopulation_text(interp *in, const part *p) {
    if (p->kind == &nested_kind)
        return nested_text(in, p);
    value *models = part_argument(p, "model");
    size_t count = inner_count(in, models);
    writer *w = writer_new(in);
    for (size_t k = 0; k < count && count <= 3; k++)
        writer_format(w, "%s%s",
                      k == 0          ? ""
                      : k + 1 < count ? ", "
                                      : " and ",
                      part_text(in, inner_item(in, models, k)));
    if (count > 3)
        writer_format(w, "%zu models", count);
    writer_format(w, " on %s, %s", part_text(in, part_argument(p, "net")), migration_text(in, p));
    return writer_text(w);
}

static const char *sites_text(interp *in, const mp_names *names, size_t first, size_t end) {
    if (!names)
        return end == first + 1 ? scratch_text(in, "%zu", end)
                                : scratch_text(in, "%zu to %zu", first + 1, end);
    const char **own = scratch(in, end - first, sizeof *own);
    for (size_t site = first; site < end; site++)
        own[site - first] = mp_name(names, site);
    return joined_names(in, own, end - first, "and");
}

/* On two scales, those of one group. */
static table *sites_table(interp *in, value *self) {
    value *inner = part_argument(object_data(self), "inner");
    const part *p = object_data(inner ? inner : self);
    placed models = survey_models(in, p);
    table *t = new_table(in);
    table_column(t, "sites");
    table_column(t, "model");
    for (size_t row = 0, first = 0, end = 0, mark = pool_mark(in); row < models.rows;
         row++, pool_drain(in, mark)) {
        interp_poll(in);
        value *model = inner_item(in, part_argument(p, "model"), row);
        end += models.kind == MP_ONE_START        ? models.extent.sites
               : models.kind == MP_CLUSTER_STARTS ? models.extent.clusters.sizes[row]
                                                  : 1;
        if (row + 1 < models.rows && inner_item(in, part_argument(p, "model"), row + 1) == model)
            continue;
        table_text(t, sites_text(in, mp_system_names(p->system), first, end));
        table_text(t, part_text(in, model));
        first = end;
    }
    return t;
}

static document *metapopulation_document(interp *in, value *self) {
    const part *p = object_data(self);
    if (p->kind == &nested_kind)
        return nested_document(in, p);
    document *d = new_document(in);
    size_t sites = mp_system_extent(p->system).sites;
    document_heading(
        d, scratch_text(in, "A metapopulation of %zu site%s", sites, sites == 1 ? "" : "s"));
    value *saturation = part_argument(p, "saturation");
    bool is_flow = mp_system_extent(p->system).is_flow;
    if (is_flow)
        document_equations(
            d, "\\frac{dX_i}{dt} = F_i(X_i) - \\mu_i X_i + \\sum_j c_{ij}\\, \\mu_j\\, X_j",
            "dX[i]/dt = F[i](X[i]) - mu[i] X[i] + sum over j of c[i, j] mu[j] X[j]");
    else
        document_equations(
            d, "X_i' = (1 - \\mu_i)\\, F_i(X_i) + \\sum_j c_{ij}\\, \\mu_j\\, F_j(X_j)",
            "X[i]' = (1 - mu[i]) F[i](X[i]) + sum over j of c[i, j] mu[j] F[j](X[j])");
    document_paragraph(
        d, scratch_text(in, "Growth F, %s migration over %s, with %s.%s", is_flow ? "and" : "then",
                        part_text(in, part_argument(p, "net")), migration_text(in, p),
                        saturation && number_of(saturation) != 0
                            ? " A site that is full sends the excess back, in "
                              "proportion to what came from each site."
                            : ""));
    document_table(d, sites_table(in, self));
    return d;
}

const object_class metapopulation_class = {
    .name = "a metapopulation",
    .free = part_free,
    .field = part_field,
    .field_names = part_field_names,
    .call = part_call,
    .parameter_names = part_parameter_names,
    .presenter = &(const presenter){.document = metapopulation_document,
                                    .figure = metapopulation_figure,
                                    .table = sites_table},
};
