/* Models on a network. */
#include "commands/systems/metapopulation.h"
#include "commands/data/dataset.h"
#include "commands/systems/network.h"
#include "commands/systems/random.h"
#include "commands/systems/sites.h"
#include "language/writing.h"

#include <stdlib.h>
#include <string.h>

enum { MODEL, NET, MU, MOVES, SATURATION };
enum { MOST_MOVES = 1000 };

mp_network *network_argument(interp *in, const part *p) {
    value *given = part_argument(p, "net");
    if (class_of(given) != &network_class)
        raise_error(in, "net must be a network, not %s. Make one with network().", describe(given));
    return part_of(given)->network;
}

placed survey_models(interp *in, const part *p) {
    value *models = p->arguments[MODEL];
    const mp_network *net = network_argument(in, p);
    size_t count = inner_count(in, models), sites = mp_network_sites(net);
    mp_clusters clusters = mp_network_clusters(net);
    if (count != 1 && count != clusters.count && count != sites)
        raise_error(in,
                    "There are %zu models for a network of %zu sites in %zu cluster%s. Give one "
                    "model, one for each cluster, or one for each site.",
                    count, sites, clusters.count, clusters.count == 1 ? "" : "s");
    for (size_t k = 0; k < count; k++)
        if (class_of(inner_item(in, models, k)) != &model_class)
            raise_error(in, "A metapopulation needs a model, or a list of models, not %s.",
                        describe(inner_item(in, models, k)));
    mp_extent extent = mp_system_extent(part_of(inner_item(in, models, 0))->system);
    extent.sites = sites;
    extent.clusters = clusters;
    extent.scales = 1;
    return (placed){.extent = extent,
                    .rows = count,
                    .kind = count == 1                ? MP_ONE_START
                            : count == clusters.count ? MP_CLUSTER_STARTS
                                                      : MP_SITE_STARTS};
}

static size_t row_at(mp_start_kind kind, size_t cluster, size_t site) {
    return kind == MP_ONE_START ? 0 : kind == MP_CLUSTER_STARTS ? cluster : site;
}

size_t *read_moves(interp *in, value *given, mp_extent extent) {
    extent.scales = 0;
    placed moves = read_placed(in, "moves", given, extent, false);
    size_t *counts = scratch(in, moves.width, sizeof *counts);
    for (size_t c = 0; c < moves.width; c++)
        counts[c] = count_for(in, "moves", make_number(in, moves.data[c]), 0, MOST_MOVES);
    return counts;
}

static const mp_movement_ability *movement_of(value *model) {
    static const mp_movement_ability none = {0};
    const mp_ability *ability = mp_find_ability(part_of(model)->model, MP_MOVEMENT);
    return ability ? ability->table : &none;
}

/* Whether some site leaves its emigration to mu, and whether some has a capacity. */
typedef struct needs {
    bool mu, saturation;
} needs;

static needs needs_of(interp *in, const part *p) {
    needs found = {0};
    for (size_t k = 0, count = inner_count(in, p->arguments[MODEL]); k < count; k++) {
        const mp_movement_ability *own = movement_of(inner_item(in, p->arguments[MODEL], k));
        found.mu |= !own->emigration;
        found.saturation |= own->capacity != NULL;
    }
    return found;
}

static value *mu_of(interp *in, const part *p) {
    return p->arguments[MU] ? p->arguments[MU] : make_number(in, 0.1);
}

static bool saturation_of(interp *in, const part *p) {
    return !p->arguments[SATURATION] || flag_for(in, "saturation", p->arguments[SATURATION]);
}

static void build(interp *in, part *p) {
    placed models = survey_models(in, p);
    if (p->arguments[MU])
        put_argument(in, p, MU,
                     columns_by_site(in, p->arguments[MU],
                                     mp_network_names(network_argument(in, p)), models.extent,
                                     false));
    needs needed = needs_of(in, p);
    if (!needed.mu && p->arguments[MU])
        raise_error(in, "The model %s sets its own emigration, so leave mu out.",
                    part_of(inner_item(in, p->arguments[MODEL], 0))->model->name);
    scattered shares = read_scattered(in, "mu", mu_of(in, p), models.extent, false, 0, NULL);
    placed mu = shares.means;
    if (needed.mu)
        put_argument(in, p, MU, mu_of(in, p));
    if (needed.saturation)
        put_argument(in, p, SATURATION, make_bool(in, saturation_of(in, p)));
    mp_clusters clusters = models.extent.clusters;
    refuse_split_fuzzy(in, &mu);
    bool by_site = models.kind == MP_SITE_STARTS || mu.kind == MP_SITE_STARTS;
    mp_sites *sites = scratch(in, by_site ? models.extent.sites : clusters.count, sizeof *sites),
             *next = sites;
    for (size_t q = 0, site = 0; q < clusters.count; q++)
        for (size_t end = site + clusters.sizes[q]; site < end; site += next++->count)
            *next = (mp_sites){
                by_site ? 1 : clusters.sizes[q],
                part_of(inner_item(in, p->arguments[MODEL], row_at(models.kind, q, site)))->system,
                mu.data + row_at(mu.kind, q, site) * mu.width,
                shares.scatter ? shares.scatter + row_at(mu.kind, q, site) * mu.width : NULL};
    core_check(in, mp_system_metapopulation(core_context(in), (size_t)(next - sites), sites,
                                            part_of(p->arguments[NET])->network,
                                            read_moves(in, p->arguments[MOVES], models.extent),
                                            saturation_of(in, p), &p->system));
}

/* ---- Settings ---- */

/* A setting of the models at sites `first` up to `end`. */
typedef struct local_setting {
    setting setting;
    size_t first, end;
    bool used, applies;
    value *by_site; /* a list with the value of each site, or NULL */
} local_setting;

/* Neighbours with the same model and the same settings share the changed model. */
static value *changed_model(interp *in, value *model, size_t site, size_t count, local_setting *all,
                            value *last[2]) {
    bool same = model == last[0];
    for (local_setting *s = all; s < all + count; s++) {
        bool applies =
            site >= s->first && site < s->end &&
            nature_of(in, part_of(model), s->setting.step_count, s->setting.steps) != ABSENT;
        same &= applies == s->applies && !(applies && s->by_site);
        s->setting.given = s->by_site ? list_item(in, s->by_site, site) : s->setting.given;
        s->used |= s->applies = applies;
    }
    if (same)
        return last[1];
    setting *own = scratch(in, count, sizeof *own);
    size_t found = 0;
    for (local_setting *s = all; s < all + count; s++)
        if (s->applies)
            own[found++] = s->setting;
    last[0] = model;
    return last[1] = with_settings(in, model, found, own);
}

/* A list given for a parameter that takes one value has one for each site. Otherwise NULL. */
static value *values_by_site(interp *in, const part *p, const setting *s) {
    if (s->step_count > 1 || type_of(s->given) != VALUE_LIST)
        return NULL;
    for (size_t k = 0, count = inner_count(in, p->arguments[MODEL]); k < count; k++) {
        const part *model = part_of(inner_item(in, p->arguments[MODEL], k));
        size_t own = part_index(model, s->steps->name);
        if (own < model->count && model->model->parameters[own].type == MP_LIST &&
            s->steps->index_count == 0)
            return NULL;
    }
    const mp_network *net = network_argument(in, p);
    value *list = column_by_site(in, s->given, mp_network_names(net), mp_network_sites(net));
    if (list_length(in, list) != mp_network_sites(net))
        raise_error(
            in,
            "%s must be one value, or a list with one for each of the %zu sites, not a list "
            "of %zu. To sweep several values in an analysis, write each(a, b, c).",
            s->steps->name, mp_network_sites(net), list_length(in, list));
    return list;
}

static void set_models(interp *in, part *p, size_t count, const setting *settings) {
    placed models = survey_models(in, p);
    mp_clusters clusters = models.extent.clusters;
    mp_start_kind kind = models.kind;
    local_setting *all = scratch(in, count, sizeof *all);
    for (size_t k = 0; k < count; k++) {
        const setting *s = &settings[k];
        all[k] = (local_setting){.setting = *s, .end = models.extent.sites};
        all[k].by_site = values_by_site(in, p, s);
        kind = all[k].by_site ? MP_SITE_STARTS : kind;
        if (!names_a_place(s->step_count, s->steps))
            continue;
        all[k].setting = (setting){s->step_count - 1, s->steps + 1, s->given};
        sites_of_place(in, s->steps, clusters, &all[k].first, &all[k].end);
        mp_start_kind needed =
            strcmp(s->steps->name, "site") == 0 ? MP_SITE_STARTS : MP_CLUSTER_STARTS;
        kind = needed > kind ? needed : kind;
    }
    list_builder *changed = builder_new(in);
    value *last[2] = {NULL, NULL};
    for (size_t q = 0, first = 0; q < (kind == MP_ONE_START ? 1 : clusters.count);
         first += clusters.sizes[q++])
        for (size_t site = first; site < first + (kind == MP_SITE_STARTS ? clusters.sizes[q] : 1);
             site++) {
            interp_poll(in);
            value *model = inner_item(in, p->arguments[MODEL], row_at(models.kind, q, site));
            builder_add(changed, changed_model(in, model, site, count, all, last));
        }
    for (size_t k = 0; k < count; k++)
        if (!all[k].used)
            raise_error(in, "The model there has no parameter %s.", all[k].setting.steps->name);
    put_argument(in, p, MODEL, kind == MP_ONE_START ? last[1] : builder_finish(changed));
}

/* The parameter to which a setting goes. `model.` and `net.` are taken off it. */
static size_t route(interp *in, const part *p, setting *s) {
    size_t own = part_index(p, s->steps->name);
    if (own < p->count && s->step_count > 1)
        *s = (setting){s->step_count - 1, s->steps + 1, s->given};
    if (own < p->count)
        return own;
    if (names_a_place(s->step_count, s->steps))
        return s->step_count == 2 && strcmp(s->steps[1].name, "mu") == 0 ? MU : MODEL;
    return nature_within(in, p->arguments[MODEL], s->step_count, s->steps) != ABSENT ? MODEL : NET;
}

/* Values by site stay in their places, so another network must not move the sites. */
static void check_site_order(interp *in, const part *p, value *before) {
    const mp_names *old = mp_network_names(part_of(before)->network),
                   *names = mp_network_names(network_argument(in, p));
    size_t count = mp_names_count(names);
    value *mu = p->arguments[MU];
    if (names == old || count != mp_names_count(old) ||
        (inner_count(in, p->arguments[MODEL]) != count && inner_count(in, mu) != count))
        return;
    for (size_t site = 0; site < count; site++) {
        size_t place = mp_names_find(old, mp_name(names, site));
        if (place != site && place < count)
            raise_error(
                in,
                "\"%s\" is site %zu of this network and site %zu of the one before, so it would "
                "get "
                "another site's values. Read the network with names=, in the earlier order.",
                mp_name(names, site), site + 1, place + 1);
    }
}

/* The network comes first, since it says where the clusters are, and then the models, which say
 * how many components there are. */
static void apply(interp *in, part *p, size_t count, const setting *settings) {
    setting *routed = scratch(in, (SATURATION + 1) * count, sizeof *routed);
    size_t counts[SATURATION + 1] = {0};
    value *net_before = p->arguments[NET];
    for (size_t k = 0; k < count; k++) {
        setting s = settings[k];
        size_t own = part_index(p, s.steps->name);

        if (s.step_count == 1 && own < p->count &&
            (own <= NET || own == SATURATION || s.steps->index_count == 0)) {
            set_argument(in, p, own, &s);
        } else {
            size_t to = route(in, p, &s);
            routed[to * count + counts[to]++] = s;
        }
    }
    if (class_of(p->arguments[NET]) == &network_class)
        put_argument(in, p, NET,
                     with_settings(in, p->arguments[NET], counts[NET], routed + NET * count));
    check_site_order(in, p, net_before);
    const mp_names *names = mp_network_names(network_argument(in, p));
    for (size_t to = MODEL; to <= MU; to++)
        for (setting *s = routed + to * count; s < routed + to * count + counts[to]; s++)
            *s = with_site_number(in, names, *s);
    if (counts[MODEL] > 0)
        set_models(in, p, counts[MODEL], routed + MODEL * count);
    for (size_t to = MU; to <= MOVES; to++) {
        if (counts[to] == 0)
            continue;
        mp_extent extent = survey_models(in, p).extent;
        extent.scales = to == MU;
        if (to == MU)
            put_argument(in, p, MU, columns_by_site(in, mu_of(in, p), names, extent, false));
        scattered items = read_scattered(in, part_parameter(p, to).name,
                                         to == MU ? mu_of(in, p) : p->arguments[to], extent, false,
                                         counts[to], routed + to * count);
        put_argument(in, p, to, scattered_value(in, &items));
    }
}

const part_kind metapopulation_kind = {
    .cls = &metapopulation_class,
    .parameters = (const parameter[]){{"model", INNER},
                                      {"net", INNER},
                                      {"mu", PLAIN},
                                      {"moves", WHOLE},
                                      {"saturation", OTHER},
                                      {0}},
    .build = build,
    .apply = apply,
};

static value *run_metapopulation(call *c) {
    value *contents = arg_value(c, "models"), *mu = arg_value(c, "mu");
    bool nested = class_of(contents) == &metapopulation_class;
    value *made = new_part(c->in, nested ? &nested_kind : &metapopulation_kind, NULL);
    part *p = object_data(made);
    put_argument(c->in, p, part_index(p, nested ? "inner" : "model"), contents);
    put_argument(c->in, p, part_index(p, "net"), arg_value(c, "net"));
    put_argument(c->in, p, part_index(p, "mu"), mu || !nested ? mu : make_number(c->in, 0.1));
    put_argument(c->in, p, part_index(p, "moves"), make_number(c->in, 1));
    network_argument(c->in, p);
    if (!nested)
        survey_models(c->in, p);
    if (mu)
        warn_if_hidden(c->in, p, "mu");
    if (!nested && find_argument(c, "spread"))
        raise_at(c, find_argument(c, "spread"),
                 "spread is for two scales, where the first argument is itself a metapopulation.");

    setting *settings;
    size_t count = settings_of_call(c, made, &settings);
    finish_part(c->in, p, count, settings);
    return checked_part(c->in, made);
}

const command metapopulation_commands[] = {
    {.name = "metapopulation",
     .run = run_metapopulation,
     .summary = "Puts models on a network: in each generation, growth and then migration.",
     .positional =
         (const formal[]){
             {"models",
              "One model, one for each cluster, or one for each site. Or a metapopulation, of "
              "which each site of the network is then a copy: a group."},
             {"net", "The network."},
             {"mu", "The share that leaves a site, or for a flow the rate: one number, one for "
                    "each component, "
                    "or one such for each cluster or site. By default 0.1; leave it out where the "
                    "model sets its own emigration."},
             {0}},
     .required = 2,
     .options = {(const formal[]){
         {"moves", "How many times in a row each component moves; by default 1."},
         {"saturation", "Whether a site with a capacity sends back the migrants that it cannot "
                        "hold; by default true."},
         {"spread", "On two scales: mu * spread[k][i] of a group's site i leaves it, for site k of "
                    "other groups. By default every entry is 1 / (sites of a group)."},
         {0}}},
     .settings = "Parameters of the models or the network, such as cluster[2].r=3.",
     .details =
         "Every parameter of its models and its network is a parameter of it. r=2 sets every "
         "site, cluster[2].r=2 and site[3].r=2 one place, and mu[1]=0.3 the first component's "
         "share. A bare name goes to the outermost part that has it; model.NAME and net.NAME "
         "reach the others.\n\nOn two scales a bare mu or sites is that between groups; inner.mu "
         "and inner.sites are those within them.",
     .example = "m = model(\"competition\")\nmetapopulation([m, m(r1=1.5, r2=1.8)], "
                "network(\"bipartite\", [20, 20]), mu=[0.3, 0.2])"},
    {0}};
