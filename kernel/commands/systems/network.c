/* Networks: network(), mix() and spectrum(). */
#include "commands/systems/network.h"

#include "commands/systems/sites.h"
#include "language/writing.h"

#include <string.h>

const object_class network_class = {
    .name = "a network",
    .free = part_free,
    .field = part_field,
    .field_names = part_field_names,
    .call = part_call,
    .parameter_names = part_parameter_names,
    .presenter = &network_presenter,
};

value *network_field(interp *in, const mp_network *net, const char *name) {
    size_t sites = mp_network_sites(net);
    mp_clusters clusters = mp_network_clusters(net);
    value *found = strcmp(name, "size") == 0 ? make_number(in, (double)sites) : NULL;
    double *data;
    if (strcmp(name, "clusters") == 0) {
        found = make_array(in, 1, &clusters.count, &data);
        for (size_t q = 0; q < clusters.count; q++)
            data[q] = (double)clusters.sizes[q];
    } else if (strcmp(name, "names") == 0) {
        found = site_names_value(in, mp_network_names(net));
    } else if (strcmp(name, "matrix") == 0) {
        if (sites > MP_MOST_DENSE)
            raise_error(in, "The matrix is given for at most %d sites, and this network has %zu.",
                        MP_MOST_DENSE, sites);
        found = make_array(in, 2, (size_t[]){sites, sites}, &data);
        mp_network_dense(net, data);
    }
    return found;
}

const char *network_text(interp *in, const part *p) {
    const char *name = p->kind == &mix_kind ? "mix" : "matrix";
    for (const network_kind *kind = network_kinds; kind->name; kind++)
        name = p->kind == &kind->part ? kind->name : name;
    writer *w = writer_new(in);
    writer_format(w, "%s(", name);
    const char *comma = "";
    if (is_listed_network(p) && !part_argument(p, "sites")) {
        writer_format(w, "sites=%zu", mp_network_sites(p->network));
        comma = ", ";
    }
    for (size_t i = 0; i < p->count; i++) {
        const char *own = part_parameter(p, i).name;
        if (!p->arguments[i] || strcmp(own, name) == 0 || strcmp(own, "names") == 0)
            continue;
        bool bare = class_of(p->arguments[i]) == &network_class;
        writer_format(w, "%s%s%s%s", comma, bare ? "" : own, bare ? "" : "=",
                      part_text(in, p->arguments[i]));
        comma = ", ";
    }
    writer_add(w, ")");
    return writer_text(w);
}

static value *finish(call *c, value *made) {
    for (size_t k = c->by_position; k < c->count; k++) {
        const argument *arg = spelt_out(c, made, &c->arguments[k]);
        if (strcmp(arg->name, "kind") != 0 && strcmp(arg->name, "clusters") != 0 &&
            nature_of(c->in, part_of(made), arg->step_count, arg->steps) == ABSENT)
            raise_unknown_parameter(c, arg, made, 0, NULL);
    }
    setting *settings;
    size_t count = settings_of_call(c, made, &settings);
    finish_part(c->in, object_data(made), count, settings);
    return made;
}

static value *run_network(call *c) {
    value *first = arg_value(c, "kind");
    const part_kind *kind = &matrix_kind;
    if (!is_list(first)) {
        size_t count = 0;
        while (network_kinds[count].name)
            count++;
        const char **names = scratch(c->in, count + 1, sizeof *names);
        for (size_t k = 0; k < count; k++)
            names[k] = network_kinds[k].name;
        kind = &network_kinds[arg_choice(c, "kind", names, 0)].part;
    }
    value *made = new_part(c->in, kind, NULL);
    part *p = object_data(made);
    if (kind == &matrix_kind)
        put_argument(c->in, p, part_index(p, "matrix"), first);
    /* These decide the links, so a network states them even if they were left out. */
    if (part_index(p, "kappa") < p->count)
        put_argument(c->in, p, part_index(p, "kappa"), make_number(c->in, 0.25));
    if (part_index(p, "seed") < p->count)
        put_argument(c->in, p, part_index(p, "seed"), make_number(c->in, 1));
    if (arg_value(c, "sites") && arg_value(c, "clusters"))
        raise_at(c, find_argument(c, "clusters"), "Give sites or clusters, not both.");
    put_argument(c->in, p, part_index(p, "sites"),
                 arg_value(c, arg_value(c, "sites") ? "sites" : "clusters"));
    value *sizes = part_argument(p, "sites");
    if (part_index(p, "shape") < p->count && sizes && is_list(sizes) && !find_argument(c, "shape"))
        write_warning(c->in,
                      "%s are the sizes of clusters. For the sides of the lattice, write shape=%s.",
                      brief_text(c->in, sizes), brief_text(c->in, sizes));
    return finish(c, made);
}

static value *run_mix(call *c) {
    value *made = new_part(c->in, &mix_kind, NULL);
    part *p = object_data(made);
    arg_object(c, "a", &network_class);
    arg_object(c, "b", &network_class);
    arg_object(c, "driver", &model_class);
    put_argument(c->in, p, part_index(p, "first"), arg_value(c, "a"));
    put_argument(c->in, p, part_index(p, "second"), arg_value(c, "b"));
    put_argument(c->in, p, part_index(p, "weight"),
                 make_number(c->in, arg_number(c, "weight", 0.5)));
    put_argument(c->in, p, part_index(p, "driver"), arg_value(c, "driver"));
    finish_part(c->in, p, 0, NULL);
    return made;
}

const mp_complex *network_spectrum(interp *in, const mp_network *net) {
    mp_complex *values = scratch(in, mp_network_sites(net), sizeof *values);
    core_check(in, mp_network_spectrum(core_context(in), net, values));
    return values;
}

static value *run_spectrum(call *c) {
    value *given = arg_value(c, "net");
    if (class_of(given) == &metapopulation_class)
        given = part_argument(part_of(given), "net");
    else
        arg_object(c, "net", &network_class);
    setting *settings;
    size_t count = settings_of_call(c, given, &settings);
    const mp_network *net = part_of(with_settings(c->in, given, count, settings))->network;
    const mp_complex *values = network_spectrum(c->in, net);
    size_t sites = mp_network_sites(net);
    bool real = true;
    for (size_t i = 0; i < sites; i++)
        real &= values[i].im == 0;
    double *data;
    value *list = make_array_of(c->in, real ? AS_NUMBERS : AS_COMPLEX, 1, &sites, &data);
    for (size_t i = 0; i < sites; i++) {
        *data++ = values[i].re;
        if (!real)
            *data++ = values[i].im;
    }
    return list;
}

static const formal network_fields[] = {
    {"size", "The number of sites. Each argument is a field too."},
    {"clusters", "The size of each cluster."},
    {"names", "The names of the sites, if they have any."},
    {"matrix", "Entry (i, j) is the share of j's emigrants that reach i."},
    {0}};

const command network_commands[] = {
    {.name = "network",
     .run = run_network,
     .summary = "A network of sites, of a named kind or from a matrix.",
     .positional =
         (const formal[]){
             {"kind", "\"ring\", \"line\", \"global\", \"bipartite\", \"weighted\", \"lattice\", "
                      "\"star\", \"small-world\", \"random\", \"scale-free\", \"edges\" or "
                      "\"coordinates\"; or a square matrix."},
             {"sites", "The number of sites, or a list of cluster sizes."},
             {0}},
     .required = 1,
     .options = {(const formal[]){
         {"clusters", "The same as sites, for a list of sizes."},
         {"names", "A name for each site. Figures and tables show them, and only= and "
                   "site[\"name\"] take them."},
         {"balanced", "true: each link carries 1 / (largest degree) and the rest stay, so that all "
                      "sites can be in step."},
         {"oneway", "Ring, line: true sends from j to j + 1 only."},
         {"neighbours", "Ring (1), small world (2): the links on each side."},
         {"kappa",
          "Weighted: the weight of a link within a cluster (0.25); one between clusters has 1."},
         {"shape", "Lattice: its 1 to 3 sides, such as [10, 20]; by default nearly square."},
         {"periodic", "Lattice: true joins opposite edges."},
         {"p",
          "Random: the probability of a link (2 ln n / n). Small world: of rewiring one (0.2)."},
         {"links", "Scale-free: the links that each new site brings (2)."},
         {"seed",
          "Random, small world, scale-free: decides the links (1). In an analysis it is net.seed."},
         {"normalise", "Matrix, edges: true rescales what leaves each site to sum to 1."},
         {"edges", "Edges: a list of links, each [from, to] or [from, to, weight]."},
         {"coordinates", "Coordinates: [x, y] for each site."},
         {"geographic",
          "Coordinates: true if they are longitude and latitude; distances are then in km."},
         {"kernel", "Coordinates: \"exponential\" (the default), \"gaussian\", or a function of "
                    "distance / scale."},
         {"scale", "Coordinates: the kernel's distance."},
         {"cutoff", "Coordinates: the longest link."},
         {0}}},
     .settings = "Items of those, such as shape[1].",
     .details =
         "Entry (i, j) is the share of j's emigrants that reach i. A column sums to 1, or to 0 "
         "where nobody leaves. Clusters are runs of consecutive sites.\n\nEmigrants split equally "
         "among a site's links. On a bipartite network they split equally among the other "
         "clusters, "
         "and then among the sites of each. The hub of a star is site 1.",
     .fields = network_fields,
     .example = "network(\"bipartite\", [5, 3])\nnetwork([[0, 1], [1, 0]])"},
    {.name = "mix",
     .run = run_mix,
     .summary = "The network weight * a + (1 - weight) * b.",
     .positional = (const formal[]){{"a", "A network; its parameters are reached as first.NAME."},
                                    {"b", "One with as many sites; second.NAME."},
                                    {"weight", "Between 0 and 1; by default 0.5."},
                                    {0}},
     .required = 2,
     .options = {(const formal[]){{"driver",
                                   "A model of one component. The weight takes one step of it "
                                   "before each generation's migration."},
                                  {0}}},
     .fields = network_fields,
     .example = "mix(network(\"ring\", 12), network(\"global\", 12), weight=0.7)"},
    {.name = "spectrum",
     .run = run_spectrum,
     .summary = "The eigenvalues of a network, largest real part first.",
     .positional = (const formal[]){{"net", "A network, or a metapopulation."}, {0}},
     .required = 1,
     .settings = "Parameters of the network.",
     .details = "They are real numbers if all are real, and otherwise all complex. Rings, lines, "
                "stars, periodic or balanced lattices, and global and "
                "cluster networks have closed forms at any size; others are limited to 4096 sites. "
                "A driven weight is taken at its start.",
     .example = "spectrum(network(\"ring\", 6))"},
    {0}};
