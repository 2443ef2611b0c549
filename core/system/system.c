/* Building systems, and freeing them. */
#include "system/system.h"

#include "system/grid.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Room for the patches and their values, and for `sizes` numbers that begin with the first moves.
 */
static mp_status allocate(mp_context *ctx, size_t patches, size_t values, size_t sizes,
                          mp_system **out) {
    size_t bytes = sizeof(mp_system) + patches * sizeof(mp_patch) + values * sizeof(double) +
                   sizes * sizeof(size_t);
    MP_TRY(mp_afford(ctx, (double)bytes, "the system", "Use fewer sites."));
    mp_system *system = calloc(1, bytes);
    if (!system)
        return MP_OUT_OF_MEMORY(ctx);
    system->references = 1;
    system->patches = (mp_patch *)(system + 1);
    system->values = (double *)(system->patches + patches);
    system->scales[0].moves = (size_t *)(system->values + values);
    *out = system;
    return MP_OK;
}

/* The values of a patch. */
static size_t patch_size(const mp_form *form, bool is_random) {
    size_t components = form->shape.components;
    return mp_form_size(form) + components +
           (is_random ? 2 * (form->shape.constants + components) : 0);
}

static bool is_random(const mp_sites *sites) {
    bool any = sites->model->is_random;
    for (size_t c = 0; sites->mu_scatter && c < mp_components(sites->model); c++)
        any |= mp_is_scattered(sites->mu_scatter[c]);
    return any;
}

/* Appends a patch whose values are all 0. */
static mp_patch *open_patch(mp_system *system, size_t count, mp_form *form, bool is_random) {
    mp_patch *patch = system->patches + system->patch_count++;
    *patch = (mp_patch){system->sites,
                        count,
                        mp_form_retain(form),
                        system->value_count,
                        system->value_count + mp_form_size(form),
                        is_random};
    memset(system->values + patch->slots, 0, patch_size(form, is_random) * sizeof(double));
    system->value_count += patch_size(form, is_random);
    system->sites += count;
    system->is_random |= is_random;
    return patch;
}

/* Appends sites, to the last patch if they are just like it. */
static void add_sites(mp_system *system, const mp_sites *sites) {
    const mp_system *lone = sites->model;
    mp_form *form = lone->patches->form;
    mp_patch *patch = open_patch(system, sites->count, form, is_random(sites));
    size_t components = form->shape.components, size = system->value_count - patch->slots;
    double *values = system->values + patch->slots;
    memcpy(values, lone->values, lone->value_count * sizeof(double));
    memcpy(system->values + patch->mu, sites->mu, components * sizeof(double));
    if (patch->is_random && sites->mu_scatter)
        memcpy(values + size - 2 * components, sites->mu_scatter, components * sizeof(mp_scatter));

    bool alike = patch > system->patches && mp_same_form(patch[-1].form, form) &&
                 patch[-1].is_random == patch->is_random;
    for (size_t i = 0; alike && i < size; i++)
        alike = values[i] == system->values[patch[-1].slots + i];
    if (alike) {
        patch[-1].sites += sites->count;
        mp_form_release(form);
        system->patch_count--;
        system->value_count -= size;
    }
}

/* What happens once in a step has no place in a flow. */
static mp_status check_flow(mp_context *ctx, const mp_system *sites, const mp_network *net,
                            const size_t *moves, bool is_random) {
    if (!mp_is_flow(sites))
        return MP_OK;
    for (size_t c = 0; moves && c < mp_components(sites); c++)
        if (moves[c] != 1)
            return MP_REFUSE(
                ctx,
                "a flow migrates all the time, so it has no count of moves; change the rate mu");
    if (net && net->driver)
        return MP_REFUSE(ctx, "a driver changes a network step by step, and a flow has no steps");
    return is_random ? MP_REFUSE(ctx, "a random parameter is drawn at each step, and a flow has no "
                                      "steps: its effect would depend on how long a draw lasts. "
                                      "Make the start random, or sweep the parameter")
                     : MP_OK;
}

static mp_status create_lone(mp_context *ctx, mp_form *form, const double *slots, bool is_random,
                             mp_system **out) {
    MP_TRY(allocate(ctx, 1, patch_size(form, is_random), 0, out));
    open_patch(*out, 1, form, is_random);
    memcpy((*out)->values, slots, mp_form_size(form) * sizeof(double));
    return MP_OK;
}

mp_status mp_system_randomise(mp_context *ctx, const mp_system *model,
                              const mp_scatter *const *scatters, mp_system **out) {
    mp_form *form = model->patches->form;
    for (size_t k = 0; k < form->parameters; k++)
        if (scatters[k])
            MP_TRY(mp_may_be_random(ctx, &form->model->parameters[k]));
    MP_TRY(check_flow(ctx, model, NULL, NULL, true));
    MP_TRY(create_lone(ctx, form, model->values, true, out));
    mp_scatter *own = (mp_scatter *)mp_patch_scatter((*out)->patches, (*out)->values);
    for (size_t k = 0; k < form->parameters; k++)
        for (size_t i = 0; scatters[k] && i < form->shape.lengths[k]; i++)
            own[form->shape.offsets[k] + i] =
                scatters[k][form->model->parameters[k].type == MP_LIST ? i : 0];
    return MP_OK;
}

mp_status mp_system_model(mp_context *ctx, const mp_model *model, const mp_setting *settings,
                          mp_system **out) {
    mp_form *form = NULL;
    MP_TRY(mp_form_create(ctx, model, settings, &form));
    mp_status status = create_lone(ctx, form, form->slots, false, out);
    mp_form_release(form);
    return status;
}

static mp_status check_neighbours(mp_context *ctx, const mp_form *a, const mp_form *b) {
    if (a->shape.components != b->shape.components)
        return MP_REFUSE(ctx,
                         "%s has %zu component%s and %s has %zu; the models of all sites need the "
                         "same number",
                         a->model->name, a->shape.components, a->shape.components == 1 ? "" : "s",
                         b->model->name, b->shape.components);
    if (a->model->time != b->model->time)
        return MP_REFUSE(ctx, "%s and %s cannot share a network: one is a map and the other a flow",
                         a->model->name, b->model->name);
    if (a->fuzzy != b->fuzzy || a->levels != b->levels)
        return MP_REFUSE(ctx, "the sites must be all crisp, or all fuzzy with the same levels");
    if (a->shape.stages != b->shape.stages || a->shape.accumulators != b->shape.accumulators ||
        (a->shape.stages > 1 && a->model != b->model))
        return MP_REFUSE(ctx, "the models of all sites must have the same stages in a generation");
    return MP_OK;
}

mp_status mp_system_metapopulation(mp_context *ctx, size_t count, const mp_sites *sites,
                                   mp_network *net, const size_t *moves, bool saturation,
                                   mp_system **out) {
    size_t total = 0, values = 0;
    for (const mp_sites *part = sites; part < sites + count; part++) {
        if (part->model->scale_count > 0 || part->count == 0)
            return MP_REFUSE(ctx, "each site needs a lone model");
        const mp_form *form = mp_first_form(part->model);
        MP_TRY(check_neighbours(ctx, mp_first_form(sites->model), form));
        MP_TRY(check_flow(ctx, part->model, net, moves, is_random(part)));
        total += part->count;
        values += patch_size(form, is_random(part));
    }
    if (count == 0 || total != net->sites)
        return MP_REFUSE(ctx, "there are models for %zu sites, but the network has %zu", total,
                         net->sites);
    size_t components = mp_components(sites->model);
    mp_system *system = NULL;
    MP_TRY(allocate(ctx, count, values, components, &system));
    for (const mp_sites *part = sites; part < sites + count; part++) {
        mp_rule *const *rules = mp_first_form(part->model)->rules;
        add_sites(system, part);
        system->saturates |= saturation && rules[MP_CAPACITY_RULE];
        system->has_movement |= system->saturates || rules[MP_EMIGRATION_RULE];
    }
    system->scale_count = 1;
    system->scales[0].net = mp_network_retain(net);
    system->names = mp_names_retain(net->names);
    for (size_t c = 0; c < components; c++)
        system->scales[0].moves[c] = moves ? moves[c] : 1;
    *out = system;
    return MP_OK;
}

static mp_status check_nesting(mp_context *ctx, const mp_system *inner, const mp_network *net) {
    if (inner->scale_count != 1 || inner->grid.rank > 0)
        return MP_REFUSE(
            ctx, "a group must be a metapopulation of models: there are at most two scales");
    if (inner->sites > MP_MOST_SITES / net->sites)
        return MP_REFUSE(ctx, "too many sites: the limit is 10^7");
    if (net->driver && mp_driven_network(inner))
        return MP_REFUSE(ctx, "a system can have only one driver");
    return MP_OK;
}

static mp_status set_spread(mp_context *ctx, mp_scale *scale, size_t sites, const double *spread) {
    mp_context inner = *ctx;
    mp_status status =
        mp_network_matrix(&inner, (mp_clusters){1, &sites}, spread, true, &scale->spread);
    if (status != MP_OK)
        mp_explain(ctx, "in spread, %s", inner.message);
    for (size_t k = 0; k < sites * sites; k++)
        scale->leaving[k % sites] += spread[k];
    return status;
}

static const char *name_or_number(const mp_network *net, size_t site, char *number, size_t size) {
    snprintf(number, size, "%zu", site + 1);
    return net->names ? mp_name(net->names, site) : number;
}

static mp_status name_nested_sites(mp_context *ctx, mp_system *system) {
    const mp_network *within = system->scales[0].net, *between = system->scales[1].net;
    if (!within->names && !between->names)
        return MP_OK;
    MP_TRY(mp_names_create(ctx, &system->names));
    for (size_t site = 0, place = 0; site < system->sites; site++) {
        char group[24], own[24], *name;
        MP_TRY(mp_poll(ctx));
        if (asprintf(&name, "%s/%s",
                     name_or_number(between, site / within->sites, group, sizeof group),
                     name_or_number(within, site % within->sites, own, sizeof own)) < 0)
            return MP_OUT_OF_MEMORY(ctx);
        mp_status status = mp_names_add(ctx, system->names, name, &place);
        free(name);
        MP_TRY(status);
        if (place != site)
            return MP_REFUSE(ctx, "the name \"%s\" would stand for two sites; rename a group",
                             mp_name(system->names, place));
    }
    return MP_OK;
}

mp_status mp_system_nested(mp_context *ctx, const mp_system *inner, mp_network *net,
                           const double *mu, const double *spread, const size_t *moves,
                           mp_system **out) {
    MP_TRY(check_nesting(ctx, inner, net));
    MP_TRY(check_flow(ctx, inner, net, moves, false));
    size_t components = mp_components(inner), groups = net->sites, sites = inner->sites;
    size_t copies = inner->patch_count > 1 ? groups : 1, values = inner->value_count + components;
    mp_system *system = NULL;
    MP_TRY(allocate(ctx, copies * inner->patch_count, values + (spread ? sites : 0),
                    2 * components + groups, &system));
    for (size_t group = 0; group < copies; group++)
        for (size_t p = 0; p < inner->patch_count; p++) {
            mp_patch *patch = &system->patches[system->patch_count++];
            *patch = inner->patches[p];
            patch->first += group * sites;
            patch->sites *= groups / copies;
            mp_form_retain(patch->form);
        }
    system->sites = groups * sites;
    system->is_random = inner->is_random;
    system->saturates = inner->saturates;
    system->has_movement = inner->has_movement;
    system->value_count = values;
    memcpy(system->values, inner->values, inner->value_count * sizeof(double));
    memcpy(system->values + inner->value_count, mu, components * sizeof(double));

    mp_scale *within = &system->scales[0], *between = &system->scales[1];
    system->scale_count = 2;
    within->net = mp_network_retain(inner->scales[0].net);
    *between = (mp_scale){mp_network_retain(net), within->moves + components, inner->value_count,
                          NULL, system->values + values};
    for (size_t c = 0; c < components; c++) {
        within->moves[c] = inner->scales[0].moves[c];
        between->moves[c] = moves ? moves[c] : 1;
    }
    system->group_sizes = between->moves + components;
    for (size_t group = 0; group < groups; group++)
        system->group_sizes[group] = sites;
    mp_status status = spread ? set_spread(ctx, between, sites, spread) : MP_OK;
    if (status == MP_OK)
        status = name_nested_sites(ctx, system);
    if (status == MP_OK)
        *out = system;
    else
        mp_system_release(system);
    return status;
}

mp_system *mp_system_retain(mp_system *system) {
    system->references++;
    return system;
}

void mp_system_release(mp_system *system) {
    if (!system || --system->references > 0)
        return;
    for (size_t p = 0; p < system->patch_count; p++)
        mp_form_release(system->patches[p].form);
    for (size_t s = 0; s < system->scale_count; s++) {
        mp_network_release(system->scales[s].net);
        mp_network_release(system->scales[s].spread);
    }
    mp_names_release(system->names);
    free(system);
}

const mp_system *mp_lone_site(mp_arena *arena, const mp_system *system, size_t patch) {
    mp_system *lone = mp_take(arena, 1, sizeof *lone + sizeof(mp_patch));
    if (!lone)
        return NULL;
    *lone = (mp_system){.sites = 1, .patch_count = 1, .patches = (mp_patch *)(lone + 1)};
    lone->patches[0] = system->patches[patch];
    lone->patches[0].first = 0;
    lone->patches[0].sites = 1;
    return lone;
}
