/* Bytes that grow at the end. A buffer starts zeroed; after a failed allocation it ignores all
 * additions, so that only buffer_finish() needs checking. */
#ifndef RENDER_BUFFER_H
#define RENDER_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct buffer {
    char *bytes;
    size_t length, capacity;
    bool failed;
} buffer;

void buffer_bytes(buffer *b, const void *bytes, size_t count);
void buffer_add(buffer *b, const char *text);
void buffer_format(buffer *b, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Adds text and frees it; NULL counts as a failed allocation. */
void buffer_take(buffer *b, char *text);
/* Adds text so that neither a browser nor MathJax reads anything into it. */
void buffer_html(buffer *b, const char *text);
/* The bytes and a final 0, for the caller to free; NULL if an allocation failed. */
char *buffer_finish(buffer *b);

/* Puts ? for each control character but newline, return and tab, since terminals and notebooks obey
 * them. Returns the text. */
char *mask_controls(char *text);

/* Replaces *slot by a copy of `text`, which may be NULL. Sets *failed when out of memory. */
void replace_text(char **slot, const char *text, bool *failed);

/* Returns `items`, moved if need be so that one more fits after `count`; NULL when out of memory,
 * and then `items` is still valid. The capacity is implied: the next power of two. */
void *with_room(void *items, size_t count, size_t size);

#endif
