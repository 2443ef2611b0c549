/* Reading and checking what a plugin says about its models. */
#include "model/descriptor.h"

#include <link.h>
#include <stdio.h>
#include <string.h>

size_t mp_parameter_count(const mp_model *model) {
    size_t count = 0;
    while (model->parameters && model->parameters[count].name)
        count++;
    return count;
}

const mp_ability *mp_find_ability(const mp_model *model, const char *name) {
    for (const mp_ability *ability = model->abilities; ability && ability->name; ability++)
        if (strcmp(ability->name, name) == 0)
            return ability;
    return NULL;
}

bool mp_expects_negatives(const mp_model *model) {
    return model->is_signed && !mp_find_ability(model, MP_POPULATIONS);
}

static bool is_unbounded(const mp_parameter *p) {
    return (p->low == 0 && p->high == 0) || (isinf(p->low) && isinf(p->high));
}

bool mp_in_range(const mp_parameter *p, double value) {
    if (!isfinite(value) ||
        ((p->type == MP_WHOLE || p->type == MP_CHOICE) && value != floor(value)))
        return false;
    if (p->type == MP_CHOICE) {
        size_t count = 0;
        while (p->choices[count])
            count++;
        return value >= 0 && value < (double)count;
    }
    return is_unbounded(p) || ((p->flags & MP_ABOVE_LOW ? value > p->low : value >= p->low) &&
                               (p->flags & MP_BELOW_HIGH ? value < p->high : value <= p->high));
}

void mp_describe_range(const mp_parameter *p, char *text, size_t size) {
    const char *whole = p->type == MP_WHOLE ? "a whole number, " : "";
    const char *from = p->flags & MP_ABOVE_LOW ? "above" : "at least";
    const char *to = p->flags & MP_BELOW_HIGH ? "below" : "at most";
    if (p->type == MP_RULES)
        (void)snprintf(text, size, "rules with %zu input%s", p->length, p->length == 1 ? "" : "s");
    else if (is_unbounded(p))
        (void)snprintf(text, size, "%s", *whole ? "a whole number" : "a finite number");
    else if (isinf(p->high))
        (void)snprintf(text, size, "%s%s %g", whole, from, p->low);
    else if (isinf(p->low))
        (void)snprintf(text, size, "%s%s %g", whole, to, p->high);
    else if (p->flags & (MP_ABOVE_LOW | MP_BELOW_HIGH))
        (void)snprintf(text, size, "%s%s %g and %s %g", whole, from, p->low, to, p->high);
    else
        (void)snprintf(text, size, "%sbetween %g and %g", whole, p->low, p->high);
}

static int holds_code(struct dl_phdr_info *library, size_t size, void *address) {
    (void)size;
    for (const ElfW(Phdr) *s = library->dlpi_phdr; s < library->dlpi_phdr + library->dlpi_phnum;
         s++)
        if (s->p_type == PT_LOAD && s->p_flags & PF_X &&
            (uintptr_t)address - (library->dlpi_addr + s->p_vaddr) < s->p_memsz)
            return true;
    return false;
}

#define IS_FUNCTION(pointer) (dl_iterate_phdr(holds_code, (void *)(pointer)) != 0)
#define IS_OPTIONAL_FUNCTION(pointer) (!(pointer) || IS_FUNCTION(pointer))

/* So that a wrong pointer crashes the trial of the plugin, and nothing later. */
static void touch(const char *text) {
    for (const volatile char *at = text; at && *at; at++)
        continue;
}

static void touch_all(const char *const *texts) {
    for (; texts && *texts; texts++)
        touch(*texts);
}

static void touch_model(const mp_model *model) {
    touch(model->name);
    touch(model->description);
    touch(model->citation);
    touch(model->latex);
    touch(model->equations);
    for (const mp_component *c = model->components; c && c->name; c++)
        touch(c->name);
    for (const mp_parameter *p = model->parameters; p && p->name; p++) {
        touch(p->name);
        touch(p->meaning);
        touch(p->type == MP_RULES ? p->file : NULL);
        touch_all(p->type == MP_CHOICE ? p->choices : NULL);
    }
    const mp_ability *observables = mp_find_ability(model, MP_OBSERVABLES);
    if (observables && observables->table)
        touch_all(((const mp_observables_ability *)observables->table)->names);
}

/* What is wrong with a parameter, or NULL. */
static const char *parameter_fault(const mp_model *model, const mp_parameter *p) {
    for (const mp_parameter *earlier = model->parameters; earlier < p; earlier++)
        if (strcmp(earlier->name, p->name) == 0)
            return "is listed twice";
    if (p->type > MP_RULES)
        return "is of a type that this version of metapop cannot take";
    if (p->type == MP_CHOICE && !p->choices)
        return "is a choice without choices";
    if (p->type == MP_RULES && (!p->file || p->length == 0 || !is_unbounded(p)))
        return "is a rule system, so it needs a file and a number of inputs, and takes no range";
    if (p->type == MP_LIST && p->length > 0 && !p->list)
        return "is a list without a default";
    if (p->flags & MP_LEVELS && (p->type != MP_WHOLE || p->low < 1))
        return "counts levels, so it must be a whole number of at least 1";
    size_t count = p->type == MP_LIST ? p->length : 1;
    for (size_t i = 0; i < count; i++)
        if (!mp_in_range(p, p->type == MP_LIST ? p->list[i] : p->value))
            return "has a default outside its range";
    return NULL;
}

static bool is_whole_ability(const mp_ability *ability) {
    const char *name = ability->name;
    const void *table = ability->table;
    const mp_layout_ability *layout = table;
    const mp_prepare_ability *prepare = table;
    const mp_observables_ability *observables = table;
    const mp_movement_ability *movement = table;
    const mp_fused_ability *fused = table;
    if (strcmp(name, MP_FUSED) == 0)
        return table && IS_OPTIONAL_FUNCTION(fused->carry) && IS_OPTIONAL_FUNCTION(fused->diffuse);
    if (strcmp(name, MP_LAYOUT) == 0)
        return table && IS_FUNCTION(layout->layout) && IS_OPTIONAL_FUNCTION(layout->migrates);
    if (strcmp(name, MP_PREPARE) == 0)
        return table && IS_FUNCTION(prepare->prepare) && prepare->constants <= MP_MOST_CONSTANTS;
    if (strcmp(name, MP_START) == 0)
        return table && IS_FUNCTION(((const mp_start_ability *)table)->start);
    if (strcmp(name, MP_EQUILIBRIA) == 0)
        return table && IS_FUNCTION(((const mp_equilibria_ability *)table)->equilibrium);
    if (strcmp(name, MP_OBSERVABLES) == 0)
        return table && observables->names && IS_FUNCTION(observables->observe);
    if (strcmp(name, MP_POPULATIONS) == 0)
        return table != NULL;
    if (strcmp(name, MP_MOVEMENT) == 0)
        return table && IS_OPTIONAL_FUNCTION(movement->emigration) &&
               IS_OPTIONAL_FUNCTION(movement->capacity);
    return name[0] != '!';
}

static mp_status check_model(mp_context *ctx, const mp_model *model) {
    touch_model(model);
    if (!model->name || !model->name[0])
        return MP_REFUSE(ctx, "one of its models has no name");
    if (!IS_FUNCTION(model->step) || !model->components || !model->components[0].name)
        return MP_REFUSE(ctx, "its model %s needs a step and at least one component", model->name);
    if (model->time > MP_FLOW || (model->time == MP_FLOW && mp_find_ability(model, MP_MOVEMENT)))
        return MP_REFUSE(ctx, "its model %s must be a map, or a flow without MP_MOVEMENT",
                         model->name);
    for (size_t k = 0, count = mp_parameter_count(model); k < count; k++) {
        const char *fault = parameter_fault(model, &model->parameters[k]);
        if (fault)
            return MP_REFUSE(ctx, "parameter %s of its model %s %s", model->parameters[k].name,
                             model->name, fault);
    }
    for (const mp_ability *ability = model->abilities; ability && ability->name; ability++)
        if (!is_whole_ability(ability))
            return MP_REFUSE(ctx,
                             "its model %s has the ability \"%s\", which is incomplete or unknown "
                             "to this version of metapop",
                             model->name, ability->name);
    return MP_OK;
}

mp_status mp_check_descriptor(mp_context *ctx, const mp_plugin *plugin) {
    if (plugin->abi != MP_ABI_VERSION || plugin->size < sizeof *plugin)
        return MP_REFUSE(ctx,
                         "it was built for plugin ABI version %u, and this is version %d; rebuild "
                         "it against this metapop's plugin.h",
                         plugin->abi, MP_ABI_VERSION);
    touch(plugin->name);
    if (!plugin->name || !plugin->models || !plugin->models[0])
        return MP_REFUSE(ctx, "its descriptor needs a name and at least one model");
    for (size_t i = 0; plugin->models[i]; i++) {
        MP_TRY(check_model(ctx, plugin->models[i]));
        for (size_t j = 0; j < i; j++)
            if (strcmp(plugin->models[i]->name, plugin->models[j]->name) == 0)
                return MP_REFUSE(ctx, "it lists the model %s twice", plugin->models[i]->name);
    }
    return MP_OK;
}
