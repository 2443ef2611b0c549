/* The progress bar of a cell: one display that is updated in place. */
#ifndef JUPYTER_BAR_H
#define JUPYTER_BAR_H

#include "commands/session.h"
#include "jupyter/outbox.h"

typedef struct bar {
    char id[64];     /* of the display; empty if none is shown */
    size_t harmless; /* the messages of this request that left nothing else in the cell */
} bar;

/* To be called when a cell has no output yet. */
void bar_begin(bar *b, outbox *o);
/* Shows or updates the bar, or takes it away if `now` is NULL. */
void bar_show(bar *b, outbox *o, const request *cause, const progress_bar *now);
/* The bar by MIME type. */
cJSON *bar_forms(const progress_bar *now);

#endif
