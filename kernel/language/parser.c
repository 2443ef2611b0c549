/* Statements:
 *
 *     name = expression
 *     name(a, b=default) = expression
 *     del name
 *     expression?
 *     expression
 */
#include "language/parser.h"

#include <string.h>

void parser_advance(parser *p) {
    p->previous = p->current;
    p->current = lex_next(&p->lex);
}

bool parser_accept(parser *p, token_kind kind) {
    if (p->current.kind != kind)
        return false;
    parser_advance(p);
    return true;
}

void parser_expect(parser *p, token_kind kind, const char *wanted) {
    if (!parser_accept(p, kind))
        unexpected_token(p, wanted);
}

token parser_peek(const parser *p) {
    lexer ahead = p->lex;
    return lex_next(&ahead);
}

bool token_is(const parser *p, const token *t, const char *text) {
    size_t length = t->end - t->start;
    return strlen(text) == length && memcmp(p->code->source + t->start, text, length) == 0;
}

void parser_enter(parser *p) {
    if (++p->depth > MAX_DEPTH)
        syntax_error(p, p->current.start,
                     "Expressions may be nested %d deep, and this one is deeper. Give its parts "
                     "names.",
                     MAX_DEPTH);
}

void parser_leave(parser *p) {
    p->depth--;
}

node *parser_node(parser *p, node_kind kind, size_t offset) {
    node *n = chunk_allocate(p->in, p->code, sizeof *n);
    *n = (node){.kind = kind, .code = p->code, .offset = offset};
    return n;
}

char *parser_copy(parser *p, size_t start, size_t end) {
    char *copy = chunk_allocate(p->in, p->code, end - start + 1);
    return memcpy(copy, p->code->source + start, end - start);
}

static bool at_statement_end(const parser *p) {
    token_kind kind = p->current.kind;
    return kind == TOKEN_END || kind == TOKEN_NEWLINE || kind == TOKEN_SEMICOLON;
}

/* The head of a definition was read as a call; this turns its arguments into entries. */
static void declare_arguments(parser *p, node *arguments) {
    if (count_nodes(arguments) > MAX_DEPTH)
        syntax_error(p, arguments->offset, "A function may have %d arguments.", MAX_DEPTH);
    for (node *a = arguments; a; a = a->next) {
        const node *name = a->second ? a->second : a->first;
        if (name->kind != NODE_NAME || a->op == TOKEN_TIMES)
            syntax_error(p, a->offset,
                         "The arguments of a new function are plain names, as in f(x, y) = x + y. "
                         "To change one item of a list, make a new list.");
        a->kind = NODE_ENTRY;
        a->text = name->text;
        a->first = a->second ? a->first : NULL;
        for (const node *earlier = arguments; earlier != a; earlier = earlier->next)
            if (strcmp(earlier->text, a->text) == 0)
                syntax_error(p, a->offset, "The argument %s is named twice.", a->text);
    }
}

static node *parse_assignment(parser *p, const node *target) {
    size_t start = p->statement.start;
    if (target->kind == NODE_NAME) {
        node *n = parser_node(p, NODE_ASSIGN, start);
        n->text = target->text;
        parser_advance(p);
        n->first = parse_expression(p);
        return n;
    }
    const node *link = target->kind == NODE_CHAIN ? target->second : NULL;
    if (link && (link->kind == NODE_FIELD || link->kind == NODE_INDEX))
        syntax_error(
            p, p->current.start,
            "Values never change in place. Make a changed copy, as in m = m(r=2), or a new "
            "list.");
    if (!link || link->kind != NODE_CALL || link->next || target->first->kind != NODE_NAME)
        syntax_error(p, p->current.start,
                     "Only a name, or a function such as f(x), can stand before =. To compare, "
                     "write ==.");
    node *n = parser_node(p, NODE_DEFINE, start);
    n->text = target->first->text;
    n->first = link->first;
    declare_arguments(p, n->first);
    parser_advance(p);
    n->second = parse_expression(p);
    n->third = parser_node(p, NODE_STRING, start);
    n->third->text = parser_copy(p, start, p->previous.end);
    return n;
}

static node *parse_statement(parser *p) {
    p->statement = p->current;
    token next = parser_peek(p);
    if (token_is(p, &p->current, "del") && next.kind == TOKEN_NAME) {
        node *n = parser_node(p, NODE_DELETE, next.start);
        n->text = parser_copy(p, next.start, next.end);
        parser_advance(p);
        parser_advance(p);
        return n;
    }
    refuse_arrow(p);

    bool help = parser_accept(p, TOKEN_QUESTION);
    node *shown = help && at_statement_end(p) ? NULL : parse_expression(p);
    if (!help && p->current.kind == TOKEN_ASSIGN)
        return parse_assignment(p, shown);
    while (parser_accept(p, TOKEN_QUESTION))
        help = true;
    node *n = parser_node(p, NODE_SHOW, p->statement.start);
    n->op = p->current.kind;
    n->first = shown;
    if (help) {
        n->first = parser_node(p, NODE_HELP, p->statement.start);
        n->first->first = shown;
    }
    return n;
}

node *parse_chunk(interp *in, chunk *code) {
    parser p = {.in = in, .code = code, .lex = {.source = code->source, .end = code->length}};
    node *statements = NULL, **tail = &statements, *last = NULL;
    parser_advance(&p);
    while (p.current.kind != TOKEN_END) {
        if (parser_accept(&p, TOKEN_NEWLINE) || parser_accept(&p, TOKEN_SEMICOLON))
            continue;
        refuse_continuation(&p, last);
        last = *tail = parse_statement(&p);
        tail = &last->next;
        if (!at_statement_end(&p))
            unexpected_token(&p, NULL);
    }
    return statements;
}
