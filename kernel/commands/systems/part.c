/* The life of a part, and its fields. */
#include "commands/systems/part.h"

#include "commands/systems/sites.h"
#include "language/utf8.h"
#include "language/writing.h"

#include <stdlib.h>
#include <string.h>

part *part_of(const value *v) {
    const object_class *cls = v ? class_of(v) : NULL;
    return cls && cls->free == part_free ? object_data(v) : NULL;
}

parameter part_parameter(const part *p, size_t index) {
    if (!p->model)
        return p->kind->parameters[index];
    const mp_parameter *own = &p->model->parameters[index];
    return (parameter){own->name, own->type == MP_WHOLE                             ? WHOLE
                                  : own->type == MP_CHOICE || own->type == MP_RULES ? OTHER
                                  : own->flags & MP_STRUCTURAL                      ? DERIVED
                                                                                    : PLAIN};
}

size_t part_index(const part *p, const char *name) {
    size_t index = 0;
    while (index < p->count && strcmp(part_parameter(p, index).name, name) != 0)
        index++;
    return index;
}

value *part_argument(const part *p, const char *name) {
    size_t index = part_index(p, name);
    return index < p->count ? p->arguments[index] : NULL;
}

void part_free(void *data) {
    part *p = data;
    for (size_t i = 0; i < p->count; i++)
        if (p->arguments[i])
            release(p->arguments[i]);
    mp_system_release(p->system);
    mp_network_release(p->network);
    free(p);
}

value *new_part(interp *in, const part_kind *kind, const mp_model *model) {
    size_t count = model ? mp_parameter_count(model) : 0;
    while (!model && kind->parameters[count].name)
        count++;
    part *p = owned(in, 1, sizeof *p + count * sizeof(value *));
    *p = (part){.kind = kind, .model = model, .count = count};
    return make_object(in, kind->cls, p);
}

void put_argument(interp *in, part *p, size_t index, value *given) {
    const part *inner = part_of(given);
    if (inner && inner->depth >= MAX_DEPTH)
        raise_error(in, "Systems may be nested at most %d deep.", MAX_DEPTH);
    if (inner && inner->depth >= p->depth)
        p->depth = inner->depth + 1;
    value *old = p->arguments[index];
    p->arguments[index] = given ? retain(given) : NULL;
    if (old)
        autorelease(in, old);
}

value *checked_part(interp *in, value *v) {
    const part *p = part_of(v);
    if (p->system)
        core_check(in, mp_system_check(core_context(in), p->system));
    return v;
}

value *part_call(call *c, value *self) {
    if (c->by_position > 0) {
        refuse_hiding(c, self);
        raise_at(c, c->arguments,
                 "Calling %s changes parameters by name, as in m(r=2). For one step from a state, "
                 "use evaluate().",
                 describe(self));
    }
    setting *settings;
    size_t count = settings_of_call(c, self, &settings);
    return checked_part(c->in, with_settings(c->in, self, count, settings));
}

size_t inner_count(interp *in, value *inner) {
    return !inner ? 0 : type_of(inner) == VALUE_LIST ? list_length(in, inner) : 1;
}

value *inner_item(interp *in, value *inner, size_t index) {
    return type_of(inner) == VALUE_LIST ? list_item(in, inner, index) : inner;
}

const char *quantity_name(interp *in, const mp_system *system, size_t index) {
    char name[NAME_SIZE];
    mp_quantity_name(system, index, name, sizeof name);
    utf8_mend(name);
    return scratch_text(in, "%s", name);
}

const char *const *quantity_names(interp *in, const mp_system *system) {
    size_t count = mp_quantity_count(system);
    const char **names = scratch(in, count, sizeof *names);
    for (size_t k = 0; k < count; k++)
        names[k] = quantity_name(in, system, k);
    return names;
}

static value *components_of(interp *in, const mp_system *system) {
    const char *const *names = quantity_names(in, system);
    list_builder *list = builder_new(in);
    for (size_t c = 0; c < mp_system_extent(system).components; c++)
        builder_add(list, make_string(in, names[c]));
    return builder_finish(list);
}

static const char *const model_fields[] = {"name", "components", NULL};
static const char *const network_fields[] = {"size", "clusters", "matrix", NULL};
static const char *const system_fields[] = {"components", NULL};

static value *derived_field(interp *in, const part *p, const char *name) {
    if (p->model && part_index(p, name) < p->count)
        return model_argument(in, p, part_index(p, name));
    if (p->model && strcmp(name, "name") == 0)
        return make_string(in, p->model->name);
    if (p->system && strcmp(name, "components") == 0)
        return components_of(in, p->system);
    if (p->system && strcmp(name, "names") == 0)
        return site_names_value(in, mp_system_names(p->system));
    return p->network ? network_field(in, p->network, name) : NULL;
}

value *part_field(interp *in, value *self, const char *name) {
    const part *p = object_data(self);
    argument typed = named_argument(name, NULL);
    name = spelt_out(&(call){.in = in}, self, &typed)->name;
    /* Those in use, which may have been rescaled or made text, and not the ones given. */
    bool in_use = p->network && (strcmp(name, "matrix") == 0 || strcmp(name, "names") == 0);
    value *found = in_use ? NULL : part_argument(p, name);
    found = found ? autorelease(in, retain(found)) : derived_field(in, p, name);
    for (size_t i = 0; !found && i < p->count; i++)
        if (part_parameter(p, i).nature == INNER && p->arguments[i])
            found = get_field(in, p->arguments[i], name);
    return found;
}

size_t part_field_names(interp *in, value *self, const char *const **names) {
    const part *p = object_data(self);
    const char *const *derived = p->model     ? model_fields
                                 : p->network ? network_fields
                                              : system_fields;
    const char **all = scratch(in, p->count + 3, sizeof *all);
    size_t count = 0;
    /* print() lists these, and the matrix of a large network would not fit. */
    bool large = p->network && mp_network_sites(p->network) > MP_MOST_DENSE;
    for (; *derived; derived++)
        if (part_index(p, *derived) == p->count || !part_argument(p, *derived))
            if (!large || strcmp(*derived, "matrix") != 0)
                all[count++] = *derived;
    for (size_t i = 0; i < p->count; i++)
        if (p->arguments[i] && (!large || strcmp(part_parameter(p, i).name, "matrix") != 0))
            all[count++] = part_parameter(p, i).name;
    *names = all;
    return count;
}

enum { MOST_NAMES = 512, MOST_SAMPLED = 64 };

static void add_names(interp *in, const part *p, const char **names, size_t *count) {
    for (size_t i = 0; i < p->count && *count < MOST_NAMES; i++) {
        parameter own = part_parameter(p, i);
        if (own.nature != INNER && !is_among(own.name, *count, names))
            names[(*count)++] = own.name;
    }
    for (size_t i = 0; i < p->count; i++) {
        value *inner = part_parameter(p, i).nature == INNER ? p->arguments[i] : NULL;
        for (size_t k = 0; k < inner_count(in, inner) && k < MOST_SAMPLED; k++)
            add_names(in, part_of(inner_item(in, inner, k)), names, count);
    }
}

size_t part_parameter_names(interp *in, value *self, const char *const **names) {
    const char **all = scratch(in, MOST_NAMES, sizeof *all);
    size_t count = 0;
    add_names(in, object_data(self), all, &count);
    *names = all;
    return count;
}

const char *part_text(interp *in, value *v) {
    const part *p = part_of(v);

    return !p                            ? brief_text(in, v)
           : p->model                    ? model_text(in, p)
           : p->network                  ? network_text(in, p)
           : p->kind->cls == &grid_class ? grid_text(in, p)
                                         : metapopulation_text(in, p);
}

double number_for(interp *in, const char *name, value *given) {
    if (type_of(given) != VALUE_NUMBER)
        raise_error(in, "%s must be a number, not %s.%s", name,
                    type_of(given) == VALUE_STRING ? brief_text(in, given) : describe(given),
                    type_of(given) == VALUE_LIST
                        ? " To sweep several values in an analysis, write each(a, b, c)."
                    : type_of(given) == VALUE_RANGE
                        ? " A range sweeps only in an analysis, such as lyapunov or bifurcation."
                        : "");
    return number_of(given);
}

size_t count_for(interp *in, const char *name, value *given, size_t least, size_t most) {
    double x = number_for(in, name, given);
    if (x != floor(x) || x < (double)least || x > (double)most)
        raise_error(in, "%s = %s is out of range: it must be a whole number from %zu to %zu.", name,
                    brief_text(in, given), least, most);
    return (size_t)x;
}

size_t index_for(interp *in, long typed, size_t count, const char *what) {
    if (typed == 0 || (size_t)labs(typed) > count)
        raise_error(in, "There is no %s %ld: %s.", what, typed,
                    count == 1 ? "there is only one"
                               : scratch_text(in, "they run from 1 to %zu", count));
    return typed > 0 ? (size_t)typed - 1 : count - (size_t)-typed;
}
