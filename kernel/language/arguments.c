/* The arguments of commands: the checks before one runs, and the helpers that read them. */
#include "language/evaluator.h"

#include "language/operators.h"
#include "language/writing.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

static size_t count_formals(const formal *list) {
    size_t count = 0;
    while (list && list[count].name)
        count++;
    return count;
}

size_t command_arguments(interp *in, const command *cmd, const char *const **names) {
    const formal *lists[] = {cmd->positional, cmd->options[0], cmd->options[1], cmd->options[2],
                             cmd->options[3]};
    size_t count = 0;
    for (size_t i = 0; i < sizeof lists / sizeof(formal *); i++)
        count += count_formals(lists[i]);
    const char **all = scratch(in, count, sizeof *all), **next = all;
    for (size_t i = 0; i < sizeof lists / sizeof(formal *); i++)
        for (const formal *f = lists[i]; f && f->name; f++)
            *next++ = f->name;
    *names = all;
    return count;
}

/* option.count= reaches the option even where a parameter has taken the name count. */
static const char *without_prefix(const char *name) {
    static const char prefix[] = "option.";
    return strncmp(name, prefix, sizeof prefix - 1) == 0 ? name + sizeof prefix - 1 : name;
}

argument *find_argument(call *c, const char *name) {
    const formal *positional = c->cmd ? c->cmd->positional : NULL;
    for (size_t i = 0; positional && i < c->by_position && positional[i].name; i++)
        if (strcmp(positional[i].name, name) == 0)
            return &c->arguments[i];
    argument *plain = NULL;
    for (size_t i = c->by_position; i < c->count; i++) {
        argument *arg = &c->arguments[i];
        if (strcmp(arg->name, name) == 0)
            plain = arg;
        else if (strcmp(without_prefix(arg->name), name) == 0)
            return arg;
    }
    return plain;
}

void refuse_argument(call *c, const argument *arg, const char *callee, const char *const *names,
                     size_t count) {
    const char *name = c->cmd ? without_prefix(arg->name) : arg->name;
    const char *advice = advice_for_argument(name);
    advice = advice ? scratch_text(c->in, " %s", advice) : suggestion(c->in, name, names, count);
    if (!*advice && count > 0)
        advice = scratch_text(c->in, " It takes %s.", joined_names(c->in, names, count, "and"));
    raise_at(c, arg, "%s has no argument %s.%s", callee, name, advice);
}

static void check_names(call *c) {
    const char *const *names;
    size_t count = command_arguments(c->in, c->cmd, &names);
    size_t positional = count_formals(c->cmd->positional);
    for (argument *arg = c->arguments + c->by_position; arg < c->arguments + c->count; arg++) {
        const char *name = without_prefix(arg->name);
        size_t slot = 0;
        while (slot < count && strcmp(names[slot], name) != 0)
            slot++;
        if (slot < positional && slot < c->by_position)
            raise_at(c, arg, "The argument %s is given twice.", name);
        if (slot < count || (c->cmd->settings && name == arg->name))
            continue;
        refuse_argument(c, arg, c->cmd->name, names, count);
    }
}

static const char *advice_for_commas(const call *c) {
    const char *advice = "";
    for (size_t i = 1; i < c->by_position && !*advice; i++)
        advice = advice_for_comma(c->arguments[i].place);
    return advice;
}

void check_arguments(call *c) {
    const command *cmd = c->cmd;
    size_t most = count_formals(cmd->positional);
    if (c->by_position > most && !cmd->more)
        raise_at(c, &c->arguments[most], "%s takes %s%zu argument%s%s, not %zu.%s See help(%s).",
                 cmd->name, cmd->required < most ? "at most " : "", most, most == 1 ? "" : "s",
                 cmd->options[0] || cmd->settings ? " without a name" : "", c->by_position,
                 advice_for_commas(c), cmd->name);
    if (c->count > c->by_position)
        check_names(c);
    for (size_t i = c->by_position; i < cmd->required && i < most; i++)
        if (!find_argument(c, cmd->positional[i].name))
            raise_error(c->in, "%s needs its argument %s. See help(%s).", cmd->name,
                        cmd->positional[i].name, cmd->name);
}

static _Noreturn void raise_wrong(call *c, const argument *arg, const char *name,
                                  const char *wanted) {
    value *v = arg->given;
    bool brief = is_real(v) || v->type == VALUE_STRING;
    raise_at(c, arg, "%s must be %s, not %s.", name, wanted,
             brief ? brief_text(c->in, v) : describe(v));
}

/* NULL if the argument was left out. */
static argument *find_typed(call *c, const char *name, value_type type, const char *wanted) {
    argument *arg = find_argument(c, name);
    if (arg && arg->given->type != type)
        raise_wrong(c, arg, name, wanted);
    return arg;
}

value *arg_value(call *c, const char *name) {
    const argument *arg = find_argument(c, name);
    return arg ? arg->given : NULL;
}

double arg_number(call *c, const char *name, double otherwise) {
    const argument *arg = find_typed(c, name, VALUE_NUMBER, "a number");
    return arg ? number_of(arg->given) : otherwise;
}

size_t arg_count(call *c, const char *name, size_t otherwise, size_t least, size_t most) {
    const argument *arg = find_typed(c, name, VALUE_NUMBER, "a whole number");
    if (!arg)
        return otherwise;
    double x = number_of(arg->given);
    if (x == floor(x) && x >= (double)least && x <= fmin((double)most, 0x1p53))
        return (size_t)x;
    if ((double)most >= 0x1p53 && !(x > 0x1p53))
        raise_wrong(c, arg, name, scratch_text(c->in, "a whole number, at least %zu", least));
    raise_wrong(
        c, arg, name,
        scratch_text(c->in, "a whole number from %zu to %.0f", least, fmin((double)most, 0x1p53)));
}

bool arg_bool(call *c, const char *name, bool otherwise) {
    const argument *arg = find_typed(c, name, VALUE_BOOL, "true or false");
    return arg ? number_of(arg->given) != 0 : otherwise;
}

const char *arg_string(call *c, const char *name, const char *otherwise) {
    const argument *arg = find_typed(c, name, VALUE_STRING, "a string");
    return arg ? string_of(arg->given) : otherwise;
}

int arg_choice(call *c, const char *name, const char *const *choices, int otherwise) {
    const argument *arg = find_argument(c, name);
    if (!arg)
        return otherwise;
    const char *given = arg->given->type == VALUE_STRING ? string_of(arg->given) : NULL;
    size_t count = 0;
    for (; choices[count]; count++)
        if (given && strcmp(choices[count], given) == 0)
            return (int)count;
    const char **quoted = scratch(c->in, count, sizeof *quoted);
    for (size_t i = 0; i < count; i++)
        quoted[i] = scratch_text(c->in, "\"%s\"", choices[i]);
    const char *wanted = joined_names(c->in, quoted, count, "or");
    if (!given)
        raise_wrong(c, arg, name, wanted);
    raise_at(c, arg, "%s must be %s, not %s.%s", name, wanted, brief_text(c->in, arg->given),
             suggestion(c->in, given, choices, count));
}

void *arg_object(call *c, const char *name, const object_class *cls) {
    const argument *arg = find_argument(c, name);
    if (arg && class_of(arg->given) != cls)
        raise_wrong(c, arg, name, cls->name);
    return arg ? object_data(arg->given) : NULL;
}

value *arg_list(call *c, const char *name) {
    const argument *arg = find_argument(c, name);
    value *list = arg ? plain_list(c->in, arg->given) : NULL;
    if (arg && !list)
        raise_at(c, arg, "%s must be a list, not %s.%s", name, describe(arg->given),
                 range_advice(arg->given));
    return list;
}
