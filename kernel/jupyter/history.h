/* The latest cells of this run of the kernel, for consoles to recall. */
#ifndef JUPYTER_HISTORY_H
#define JUPYTER_HISTORY_H

#include <cjson/cJSON.h>

enum { HISTORY_SIZE = 1000 };

typedef struct history_entry {
    char *input, *output; /* either may be NULL */
} history_entry;

/* Zeroed, it is empty. Line n is in entries[n % HISTORY_SIZE]. */
typedef struct history {
    int last_line; /* also the execution count */
    history_entry entries[HISTORY_SIZE];
} history;

void history_add(history *h, const char *input);
/* Records the plain text of the last line's result. */
void history_set_output(history *h, const char *output);
void history_free(history *h);

/* The reply to a history_request with this content. */
cJSON *history_answer(const history *h, const cJSON *query);

#endif
