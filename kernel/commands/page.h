/* Where help is written: a document to show, or else the Markdown of the manual. */
#ifndef COMMANDS_PAGE_H
#define COMMANDS_PAGE_H

#include "language/writing.h"

typedef struct document document;
typedef struct table table;

typedef struct page {
    interp *in;
    document *shown;
    writer *markdown;
    table *rows; /* the document's table that is being filled */
} page;

/* A page to show. It lasts as long as the pool. */
page new_page(interp *in);
void add_heading(page *p, const char *text);
/* Blank lines separate paragraphs. The text may be NULL. */
void add_paragraphs(page *p, const char *text);
void add_code(page *p, const char *language, const char *text);

/* A table of names and their meanings, under two headings. */
void start_table(page *p, const char *first, const char *second);
void add_row(page *p, const char *name, const char *meaning);
void end_table(page *p);

#endif
