/* A metapopulation of metapopulations. */
#include "commands/systems/metapopulation.h"

#include "language/writing.h"
#include "render/document.h"

/* The network comes before `inner`, so that a bare name such as sites reaches the outer one. */
enum { NET, INNER_SYSTEM, MU, SPREAD, MOVES };

static const mp_system *group_of(interp *in, const part *p) {
    value *given = p->arguments[INNER_SYSTEM];
    if (class_of(given) != &metapopulation_class)
        raise_error(in, "inner must be a metapopulation, not %s.", describe(given));
    return part_of(given)->system;
}

static void build(interp *in, part *p) {
    const mp_system *group = group_of(in, p);
    mp_extent extent = mp_system_extent(group);
    numbers spread = {0};
    if (p->arguments[SPREAD] &&
        (!get_numbers(in, p->arguments[SPREAD], &spread) || spread.rank != 2 ||
         spread.shape[0] != extent.sites || spread.shape[1] != extent.sites))
        raise_error(
            in,
            "spread must be a %zu by %zu matrix, with a row and a column for each site of a group.",
            extent.sites, extent.sites);
    placed mu = by_component(in, p, MU, group);
    refuse_split_fuzzy(in, &mu);
    core_check(in, mp_system_nested(core_context(in), group, network_argument(in, p), mu.data,
                                    spread.data, read_moves(in, p->arguments[MOVES], extent),
                                    &p->system));
}

static void apply(interp *in, part *p, size_t count, const setting *settings) {
    apply_by_component(in, p, count, settings, 1U << MU | 1U << MOVES, group_of);
}

const part_kind nested_kind = {
    .cls = &metapopulation_class,
    .parameters = (const parameter[]){{"net", INNER},
                                      {"inner", INNER},
                                      {"mu", PLAIN},
                                      {"spread", DERIVED},
                                      {"moves", WHOLE},
                                      {0}},
    .build = build,
    .apply = apply,
};

const char *nested_text(interp *in, const part *p) {
    return scratch_text(in, "groups of {%s} on %s, %s%s", part_text(in, p->arguments[INNER_SYSTEM]),
                        part_text(in, p->arguments[NET]), migration_text(in, p),
                        p->arguments[SPREAD] ? ", with the given spread" : "");
}

document *nested_document(interp *in, const part *p) {
    mp_extent extent = mp_system_extent(p->system);
    document *d = new_document(in);
    document_heading(d, scratch_text(in, "A metapopulation of %zu groups of %zu sites",
                                     extent.clusters.count, extent.group_sites));
    document_equations(
        d,
        "X_j(t+1) = (I - D)\\, G(X_j) + \\sum_l c_{jl}\\, W\\, G(X_l), \\qquad W = \\mu "
        "\\cdot \\text{spread}",
        "X[j](t+1) = (I - D) G(X[j]) + sum over l of c[j, l] W G(X[l]), W = mu spread");
    document_paragraph(d, scratch_text(in, "G is a step of one group: %s.",
                                       part_text(in, p->arguments[INNER_SYSTEM])));
    document_paragraph(
        d,
        scratch_text(
            in,
            "Then migration between groups over %s, with %s and %s. D holds the column sums of W.",
            part_text(in, p->arguments[NET]), migration_text(in, p),
            p->arguments[SPREAD]
                ? scratch_text(in, "spread=%s", brief_text(in, p->arguments[SPREAD]))
                : "arrivals spread evenly over a group"));
    return d;
}
