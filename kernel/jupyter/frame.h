/* What one call of an interactive function shows, as the outputs of a notebook's cell. */
#ifndef JUPYTER_FRAME_H
#define JUPYTER_FRAME_H

#include "commands/session.h"

typedef struct frame {
    cJSON *outputs; /* an array */
    size_t printed; /* bytes */
} frame;

void frame_write(frame *f, const char *stream, const char *text);
void frame_display(frame *f, const cJSON *bundle);
void frame_fail(frame *f, const interp_error *error);

/* One bundle to stand for the outputs where no widget can: the last that was displayed, with the
 * plain text of them all. */
cJSON *still_of(const cJSON *outputs);

#endif
