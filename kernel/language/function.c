/* Function values: commands, and the one-line functions of cells. */
#include "language/evaluator.h"

#include <string.h>

value *make_command(interp *in, const command *cmd) {
    value *v = new_value(in, VALUE_FUNCTION, 0);
    v->function.cmd = cmd;
    return v;
}

value *make_function(interp *in, const node *definition) {
    size_t count = count_nodes(definition->first);
    value *v = new_value(in, VALUE_FUNCTION, (double)count * sizeof(char *));
    function_body *f = &v->function;
    f->definition = definition;
    f->code = retain(definition->code->handle);
    f->names = value_tail(v);
    list_builder *defaults = builder_new(in);
    for (const node *entry = definition->first; entry; entry = entry->next) {
        f->names[f->count++] = entry->text;
        if (entry->first)
            builder_add(defaults, eval(in, entry->first, NULL));
    }
    f->defaults = adopt(in, v, builder_finish(defaults));
    return v;
}

const command *command_of(const value *v) {
    return v->type == VALUE_FUNCTION ? v->function.cmd : NULL;
}

const char *function_source(const value *v) {
    return v->type == VALUE_FUNCTION && !v->function.cmd ? v->function.definition->third->text
                                                         : NULL;
}

size_t function_arguments(const value *function, const char *const **names) {
    bool has_any = function->type == VALUE_FUNCTION;
    *names = has_any ? function->function.names : NULL;
    return has_any ? function->function.count : 0;
}

static size_t slot_of(call *c, const function_body *f, const argument *arg) {
    for (size_t slot = 0; slot < f->count; slot++)
        if (strcmp(f->names[slot], arg->name) == 0)
            return slot;
    refuse_argument(c, arg, f->definition->text, f->names, f->count);
}

static const binding *bind_arguments(call *c, const function_body *f) {
    const char *name = f->definition->text;
    if (c->by_position > f->count)
        raise_at(c, &c->arguments[f->count], "%s takes %zu argument%s, not %zu.", name, f->count,
                 f->count == 1 ? "" : "s", c->by_position);
    binding *bound = scratch(c->in, f->count, sizeof *bound);
    for (size_t i = 0; i < c->count; i++) {
        const argument *arg = &c->arguments[i];
        size_t slot = arg->name ? slot_of(c, f, arg) : i;
        if (bound[slot].meaning)
            raise_at(c, arg, "The argument %s is given twice.", f->names[slot]);
        bound[slot].meaning = arg->given;
    }
    size_t required = f->count - list_length(c->in, f->defaults);
    const binding *scope = NULL;
    for (size_t slot = 0; slot < f->count; slot++) {
        if (!bound[slot].meaning && slot < required)
            raise_error(c->in, "%s needs its argument %s.", name, f->names[slot]);
        if (!bound[slot].meaning)
            bound[slot].meaning = list_item(c->in, f->defaults, slot - required);
        bound[slot].name = f->names[slot];
        bound[slot].outer = scope;
        scope = &bound[slot];
    }
    return scope;
}

value *run_function(call *c, const value *function) {
    interp *in = c->in;
    const function_body *f = &function->function;
    const frame *caller = in->at.calls;
    frame here = {caller, in->at.place, f->definition, caller ? caller->depth + 1 : 1};
    if (here.depth > MAX_DEPTH)
        raise_error(
            in,
            "Calls may be nested %d deep, and %s goes deeper. Does it ever stop calling itself?",
            MAX_DEPTH, f->definition->text);
    size_t mark = pool_mark(in);
    const binding *scope = bind_arguments(c, f);
    in->at.calls = &here;
    value *result = eval(in, f->definition->second, scope);
    in->at.calls = caller;
    return pool_keep(in, mark, result);
}
