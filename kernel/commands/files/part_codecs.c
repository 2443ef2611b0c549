/* Models, networks and systems: a file holds their arguments, from which they are built again. */
#include "commands/files/definitions.h"

#include "commands/systems/metapopulation.h"
#include "commands/systems/network.h"
#include "metapop/restore.h"

#include <string.h>

/* A stand-in has no default rule systems, so a file holds those that were in use. */
static value *arguments_of(interp *in, const part *p, bool defaults) {
    const char **names = scratch(in, p->count, sizeof *names);
    value **items = scratch(in, p->count, sizeof(value *));
    size_t count = 0;
    for (size_t k = 0; k < p->count; k++) {
        names[count] = part_parameter(p, k).name;
        items[count] = !defaults         ? p->arguments[k]
                       : p->arguments[k] ? NULL
                                         : model_argument(in, p, k);
        count += items[count] != NULL;
    }
    return count > 0 || !defaults ? make_record(in, count, names, items) : NULL;
}

static void put_arguments(interp *in, part *p, value *arguments) {
    const char *const *names;
    for (size_t k = 0, count = field_names(in, arguments, &names); k < count; k++) {
        if (part_index(p, names[k]) == p->count)
            raise_error(in, "It has no parameter %s.", names[k]);
        put_argument(in, p, part_index(p, names[k]), get_field(in, arguments, names[k]));
    }
}

static void describe_model(archive *a, value *v, members *out) {
    const part *p = part_of(v);
    put_text(out, "name", p->model->name);
    put_number(out, "definition", (double)definition_index(a, p) + 1);
    put(out, "arguments", arguments_of(a->in, p, false));
    put(out, "defaults", arguments_of(a->in, p, true));
}

static value *restore_model(archive *a, value *record) {
    interp *in = a->in;
    const mp_model *model =
        a->definitions[need_count(in, record, "definition", 1, a->count) - 1].model;
    if (strcmp(need_text(in, record, "name"), model->name) != 0)
        raise_error(in, "Its definition is that of %s.", model->name);
    bool has_code = model->step != mp_missing_rule;
    value *made = new_part(in, &model_kind, model),
          *defaults = optional(in, record, "defaults", VALUE_RECORD);
    part *p = object_data(made);
    for (size_t k = 0; has_code && k < p->count; k++)
        put_argument(in, p, k, default_of(in, &model->parameters[k]));
    if (defaults && !has_code)
        put_arguments(in, p, defaults);
    put_arguments(in, p, need(in, record, "arguments", VALUE_RECORD));
    for (size_t k = 0; !has_code && k < p->count; k++)
        if (!p->arguments[k])
            raise_error(in, "It lacks the argument %s.", model->parameters[k].name);
    finish_part(in, p, 0, NULL);
    return made;
}

/* ---- The other parts ---- */

typedef struct named_kind {
    const char *name;
    const part_kind *kind;
    const char *required[7]; /* of the parameters that it has */
} named_kind;

static named_kind kind_at(size_t index) {
    static const named_kind others[] = {
        {"matrix", &matrix_kind, {"matrix"}},
        {"mix", &mix_kind, {"first", "second", "weight"}},
        {"one scale", &metapopulation_kind, {"model", "net", "moves"}},
        {"two scales", &nested_kind, {"inner", "net", "mu", "moves"}},
        {"diffusion", &grid_kind, {"model", "D", "cells", "dx", "boundary", "method"}}};
    if (index < sizeof others / sizeof *others)
        return others[index];
    const network_kind *own = &network_kinds[index - sizeof others / sizeof *others];
    return (named_kind){own->name, &own->part, {"kappa", "seed"}};
}

/* A file holds no code, so a network that a function shaped is saved as its matrix, or if
 * that is too large as its links. */
static value *without_functions(interp *in, value *v) {
    const part *p = part_of(v);
    bool has_function = false;
    for (size_t k = 0; p->network && k < p->count; k++)
        has_function |= p->arguments[k] && type_of(p->arguments[k]) == VALUE_FUNCTION;
    if (!has_function)
        return v;
    bool is_large = mp_network_sites(p->network) > MP_MOST_DENSE;
    value *made = new_part(in, is_large ? network_kind_named("edges") : &matrix_kind, NULL);
    part *plain = object_data(made);
    put_argument(in, plain, part_index(plain, is_large ? "edges" : "matrix"),
                 is_large ? network_edges(in, p->network)
                          : network_field(in, p->network, "matrix"));
    put_argument(in, plain, part_index(plain, "sites"),
                 is_large ? network_field(in, p->network, "clusters") : part_argument(p, "sites"));
    put_argument(in, plain, part_index(plain, "names"), part_argument(p, "names"));
    return made;
}

static void describe_part(archive *a, value *v, members *out) {
    size_t index = 0;
    v = without_functions(a->in, v);
    while (kind_at(index).name && kind_at(index).kind != part_of(v)->kind)
        index++;
    if (!kind_at(index).name)
        raise_error(a->in, "Cannot save %s of this kind as JSON.", describe(v));
    put_text(out, "kind", kind_at(index).name);
    put(out, "arguments", arguments_of(a->in, part_of(v), false));
}

static value *restore_part(archive *a, value *record) {
    interp *in = a->in;
    const char *name = need_text(in, record, "kind");
    size_t index = 0;
    while (kind_at(index).name && strcmp(kind_at(index).name, name) != 0)
        index++;
    named_kind found = kind_at(index);
    if (!found.name || found.kind->cls != codec_named(need_text(in, record, "type"))->cls)
        raise_error(in, "\"kind\" cannot be \"%s\".", name);
    value *made = new_part(in, found.kind, NULL);
    part *p = object_data(made);
    put_arguments(in, p, need(in, record, "arguments", VALUE_RECORD));
    for (const char *const *needed = found.required; *needed; needed++)
        if (part_index(p, *needed) < p->count && !part_argument(p, *needed))
            raise_error(in, "It lacks the argument %s.", *needed);
    finish_part(in, p, 0, NULL);
    return made;
}

const codec part_codecs[] = {
    {"model", &model_class, NULL, describe_model, restore_model},
    {"network", &network_class, NULL, describe_part, restore_part},
    {"metapopulation", &metapopulation_class, NULL, describe_part, restore_part},
    {"grid", &grid_class, NULL, describe_part, restore_part},
    {0}};
