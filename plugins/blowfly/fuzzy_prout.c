/* Prout and McChesney's model with F, S and the share that leaves read from rule systems (Magnago's
 * section 4.2). That share follows the count before growth, so an accumulator carries it. */
#include "models.h"

enum { ENVIRONMENT = SPECIES + 1, FECUNDITY_RULES, SURVIVAL_RULES, EMIGRATION_RULES };
enum { COUNT, LEAVING };

/* f + s of each species, from Magnago's table 4.2. */
static const double decays[] = {0.001 + 0.0014, 0.001 + 0.003};

typedef struct rates {
    lane_row fecundity, survival, emigration;
} rates;

MP_INLINE void find_rates(const mp_batch mp_b, rates *r) {
    const size_t mp_lane = 0;
    const double *count = &MP_STATE(COUNT), *environment = &MP_PARAMETER(ENVIRONMENT);
    infer(mp_b, FECUNDITY_RULES, count, environment, r->fecundity);
    infer(mp_b, SURVIVAL_RULES, count, environment, r->survival);
    infer(mp_b, EMIGRATION_RULES, count, environment, r->emigration);
}

MP_BATCH_RULE(step) {
    rates r;
    double decay = decays[(size_t)MP_SHARED(SPECIES)];
    find_rates(mp_b, &r);
    MP_EACH_LANE {
        double n = MP_STATE(COUNT);
        MP_NEXT(COUNT) = r.fecundity[mp_lane] * r.survival[mp_lane] / 2 * mp_exp(-decay * n) * n;
        MP_NEXT(LEAVING) = r.emigration[mp_lane];
    }
}

MP_RULE(emigration) {
    MP_NEXT(COUNT) = MP_STATE(LEAVING);
}

MP_BATCH_RULE(observe) {
    rates r;
    find_rates(mp_b, &r);
    MP_EACH_LANE {
        MP_NEXT(0) = r.fecundity[mp_lane];
        MP_NEXT(1) = r.survival[mp_lane];
        MP_NEXT(2) = r.emigration[mp_lane];
    }
}

static const char *layout(MP_UNUSED const mp_site *site, mp_shape *shape) {
    shape->accumulators = 1;
    return NULL;
}

const mp_model fuzzy_prout = {
    .name = "fuzzy_prout",
    .description = "Prout and McChesney's blowflies, with rates and emigration from rule systems",
    .citation = MAGNAGO,
    .latex = "N_{t+1} &= \\tfrac12 F(N_t, E)\\, S(N_t, E)\\, e^{-(f + s) N_t} N_t \\\\ "
             "\\mu &= m(N_t, E)",
    .equations = "N(t+1) = F(N, E) S(N, E) exp(-(f + s) N) N / 2\nmu = m(N, E)",
    .components = (const mp_component[]){{"N", 200}, {0}},
    .parameters =
        (const mp_parameter[]){
            SPECIES_PARAMETER,
            {.name = "environment",
             .meaning = "E, from hostile to favourable",
             .value = 0.6,
             .high = 1},
            RULES_PARAMETER("fecundity_rules", 2, "prout-{species}-fecundity",
                            "fecundity F, from the count and the environment"),
            RULES_PARAMETER("survival_rules", 2, "prout-{species}-survival",
                            "survival S, from the count and the environment"),
            RULES_PARAMETER("emigration_rules", 2, "prout-emigration",
                            "share m that leaves, from the count and the environment"),
            {0},
        },
    .step = step,
    .abilities =
        (const mp_ability[]){
            {MP_LAYOUT, &(const mp_layout_ability){layout, NULL}},
            {MP_MOVEMENT, &(const mp_movement_ability){emigration, NULL}},
            {MP_OBSERVABLES,
             &(const mp_observables_ability){
                 (const char *const[]){"fecundity", "survival", "emigration", NULL}, observe}},
            {0},
        },
};
