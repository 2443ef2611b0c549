/* What a legend lists, and when one serves several panels. */
#include "render/buffer.h"
#include "render/plot.h"

#include <stdlib.h>

static bool are_observations(const legend_entry *rings, const legend_entry *line) {
    return rings->layer && rings->layer->kind == LAYER_POINTS &&
           rings->layer->style.marker == MARKER_RING && line->layer &&
           line->layer->kind == LAYER_LINE;
}

/* Rings that share a line's name and colour get one entry for them all. */
static void add_entry(canvas *cv, legend *g, legend_entry next) {
    enum { LOOK_BACK = 64 };
    for (size_t back = 1; back <= g->count && back <= LOOK_BACK; back++) {
        legend_entry *e = &g->entries[g->count - back];
        if (e->ink != next.ink || !same_text(e->label, next.label))
            continue;
        if (e->layer && e->layer->kind == LAYER_BAND)
            e->layer = next.layer;
        else if (are_observations(&next, e) && !same_text(next.label, "observed"))
            add_entry(cv, g, (legend_entry){"observed", INK, next.layer});
        return;
    }
    legend_entry *entries = with_room(g->entries, g->count, sizeof *entries);
    cv->failed |= !entries;
    if (entries) {
        g->entries = entries;
        entries[g->count++] = next;
    }
}

void collect_entries(canvas *cv, const figure *f, legend *g) {
    for (size_t i = 0; i < f->panel_count; i++)
        if (f->panels[i]->legend != LEGEND_HIDDEN)
            collect_entries(cv, f->panels[i], g);
    for (size_t i = 0; i < f->layer_count; i++) {
        const layer *l = &f->layers[i];
        if (!is_map(l)) {
            if (l->label)
                add_entry(cv, g, (legend_entry){l->label, series_colour(f, l->style.colour), l});
            continue;
        }
        rgb *colours = named_colours(f, l);
        cv->failed |= !colours;
        for (size_t k = 0; colours && k < l->content->name_count; k++)
            if (l->content->tally[k] > 0)
                add_entry(cv, g, (legend_entry){l->content->names[k], colours[k], NULL});
        free(colours);
    }
}

void own_entries(canvas *cv, const figure *f, legend *g) {
    if (f->legend != LEGEND_HIDDEN)
        collect_entries(cv, f, g);
    if (g->count == 1 && f->legend == LEGEND_AUTOMATIC &&
        same_text(g->entries[0].label, f->axes[AXIS_Y].label))
        g->count = 0;
}

static bool offers_legend(const figure *f) {
    bool all = figure_is_grid(f) || f->shares_legend;
    for (size_t i = 0; all && i < f->panel_count; i++)
        all = offers_legend(f->panels[i]);
    return all;
}

static bool look_alike(const legend_entry *a, const legend_entry *b) {
    if (a->ink != b->ink || !a->layer || !b->layer)
        return a->ink == b->ink && a->layer == b->layer;
    return a->layer->kind == b->layer->kind && a->layer->style.dashed == b->layer->style.dashed &&
           a->layer->style.marker == b->layer->style.marker;
}

/* Whether every panel has a legend, and `all` reads the same for each: like names look alike, and
 * no others do. Adds up their entries. */
static bool panels_agree(canvas *cv, const figure *f, const legend *all, size_t *entries) {
    legend own = {0};
    if (!figure_is_grid(f))
        own_entries(cv, f, &own);
    bool agree = figure_is_grid(f) || own.count > 0;
    for (const legend_entry *a = own.entries; a && a < own.entries + own.count; a++)
        for (const legend_entry *b = all->entries; b < all->entries + all->count; b++)
            agree &= same_text(a->label, b->label) == look_alike(a, b);
    *entries += own.count;
    free(own.entries);
    for (size_t i = 0; agree && i < f->panel_count; i++)
        agree = panels_agree(cv, f->panels[i], all, entries);
    return agree;
}

bool repeats_legend(canvas *cv, const figure *f, const legend *earlier) {
    legend own = {0};
    if (f->legend == LEGEND_AUTOMATIC)
        own_entries(cv, f, &own);
    bool same = own.count > 0 && own.count == earlier->count && own.count == earlier->total;
    for (size_t i = 0; same && i < own.count; i++)
        same = same_text(own.entries[i].label, earlier->entries[i].label) &&
               look_alike(&own.entries[i], &earlier->entries[i]);
    free(own.entries);
    return same;
}

bool shares_legend(canvas *cv, const figure *f) {
    if (offers_legend(f))
        return true;
    legend all = {0};
    size_t entries = 0;
    collect_entries(cv, f, &all);
    bool repeats = all.count > 0 && all.count <= MOST_ABOVE &&
                   panels_agree(cv, f, &all, &entries) && entries > all.count;
    free(all.entries);
    return repeats;
}
