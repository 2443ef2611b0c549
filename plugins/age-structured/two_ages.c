/* Two age classes with density-dependent recruitment, in the two numbers that decide stability:
 * H = -R0 w* phi'(w*), the strength of density dependence at the equilibrium, and m1 = g1 / R0,
 * the share of a lifetime's offspring born in the first class. */
#include "models.h"

enum { H, M1, P1, RECRUITMENT, ALPHA, BETA };

enum { G1, G2, POWER, CONSTANTS };

static double net_reproduction(const mp_site *site) {
    double h = mp_value(site, H), power = recruitment_power(site, RECRUITMENT);
    return mp_value(site, RECRUITMENT) == RICKER ? exp(h) : pow(1 - h / power, -power);
}

static const char *prepare(const mp_site *site, double *constants) {
    if (mp_value(site, RECRUITMENT) != RICKER &&
        mp_value(site, H) >= recruitment_power(site, RECRUITMENT))
        return mp_value(site, RECRUITMENT) == HASSELL
                   ? "Hassell recruitment needs H below beta; lower H or raise beta"
                   : "Beverton-Holt recruitment needs H below 1";
    double r0 = net_reproduction(site), m1 = mp_value(site, M1);
    constants[G1] = m1 * r0;
    constants[G2] = (1 - m1) * r0 / mp_value(site, P1);
    constants[POWER] = recruitment_power(site, RECRUITMENT);
    return NULL;
}

MP_INLINE void advance(const mp_batch mp_b, const bool mp_derive, const bool is_ricker) {
    MP_EACH_LANE {
        double young = MP_STATE(0), alpha = MP_PARAMETER(ALPHA), power = MP_CONSTANT(POWER);
        double w = MP_CONSTANT(G1) * young + MP_CONSTANT(G2) * MP_STATE(1);
        double recruited = phi(is_ricker, alpha, power, w);
        double slope = recruited * relative_slope(is_ricker, alpha, power, w);
        MP_NEXT(0) = w * recruited;
        MP_NEXT(1) = MP_PARAMETER(P1) * young;
        MP_DERIVATIVE(0, 0, MP_CONSTANT(G1) * slope);
        MP_DERIVATIVE(0, 1, MP_CONSTANT(G2) * slope);
        MP_DERIVATIVE(1, 0, MP_PARAMETER(P1));
    }
}

/* With the choice a constant in each call, neither loop computes the other's formula. */
MP_BATCH_RULE(step) {
    if (MP_SHARED(RECRUITMENT) == RICKER)
        advance(mp_b, mp_derive, true);
    else
        advance(mp_b, mp_derive, false);
}

MP_RULE(observe) {
    MP_NEXT(0) = MP_CONSTANT(G1) * MP_STATE(0) + MP_CONSTANT(G2) * MP_STATE(1);
    MP_NEXT(1) = MP_STATE(0) + MP_STATE(1);
}

static void equilibrium(const mp_site *site, size_t index, double *state) {
    double h = mp_value(site, H), w = h / mp_value(site, ALPHA);
    if (mp_value(site, RECRUITMENT) != RICKER)
        w /= recruitment_power(site, RECRUITMENT) - h;
    state[0] = index == 0 ? 0 : w / net_reproduction(site);
    state[1] = mp_value(site, P1) * state[0];
}

/* Densities scale with 1 / R0, so a fixed start could crash the population in one step. */
static void start(const mp_site *site, double *state) {
    equilibrium(site, 1, state);
    state[0] *= 1.01;
    state[1] *= 0.99;
}

const mp_model two_ages = {
    .name = "two_ages",
    .description = "Two age classes with Ricker, Beverton-Holt or Hassell recruitment",
    .citation = ANDRADE,
    .latex = "x_{1,t+1} &= w_t\\, \\varphi(w_t), \\quad x_{2,t+1} = p_1 x_{1,t} \\\\ "
             "w &= R_0 \\left(m_1 x_1 + (1 - m_1)\\, x_2 / p_1\\right) \\\\ "
             "\\varphi(w) &= e^{-\\alpha w}, \\quad R_0 = e^H && \\text{Ricker} \\\\ "
             "\\varphi(w) &= (1 + \\alpha w)^{-\\beta}, \\quad R_0 = (1 - H/\\beta)^{-\\beta} && "
             "\\text{Hassell; Beverton-Holt if } \\beta = 1",
    .equations = "x1(t+1) = w phi(w), x2(t+1) = p1 x1, w = R0 (m1 x1 + (1 - m1) x2 / p1)\n"
                 "Ricker: phi = exp(-alpha w), R0 = exp(H)\n"
                 "Hassell: phi = (1 + alpha w)^-beta, R0 = (1 - H / beta)^-beta\n"
                 "Beverton-Holt: Hassell with beta = 1",
    .components = (const mp_component[]){{.name = "x1"}, {.name = "x2"}, {0}},
    .parameters =
        (const mp_parameter[]){
            {.name = "H",
             .meaning = "strength of density dependence at the equilibrium",
             .value = 2.75,
             .high = 700},
            {.name = "m1",
             .meaning = "share of offspring born in class 1",
             .value = 0.2,
             .high = 1},
            {.name = "p1",
             .meaning = "survival from class 1 to class 2",
             .value = 1,
             .high = 1,
             .flags = MP_ABOVE_LOW},
            RECRUITMENT_PARAMETERS,
            {0},
        },
    .step = step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_PREPARE, &(const mp_prepare_ability){CONSTANTS, prepare}},
            {MP_START, &(const mp_start_ability){start}},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){2, true, equilibrium}},
            {MP_OBSERVABLES,
             &(const mp_observables_ability){(const char *const[]){"w", "total", NULL}, observe}},
            {0},
        },
};
