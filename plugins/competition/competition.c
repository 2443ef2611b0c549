/* Two Ricker species that compete. */
#include <metapop/plugin.h>

enum { R1, R2, BETA1, BETA2 };

MP_RULE(step) {
    double x = MP_STATE(0), y = MP_STATE(1);
    double r1 = MP_PARAMETER(R1), r2 = MP_PARAMETER(R2);
    double beta1 = MP_PARAMETER(BETA1), beta2 = MP_PARAMETER(BETA2);
    double e1 = mp_exp(r1 * (1 - x) - beta1 * y), e2 = mp_exp(r2 * (1 - y) - beta2 * x);
    double next_x = x * e1, next_y = y * e2;
    MP_NEXT(0) = next_x;
    MP_NEXT(1) = next_y;
    MP_DERIVATIVE(0, 0, e1 * (1 - r1 * x));
    MP_DERIVATIVE(0, 1, -beta1 * next_x);
    MP_DERIVATIVE(1, 0, -beta2 * next_y);
    MP_DERIVATIVE(1, 1, e2 * (1 - r2 * y));
}
MP_FUSE(fused, step, 2);

/* Nobody, each species alone, and both. */
static void equilibrium(const mp_site *site, size_t index, double *state) {
    double r1 = mp_value(site, R1), r2 = mp_value(site, R2);
    double beta1 = mp_value(site, BETA1), beta2 = mp_value(site, BETA2);
    double determinant = r1 * r2 - beta1 * beta2;
    state[0] = index == 3 ? r2 * (r1 - beta1) / determinant : index == 1;
    state[1] = index == 3 ? r1 * (r2 - beta2) / determinant : index == 2;
}

static const mp_model competition = {
    .name = "competition",
    .description = "Two Ricker species that compete",
    .citation = "O. D. da Silva, Modelo Metapopulacional de Múltiplas Espécies em Ambiente "
                "Heterogêneo, 2018",
    .latex = "x_{t+1} &= x_t\\, e^{r_1 (1 - x_t) - \\beta_1 y_t} \\\\ "
             "y_{t+1} &= y_t\\, e^{r_2 (1 - y_t) - \\beta_2 x_t}",
    .equations = "x(t+1) = x exp(r1 (1 - x) - beta1 y)\n"
                 "y(t+1) = y exp(r2 (1 - y) - beta2 x)",
    .components = (const mp_component[]){{"x", 0.5}, {"y", 0.4}, {0}},
    .parameters =
        (const mp_parameter[]){
            {.name = "r1", .meaning = "growth rate of x", .value = 3.5, .high = INFINITY},
            {.name = "r2", .meaning = "growth rate of y", .value = 3.8, .high = INFINITY},
            {.name = "beta1", .meaning = "effect of y on x", .value = 1.2, .high = INFINITY},
            {.name = "beta2", .meaning = "effect of x on y", .value = 1, .high = INFINITY},
            {0},
        },
    .step = step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_FUSED, &fused},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){4, true, equilibrium}},
            {0},
        },
};

MP_PLUGIN("competition", &competition);
