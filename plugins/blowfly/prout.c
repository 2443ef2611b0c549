/* Prout and McChesney's model of a head count N: half the adults are females, and crowding lowers
 * both their fecundity and the survival of their larvae. */
#include "models.h"

enum { FECUNDITY, SURVIVAL, FECUNDITY_DECAY, SURVIVAL_DECAY };

MP_RULE(step) {
    double n = MP_STATE(0), decay = MP_PARAMETER(FECUNDITY_DECAY) + MP_PARAMETER(SURVIVAL_DECAY);
    double growth = MP_PARAMETER(FECUNDITY) * MP_PARAMETER(SURVIVAL) / 2 * mp_exp(-decay * n);
    MP_NEXT(0) = growth * n;
    MP_DERIVATIVE(0, 0, (1 - decay * n) * growth);
}
MP_FUSE(fused, step, 1);

static void equilibrium(const mp_site *site, size_t index, double *state) {
    double rate = mp_value(site, FECUNDITY) * mp_value(site, SURVIVAL) / 2;
    state[0] = index == 0
                   ? 0
                   : log(rate) / (mp_value(site, FECUNDITY_DECAY) + mp_value(site, SURVIVAL_DECAY));
}

const mp_model prout = {
    .name = "prout",
    .description = "Blowflies whose fecundity and survival fall exponentially with their number",
    .citation = "T. Prout and F. McChesney, Competition among immatures affects their adult "
                "fertility: population dynamics, 1985",
    .latex = "N_{t+1} &= \\tfrac12 F S\\, e^{-(f + s) N_t} N_t",
    .equations = "N(t+1) = F S exp(-(f + s) N) N / 2",
    .components = (const mp_component[]){{"N", 200}, {0}},
    .parameters =
        (const mp_parameter[]){
            {.name = "F",
             .meaning = "eggs of a female without crowding",
             .value = 27.11,
             .high = INFINITY},
            {.name = "S", .meaning = "survival without crowding", .value = 0.565, .high = 1},
            {.name = "f",
             .meaning = "decay of fecundity for each fly",
             .value = 0.001,
             .high = INFINITY},
            {.name = "s",
             .meaning = "decay of survival for each fly",
             .value = 0.003,
             .high = INFINITY},
            {0},
        },
    .step = step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_FUSED, &fused},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){2, true, equilibrium}},
            {0},
        },
};
