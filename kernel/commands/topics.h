/* Every command, by topic. The session, help and the manual all read this one list. */
#ifndef COMMANDS_TOPICS_H
#define COMMANDS_TOPICS_H

#include "language/call.h"

typedef struct topic {
    const char *title;
    const command *commands; /* ended by an entry without a name */
} topic;

/* In the order of the manual, and ended by an entry without a title. */
extern const topic topics[];

#endif
