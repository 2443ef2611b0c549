/* A logistic prey and a predator that can live without it, in continuous time. Predation is of
 * Holling's type III, and the predator's other food gives Beverton-Holt growth. */
#include "models.h"

enum { A, B, C, Q, E };

MP_RULE(rates) {
    double n = MP_STATE(0), p = MP_STATE(1);
    double b = MP_PARAMETER(B), c = MP_PARAMETER(C), e = MP_PARAMETER(E);
    double satiety = 1 + MP_PARAMETER(A) * n * n, crowding = 1 + MP_PARAMETER(Q) * p;
    /* One division serves both reciprocals. */
    double both = 1 / (satiety * crowding), appetite = both * crowding, room = both * satiety;
    double eaten = n * n * appetite, slope = 2 * n * appetite * appetite;
    MP_NEXT(0) = n * (1 - n) - eaten * p;
    MP_NEXT(1) = p * (c * room - e + b * eaten);
    MP_DERIVATIVE(0, 0, 1 - 2 * n - slope * p);
    MP_DERIVATIVE(0, 1, -eaten);
    MP_DERIVATIVE(1, 0, b * slope * p);
    MP_DERIVATIVE(1, 1, b * eaten + c * room * room - e);
}
MP_FUSE(fused, rates, 2);

enum { DEGREE = 5 };

static double polynomial(const double *k, size_t degree, double x) {
    double sum = k[degree];
    while (degree-- > 0)
        sum = sum * x + k[degree];
    return sum;
}

/* The one root in a bracket: Newton's method while it stays inside, else bisection. */
static double root_between(const double *k, const double *derivative, size_t degree, double low,
                           double high) {
    double at_low = polynomial(k, degree, low), x = (low + high) / 2;
    while (high - low > 0x1p-52 * high) {
        double y = polynomial(k, degree, x), next = x - y / polynomial(derivative, degree - 1, x);
        if (fabs(next - x) <= 0x1p-50 * x)
            return next;
        *(at_low * y > 0 ? &low : &high) = x;
        x = next > low && next < high ? next : (low + high) / 2;
    }
    return x;
}

/* The roots in (0, 1), ascending. Each lies between two of the derivative's, so none is missed even
 * beside a fold. */
static size_t find_roots(const double *k, size_t degree, double *roots) {
    double derivative[DEGREE], ends[DEGREE + 1] = {0};
    for (size_t i = 0; i < degree; i++)
        derivative[i] = (double)(i + 1) * k[i + 1];
    size_t turns = degree > 1 ? find_roots(derivative, degree - 1, ends + 1) : 0, count = 0;
    ends[turns + 1] = 1;
    for (size_t i = 0; i <= turns; i++)
        if (polynomial(k, degree, ends[i]) * polynomial(k, degree, ends[i + 1]) < 0)
            roots[count++] = root_between(k, derivative, degree, ends[i], ends[i + 1]);
    return count;
}

/* Nobody, each alone, and then both: on the prey's nullcline, at the roots of Rodrigues's equation
 * 1.28 with its coefficients corrected. */
static void equilibrium(const mp_site *site, size_t index, double *state) {
    double a = mp_value(site, A), b = mp_value(site, B), c = mp_value(site, C);
    double q = mp_value(site, Q), e = mp_value(site, E), lead = a * q * (b - a * e), roots[DEGREE];
    const double k[DEGREE + 1] = {q * e,
                                  e * (1 - q) - c,
                                  -q * (b - 2 * a * e),
                                  a * e - b + q * b - 2 * a * q * e - a * c,
                                  -lead,
                                  lead};
    state[0] = index == 1;
    state[1] = index == 2 ? (c - e) / (e * q) : 0;
    if (index < 3)
        return;
    double n = state[0] = index - 3 < find_roots(k, DEGREE, roots) ? roots[index - 3] : NAN;
    state[1] = (1 + a * n * n) * (1 - n) / n;
}

const mp_model generalist = {
    .name = "generalist",
    .description = "A logistic prey and a generalist predator, in continuous time",
    .citation = "V. W. Rodrigues, Instabilidade Difusiva em um Modelo Presa-Predador Generalista, "
                "2017",
    .latex = "\\frac{dn}{dt} &= n (1 - n) - \\frac{n^2 p}{1 + a n^2} && \\text{prey} \\\\ "
             "\\frac{dp}{dt} &= p \\left( \\frac{c}{1 + q p} - e + \\frac{b\\, n^2}{1 + a n^2} "
             "\\right) && \\text{predator}",
    .equations = "d prey / dt = prey (1 - prey) - h predator, with h = prey^2 / (1 + a prey^2)\n"
                 "d predator / dt = predator (c / (1 + q predator) - e + b h)",
    .time = MP_FLOW,
    .components = (const mp_component[]){{"prey", 1}, {"predator", 5}, {0}},
    .parameters =
        (const mp_parameter[]){
            {.name = "a",
             .meaning = "how soon the predator is sated",
             .value = 100,
             .high = INFINITY},
            {.name = "b",
             .meaning = "predators born for the prey eaten",
             .value = 55,
             .high = INFINITY},
            {.name = "c",
             .meaning = "births of the predator on other food",
             .value = 1,
             .high = INFINITY},
            {.name = "q", .meaning = "its crowding on that food", .value = 0.9, .high = INFINITY},
            {.name = "e", .meaning = "its death rate", .value = 0.5, .high = INFINITY},
            {0},
        },
    .step = rates,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_FUSED, &fused},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){3 + DEGREE, true, equilibrium}},
            {0},
        },
};
