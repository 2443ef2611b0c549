/* A table for the eye: as HTML, and as aligned text. */
#include "render/buffer.h"
#include "render/table_parts.h"

#include <glib.h>
#include <stdint.h>
#include <string.h>

enum { MOST_ROWS = 40, END_ROWS = 10, MOST_COLUMNS = 16, END_COLUMNS = 6 };
#define GAP SIZE_MAX
#define HEADER (SIZE_MAX - 1)

/* The rows or the columns that are shown, with GAP where the others are left out. */
typedef struct excerpt {
    size_t count, index[MOST_ROWS];
    bool cut;
} excerpt;

typedef struct view {
    const table *t;
    excerpt rows, columns;
    bool left[MOST_ROWS]; /* columns of words are aligned left */
    bool headed;
} view;

static excerpt excerpt_of(size_t total, size_t most, size_t end) {
    excerpt e = {.count = total > most ? 2 * end + 1 : total, .cut = total > most};
    for (size_t i = 0; i < e.count; i++)
        e.index[i] = e.cut && i > end ? total - (e.count - i) : i;
    if (e.cut)
        e.index[end] = GAP;
    return e;
}

static view view_of(const table *t) {
    view v = {.t = t,
              .rows = excerpt_of(table_rows(t), MOST_ROWS, END_ROWS),
              .columns = excerpt_of(table_columns(t), MOST_COLUMNS, END_COLUMNS)};
    for (size_t j = 0; j < v.columns.count; j++) {
        size_t column = v.columns.index[j];
        if (column == GAP)
            continue;
        v.headed |= *table_column_name(t, column) != '\0';
        for (size_t i = 0; i < v.rows.count; i++)
            if (v.rows.index[i] != GAP)
                v.left[j] |= table_cell(t, v.rows.index[i], column).type == CELL_TEXT;
    }
    return v;
}

static const char *text_at(const view *v, size_t row, size_t j, char out[NUMBER_SIZE]) {
    size_t column = v->columns.index[j];
    if (row == GAP)
        return "⋮";
    if (column == GAP)
        return "…";
    if (row == HEADER)
        return table_column_name(v->t, column);
    cell c = table_cell(v->t, row, column);
    switch (c.type) {
    case CELL_NUMBER:
        return format_number(c.number, out);
    case CELL_COMPLEX:
        return format_complex(c.number, c.imag, out);
    case CELL_BOOL:
        return c.number != 0 ? "true" : "false";
    case CELL_TEXT:
        return c.text;
    default:
        return "";
    }
}

/* Says what was left out; false if nothing was. */
static bool omission(const view *v, char *out, size_t size) {
    size_t rows = table_rows(v->t), columns = table_columns(v->t);
    char of_rows[64] = "", of_columns[64] = "";
    if (rows == 0) {
        snprintf(out, size, "No rows.");
        return true;
    }
    if (v->rows.cut)
        snprintf(of_rows, sizeof of_rows, "%d of %zu rows", END_ROWS, rows);
    if (v->columns.cut)
        snprintf(of_columns, sizeof of_columns, "%d of %zu columns", END_COLUMNS, columns);
    snprintf(out, size, "Showing the first and last %s%s%s; save() writes them all to CSV.",
             of_rows, v->rows.cut && v->columns.cut ? " and " : "", of_columns);
    return v->rows.cut || v->columns.cut;
}

static void html_row(buffer *b, const view *v, size_t row) {
    const char *tag = row == HEADER ? "th" : "td";
    char number[NUMBER_SIZE];
    buffer_add(b, "<tr>");
    for (size_t j = 0; j < v->columns.count; j++) {
        buffer_format(b, "<%s style=\"text-align:%s\">", tag, v->left[j] ? "left" : "right");
        buffer_html(b, text_at(v, row, j, number));
        buffer_format(b, "</%s>", tag);
    }
    buffer_add(b, "</tr>\n");
}

static void html_line(buffer *b, const char *tag, const char *text) {
    buffer_format(b, "<p><%s>", tag);
    buffer_html(b, text);
    buffer_format(b, "</%s></p>\n", tag);
}

/* No colours are named, so that the notebook's theme decides them. */
char *table_html(const table *t) {
    buffer b = {.failed = t->failed};
    view v = view_of(t);
    char omitted[256];
    if (t->caption)
        html_line(&b, "strong", t->caption);
    buffer_add(&b, "<table>\n");
    if (v.headed) {
        buffer_add(&b, "<thead>");
        html_row(&b, &v, HEADER);
        buffer_add(&b, "</thead>\n");
    }
    buffer_add(&b, "<tbody>\n");
    for (size_t i = 0; i < v.rows.count; i++)
        html_row(&b, &v, v.rows.index[i]);
    buffer_add(&b, "</tbody>\n</table>\n");
    if (omission(&v, omitted, sizeof omitted))
        html_line(&b, "small", omitted);
    if (t->note)
        html_line(&b, "small", t->note);
    return buffer_finish(&b);
}

/* The columns of a terminal that the text takes. */
static size_t text_width(const char *text) {
    size_t width = 0;
    while (*text) {
        gunichar c = g_utf8_get_char_validated(text, -1);
        bool valid = g_unichar_validate(c);
        width += !valid ? 1 : g_unichar_iszerowidth(c) ? 0 : 1 + (size_t)g_unichar_iswide(c);
        text += valid ? g_unichar_to_utf8(c, NULL) : 1;
    }
    return width;
}

static void plain_row(buffer *b, const view *v, size_t row, const size_t *widths) {
    char number[NUMBER_SIZE];
    size_t spaces = 0; /* written only before more text, so that no line ends in them */
    for (size_t j = 0; j < v->columns.count; j++) {
        const char *text = text_at(v, row, j, number);
        /* A cell whose source fails this time may be wider than when it was measured. */
        size_t width = text_width(text), padding = widths[j] > width ? widths[j] - width : 0;
        spaces += v->left[j] ? 0 : padding;
        for (; *text && spaces > 0; spaces--)
            buffer_add(b, " ");
        for (; *text; text++)
            buffer_bytes(b, (unsigned char)*text < ' ' ? " " : text, 1);
        spaces += 2 + (v->left[j] ? padding : 0);
    }
    buffer_add(b, "\n");
}

char *table_plain(const table *t) {
    buffer b = {.failed = t->failed};
    view v = view_of(t);
    char number[NUMBER_SIZE], omitted[256];
    size_t widths[MOST_ROWS] = {0};
    for (size_t j = 0; j < v.columns.count; j++) {
        widths[j] = text_width(text_at(&v, HEADER, j, number));
        for (size_t i = 0; i < v.rows.count; i++) {
            size_t width = text_width(text_at(&v, v.rows.index[i], j, number));
            widths[j] = width > widths[j] ? width : widths[j];
        }
    }
    if (t->caption)
        buffer_format(&b, "%s\n", t->caption);
    if (v.headed)
        plain_row(&b, &v, HEADER, widths);
    for (size_t i = 0; i < v.rows.count; i++)
        plain_row(&b, &v, v.rows.index[i], widths);
    if (omission(&v, omitted, sizeof omitted))
        buffer_format(&b, "%s\n", omitted);
    if (t->note)
        buffer_format(&b, "%s\n", t->note);
    if (b.length > 0)
        b.bytes[--b.length] = '\0';
    return buffer_finish(&b);
}
