/* Grids of figures. */
#include "render/buffer.h"
#include "render/figure_parts.h"

#include <stdlib.h>

void copy_panels(figure *f, size_t count, const figure *const *panels) {
    if (count == 0)
        return;
    f->panels = calloc(count, sizeof(figure *));
    while (f->panels && f->panel_count < count) {
        figure *panel = figure_copy(panels[f->panel_count]);
        if (!panel)
            break;
        f->failed |= panel->failed;
        f->panels[f->panel_count++] = panel;
    }
    f->failed |= f->panel_count < count;
}

static bool are_alike(size_t count, const figure *const *panels) {
    for (size_t i = 1; i < count; i++)
        if (panels[i]->panel_count != panels[0]->panel_count ||
            panels[i]->columns != panels[0]->columns)
            return false;
    return true;
}

/* Adds copies of the sets of axes within `from`, which take over the text of the grids they leave.
 * `f` has room for them. */
static void splice_panels(figure *f, const figure *from) {
    size_t first = f->panel_count;
    if (!figure_is_grid(from)) {
        figure *copy = figure_copy(from);
        f->failed |= !copy || copy->failed;
        if (copy)
            f->panels[f->panel_count++] = copy;
        return;
    }
    f->failed |= from->failed;
    for (size_t i = 0; i < from->panel_count; i++)
        splice_panels(f, from->panels[i]);
    for (size_t i = first; i < f->panel_count; i++) {
        figure *panel = f->panels[i];
        if (from->title) {
            buffer b = {0};
            buffer_add(&b, from->title);
            if (panel->title)
                buffer_format(&b, ": %s", panel->title);
            free(panel->title);
            panel->title = buffer_finish(&b);
            f->failed |= !panel->title;
        }
        if (from->caption)
            figure_caption(panel, from->caption);
        if (from->notes && i == first)
            figure_note(panel, from->notes);
        f->failed |= panel->failed;
    }
}

static void splice_all(figure *f, size_t count, const figure *const *panels) {
    size_t room = count;
    for (size_t i = 0; i < count; i++)
        room += figure_panel_count(panels[i]);
    f->panels = calloc(room ? room : 1, sizeof(figure *));
    f->failed |= !f->panels;
    for (size_t i = 0; f->panels && i < count; i++)
        splice_panels(f, panels[i]);
}

figure *figure_panels(size_t count, const figure *const *panels, size_t columns) {
    figure *f = figure_create();
    if (!f)
        return NULL;
    /* Over several rows, a grid among other shapes would stretch its whole row and column. */
    if (columns == 0 && count > 3 && !are_alike(count, panels))
        splice_all(f, count, panels);
    else
        copy_panels(f, count, panels);
    count = f->panel_count;
    if (columns == 0)
        columns = count == 4 ? 2 : count <= 9 ? 3 : 4;
    f->columns = columns < count ? columns : count;
    return f;
}

bool figure_is_grid(const figure *f) {
    return f->panel_count > 0;
}

size_t figure_panel_count(const figure *f) {
    size_t count = f->panel_count;
    for (size_t i = 0; i < f->panel_count; i++)
        count += figure_panel_count(f->panels[i]);
    return count;
}

const char *panel_letter(size_t index, char out[LETTER_SIZE]) {
    char *next = out;
    if (index >= 26)
        *next++ = (char)('a' + (index / 26 - 1) % 26);
    *next++ = (char)('a' + index % 26);
    *next = '\0';
    return out;
}
