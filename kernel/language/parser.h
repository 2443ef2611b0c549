/* What the files of the parser share. It is recursive descent, with one token of lookahead. */
#ifndef LANGUAGE_PARSER_H
#define LANGUAGE_PARSER_H

#include "language/state.h"

typedef struct parser {
    interp *in;
    chunk *code;
    lexer lex;
    token current, previous;
    token statement;      /* the first token of the statement */
    const token *bracket; /* the innermost one that is open */
    size_t depth;
} parser;

/* parser.c: tokens and statements */
void parser_advance(parser *p);
bool parser_accept(parser *p, token_kind kind);
/* `wanted` names the token in the error. */
void parser_expect(parser *p, token_kind kind, const char *wanted);
token parser_peek(const parser *p);
bool token_is(const parser *p, const token *t, const char *text);
/* Brackets every recursion of the parser, to cap it. */
void parser_enter(parser *p);
void parser_leave(parser *p);
node *parser_node(parser *p, node_kind kind, size_t offset);
char *parser_copy(parser *p, size_t start, size_t end);

/* parse_operators.c */
node *parse_expression(parser *p);
/* Without `a if test else b`, whose `if` a comprehension needs for itself. */
node *parse_disjunction(parser *p);

/* parse_terms.c: a literal, a name or a bracket, and the fields, indices and calls after it */
node *parse_term(parser *p);

/* parse_literals.c */
node *parse_number(parser *p);
node *parse_string(parser *p);

/* hints.c */
_Noreturn void syntax_error(parser *p, size_t offset, const char *format, ...) PRINTF_LIKE(3, 4);
/* Raises at R's x <- 1 or x[1] <- 1, which as a comparison would quietly do nothing. */
void refuse_arrow(parser *p);
/* Raises if the number at hand is the 10 of a power that was pasted from a paper. */
void refuse_flat_power(parser *p);
/* Raises at an indented "+ 2" after an assignment, which would quietly stand on its own. */
void refuse_continuation(parser *p, const node *earlier);
/* The current token does not fit. `wanted` says what would; NULL means the statement's end. */
_Noreturn void unexpected_token(parser *p, const char *wanted);

#endif
