/* Operators, from the loosest to the tightest:
 *
 *     a if test else b
 *     or
 *     and
 *     not
 *     == != < <= > >=
 *     ..
 *     + -
 *     * / // %
 *     -a
 *     ^
 */
#include "language/parser.h"

typedef node *parse_function(parser *p);

static node *parse_nested(parser *p, parse_function *inner) {
    parser_enter(p);
    node *n = inner(p);
    parser_leave(p);
    return n;
}

/* A node for the operator at hand, which it passes. */
static node *take_operator(parser *p, node_kind kind) {
    node *n = parser_node(p, kind, p->current.start);
    n->op = p->current.kind;
    parser_advance(p);
    return n;
}

/* Operands joined by the operators from `first` to `last` in the order of token_kind. */
static node *parse_run(parser *p, node_kind kind, token_kind first, token_kind last,
                       parse_function *operand) {
    node *head = operand(p);
    if (p->current.kind < first || p->current.kind > last)
        return head;
    node *run = parser_node(p, kind, head->offset), **tail = &run->second;
    run->first = head;
    while (p->current.kind >= first && p->current.kind <= last) {
        *tail = take_operator(p, NODE_OPERATOR);
        (*tail)->first = operand(p);
        tail = &(*tail)->next;
    }
    return run;
}

static node *parse_signed(parser *p) {
    if (p->current.kind == TOKEN_MINUS || p->current.kind == TOKEN_PLUS) {
        node *n = take_operator(p, NODE_UNARY);
        n->first = parse_nested(p, parse_signed);
        return n;
    }
    node *base = parse_term(p);
    if (p->current.kind != TOKEN_POWER)
        return base;
    node *n = parser_node(p, NODE_CHAIN, base->offset);
    n->first = base;
    n->second = take_operator(p, NODE_OPERATOR);
    n->second->first = parse_nested(p, parse_signed);
    return n;
}

static node *parse_product(parser *p) {
    return parse_run(p, NODE_CHAIN, TOKEN_TIMES, TOKEN_MODULO, parse_signed);
}

static node *parse_sum(parser *p) {
    return parse_run(p, NODE_CHAIN, TOKEN_PLUS, TOKEN_MINUS, parse_product);
}

static node *parse_range(parser *p) {
    node *low = parse_sum(p);
    if (p->current.kind != TOKEN_DOTS)
        return low;
    node *n = take_operator(p, NODE_RANGE);
    n->first = low;
    n->second = parse_sum(p);
    if (p->current.kind == TOKEN_DOTS)
        syntax_error(p, p->current.start,
                     "A range has two ends and no step. For n points write span(a, b, n).");
    return n;
}

static node *parse_negation(parser *p) {
    if (p->current.kind != TOKEN_NOT)
        return parse_run(p, NODE_COMPARISON, TOKEN_EQUAL, TOKEN_AT_LEAST, parse_range);
    node *n = take_operator(p, NODE_UNARY);
    n->first = parse_nested(p, parse_negation);
    return n;
}

static node *parse_conjunction(parser *p) {
    return parse_run(p, NODE_CHAIN, TOKEN_AND, TOKEN_AND, parse_negation);
}

node *parse_disjunction(parser *p) {
    return parse_run(p, NODE_CHAIN, TOKEN_OR, TOKEN_OR, parse_conjunction);
}

node *parse_expression(parser *p) {
    node *chosen = parse_disjunction(p);
    if (p->current.kind != TOKEN_IF)
        return chosen;
    node *n = take_operator(p, NODE_CHOICE);
    n->first = chosen;
    n->second = parse_disjunction(p);
    parser_expect(p, TOKEN_ELSE, "else");
    n->third = parse_nested(p, parse_expression);
    return n;
}
