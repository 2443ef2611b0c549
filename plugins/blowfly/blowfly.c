/* Magnago's chapters 5 and 6. Rule systems turn a site's occupancy x = N / K and its abiotic
 * quality into an environment, and those into fecundity, survival and the share that leaves. */
#include "models.h"

enum {
    ABIOTIC = SPECIES + 1,
    FECUNDITY_RULES,
    ENVIRONMENT_RULES,
    SURVIVAL_RULES,
    EMIGRATION_RULES
};
enum { CAPACITY };

/* ceil(Fmax Smax / (2 e (f + s))): the most that Prout and McChesney's model gives each species. */
static const double largest_capacities[] = {493, 658};

/* A product that is whole but for rounding must not go up. */
static double capacity_of(const mp_site *site) {
    double most = largest_capacities[(size_t)mp_value(site, SPECIES)];
    return ceil(most * mp_value(site, ABIOTIC) * (1 - 1e-14));
}

static const char *prepare(const mp_site *site, double *constants) {
    constants[CAPACITY] = capacity_of(site);
    return NULL;
}

static void start(const mp_site *site, double *state) {
    state[0] = capacity_of(site) / 2;
}

typedef struct conditions {
    lane_row occupancy, environment, fecundity, survival;
} conditions;

MP_INLINE void find_environment(const mp_batch mp_b, conditions *c) {
    lane_row abiotic;
    MP_EACH_LANE {
        double count = MP_STATE(0), room = MP_CONSTANT(CAPACITY);
        c->occupancy[mp_lane] = count / (count == 0 ? 1 : room);
        abiotic[mp_lane] = MP_PARAMETER(ABIOTIC);
    }
    infer(mp_b, ENVIRONMENT_RULES, c->occupancy, abiotic, c->environment);
}

MP_INLINE void find_conditions(const mp_batch mp_b, conditions *c) {
    find_environment(mp_b, c);
    infer(mp_b, FECUNDITY_RULES, c->occupancy, NULL, c->fecundity);
    infer(mp_b, SURVIVAL_RULES, c->environment, NULL, c->survival);
}

MP_BATCH_RULE(step) {
    conditions c;
    find_conditions(mp_b, &c);
    MP_EACH_LANE {
        MP_NEXT(0) = c.fecundity[mp_lane] * c.survival[mp_lane] / 2 * MP_STATE(0);
    }
}

MP_BATCH_RULE(emigration) {
    conditions c;
    find_environment(mp_b, &c);
    infer(mp_b, EMIGRATION_RULES, c.environment, NULL, mp_b.next);
}

MP_RULE(capacity) {
    MP_NEXT(0) = MP_CONSTANT(CAPACITY);
}

static const char *const observables[] = {"fecundity",  "survival", "environment",
                                          "emigration", "rate",     NULL};

MP_BATCH_RULE(observe) {
    conditions c;
    lane_row leaving;
    find_conditions(mp_b, &c);
    infer(mp_b, EMIGRATION_RULES, c.environment, NULL, leaving);
    MP_EACH_LANE {
        MP_NEXT(0) = c.fecundity[mp_lane];
        MP_NEXT(1) = c.survival[mp_lane];
        MP_NEXT(2) = c.environment[mp_lane];
        MP_NEXT(3) = leaving[mp_lane];
        MP_NEXT(4) = c.fecundity[mp_lane] * c.survival[mp_lane] / 2;
    }
}

/* Guesses for the host's search: empty, and nearly full. */
static void equilibrium(const mp_site *site, size_t index, double *state) {
    state[0] = index == 0 ? 0 : 0.9 * capacity_of(site);
}

const mp_model blowfly = {
    .name = "blowfly",
    .description = "Blowflies on a site of limited capacity, with all rates from rule systems",
    .citation = MAGNAGO,
    .latex = "N_{t+1} &= \\tfrac12 F(x_t)\\, S(E(x_t, c))\\, N_t, \\qquad x = N / K, \\quad "
             "K = \\lceil c\\, K_{\\max} \\rceil \\\\ \\mu &= m(E(x_{t+1}, c))",
    .equations = "N(t+1) = F(x) S(E(x, c)) N / 2, with x = N / K and K = ceil(c Kmax)\n"
                 "mu = m(E(x(t+1), c))",
    .components = (const mp_component[]){{"N", 0}, {0}},
    .parameters =
        (const mp_parameter[]){
            SPECIES_PARAMETER,
            {.name = "abiotic", .meaning = "quality c of the site", .value = 0.7, .high = 1},
            RULES_PARAMETER("fecundity_rules", 1, "{species}-fecundity",
                            "fecundity F, from the occupancy"),
            RULES_PARAMETER("environment_rules", 2, "environment",
                            "environment E, from the occupancy and the abiotic quality"),
            RULES_PARAMETER("survival_rules", 1, "{species}-survival",
                            "survival S, from the environment"),
            RULES_PARAMETER("emigration_rules", 1, "{species}-emigration",
                            "share m that leaves, from the environment after growth"),
            {0},
        },
    .step = step,
    .abilities =
        (const mp_ability[]){
            {MP_PREPARE, &(const mp_prepare_ability){1, prepare}},
            {MP_START, &(const mp_start_ability){start}},
            {MP_EXACT_START, NULL},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){2, false, equilibrium}},
            {MP_MOVEMENT, &(const mp_movement_ability){emigration, capacity}},
            {MP_OBSERVABLES, &(const mp_observables_ability){observables, observe}},
            {0},
        },
};
