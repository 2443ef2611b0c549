/* The little of Unicode that the language needs. */
#ifndef LANGUAGE_UTF8_H
#define LANGUAGE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Reads one character of at most `length` bytes. Gives its size, or 0 if it is not valid UTF-8. */
size_t utf8_read(const char *text, size_t length, uint32_t *character);
/* Writes one character and gives its size. */
size_t utf8_write(uint32_t character, char out[4]);
/* The number of characters in `length` bytes. */
size_t utf8_count(const char *text, size_t length);
/* Removes the bytes that are no whole character, such as "%.40s" may leave. */
void utf8_mend(char *text);
/* True for the second and later bytes of a character. */
bool utf8_continues(char byte);

/* An accent that sits on the character before it and takes no column. */
bool is_combining(uint32_t character);
bool starts_name(uint32_t character);
bool continues_name(uint32_t character);

#endif
