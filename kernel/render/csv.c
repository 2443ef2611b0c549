/* A table as comma-separated values, quoted as in RFC 4180. */
#include "render/format.h"
#include "render/table_parts.h"

#include <errno.h>
#include <math.h>
#include <string.h>

static void write_words(const char *text, FILE *out) {
    /* A spreadsheet would run text that starts like a formula; an apostrophe keeps it text. */
    bool formula = *text && strchr("=+-@\t\r", *text);
    bool quoted = strpbrk(text, ",\"\r\n") != NULL;
    if (quoted)
        fputc('"', out);
    if (formula)
        fputc('\'', out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    if (quoted)
        fputc('"', out);
}

static void write_cell(cell c, FILE *out) {
    char number[NUMBER_SIZE];
    if (c.type == CELL_NUMBER || c.type == CELL_COMPLEX)
        fputs(format_exact(c.number, number), out);
    if (c.type == CELL_COMPLEX && c.imag != 0)
        fprintf(out, "%c%si", c.imag < 0 ? '-' : '+', format_exact(fabs(c.imag), number));
    if (c.type == CELL_BOOL)
        fputs(c.number != 0 ? "true" : "false", out);
    if (c.type == CELL_TEXT && c.text)
        write_words(c.text, out);
}

bool table_write_csv(const table *t, FILE *out, size_t first, size_t end) {
    if (t->failed) {
        errno = ENOMEM;
        return false;
    }
    size_t columns = table_columns(t), rows = table_rows(t);
    for (size_t j = 0; first == 0 && j < columns; j++) {
        write_words(table_column_name(t, j), out);
        fputc(j + 1 < columns ? ',' : '\n', out);
    }
    for (size_t i = first; i < end && i < rows && !ferror(out); i++) {
        for (size_t j = 0; j < columns; j++) {
            write_cell(table_exact_cell(t, i, j), out);
            fputc(j + 1 < columns ? ',' : '\n', out);
        }
    }
    return !ferror(out);
}
