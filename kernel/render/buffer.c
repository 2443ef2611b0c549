#include "render/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void buffer_bytes(buffer *b, const void *bytes, size_t count) {
    if (b->failed)
        return;
    if (!b->bytes || b->length + count >= b->capacity) {
        size_t capacity = 2 * (b->length + count) + 64;
        char *grown = realloc(b->bytes, capacity);
        if (!grown) {
            b->failed = true;
            return;
        }
        b->bytes = grown;
        b->capacity = capacity;
    }
    memcpy(b->bytes + b->length, bytes, count);
    b->length += count;
    b->bytes[b->length] = '\0';
}

void buffer_add(buffer *b, const char *text) {
    buffer_bytes(b, text, strlen(text));
}

void buffer_format(buffer *b, const char *format, ...) {
    va_list values;
    va_start(values, format);
    char *text = NULL;
    int length = vasprintf(&text, format, values);
    va_end(values);
    buffer_take(b, length < 0 ? NULL : text);
}

void buffer_take(buffer *b, char *text) {
    if (text)
        buffer_add(b, text);
    else
        b->failed = true;
    free(text);
}

static const char *html_escape(char c) {
    switch (c) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    /* MathJax pairs its delimiters only within one element. */
    case '$':
        return "<span>$</span>";
    case '\\':
        return "<span>\\</span>";
    default:
        return NULL;
    }
}

void buffer_html(buffer *b, const char *text) {
    for (; *text; text++) {
        const char *escape = html_escape(*text);
        if (escape)
            buffer_add(b, escape);
        else
            buffer_bytes(b, text, 1);
    }
}

char *buffer_finish(buffer *b) {
    buffer_add(b, "");
    if (!b->failed)
        return b->bytes;
    free(b->bytes);
    return NULL;
}

char *mask_controls(char *text) {
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' && !strchr("\n\r\t", *c))
            *c = '?';
    return text;
}

void replace_text(char **slot, const char *text, bool *failed) {
    char *copy = text ? strdup(text) : NULL;
    if (text && !copy)
        *failed = true;
    free(*slot);
    *slot = copy;
}

void *with_room(void *items, size_t count, size_t size) {
    bool full = (count & (count - 1)) == 0;
    return full ? realloc(items, (count ? 2 * count : 1) * size) : items;
}
