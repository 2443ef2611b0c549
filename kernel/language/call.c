/* Calls: evaluating the arguments and their names, and handing them to what is called. */
#include "language/evaluator.h"

#include "language/writing.h"

#include <string.h>

static void eval_argument_name(interp *in, const node *name, const binding *scope, argument *arg) {
    name_step *step = arg->steps;
    arg->step_count = 1;
    arg->name = step->name = name->kind == NODE_NAME ? name->text : name->first->text;
    if (name->kind == NODE_NAME)
        return;
    for (const node *link = name->second; link; link = link->next) {
        if (link->kind == NODE_FIELD) {
            step = &arg->steps[arg->step_count++];
            step->name = link->text;
            arg->name = scratch_text(in, "%s.%s", arg->name, link->text);
            continue;
        }
        for (const node *index = link->first; index; index = index->next) {
            value *v = eval(in, index, scope);
            in->at.place = index;
            if (type_of(v) == VALUE_STRING && step->index_count == 0 && !index->next &&
                link->next && link->next->kind == NODE_FIELD) {
                step->key = string_of(v);
                step->index_count = 1;
                arg->name = scratch_text(in, "%s[\"%s\"]", arg->name, step->key);
                continue;
            }
            long whole = step->indices[step->index_count++] = index_of(in, v);
            arg->name = scratch_text(in, "%s[%ld]", arg->name, whole);
        }
    }
}

/* Replaces each argument written *list by the items of the list. */
static argument *spread_arguments(interp *in, const argument *typed, size_t *count) {
    size_t total = 0;
    for (size_t i = 0; i < *count; i++) {
        in->at.place = typed[i].place;
        total += in->at.place->op == TOKEN_TIMES ? list_length(in, typed[i].given) : 1;
    }
    argument *spread = scratch(in, total, sizeof *spread), *next = spread;
    for (size_t i = 0; i < *count; i++) {
        if (((const node *)typed[i].place)->op != TOKEN_TIMES) {
            *next++ = typed[i];
            continue;
        }
        value *list = plain_list(in, typed[i].given);
        for (size_t j = 0, length = list_length(in, list); j < length; j++) {
            interp_poll(in);
            *next++ = (argument){.given = list_item(in, list, j), .place = typed[i].place};
        }
    }
    *count = total;
    return spread;
}

value *eval_call(interp *in, value *callee, const node *link, const binding *scope) {
    size_t count = count_nodes(link->first);
    argument *arguments = scratch(in, count, sizeof *arguments), *arg = arguments;
    bool spread = false;
    for (const node *a = link->first; a; a = a->next, arg++) {
        arg->place = a;
        if (a->second)
            eval_argument_name(in, a->second, scope, arg);
        arg->given = eval(in, a->first, scope);
        spread = spread || a->op == TOKEN_TIMES;
    }
    if (spread)
        arguments = spread_arguments(in, arguments, &count);
    in->at.place = link;
    return call_value(in, callee, count, arguments);
}

static void refuse_repeated_names(call *c) {
    for (size_t i = c->by_position; i < c->count; i++) {
        interp_poll(c->in);
        for (size_t j = c->by_position; j < i; j++)
            if (strcmp(c->arguments[i].name, c->arguments[j].name) == 0)
                raise_at(c, &c->arguments[i], "The argument %s is given twice.",
                         c->arguments[i].name);
    }
}

void refuse_hiding(call *c, const value *callee) {
    interp *in = c->in;
    const node *site = in->at.place; /* it stands at the name that is called */
    if (!site)
        return;
    const char *source = site->code->source;
    token t = lex_next(&(lexer){source, site->offset, site->code->length, 0});
    const char *name = scratch_text(in, "%.*s", (int)(t.end - t.start), source + t.start);
    const value *hidden = interp_builtin(in, name);
    if (hidden && command_of(hidden) && name_table_get(&in->variables, name) == callee)
        raise_error(in,
                    "The variable %s, which is %s, hides the command of that name. Remove it with: "
                    "del %s",
                    name, describe(callee), name);
}

static value *dispatch(call *c, value *callee) {
    if (c->cmd) {
        check_arguments(c);
        return c->cmd->run(c);
    }
    if (callee->type == VALUE_FUNCTION)
        return run_function(c, callee);
    if (class_of(callee) && class_of(callee)->call)
        return class_of(callee)->call(c, callee);
    refuse_hiding(c, callee);
    raise_error(c->in, "This is %s, which cannot be called.%s", describe(callee),
                callee->type == VALUE_NUMBER ? " A product needs its *, as in 2*(x + 1)."
                : is_list(callee)            ? " An index takes square brackets, as in x[1]."
                                             : "");
}

value *call_value(interp *in, value *callee, size_t count, argument *arguments) {
    call c = {.in = in, .cmd = command_of(callee), .count = count, .arguments = arguments};
    while (c.by_position < count && !arguments[c.by_position].name)
        c.by_position++;
    refuse_repeated_names(&c);
    const node *site = in->at.place;
    value *result = dispatch(&c, callee);
    in->at.place = site;
    recall_lack_of_memory(in);
    return result ? result : make_nothing(in);
}
