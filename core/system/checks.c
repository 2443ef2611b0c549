/* Whether the plain numbers of a system are valid. */
#include "system/grid.h"
#include "system/system.h"

static mp_status check_mu(mp_context *ctx, const double *mu, size_t components, bool is_flow) {
    for (size_t c = 0; c < components; c++)
        if (is_flow && !(mu[c] >= 0 && mu[c] < INFINITY))
            return MP_REFUSE(ctx,
                             "mu = %.10g is out of range: it is the rate of leaving a site, so it "
                             "must be finite and at least 0",
                             mu[c]);
        else if (!is_flow && !(mu[c] >= 0 && mu[c] <= 1))
            return MP_REFUSE(ctx,
                             "mu = %.10g is out of range: it is the share that leaves a site, "
                             "so it must be between 0 and 1",
                             mu[c]);
    return MP_OK;
}

/* Both ends of a uniform number must be valid, to rounding. */
static mp_status check_scatter(mp_context *ctx, const mp_patch *patch, const double *values) {
    const mp_form *form = patch->form;
    const mp_scatter *scatter = mp_patch_scatter(patch, values);
    for (int side = -1; side <= 1; side += 2) {
        double reach = side * (1 - 1e-12);
        for (size_t k = 0; k < form->parameters; k++)
            for (size_t i = 0, at = form->shape.offsets[k]; i < form->shape.lengths[k]; i++, at++)
                MP_TRY(mp_form_check_value(
                    ctx, form, k, i, values[patch->slots + at] + reach * scatter[at].uniform));
        for (size_t c = 0; c < form->shape.components; c++) {
            double end = values[patch->mu + c] + reach * scatter[form->shape.constants + c].uniform;
            MP_TRY(check_mu(ctx, &end, 1, false));
        }
    }
    return MP_OK;
}

mp_status mp_lane_check(mp_context *ctx, const mp_lane *lane, const double *passed) {
    const mp_system *system = lane->system;
    size_t components = mp_components(system), sites = mp_group_sites(system);
    for (const mp_patch *patch = system->patches;
         patch < system->patches + system->patch_count && patch->first < sites; patch++) {
        size_t same = patch->slots;
        while (passed && same < patch->mu && lane->values[same] == passed[same])
            same++;
        if (!passed || same < patch->mu)
            MP_TRY(mp_form_check(ctx, patch->form, lane->values + patch->slots));
        MP_TRY(system->grid.rank
                   ? mp_check_diffusion(ctx, lane)
                   : check_mu(ctx, lane->values + patch->mu, components, mp_is_flow(system)));
        if (patch->is_random)
            MP_TRY(check_scatter(ctx, patch, lane->values));
    }
    if (system->scale_count < 2)
        return MP_OK;
    const mp_scale *between = &system->scales[1];
    MP_TRY(check_mu(ctx, lane->values + between->mu, components, mp_is_flow(system)));
    for (size_t site = 0; between->spread && !mp_is_flow(system) && site < sites; site++)
        for (const double *mu = lane->values + between->mu;
             mu < lane->values + between->mu + components; mu++)
            if (*mu * between->leaving[site] > 1 + 1e-12)
                return MP_REFUSE(
                    ctx,
                    "column %zu of spread sums to %g, so with mu = %g more would leave "
                    "that site than it holds; lower one of them",
                    site + 1, between->leaving[site], *mu);
    return MP_OK;
}

mp_status mp_system_check(mp_context *ctx, const mp_system *system) {
    return mp_lane_check(ctx, &(mp_lane){system, system->values}, NULL);
}
