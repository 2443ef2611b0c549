/* Expressions. A value that eval() returns belongs to the current pool or to a variable. */
#include "language/evaluator.h"

#include "language/operators.h"
#include "language/writing.h"

#include <math.h>
#include <string.h>

/* Calls and brackets are capped apart, but their product would still overflow the stack. */
enum { MAX_NESTING = 15 * MAX_DEPTH };

static _Noreturn void raise_unknown_name(interp *in, const node *n, const binding *scope) {
    const char *const *global;
    size_t count = interp_names(in, &global), local = 0;
    for (const binding *b = scope; b; b = b->outer)
        local++;
    const char **names = scratch(in, count + local, sizeof *names);
    memcpy(names, global, count * sizeof *names);
    for (const binding *b = scope; b; b = b->outer)
        names[count++] = b->name;
    const char *advice = advice_for_name(n->text);
    if (!advice && in->host.advise)
        advice = in->host.advise(in, n->text);
    raise_named(in, "NameError", n, "The name %s is not defined.%s%s", n->text, advice ? " " : "",
                advice ? advice : suggestion(in, n->text, names, count));
}

static value *eval_name(interp *in, const node *n, const binding *scope) {
    for (const binding *b = scope; b; b = b->outer)
        if (strcmp(b->name, n->text) == 0)
            return b->meaning;
    value *v = interp_lookup(in, n->text);
    if (!v)
        raise_unknown_name(in, n, scope);
    return v;
}

static value *eval_list(interp *in, const node *n, const binding *scope) {
    list_builder *items = builder_new(in);
    size_t mark = pool_mark(in);
    for (const node *item = n->first; item; item = item->next) {
        value *v = eval(in, item, scope);
        in->at.place = n;
        builder_add(items, v);
        pool_drain(in, mark);
    }
    return builder_finish(items);
}

static value *eval_record(interp *in, const node *n, const binding *scope) {
    size_t count = count_nodes(n->first), i = 0;
    const char **names = scratch(in, count, sizeof *names);
    value **items = scratch(in, count, sizeof(value *));
    for (const node *entry = n->first; entry; entry = entry->next, i++) {
        for (size_t j = 0; j < i; j++)
            if (strcmp(names[j], entry->text) == 0)
                raise_named(in, "Error", entry, "The field %s is given twice.", entry->text);
        names[i] = entry->text;
        items[i] = eval(in, entry->first, scope);
    }
    in->at.place = n;
    return make_record(in, count, names, items);
}

static value *eval_template(interp *in, const node *n, const binding *scope) {
    writer *w = writer_new(in);
    for (const node *part = n->first; part; part = part->next) {
        if (part->kind == NODE_STRING) {
            writer_add(w, part->text);
            continue;
        }
        size_t mark = pool_mark(in);
        value *v = eval(in, part->first, scope);
        const char *spec = part->second ? string_of(eval(in, part->second, scope)) : "";
        in->at.place = part;
        if (part->text && v->type == VALUE_STRING)
            v = make_string(in, json_text(in, v));
        writer_add(w, formatted_text(in, v, spec));
        pool_drain(in, mark);
    }
    return make_string(in, writer_text(w));
}

static double eval_range_end(interp *in, const node *n, const binding *scope) {
    value *v = eval(in, n, scope);
    if (v->type != VALUE_NUMBER || !isfinite(number_of(v)))
        raise_named(in, "Error", n, "The ends of a range are finite numbers, not %s.",
                    v->type == VALUE_NUMBER ? brief_text(in, v) : describe(v));
    return number_of(v);
}

static value *eval_range(interp *in, const node *n, const binding *scope) {
    range r = {.kind = RANGE_OPEN};
    r.low = eval_range_end(in, n->first, scope);
    r.high = eval_range_end(in, n->second, scope);
    return make_range(in, &r);
}

bool eval_test(interp *in, const node *n, const binding *scope) {
    value *v = eval(in, n, scope);
    if (!is_real(v))
        raise_named(in, "Error", n, "A test must be true or false, not %s.%s", describe(v),
                    is_list(v) ? " Use any(...) or all(...)." : "");
    return is_true(number_of(v));
}

/* Whether the left side of `and` or `or` is the answer, so that the right is not evaluated. */
static bool decides(token_kind op, const value *left) {
    if (!is_real(left))
        return false;
    return op == TOKEN_AND ? number_of(left) == 0 : op == TOKEN_OR && is_true(number_of(left));
}

static value *eval_operator(interp *in, value *left, const node *link, const binding *scope) {
    if (decides(link->op, left))
        return make_bool(in, link->op == TOKEN_OR);
    value *right = eval(in, link->first, scope);
    in->at.place = link;
    return apply_operator(in, link->op, left, right);
}

/* a < b < c is a < b and b < c, with b evaluated once. */
static value *eval_comparison(interp *in, const node *n, const binding *scope) {
    value *left = eval(in, n->first, scope), *all = NULL;
    for (const node *link = n->second; link; link = link->next) {
        if (all && decides(TOKEN_AND, all))
            break;
        value *right = eval(in, link->first, scope);
        in->at.place = link;
        value *holds = apply_operator(in, link->op, left, right);
        all = all ? apply_operator(in, TOKEN_AND, all, holds) : holds;
        left = right;
    }
    return all;
}

static value *eval_chain(interp *in, const node *n, const binding *scope) {
    size_t mark = pool_mark(in);
    value *v = eval(in, n->first, scope);
    for (const node *link = n->second; link; link = link->next) {
        in->at.place = link;
        if (link->kind == NODE_OPERATOR)
            v = eval_operator(in, v, link, scope);
        else if (link->kind == NODE_FIELD)
            v = eval_field(in, v, link);
        else if (link->kind == NODE_INDEX)
            v = eval_index(in, v, link, scope);
        else
            v = eval_call(in, v, link, scope);
        v = pool_keep(in, mark, v);
    }
    return v;
}

static value *eval_unary(interp *in, const node *n, const binding *scope) {
    value *operand = eval(in, n->first, scope);
    in->at.place = n;
    return apply_prefix(in, n->op, operand);
}

static value *eval_help(interp *in, const node *n, const binding *scope) {
    value *help = interp_builtin(in, "help");
    if (!help)
        raise_named(in, "NameError", n, "The name help is not defined.");
    argument *topic = scratch(in, 1, sizeof *topic);
    topic->given = n->first ? eval(in, n->first, scope) : NULL;
    in->at.place = n;
    return call_value(in, help, n->first != NULL, topic);
}

static value *eval_by_kind(interp *in, const node *n, const binding *scope) {
    switch (n->kind) {
    case NODE_NUMBER:
        return make_number(in, n->number);
    case NODE_IMAGINARY:
        return make_complex(in, 0, n->number);
    case NODE_BOOL:
        return make_bool(in, n->number != 0);
    case NODE_STRING:
        return make_string(in, n->text);
    case NODE_TEMPLATE:
        return eval_template(in, n, scope);
    case NODE_NAME:
        return eval_name(in, n, scope);
    case NODE_LIST:
        return eval_list(in, n, scope);
    case NODE_RECORD:
        return eval_record(in, n, scope);
    case NODE_COMPREHENSION:
        return eval_comprehension(in, n, scope);
    case NODE_CHOICE:
        return eval(in, eval_test(in, n->second, scope) ? n->first : n->third, scope);
    case NODE_UNARY:
        return eval_unary(in, n, scope);
    case NODE_RANGE:
        return eval_range(in, n, scope);
    case NODE_COMPARISON:
        return eval_comparison(in, n, scope);
    case NODE_HELP:
        return eval_help(in, n, scope);
    default:
        return eval_chain(in, n, scope);
    }
}

value *eval(interp *in, const node *n, const binding *scope) {
    in->at.place = n;
    interp_poll(in);
    if (++in->at.nesting > MAX_NESTING)
        raise_error(in, "Calls and brackets are nested too deeply here.");
    value *v = eval_by_kind(in, n, scope);
    in->at.nesting--;
    return v;
}
