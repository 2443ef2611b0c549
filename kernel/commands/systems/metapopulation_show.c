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

enum { MOST_MODELS_LISTED = 3, MOST_VALUES_LISTED = 8 };

/* Whether all of a list of models of one kind have the same value of a parameter. */
static bool is_shared(interp *in, value *models, size_t index) {
    const part *first = part_of(inner_item(in, models, 0));
    value *own = first->arguments[index];
    bool same = true;
    for (size_t k = 1, mark = pool_mark(in); same && k < inner_count(in, models);
         k++, pool_drain(in, mark)) {
        const part *p = part_of(inner_item(in, models, k));
        value *other = p->arguments[index];
        if (own && other && type_of(own) == VALUE_NUMBER && type_of(other) == VALUE_NUMBER)
            same = number_of(own) == number_of(other);
        else if (own != other)
            same = strcmp(part_text(in, model_argument(in, first, index)),
                          part_text(in, model_argument(in, p, index))) == 0;
    }
    return same;
}

/* Models of one kind as one call, with a list for each parameter in which they differ. */
static const char *merged_text(interp *in, value *models) {
    const part *first = part_of(inner_item(in, models, 0));
    size_t count = inner_count(in, models);
    writer *w = writer_new(in);
    writer_format(w, "%s(", first->model->name);
    for (size_t i = 0, written = 0; i < first->count; i++) {
        bool shared = is_shared(in, models, i);
        if (shared && !first->arguments[i])
            continue;
        writer_format(w, "%s%s", written++ ? ", " : "", part_parameter(first, i).name);
        if (shared)
            writer_format(w, "=%s", part_text(in, first->arguments[i]));
        else if (count > MOST_VALUES_LISTED)
            writer_add(w, " by place");
        for (size_t k = 0; !shared && count <= MOST_VALUES_LISTED && k < count; k++)
            writer_format(w, "%s%s%s", k ? ", " : "=[",
                          part_text(in, model_argument(in, part_of(inner_item(in, models, k)), i)),
                          k + 1 < count ? "" : "]");
    }
    writer_add(w, ")");
    return writer_text(w);
}

static const char *models_text(interp *in, value *models) {
    size_t count = inner_count(in, models), kinds = 0;
    const char *texts[MOST_MODELS_LISTED], *names[MOST_VALUES_LISTED];
    const part *first = part_of(inner_item(in, models, 0));
    bool one_kind = true, alike = true;
    for (size_t k = 0; k < count; k++) {
        value *item = inner_item(in, models, k);
        const mp_model *model = part_of(item)->model;
        one_kind &= model == first->model;
        if (kinds < MOST_VALUES_LISTED && !is_among(model->name, kinds, names))
            names[kinds++] = model->name;
        if (count <= MOST_MODELS_LISTED) {
            texts[k] = part_text(in, item);
            alike &= strcmp(texts[k], texts[0]) == 0;
        }
    }
    if (count <= MOST_MODELS_LISTED)
        return joined_names(in, texts, alike && one_kind ? 1 : count, "and");
    return one_kind
               ? merged_text(in, models)
               : scratch_text(in, "%zu models (%s)", count, joined_names(in, names, kinds, "and"));
}

const char *metapopulation_text(interp *in, const part *p) {
    if (p->kind == &nested_kind)
        return nested_text(in, p);
    return scratch_text(in, "%s on %s, %s", models_text(in, part_argument(p, "model")),
                        part_text(in, part_argument(p, "net")), migration_text(in, p));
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
            d, "X_i(t+1) = (1 - \\mu_i)\\, F_i(X_i) + \\sum_j c_{ij}\\, \\mu_j\\, F_j(X_j)",
            "X[i](t+1) = (1 - mu[i]) F[i](X[i]) + sum over j of c[i, j] mu[j] F[j](X[j])");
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
