/* One species breeds and moves N times in a generation of the other. Within a sub-step both updates
 * use the old densities, and the predator survives each with gamma = survival^(1/N). */
#include "models.h"

enum { R, D, N, SURVIVAL };
enum { PREY, PREDATOR, EATEN }; /* EATEN sums the prey at the start of each sub-step */
enum { GAMMA, CONSTANTS };

static const mp_component components[] = {{"prey", 0.5}, {"predator", 0.5}, {0}};

#define PARAMETERS(rate, births)                                                                \
    (const mp_parameter[]) {                                                                    \
        {.name = "r", .meaning = "growth rate of the prey", .value = (rate), .high = INFINITY}, \
            {.name = "d",                                                                       \
             .meaning = "predators born for each prey",                                         \
             .value = (births),                                                                 \
             .high = INFINITY},                                                                 \
            {.name = "N",                                                                       \
             .meaning = "sub-steps in a generation",                                            \
             .type = MP_WHOLE,                                                                  \
             .flags = MP_STRUCTURAL,                                                            \
             .value = 2,                                                                        \
             .low = 1,                                                                          \
             .high = 1000},                                                                     \
            {.name = "survival",                                                                \
             .meaning = "of the predator, over a generation",                                   \
             .value = 0.9,                                                                      \
             .high = 1},                                                                        \
        {                                                                                       \
            0                                                                                   \
        }                                                                                       \
    }

static double gamma_of(const mp_site *site) {
    return pow(mp_value(site, SURVIVAL), 1 / mp_value(site, N));
}

static const char *prepare(const mp_site *site, double *constants) {
    constants[GAMMA] = gamma_of(site);
    return NULL;
}

static const mp_prepare_ability preparation = {CONSTANTS, prepare};

static bool is_last(const mp_shape *shape, size_t stage) {
    return stage + 1 == shape->stages;
}

/* ---- Fast prey ---- */

static const char *prey_layout(const mp_site *site, mp_shape *shape) {
    shape->stages = (size_t)mp_value(site, N);
    shape->accumulators = 1;
    return NULL;
}

static bool prey_moves_always(const mp_shape *shape, size_t stage, size_t component) {
    return component == PREY || is_last(shape, stage);
}

MP_BATCH_RULE(fast_prey_step) {
    const double breeding = is_last(mp_b.shape, MP_STAGE) ? 1 / MP_SHARED(N) : 0;
    MP_EACH_LANE {
        double h = MP_STATE(PREY), p = MP_STATE(PREDATOR), eaten = MP_STATE(EATEN) + h;
        double r = MP_PARAMETER(R), d = MP_PARAMETER(D) * breeding;
        double growth = mp_exp(r * (1 - h - p)), gain = MP_CONSTANT(GAMMA) + d * eaten;
        MP_NEXT(PREY) = h * growth;
        MP_NEXT(PREDATOR) = p * gain;
        MP_NEXT(EATEN) = eaten;
        MP_DERIVATIVE(PREY, PREY, growth * (1 - r * h));
        MP_DERIVATIVE(PREY, PREDATOR, -r * h * growth);
        MP_DERIVATIVE(PREDATOR, PREY, d * p);
        MP_DERIVATIVE(PREDATOR, PREDATOR, gain);
        MP_DERIVATIVE(PREDATOR, EATEN, d * p);
        MP_DERIVATIVE(EATEN, PREY, 1);
        MP_DERIVATIVE(EATEN, EATEN, 1);
    }
}

/* At coexistence the mean prey over the sub-steps, and the predator, have closed forms. The prey at
 * the start does not, and can have several values, so these are starts for the host's search,
 * from little prey up to N times the mean. */
enum { SMALL_GUESSES = 16, LARGE_GUESSES = 24, PREY_GUESSES = 2 + SMALL_GUESSES + LARGE_GUESSES };
static void fast_prey_equilibrium(const mp_site *site, size_t index, double *state) {

    double n = mp_value(site, N), survival = mp_value(site, SURVIVAL), gamma = gamma_of(site);
    double mean_prey = (1 - survival) * gamma / (mp_value(site, D) * survival);
    double rank = (double)index - (1 + SMALL_GUESSES);
    double share = rank > 0 ? pow(rank / LARGE_GUESSES, 2)
                            : pow(1.5, rank - 1) / (LARGE_GUESSES * LARGE_GUESSES);
    state[PREY] = index < 2 ? (double)index : mean_prey * n * share;
    state[PREDATOR] = index < 2 ? 0 : (1 - mean_prey) * n * (1 - gamma) / (1 - survival);
}

const mp_model fast_prey = {
    .name = "fast_prey",
    .description = "Prey that breed and move N times in a generation of their predator",
    .citation = ANDRADE,
    .latex = "h_{k+1} &= h_k\\, e^{r (1 - h_k - p_k)} && k = 0, \\dots, N - 1 \\\\ "
             "p_{k+1} &= \\gamma\\, p_k && k < N - 1, \\quad \\gamma = \\text{survival}^{1/N} \\\\ "
             "p_N &= p_{N-1} \\left(\\gamma + d\\, (h_0 + \\dots + h_{N-1}) / N\\right)",
    .equations = "in each of N sub-steps: prey(t+1) = prey exp(r (1 - prey - predator))\n"
                 "predator(t+1) = gamma predator, with gamma = survival^(1/N);\n"
                 "in the last: predator(t+1) = predator (gamma + d mean prey of the sub-steps)",
    .components = components,
    .parameters = PARAMETERS(3, 1.5),
    .step = fast_prey_step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_LAYOUT, &(const mp_layout_ability){prey_layout, prey_moves_always}},
            {MP_PREPARE, &preparation},
            {MP_EQUILIBRIA,
             &(const mp_equilibria_ability){PREY_GUESSES, false, fast_prey_equilibrium}},
            {0},
        },
};

/* ---- Fast predator ---- */

static const char *predator_layout(const mp_site *site, mp_shape *shape) {
    shape->stages = (size_t)mp_value(site, N);
    return NULL;
}

static bool predator_moves_always(const mp_shape *shape, size_t stage, size_t component) {
    return component == PREDATOR || is_last(shape, stage);
}

MP_BATCH_RULE(fast_predator_step) {
    const double breeding = is_last(mp_b.shape, MP_STAGE);
    MP_EACH_LANE {
        double h = MP_STATE(PREY), p = MP_STATE(PREDATOR), r = MP_PARAMETER(R), d = MP_PARAMETER(D);
        double growth = mp_exp(r * (breeding * (1 - h) - p)), gain = MP_CONSTANT(GAMMA) + d * h;
        MP_NEXT(PREY) = h * growth;
        MP_NEXT(PREDATOR) = p * gain;
        MP_DERIVATIVE(PREY, PREY, growth * (1 - breeding * r * h));
        MP_DERIVATIVE(PREY, PREDATOR, -r * h * growth);
        MP_DERIVATIVE(PREDATOR, PREY, d * p);
        MP_DERIVATIVE(PREDATOR, PREDATOR, gain);
    }
}

/* The third is coexistence if the prey changed little within a generation: a start for the search.
 */
static void fast_predator_equilibrium(const mp_site *site, size_t index, double *state) {
    state[PREY] = index == 2 ? (1 - gamma_of(site)) / mp_value(site, D) : (double)index;
    state[PREDATOR] = index == 2 ? (1 - state[PREY]) / mp_value(site, N) : 0;
}

const mp_model fast_predator = {
    .name = "fast_predator",
    .description = "Predators that breed and move N times in a generation of their prey",
    .citation = ANDRADE,
    .latex = "p_{k+1} &= p_k (\\gamma + d\\, h_k) && k = 0, \\dots, N - 1, \\quad "
             "\\gamma = \\text{survival}^{1/N} \\\\ "
             "h_{k+1} &= h_k\\, e^{-r p_k} && k < N - 1 \\\\ "
             "h_N &= h_{N-1}\\, e^{r (1 - h_{N-1} - p_{N-1})}",
    .equations = "in each of N sub-steps: predator(t+1) = predator (gamma + d prey), with gamma = "
                 "survival^(1/N)\n"
                 "prey(t+1) = prey exp(-r predator);\n"
                 "in the last: prey(t+1) = prey exp(r (1 - prey - predator))",
    .components = components,
    .parameters = PARAMETERS(4, 0.55),
    .step = fast_predator_step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_LAYOUT, &(const mp_layout_ability){predator_layout, predator_moves_always}},
            {MP_PREPARE, &preparation},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){3, false, fast_predator_equilibrium}},
            {0},
        },
};
