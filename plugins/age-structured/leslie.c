/* Age classes with constant fertility and survival. */
#include "models.h"

enum { G, P };

static const char *layout(const mp_site *site, mp_shape *shape) {
    shape->components = site->shape->lengths[G];
    if (site->shape->lengths[P] + 1 != shape->components)
        return "the survival list p must be one shorter than the fertility list g; set both "
               "together";
    return NULL;
}

MP_BATCH_RULE(step) {
    MP_EACH_LANE {
        MP_NEXT(0) = 0;
    }
    for (size_t age = 0; age < MP_COMPONENTS; age++)
        MP_EACH_LANE {
            MP_NEXT(0) += MP_ITEM(G, age) * MP_STATE(age);
            MP_DERIVATIVE(0, age, MP_ITEM(G, age));
        }
    for (size_t age = 0; age + 1 < MP_COMPONENTS; age++)
        MP_EACH_LANE {
            MP_NEXT(age + 1) = MP_ITEM(P, age) * MP_STATE(age);
            MP_DERIVATIVE(age + 1, age, MP_ITEM(P, age));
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

const mp_model leslie = {
    .name = "leslie",
    .description = "Any number of age classes, with constant fertility and survival",
    .citation = "P. H. Leslie, On the use of matrices in certain population mathematics, 1945",
    .latex = "x_{1,t+1} &= w_t = \\textstyle\\sum_l g_l\\, x_{l,t} \\\\ "
             "x_{l+1,t+1} &= p_l\\, x_{l,t}",
    .equations = "x1' = w = sum of g[l] x[l]\n"
                 "x[l+1]' = p[l] x[l]",
    .components = (const mp_component[]){{"x", 1}, {0}},
    .parameters =
        (const mp_parameter[]){
            {.name = "g",
             .meaning = "fertility of each class",
             .type = MP_LIST,
             .list = (const double[]){0, 1.2, 1.5},
             .length = 3,
             .high = INFINITY},
            {.name = "p",
             .meaning = "survival from each class to the next",
             .type = MP_LIST,
             .list = (const double[]){0.6, 0.4},
             .length = 2,
             .high = 1},
            {0},
        },
    .step = step,
    .abilities =
        (const mp_ability[]){
            {MP_JACOBIAN, NULL},
            {MP_LAYOUT, &(const mp_layout_ability){.layout = layout}},
            {MP_EQUILIBRIA, &(const mp_equilibria_ability){1, true, extinction}},
            {MP_OBSERVABLES,
             &(const mp_observables_ability){(const char *const[]){"w", "total", NULL}, observe}},
            {0},
        },
};
