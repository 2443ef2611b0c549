/* From equations to a model. The plugin knows only their form, so the names, the texts and the
 * start go into a descriptor made here, which the session keeps. */
#include "commands/equations/algebra.h"
#include "commands/equations/cache.h"
#include "commands/equations/derive.h"
#include "commands/equations/generate.h"
#include "commands/equations/populations.h"
#include "commands/equations/typeset.h"
#include "commands/systems/part.h"
#include "language/writing.h"

#include <stdlib.h>
#include <string.h>

static const char *place_of(const equations *eq, const symbol *s) {
    return !eq->file      ? ""
           : s && s->line ? scratch_text(eq->in, "%s:%zu: ", eq->file, s->line)
                          : scratch_text(eq->in, "%s: ", eq->file);
}

static void check_equations(const equations *eq) {
    if (eq->counts[SYMBOL_STATE] == 0)
        raise_error(eq->in, "%sThere is no equation for a state.", place_of(eq, NULL));
    for (size_t i = 0; i < eq->count; i++) {
        const symbol *s = eq->symbols[i];
        if (s->kind != SYMBOL_PARAMETER && !s->definition)
            raise_error(eq->in, "%s%s has no equation.", place_of(eq, s), s->name);
        if (eq->is_unsigned && s->kind == SYMBOL_STATE && s->number < 0)
            raise_error(eq->in, "%s%s starts below zero, but may not be negative.", place_of(eq, s),
                        s->name);
        if (!isfinite(s->number))
            raise_error(eq->in, "%s%s must be finite.", place_of(eq, s), s->name);
    }
    const char *chain;
    const symbol *s = find_circle(eq, &chain);
    if (s)
        raise_error(eq->in, "%s%s is defined by itself: %s.", place_of(eq, s), s->name, chain);
}

static bool is_observable(const symbol *s) {
    return s->kind == SYMBOL_HELPER && !s->is_hidden;
}

static formulas formulas_of(const equations *eq) {
    const expression **expanded = expand_definitions(eq);
    formulas f = {.rules = scratch(eq->in, eq->counts[SYMBOL_STATE], sizeof(expression *)),
                  .observables = scratch(eq->in, eq->counts[SYMBOL_HELPER], sizeof(expression *))};
    for (size_t i = 0; i < eq->count; i++)
        if (eq->symbols[i]->kind == SYMBOL_STATE)
            f.rules[eq->symbols[i]->place] = expanded[i];
        else if (is_observable(eq->symbols[i]))
            f.observables[f.observable_count++] = expanded[i];
    f.jacobian = jacobian_of(eq, f.rules);
    return f;
}

enum { MOST_ABILITIES = 8 };

typedef struct descriptor {
    mp_model model;
    mp_ability abilities[MOST_ABILITIES];
    mp_observables_ability observables;
    mp_component *components;
    mp_parameter *parameters;
    const char **observable_names;
    char texts[]; /* one after the other, each with its final 0 */
} descriptor;

static void free_descriptor(void *data) {
    descriptor *d = data;
    free(d->components);
    free(d->parameters);
    free(d->observable_names);
    free(d);
}

/* The next of the texts; NULL for an empty one. */
static const char *take_text(const char **rest) {
    const char *text = *rest;
    *rest += strlen(text) + 1;
    return *text ? text : NULL;
}

static void take_symbols(descriptor *d, const equations *eq, const char **rest) {
    for (size_t i = 0, shown = 0; i < eq->count; i++) {
        const symbol *s = eq->symbols[i];
        const char *name = take_text(rest), *meaning = take_text(rest);
        if (s->kind == SYMBOL_STATE)
            d->components[s->place] = (mp_component){name, s->number};
        else if (s->kind == SYMBOL_PARAMETER)
            d->parameters[s->place] = (mp_parameter){.name = name, .meaning = meaning};
        else if (is_observable(s))
            d->observable_names[shown++] = name;
    }
}

static void take_abilities(descriptor *d, const mp_model *compiled, const void *populations) {
    size_t count = 0;
    for (const mp_ability *a = compiled->abilities; a->name; a++)
        if (strcmp(a->name, MP_OBSERVABLES) != 0) {
            d->abilities[count++] = *a;
        } else if (d->observable_names[0]) {
            d->observables = *(const mp_observables_ability *)a->table;
            d->observables.names = d->observable_names;
            d->abilities[count++] = (mp_ability){a->name, &d->observables};
        }
    if (populations)
        d->abilities[count] = (mp_ability){MP_POPULATIONS, populations};
}

/* Equal equations share a descriptor, whatever their parameters, so that a sweep over a function
 * that calls define() runs in batches. */
static const mp_model *describe_model(const equations *eq, const mp_model *compiled,
                                      const void *populations) {
    enum { HEADINGS = 4 };
    const char **texts = scratch(eq->in, HEADINGS + 2 * eq->count, sizeof *texts);
    size_t count = 0, bytes = 0;
    texts[count++] = eq->name;
    texts[count++] = eq->description;
    texts[count++] = equations_latex(eq);
    texts[count++] = equations_text(eq);
    writer *key = writer_new(eq->in), *packed = writer_new(eq->in);
    writer_format(key, "%p %p %d", (const void *)compiled, populations, eq->is_unsigned);
    for (size_t i = 0; i < eq->count; i++) {
        const symbol *s = eq->symbols[i];
        texts[count++] = s->name;
        texts[count++] = s->meaning;
        writer_format(key, " %d%d%a", s->kind, s->is_hidden,
                      s->kind == SYMBOL_STATE ? s->number : 0);
    }
    for (size_t i = 0; i < count; i++) {
        const char *text = texts[i] ? texts[i] : "";
        writer_format(key, " %zu:%s", strlen(text), text);
        writer_bytes(packed, text, strlen(text) + 1);
        bytes += strlen(text) + 1;
    }
    descriptor *d = host_recall(eq->in, writer_text(key));
    if (d)
        return &d->model;

    d = owned(eq->in, 1, sizeof *d + bytes);
    d->components = calloc(eq->counts[SYMBOL_STATE] + 1, sizeof *d->components);
    d->parameters = calloc(eq->counts[SYMBOL_PARAMETER] + 1, sizeof *d->parameters);
    d->observable_names = calloc(eq->counts[SYMBOL_HELPER] + 1, sizeof *d->observable_names);
    if (!d->components || !d->parameters || !d->observable_names) {
        free_descriptor(d);
        raise_error(eq->in, "Out of memory.");
    }
    const char *rest = memcpy(d->texts, writer_text(packed), bytes);
    d->model = *compiled;
    d->model.name = take_text(&rest);
    d->model.description = take_text(&rest);
    d->model.latex = take_text(&rest);
    d->model.equations = take_text(&rest);
    d->model.is_signed = !eq->is_unsigned;
    d->model.components = d->components;
    d->model.parameters = d->parameters;
    d->model.abilities = d->abilities;
    take_symbols(d, eq, &rest);
    take_abilities(d, compiled, populations);
    host_keep(eq->in, writer_text(key), free_descriptor, d);
    return &d->model;
}

static const char *default_description(const equations *eq) {
    enum { MOST_LISTED = 6 };
    const char *kind = eq->time == MP_MAP ? "map" : "flow", *starts[MOST_LISTED];
    size_t states = eq->counts[SYMBOL_STATE];
    if (states > MOST_LISTED)
        return scratch_text(eq->in, "A %s of %zu states", kind, states);
    for (size_t i = 0; i < eq->count; i++) {
        const symbol *s = eq->symbols[i];
        if (s->kind == SYMBOL_STATE)
            starts[s->place] = scratch_text(eq->in, "%s = %.10g", s->name, s->number);
    }
    return scratch_text(eq->in, "A %s that starts at %s", kind,
                        joined_names(eq->in, starts, states, "and"));
}

value *equations_model(const equations *eq) {
    interp *in = eq->in;
    check_equations(eq);
    equations named = *eq;
    named.name = eq->name && *eq->name ? eq->name : "defined";
    named.description = eq->description ? eq->description : default_description(eq);
    formulas f = formulas_of(eq);
    const mp_model *compiled = cached_plugin(in, plugin_source(eq, &f))->models[0];
    value *made =
        new_part(in, &model_kind, describe_model(&named, compiled, as_populations(eq, f.rules)));
    for (size_t i = 0; i < eq->count; i++)
        if (eq->symbols[i]->kind == SYMBOL_PARAMETER)
            put_argument(in, object_data(made), eq->symbols[i]->place,
                         make_number(in, eq->symbols[i]->number));
    finish_part(in, object_data(made), 0, NULL);
    return checked_part(in, made);
}

const mp_model *defined_model(interp *in, size_t age) {
    const descriptor *d = host_kept(in, free_descriptor, age);
    return d ? &d->model : NULL;
}
