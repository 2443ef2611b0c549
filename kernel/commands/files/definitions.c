#include "commands/files/definitions.h"

#include "commands/equations/equations.h"
#include "commands/host/spelling.h"
#include "language/writing.h"
#include "metapop/restore.h"

#include <stdlib.h>
#include <string.h>

static const char *const times[] = {[MP_MAP] = "map", [MP_FLOW] = "flow"};
static const char *const parameter_kinds[] = {
    [MP_REAL] = "real", [MP_WHOLE] = "whole", [MP_CHOICE] = "choice",
    [MP_LIST] = "list", [MP_FUZZY] = "fuzzy", [MP_RULES] = "rule system"};

static size_t text_count(const char *const *texts) {
    size_t count = 0;
    while (texts && texts[count])
        count++;
    return count;
}

static const void *ability_of(const mp_model *model, const char *name) {
    const mp_ability *ability = mp_find_ability(model, name);
    return ability ? ability->table : NULL;
}

static value *observables_of(interp *in, const mp_model *model) {
    const mp_observables_ability *own = ability_of(model, MP_OBSERVABLES);
    return texts_value(in, own ? text_count(own->names) : 0, own ? own->names : NULL);
}

static value *describe_parameter(interp *in, const mp_parameter *p) {
    members m = {.in = in};
    put_text(&m, "name", p->name);
    put_text(&m, "kind", p->flags & MP_LEVELS ? "levels" : parameter_kinds[p->type]);
    put_text(&m, "meaning", p->meaning);
    if (p->type == MP_CHOICE)
        put(&m, "choices", texts_value(in, text_count(p->choices), p->choices));
    else if (p->type == MP_RULES)
        put_number(&m, "inputs", (double)p->length);
    if (p->low != 0 || p->high != 0) {
        put_number(&m, p->flags & MP_ABOVE_LOW ? "above" : "least", p->low);
        put_number(&m, p->flags & MP_BELOW_HIGH ? "below" : "most", p->high);
    }
    return record_of(&m);
}

static value *describe_model(interp *in, const part *p) {
    const mp_model *model = p->model;
    const mp_movement_ability *movement = ability_of(model, MP_MOVEMENT);
    members m = {.in = in};
    put_text(&m, "name", model->name);
    put_text(&m, "description", model->description);
    put_text(&m, "citation", model->citation);
    put_text(&m, "equations", model->equations);
    put_text(&m, "time", times[model->time]);
    put_flag(&m, "signed", model->is_signed);
    put(&m, "components",
        texts_value(in, mp_system_extent(p->system).components, quantity_names(in, p->system)));
    put(&m, "observables", observables_of(in, model));
    put_flag(&m, "sets_emigration", movement && movement->emigration);
    put_flag(&m, "has_capacity", movement && movement->capacity);
    list_builder *parameters = builder_new(in);
    for (size_t k = 0; k < p->count; k++)
        builder_add(parameters, describe_parameter(in, &model->parameters[k]));
    put(&m, "parameters", builder_finish(parameters));
    return record_of(&m);
}

size_t definition_index(archive *a, const part *p) {
    size_t components = mp_system_extent(p->system).components;
    for (size_t k = 0; k < a->count; k++)
        if (a->definitions[k].model == p->model && a->definitions[k].components == components)
            return k;
    add_definition(a, (definition){p->model, components, describe_model(a->in, p)});
    return a->count - 1;
}

/* ---- Stand-ins: models without code. Their texts are those of their description. ---- */

typedef struct stand_in {
    value *description;
    mp_model model;
    mp_component *components;
    mp_parameter *parameters;
    size_t parameter_count;
    mp_observables_ability observables;
    mp_movement_ability movement;
    mp_ability abilities[3];
} stand_in;

static void stand_in_free(void *data) {
    stand_in *s = data;
    for (size_t k = 0; k < s->parameter_count; k++)
        free((void *)s->parameters[k].choices);
    free((void *)s->observables.names);
    free(s->components);
    free(s->parameters);
    release(s->description);
    free(s);
}

static const object_class stand_in_class = {.name = "a stand-in", .free = stand_in_free};

static const char *const *owned_texts(interp *in, value *record, const char *name) {
    size_t count;
    const char **texts = need_texts(in, record, name, false, &count);
    return memcpy(owned(in, count + 1, sizeof *texts), texts, count * sizeof *texts);
}

static double read_bound(interp *in, value *record, const char *closed, const char *open,
                         unsigned flag, unsigned *flags) {
    value *given = optional(in, record, open, VALUE_NUMBER);
    *flags |= given ? flag : 0;
    given = given ? given : optional(in, record, closed, VALUE_NUMBER);
    return given ? number_of(given) : 0;
}

static void read_parameter(interp *in, value *record, mp_parameter *p) {
    p->name = need_text(in, record, "name");
    p->meaning = optional_text(in, record, "meaning");
    p->low = read_bound(in, record, "least", "above", MP_ABOVE_LOW, &p->flags);
    p->high = read_bound(in, record, "most", "below", MP_BELOW_HIGH, &p->flags);
    bool counts_levels = strcmp(need_text(in, record, "kind"), "levels") == 0;
    p->flags |= counts_levels ? MP_LEVELS : 0;
    p->type = counts_levels ? MP_WHOLE
                            : (mp_parameter_type)need_choice(in, record, "kind", MP_RULES + 1,
                                                             parameter_kinds);
    if (p->type == MP_CHOICE)
        p->choices = owned_texts(in, record, "choices");
    if (p->type == MP_RULES)
        p->length = need_count(in, record, "inputs", 1, MP_MAX_RULE_VARIABLES);
    if ((counts_levels && !(p->low >= 1 && p->high >= p->low && p->low < INFINITY)) ||
        (p->type == MP_CHOICE && !p->choices[0]))
        raise_error(in, "The parameter %s has no valid values.", p->name);
}

static value *make_stand_in(interp *in, value *record) {
    stand_in *s = owned(in, 1, sizeof *s);
    value *made = make_object(in, &stand_in_class, s);
    s->description = retain(record);
    size_t count;
    const char **names = need_texts(in, record, "components", false, &count);
    s->components = owned(in, count + 1, sizeof *s->components);
    for (size_t k = 0; k < count; k++)
        s->components[k].name = names[k];
    value *parameters = need(in, record, "parameters", VALUE_LIST);
    s->parameters = owned(in, list_length(in, parameters) + 1, sizeof *s->parameters);
    s->parameter_count = list_length(in, parameters);
    for (size_t k = 0; k < s->parameter_count; k++)
        read_parameter(in, list_item(in, parameters, k), &s->parameters[k]);
    s->observables =
        (mp_observables_ability){owned_texts(in, record, "observables"), mp_missing_rule};
    s->movement.emigration = need_flag(in, record, "sets_emigration") ? mp_missing_rule : NULL;
    s->movement.capacity = need_flag(in, record, "has_capacity") ? mp_missing_rule : NULL;
    s->abilities[0] = (mp_ability){MP_OBSERVABLES, &s->observables};
    if (s->movement.emigration || s->movement.capacity)
        s->abilities[1] = (mp_ability){MP_MOVEMENT, &s->movement};
    s->model = (mp_model){.name = need_text(in, record, "name"),
                          .description = optional_text(in, record, "description"),
                          .citation = optional_text(in, record, "citation"),
                          .equations = optional_text(in, record, "equations"),
                          .time = (mp_time)need_choice(in, record, "time", 2, times),
                          .is_signed = need_flag(in, record, "signed"),
                          .components = s->components,
                          .parameters = s->parameters,
                          .step = mp_missing_rule,
                          .abilities = s->abilities};
    if (count == 0 || (s->model.time == MP_FLOW && s->abilities[1].name))
        raise_error(in, "The model %s has no components, or is a flow that sets its own movement.",
                    s->model.name);
    return made;
}

static void release_value(void *v) {
    release(v);
}

/* Systems point to their models, so a stand-in stays for the session; one serves every load. */
static const mp_model *kept_stand_in(interp *in, value *made) {
    const char *key = json_text(in, ((stand_in *)object_data(made))->description);
    value *kept = host_recall(in, key);
    return &((stand_in *)object_data(kept ? kept : host_keep(in, key, release_value, retain(made))))
                ->model;
}

static bool same_words(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

/* A map's next state may be written x' or x(t+1). */
static bool same_equations(const mp_model *a, const mp_model *b) {
    return a->time == MP_MAP && a->equations && b->equations
               ? same_but_for(a->equations, b->equations, "'", "(t+1)")
               : same_words(a->equations, b->equations);
}

static bool same_observables(const mp_model *a, const mp_model *b) {
    const mp_observables_ability *x = ability_of(a, MP_OBSERVABLES),
                                 *y = ability_of(b, MP_OBSERVABLES);
    size_t count = x ? text_count(x->names) : 0;
    bool same = count == (y ? text_count(y->names) : 0);
    for (size_t k = 0; same && x && y && k < count; k++)
        same = same_words(x->names[k], y->names[k]);
    return same;
}

/* A model is known by its name, its equations and the names of its parts. */
static bool is_same_model(const mp_model *loaded, void *described) {
    const mp_model *saved = described;
    if (!same_words(loaded->name, saved->name) || loaded->time != saved->time ||
        !same_equations(loaded, saved) || !same_observables(loaded, saved))
        return false;
    for (size_t c = 0; !mp_find_ability(loaded, MP_LAYOUT); c++) {
        if (!same_words(loaded->components[c].name, saved->components[c].name))
            return false;
        if (!saved->components[c].name)
            break;
    }
    for (const mp_parameter *p = saved->parameters; p->name; p++) {
        size_t k = 0, count = mp_parameter_count(loaded);
        while (k < count && strcmp(loaded->parameters[k].name, p->name) != 0)
            k++;
        if (k == count || loaded->parameters[k].type != p->type)
            return false;
    }
    return true;
}

/* Among those that the session has loaded or defined; NULL if none is the same. */
static const mp_model *model_at_hand(interp *in, mp_model *saved) {
    const mp_model *defined;
    for (size_t age = 0; (defined = defined_model(in, age)); age++)
        if (is_same_model(defined, saved))
            return defined;
    return mp_registry_search(host_registry(in), is_same_model, saved);
}

void read_definition(archive *a, value *description) {
    interp *in = a->in;
    size_t mark = pool_mark(in);
    value *made = make_stand_in(in, description);
    const mp_model *loaded = model_at_hand(in, &((stand_in *)object_data(made))->model);
    add_definition(a, (definition){.model = loaded ? loaded : kept_stand_in(in, made)});
    pool_drain(in, mark);
}
