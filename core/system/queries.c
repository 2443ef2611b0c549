/* What a system is: its shape, its sizes and the names of its quantities. */
#include "system/grid.h"
#include "system/system.h"

#include <stdio.h>
#include <string.h>

static bool same_scale(const mp_scale *a, const mp_scale *b, size_t components) {
    if (a->spread && b->spread ? !mp_same_links(a->spread, b->spread) : a->spread != b->spread)
        return false;
    const mp_system *driver = a->net->driver, *other = b->net->driver;
    return memcmp(a->moves, b->moves, components * sizeof(size_t)) == 0 &&
           mp_same_links(a->net, b->net) &&
           (driver && other ? mp_same_shape(driver, other) : driver == other);
}

bool mp_same_shape(const mp_system *a, const mp_system *b) {
    if (a->patch_count != b->patch_count || a->scale_count != b->scale_count ||
        a->saturates != b->saturates || !mp_same_grid(&a->grid, &b->grid))
        return false;
    for (size_t p = 0; p < a->patch_count; p++)
        if (a->patches[p].sites != b->patches[p].sites ||
            a->patches[p].is_random != b->patches[p].is_random ||
            !mp_same_form(a->patches[p].form, b->patches[p].form))
            return false;
    for (size_t s = 0; s < a->scale_count; s++)
        if (!same_scale(&a->scales[s], &b->scales[s], mp_components(a)))
            return false;
    return true;
}

const mp_names *mp_system_names(const mp_system *system) {
    return system->names;
}

const mp_patch *mp_patch_at(const mp_system *system, size_t site) {
    size_t low = 0, high = system->patch_count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (system->patches[middle].first <= site)
            low = middle;
        else
            high = middle;
    }
    return system->patches + low;
}

const mp_network *mp_driven_network(const mp_system *system) {
    for (size_t s = 0; s < system->scale_count; s++)
        if (system->scales[s].net->driver)
            return system->scales[s].net;
    return NULL;
}

mp_extent mp_system_extent(const mp_system *system) {
    const mp_form *form = mp_first_form(system);
    const mp_network *driven = mp_driven_network(system);
    return (mp_extent){
        .sites = system->sites,
        .levels = form->levels,
        .components = form->shape.components,
        .dimension = system->sites * form->levels * form->shape.components,
        .scales = system->scale_count,
        .group_sites = system->scale_count > 1 ? mp_group_sites(system) : 0,
        .fuzzy = form->fuzzy,
        .grid = system->grid,
        .is_flow = mp_is_flow(system),
        .is_random = system->is_random || (driven && driven->driver->is_random),
        .clusters = system->scale_count > 1
                        ? (mp_clusters){system->scales[1].net->sites, system->group_sizes}
                    : system->scale_count ? system->scales[0].net->clusters
                                          : (mp_clusters){1, &system->sites},
    };
}

const mp_model *mp_system_first_model(const mp_system *system) {
    return mp_first_form(system)->model;
}

size_t mp_observable_count(const mp_system *system) {
    const mp_form *first = mp_first_form(system);
    for (size_t p = 1; p < system->patch_count; p++) {
        const mp_form *form = system->patches[p].form;
        if (form->observable_count != first->observable_count ||
            form->own_observables != first->own_observables)
            return 0;
        for (size_t k = 0; k < first->own_observables; k++)
            if (strcmp(form->observables->names[k], first->observables->names[k]) != 0)
                return 0;
    }
    return first->observable_count;
}

size_t mp_quantity_count(const mp_system *system) {
    return mp_components(system) + mp_observable_count(system);
}

void mp_quantity_name(const mp_system *system, size_t index, char *name, size_t size) {
    const mp_form *form = mp_first_form(system);
    if (index < form->shape.components)
        mp_form_component_name(form, index, name, size);
    else
        (void)snprintf(name, size, "%s",
                       mp_form_observable_name(form, index - form->shape.components));
}
