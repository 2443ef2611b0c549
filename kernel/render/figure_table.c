/* The numbers of a figure as a table: a row for each point, bar or cell. */
#include "render/buffer.h"
#include "render/figure_parts.h"
#include "render/table.h"

#include <math.h>
#include <stdlib.h>

typedef enum field { PANEL, SERIES, X, X_END, Y, Y_END, VALUE, FLAG, FIELD_COUNT } field;

/* The rows of one layer. */
typedef struct block {
    const figure *f;
    const layer *l;
    size_t first_row, rank; /* rank: among the layers of its axes, from 1 */
    char panel[LETTER_SIZE];
} block;

typedef struct listing {
    figure *copy;
    bool failed;
    size_t rows, block_count, panel_count;
    block *blocks;
    bool present[FIELD_COUNT];
    field columns[FIELD_COUNT];
} listing;

static void listing_free(void *data) {
    listing *all = data;
    figure_free(all->copy);
    free(all->blocks);
    free(all);
}

static void list_layers(listing *all, const figure *f) {
    all->failed |= f->failed;
    for (size_t i = 0; i < f->panel_count; i++)
        list_layers(all, f->panels[i]);
    for (size_t i = 0, rank = 0; i < f->layer_count && !all->failed; i++) {
        const layer *l = &f->layers[i];
        if ((!is_series(l) && !is_map(l)) || l->content->count == 0)
            continue;
        block *blocks = with_room(all->blocks, all->block_count, sizeof *blocks);
        if (!blocks) {
            all->failed = true;
            return;
        }
        all->blocks = blocks;
        block *b = &blocks[all->block_count++];
        *b = (block){.f = f, .l = l, .first_row = all->rows, .rank = ++rank};
        panel_letter(all->panel_count, b->panel);
        all->rows += l->content->count;
        all->present[SERIES] |= rank > 1;
        all->present[X_END] |= l->kind == LAYER_BARS;
        all->present[Y_END] |= l->kind == LAYER_BAND;
        all->present[VALUE] |= is_map(l);
        all->present[FLAG] |= l->content->flags != NULL;
    }
    all->panel_count += !figure_is_grid(f);
}

static cell number_cell(double number) {
    return (cell){.type = CELL_NUMBER, .number = number};
}

static cell text_cell(const char *text) {
    return (cell){.type = CELL_TEXT, .text = text};
}

static cell coordinate(const axis_options *a, double number) {
    bool named = number >= 0 && number < (double)a->name_count && number == floor(number);
    return named ? text_cell(a->names[(size_t)number]) : number_cell(number);
}

static cell field_of(const block *b, size_t i, field which) {
    const layer *l = b->l;
    const content *c = l->content;
    if (which == PANEL)
        return text_cell(b->panel);
    if (which == SERIES)
        return l->label ? text_cell(l->label) : number_cell((double)b->rank);
    if (which == X)
        return coordinate(&b->f->axes[AXIS_X], sample(&c->x, is_map(l) ? i / c->y.stored : i));
    if (which == Y)
        return coordinate(&b->f->axes[AXIS_Y], sample(&c->y, is_map(l) ? i % c->y.stored : i));
    if (which == X_END && l->kind == LAYER_BARS)
        return number_cell(sample(&c->x, i + 1));
    if ((which == Y_END && l->kind == LAYER_BAND) || (which == VALUE && l->kind == LAYER_MAP))
        return number_cell(sample(&c->z, i));
    if (which == VALUE && l->kind == LAYER_CATEGORIES && !isnan(c->z.data[i]))
        return text_cell(c->names[(size_t)c->z.data[i]]);
    if (which == FLAG && c->flags)
        return text_cell(c->flags[i] ? c->names[c->flags[i] - 1] : "ok");
    return (cell){0};
}

static cell cell_at(void *data, size_t row, size_t column) {
    const listing *all = data;
    size_t low = 0, high = all->block_count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(all->blocks[middle].first_row <= row ? &low : &high) = middle;
    }
    return field_of(&all->blocks[low], row - all->blocks[low].first_row, all->columns[column]);
}

static const char *label_for(const block *b, field which) {
    if (which == VALUE)
        return is_map(b->l) ? b->l->label : NULL;
    return which == X || which == Y ? b->f->axes[which == Y].label : NULL;
}

/* The label that all layers agree on, or else a plain name. */
static const char *column_name(const listing *all, field which) {
    static const char *const plain[] = {"panel", "series", "x",     "x end",
                                        "y",     "y end",  "value", "status"};
    const char *agreed = NULL;
    for (size_t i = 0; i < all->block_count; i++) {
        const char *label = label_for(&all->blocks[i], which);
        if (agreed && label && !same_text(agreed, label))
            return plain[which];
        agreed = label ? label : agreed;
    }
    return agreed ? agreed : plain[which];
}

table *figure_table(const figure *f) {
    listing *all = calloc(1, sizeof *all);
    if (!all)
        return NULL;
    all->copy = figure_copy(f);
    if (all->copy)
        list_layers(all, all->copy);
    table *t = all->copy && !all->failed ? table_create() : NULL;
    if (!t) {
        listing_free(all);
        return NULL;
    }
    all->present[X] = all->present[Y] = true;
    all->present[PANEL] = figure_is_grid(f);
    for (field which = PANEL, *next = all->columns; which < FIELD_COUNT; which++) {
        if (all->present[which]) {
            *next++ = which;
            table_column(t, column_name(all, which));
        }
    }
    table_from(t, (table_source){
                      .rows = all->rows, .cell_at = cell_at, .data = all, .release = listing_free});
    return t;
}
