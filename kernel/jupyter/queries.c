/* The requests that ask without running anything. */
#include "jupyter/message.h"
#include "jupyter/requests.h"

#include <limits.h>
#include <string.h>

/* The protocol counts code points where the session counts bytes of UTF-8. */

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

static size_t bytes_before(const char *text, int code_points) {
    size_t at = 0;
    while (text[at] && (continues_character(text[at]) || code_points-- > 0))
        at++;
    return at;
}

static int code_points_before(const char *text, int bytes) {
    int count = 0;
    for (int at = 0; at < bytes && text[at]; at++)
        count += !continues_character(text[at]);
    return count;
}

static size_t cursor_of(const request *r, const char *code) {
    int position = field_int(r->content, "cursor_pos", -1);
    return bytes_before(code, position < 0 ? INT_MAX : position);
}

cJSON *answer_complete(kernel *k, const request *r) {
    const char *code = field_text(r->content, "code", "");
    int cursor = (int)cursor_of(r, code);
    cJSON *found = session_complete(k->session, code, cursor), *reply = object_with("status", "ok");
    if (found)
        copy_field(reply, found, "matches");
    else
        cJSON_AddArrayToObject(reply, "matches");
    cJSON_AddNumberToObject(reply, "cursor_start",
                            code_points_before(code, field_int(found, "start", cursor)));
    cJSON_AddNumberToObject(reply, "cursor_end",
                            code_points_before(code, field_int(found, "end", cursor)));
    cJSON_AddObjectToObject(reply, "metadata");
    cJSON_Delete(found);
    return reply;
}

cJSON *answer_inspect(kernel *k, const request *r) {
    const char *code = field_text(r->content, "code", "");
    cJSON *bundle = session_inspect(k->session, code, cursor_of(r, code));
    cJSON *reply = object_with("status", "ok");
    cJSON_AddBoolToObject(reply, "found", bundle != NULL);
    copy_field(reply, bundle, "data");
    copy_field(reply, bundle, "metadata");
    cJSON_Delete(bundle);
    return reply;
}

cJSON *answer_is_complete(kernel *k, const request *r) {
    const char *status = session_is_complete(k->session, field_text(r->content, "code", ""));
    cJSON *reply = object_with("status", status);
    if (strcmp(status, "incomplete") == 0)
        cJSON_AddStringToObject(reply, "indent", "");
    return reply;
}

cJSON *answer_history(kernel *k, const request *r) {
    return history_answer(&k->history, r->content);
}

cJSON *answer_kernel_info(kernel *k, const request *r) {
    (void)k, (void)r;
    cJSON *reply = object_with("status", "ok");
    cJSON_AddStringToObject(reply, "protocol_version", "5.3");
    cJSON_AddStringToObject(reply, "implementation", "metapop");
    cJSON_AddStringToObject(reply, "implementation_version", METAPOP_VERSION);
    cJSON_AddStringToObject(reply, "banner",
                            "metapop " METAPOP_VERSION ". Type help() for the commands.");
    cJSON_AddFalseToObject(reply, "debugger");
    cJSON_AddArrayToObject(reply, "help_links");

    cJSON *language = cJSON_AddObjectToObject(reply, "language_info");
    cJSON_AddStringToObject(language, "name", "metapop");
    cJSON_AddStringToObject(language, "version", METAPOP_VERSION);
    cJSON_AddStringToObject(language, "mimetype", "text/x-metapop");
    cJSON_AddStringToObject(language, "file_extension", ".mp");
    /* Cells are spelt like Python, so JupyterLab and nbconvert can colour them as Python. */
    cJSON_AddStringToObject(language, "codemirror_mode", "python");
    cJSON_AddStringToObject(language, "pygments_lexer", "python");
    return reply;
}
