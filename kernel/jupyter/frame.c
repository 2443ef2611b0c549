#include "jupyter/frame.h"

#include "jupyter/message.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PRINTED = 1 << 16 };

static cJSON *add_output(frame *f, const char *type) {
    cJSON *output = object_with("output_type", type);
    if (cJSON_AddItemToArray(f->outputs, output))
        return output;
    cJSON_Delete(output);
    return NULL;
}

/* Adds to the text in a field, which it makes if need be. */
static void extend(cJSON *object, const char *name, const char *separator, const char *text) {
    const char *old = field_text(object, name, "");
    char *joined;
    if (*old && old[strlen(old) - 1] == '\n')
        separator = "";
    if (asprintf(&joined, "%s%s%s", old, *old ? separator : "", text) < 0)
        return;
    cJSON_DeleteItemFromObjectCaseSensitive(object, name);
    cJSON_AddStringToObject(object, name, joined);
    free(joined);
}

void frame_write(frame *f, const char *stream, const char *text) {
    if (f->printed > MOST_PRINTED)
        return;
    f->printed += strlen(text);
    if (f->printed > MOST_PRINTED) {
        stream = "stderr";
        text = "Printed text beyond 64 kB is left out.\n";
    }
    cJSON *last = cJSON_GetArrayItem(f->outputs, cJSON_GetArraySize(f->outputs) - 1);
    if (strcmp(field_text(last, "name", ""), stream) != 0) {
        last = add_output(f, "stream");
        cJSON_AddStringToObject(last, "name", stream);
    }
    extend(last, "text", "", text);
}

void frame_display(frame *f, const cJSON *bundle) {
    cJSON *output = add_output(f, "display_data");
    copy_field(output, bundle, "data");
    copy_field(output, bundle, "metadata");
}

/* As a stream, since the cell itself has not failed. */
void frame_fail(frame *f, const interp_error *error) {
    cJSON *output = add_output(f, "stream");
    cJSON_AddStringToObject(output, "name", "stderr");
    cJSON_AddStringToObject(output, "text", error->report);
}

cJSON *still_of(const cJSON *outputs) {
    const cJSON *output, *last = NULL;
    cJSON_ArrayForEach(output, outputs) {
        if (cJSON_HasObjectItem(output, "data"))
            last = output;
    }
    cJSON *still = cJSON_CreateObject();
    copy_field(still, last, "data");
    copy_field(still, last, "metadata");
    cJSON *forms = cJSON_GetObjectItemCaseSensitive(still, "data");
    cJSON_DeleteItemFromObjectCaseSensitive(forms, "text/plain");
    cJSON_AddStringToObject(forms, "text/plain", "");
    cJSON_ArrayForEach(output, outputs) {
        const cJSON *own = cJSON_GetObjectItemCaseSensitive(output, "data");
        extend(forms, "text/plain", "\n",
               field_text(own, "text/plain", field_text(output, "text", "")));
    }
    return still;
}
