/* A table as comma-separated values, quoted as in RFC 4180. */
#include "render/table_parts.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A spreadsheet would run such text. A number with a sign is harmless. */
static bool is_formula(const char *text) {
    const char *first = text + strspn(text, " \n");
    char *end;
    (void)strtod(first, &end);
    return *first && strchr("=+-@\t\r", *first) && (*end || !strchr("+-", *first));
}

static void write_words(const char *text, const char *suffix, FILE *out) {
    /* Some spreadsheets also split at semicolons and tabs, and readers skip a blank line. */
    bool quoted = strpbrk(text, ",;\t\"\r\n") || (*text == ' ' && !text[strspn(text, " ")]);
    if (quoted)
        fputc('"', out);
    if (is_formula(text))
        fputc('\'', out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputs(suffix, out);
    if (quoted)
        fputc('"', out);
}

static void write_cell(cell c, bool is_split, FILE *out) {
    char number[NUMBER_SIZE];
    bool is_number = c.type == CELL_NUMBER || c.type == CELL_COMPLEX;
    if (is_number)
        fputs(format_exact(c.number, number), out);
    if (c.type == CELL_BOOL)
        fputs(c.number != 0 ? "TRUE" : "FALSE", out); /* which R takes for truth values */
    if (c.type == CELL_TEXT && c.text)
        write_words(c.text, "", out);
    if (is_split)
        fprintf(out, ",%s",
                is_number ? format_exact(c.type == CELL_COMPLEX ? c.imag
                                         : isnan(c.number)      ? NAN
                                                                : 0,
                                         number)
                          : "");
}

void table_find_complex(const table *t, size_t first, size_t end, bool *is_complex) {
    for (size_t i = first, rows = table_rows(t); i < end && i < rows; i++)
        for (size_t j = 0; j < table_columns(t); j++)
            is_complex[j] = is_complex[j] || table_cell(t, i, j).type == CELL_COMPLEX;
}

/* A name that an earlier column has gets a number, as in time_2. */
static void write_heading(const table *t, size_t column, const char *part, FILE *out) {
    const char *name = table_column_name(t, column);
    enum { MOST_COMPARED = 1000 };
    size_t repeats = 0;
    for (size_t j = 0; j < column && j < MOST_COMPARED; j++)
        repeats += strcmp(table_column_name(t, j), name) == 0;
    char suffix[NUMBER_SIZE];
    if (repeats > 0)
        snprintf(suffix, sizeof suffix, "_%zu%s", repeats + 1, part);
    write_words(*name ? name : "value", repeats > 0 ? suffix : part, out);
}

bool table_write_csv(const table *t, const bool *is_complex, FILE *out, size_t first, size_t end) {
    if (t->failed) {
        errno = ENOMEM;
        return false;
    }
    size_t columns = table_columns(t), rows = table_rows(t);
    for (size_t j = 0; first == 0 && j < columns; j++) {
        write_heading(t, j, is_complex[j] ? "_real" : "", out);
        if (is_complex[j]) {
            fputc(',', out);
            write_heading(t, j, "_imag", out);
        }
        fputc(j + 1 < columns ? ',' : '\n', out);
    }
    for (size_t i = first; i < end && i < rows && !ferror(out); i++) {
        for (size_t j = 0; j < columns; j++) {
            cell c = table_exact_cell(t, i, j);
            /* Readers would skip an empty line. */
            if (columns == 1 && (c.type == CELL_EMPTY || (c.type == CELL_TEXT && !*c.text)))
                fputs("NA", out);
            write_cell(c, is_complex[j], out);
            fputc(j + 1 < columns ? ',' : '\n', out);
        }
    }
    return !ferror(out);
}
