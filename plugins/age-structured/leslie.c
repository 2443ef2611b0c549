/* Any number of age classes, without and with density-dependent recruitment. */
#include "models.h"

enum { G, P, RECRUITMENT, ALPHA, BETA };

static const char *layout(const mp_site *site, mp_shape *shape) {
    shape->components = site->shape->lengths[G];
    if (site->shape->lengths[P] + 1 != shape->components)
        return "the survival list p must be one shorter than the fertility list g; set both "
               "together";
    return NULL;
}

/* Leaves the offspring w in the first class, and ages the rest. */
MP_INLINE void project(const mp_batch mp_b, const bool mp_derive) {
    MP_EACH_LANE {
        MP_NEXT(0) = 0;
    }
    for (size_t age = 0; age < MP_COMPONENTS; age++)
        MP_EACH_LANE {
            MP_NEXT(0) += MP_ITEM(G, age) * MP_STATE(age);
        }
    for (size_t age = 0; age + 1 < MP_COMPONENTS; age++)
        MP_EACH_LANE {
            MP_NEXT(age + 1) = MP_ITEM(P, age) * MP_STATE(age);
            MP_DERIVATIVE(age + 1, age, MP_ITEM(P, age));
        }
}

MP_BATCH_RULE(leslie_step) {
    project(mp_b, mp_derive);
    for (size_t age = 0; age < MP_COMPONENTS; age++)
        MP_EACH_LANE {
            MP_DERIVATIVE(0, age, MP_ITEM(G, age));
        }
}

/* The slope of recruitment waits in the first entry of the Jacobian, which is finished last. */
MP_INLINE void recruit(const mp_batch mp_b, const bool mp_derive, const bool is_ricker) {
    MP_EACH_LANE {
        double w = MP_NEXT(0), alpha = MP_PARAMETER(ALPHA), power = MP_CONSTANT(0);
        double recruited = phi(is_ricker, alpha, power, w);
        MP_NEXT(0) = w * recruited;
        MP_DERIVATIVE(0, 0, recruited * relative_slope(is_ricker, alpha, power, w));
    }
}

MP_BATCH_RULE(crowded_step) {
    project(mp_b, mp_derive);
    if (MP_SHARED(RECRUITMENT) == RICKER)
        recruit(mp_b, mp_derive, true);
    else
        recruit(mp_b, mp_derive, false);
    for (size_t age = MP_COMPONENTS; age-- > 0;)
        MP_EACH_LANE {
            MP_DERIVATIVE(0, age, MP_WRITTEN(0, 0) * MP_ITEM(G, age));
        }
}

MP_BATCH_RULE(observe) {
    MP_EACH_LANE {
        MP_NEXT(0) = MP_NEXT(1) = 0;
    }
    for (size_t age = 0; age < MP_COMPONENTS; age++)
        MP_EACH_LANE {
            MP_NEXT(0) += MP_ITEM(G, age) * MP_STATE(age);
            MP_NEXT(1) += MP_STATE(age);
        }
}

static void extinction(const mp_site *site, MP_UNUSED size_t index, double *state) {
    for (size_t age = 0; age < site->shape->components; age++)
        state[age] = 0;
}

static const char *prepare(const mp_site *site, double *constants) {
    constants[0] = recruitment_power(site, RECRUITMENT);
    return NULL;
}

/* phi(w) = 1 / R0, and the classes stand as the survival to each. */
static void equilibrium(const mp_site *site, size_t index, double *state) {
    double r0 = 0;
    for (size_t age = 0; age < site->shape->components; age++) {
        state[age] = age == 0 ? 1 : state[age - 1] * mp_list(site, P)[age - 1];
        r0 += mp_list(site, G)[age] * state[age];
    }
    double w = mp_value(site, RECRUITMENT) == RICKER
                   ? log(r0)
                   : expm1(log(r0) / recruitment_power(site, RECRUITMENT));
    for (size_t age = 0; age < site->shape->components; age++)
        state[age] = index == 0 ? 0 : state[age] * w / (mp_value(site, ALPHA) * r0);
}

/* Near the equilibrium, where there is one, since densities scale with 1 / (alpha R0). */
static void start(const mp_site *site, double *state) {
    equilibrium(site, 1, state);
    bool persists = state[0] > 0;
    for (size_t age = 0; age < site->shape->components; age++)
        state[age] = persists ? state[age] * (age == 0 ? 1.01 : 0.99) : 0.1 / mp_value(site, ALPHA);
}

#define CLASS_PARAMETERS(...)                                                            \
    {.name = "g",                                                                        \
     .meaning = "fertility of each class",                                               \
     .type = MP_LIST,                                                                    \
     .list = (const double[]){__VA_ARGS__},                                              \
     .length = 3,                                                                        \
     .high = INFINITY},                                                                  \
    {                                                                                    \
        .name = "p", .meaning = "survival from each class to the next", .type = MP_LIST, \
        .list = (const double[]){0.6, 0.4}, .length = 2, .high = 1                       \
    }

static const mp_component classes[] = {{"x", 1}, {0}};
static const mp_layout_ability by_fertilities = {.layout = layout};
static const mp_observables_ability totals = {(const char *const[]){"w", "total", NULL}, observe};

const mp_model leslie = {
    .name = "leslie",
    .description = "Any number of age classes, with constant fertility and survival",
    .citation = "P. H. Leslie, On the use of matrices in certain population mathematics, 1945",
    .latex = "x_{1,t+1} &= w_t = \\textstyle\\sum_l g_l\\, x_{l,t} \\\\ "
             "x_{l+1,t+1} &= p_l\\, x_{l,t}",
    .equations = "x1(t+1) = w = sum of g[l] x[l]\n"
                 "x[l+1](t+1) = p[l] x[l]",
    .components = classes,
    .parameters = (const mp_parameter[]){CLASS_PARAMETERS(0, 1.2, 1.5), {0}},
    .step = leslie_step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_LAYOUT, &by_fertilities},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){1, true, extinction}},
            {MP_OBSERVABLES, &totals},
            {0},
        },
};

const mp_model age_structured = {
    .name = "age_structured",
    .description = "Any number of age classes, with Ricker, Beverton-Holt or Hassell recruitment",
    .citation = ANDRADE,
    .latex = "x_{1,t+1} &= w_t\\, \\varphi(w_t), \\quad w = \\textstyle\\sum_l g_l\\, x_l \\\\ "
             "x_{l+1,t+1} &= p_l\\, x_{l,t} \\\\ "
             "\\varphi(w) &= e^{-\\alpha w}, \\ (1 + \\alpha w)^{-1} \\text{ or } (1 + \\alpha "
             "w)^{-\\beta}",
    .equations = "x1(t+1) = w phi(w), w = sum of g[l] x[l]\n"
                 "x[l+1](t+1) = p[l] x[l]\n"
                 "phi = exp(-alpha w), 1 / (1 + alpha w) or (1 + alpha w)^-beta",
    .components = classes,
    .parameters = (const mp_parameter[]){CLASS_PARAMETERS(4, 30, 40), RECRUITMENT_PARAMETERS, {0}},
    .step = crowded_step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_LAYOUT, &by_fertilities},
            {MP_PREPARE, &(const mp_prepare_ability){1, prepare}},
            {MP_START, &(const mp_start_ability){start}},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){2, true, equilibrium}},
            {MP_OBSERVABLES, &totals},
            {0},
        },
};
