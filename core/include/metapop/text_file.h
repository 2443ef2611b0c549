/* Text files, as editors on any system save them. */
#ifndef METAPOP_TEXT_FILE_H
#define METAPOP_TEXT_FILE_H

#include "metapop/context.h"

/* Reads a file of at most `limit` bytes. The text, which the caller frees, is UTF-8 without a
 * byte-order mark, and its lines end in '\n'. UTF-16 and UTF-32 are known by their mark, or by the
 * zero bytes of a first character that is ASCII. What is not valid UTF-8 counts as Windows-1252,
 * which includes the letters of Latin-1. An error names the file, and the line if there is one. */
mp_status mp_text_file_read(mp_context *ctx, const char *path, size_t limit, char **text);
/* The same for bytes that have been read already. `path` serves only in messages. */
mp_status mp_text_decode(mp_context *ctx, const char *path, const char *bytes, size_t length,
                         char **out);

/* Puts "path:line: " before the message of a failure, and returns its status. */
mp_status mp_blame_line(mp_context *ctx, mp_status status, const char *path, size_t line);

#endif
