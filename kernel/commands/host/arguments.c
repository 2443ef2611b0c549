#include "commands/host/arguments.h"

#include "language/writing.h"

#include <string.h>

argument named_argument(const char *name, value *given) {
    return (argument){.name = name, .step_count = 1, .steps = {{.name = name}}, .given = given};
}

size_t choice_for(interp *in, const char *name, value *given, const char *const *choices) {
    argument arg = named_argument(name, given);
    call alone = {.in = in, .count = given != NULL, .arguments = &arg};
    return (size_t)arg_choice(&alone, name, choices, 0);
}

bool flag_for(interp *in, const char *name, value *given) {
    argument arg = named_argument(name, given);
    return arg_bool(&(call){.in = in, .count = given != NULL, .arguments = &arg}, name, false);
}

bool is_listed(const formal *list, const char *name) {
    while (list && list->name && strcmp(list->name, name) != 0)
        list++;
    return list && list->name;
}

bool is_own_argument(const command *cmd, const argument *arg) {
    bool found = !arg->name || strcmp(arg->steps->name, "option") == 0 ||
                 is_listed(cmd->positional, arg->name);
    for (size_t k = 0; !found && k < sizeof cmd->options / sizeof(formal *); k++)
        found = is_listed(cmd->options[k], arg->name);
    return found;
}

bool is_among(const char *name, size_t count, const char *const *names) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return true;
    return false;
}

void refuse_unknown_names(call *c, size_t count, const char *const *others) {
    const char *const *own;
    size_t own_count = command_arguments(c->in, c->cmd, &own);
    for (const argument *arg = c->arguments + c->by_position; arg < c->arguments + c->count;
         arg++) {
        if (is_own_argument(c->cmd, arg))
            continue;
        const char *advice = suggestion(c->in, arg->name, own, own_count);
        if (count > 0)
            raise_at(c, arg,
                     "Neither %s nor the function has an argument %s.%s The function takes %s.",
                     c->cmd->name, arg->name, strlen(arg->name) > 2 ? advice : "",
                     joined_names(c->in, others, count, "and"));
        if (!*advice)
            advice =
                scratch_text(c->in, " It takes %s.", joined_names(c->in, own, own_count, "and"));
        raise_at(c, arg, "%s has no argument %s.%s", c->cmd->name, arg->name, advice);
    }
}
