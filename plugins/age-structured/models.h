#ifndef AGE_STRUCTURED_MODELS_H
#define AGE_STRUCTURED_MODELS_H

#include <metapop/plugin.h>

extern const mp_model leslie, age_structured, two_ages;

#define ANDRADE                                                                      \
    "C. L. Andrade, Diferentes Escalas de Reprodução e Movimentação em Modelos " \
    "Metapopulacionais, 2016"

/* Of w offspring, w phi(w) are recruited: phi = exp(-alpha w), or (1 + alpha w)^-power. The three
 * parameters stand in a row, from `first`. */
enum { RICKER, BEVERTON_HOLT, HASSELL };
#define RECRUITMENT_PARAMETERS                                                         \
    {.name = "recruitment",                                                            \
     .meaning = "how recruitment falls with density",                                  \
     .type = MP_CHOICE,                                                                \
     .choices = (const char *const[]){"ricker", "beverton-holt", "hassell", NULL}},    \
        {.name = "alpha",                                                              \
         .meaning = "sensitivity to density",                                          \
         .value = 1,                                                                   \
         .high = INFINITY,                                                             \
         .flags = MP_ABOVE_LOW},                                                       \
    {                                                                                  \
        .name = "beta", .meaning = "Hassell's exponent", .value = 3, .high = INFINITY, \
        .flags = MP_ABOVE_LOW                                                          \
    }

/* Beverton-Holt is Hassell with beta = 1. */
static inline double recruitment_power(const mp_site *site, size_t first) {
    return mp_value(site, first) == HASSELL ? mp_value(site, first + 2) : 1;
}

MP_INLINE double phi(bool is_ricker, double alpha, double power, double w) {
    return mp_exp(is_ricker ? -alpha * w : -power * log(1 + alpha * w));
}

/* The derivative of w phi(w), over phi(w). */
MP_INLINE double relative_slope(bool is_ricker, double alpha, double power, double w) {
    return 1 - (is_ricker ? alpha * w : alpha * w * power / (1 + alpha * w));
}

#endif
