/* The Ricker and logistic maps. */
#include <metapop/plugin.h>

MP_RULE(ricker_step) {
    double x = MP_STATE(0), r = MP_PARAMETER(0);
    double growth = mp_exp(r * (1 - x));
    MP_NEXT(0) = x * growth;
    MP_DERIVATIVE(0, 0, (1 - r * x) * growth);
}
MP_FUSE(ricker_fused, ricker_step, 1);

static void ricker_equilibrium(MP_UNUSED const mp_site *site, size_t index, double *state) {
    state[0] = (double)index;
}

static const mp_model ricker = {
    .name = "ricker",
    .description = "One species whose growth falls exponentially with its density",
    .citation = "W. E. Ricker, Stock and recruitment, 1954",
    .latex = "x_{t+1} &= x_t\\, e^{r(1 - x_t)}",
    .equations = "x(t+1) = x exp(r (1 - x))",
    .components = (const mp_component[]){{"x", 0.3}, {0}},
    .parameters =
        (const mp_parameter[]){
            {.name = "r", .meaning = "intrinsic growth rate", .value = 2.88, .high = INFINITY},
            {0},
        },
    .step = ricker_step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_FUSED, &ricker_fused},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){2, true, ricker_equilibrium}},
            {0},
        },
};

MP_RULE(logistic_step) {
    double x = MP_STATE(0), a = MP_PARAMETER(0);
    MP_NEXT(0) = a * x * (1 - x);
    MP_DERIVATIVE(0, 0, a * (1 - 2 * x));
}
MP_FUSE(logistic_fused, logistic_step, 1);

static void logistic_equilibrium(const mp_site *site, size_t index, double *state) {
    state[0] = index == 0 ? 0 : 1 - 1 / mp_value(site, 0);
}

static const mp_model logistic = {
    .name = "logistic",
    .description = "One species whose growth falls linearly with its density",
    .citation = "R. M. May, Simple mathematical models with very complicated dynamics, 1976",
    .latex = "x_{t+1} &= a\\, x_t (1 - x_t)",
    .equations = "x(t+1) = a x (1 - x)",
    .components = (const mp_component[]){{"x", 0.3}, {0}},
    .parameters =
        (const mp_parameter[]){
            {.name = "a",
             .meaning = "growth factor at low density; above 4, orbits escape",
             .value = 3.7,
             .high = INFINITY},
            {0},
        },
    .step = logistic_step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_FUSED, &logistic_fused},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){2, true, logistic_equilibrium}},
            {0},
        },
};

MP_PLUGIN("single-species", &ricker, &logistic);
