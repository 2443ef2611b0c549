#include "render/page.h"
#include "render/plot.h"

#include <stdio.h>
#include <stdlib.h>

enum { EDGE = 8 };

/* The caption under the whole figure: its own, or the one that all its panels share. */
static const char *shared_caption(const figure *f) {
    if (f->caption || !figure_is_grid(f))
        return f->caption;
    const char *first = shared_caption(f->panels[0]);
    for (size_t i = 1; i < f->panel_count; i++)
        if (!same_text(first, shared_caption(f->panels[i])))
            return NULL;
    return first;
}

static point size_of(const figure *f, point unit);

static double row_height(const figure *f, size_t row, point unit) {
    double height = 0;
    for (size_t i = row * f->columns; i < (row + 1) * f->columns && i < f->panel_count; i++)
        height = fmax(height, size_of(f->panels[i], unit).y);
    return height;
}

static double column_width(const figure *f, size_t column, point unit) {
    double width = 0;
    for (size_t i = column; i < f->panel_count; i += f->columns)
        width = fmax(width, size_of(f->panels[i], unit).x);
    return width;
}

/* The size of a grid by its panels, where a set of axes without a size of its own takes `unit`. */
static point size_of_panels(const figure *f, point unit) {
    point total = {0, 0};
    double *widths = calloc(f->columns, sizeof *widths), height = 0;
    for (size_t i = 0; widths && i < f->panel_count; i++) {
        point size = size_of(f->panels[i], unit);
        size_t column = i % f->columns;
        height = column == 0 ? 0 : height;
        total.x += fmax(size.x - widths[column], 0);
        total.y += fmax(size.y - height, 0);
        widths[column] = fmax(widths[column], size.x);
        height = fmax(height, size.y);
    }
    free(widths);
    return total.x > 0 ? total : unit;
}

static point size_of(const figure *f, point unit) {
    point natural = figure_is_grid(f) ? size_of_panels(f, unit) : unit;
    return (point){or_default(f->width, natural.x), or_default(f->height, natural.y)};
}

static size_t axes_across(const figure *f) {
    size_t widest = 1;
    for (size_t i = 0; i < f->panel_count; i++) {
        size_t across = axes_across(f->panels[i]);
        widest = across > widest ? across : widest;
    }
    return figure_is_grid(f) ? widest * f->columns : 1;
}

static size_t axes_count(const figure *f) {
    size_t count = !figure_is_grid(f);
    for (size_t i = 0; i < f->panel_count; i++)
        count += axes_count(f->panels[i]);
    return count;
}

static bool has_caption_besides(const figure *f, const char *said) {
    for (size_t i = 0; i < f->panel_count; i++)
        if (has_caption_besides(f->panels[i], said))
            return true;
    return f->caption && !same_text(f->caption, said);
}

static point unit_of(const figure *f) {
    static const point by_columns[] = {{600, 260}, {440, 330}, {330, 275}, {280, 240}};
    size_t across = axes_across(f);
    if (axes_count(f) == 1)
        return (point){600, 400};
    point unit = by_columns[across < 4 ? across - 1 : 3];
    if (has_caption_besides(f, shared_caption(f)))
        unit.y += 30;
    return unit;
}

static double caption_height(canvas *cv, const char *caption, double width) {
    return caption ? text_size(cv, caption, caption_font(width - 2 * EDGE)).y + EDGE / 2.0 : 0;
}

static font grid_title_font(double width) {
    font f = title_font(width - 2 * EDGE);
    f.size = 15;
    return f;
}

static double title_height(canvas *cv, const figure *f, double width) {
    bool titled = figure_is_grid(f) && f->title;
    return titled ? text_size(cv, f->title, grid_title_font(width)).y + EDGE : 0;
}

point page_size(canvas *cv, const figure *f) {
    point size = size_of(f, unit_of(f));
    if (f->height <= 0)
        size.y += caption_height(cv, shared_caption(f), size.x) + title_height(cv, f, size.x);
    return (point){ceil(size.x), ceil(size.y)};
}

/* Frames in one row share their top and bottom, and those in one column their sides. */
static void align_margins(plot **plots, size_t count, size_t columns) {
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; plots[i] && k < count; k++) {
            if (!plots[k] || plots[k]->f->bare != plots[i]->f->bare)
                continue;
            box *own = &plots[i]->margins, *other = &plots[k]->margins;
            if (i % columns == k % columns) {
                own->left = fmax(own->left, other->left);
                own->right = fmax(own->right, other->right);
            }
            if (i / columns == k / columns) {
                plots[i]->legend_room = fmax(plots[i]->legend_room, plots[k]->legend_room);
                own->top = fmax(own->top, other->top);
                own->bottom = fmax(own->bottom, other->bottom);
            }
        }
    }
}

/* Margins depend on the ticks and ticks on the margins; since margins only grow, a few rounds
 * settle both. Entries may be NULL. */
static void draw_plots(canvas *cv, plot **plots, size_t count, size_t columns) {
    for (int round = 0; round < 3; round++) {
        for (size_t i = 0; i < count && !is_stopped(cv); i++) {
            if (!plots[i])
                continue;
            fit_axes(cv, plots[i]);
            widen_margins(cv, plots[i]);
        }
        align_margins(plots, count, columns);
    }
    for (size_t i = 0; i < count; i++) {
        if (plots[i] && !is_stopped(cv)) {
            fit_axes(cv, plots[i]);
            draw_plot(cv, plots[i]);
        }
        plot_free(plots[i]);
    }
}

/* What a grid hands on to the grids within it. */
typedef struct pagination {
    point unit;
    size_t next_letter;
} pagination;

static void draw_figure(canvas *cv, const figure *f, box area, const char *said, pagination *page);

static void draw_grid(canvas *cv, const figure *f, box area, const char *said, pagination *page) {
    plot **plots = calloc(f->panel_count, sizeof(plot *));
    if (!plots) {
        cv->failed = true;
        return;
    }
    point natural = size_of_panels(f, page->unit);
    point scale = {(area.right - area.left) / natural.x, (area.bottom - area.top) / natural.y};
    box cell = {.bottom = area.top};
    for (size_t i = 0; i < f->panel_count; i++) {
        const figure *panel = f->panels[i];
        if (i % f->columns == 0)
            cell = (box){0, cell.bottom, area.left,
                         cell.bottom + scale.y * row_height(f, i / f->columns, page->unit)};
        cell.left = cell.right;
        cell.right += scale.x * column_width(f, i % f->columns, page->unit);
        if (figure_is_grid(panel)) {
            draw_figure(cv, panel, cell, said, page);
            continue;
        }
        plots[i] = plot_create(cv, panel, cell);
        if (!plots[i])
            break;
        char letter[LETTER_SIZE];
        snprintf(plots[i]->letter, sizeof plots[i]->letter, "(%s)",
                 panel_letter(page->next_letter++, letter));
        plots[i]->title = panel->title;
        plots[i]->caption = same_text(panel->caption, said) ? NULL : panel->caption;
    }
    draw_plots(cv, plots, f->panel_count, f->columns);
    free(plots);
}

/* `said` is the caption that an outer grid already shows. */
static void draw_figure(canvas *cv, const figure *f, box area, const char *said, pagination *page) {
    const char *caption = shared_caption(f);
    double width = area.right - area.left;
    if (caption && !same_text(caption, said)) {
        area.bottom -= caption_height(cv, caption, width);
        draw_text(cv, caption, caption_font(width - 2 * EDGE),
                  (point){area.left + EDGE, area.bottom - 2}, (point){0, 0});
        said = caption;
    }
    if (figure_is_grid(f)) {
        draw_text(cv, f->title, grid_title_font(width),
                  (point){area.left + width / 2, area.top + EDGE}, (point){0.5, 0});
        area.top += title_height(cv, f, width);
        draw_grid(cv, f, area, said, page);
        return;
    }
    plot *p = plot_create(cv, f, area);
    if (p)
        p->title = f->title;
    draw_plots(cv, &p, 1, 1);
}

void draw_page(canvas *cv, const figure *f, point size) {
    set_ink(cv, PAPER, 1);
    cairo_paint(cv->cr);
    draw_figure(cv, f, (box){0, 0, size.x, size.y}, NULL, &(pagination){unit_of(f), 0});
}
