/* The last numbers of a run that diverged dwarf all that led to them, so views leave them out. */
#include "commands/runs/run_views.h"

bool hides_blow_up(interp *in, const result *r, call *c) {
    static const char *const choices[] = {"xlim", "ylim", "ylog", "at", "over"};
    for (size_t k = 0; k < sizeof choices / sizeof *choices; k++)
        if ((c && arg_value(c, choices[k])) || (r->view && get_field(in, r->view, choices[k])))
            return false;
    for (size_t point = 0; point < mp_result_points(r->core); point++)
        if (mp_result_outcome(r->core, point) == MP_POINT_DIVERGED)
            return true;
    return false;
}

/* NaN if any number at that time is. */
static double size_at(const selected *s, size_t t) {
    size_t width = s->places * s->levels * s->quantities;
    double size = 0;
    for (const double *x = s->data + t * width; x < s->data + (t + 1) * width; x++)
        size = isnan(*x) || fabs(*x) > size ? fabs(*x) : size;
    return size;
}

/* The run falls into stretches, in each of which its size grows tenfold. The blow-up follows the
 * longest. Steady growth has stretches of about one length, and keeps the first. */
size_t count_before_blow_up(const selected *s) {
    const double growth = 10, clearly_longer = 1.5;
    size_t kept = s->count, longest = 0;
    for (size_t first = 0, end; first < s->count && isfinite(size_at(s, first)); first = end) {
        double most = growth * size_at(s, first);
        for (end = first + 1; end < s->count && size_at(s, end) <= most;)
            end++;
        if ((double)(end - first) > clearly_longer * (double)longest) {
            longest = end - first;
            kept = end;
        }
    }
    /* Its last leaps would still take most of the height. */
    const double far = 3 * size_at(s, longest ? kept - longest : 0), leap = 1.5;
    while (kept > 2 && size_at(s, kept - 1) > fmax(far, leap * size_at(s, kept - 2)))
        kept--;
    return kept > 1 || s->count < 2 ? kept : 2;
}

/* A run may end on its way to the size at which it would count as diverged. */
void cut_blow_up(const result *r, size_t point, selected *s) {
    const double runaway = 1000;
    size_t kept = count_before_blow_up(s);
    if (mp_result_outcome(r->core, point) == MP_POINT_DIVERGED ||
        (kept < s->count && size_at(s, s->count - 1) > runaway * size_at(s, kept - 1)))
        s->count = kept;
}
