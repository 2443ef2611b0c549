/* The plugin my_model, for metapop. It starts as Hassell's model; make it yours.
 *
 * In a terminal, from the folder above this one:
 *     metapop plugin build my_model
 *     metapop plugin check my_model/my_model.so
 * In a notebook, again after every build:
 *     load_plugin("my_model/my_model.so")
 *     bifurcation(model("my_model"), r=1..80)
 */
#include <metapop/plugin.h>

/* The places of the components and the parameters, in the order of their lists below. */
enum { X };
enum { R, B };

/* One generation at one site. metapop runs it on many sites at once and on several threads, so it
 * must keep nothing between calls. Arithmetic, ?: and mp_exp() become fast vector code. */
MP_RULE(step) {
    double x = MP_STATE(X), r = MP_PARAMETER(R), b = MP_PARAMETER(B);
    double growth = r * mp_exp(-b * log(1 + x));
    MP_NEXT(X) = x * growth;

    /* MP_DERIVATIVE(i, j, ...) is the derivative of the next i by j. Leave out any that is always
     * zero. To do without them all, also remove MP_JACOBIAN below. */
    MP_DERIVATIVE(X, X, growth * (1 - b * x / (1 + x)));
}

/* Every list ends with {0}. */
static const mp_component components[] = {
    {.name = "x", .start = 0.5},
    {0},
};

/* `value` is the default. `low`, which is 0 unless given, and `high` bound what is valid. */
static const mp_parameter parameters[] = {
    {.name = "r", .meaning = "growth factor when rare", .value = 8, .high = INFINITY},
    {.name = "b", .meaning = "strength of crowding", .value = 6, .high = INFINITY},
    {0},
};

/* All abilities are optional. metapop/plugin.h describes the others, such as MP_EQUILIBRIA, whose
 * closed forms spare metapop a search. */
static const mp_ability abilities[] = {
    {MP_JACOBIAN, NULL},
    {0},
};

static const mp_model model = {
    .name = "my_model",
    .description = "One species with Hassell's density dependence",
    .latex = "x_{t+1} &= r\\, x_t\\, (1 + x_t)^{-b}",
    .equations = "x(t+1) = r x / (1 + x)^b",
    .time = MP_MAP, /* with MP_FLOW, the step gives rates of change */
    .components = components,
    .parameters = parameters,
    .step = step,
    .abilities = abilities,
};

/* The name of the family, and then each of its models. */
MP_PLUGIN("my_model", &model);
