/* Text within the frame. Each piece takes the free place around its point that covers the least
 * data, or is left out. */
#include "render/buffer.h"
#include "render/plot.h"

enum { MOST_LABELS = 1000 };

static bool is_free(const plot *p, box b) {
    if (!is_within(p->frame, (point){b.left, b.top}) ||
        !is_within(p->frame, (point){b.right, b.bottom}))
        return false;
    for (size_t i = 0; i < p->label_count; i++) {
        const box *other = &p->labels[i];
        if (b.left < other->right && other->left < b.right && b.top < other->bottom &&
            other->top < b.bottom)
            return false;
    }
    return true;
}

static double length_within(box b, point from, point to) {
    return clip_segment(b, &from, &to) ? hypot(to.x - from.x, to.y - from.y) : 0;
}

/* The length of line within a box, in which a marker counts as a long piece. To bound the cost, it
 * ignores large layers, and everything once labels are many. */
static double clutter(const plot *p, box b) {
    enum { MOST_WEIGHED = 20000, MOST_PLACED = 40, MARKER_LENGTH = 100 };
    double sum = 0;
    for (size_t k = 0; k < p->f->layer_count && p->label_count < MOST_PLACED; k++) {
        const layer *l = &p->f->layers[k];
        bool links = l->kind == LAYER_SEGMENTS && l->style.size == 0;
        bool dots = l->kind == LAYER_POINTS || l->kind == LAYER_DISCS;
        if (!(links || dots || l->kind == LAYER_LINE) || l->content->count > MOST_WEIGHED)
            continue;
        for (size_t i = 0; i < l->content->count; i++) {
            point from, to;
            if (!place_of(p, l->content, i, &to))
                continue;
            if (dots)
                sum += MARKER_LENGTH * is_within(grown(b, 2), to);
            else if ((links ? i % 2 : i > 0) && place_of(p, l->content, i - 1, &from))
                sum += length_within(b, from, to);
        }
    }
    return sum;
}

/* A leader through another text is worse than any line beneath its own. */
static double leader_cost(const plot *p, point from, point to) {
    enum { CROSSING = 200 };
    double sum = 0;
    for (size_t i = 0; i < p->label_count; i++)
        sum += CROSSING * (length_within(p->labels[i], from, to) > 0);
    return sum;
}

static bool claim(canvas *cv, plot *p, box b) {
    if (!is_free(p, b))
        return false;
    box *labels = with_room(p->labels, p->label_count, sizeof *labels);
    cv->failed |= !labels;
    if (labels) {
        p->labels = labels;
        labels[p->label_count++] = b;
    }
    return labels != NULL;
}

/* The colours of lines are too pale for small print. */
static rgb deepened(rgb ink) {
    return is_dark(ink) ? ink : (ink >> 1 & 0x7F7F7F) + (ink >> 2 & 0x3F3F3F);
}

/* Where all the near places cover data, the text stands off and a leader joins it to its point. */
static void label_beside(canvas *cv, plot *p, const char *text, rgb ink, point at,
                         double distance) {
    static const point sides[] = {{1, -1}, {-1, -1}, {1, 1}, {-1, 1},
                                  {0, -1}, {0, 1},   {1, 0}, {-1, 0}};
    enum { SIDES = sizeof sides / sizeof *sides, RINGS = 4, RING_GAP = 11, RING_COST = 6 };
    font f = TICK_FONT;
    f.ink = deepened(ink);
    point size = text_size(cv, text, f), leader = {0};
    box best = {0};
    double least = INFINITY;
    for (int ring = 0; ring < RINGS; ring++) {
        for (size_t k = 0; k < SIDES && least > ring * RING_COST; k++) {
            double reach = (distance + ring * RING_GAP) / hypot(sides[k].x, sides[k].y);
            point step = {sides[k].x * reach, sides[k].y * reach};
            point corner = {at.x + step.x + (sides[k].x - 1) * size.x / 2,
                            at.y + step.y + (sides[k].y - 1) * size.y / 2};
            box b = {corner.x - 1, corner.y, corner.x + size.x + 1, corner.y + size.y};
            double cost = is_free(p, b) ? clutter(p, b) + ring * RING_COST : INFINITY;
            if (ring > 0 && cost < least)
                cost += leader_cost(p, at, (point){at.x + step.x, at.y + step.y});
            if (cost < least) {
                least = cost;
                best = b;
                leader = step;
            }
        }
    }
    if (isinf(least) || !claim(cv, p, best))
        return;
    double bare = distance / hypot(leader.x, leader.y);
    if (bare < 0.99) {
        set_ink(cv, f.ink, 1);
        set_pen(cv, 0.6, false);
        stroke_between(cv, (point){at.x + bare * leader.x, at.y + bare * leader.y},
                       (point){at.x + leader.x, at.y + leader.y});
    }
    set_ink(cv, PAPER, 0.7);
    add_box(cv, best);
    cairo_fill(cv->cr);
    draw_text(cv, text, f, (point){best.left + 1, best.top}, (point){0, 0});
}

/* Slides along the frame as far as it must to stay inside. */
static bool label_above(canvas *cv, plot *p, const char *text, rgb ink, point at) {
    font f = TICK_FONT;
    f.ink = ink;
    point size = text_size(cv, text, f);
    double left = fmax(p->frame.left + 3, fmin(at.x - size.x / 2, p->frame.right - 3 - size.x));
    point corner = {left, at.y - 3 - size.y};
    if (!claim(cv, p, (box){left - 1, corner.y, left + size.x + 1, corner.y + size.y}))
        return false;
    draw_text(cv, text, f, corner, (point){0, 0});
    return true;
}

/* The font in which every name fits within its disc; its size is 0 if none is legible. */
static font disc_font(canvas *cv, const plot *p, const layer *l, double radius) {
    font f = TICK_FONT;
    double longest = 1;
    for (size_t i = 0; i < l->content->name_count; i++) {
        point size = text_size(cv, l->content->names[i], f);
        longest = fmax(longest, hypot(size.x, 0.6 * size.y));
    }
    f.size *= fmin(1, 1.9 * radius / longest);
    f.size = f.size < 7 ? 0 : f.size;
    bool filled = l->style.marker != MARKER_RING;
    f.ink = filled && is_dark(series_colour(p->f, l->style.colour)) ? PAPER : INK;
    return f;
}

void draw_labels(canvas *cv, plot *p, const layer *l) {
    enum { MOST_BESIDE_DISCS = 30 };
    const content *c = l->content;
    if (c->name_count + p->label_count > MOST_LABELS)
        return;
    double radius = radius_on_canvas(p, c);
    font inside = l->kind == LAYER_DISCS ? disc_font(cv, p, l, radius) : (font){0};
    for (size_t i = 0; i < c->name_count; i++) {
        point at;
        if (!c->names[i] || !is_in_view(p, c, i, &at))
            continue;
        if (l->kind == LAYER_TEXT && l->style.centred) {
            draw_text(cv, c->names[i], TICK_FONT, at, (point){0.5, 0.5});
        } else if (l->kind == LAYER_TEXT) {
            rgb ink = series_colour(p->f, l->style.colour);
            if (!l->style.above || !label_above(cv, p, c->names[i], ink, at))
                label_beside(cv, p, c->names[i], ink, at, 5);
        } else if (inside.size > 0) {
            if (claim(cv, p, grown((box){at.x, at.y, at.x, at.y}, 0.7 * radius)))
                draw_text(cv, c->names[i], inside, at, (point){0.5, 0.5});
        } else if (c->name_count <= MOST_BESIDE_DISCS) {
            label_beside(cv, p, c->names[i], INK, at, radius + 1);
        }
    }
}
