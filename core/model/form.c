#include "model/form.h"

#include "model/descriptor.h"
#include "model/services.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ROWS = 1000, MOST_STAGES = 1000 };

static const void *table_of(const mp_model *model, const char *name) {
    const mp_ability *ability = mp_find_ability(model, name);
    return ability ? ability->table : NULL;
}

static size_t listed_components(const mp_model *model) {
    size_t count = 0;
    while (model->components[count].name)
        count++;
    return count;
}

static mp_setting setting_of(const mp_model *model, const mp_setting *settings, size_t k) {
    const mp_parameter *p = &model->parameters[k];
    if (settings && settings[k].data)
        return settings[k];
    return p->type == MP_LIST ? (mp_setting){p->length, p->list} : (mp_setting){1, &p->value};
}

bool mp_is_structural(const mp_parameter *p) {
    return p->type == MP_CHOICE || p->type == MP_RULES || p->flags & (MP_STRUCTURAL | MP_LEVELS);
}

mp_status mp_may_be_random(mp_context *ctx, const mp_parameter *p) {
    if (p->type != MP_WHOLE && !mp_is_structural(p))
        return MP_OK;
    return MP_REFUSE(ctx, "%s cannot be random, since it %s", p->name,
                     p->type == MP_WHOLE ? "is a whole number" : "sets the form of the model");
}

mp_status mp_form_check_value(mp_context *ctx, const mp_form *form, size_t parameter, size_t item,
                              double value) {
    const mp_model *model = form->model;
    const mp_parameter *p = &model->parameters[parameter];
    if (mp_in_range(p, value))
        return MP_OK;
    char range[96], index[32] = "";
    mp_describe_range(p, range, sizeof range);
    if (p->type == MP_LIST)
        (void)snprintf(index, sizeof index, "[%zu]", item + 1);
    return MP_REFUSE(ctx, "%s%s = %.10g is out of range: in %s, %s must be %s", p->name, index,
                     value, model->name, p->name, isinf(value) ? "finite" : range);
}

static mp_status check_rules(mp_context *ctx, const mp_parameter *p, double handle) {
    if (handle == 0)
        return MP_REFUSE(ctx, "%s needs a rule system", p->name);
    const mp_rule_base *base = mp_rules_base(mp_rules_of(handle));
    if (base->input_count == p->length && base->output_count == 1)
        return MP_OK;
    return MP_REFUSE(
        ctx, "%s must have %zu input%s and one output, but it has %zu and %zu. It is the %s",
        p->name, p->length, p->length == 1 ? "" : "s", base->input_count, base->output_count,
        p->meaning ? p->meaning : "model's rule system");
}

/* Places each parameter among the slots, and finds the number of levels. */
static mp_status place_parameters(mp_context *ctx, mp_form *form, const mp_setting *settings,
                                  size_t *offsets, size_t *lengths) {
    for (size_t k = 0; k < form->parameters; k++) {
        const mp_parameter *p = &form->model->parameters[k];
        mp_setting given = setting_of(form->model, settings, k);
        if (p->type == MP_FUZZY && given.count != 1)
            MP_TRY(mp_fuzzy_check(ctx, &(mp_fuzzy){given.count / 3, given.data}));
        else if (p->type != MP_LIST && given.count != 1)
            return MP_REFUSE(ctx, "%s must be one number", p->name);
        if (p->type == MP_RULES)
            MP_TRY(check_rules(ctx, p, *given.data));
        for (size_t i = 0; mp_is_structural(p) && i < given.count; i++)
            MP_TRY(mp_form_check_value(ctx, form, k, i, given.data[i]));
        if (p->flags & MP_LEVELS) {
            MP_TRY(mp_afford(ctx, given.data[0] * 1024, "the levels", "Use fewer."));
            form->fuzzy = true;
            form->levels = (size_t)given.data[0];
        }
        offsets[k] = form->shape.constants;
        lengths[k] = p->type == MP_FUZZY ? 2 : given.count;
        form->shape.constants += lengths[k];
    }
    form->shape.offsets = offsets;
    form->shape.lengths = lengths;
    return MP_OK;
}

static void fill_slots(mp_form *form, const mp_setting *settings) {
    for (size_t level = 0; level < form->levels; level++)
        for (size_t k = 0; k < form->parameters; k++) {
            double *slot = form->slots + level * form->shape.constants + form->shape.offsets[k];
            mp_setting given = setting_of(form->model, settings, k);
            if (form->model->parameters[k].type == MP_FUZZY && given.count > 1)
                mp_fuzzy_level(&(mp_fuzzy){given.count / 3, given.data},
                               mp_level_alpha(level, form->levels), slot);
            else
                for (size_t i = 0; i < form->shape.lengths[k]; i++)
                    slot[i] = given.data[given.count > 1 ? i : 0];
        }
}

static mp_status find_shape(mp_context *ctx, mp_form *form, const mp_setting *settings) {
    size_t *offsets = (size_t *)(form + 1);
    MP_TRY(place_parameters(ctx, form, settings, offsets, offsets + form->parameters));
    form->slots = malloc((mp_form_size(form) + 1) * sizeof(double));
    if (!form->slots)
        return MP_OUT_OF_MEMORY(ctx);
    fill_slots(form, settings);

    mp_shape *shape = &form->shape;
    const char *name = form->model->name;
    const char *fault =
        form->layout ? form->layout->layout(&(mp_site){shape, form->slots}, shape) : 0;
    if (fault)
        return MP_REFUSE(ctx, "in %s, %s", name, fault);
    if (shape->components < 1 || shape->components + shape->accumulators > MOST_ROWS)
        return MP_REFUSE(ctx, "%s would have %zu components; a model has 1 to %d", name,
                         shape->components + shape->accumulators, MOST_ROWS);
    if (shape->stages < 1 || shape->stages > MOST_STAGES)
        return MP_REFUSE(ctx, "%s would have %zu stages; a generation has 1 to %d", name,
                         shape->stages, MOST_STAGES);
    if (form->model->time == MP_FLOW &&
        (form->fuzzy || shape->stages > 1 || shape->accumulators > 0))
        return MP_REFUSE(ctx, "%s is a flow, which has no levels, stages or accumulators", name);
    if (form->fuzzy && shape->components != 2)
        return MP_REFUSE(ctx, "%s is fuzzy, so it needs two components: the ends of a level", name);
    return MP_OK;
}

/* The rule system of a parameter, or NULL. */
static mp_rules *rules_at(const mp_form *form, size_t parameter) {
    return form->model->parameters[parameter].type == MP_RULES
               ? mp_rules_of(form->slots[form->shape.offsets[parameter]])
               : NULL;
}

static void find_rules(mp_form *form) {
    const mp_movement_ability *movement = table_of(form->model, MP_MOVEMENT);
    form->rules[MP_STEP_RULE] = form->model->step;
    form->rules[MP_OBSERVE_RULE] = form->observables ? form->observables->observe : NULL;
    form->rules[MP_EMIGRATION_RULE] = movement ? movement->emigration : NULL;
    form->rules[MP_CAPACITY_RULE] = movement ? movement->capacity : NULL;
    while (form->observables && form->observables->names[form->own_observables])
        form->own_observables++;
    form->observable_count =
        form->own_observables + (form->rules[MP_CAPACITY_RULE] ? MP_CAPACITY_OBSERVABLES : 0);
}

static mp_fused_ability fitting_fusion(const mp_form *form) {
    const mp_fused_ability *fused = table_of(form->model, MP_FUSED);
    return fused && fused->step == form->model->step &&
                   fused->rows == form->shape.components + form->shape.accumulators
               ? *fused
               : (mp_fused_ability){0};
}

mp_status mp_form_create(mp_context *ctx, const mp_model *model, const mp_setting *settings,
                         mp_form **out) {
    size_t parameters = mp_parameter_count(model);
    mp_form *form = malloc(sizeof *form + 2 * parameters * sizeof(size_t));
    if (!form)
        return MP_OUT_OF_MEMORY(ctx);
    *form = (mp_form){
        .references = 1,
        .model = model,
        .shape = {.components = listed_components(model), .stages = 1},
        .parameters = parameters,
        .levels = 1,
        .has_jacobian = mp_find_ability(model, MP_JACOBIAN) != NULL,
        .has_exact_start = mp_find_ability(model, MP_EXACT_START) != NULL,
        .layout = table_of(model, MP_LAYOUT),
        .prepare = table_of(model, MP_PREPARE),
        .start = table_of(model, MP_START),
        .equilibria = table_of(model, MP_EQUILIBRIA),
        .observables = table_of(model, MP_OBSERVABLES),
    };
    form->constants = form->prepare ? form->prepare->constants : 0;
    find_rules(form);
    mp_status status = find_shape(ctx, form, settings);
    if (status == MP_OK) {
        form->fused = fitting_fusion(form);
        for (size_t k = 0; k < parameters; k++)
            form->rule_systems += rules_at(form, k) && mp_rules_retain(rules_at(form, k));
        *out = form;
    } else {
        free(form->slots);
        free(form);
    }
    return status;
}

mp_form *mp_form_retain(mp_form *form) {
    form->references++;
    return form;
}

void mp_form_release(mp_form *form) {
    if (form && --form->references == 0) {
        for (size_t k = 0; k < form->parameters; k++)
            mp_rules_release(rules_at(form, k));
        free(form->slots);
        free(form);
    }
}

bool mp_same_form(const mp_form *a, const mp_form *b) {
    if (a == b || a->model != b->model)
        return a == b;
    for (size_t k = 0; k < a->parameters; k++) {
        size_t at = a->shape.offsets[k], length = a->shape.lengths[k];
        if (length != b->shape.lengths[k])
            return false;
        for (size_t i = 0; mp_is_structural(&a->model->parameters[k]) && i < length; i++)
            if (a->slots[at + i] != b->slots[at + i])
                return false;
    }
    return true;
}

mp_status mp_form_check(mp_context *ctx, const mp_form *form, const double *slots) {
    for (size_t level = 0; level < form->levels; level++) {
        mp_site site = mp_form_site(form, slots, level);
        for (size_t k = 0; k < form->parameters; k++)
            for (size_t i = 0; i < form->shape.lengths[k]; i++)
                MP_TRY(mp_form_check_value(ctx, form, k, i, mp_list(&site, k)[i]));
        double constants[MP_MOST_CONSTANTS];
        const char *fault = form->prepare ? form->prepare->prepare(&site, constants) : NULL;
        if (fault)
            return MP_REFUSE(ctx, "in %s, %s", form->model->name, fault);
    }
    return MP_OK;
}

mp_shape mp_form_listed_shape(const mp_form *form) {
    mp_shape shape = form->shape;
    shape.components = listed_components(form->model);
    shape.accumulators = 0;
    shape.stages = 1;
    return shape;
}

bool mp_form_migrates(const mp_form *form, size_t stage, size_t component) {
    if (form->layout && form->layout->migrates)
        return form->layout->migrates(&form->shape, stage, component);
    return stage + 1 == form->shape.stages;
}

bool mp_form_all_migrate(const mp_form *form, size_t stage) {
    bool all = true;
    for (size_t c = 0; all && c < form->shape.components; c++)
        all = mp_form_migrates(form, stage, c);
    return all;
}

void mp_form_start(const mp_form *form, const mp_site *site, double *state) {
    size_t last = listed_components(form->model) - 1;
    for (size_t c = 0; c < form->shape.components; c++)
        state[c] = form->model->components[c < last ? c : last].start;
    if (form->start)
        form->start->start(site, state);
}

void mp_form_component_name(const mp_form *form, size_t component, char *name, size_t size) {
    size_t last = listed_components(form->model) - 1;
    if (component < last || form->shape.components == last + 1)
        (void)snprintf(name, size, "%s", form->model->components[component].name);
    else
        (void)snprintf(name, size, "%s%zu", form->model->components[last].name,
                       component - last + 1);
}

const char *mp_form_observable_name(const mp_form *form, size_t index) {
    static const char *const of_capacity[] = {"occupancy", "density", "capacity", "saturated"};
    return index < form->own_observables ? form->observables->names[index]
                                         : of_capacity[index - form->own_observables];
}
