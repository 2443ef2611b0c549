/* A table of named columns, as HTML, aligned text, CSV or LaTeX.
 *
 * Builders copy their text and return no errors: a failed allocation marks the table, and output
 * then fails. Name the columns first, then add cells row by row or give a source of cells. */
#ifndef RENDER_TABLE_H
#define RENDER_TABLE_H

#include "render/format.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef struct table table;

typedef enum cell_type { CELL_EMPTY, CELL_NUMBER, CELL_COMPLEX, CELL_BOOL, CELL_TEXT } cell_type;
typedef struct cell {
    cell_type type;
    double number, imag; /* a bool is 0 or 1 */
    const char *text;
} cell;

table *table_create(void); /* NULL when out of memory */
/* One more owner of the same table; each owner frees it. */
table *table_share(const table *t);
/* A new table that shows the same cells under another caption; NULL when out of memory. */
table *table_retitled(const table *t, const char *caption);
void table_free(void *t);

void table_column(table *t, const char *name);
void table_caption(table *t, const char *caption); /* above */
void table_note(table *t, const char *note);       /* below, in small type */
/* A sentence on what the table lacks of its value, for whoever saves it; NULL if it is whole. */
void table_omit(table *t, const char *omission);
const char *table_omission(const table *t);

/* Each adds the next cell; a row ends when every column has one. */
void table_add(table *t, cell next);
void table_number(table *t, double number);
void table_complex(table *t, double real, double imag);
void table_bool(table *t, bool truth);
void table_text(table *t, const char *text);

/* Cells made on demand, so that millions of rows cost nothing until they are saved. */
typedef struct table_source {
    size_t rows;
    /* Must return, not unwind. Its text need only last until the next call. */
    cell (*cell_at)(void *data, size_t row, size_t column);
    void *data;
    void (*release)(void *data); /* called when the table is freed; may be NULL */
    /* Takes the place of cell_at for CSV, where that abridges its text; may be NULL. */
    cell (*exact_at)(void *data, size_t row, size_t column);
} table_source;
void table_from(table *t, table_source source);

size_t table_rows(const table *t);
size_t table_columns(const table *t);
const char *table_column_name(const table *t, size_t column);
cell table_cell(const table *t, size_t row, size_t column);

/* A long or wide table shows its ends. The caller frees the text; NULL when out of memory. */
char *table_html(const table *t);
char *table_plain(const table *t);

/* A tabular of every cell, for the caller to free; NULL when out of memory. */
char *table_latex(const table *t);

/* Marks each column that has a complex number in the rows from `first` up to `end`. In CSV such a
 * column becomes two. */
void table_find_complex(const table *t, size_t first, size_t end, bool *is_complex);
/* Writes the rows from `first` up to `end` at full precision, after the header if `first` is 0,
 * so that a caller can look for an interrupt between pieces. False, with errno set, on failure. */
bool table_write_csv(const table *t, const bool *is_complex, FILE *out, size_t first, size_t end);

#endif
