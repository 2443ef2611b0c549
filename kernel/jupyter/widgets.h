/* The models of ipywidgets 8 that make up one interact(), and their messages. */
#ifndef JUPYTER_WIDGETS_H
#define JUPYTER_WIDGETS_H

#include "commands/session.h"
#include "jupyter/outbox.h"

#define WIDGET_TARGET "jupyter.widget"

/* Each part has a comm. Control k is part PART_CONTROLS + k, and a box that holds the others comes
 * last, since a model may name only earlier ones. */
enum { PART_LAYOUT, PART_BAR, PART_OUTPUT, PART_CONTROLS };
enum { MOST_PARTS = PART_CONTROLS + MOST_CONTROLS + 1, COMM_ID_SIZE = 40 };

typedef struct widget {
    struct widget *older;
    value *interaction;
    size_t control_count, part_count;
    const session_control *controls;
    double positions[MOST_CONTROLS];
    bool moved;     /* since its last redraw began */
    cJSON *outputs; /* what it shows */
    char ids[MOST_PARTS][COMM_ID_SIZE];
} widget;

/* NULL on failure. */
widget *widget_create(value *interaction, size_t count, const session_control *controls);
void widget_free(widget *w);

/* Opens its comms and displays it. */
void widget_open(const widget *w, outbox *o, const request *cause);
/* Closes them, and leaves what it showed last in its place. */
void widget_close(const widget *w, outbox *o, const request *cause);
/* Replaces what it shows, and takes over `outputs`. */
void widget_show(widget *w, outbox *o, cJSON *outputs);
/* Shows how far a redraw has got, above what it will replace. NULL takes that away. */
void widget_show_bar(const widget *w, outbox *o, const progress_bar *now);
/* Answers a comm_msg to one of its parts, and says whether that moved a control. */
bool widget_hear(widget *w, size_t part, outbox *o, const request *r);

#endif
