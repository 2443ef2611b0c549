/* The logistic map on fuzzy numbers, by Zadeh's extension. Each alpha-level [low, high] goes to
 * its exact image; interval arithmetic on x (1 - x) would give wider, wrong levels. */
#include <metapop/plugin.h>

enum { A, LEVELS };

MP_RULE(step) {
    double low = MP_STATE(0), high = MP_STATE(1);
    double a_low = MP_ITEM(A, 0), a_high = MP_ITEM(A, 1);
    double g_low = low * (1 - low), g_high = high * (1 - high);
    /* g is least at the end farther from 1/2, and greatest at the point nearest to it. */
    double least = g_low < g_high ? g_low : g_high, at_an_end = g_low < g_high ? g_high : g_low;
    double side = (low - 0.5) * (high - 0.5), most = side <= 0 ? 0.25 : at_an_end;
    /* Outside [0, 1], g is negative and the ends of the rate change places. */
    double a_least = least < 0 ? a_high : a_low, a_most = most < 0 ? a_low : a_high;
    MP_NEXT(0) = a_least * least;
    MP_NEXT(1) = a_most * most;

    /* At a single point the derivative is that of a level which has just opened. */
    double low_is_least = low + high < 1 ? 1 : 0, a_moving = side < 0 ? 0 : a_most;
    MP_DERIVATIVE(0, 0, low_is_least * a_least * (1 - 2 * low));
    MP_DERIVATIVE(0, 1, (1 - low_is_least) * a_least * (1 - 2 * high));
    MP_DERIVATIVE(1, 0, (1 - low_is_least) * a_moving * (1 - 2 * low));
    MP_DERIVATIVE(1, 1, low_is_least * a_moving * (1 - 2 * high));
}

/* The fixed levels of Magnago's table 2.1. Where one does not exist it is not a fixed point, and
 * the host leaves it out. */
static void fixed_level(const mp_site *site, size_t index, double *state) {
    double a_low = mp_list(site, A)[0], a = mp_list(site, A)[1];
    double peak = a / 4, gap = sqrt((a + 1) * (a - 3));
    const double levels[][2] = {
        {0, 0},
        {1 - 1 / a_low, 1 - 1 / a},
        {0, a <= 2 ? 1 - 1 / a : peak},
        {(1 + a - gap) / (2 * a), (1 + a + gap) / (2 * a)},
        {a_low * peak * (1 - peak), peak},
    };
    state[0] = levels[index][0];
    state[1] = levels[index][1];
}

static const mp_model fuzzy_logistic = {
    .name = "fuzzy_logistic",
    .description = "The logistic map on fuzzy numbers, with a crisp or fuzzy rate",
    .citation = "K. F. Magnago, Abordagem Fuzzy em Modelos Populacionais Discretos: "
                "Metapopulação de Moscas Varejeiras, 2005",
    .latex = "[u_{t+1}]^\\alpha &= \\{\\, a\\, x (1 - x) : a \\in [a]^\\alpha,\\ "
             "x \\in [u_t]^\\alpha \\,\\}",
    .equations =
        "each level of u(t+1) is the set of a x (1 - x), with a and x in that level of a and u",
    .components = (const mp_component[]){{"low", 0.4}, {"high", 0.6}, {0}},
    .parameters =
        (const mp_parameter[]){
            {.name = "a",
             .meaning = "growth factor, crisp or fuzzy",
             .type = MP_FUZZY,
             .value = 3.48,
             .high = INFINITY},
            {.name = "levels",
             .meaning = "evenly spaced alpha-levels",
             .type = MP_WHOLE,
             .flags = MP_LEVELS,
             .value = 101,
             .low = 2,
             .high = 100001},
            {0},
        },
    .step = step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){5, false, fixed_level}},
            {0},
        },
};

MP_PLUGIN("logistic-fuzzy", &fuzzy_logistic);
