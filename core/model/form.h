/* A model with its shape fixed: all that the lanes of a batch have in common. */
#ifndef MODEL_FORM_H
#define MODEL_FORM_H

#include "metapop/system.h"

typedef enum mp_rule_kind {
    MP_STEP_RULE,
    MP_OBSERVE_RULE,
    MP_EMIGRATION_RULE,
    MP_CAPACITY_RULE,
    MP_RULE_KINDS
} mp_rule_kind;

/* The observables that follow a model's own if it has a capacity. */
enum { MP_OCCUPANCY, MP_DENSITY, MP_CAPACITY, MP_SATURATED, MP_CAPACITY_OBSERVABLES };

typedef struct mp_form {
    atomic_size_t references;
    const mp_model *model;
    mp_shape shape;    /* the slots of the parameters number shape.constants */
    size_t parameters; /* their count */
    size_t constants;
    size_t levels; /* each has its own slots */
    bool fuzzy;
    bool has_jacobian, has_exact_start;
    size_t rule_systems;           /* among its parameters; it holds a reference to each */
    mp_rule *rules[MP_RULE_KINDS]; /* NULL for those that it lacks */
    const mp_layout_ability *layout;
    const mp_prepare_ability *prepare;
    const mp_start_ability *start;
    const mp_equilibria_ability *equilibria;
    const mp_observables_ability *observables;
    mp_fused_ability fused; /* all zero unless it fits the shape */
    size_t own_observables, observable_count;
    double *slots; /* as created; only the structural ones hold for every user of the form */
} mp_form;

/* Whether the lanes of a batch share it. */
bool mp_is_structural(const mp_parameter *p);

mp_status mp_form_create(mp_context *ctx, const mp_model *model, const mp_setting *settings,
                         mp_form **out);
mp_form *mp_form_retain(mp_form *form);
void mp_form_release(mp_form *form);
bool mp_same_form(const mp_form *a, const mp_form *b);

/* The number of slots of all levels. */
static inline size_t mp_form_size(const mp_form *form) {
    return form->levels * form->shape.constants;
}

/* Level `level` of the slots of all levels. */
static inline mp_site mp_form_site(const mp_form *form, const double *slots, size_t level) {
    return (mp_site){&form->shape, slots + level * form->shape.constants};
}

mp_status mp_form_check_value(mp_context *ctx, const mp_form *form, size_t parameter, size_t item,
                              double value);
mp_status mp_form_check(mp_context *ctx, const mp_form *form, const double *slots);
/* The shape as a model's layout receives it. */
mp_shape mp_form_listed_shape(const mp_form *form);
bool mp_form_migrates(const mp_form *form, size_t stage, size_t component);
bool mp_form_all_migrate(const mp_form *form, size_t stage);
void mp_form_start(const mp_form *form, const mp_site *site, double *state);
void mp_form_component_name(const mp_form *form, size_t component, char *name, size_t size);

const char *mp_form_observable_name(const mp_form *form, size_t index);

#endif
