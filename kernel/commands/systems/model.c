/* A model as a value, and model(). */
#include "commands/fuzzy/fuzzy.h"
#include "commands/rules/rules.h"
#include "commands/systems/random.h"
#include "language/writing.h"
#include "render/document.h"
#include "render/table.h"

#include <stdlib.h>
#include <string.h>

static size_t choice_count(const mp_parameter *p) {
    size_t count = 0;
    while (p->choices[count])
        count++;
    return count;
}

const char *choices_text(interp *in, const mp_parameter *p) {
    size_t count = choice_count(p);
    const char **quoted = scratch(in, count, sizeof *quoted);
    for (size_t i = 0; i < count; i++)
        quoted[i] = scratch_text(in, "\"%s\"", p->choices[i]);
    return joined_names(in, quoted, count, "or");
}

static mp_setting read_setting(interp *in, const mp_parameter *p, value *given, double *room) {
    numbers list;
    mp_fuzzy u;
    if (p->type == MP_RULES) {
        if (!get_rules(given))
            raise_error(in,
                        "%s must be a rule system, not %s. Make one with mamdani() or read_fis().",
                        p->name, describe(given));
        *room = mp_rules_handle(get_rules(given));
        return (mp_setting){1, room};
    }
    if (p->type == MP_FUZZY && get_fuzzy(in, given, &u))
        return (mp_setting){3 * u.count, u.rows};
    if (p->type == MP_LIST) {
        if (!is_list(given) || !get_numbers(in, given, &list) || list.rank != 1)
            raise_error(in,
                        "%s must be a list of numbers, not %s. To set one item, write %s[1]=...",
                        p->name, brief_text(in, given), p->name);
        return (mp_setting){list.count, list.count ? list.data : room};
    }
    *room = p->type == MP_CHOICE ? (double)choice_for(in, p->name, given, p->choices)
                                 : number_for(in, p->name, given);
    return (mp_setting){1, room};
}

value *model_argument(interp *in, const part *p, size_t index) {
    if (p->arguments[index])
        return p->arguments[index];
    mp_setting *choices = scratch(in, p->count, sizeof *choices);
    double *room = scratch(in, p->count, sizeof *room);
    for (size_t k = 0; k < p->count; k++)
        if (p->model->parameters[k].type == MP_CHOICE)
            choices[k] = read_setting(in, &p->model->parameters[k], p->arguments[k], &room[k]);
    mp_rules *rules = NULL;
    core_check(in, mp_registry_rules(core_context(in), host_registry(in), p->model, index, choices,
                                     &rules));
    return make_rules(in, rules);
}

static void build_model(interp *in, part *p) {
    mp_setting *settings = scratch(in, p->count, sizeof *settings);
    const mp_scatter **scatters = scratch(in, p->count, sizeof(mp_scatter *));
    double *room = scratch(in, p->count, sizeof *room);
    bool is_random = false;
    for (size_t k = 0; k < p->count; k++) {
        const mp_parameter *own = &p->model->parameters[k];
        value *given = model_argument(in, p, k);
        scatters[k] = scatter_of(in, given);
        if (scatters[k])
            core_check(in, mp_may_be_random(core_context(in), own));
        is_random |= scatters[k] != NULL;
        settings[k] = read_setting(in, own, means_of(in, given), &room[k]);
    }
    core_check(in, mp_system_model(core_context(in), p->model, settings, &p->system));
    mp_system *means = p->system;
    if (is_random) {
        core_check(in, mp_system_randomise(core_context(in), means, scatters, &p->system));
        mp_system_release(means);
    }
}

const part_kind model_kind = {.cls = &model_class, .build = build_model};

/* A rule system is left out, so that it follows the choices on which it depends. */
value *default_of(interp *in, const mp_parameter *p) {
    if (p->type == MP_RULES)
        return NULL;
    if (p->type == MP_CHOICE)
        return make_string(in, p->choices[(size_t)p->value]);
    if (p->type != MP_LIST)
        return make_number(in, p->value);
    double *items;
    value *list = make_array(in, 1, &p->length, &items);
    for (size_t i = 0; i < p->length; i++)
        items[i] = p->list[i];
    return list;
}

static value *run_model(call *c) {
    const char *name = arg_string(c, "name", "");
    const mp_model *model = mp_registry_find(host_registry(c->in), name);
    if (!model) {
        const char *const *names;
        size_t count = host_model_names(c->in, &names);
        raise_at(c, find_argument(c, "name"), "There is no model \"%s\".%s %s", name,
                 suggestion(c->in, name, names, count),
                 count ? "models() lists them all."
                       : "No plugin was found: set METAPOP_PLUGIN_PATH, or use load_plugin().");
    }
    value *made = new_part(c->in, &model_kind, model);
    part *p = object_data(made);
    for (size_t k = 0; k < p->count; k++)
        put_argument(c->in, p, k, default_of(c->in, &model->parameters[k]));
    setting *settings;
    size_t count = settings_of_call(c, made, &settings);
    finish_part(c->in, p, count, settings);
    return checked_part(c->in, made);
}

const char *model_text(interp *in, const part *p) {
    writer *w = writer_new(in);
    writer_format(w, "%s(", p->model->name);
    for (size_t k = 0, written = 0; k < p->count; k++)
        if (p->arguments[k])
            writer_format(w, "%s%s=%s", written++ ? ", " : "", p->model->parameters[k].name,
                          part_text(in, p->arguments[k]));
    writer_add(w, ")");
    return writer_text(w);
}

static table *parameter_table(interp *in, value *self) {
    const part *p = object_data(self);
    table *t = new_table(in);
    table_column(t, "parameter");
    table_column(t, "value");
    bool has_meanings = false, has_limits = false;
    for (size_t k = 0; k < p->count; k++) {
        const mp_parameter *own = &p->model->parameters[k];
        has_meanings |= own->meaning != NULL;
        has_limits |= own->type != MP_REAL || own->low != 0 || own->high != 0;
    }
    if (has_meanings)
        table_column(t, "meaning");
    if (has_limits)
        table_column(t, "valid");
    for (size_t k = 0; k < p->count; k++) {
        const mp_parameter *own = &p->model->parameters[k];
        value *given = model_argument(in, p, k);
        char valid[NAME_SIZE];
        mp_describe_range(own, valid, sizeof valid);
        table_text(t, own->name);
        if (type_of(given) == VALUE_NUMBER)
            table_number(t, number_of(given));
        else
            table_text(t, part_text(in, given));
        if (has_meanings)
            table_text(t, own->meaning ? own->meaning : "");
        if (has_limits)
            table_text(t, own->type == MP_CHOICE ? choices_text(in, own) : valid);
    }
    return t;
}

static const char *quantities_text(interp *in, const mp_system *system) {
    size_t count = mp_quantity_count(system), components = mp_system_extent(system).components;
    const char *const *names = quantity_names(in, system);
    if (mp_system_extent(system).fuzzy)
        return "The state is one fuzzy number.";
    return scratch_text(
        in, "Component%s: %s.%s", components > 1 ? "s" : "",
        joined_names(in, names, components, "and"),
        count == components
            ? ""
            : scratch_text(in, " Observable%s: %s.", count - components > 1 ? "s" : "",
                           joined_names(in, names + components, count - components, "and")));
}

static document *model_document(interp *in, value *self) {
    const part *p = object_data(self);
    const mp_model *model = p->model;
    document *d = new_document(in);
    document_heading(d, model->description
                            ? scratch_text(in, "%s: %s", model->name, model->description)
                            : model->name);
    if (model->latex)
        document_equations(d, scratch_text(in, "\\begin{aligned} %s \\end{aligned}", model->latex),
                           model->equations);
    else if (model->equations)
        document_code(d, model->equations);
    const char *note = scratch_text(
        in, "%s%s%s%s", quantities_text(in, p->system), model->citation ? " After " : "",
        model->citation ? model->citation : "", model->citation ? "." : "");
    table *t = parameter_table(in, self);
    table_note(t, note);
    if (p->count > 0)
        document_table(d, t);
    else
        document_paragraph(d, note);
    return d;
}

const object_class model_class = {
    .name = "a model",
    .free = part_free,
    .field = part_field,
    .field_names = part_field_names,
    .call = part_call,
    .parameter_names = part_parameter_names,
    .presenter = &(const presenter){.document = model_document, .table = parameter_table},
};

const command model_commands[] = {
    {.name = "model",
     .run = run_model,
     .summary = "A population model, by name.",
     .positional = (const formal[]){{"name", "One of those that models() lists."}, {0}},
     .required = 1,
     .settings = "Its parameters, such as r=2.5; each has a default.",
     .details =
         "A model shows its equations and parameters. Calling it gives a changed copy: m(r=3).",
     .fields = (const formal[]){{"name", "Its name. Each parameter is a field too."},
                                {"components", "The names of the components of its state."},
                                {0}},
     .example = "m = model(\"competition\", r1=3.5)\nm(beta1=0.8)"},
    {0}};
