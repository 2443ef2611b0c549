/* The larva-pupa-adult model of flour beetles. */
#include <metapop/plugin.h>

enum { B, C_EA, C_PA, C_EL, ETA_L, ETA_A };

MP_RULE(step) {
    double larvae = MP_STATE(0), pupae = MP_STATE(1), adults = MP_STATE(2);
    double c_ea = MP_PARAMETER(C_EA), c_pa = MP_PARAMETER(C_PA), c_el = MP_PARAMETER(C_EL);
    double pupating = 1 - MP_PARAMETER(ETA_L), surviving = 1 - MP_PARAMETER(ETA_A);
    double hatching = MP_PARAMETER(B) * mp_exp(-c_ea * adults - c_el * larvae);
    double emerging = mp_exp(-c_pa * adults);
    MP_NEXT(0) = hatching * adults;
    MP_NEXT(1) = pupating * larvae;
    MP_NEXT(2) = emerging * pupae + surviving * adults;
    MP_DERIVATIVE(0, 0, -c_el * hatching * adults);
    MP_DERIVATIVE(0, 2, hatching * (1 - c_ea * adults));
    MP_DERIVATIVE(1, 0, pupating);
    MP_DERIVATIVE(2, 1, emerging);
    MP_DERIVATIVE(2, 2, surviving - c_pa * emerging * pupae);
}
MP_FUSE(fused, step, 3);

MP_RULE(observe) {
    MP_NEXT(0) = MP_STATE(0) + MP_STATE(1) + MP_STATE(2);
}

/* With L = k A exp(c_pa A) and k = eta_a / (1 - eta_l), the positive equilibrium solves
 * (c_ea + c_pa) A + c_el L = ln(b / k). The left side is increasing and convex, so there is one
 * root, and Newton's method descends to it from any bound above. */
static void equilibrium(const mp_site *site, size_t index, double *state) {
    double c_pa = mp_value(site, C_PA), c_el = mp_value(site, C_EL);
    double linear = mp_value(site, C_EA) + c_pa, pupating = 1 - mp_value(site, ETA_L);
    double k = mp_value(site, ETA_A) / pupating, excess = log(mp_value(site, B) / k);
    double adults = index == 0 ? 0 : excess / (linear + c_el * k);
    for (int turn = 0; turn < 1000 && adults > 0 && c_el > 0; turn++) {
        double crowding = c_el * k * exp(c_pa * adults);
        double change =
            ((linear + crowding) * adults - excess) / (linear + crowding * (1 + c_pa * adults));
        if (!(adults - change < adults))
            break;
        adults -= change;
    }
    state[0] = index == 0 ? 0 : k * adults * exp(c_pa * adults);
    state[1] = pupating * state[0];
    state[2] = adults;
}

static const mp_model lpa = {
    .name = "lpa",
    .description = "Larvae, pupae and adults of flour beetles, with cannibalism",
    .citation = "B. Dennis, R. A. Desharnais, J. M. Cushing and R. F. Costantino, Nonlinear "
                "demographic dynamics, 1995",
    .latex = "L_{t+1} &= b\\, A_t\\, e^{-c_{ea} A_t - c_{el} L_t} && \\text{larvae} \\\\ "
             "P_{t+1} &= (1 - \\eta_l) L_t && \\text{pupae} \\\\ "
             "A_{t+1} &= P_t\\, e^{-c_{pa} A_t} + (1 - \\eta_a) A_t && \\text{adults}",
    .equations = "larvae(t+1) = b adults exp(-c_ea adults - c_el larvae)\n"
                 "pupae(t+1) = (1 - eta_l) larvae\n"
                 "adults(t+1) = pupae exp(-c_pa adults) + (1 - eta_a) adults",
    .components = (const mp_component[]){{"larvae", 50}, {"pupae", 20}, {"adults", 3}, {0}},
    .parameters =
        (const mp_parameter[]){
            {.name = "b", .meaning = "larvae recruited by an adult", .value = 30, .high = INFINITY},
            {.name = "c_ea", .meaning = "eggs eaten by adults", .value = 0.1, .high = INFINITY},
            {.name = "c_pa", .meaning = "pupae eaten by adults", .value = 0.9, .high = INFINITY},
            {.name = "c_el", .meaning = "eggs eaten by larvae", .value = 0, .high = INFINITY},
            {.name = "eta_l", .meaning = "mortality of larvae", .value = 0.6, .high = 1},
            {.name = "eta_a", .meaning = "mortality of adults", .value = 0.61, .high = 1},
            {0},
        },
    .step = step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_FUSED, &fused},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){2, true, equilibrium}},
            {MP_OBSERVABLES,
             &(const mp_observables_ability){(const char *const[]){"total", NULL}, observe}},
            {0},
        },
};

MP_PLUGIN("lpa", &lpa);
