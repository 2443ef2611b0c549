/* Starting the orbits of a batch, advancing them, and judging whether they hold. */
#include "base/random.h"
#include "sweep/work.h"

/* The row of MP_CLUSTER_STARTS. */
static size_t cluster_of(const mp_system *system, size_t site) {
    if (system->scale_count > 1)
        return site % mp_group_sites(system);
    const size_t *sizes = mp_system_extent(system).clusters.sizes;
    size_t cluster = 0;
    while (site >= sizes[cluster])
        site -= sizes[cluster++];
    return cluster;
}

void mp_start_of(const mp_work *work, size_t lane, size_t site, bool noisy, double *state) {
    const mp_lane *own = &work->lanes[lane];
    const mp_patch *patch = mp_patch_at(own->system, site);
    const mp_form *form = patch->form;
    size_t components = form->shape.components, size = form->levels * components;
    for (size_t level = 0; level < form->levels; level++) {
        mp_site parameters = mp_form_site(form, own->values + patch->slots, level);
        mp_form_start(form, &parameters, state + level * components);
    }

    mp_start_kind kind = work->options->start_kind;
    mp_vector given = mp_work_list(work, lane, MP_STARTS);
    size_t row = kind == MP_SITE_STARTS      ? site
                 : kind == MP_CLUSTER_STARTS ? cluster_of(own->system, site)
                                             : 0;
    double noise = *mp_work_list(work, lane, MP_NOISE).data;
    uint64_t seed = (uint64_t)*mp_work_list(work, lane, MP_SEED).data;
    for (size_t k = 0; k < size; k++) {
        bool is_given = given.count > 0 && !isnan(given.data[row * size + k]);
        if (is_given)
            state[k] = given.data[row * size + k];
        /* One factor for a whole fuzzy number keeps its levels nested. */
        if (noisy && !(is_given && kind == MP_SITE_STARTS))
            state[k] *=
                1 + noise * (2 * mp_uniform(seed, site * components + (form->fuzzy ? 0 : k)) - 1);
    }
}

mp_status mp_work_engine(mp_work *work, bool linear, bool exact, mp_engine **out) {
    MP_TRY(mp_engine_create(work->arena, work->width, work->lanes, linear, out));
    mp_extent extent = mp_system_extent(work->lanes->system);
    double *state = mp_doubles(work->arena, extent.dimension);
    MP_TRY(work->arena->status);
    for (size_t lane = 0; lane < work->width; lane++) {
        for (size_t site = 0; site < extent.sites; site++) {
            MP_TRY(mp_poll(work->ctx));
            mp_start_of(work, lane, site, !exact && extent.sites > 1,
                        state + site * extent.levels * extent.components);
        }
        mp_engine_set(*out, lane, state);
    }
    return MP_OK;
}

mp_status mp_advance(const mp_work *work, mp_engine *e, size_t steps) {
    for (size_t t = 0; t < steps; t++) {
        MP_TRY(mp_poll(work->ctx));
        mp_engine_step(e);
    }
    return MP_OK;
}

bool mp_orbit_holds(mp_work *work, const mp_engine *e, size_t lane) {
    if (e->driver && e->stray[lane] != 0) {
        mp_explain(work->ctx,
                   "the driver took the weight of the mix to %g, outside [0, 1]; choose a driver "
                   "that stays within it, such as logistic with a up to 4",
                   e->stray[lane]);
        mp_fail(work, lane);
        return false;
    }
    bool escaped = mp_engine_escaped(e, lane);
    if (escaped)
        mp_conclude(work, lane, MP_POINT_DIVERGED);
    return !escaped;
}
