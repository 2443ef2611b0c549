/* A picture that is drawn again for each value of up to two ranges, the last running fastest. */
#ifndef PORTRAITS_PANELS_H
#define PORTRAITS_PANELS_H

#include "commands/sweeps/figures.h"

typedef struct panel_set {
    call *c;
    size_t axis_count;
    const char *names[2];
    value *values[2];
    size_t count; /* 1 before any axis is added */
    figure *figures[MOST_PANELS];
    value *fields[MOST_PANELS]; /* a record for each */
} panel_set;

void add_panel_axis(panel_set *set, const argument *arg, bool is_whole);
value *panel_value(const panel_set *set, size_t panel, size_t which);

/* The whole, once all the figures and records are there. Over ranges each panel gets a title, and
 * each field is a list over the panels. */
value *panel_drawing(panel_set *set, call *view, const char *caption);

#endif
