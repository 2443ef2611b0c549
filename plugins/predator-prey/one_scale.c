/* A Ricker prey and its specialist predator. */
#include "models.h"

enum { R, D, GAMMA };

MP_RULE(step) {
    double h = MP_STATE(0), p = MP_STATE(1);
    double r = MP_PARAMETER(R), d = MP_PARAMETER(D), gamma = MP_PARAMETER(GAMMA);
    double growth = mp_exp(r * (1 - h - p));
    MP_NEXT(0) = h * growth;
    MP_NEXT(1) = p * (gamma + d * h);
    MP_DERIVATIVE(0, 0, growth * (1 - r * h));
    MP_DERIVATIVE(0, 1, -r * h * growth);
    MP_DERIVATIVE(1, 0, d * p);
    MP_DERIVATIVE(1, 1, gamma + d * h);
}
MP_FUSE(fused, step, 2);

/* Nobody, the prey alone, and both. */
static void equilibrium(const mp_site *site, size_t index, double *state) {
    state[0] = index == 2 ? (1 - mp_value(site, GAMMA)) / mp_value(site, D) : (double)index;
    state[1] = index == 2 ? 1 - state[0] : 0;
}

const mp_model predator_prey = {
    .name = "predator_prey",
    .description = "A Ricker prey and its specialist predator",
    .citation = ANDRADE,
    .latex = "h_{t+1} &= h_t\\, e^{r (1 - h_t - p_t)} && \\text{prey} \\\\ "
             "p_{t+1} &= p_t (\\gamma + d\\, h_t) && \\text{predator}",
    .equations = "prey(t+1) = prey exp(r (1 - prey - predator))\n"
                 "predator(t+1) = predator (gamma + d prey)",
    .components = (const mp_component[]){{"prey", 0.5}, {"predator", 0.5}, {0}},
    .parameters =
        (const mp_parameter[]){
            {.name = "r", .meaning = "growth rate of the prey", .value = 1.8, .high = INFINITY},
            {.name = "d",
             .meaning = "predators born for each prey",
             .value = 1.3,
             .high = INFINITY},
            {.name = "gamma", .meaning = "survival of the predator", .value = 0.9, .high = 1},
            {0},
        },
    .step = step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_FUSED, &fused},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){3, true, equilibrium}},
            {0},
        },
};
