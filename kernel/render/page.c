#include "render/page.h"
#include "render/plot.h"

#include <stdio.h>
#include <stdlib.h>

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

static point unit_of(const figure *f) {
    static const point by_columns[] = {{600, 260}, {440, 330}, {330, 275}, {280, 240}};
    size_t across = axes_across(f);
    if (axes_count(f) == 1)
        return (point){600, 400};
    return by_columns[across < 4 ? across - 1 : 3];
}

static double caption_height(canvas *cv, const char *caption, double width) {
    return caption && *caption
               ? text_size(cv, caption, caption_font(width - 2 * EDGE)).y + EDGE / 2.0
               : 0;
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
    char *caption = page_caption(f);
    cv->failed |= !caption;
    if (f->height <= 0)
        size.y += caption_height(cv, caption, size.x) + title_height(cv, f, size.x);
    free(caption);
    return (point){ceil(size.x), ceil(size.y)};
}

static bool same_edge(double a, double b) {
    return fabs(a - b) < 0.5;
}

/* Frames in one row share their top and bottom, and those in one column their sides, even where
 * they belong to different grids. */
static void align_margins(plot **plots, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < count; k++) {
            if (plots[k]->f->bare != plots[i]->f->bare)
                continue;
            box *own = &plots[i]->margins, *other = &plots[k]->margins;
            box a = plots[i]->cell, b = plots[k]->cell;
            if (same_edge(a.left, b.left) && same_edge(a.right, b.right)) {
                own->left = fmax(own->left, other->left);
                own->right = fmax(own->right, other->right);
            }
            if (same_edge(a.top, b.top) && same_edge(a.bottom, b.bottom)) {
                plots[i]->legend_room = fmax(plots[i]->legend_room, plots[k]->legend_room);
                own->top = fmax(own->top, other->top);
                own->bottom = fmax(own->bottom, other->bottom);
            }
        }
    }
}

/* Margins depend on the ticks and ticks on the margins; since margins only grow, a few rounds
 * settle both. */
static void draw_plots(canvas *cv, plot **plots, size_t count) {
    for (int round = 0; round < 3 && !is_stopped(cv); round++) {
        for (size_t i = 0; i < count && !is_stopped(cv); i++) {
            fit_axes(cv, plots[i]);
            widen_margins(cv, plots[i]);
        }
        align_margins(plots, count);
    }
    for (size_t i = 0; i < count; i++) {
        if (!is_stopped(cv)) {
            fit_axes(cv, plots[i]);
            draw_plot(cv, plots[i]);
        }
        plot_free(plots[i]);
    }
}

/* Every set of axes on the page, in the order of their letters. */
typedef struct pagination {
    point unit;
    bool lettered, in_shared_legend;
    legend latest; /* the last that a panel showed */
    size_t count;
    plot **plots;
} pagination;

static void place_axes(canvas *cv, const figure *f, box area, pagination *page) {
    bool explained = page->in_shared_legend || repeats_legend(cv, f, &page->latest);
    plot *p = plot_create(cv, f, area, explained);
    if (!p)
        return;
    if (p->legend.count > 0)
        page->latest = p->legend;
    char letter[LETTER_SIZE];
    if (page->lettered)
        snprintf(p->letter, sizeof p->letter, "(%s)", panel_letter(page->count, letter));
    p->title = f->title;
    page->plots[page->count++] = p;
}

/* Shares out the area, and writes the titles of grids. */
static void place_figure(canvas *cv, const figure *f, box area, pagination *page) {
    if (!figure_is_grid(f)) {
        place_axes(cv, f, area, page);
        return;
    }
    double width = area.right - area.left;
    draw_text(cv, f->title, grid_title_font(width), (point){area.left + width / 2, area.top + EDGE},
              (point){0.5, 0});
    area.top += title_height(cv, f, width);
    bool was_shared = page->in_shared_legend;
    page->in_shared_legend = was_shared || shares_legend(cv, f);
    legend shared = page->in_shared_legend && !was_shared ? shared_legend(cv, f, width - 2 * EDGE)
                                                          : (legend){0};
    draw_legend(cv, &shared, (point){area.left + (width - shared.size.x) / 2, area.top + EDGE});
    area.top += shared.count ? shared.size.y + EDGE : 0;
    free(shared.entries);
    point natural = size_of_panels(f, page->unit);
    point scale = {width / natural.x, (area.bottom - area.top) / natural.y};
    box cell = {.bottom = area.top};
    for (size_t i = 0; i < f->panel_count && !is_stopped(cv); i++) {
        if (i % f->columns == 0)
            cell = (box){0, cell.bottom, area.left,
                         cell.bottom + scale.y * row_height(f, i / f->columns, page->unit)};
        cell.left = cell.right;
        cell.right += scale.x * column_width(f, i % f->columns, page->unit);
        place_figure(cv, f->panels[i], cell, page);
    }
    page->in_shared_legend = was_shared;
}

static void draw_figure(canvas *cv, const figure *f, box area) {
    pagination page = {.unit = unit_of(f),
                       .lettered = figure_is_grid(f),
                       .plots = calloc(figure_panel_count(f) + 1, sizeof(plot *))};
    if (!page.plots) {
        cv->failed = true;
        return;
    }
    place_figure(cv, f, area, &page);
    draw_plots(cv, page.plots, page.count);
    free(page.plots);
}

void draw_page(canvas *cv, const figure *f, point size) {
    set_ink(cv, PAPER, 1);
    cairo_paint(cv->cr);
    char *caption = page_caption(f);
    double bottom = size.y - caption_height(cv, caption, size.x);
    cv->failed |= !caption;
    if (bottom < size.y / 2) /* on a page this small, the axes come first */
        bottom = size.y;
    else
        draw_text(cv, caption, caption_font(size.x - 2 * EDGE), (point){EDGE, bottom - 2},
                  (point){0, 0});
    free(caption);
    draw_figure(cv, f, (box){0, 0, size.x, bottom});
}
