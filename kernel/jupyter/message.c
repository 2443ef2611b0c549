#include "jupyter/message.h"

#include <stdlib.h>
#include <string.h>

const char *field_text(const cJSON *object, const char *name, const char *fallback) {
    const cJSON *field = cJSON_GetObjectItemCaseSensitive(object, name);
    return cJSON_IsString(field) ? field->valuestring : fallback;
}

int field_int(const cJSON *object, const char *name, int fallback) {
    const cJSON *field = cJSON_GetObjectItemCaseSensitive(object, name);
    return cJSON_IsNumber(field) ? field->valueint : fallback;
}

bool field_flag(const cJSON *object, const char *name, bool fallback) {
    const cJSON *field = cJSON_GetObjectItemCaseSensitive(object, name);
    return cJSON_IsBool(field) ? cJSON_IsTrue(field) : fallback;
}

void copy_field(cJSON *to, const cJSON *from, const char *name) {
    const cJSON *field = cJSON_GetObjectItemCaseSensitive(from, name);
    cJSON *copy = field ? cJSON_Duplicate(field, true) : cJSON_CreateObject();
    if (!cJSON_AddItemToObject(to, name, copy))
        cJSON_Delete(copy);
}

cJSON *object_with(const char *name, const char *text) {
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, name, text);
    return object;
}

cJSON *add_error(cJSON *content, const char *name, const char *message, const char *report) {
    cJSON_AddStringToObject(content, "ename", name);
    cJSON_AddStringToObject(content, "evalue", message);
    cJSON *traceback = cJSON_AddArrayToObject(content, "traceback");
    char *lines = strdup(report), *rest = lines;
    while (traceback && rest && *rest)
        cJSON_AddItemToArray(traceback, cJSON_CreateString(strsep(&rest, "\n")));
    free(lines);
    return content;
}
