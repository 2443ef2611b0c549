/* A host that crowds itself, and a parasitoid that searches for it at random. */
#include <metapop/plugin.h>

enum { HOST, PARASITOID };
enum { R, A };

MP_RULE(step) {
    double h = MP_STATE(HOST), p = MP_STATE(PARASITOID);
    double r = MP_PARAMETER(R), a = MP_PARAMETER(A);
    double escape = mp_exp(-a * p), growth = mp_exp(r * (1 - h)) * escape;
    MP_NEXT(HOST) = h * growth;
    MP_NEXT(PARASITOID) = h * (1 - escape);

    MP_DERIVATIVE(HOST, HOST, growth * (1 - r * h));
    MP_DERIVATIVE(HOST, PARASITOID, -a * h * growth);
    MP_DERIVATIVE(PARASITOID, HOST, 1 - escape);
    MP_DERIVATIVE(PARASITOID, PARASITOID, a * h * escape);
}

static const mp_component components[] = {
    {.name = "host", .start = 0.5},
    {.name = "parasitoid", .start = 0.2},
    {0},
};

static const mp_parameter parameters[] = {
    {.name = "r", .meaning = "growth rate of the host", .value = 2, .high = INFINITY},
    {.name = "a", .meaning = "searching efficiency", .value = 4, .high = INFINITY},
    {0},
};

static const mp_model model = {
    .name = "parasitoid",
    .description = "A host with Ricker growth, and its parasitoid",
    .latex = "h_{t+1} &= h_t\\, e^{r (1 - h_t) - a p_t} \\\\ p_{t+1} &= h_t (1 - e^{-a p_t})",
    .equations = "host(t+1) = host exp(r (1 - host) - a parasitoid)\n"
                 "parasitoid(t+1) = host (1 - exp(-a parasitoid))",
    .components = components,
    .parameters = parameters,
    .step = step,
    .abilities = (const mp_ability[]){{MP_JACOBIAN, NULL}, {0}},
};

MP_PLUGIN("parasitoid", &model);
