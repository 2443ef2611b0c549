/* Draws a portrait. Each layer has the same look in every figure. */
#include "commands/functions/plot_function.h"
#include "commands/portraits/portrait.h"
#include "commands/systems/sites.h"

#include <string.h>

static void draw_arrows(figure *f, const path *pairs, style look) {
    look.arrows = true;
    if (pairs->count > 0)
        figure_segments(f, pairs->count / 2, (samples){.data = &pairs->points->x, .stride = 2},
                        (samples){.data = &pairs->points->y, .stride = 2}, 0, look);
}

static xy share_of(const portrait *p, xy at) {
    return (xy){interval_share(p->window[0], at.x), interval_share(p->window[1], at.y)};
}

static bool is_visible(const portrait *p, xy at) {
    xy share = share_of(p, at);
    return share.x >= 0 && share.x <= 1 && share.y >= 0 && share.y <= 1;
}

static void draw_directions(const portrait *p, figure *f) {
    enum { ACROSS = 20, UP = 14, COUNT = ACROSS * UP };
    xy at[COUNT], rates[COUNT];
    for (size_t i = 0, k = 0; i < ACROSS; i++)
        for (size_t j = 0; j < UP; j++, k++)
            rates[k] = at[k] = (xy){interval_at(p->window[0], ((double)i + 0.8) / (ACROSS + 0.4)),
                                    interval_at(p->window[1], ((double)j + 0.8) / (UP + 0.4))};
    find_rates(p, COUNT, rates);
    path pairs = {.in = p->in};
    for (size_t k = 0; k < COUNT; k++) {
        interval x = p->window[0], y = p->window[1];
        double moment = 1e-4 / hypot(rates[k].x / (x.log ? at[k].x : x.high - x.low),
                                     rates[k].y / (y.log ? at[k].y : y.high - y.low));
        if (!isfinite(moment) || (!p->is_signed && (at[k].x < 0 || at[k].y < 0)))
            continue;
        path_add(&pairs, at[k]);
        path_add(&pairs, (xy){at[k].x + moment * rates[k].x, at[k].y + moment * rates[k].y});
    }
    draw_arrows(f, &pairs, (style){.colour = COLOUR_RGB(0xB4B4B4), .width = 0.7, .size = 11});
}

/* Whether an arrowhead there would seem to belong to a cycle; `line` may be one itself. */
static bool is_on_a_cycle(const portrait *p, const path *line, xy at) {
    xy c = share_of(p, at);
    for (const path *loop = p->loops; loop < p->loops + p->cycle_count && loop != line; loop++)
        for (size_t k = 1; k < loop->count; k++) {
            xy a = share_of(p, loop->points[k - 1]), b = share_of(p, loop->points[k]);
            xy d = {b.x - a.x, b.y - a.y};
            double t = ((c.x - a.x) * d.x + (c.y - a.y) * d.y) / (d.x * d.x + d.y * d.y);
            t = fmin(fmax(t, 0), 1);
            if (hypot(a.x + t * d.x - c.x, a.y + t * d.y - c.y) < 0.012)
                return true;
        }
    return false;
}

/* A curve with a few arrowheads along its visible part. One that has none is left out. */
static void draw_directed(const portrait *p, figure *f, const path *line, bool backwards,
                          size_t most_heads, style look) {
    double *lengths = scratch(p->in, line->count + 1, sizeof *lengths), total = 0;
    for (size_t k = 1; k < line->count; k++) {
        xy a = share_of(p, line->points[k - 1]), b = share_of(p, line->points[k]);
        if (is_visible(p, line->points[k - 1]) && is_visible(p, line->points[k]))
            total += hypot(b.x - a.x, b.y - a.y);
        lengths[k] = total;
    }
    if (total == 0)
        return;
    if (look.dashed) /* or the curves that wind onto it would fill its gaps */
        draw_path(f, figure_line, line,
                  (style){.colour = COLOUR_RGB(0xFFFFFF), .width = look.width});
    draw_path(f, figure_line, line, look);
    path heads = {.in = p->in};
    double next = fmin(0.17, total / 2);
    for (size_t k = 1; k < line->count && heads.count < 2 * most_heads && total > 0.05; k++)
        if (lengths[k] >= next) {
            if (p->unknowns == 2 && is_on_a_cycle(p, line, line->points[k])) {
                next += 0.1;
                continue;
            }
            path_add(&heads, line->points[k - !backwards]);
            path_add(&heads, line->points[k - backwards]);
            next += 0.65;
        }
    draw_arrows(f, &heads, (style){.colour = look.colour, .width = 1.8, .size = 8});
}

/* Dots that stand clear of one another. */
static void draw_continuum(const portrait *p, figure *f) {
    const double gap = 0.02;
    path dots = {.in = p->in};
    for (size_t k = 0; k < p->states.count / p->unknowns; k++) {
        xy at = projected(p, p->states.data + k * p->unknowns), share = share_of(p, at);
        bool is_clear = is_visible(p, at) && is_degenerate(p, k);
        for (size_t i = 0; is_clear && i < dots.count; i++) {
            xy other = share_of(p, dots.points[i]);
            is_clear = hypot(other.x - share.x, other.y - share.y) >= gap;
        }
        if (is_clear)
            path_add(&dots, at);
    }
    if (dots.count > 0)
        draw_path(f, figure_points, &dots,
                  (style){.label = "line of equilibria", .colour = COLOUR_BLACK, .size = 4});
}

static void draw_equilibria(const portrait *p, figure *f) {
    static const style looks[] = {{.label = "stable", .marker = MARKER_DOT},
                                  {.label = "unstable", .marker = MARKER_RING},
                                  {.label = "saddle", .marker = MARKER_HALF},
                                  {.label = "non-hyperbolic", .marker = MARKER_CROSS}};
    if (p->has_continuum)
        draw_continuum(p, f);
    for (size_t sort = 0; sort < sizeof looks / sizeof *looks; sort++) {
        style look = looks[sort];
        path points = {.in = p->in};
        for (size_t k = 0; k < p->states.count / p->unknowns; k++) {
            const char *kind = string_of(listed_item(p, p->equilibria, "kind", k));
            xy at = projected(p, p->states.data + k * p->unknowns);
            if (strncmp(kind, look.label, strlen(look.label)) == 0 && is_visible(p, at) &&
                !(p->has_continuum && is_degenerate(p, k)))
                path_add(&points, at);
        }
        look.colour = COLOUR_BLACK;
        look.size = sort == 0 ? 8.5 : 7.5;
        if (points.count > 0)
            draw_path(f, figure_points, &points, look);
    }
}

/* A chaotic attractor holds endless unstable cycles, which would bury its projection. */
enum { MOST_UNSTABLE = 3 };

static size_t shorter_unstable_cycles(const portrait *p, size_t cycle) {
    double period = number_of(listed_item(p, p->cycles, "period", cycle));
    size_t count = 0;
    for (size_t k = 0; k < p->cycle_count; k++)
        count += number_of(listed_item(p, p->cycles, "stable", k)) == 0 &&
                 number_of(listed_item(p, p->cycles, "period", k)) < period;
    return count;
}

static const char *unknown_name(const portrait *p, size_t side) {
    const mp_system *system = part_of(p->system)->system;
    mp_extent extent = mp_system_extent(system);
    const char *name =
        symbol_of(p->in, quantity_names(p->in, system)[p->shown[side] % extent.components]);
    return extent.scales == 0
               ? name
               : scratch_text(p->in, "%s at %s", name,
                              site_label(p->in, system, p->shown[side] / extent.components));
}

figure *portrait_figure(const portrait *p) {
    static const colour nullclines[] = {COLOUR_RGB(0x009E73), COLOUR_RGB(0xE69F00)};
    figure *f = new_figure(p->in);
    figure_share_legend(f);
    if (p->layers[DIRECTIONS])
        draw_directions(p, f);
    for (size_t side = 0; side < 2; side++) {
        if (p->nullclines[side].count > 0)
            draw_path(f, figure_line, &p->nullclines[side],
                      (style){.label = scratch_text(p->in, "%s nullcline", unknown_name(p, side)),
                              .colour = nullclines[side],
                              .width = 1.7});
        figure_label(f, (axis_name)side, unknown_name(p, side));
        figure_limits(f, (axis_name)side, p->window[side].low, p->window[side].high);
    }
    for (size_t k = 0; k < p->separatrix_count; k++) {
        const separatrix *s = &p->separatrices[k];
        /* One that runs along a nullcline covers it, or their colours would blend. */
        xy end = s->points.points[s->points.count - 1];
        bool on_axis = (end.x == 0 && s->saddle.x == 0) || (end.y == 0 && s->saddle.y == 0);
        draw_directed(p, f, &s->points, s->is_stable, 1,
                      (style){.label = s->is_stable ? "stable manifold" : "unstable manifold",
                              .colour = s->is_stable ? COLOUR_RGB(0x0072B2) : COLOUR_RGB(0xCC3311),
                              .width = on_axis ? 1.7 : 1});
    }
    for (size_t k = 0; k < p->orbit_count; k++)
        draw_directed(p, f, &p->orbits[k], false, 3,
                      (style){.label = "orbit",
                              .colour = COLOUR_RGB(0x8E4B9E),
                              .width = p->unknowns == 2 ? 1.2 : 0.8});
    for (size_t k = 0; k < p->cycle_count; k++) {
        bool stable = number_of(listed_item(p, p->cycles, "stable", k)) != 0;
        if (!stable && p->unknowns > 2 && shorter_unstable_cycles(p, k) >= MOST_UNSTABLE)
            continue;
        draw_directed(p, f, &p->loops[k], false, stable,
                      (style){.label = stable ? "stable cycle" : "unstable cycle",
                              .colour = COLOUR_BLACK,
                              .dashed = !stable,
                              .width = 1.8});
    }
    if (p->layers[EQUILIBRIA])
        draw_equilibria(p, f);
    return f;
}
