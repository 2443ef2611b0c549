#include "jupyter/bar.h"

#include "jupyter/message.h"

#include <math.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static size_t count_sent(outbox *o) {
    outbox_flush(o);
    pthread_mutex_lock(&o->lock);
    size_t sent = o->sent;
    pthread_mutex_unlock(&o->lock);
    return sent;
}

void bar_begin(bar *b, outbox *o) {
    *b = (bar){.harmless = count_sent(o)};
}

cJSON *bar_forms(const progress_bar *now) {
    cJSON *forms = object_with("text/plain", now ? now->line : "");
    if (!now)
        return forms;
    char share[32] = "", html[256];
    if (!isnan(now->share))
        (void)snprintf(share, sizeof share, " value=\"%d\"", (int)(1000 * now->share));
    (void)snprintf(html, sizeof html,
                   "<progress max=\"1000\"%s style=\"width:20em;vertical-align:middle\"></progress>"
                   " %s",
                   share, now->words);
    cJSON_AddStringToObject(forms, "text/html", html);
    return forms;
}

/* The protocol cannot remove one output. So a bar that is alone in its cell is cleared, and any
 * other is left empty. A client that nobody sits at, such as nbconvert, gets only the first kind.
 */
void bar_show(bar *b, outbox *o, const request *cause, const progress_bar *now) {
    bool is_attended = field_flag(cause->content, "allow_stdin", true);
    if (!*b->id && (!now || (!is_attended && count_sent(o) != b->harmless)))
        return;
    cJSON *content = cJSON_CreateObject();
    const char *type = *b->id ? "update_display_data" : "display_data";
    if (!*b->id) {
        struct timespec time;
        clock_gettime(CLOCK_REALTIME, &time);
        (void)snprintf(b->id, sizeof b->id, "progress-%d-%lld-%ld", (int)getpid(),
                       (long long)time.tv_sec, time.tv_nsec);
    }
    if (!now && count_sent(o) == b->harmless) {
        type = "clear_output";
        cJSON_AddBoolToObject(content, "wait", false);
    } else {
        cJSON *forms = bar_forms(now);
        if (!cJSON_AddItemToObject(content, "data", forms))
            cJSON_Delete(forms);
        cJSON_AddObjectToObject(content, "metadata");
        cJSON_AddStringToObject(cJSON_AddObjectToObject(content, "transient"), "display_id", b->id);
    }
    outbox_publish(o, cause, type, content);
    b->harmless++;
    if (!now)
        *b->id = 0;
}
