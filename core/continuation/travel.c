/* A diagram as a packet. Like a saved one, it lacks what served only to follow its branches. */
#include "metapop/continuation.h"

#include <stdlib.h>
#include <string.h>

/* One walk serves both ways: it writes each part to the packet, or reads it from there. */
typedef struct walk {
    mp_packet *p;
    bool reads, lacks_memory;
} walk;

static void walk_bytes(walk *w, void *part, size_t size) {
    const void *bytes = w->reads ? mp_get(w->p, 1, size) : NULL;
    if (bytes)
        memcpy(part, bytes, size);
    else if (!w->reads)
        mp_put(w->p, part, size);
}

#define WALK(w, part) walk_bytes(w, &(part), sizeof(part))

/* No item takes less than a word of the packet. */
static void *room_for(walk *w, size_t count, size_t size) {
    w->p->failed |= count > w->p->count;
    void *room = w->p->failed ? NULL : calloc(count + 1, size);
    w->lacks_memory |= !room && !w->p->failed;
    w->p->failed |= !room;
    return room;
}

static void walk_numbers(walk *w, double **numbers, size_t count) {
    if (w->reads)
        *numbers = room_for(w, count, sizeof **numbers);
    if (*numbers)
        walk_bytes(w, *numbers, count * sizeof **numbers);
}

static void walk_branch(walk *w, const mp_diagram *d, mp_branch *b) {
    WALK(w, b->is_cycle);
    WALK(w, b->period);
    WALK(w, b->count);
    WALK(w, b->width);
    WALK(w, b->ends);
    walk_numbers(w, &b->nodes, b->count * b->width);
    walk_numbers(w, &b->shown, b->count * b->period * d->selected);
}

static void walk_point(walk *w, const mp_diagram *d, mp_special *s) {
    bool is_cycle = s->outline != NULL;
    WALK(w, is_cycle);
    WALK(w, s->kind);
    WALK(w, s->criticality);
    WALK(w, s->period);
    WALK(w, s->multiplicity);
    WALK(w, s->value);
    WALK(w, s->multiplier);
    WALK(w, s->duration);
    walk_numbers(w, &s->orbit, (s->period + is_cycle) * d->dimension);
    walk_numbers(w, &s->shown, s->period * d->selected);
    if (is_cycle)
        walk_numbers(w, &s->outline, MP_OUTLINE * d->dimension);
}

static void walk_diagram(walk *w, mp_diagram *d) {
    size_t branches = d->branch_count, points = d->point_count;
    WALK(w, branches);
    WALK(w, points);
    WALK(w, d->dimension);
    WALK(w, d->selected);
    WALK(w, d->samples);
    WALK(w, d->rate);
    WALK(w, d->lacks_cycles);
    WALK(w, d->is_complete);
    if (w->reads) {
        d->branches = room_for(w, branches, sizeof *d->branches);
        d->points = room_for(w, points, sizeof *d->points);
        d->branch_count = d->branches ? branches : 0;
        d->point_count = d->points ? points : 0;
    }
    for (size_t k = 0; k < d->branch_count; k++)
        walk_branch(w, d, &d->branches[k]);
    for (size_t k = 0; k < d->point_count; k++)
        walk_point(w, d, &d->points[k]);
}

void mp_diagram_pack(const mp_diagram *diagram, mp_packet *out) {
    mp_diagram copy = *diagram;
    walk_diagram(&(walk){.p = out}, &copy);
}

mp_status mp_diagram_unpack(mp_context *ctx, mp_packet *in, mp_diagram **out) {
    walk w = {.p = in, .reads = true};
    *out = calloc(1, sizeof **out);
    if (*out)
        walk_diagram(&w, *out);
    return *out && !w.lacks_memory ? MP_OK : MP_OUT_OF_MEMORY(ctx);
}
