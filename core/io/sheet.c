/* From a file to a sheet. */
#include "io/sheet.h"

#include "metapop/text_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool starts_with(const char *text, const char *start) {
    return strncasecmp(text, start, strlen(start)) == 0;
}

/* Whether its first bytes hold control characters other than those of text in any encoding. */
static bool is_binary(const char *path) {
    unsigned char start[512];
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    size_t length = fread(start, 1, sizeof start, file);
    fclose(file);
    bool is_wide_text = length > 1 && start[0] >= 0xFE && start[1] >= 0xFE;
    for (size_t i = 0; i < length && !is_wide_text; i++)
        if (start[i] < '\t')
            return true;
    return false;
}

static mp_status refuse_format(mp_context *ctx, const char *path) {
    return MP_REFUSE(ctx,
                     "%s:1: this is a workbook or another kind of document, not a table in plain "
                     "text. Open it in its own program, and save it as CSV.",
                     path);
}

static mp_status read_text(mp_context *ctx, const char *path, char **text) {
    struct stat file;
    bool is_regular = stat(path, &file) == 0 && S_ISREG(file.st_mode);
    if (is_regular && file.st_size > MP_MOST_SHEET_BYTES)
        return MP_REFUSE(ctx, "%s is larger than the limit of %g MB.", path,
                         MP_MOST_SHEET_BYTES / 1e6);
    if (is_regular)
        MP_TRY(mp_afford(ctx, 4.0 * (double)file.st_size, "the file", "Read a part of it."));
    mp_status status = mp_text_file_read(ctx, path, MP_MOST_SHEET_BYTES, text);
    if (status != MP_OK)
        return is_regular && is_binary(path) ? refuse_format(ctx, path) : status;
    static const char *const documents[] = {"<?xml",  "<html", "<!doctype", "<table",
                                            "{\\rtf", "%PDF",  "PK\3\4"};
    for (size_t k = 0; k < sizeof documents / sizeof *documents; k++)
        if (starts_with(*text, documents[k]))
            return refuse_format(ctx, path);
    return MP_OK;
}

static char *next_line(char *at) {
    at += strcspn(at, "\n");
    return at + (*at == '\n');
}

/* The separator that Excel's line "sep=;" declares, or 0. */
static char declared_separator(const char *line) {
    line += *line == '"';
    if (!starts_with(line, "sep=") || !line[4] || !strchr(",;\t| :", line[4]))
        return 0;
    return line[4];
}

static mp_status fill(mp_context *ctx, mp_sheet *s) {
    MP_TRY(read_text(ctx, s->path, &s->text));
    char *at = s->text, declared = declared_separator(at);
    size_t line = 1, skip = s->dialect.has_skip ? s->dialect.skip : 0;
    for (; *at && (line <= skip || (line == 1 && declared)); line++)
        at = next_line(at);
    if (!s->dialect.separator)
        s->dialect.separator = declared;
    if (!s->dialect.separator)
        MP_TRY(mp_find_separator(ctx, at, s->dialect.is_wide, &s->dialect.separator));
    MP_TRY(mp_sheet_split(ctx, s, at, line, SIZE_MAX));
    mp_drop_margins(s);
    return s->row_count > 0 ? MP_OK
                            : MP_REFUSE(ctx, "%s:%zu: the file holds no data", s->path, line);
}

mp_status mp_sheet_read(mp_context *ctx, const char *path, mp_dialect dialect, mp_sheet **out) {
    mp_sheet *s = calloc(1, sizeof *s);
    if (!s)
        return MP_OUT_OF_MEMORY(ctx);
    *s = (mp_sheet){.path = strdup(path), .dialect = dialect};
    mp_status status = s->path ? fill(ctx, s) : MP_OUT_OF_MEMORY(ctx);
    if (status == MP_OK)
        *out = s;
    else
        mp_sheet_free(s);
    return status;
}

void mp_sheet_free(mp_sheet *sheet) {
    if (!sheet)
        return;
    free(sheet->path);
    free(sheet->text);
    free(sheet->rows);
    free(sheet->cells);
    free(sheet);
}

const char *mp_sheet_path(const mp_sheet *sheet) {
    return sheet->path;
}

size_t mp_sheet_rows(const mp_sheet *sheet) {
    return sheet->row_count;
}

size_t mp_sheet_line(const mp_sheet *sheet, size_t row) {
    return sheet->rows[row].line;
}

const char *mp_sheet_cell(const mp_sheet *sheet, size_t row, size_t column) {
    const mp_row *r = &sheet->rows[row];
    return column < r->length ? sheet->text + sheet->cells[r->first + column] : "";
}
