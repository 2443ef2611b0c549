/* Continuations over a second range. The value stands for the list of them. */
#include "commands/continuation/continuation.h"
#include "commands/sweeps/figures.h"
#include "render/table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SIDE_BY_SIDE = 6 };

static void swept_free(void *data) {
    swept *s = data;
    release(s->axis.values);
    release(s->diagrams);
    free(s->caption);
    free(s);
}

static const continued *diagram_at(interp *in, const swept *s, size_t index) {
    return object_data(list_item(in, s->diagrams, index));
}

static const char *place_text(interp *in, const swept *s, size_t index) {
    return scratch_text(in, "%s = %s", symbol_of(in, s->axis.name), axis_text(in, &s->axis, index));
}

/* How many diagrams failed outright, or else are unfinished; "" if none. */
static const char *tally(interp *in, const swept *s, bool failed, bool with_reason) {
    size_t count = 0, first = 0;
    for (size_t i = s->axis.count; i-- > 0;) {
        const continued *c = diagram_at(in, s, i);
        if ((c->failure != NULL) == failed && *continuation_trouble(in, c)) {
            count++;
            first = i;
        }
    }
    if (count == 0)
        return "";
    const char *text = scratch_text(in, " %zu of %zu %s.", count, s->axis.count,
                                    failed ? "points failed" : "diagrams are unfinished");
    return with_reason ? scratch_text(in, "%s The first: %s\n", text + 1,
                                      continuation_trouble(in, diagram_at(in, s, first)))
                       : text;
}

static const char *caption_of(interp *in, const swept *s) {
    const char *trouble =
        scratch_text(in, "%s%s", tally(in, s, true, false), tally(in, s, false, false));
    return scratch_text(in, "%s%s%s", s->caption, *trouble ? "." : "", trouble);
}

/* ---- Fields ---- */

static value *swept_as_list(interp *in, value *self) {
    return autorelease(in, retain(((swept *)object_data(self))->diagrams));
}

/* Any other field is sought in the list. */
static value *swept_field(interp *in, value *self, const char *name) {
    const swept *s = object_data(self);
    if (strcmp(name, "axes") == 0)
        return make_list(in, 1, &s->axis.values);
    return strcmp(name, "swept") == 0 ? make_list(in, 1, (value *[]){make_string(in, s->axis.name)})
                                      : NULL;
}

static size_t swept_field_names(interp *in, value *self, const char *const **names) {
    size_t count = field_names(in, swept_as_list(in, self), names);
    const char **all = scratch(in, count + 2, sizeof *all);
    for (size_t k = 0; k < count; k++)
        all[k] = (*names)[k];
    all[count++] = "axes";
    all[count++] = "swept";
    *names = all;
    return count;
}

/* ---- Showing ---- */

/* The special points of all diagrams, in the plane of the two parameters. */
static figure *plane_figure(interp *in, const swept *s) {
    size_t room = 1, failures = 0;
    for (size_t i = 0; i < s->axis.count; i++)
        room += diagram_at(in, s, i)->diagram->point_count;
    double *xy = scratch(in, 2 * room, sizeof *xy);
    double *lines = scratch(in, 6 * s->axis.count, sizeof *lines);
    figure *f = new_figure(in);
    for (mp_special_kind kind = MP_FOLD; kind < MP_SPECIAL_KINDS; kind++) {
        size_t count = 0;
        for (size_t i = 0; i < s->axis.count; i++) {
            const mp_diagram *d = diagram_at(in, s, i)->diagram;
            for (size_t k = 0; k < d->point_count; k++)
                if (d->points[k].kind == kind) {
                    xy[2 * count] = d->points[k].value;
                    xy[2 * count++ + 1] = number_of(list_item(in, s->axis.values, i));
                }
        }
        mark_special_points(f, kind, count, xy);
    }
    for (size_t i = 0; i < s->axis.count; i++) {
        double y = number_of(list_item(in, s->axis.values, i));
        const double line[] = {s->sample->low, y, s->sample->high, y, NAN, NAN};
        if (diagram_at(in, s, i)->failure)
            memcpy(lines + 6 * failures++, line, sizeof line);
    }
    if (failures > 0)
        figure_line(f, 3 * failures, (samples){.data = lines, .stride = 2},
                    (samples){.data = lines + 1, .stride = 2},
                    (style){.label = "failed", .colour = COLOUR_GREY, .width = 1});
    figure_label(f, AXIS_X, axis_symbol(in, s->sample->about, 0));
    figure_label(f, AXIS_Y, symbol_of(in, s->axis.name));
    figure_limits(f, AXIS_X, s->sample->low, s->sample->high);
    return f;
}

static figure *swept_figure(interp *in, value *self, const char *field, call *c) {
    const swept *s = object_data(self);
    bool is_plane = s->axis.is_numeric && s->axis.count > MOST_SIDE_BY_SIDE;
    figure *panels[MOST_PANELS] = {0};
    size_t count = 0, i = 0;
    if (!continuation_draws(in, field, c))
        return NULL;
    for (; !is_plane && i < s->axis.count && count < MOST_PANELS; i++) {
        if (diagram_at(in, s, i)->failure)
            continue;
        panels[count] = continuation_figure(in, list_item(in, s->diagrams, i), NULL, NULL);
        figure_title(panels[count++], place_text(in, s, i));
    }
    figure *f = is_plane ? plane_figure(in, s)
                         : as_panels(in, count, panels, figure_is_grid(panels[0]) ? 1 : 0);
    figure_caption(f, is_plane || i == s->axis.count
                          ? caption_of(in, s)
                          : scratch_text(in, "The first %zu of %zu values. %s", i, s->axis.count,
                                         caption_of(in, s)));
    apply_view(in, s->sample->about, f);
    return f;
}

/* It leaves out the states, whose size may change along the range. */
static table *swept_table(interp *in, value *self) {
    const swept *s = object_data(self);
    table *t = new_table(in);
    table_column(t, s->axis.name);
    for (size_t i = 0, mark = pool_mark(in); i < s->axis.count; i++, pool_drain(in, mark)) {
        const table *own = continuation_table(in, list_item(in, s->diagrams, i));
        const char *status = string_of(get_field(in, list_item(in, s->diagrams, i), "status"));
        for (size_t k = 0; diagram_at(in, s, i) == s->sample && k < POINT_COLUMNS; k++)
            table_column(t, table_column_name(own, k));
        for (size_t row = 0; row < (own ? table_rows(own) : 1); row++) {
            if (s->axis.is_numeric)
                table_number(t, number_of(list_item(in, s->axis.values, i)));
            else
                table_text(t, axis_text(in, &s->axis, i));
            for (size_t k = 0; k < POINT_COLUMNS; k++)
                table_add(t, own ? table_cell(own, row, k) : (cell){0});
            table_text(t, status);
        }
    }
    table_column(t, "status");
    table_note(t, caption_of(in, s));
    return t;
}

const object_class swept_class = {
    .name = "a list of continuations",
    .free = swept_free,
    .field = swept_field,
    .field_names = swept_field_names,
    .as_list = swept_as_list,
    .presenter = &(const presenter){NULL, swept_figure, swept_table},
};

value *make_swept(interp *in, const char *name, value *values, value *diagrams) {
    swept *s = owned(in, 1, sizeof *s);
    s->axis =
        (axis){.count = list_length(in, values), .values = retain(values), .is_numeric = true};
    s->diagrams = retain(diagrams);
    value *made = make_object(in, &swept_class, s);
    (void)snprintf(s->axis.name, NAME_SIZE, "%s", name);
    for (size_t i = s->axis.count; i-- > 0;) {
        s->axis.is_numeric &= type_of(list_item(in, values, i)) == VALUE_NUMBER;
        s->sample = diagram_at(in, s, i)->failure ? s->sample : diagram_at(in, s, i);
    }
    if (!s->sample)
        raise_error(in, "%s", diagram_at(in, s, 0)->failure);
    return made;
}

value *swept_continuation(request *q, const char *name, value *values, value *diagrams) {
    interp *in = q->c->in;
    value *made = make_swept(in, name, values, diagrams);
    swept *s = object_data(made);
    s->caption = owned_text(in, request_caption(q, s->sample->about->settings));
    const char *trouble =
        scratch_text(in, "%s%s", tally(in, s, true, true), tally(in, s, false, true));
    if (*trouble)
        write_text(in, "stderr", trouble);
    return made;
}
