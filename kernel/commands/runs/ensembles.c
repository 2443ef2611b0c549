/* Runs that differ only in their seed, summed up by quantiles. */
#include "commands/runs/run_views.h"

#include "commands/basics/summaries.h"
#include "language/writing.h"

#include <stdlib.h>
#include <string.h>

size_t seed_axis(const result *r) {
    return axis_named(r, "seed");
}

size_t ensemble_count(const result *r) {
    return mp_result_points(r->core) / r->axes[seed_axis(r)].count;
}

static size_t size_of(const selected *s) {
    return s->count * s->places * s->levels * s->quantities;
}

static size_t member_point(const result *r, size_t which, size_t member) {
    size_t along = seed_axis(r);
    return along == 0 ? which + member * ensemble_count(r) : which * r->axes[along].count + member;
}

selected ensemble_quantiles(interp *in, const result *r, size_t which, call *c, size_t count,
                            const double *shares) {
    size_t members = r->axes[seed_axis(r)].count, kept = 0;
    const double **runs = scratch(in, members, sizeof *runs);
    selected s = {0};
    for (size_t k = 0; k < members; k++)
        if (mp_run_system(r->core, member_point(r, which, k))) {
            size_t before = size_of(&s);
            s = select_run(in, r, member_point(r, which, k), c);
            if (kept > 0 && size_of(&s) != before)
                raise_error(
                    in, "These runs differ in size from seed to seed, so they have no quantiles.");
            runs[kept++] = s.data;
        }
    size_t size = size_of(&s), width = s.places * s.levels * s.quantities;
    bool *is_negative = scratch(in, width * kept, sizeof *is_negative);
    double *column = scratch(in, members, sizeof *column);
    double *out = scratch(in, count * size, sizeof *out);
    for (size_t at = 0; at < size; at++) {
        interp_poll(in);
        /* A run that has escaped lies beyond all others, on the side by which it left. */
        bool *sides = is_negative + at % width * kept;
        for (size_t k = 0; k < kept; k++) {
            double x = runs[k][at];
            sides[k] = isnan(x) ? sides[k] : x < 0;
            column[k] = !isnan(x) ? x : sides[k] ? -INFINITY : INFINITY;
        }
        sort_numbers(kept, column);
        for (size_t q = 0; q < count; q++)
            out[q * size + at] = sorted_quantile(kept, column, shares[q]);
    }
    s.data = out;
    s.full = NULL;
    return s;
}

/* ---- Bands ---- */

enum { MOST_BANDS = 8 };

static numbers read_bands(call *c) {
    static const double usual[] = {0.9, 0.5};
    numbers bands = {.count = 2, .data = usual};
    value *given = c ? arg_value(c, "bands") : NULL;
    bool valid = !given || (get_numbers(c->in, given, &bands) && bands.count <= MOST_BANDS);
    for (size_t k = 0; valid && k < bands.count; k++)
        valid = bands.data[k] > 0 && bands.data[k] <= 1;
    if (c && !valid)
        raise_at(c, find_argument(c, "bands"),
                 "bands takes up to %d shares of the runs, each above 0 and at most 1, as in "
                 "[0.5, 0.9].",
                 MOST_BANDS);
    return bands;
}

bool draws_bands(const result *r, call *c) {
    bool asked = c && arg_value(c, "bands");
    if (asked && seed_axis(r) == 2)
        raise_at(c, find_argument(c, "bands"),
                 "bands needs an ensemble: give simulate a range of seeds, as in seed=1..1000.");
    return seed_axis(r) < 2 && !mp_system_extent(result_system(r)).fuzzy &&
           (asked ? read_bands(c).count > 0 : r->axes[seed_axis(r)].count > MOST_NAMED);
}

static style median_style(interp *in, const selected *s, size_t place) {
    style look = place_style(in, s, place);
    look.colour = look.colour ? look.colour : COLOUR_NTH(place);
    return look;
}

/* `s` holds the medians, and after them the two edges of each band. The medians are drawn last, so
 * that no band dims one. */
static figure *band_figure(interp *in, const selected *s, size_t quantity, numbers bands) {
    figure *f = new_figure(in);
    samples time = {.data = s->time};
    for (size_t place = 0; place < s->places; place++) {
        samples median = selected_samples(s, place, 0, quantity), low = median, high = median;
        for (size_t k = 0; k < bands.count; k++) {
            low.data = median.data + (2 * k + 1) * size_of(s);
            high.data = low.data + size_of(s);
            figure_band(f, s->count, time, low, high,
                        (style){.colour = median_style(in, s, place).colour, .opacity = 0.2});
        }
    }
    for (size_t place = 0; place < s->places; place++)
        figure_line(f, s->count, time, selected_samples(s, place, 0, quantity),
                    median_style(in, s, place));
    label_time(f, AXIS_X, s->system);
    figure_label(f, AXIS_Y, quantity_label(in, s, quantity));
    return f;
}

static void widen(double ends[2], const selected *s, size_t layers, size_t quantity) {
    for (size_t at = quantity; at < layers * size_of(s); at += s->quantities) {
        ends[0] = fmin(ends[0], s->data[at]);
        ends[1] = fmax(ends[1], s->data[at]);
    }
}

/* The other runs go on, so a blow-up is left out by a limit on the height, and not on the time. */
static void limit_heights(interp *in, const result *r, size_t which, call *c, size_t quantity,
                          const double drawn[2], figure *f) {
    double calm[2] = {INFINITY, -INFINITY};
    for (size_t k = 0, mark = pool_mark(in); k < r->axes[seed_axis(r)].count;
         k++, pool_drain(in, mark))
        if (mp_run_system(r->core, member_point(r, which, k))) {
            selected s = select_run(in, r, member_point(r, which, k), c);
            s.count = count_before_blow_up(&s);
            widen(calm, &s, 1, quantity);
        }
    if (calm[0] < calm[1] && (drawn[0] < calm[0] || drawn[1] > calm[1]))
        figure_limits(f, AXIS_Y, fmax(drawn[0], calm[0]) - 0.04 * (calm[1] - calm[0]),
                      fmin(drawn[1], calm[1]) + 0.04 * (calm[1] - calm[0]));
}

figure *ensemble_figure(interp *in, const result *r, call *c) {
    numbers bands = read_bands(c);
    double shares[2 * MOST_BANDS + 1] = {0.5};
    for (size_t k = 0; k < bands.count; k++) {
        shares[2 * k + 1] = (1 - bands.data[k]) / 2;
        shares[2 * k + 2] = (1 + bands.data[k]) / 2;
    }
    figure *panels[MOST_PANELS];
    size_t count = 0, other = !seed_axis(r);
    for (size_t which = 0; which < ensemble_count(r); which++) {
        selected s = ensemble_quantiles(in, r, which, c, 2 * bands.count + 1, shares);
        if (s.places - s.with_total > MOST_NAMED || count + s.quantities > MOST_PANELS)
            raise_error(in,
                        "This ensemble has too many bands for one figure. Choose up to %d sites "
                        "with only= or sum them with by=, and choose components with show=.",
                        MOST_NAMED);
        for (size_t k = 0; k < s.quantities; k++) {
            figure *f = panels[count++] = band_figure(in, &s, k, bands);
            if (hides_blow_up(in, r, c)) {
                double drawn[2] = {INFINITY, -INFINITY};
                widen(drawn, &s, 2 * bands.count + 1, k);
                limit_heights(in, r, which, c, k, drawn, f);
            }
            if (r->axis_count > 1)
                figure_title(f, scratch_text(in, "%s = %s", axis_symbol(in, r, other),
                                             axis_text(in, &r->axes[other], which)));
        }
    }
    return as_panels(in, count, panels, 0);
}

const char *ensemble_remark(interp *in, const result *r, call *c) {
    if (!draws_bands(r, c))
        return "";
    numbers bands = read_bands(c);
    const char **shares = scratch(in, bands.count, sizeof *shares);
    for (size_t k = 0; k < bands.count; k++)
        shares[k] = scratch_text(in, "%g%%", 100 * bands.data[k]);
    if (mp_result_headway(r->core).done < mp_result_points(r->core))
        return scratch_text(in, "The median of the finished runs, and the middle %s of them.",
                            joined_names(in, shares, bands.count, "and"));
    return scratch_text(in, "The median of %zu runs, and the middle %s of them.",
                        r->axes[seed_axis(r)].count, joined_names(in, shares, bands.count, "and"));
}
