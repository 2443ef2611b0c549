#include "commands/fuzzy/membership.h"
#include "commands/show/present.h"

#include <math.h>

bool same_end(mp_fuzzy u, size_t a, size_t b, size_t end) {
    double size = fabs(u.rows[1]) + fabs(u.rows[2]);
    return fabs(u.rows[3 * a + 1 + end] - u.rows[3 * b + 1 + end]) <= 1e-9 * size;
}

static double shift_above(mp_fuzzy u, size_t k, size_t end) {
    return fabs(u.rows[3 * k + 4 + end] - u.rows[3 * k + 1 + end]);
}

static bool steps_above(mp_fuzzy u, size_t k, size_t end) {
    return k > 0 && k + 2 < u.count && !same_end(u, k, k + 1, end) &&
           shift_above(u, k, end) > 20 * (shift_above(u, k - 1, end) + shift_above(u, k + 1, end));
}

outline outline_of(interp *in, mp_fuzzy u, bool sampled) {
    outline o = {2 * u.count, scratch(in, 2 * u.count, sizeof(double)),
                 scratch(in, 2 * u.count, sizeof(double))};
    for (size_t end = 0; end < 2; end++)
        for (size_t k = 0; k < u.count; k++) {
            size_t at = end ? o.count - 1 - k : k;
            bool on_step = sampled && k > 0 && steps_above(u, k - 1, end);
            o.x[at] = u.rows[3 * k + 1 + end];
            o.y[at] = u.rows[3 * (k - on_step)];
        }
    return o;
}

void add_outline(figure *f, outline o, double floor, style look) {
    size_t top = o.count / 2;
    figure_line(f, o.count, (samples){.data = o.x}, (samples){.data = o.y}, look);
    figure_band(f, o.count, (samples){.data = o.x}, (samples){.first = floor, .repeat = o.count},
                (samples){.data = o.y}, (style){.colour = COLOUR_SAME, .opacity = 0.15});
    if (fabs(o.x[top + 1] - o.x[top - 2]) <= 1e-9 * fabs(o.x[top]))
        figure_points(f, 1, (samples){.data = o.x + top}, (samples){.data = o.y + top},
                      (style){.colour = COLOUR_SAME, .size = look.width > 0 ? 3 * look.width : 6});
}

figure *membership_figure(interp *in, outline o) {
    figure *f = new_figure(in);
    add_outline(f, o, 0, (style){0});
    figure_label(f, AXIS_X, "x");
    figure_label(f, AXIS_Y, "membership");
    figure_limits(f, AXIS_Y, 0, 1.06);
    return f;
}
