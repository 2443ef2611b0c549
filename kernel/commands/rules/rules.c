/* A rule system as a value: its fields, and the names of its variables. */
#include "commands/rules/internal.h"

#include "commands/host/host.h"
#include "commands/host/paths.h"
#include "language/writing.h"

#include <stdlib.h>
#include <string.h>

bool spells(const char *typed, const char *name) {
    for (; *name && (*typed == *name || (*typed == '_' && *name == ' ')); name++)
        typed++;
    return !*typed && !*name;
}

size_t find_variable(const mp_variable *variables, size_t count, const char *name) {
    size_t found = count;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(variables[i].name, name) == 0)
            return i;
        if (found == count && spells(name, variables[i].name))
            found = i;
    }
    return found;
}

const char **variable_names(interp *in, const mp_variable *variables, size_t count) {
    const char **names = scratch(in, count, sizeof *names);
    for (size_t i = 0; i < count; i++)
        names[i] = variables[i].name;
    return names;
}

const char **term_names(interp *in, const mp_variable *variable) {
    const char **names = scratch(in, variable->term_count, sizeof *names);
    for (size_t k = 0; k < variable->term_count; k++)
        names[k] = variable->terms[k].name;
    return names;
}

const char *name_advice(interp *in, const char *word, const char *const *names, size_t count,
                        const char *what) {
    const char *near = suggestion(in, word, names, count);
    if (*near || count == 0)
        return near;
    if (count == 1)
        return scratch_text(in, " There is only %s.", names[0]);
    return scratch_text(in, " The %s are %s.", what, joined_names(in, names, count, "and"));
}

call without_variables(const call *c, const mp_variable *variables, size_t count) {
    call rest = *c;
    rest.arguments = scratch(c->in, c->count, sizeof *rest.arguments);
    rest.count = 0;
    for (const argument *arg = c->arguments; arg < c->arguments + c->count; arg++)
        if (!arg->name || find_variable(variables, count, arg->steps[0].name) == count)
            rest.arguments[rest.count++] = *arg;
    return rest;
}

size_t names_with_options(interp *in, const mp_variable *variables, size_t count,
                          const command *cmd, const char *const **names) {
    const char *const *options;
    size_t total = count + command_arguments(in, cmd, &options);
    const char **all = scratch(in, total, sizeof *all);
    for (size_t i = 0; i < total; i++)
        all[i] = i < count ? variables[i].name : options[i - count];
    *names = all;
    return total;
}

void refuse_other_names(call *c, const mp_variable *variables, size_t count, const command *cmd) {
    const char *const *names;
    size_t total = names_with_options(c->in, variables, count, cmd, &names);
    call rest = without_variables(c, variables, count);
    for (size_t i = rest.by_position; i < rest.count; i++) {
        const argument *arg = &rest.arguments[i];
        size_t k = count;
        while (k < total && find_argument(&rest, names[k]) != arg)
            k++;
        if (k < total)
            continue;
        const char *near = suggestion(c->in, arg->steps[0].name, names, total);
        raise_at(c, arg, "There is no variable or option %s to set.%s", arg->name,
                 *near ? near : name_advice(c->in, "", names, count, "variables"));
    }
}

static value *variable_record(interp *in, const mp_variable *variable) {
    value **terms = scratch(in, variable->term_count, sizeof(value *));
    for (size_t k = 0; k < variable->term_count; k++)
        terms[k] = make_term(in, &variable->terms[k]);
    value *ends[] = {make_number(in, variable->low), make_number(in, variable->high)};
    value *fields[] = {make_list(in, 2, ends),
                       make_record(in, variable->term_count, term_names(in, variable), terms)};
    return make_record(in, 2, (const char *[]){"range", "terms"}, fields);
}

static value *variables_record(interp *in, const mp_variable *variables, size_t count) {
    value **items = scratch(in, count, sizeof(value *));
    for (size_t i = 0; i < count; i++)
        items[i] = variable_record(in, &variables[i]);
    return make_record(in, count, variable_names(in, variables, count), items);
}

static value *rules_in_words(interp *in, const mp_rule_base *base) {
    list_builder *lines = builder_new(in);
    for (size_t r = 0, mark = pool_mark(in); r < base->rule_count; r++, pool_drain(in, mark)) {
        interp_poll(in);
        builder_add(lines, make_string(in, rule_text(in, base, &base->rules[r])));
    }
    return builder_finish(lines);
}

static value *rules_field(interp *in, value *self, const char *name) {
    const mp_rule_base *base = mp_rules_base(object_data(self));
    const char *const words[][2] = {{"name", base->name},
                                    {"conjunction", conjunction_names[base->conjunction]},
                                    {"disjunction", disjunction_names[base->disjunction]},
                                    {"implication", conjunction_names[base->implication]},
                                    {"aggregation", disjunction_names[base->aggregation]},
                                    {"defuzzifier", defuzzifier_names[base->defuzzifier]}};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (strcmp(name, words[k][0]) == 0)
            return make_string(in, words[k][1]);
    if (strcmp(name, "inputs") == 0)
        return variables_record(in, base->variables, base->input_count);
    if (strcmp(name, "outputs") == 0)
        return variables_record(in, base->variables + base->input_count, base->output_count);
    if (strcmp(name, "rules") == 0)
        return rules_in_words(in, base);
    return strcmp(name, "points") == 0 ? make_number(in, (double)base->points) : NULL;
}

static size_t rules_field_names(interp *in, value *self, const char *const **names) {
    static const char *const all[] = {"name",        "inputs",      "outputs",     "rules",
                                      "conjunction", "disjunction", "implication", "aggregation",
                                      "defuzzifier", "points"};
    (void)in;
    (void)self;
    *names = all;
    return sizeof all / sizeof *all;
}

static const char *rules_text(interp *in, value *self) {
    const mp_rule_base *base = mp_rules_base(object_data(self));
    return scratch_text(in, "%s (%zu rule%s)", base->name, base->rule_count,
                        base->rule_count == 1 ? "" : "s");
}

static void rules_free(void *rules) {
    mp_rules_release(rules);
}

static const object_class rules_class = {.name = "a rule system",
                                         .free = rules_free,
                                         .field = rules_field,
                                         .field_names = rules_field_names,
                                         .call = changed_rules,
                                         .parameter_names = changeable_names,
                                         .text = rules_text,
                                         .presenter = &rules_presenter};

mp_rules *get_rules(const value *v) {
    return class_of(v) == &rules_class ? object_data(v) : NULL;
}

value *make_rules(interp *in, mp_rules *rules) {
    return make_object(in, &rules_class, mp_rules_retain(rules));
}

value *rules_from(interp *in, const mp_rule_base *base) {
    mp_rules *rules = NULL;
    core_check(in, mp_rules_create(core_context(in), base, &rules));
    return make_object(in, &rules_class, rules);
}

static value *run_read_fis(call *c) {
    const char *path = arg_path(c, "path");
    mp_rules *rules = NULL;
    core_check(c->in, mp_rules_read(core_context(c->in), path, &rules));
    return make_object(c->in, &rules_class, rules);
}

const command fis_commands[] = {
    {.name = "read_fis",
     .run = run_read_fis,
     .summary = "Reads a Mamdani or Sugeno rule system from a .fis file of MATLAB or Octave.",
     .positional = (const formal[]){{"path", "The file."}, {0}},
     .required = 1,
     .details =
         "The result is like that of mamdani(). save(rules, \"name.fis\") writes such a file.",
     .example = "save(mamdani({rain: {heavy: triangle(0, 80, 80)}}, {growth: {fast: triangle(1, 2, "
                "3)}},\n             \"if rain is heavy then growth is fast\"), \"growth.fis\")\n"
                "read_fis(\"growth.fis\").rules"},
    {0}};
