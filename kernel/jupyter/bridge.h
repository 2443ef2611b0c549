/* xeus as seen from C. It keeps the sockets and their threads, the heartbeat, the signatures and
 * the message headers; what a message means is decided on this side. */
#ifndef JUPYTER_BRIDGE_H
#define JUPYTER_BRIDGE_H

#include <cjson/cJSON.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bridge bridge;

/* A message from a client. Only the bridge makes one. */
typedef struct request {
    const char *type;
    cJSON *content;       /* NULL if unreadable, which cJSON treats as having no fields */
    bool control;         /* it came by the control channel, not the shell */
    struct request *next; /* in a list from bridge_take_queued() */
} request;

void request_free(request *r);

/* Receives a request, and must free it. Shell requests arrive on the thread that called
 * bridge_serve(), and control requests on another, also while a cell runs. */
typedef void (*bridge_hook)(void *data, request *r);

/* Binds the ports that a connection file names. Complains and returns NULL on failure. */
bridge *bridge_open(const char *connection_file, bridge_hook hook, void *data);
/* Calls the hook until bridge_stop(), then ends the process by exit(). */
__attribute__((noreturn)) void bridge_serve(bridge *b);
/* Only the hook may call this, for a control request. */
void bridge_stop(bridge *b);

/* These take over `content`, and replace any invalid UTF-8 in it. Calls about requests of one
 * channel must not overlap. */
void bridge_reply(bridge *b, const request *r, cJSON *content);
/* `metadata` is taken over too, and may be NULL. So may `cause`, which counts as the shell. */
void bridge_publish(bridge *b, const request *cause, const char *type, cJSON *content,
                    cJSON *metadata);

/* The shell requests that have arrived and wait for their turn, oldest first. They are now the
 * caller's, and will not reach the hook. While the hook has a shell request, any one thread at a
 * time may call this. */
request *bridge_take_queued(bridge *b);

#ifdef __cplusplus
}
#endif

#endif
