#include "metapop/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A byte of any encoding here becomes at most so many of UTF-8. */
enum { GROWTH = 3 };

typedef struct buffer {
    char *bytes;
    size_t length;
} buffer;

mp_status mp_blame_line(mp_context *ctx, mp_status status, const char *path, size_t line) {
    if (status != MP_INVALID)
        return status;
    char cause[MP_MESSAGE_SIZE];
    memcpy(cause, ctx->message, sizeof cause);
    return MP_REFUSE(ctx, "%s:%zu: %s", path, line, cause);
}

/* Reads to the end, or to one byte over the limit. False when out of memory. */
static bool fill(FILE *file, size_t limit, buffer *raw) {
    for (size_t room = 0; raw->length == room && room <= limit;) {
        room = 2 * room + 4096 <= limit ? 2 * room + 4096 : limit + 1;
        char *larger = realloc(raw->bytes, room);
        if (!larger)
            return false;
        raw->bytes = larger;
        raw->length += fread(larger + raw->length, 1, room - raw->length, file);
    }
    return true;
}

static mp_status read_bytes(mp_context *ctx, const char *path, size_t limit, buffer *raw) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return MP_REFUSE(ctx, "cannot read %s: %s", path, strerror(errno));
    bool has_room = fill(file, limit, raw);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (!has_room)
        return MP_OUT_OF_MEMORY(ctx);
    if (cause == EISDIR)
        return MP_REFUSE(ctx, "%s is a folder. Name a file in it.", path);
    if (cause)
        return MP_REFUSE(ctx, "cannot read %s: %s", path, strerror(cause));
    if (raw->length > limit)
        return MP_REFUSE(ctx, "%s is larger than the limit of %g MB.", path, (double)limit / 1e6);
    return MP_OK;
}

/* The encoding that the first bytes tell, or NULL. */
static const char *marked_encoding(buffer raw) {
    static const struct {
        const char *name;
        size_t length;
        const char *start; /* '?' is any byte but zero */
    } marks[] = {
        {"UTF-32LE", 4, "\xFF\xFE\0\0"}, {"UTF-32BE", 4, "\0\0\xFE\xFF"},
        {"UTF-16LE", 2, "\xFF\xFE"},     {"UTF-16BE", 2, "\xFE\xFF"},
        {"UTF-8", 3, "\xEF\xBB\xBF"},    {"UTF-32LE", 4, "?\0\0\0"},
        {"UTF-32BE", 4, "\0\0\0?"},      {"UTF-16LE", 4, "?\0?\0"},
        {"UTF-16BE", 4, "\0?\0?"},
    };
    for (size_t m = 0; m < sizeof marks / sizeof *marks; m++) {
        bool fits = raw.length >= marks[m].length;
        for (size_t i = 0; fits && i < marks[m].length; i++)
            fits = marks[m].start[i] == '?' ? raw.bytes[i] != 0 : raw.bytes[i] == marks[m].start[i];
        if (fits)
            return marks[m].name;
    }
    return NULL;
}

/* The bytes before the first character past U+10FFFF, which glibc lets through. */
static size_t within_unicode(const unsigned char *bytes, size_t length) {
    size_t i = 0;
    while (i < length && (bytes[i] < 0xF4 || (bytes[i] == 0xF4 && bytes[i + 1] < 0x90)))
        i++;
    return i;
}

/* On a failure `text` holds what came before it. */
static bool convert(const char *encoding, buffer raw, buffer *text) {
    text->length = 0;
    iconv_t decoder = iconv_open("UTF-8", encoding);
    if ((intptr_t)decoder == -1)
        return false;
    size_t room = GROWTH * raw.length;
    char *to = text->bytes;
    bool is_whole = iconv(decoder, &raw.bytes, &raw.length, &to, &room) != (size_t)-1;
    iconv_close(decoder);
    size_t length = (size_t)(to - text->bytes);
    text->length = within_unicode((const unsigned char *)text->bytes, length);
    return is_whole && text->length == length;
}

/* Drops byte-order marks and mends the ends of lines, up to the first zero byte if there is one.
 * Returns whether there is none, and sets the line at which it stopped. */
static bool tidy(buffer text, size_t *line) {
    text.bytes[text.length] = '\0';
    const char *from = text.bytes;
    char *to = text.bytes;
    while (strncmp(from, "\xEF\xBB\xBF", 3) == 0)
        from += 3;
    for (*line = 1; *from; from++) {
        if (from[0] == '\r' && from[1] == '\n')
            continue;
        *to = *from;
        if (*to == '\r')
            *to = '\n';
        *line += *to++ == '\n';
    }
    bool is_whole = from == text.bytes + text.length;
    *to = '\0';
    return is_whole;
}

mp_status mp_text_decode(mp_context *ctx, const char *path, const char *bytes, size_t length,
                         char **out) {
    *out = NULL;
    buffer raw = {(char *)bytes, length}; /* iconv() asks for bytes that it could change */
    buffer text = {calloc(GROWTH * raw.length + 1, 1), 0};
    if (!text.bytes)
        return MP_OUT_OF_MEMORY(ctx);
    const char *marked = marked_encoding(raw);
    bool is_decoded = marked ? convert(marked, raw, &text)
                             : convert("UTF-8", raw, &text) || convert("WINDOWS-1252", raw, &text);
    size_t line;
    if (tidy(text, &line) && is_decoded) {
        *out = text.bytes;
        return MP_OK;
    }
    free(text.bytes);
    if (marked)
        return MP_REFUSE(ctx,
                         "%s:%zu: the file begins as %s, but is damaged or cut short here. "
                         "Save it again as UTF-8.",
                         path, line, marked);
    return MP_REFUSE(ctx,
                     "%s:%zu: the file is not text, or is in an unknown encoding. "
                     "Save it as UTF-8 text.",
                     path, line);
}

mp_status mp_text_file_read(mp_context *ctx, const char *path, size_t limit, char **text) {
    *text = NULL;
    buffer raw = {0};
    mp_status status = read_bytes(ctx, path, limit, &raw);
    if (status == MP_OK)
        status = mp_text_decode(ctx, path, raw.bytes, raw.length, text);
    free(raw.bytes);
    return status;
}
