/* What the kernel broadcasts, in order.
 *
 * ZeroMQ drops messages once a thousand wait for a slow client, and the final idle may be among
 * them. So printed text is gathered into few messages, and a flood of other ones is slowed. */
#ifndef JUPYTER_OUTBOX_H
#define JUPYTER_OUTBOX_H

#include "jupyter/bridge.h"

#include <pthread.h>

enum { OUTBOX_TEXT_SIZE = 1 << 18 };

typedef struct outbox {
    bridge *bridge;
    pthread_mutex_t lock;
    const request *cause; /* the shell request being answered */
    size_t sent;          /* messages since it began */
    bool to_stderr;       /* where the gathered text goes */
    size_t length;
    char text[OUTBOX_TEXT_SIZE];
} outbox;

void outbox_init(outbox *o, bridge *b);

/* Every request is answered between these two, which publish busy and idle. */
void outbox_begin(outbox *o, const request *r);
void outbox_end(outbox *o, const request *r);

/* Publishes `content`, which it takes over, after any gathered text. `cause` may be NULL. */
void outbox_publish(outbox *o, const request *cause, const char *type, cJSON *content);
void outbox_publish_with(outbox *o, const request *cause, const char *type, cJSON *content,
                         cJSON *metadata);
/* Gathers text of the current shell request for "stdout" or "stderr". */
void outbox_write(outbox *o, const char *stream, const char *text);
/* Sends the gathered text. Any thread may call it. */
void outbox_flush(outbox *o);

#endif
