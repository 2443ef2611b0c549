#include "jupyter/outbox.h"

#include "jupyter/message.h"

#include <string.h>
#include <unistd.h>

/* After its first messages, a request goes at a pace that clients written in Python can follow. */
enum { UNPACED_MESSAGES = 250, PACE_MICROSECONDS = 1000 };

void outbox_init(outbox *o, bridge *b) {
    o->bridge = b;
    pthread_mutex_init(&o->lock, NULL);
}

static void send_message(outbox *o, const request *cause, const char *type, cJSON *content,
                         cJSON *metadata) {
    bridge_publish(o->bridge, cause, type, content, metadata);
    o->sent++;
}

static void send_text(outbox *o, const char *text) {
    cJSON *content = object_with("name", o->to_stderr ? "stderr" : "stdout");
    cJSON_AddStringToObject(content, "text", text);
    send_message(o, o->cause, "stream", content, NULL);
}

static void send_gathered(outbox *o) {
    if (o->length > 0)
        send_text(o, o->text);
    o->length = 0;
}

/* Returns the count to give to leave(). */
static size_t enter(outbox *o) {
    pthread_mutex_lock(&o->lock);
    return o->sent;
}

static void leave(outbox *o, size_t sent_before) {
    bool flooding = o->sent > sent_before && o->sent > UNPACED_MESSAGES;
    pthread_mutex_unlock(&o->lock);
    if (flooding)
        usleep(PACE_MICROSECONDS);
}

void outbox_publish(outbox *o, const request *cause, const char *type, cJSON *content) {
    outbox_publish_with(o, cause, type, content, NULL);
}

void outbox_publish_with(outbox *o, const request *cause, const char *type, cJSON *content,
                         cJSON *metadata) {
    if (cause && cause->control) { /* that channel has a socket and a thread to itself */
        bridge_publish(o->bridge, cause, type, content, metadata);
        return;
    }
    size_t sent = enter(o);
    send_gathered(o);
    send_message(o, cause, type, content, metadata);
    leave(o, sent);
}

void outbox_write(outbox *o, const char *stream, const char *text) {
    size_t sent = enter(o), length = strlen(text);
    bool to_stderr = strcmp(stream, "stderr") == 0;
    if (to_stderr != o->to_stderr || o->length + length >= sizeof o->text)
        send_gathered(o);
    o->to_stderr = to_stderr;
    if (length >= sizeof o->text) {
        send_text(o, text);
    } else {
        memcpy(o->text + o->length, text, length + 1);
        o->length += length;
    }
    leave(o, sent);
}

void outbox_flush(outbox *o) {
    size_t sent = enter(o);
    send_gathered(o);
    leave(o, sent);
}

void outbox_begin(outbox *o, const request *r) {
    if (!r->control) {
        pthread_mutex_lock(&o->lock);
        o->cause = r;
        o->sent = 0;
        pthread_mutex_unlock(&o->lock);
    }
    outbox_publish(o, r, "status", object_with("execution_state", "busy"));
}

void outbox_end(outbox *o, const request *r) {
    outbox_publish(o, r, "status", object_with("execution_state", "idle"));
}
