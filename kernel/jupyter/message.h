/* Reading the content of a request, and starting that of a reply. */
#ifndef JUPYTER_MESSAGE_H
#define JUPYTER_MESSAGE_H

#include <cjson/cJSON.h>
#include <stdbool.h>

/* A field of an object, or `fallback` if it is absent or of another type. */
const char *field_text(const cJSON *object, const char *name, const char *fallback);
int field_int(const cJSON *object, const char *name, int fallback);
bool field_flag(const cJSON *object, const char *name, bool fallback);

/* Adds a copy of a field of `from` to `to`; an absent one becomes an empty object. */
void copy_field(cJSON *to, const cJSON *from, const char *name);

/* {name: text} */
cJSON *object_with(const char *name, const char *text);
/* Adds ename, evalue and a traceback with a line for each line of `report`. Returns `content`. */
cJSON *add_error(cJSON *content, const char *name, const char *message, const char *report);

#endif
