/* Expressions, with the operators of cells and their order; see language/parse_operators.c. */
#include "commands/equations/reader.h"
#include "commands/host/spelling.h"

#include <string.h>

typedef const expression *parse_function(reader *r);

static const expression *parse_choice(reader *r);

static const expression *parse_nested(reader *r, parse_function *inner) {
    if (++r->depth > MAX_DEPTH)
        REFUSE_WORD(r, r->at, "An equation may be nested at most %d deep.", MAX_DEPTH);
    const expression *e = inner(r);
    r->depth--;
    return e;
}

static void close_bracket(reader *r, const word *opening) {
    if (r->at->kind == TOKEN_NEWLINE)
        REFUSE_WORD(r, opening, "This bracket is never closed.");
    if (accept(r, opening->kind + (TOKEN_CLOSE_ROUND - TOKEN_OPEN_ROUND)))
        return;
    /* Within brackets a line goes on, so the next equation seems part of this one. */
    const char *text = string_of(r->source->given);
    if (memchr(text + r->at[-1].end, '\n', r->at->start - r->at[-1].end) &&
        !is_closing(r->at->kind))
        REFUSE_WORD(r, opening, "This bracket is not closed, or its next line lacks an operator.");
    refuse_unexpected(r, "a closing bracket");
}

static const expression *parse_line(reader *r, const entry *e) {
    const word *resume = r->at;
    const entry *outer = r->function;
    r->at = e->right;
    r->function = e->symbol ? NULL : e;
    const expression *whole = parse_nested(r, parse_choice);
    if (r->at->kind != TOKEN_NEWLINE)
        refuse_unexpected(r, "an operator or the end of the line");
    r->at = resume;
    r->function = outer;
    return whole;
}

static const expression *body_of(reader *r, entry *function, const word *use) {
    if (function->is_being_read)
        REFUSE_WORD(r, use, "%s is defined by itself.", function->name);
    function->is_being_read = true;
    function->body = function->body ? function->body : parse_line(r, function);
    function->is_being_read = false;
    return function->body;
}

/* ---- Names and calls ---- */

/* OP_NUMBER if there is none. */
static operation operation_named(const char *name) {
    static const struct {
        const char *name;
        operation op;
    } others[] = {{"ln", OP_LOG},         {"pow", OP_POWER},   {"arcsin", OP_ASIN},
                  {"arccos", OP_ACOS},    {"arctan", OP_ATAN}, {"sgn", OP_SIGN},
                  {"heav", OP_HEAVISIDE}, {"if", OP_IF},       {"ifelse", OP_IF}};
    for (operation op = OP_NEGATE; op <= OP_IF; op++)
        if (function_name(op) && strcmp(function_name(op), name) == 0)
            return op;
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (strcmp(others[i].name, name) == 0)
            return others[i].op;
    return OP_NUMBER;
}

/* Of the user's function, or else of the operation. min and max take two arguments or more. */
static const expression *parse_call(reader *r, const word *name, entry *function, operation op) {
    const expression *arguments[MOST_FUNCTION_ARGUMENTS];
    size_t count = 0, wanted = function ? function->argument_count : operand_count(op);
    const word *opening = r->at;
    if (!accept(r, TOKEN_OPEN_ROUND) && !accept(r, TOKEN_OPEN_SQUARE))
        REFUSE_WORD(r, name, "%s is a function; write %s(...).", name->text, name->text);
    do {
        const expression *e = parse_nested(r, parse_choice);
        if (count == 2 && !function && (op == OP_MIN || op == OP_MAX))
            arguments[0] = operate(r->eq->graph, op, arguments), count--;
        if (count < wanted)
            arguments[count] = e;
        count++;
    } while (accept(r, TOKEN_COMMA));
    close_bracket(r, opening);
    if (count != wanted)
        REFUSE_WORD(r, name, "%s takes %zu argument%s, not %zu.", name->text, wanted,
                    wanted == 1 ? "" : "s", count);
    return function ? substitute(r->eq->graph, body_of(r, function, name), arguments)
                    : operate(r->eq->graph, op, arguments);
}

/* Passes the (t) of x(t). */
static void skip_time(reader *r, const symbol *s) {
    const char *clock;
    double shift;
    size_t length = match_time(r, r->at, &clock, &shift);
    if (!length || !clock || s->kind == SYMBOL_PARAMETER || strcmp(clock, r->clock) != 0)
        return;
    if (shift > 0)
        REFUSE_WORD(r, r->at - 1,
                    "A right side takes the present values only. To use a new value, "
                    "give it a line as a helper quantity, and use that in both equations.");
    if (shift < 0 && r->eq->time == MP_MAP)
        REFUSE_WORD(r, r->at - 1,
                    "A delay needs a state of its own: add before(%s+1) = %s, and write "
                    "before for %s(%s-1).",
                    clock, s->name, s->name, clock);
    if (shift < 0)
        REFUSE_WORD(r, r->at - 1, "A flow cannot have a delay.");
    r->at += length;
}

/* The entry of a name, or of x for x_t. */
static entry *entry_for(const reader *r, const char *name) {
    entry *e = find_entry(r, name);
    const char *tail = strrchr(name, '_');
    if (e || !tail || strcmp(tail + 1, r->clock) != 0)
        return e;
    e = find_entry(r, scratch_text(r->c->in, "%.*s", (int)(tail - name), name));
    return e && e->symbol && e->symbol->kind != SYMBOL_PARAMETER ? e : NULL;
}

static const expression *parse_name(reader *r) {
    graph *g = r->eq->graph;
    const word *w = r->at++;
    const char *name = name_of_word(r, w);
    for (size_t k = 0; r->function && k < r->function->argument_count; k++)
        if (same_name(r->function->arguments[k], name))
            return leaf(g, OP_ARGUMENT, k);
    entry *e = entry_for(r, name);
    operation op = operation_named(name);
    if (e && e->symbol)
        skip_time(r, e->symbol);
    /* A state may be called exp, and exp(...) still be the function. */
    if (e && e->symbol && (op == OP_NUMBER || r->at != w + 1 || r->at->kind != TOKEN_OPEN_ROUND)) {
        e->is_used = true;
        return e->symbol->use;
    }
    if (e || op != OP_NUMBER)
        return parse_call(r, w, e && !e->symbol ? e : NULL, op);
    if (strcmp(name, "pi") == 0 || strcmp(name, "π") == 0)
        return constant(g, M_PI);
    /* Alone, e is more likely a parameter that was left out. */
    if (strcmp(name, "e") == 0 && r->at->kind == TOKEN_POWER)
        return constant(g, M_E);
    if (r->at->kind == TOKEN_OPEN_ROUND && strlen(name) > 2)
        refuse_function(r, w);
    refuse_name(r, w, name);
}

/* ---- Operators ---- */

static const expression *parse_term(reader *r) {
    const word *w = r->at;
    if (accept(r, TOKEN_NUMBER))
        return constant(r->eq->graph, number_of_word(r, w));
    if (w->kind == TOKEN_NAME || (w->kind == TOKEN_IF && w[1].kind == TOKEN_OPEN_ROUND))
        return parse_name(r);
    if (!is_opening(w->kind))
        refuse_unexpected(r, "a number, a name or a bracket");
    r->at++;
    const expression *inner = parse_nested(r, parse_choice);
    close_bracket(r, w);
    return inner;
}

static const expression *parse_signed(reader *r) {
    graph *g = r->eq->graph;
    if (accept(r, TOKEN_MINUS))
        return unary(g, OP_NEGATE, parse_nested(r, parse_signed));
    if (accept(r, TOKEN_PLUS))
        return parse_nested(r, parse_signed);
    const expression *base = parse_term(r);
    if (strcmp(r->at->text, "²") == 0 || strcmp(r->at->text, "³") == 0)
        return binary(g, OP_POWER, base, constant(g, strcmp(r->at++->text, "²") == 0 ? 2 : 3));
    return accept(r, TOKEN_POWER) ? binary(g, OP_POWER, base, parse_nested(r, parse_signed)) : base;
}

static const operation operations[] = {[TOKEN_AND] = OP_AND,
                                       [TOKEN_OR] = OP_OR,
                                       [TOKEN_PLUS] = OP_ADD,
                                       [TOKEN_MINUS] = OP_SUBTRACT,
                                       [TOKEN_TIMES] = OP_MULTIPLY,
                                       [TOKEN_DIVIDE] = OP_DIVIDE,
                                       [TOKEN_FLOOR_DIVIDE] = OP_DIVIDE,
                                       [TOKEN_MODULO] = OP_MOD,
                                       [TOKEN_EQUAL] = OP_EQUAL,
                                       [TOKEN_UNEQUAL] = OP_UNEQUAL,
                                       [TOKEN_LESS] = OP_LESS,
                                       [TOKEN_AT_MOST] = OP_LESS_EQUAL,
                                       [TOKEN_GREATER] = OP_GREATER,
                                       [TOKEN_AT_LEAST] = OP_GREATER_EQUAL};

/* Operands joined by the operators from `first` to `last` in the order of token_kind. */
static const expression *parse_run(reader *r, token_kind first, token_kind last,
                                   parse_function *operand) {
    const expression *e = operand(r);
    for (token_kind kind; (kind = r->at->kind) >= first && kind <= last;) {
        r->at++;
        e = binary(r->eq->graph, operations[kind], e, operand(r));
        e = kind == TOKEN_FLOOR_DIVIDE ? unary(r->eq->graph, OP_FLOOR, e) : e;
    }
    return e;
}

static const expression *parse_product(reader *r) {
    return parse_run(r, TOKEN_TIMES, TOKEN_MODULO, parse_signed);
}

static const expression *parse_sum(reader *r) {
    return parse_run(r, TOKEN_PLUS, TOKEN_MINUS, parse_product);
}

/* a < b < c is a < b and b < c. */
static const expression *parse_negation(reader *r) {
    graph *g = r->eq->graph;
    if (accept(r, TOKEN_NOT))
        return unary(g, OP_NOT, parse_nested(r, parse_negation));
    const expression *left = parse_sum(r), *all = NULL;
    for (token_kind kind; (kind = r->at->kind) >= TOKEN_EQUAL && kind <= TOKEN_AT_LEAST;) {
        r->at++;
        const expression *right = parse_sum(r), *test = binary(g, operations[kind], left, right);
        all = all ? binary(g, OP_AND, all, test) : test;
        left = right;
    }
    return all ? all : left;
}

static const expression *parse_conjunction(reader *r) {
    return parse_run(r, TOKEN_AND, TOKEN_AND, parse_negation);
}

static const expression *parse_choice(reader *r) {
    const expression *chosen = parse_run(r, TOKEN_OR, TOKEN_OR, parse_conjunction);
    if (!accept(r, TOKEN_IF))
        return chosen;
    const expression *test = parse_run(r, TOKEN_OR, TOKEN_OR, parse_conjunction);
    if (!accept(r, TOKEN_ELSE))
        refuse_unexpected(r, "else");
    return conditional(r->eq->graph, test, chosen, parse_nested(r, parse_choice));
}

void read_right_sides(reader *r) {
    for (entry *e = r->entries; e < r->entries + r->count; e++)
        if (!e->symbol)
            body_of(r, e, e->left);
        else if (e->symbol->kind != SYMBOL_PARAMETER)
            e->symbol->definition = parse_line(r, e);
    const char *chain;
    const symbol *s = find_circle(r->eq, &chain);
    if (s)
        REFUSE_WORD(
            r, find_entry(r, s->name)->left,
            "%s is defined by itself: %s. Only a state, such as x(t+1) = or dx/dt =, may be.",
            s->name, chain);
}
