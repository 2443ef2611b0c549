/* The syntax tree of a cell. Private to the language.
 *
 * A run of operators, such as 1 + 2 - 3 or a.b[1](x), is one node with a list of links rather than
 * a deep tree, so that its length costs no stack. */
#ifndef LANGUAGE_SYNTAX_H
#define LANGUAGE_SYNTAX_H

#include "language/lexer.h"
#include "language/value.h"

typedef struct node node;
typedef struct chunk_block chunk_block;

/* A cell's source and its tree. The functions that it defines keep it alive. */
typedef struct chunk {
    value *handle; /* the object that owns it */
    const char *source, *file_name;
    size_t length;
    chunk_block *blocks;
} chunk;

/* In the comments, a list is linked through `next`. */
typedef enum node_kind {
    NODE_NUMBER,        /* number */
    NODE_IMAGINARY,     /* number */
    NODE_BOOL,          /* number */
    NODE_STRING,        /* text */
    NODE_TEMPLATE,      /* an f-string; first: a list of NODE_STRING and NODE_FORMAT */
    NODE_FORMAT,        /* {first:second}; text: "r" to quote a string */
    NODE_NAME,          /* text */
    NODE_LIST,          /* first: the items */
    NODE_RECORD,        /* first: a list of NODE_ENTRY */
    NODE_ENTRY,         /* text: first */
    NODE_COMPREHENSION, /* [first second], second being a list of NODE_FOR and NODE_IF */
    NODE_FOR,           /* for first in second, first being a list of NODE_NAME */
    NODE_IF,            /* if first */
    NODE_CHOICE,        /* first if second else third */
    NODE_UNARY,         /* op first */
    NODE_RANGE,         /* first..second */
    NODE_COMPARISON,    /* first, then second: a list of NODE_OPERATOR */
    NODE_CHAIN,         /* first, then second: a list of the next four kinds */
    NODE_OPERATOR,      /* op first */
    NODE_FIELD,         /* .text */
    NODE_INDEX,         /* [first], a list */
    NODE_CALL,          /* (first), a list of NODE_ARGUMENT */
    NODE_ARGUMENT,      /* second=first, or first alone; *first if op is TOKEN_TIMES */
    NODE_HELP,          /* first?, where first may be missing */
    NODE_SHOW,          /* the statement first; hidden if op is TOKEN_SEMICOLON */
    NODE_ASSIGN,        /* text = first */
    NODE_DEFINE,        /* text(first) = second; first: NODE_ENTRY with defaults; third: its text */
    NODE_DELETE         /* del text */
} node_kind;

struct node {
    node_kind kind;
    token_kind op;
    const chunk *code;
    size_t offset; /* where the caret goes */
    double number;
    const char *text;
    node *first, *second, *third, *next;
};

/* A chunk of the current pool with a copy of the source, which must be UTF-8 and not too long.
 * The copy has no byte order mark, and its lines end in \n. */
chunk *chunk_create(interp *in, const char *source, size_t length, const char *file_name);
/* Zeroed memory that lasts as long as the chunk. */
void *chunk_allocate(interp *in, chunk *code, size_t size);

/* The list of statements; raises at the first syntax error. */
node *parse_chunk(interp *in, chunk *code);
size_t count_nodes(const node *list);
/* A sentence if the argument, which may be NULL, is typed like the end of 2,5 or 1,000; else "". */
const char *advice_for_comma(const node *typed);

#endif
