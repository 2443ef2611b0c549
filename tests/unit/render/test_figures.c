#include "picture.h"

#include "render/shading.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static double *noise(size_t count) {
    double *numbers = calloc(count, sizeof *numbers);
    unsigned short seed[3] = {1, 2, 3};
    for (size_t i = 0; numbers && i < count; i++)
        numbers[i] = erand48(seed);
    return numbers;
}

static void a_line_breaks_at_nan_and_keeps_lone_points(void **state) {
    (void)state;
    figure *f = unit_square();
    figure_line(f, 5, DATA(0.1, 0.3, 0.5, 0.7, 0.9), DATA(0.2, 0.4, NAN, 0.8, INFINITY),
                (style){0});
    picture p = picture_of(f);
    assert_int_equal(pixel(p, 0, 0), WHITE);
    assert_int_equal(ink_near(p, 0.2, 0.3), BLUE);
    assert_int_equal(ink_near(p, 0.5, 0.6), WHITE);
    assert_int_equal(ink_near(p, 0.7, 0.8), BLUE);
    picture_free(p);
}

static void one_spike_in_a_million_points_shows(void **state) {
    (void)state;
    enum { COUNT = 1000000 };
    double *y = calloc(COUNT, sizeof *y);
    y[COUNT / 4] = 0.9;
    figure *f = unit_square();
    figure_line(f, COUNT, (samples){.step = 1.0 / COUNT}, (samples){.data = y}, (style){0});
    free(y);
    picture p = picture_of(f);
    assert_int_equal(ink_near(p, 0.25, 0.85), BLUE);
    assert_int_equal(ink_near(p, 0.3, 0.5), WHITE);
    picture_free(p);
}

static void a_sweep_has_no_stripes_and_full_branches(void **state) {
    (void)state;
    enum { EACH = 1000 };
    static const size_t sweeps[] = {300, 777, 1500};
    for (size_t k = 0; k < 3; k++) {
        size_t count = sweeps[k] * EACH;
        double *y = noise(count);
        for (size_t i = 0; i < count; i++)
            y[i] = i % 10 ? 0.1 + 0.5 * (double)(i % EACH) / EACH : 0.8;
        figure *f = unit_square();
        figure_points(f, count, (samples){.step = 1.0 / (double)sweeps[k], .repeat = EACH},
                      (samples){.data = y}, (style){0});
        free(y);
        picture p = picture_of(f);
        uint32_t band = pixel_at(p, 0.5, 0.3);
        assert_true(band != WHITE && band != BLUE);
        for (int x = 10; x < 990; x++) {
            assert_int_equal(pixel_at(p, x / 1000.0, 0.3), band);
            assert_int_equal(ink_near(p, x / 1000.0, 0.8), BLUE);
        }
        picture_free(p);
    }
}

static void output_does_not_grow_with_the_points(void **state) {
    (void)state;
    enum { COUNT = 2000000 };
    double *numbers = noise(COUNT + 1);
    for (trace how = TRACE_LINE; how <= TRACE_POINTS; how++) {
        size_t lengths[2][2];
        for (int more = 0; more < 2; more++) {
            figure *f = unit_square();
            figure_size(f, 300, 200);
            figure_points(f, more ? COUNT : COUNT / 10,
                          (samples){.step = (more ? 1.0 : 10.0) / COUNT},
                          (samples){.data = numbers}, (style){0});
            figure_restyle(f, how);
            lengths[more][0] = rendered_length(f, IMAGE_PNG);
            lengths[more][1] = rendered_length(f, IMAGE_SVG);
            figure_free(f);
        }
        assert_in_range(lengths[1][0], 1, 1.2 * lengths[0][0]);
        assert_in_range(lengths[1][1], 1, 1.2 * lengths[0][1]);
    }
    free(numbers);
}

static void thin_bars_stay_visible(void **state) {
    (void)state;
    static const double heights[5000] = {[1234] = 0.7};
    figure *f = unit_square();
    figure_bars(f, 5000, (samples){.step = 1.0 / 5000}, (samples){.data = heights}, (style){0});
    picture p = picture_of(f);
    assert_int_equal(ink_near(p, 1234.0 / 5000, 0.65), BLUE);
    assert_int_equal(ink_near(p, 1234.0 / 5000, 0.75), WHITE);
    picture_free(p);
}

static void a_map_puts_cells_and_flags_in_their_places(void **state) {
    (void)state;
    figure *f = figure_create();
    figure_map(f, (grid){.nx = 3, .ny = 2},
               (cells){.data = (const double[]){1, 2, -INFINITY, NAN, 100, 1}},
               (map_style){.flags.data = (const double[]){0, 0, 0, 0, 1, 0},
                           .flag_count = 2,
                           .flag_names = (const char *[]){NULL, "diverged"}});
    char *summary = figure_summary(f);
    assert_non_null(strstr(summary, "values from 1 to 2, diverged: 1"));
    free(summary);
    picture p = picture_of(f);
    assert_int_equal(pixel_at(p, 0.15, 0.25), scale_colour(SCALE_VIRIDIS, 0));
    assert_int_equal(pixel_at(p, 0.15, 0.75), scale_colour(SCALE_VIRIDIS, 1));
    assert_int_equal(pixel_at(p, 0.5, 0.25), scale_colour(SCALE_VIRIDIS, 0));
    assert_int_equal(pixel_at(p, 0.5, 0.75), WHITE);
    assert_int_equal(pixel_at(p, 0.85, 0.25), 0x8C8C8C);
    picture_free(p);
}

static void a_threshold_is_drawn_and_outliers_are_ignored(void **state) {
    (void)state;
    enum { SIDE = 40 };
    double z[SIDE][SIDE];
    for (int i = 0; i < SIDE; i++)
        for (int j = 0; j < SIDE; j++)
            z[i][j] = (i + 0.5) / SIDE - 0.25;
    z[0][0] = -500;
    figure *f = figure_create();
    figure_map(f, (grid){.nx = SIDE, .ny = SIDE}, (cells){.data = z[0]},
               (map_style){.has_threshold = true});
    shading s;
    shading_of(f, &f->layers[0], &s);
    assert_true(s.low > -0.3 && s.below && !s.above);
    picture p = picture_of(f);
    assert_int_equal(ink_near(p, 0.25, 0.5), INK);
    assert_true((pixel_at(p, 0.05, 0.5) & 255) > pixel_at(p, 0.05, 0.5) >> 16);
    assert_true((pixel_at(p, 0.9, 0.5) & 255) < pixel_at(p, 0.9, 0.5) >> 16);
    picture_free(p);
}

static void an_overlay_takes_the_next_colour(void **state) {
    (void)state;
    figure *f = unit_square(), *over = figure_create();
    figure_line(f, 2, DATA(0, 1), DATA(0.25, 0.25), (style){.label = "x"});
    figure_line(over, 2, DATA(0, 1), DATA(0.75, 0.75), (style){.label = "x"});
    figure_overlay(f, over);
    figure_free(over);
    picture p = picture_of(f);
    assert_int_equal(ink_near(p, 0.5, 0.25), BLUE);
    assert_int_equal(ink_near(p, 0.5, 0.75), VERMILION);
    picture_free(p);
}

static void a_legend_stays_outside_the_frame(void **state) {
    (void)state;
    static const size_t counts[] = {2, 7, 300};
    for (size_t k = 0; k < 3; k++) {
        figure *f = unit_square();
        for (size_t i = 0; i < counts[k]; i++) {
            char label[] = {'s', 'i', 't', 'e', ' ', (char)('a' + i % 26), (char)('a' + i / 26), 0};
            figure_line(f, 2, DATA(0, 1), DATA(5, 6), (style){.label = label});
        }
        picture p = picture_of(f);
        assert_true(p.right - p.left > p.width / 2);
        for (int x = p.left + 3; x < p.right - 3; x++)
            for (int y = p.top + 3; y < p.bottom - 3; y++)
                assert_int_equal(pixel(p, x, y), WHITE);
        picture_free(p);
    }
}

static void labels_never_become_markup(void **state) {
    (void)state;
    figure *f = unit_square();
    figure_title(f, "<script>&\xff");
    image svg;
    assert_null(figure_render(f, IMAGE_SVG, NULL, &svg));
    assert_non_null(memmem(svg.bytes, svg.length, "</svg>", 6));
    assert_null(memmem(svg.bytes, svg.length, "<script", 7));
    free(svg.bytes);
    figure_free(f);
}

static figure *every_layer(size_t count, samples s) {
    figure *f = figure_create();
    figure_size(f, 150, 150);
    figure_line(f, count, s, s, (style){.label = "line"});
    figure_points(f, count, s, s, (style){0});
    figure_bars(f, count / 2, s, s, (style){0});
    figure_band(f, count, s, s, s, (style){0});
    figure_segments(f, count / 2, s, s, 0.1, (style){.arrows = true});
    figure_discs(f, count, s, s, 0.1, (const char *[]){"a", "b"}, (style){0});
    figure_rule(f, AXIS_Y, s.data[0], (style){0});
    figure_text(f, s.data[0], s.data[1], "text", (style){0});
    return f;
}

static void extreme_numbers_still_draw(void **state) {
    (void)state;
    static const double ends[] = {0, 1, -DBL_MAX, DBL_MAX, 5e-324, NAN, INFINITY};
    enum { ENDS = sizeof ends / sizeof *ends };
    for (int k = 0; k < ENDS * ENDS * 4; k++) {
        double pair[] = {ends[k % ENDS], ends[k / ENDS % ENDS], 1, -1};
        int variant = k / (ENDS * ENDS);
        samples s = {.data = pair};
        figure *f = every_layer(k ? 2 : 0, s);
        figure_log(f, AXIS_X, variant == 1);
        figure_log(f, AXIS_Y, variant == 1);
        if (variant == 1 || variant == 2)
            figure_map(f, (grid){2, 2, s, s}, (cells){.data = pair},
                       (map_style){.has_threshold = k % 2});
        if (variant == 3) {
            figure_limits(f, AXIS_X, pair[0], pair[1]);
            figure_equal_aspect(f);
        }
        assert_in_range(rendered_length(f, IMAGE_PNG), 500, 50000);
        figure_free(f);
    }
}

static void assert_gathered(const char *const captions[4], const char *own, const char *wanted) {
    figure *panels[4];
    for (size_t i = 0; i < 4; i++) {
        panels[i] = unit_square();
        figure_caption(panels[i], captions[i]);
    }
    figure *all = figure_panels(4, (const figure *const *)panels, 2);
    figure_caption(all, own);
    char *caption = page_caption(all);
    assert_string_equal(caption, wanted);
    free(caption);
    figure_free(all);
    for (size_t i = 0; i < 4; i++)
        figure_free(panels[i]);
}

static void captions_of_panels_are_gathered(void **state) {
    (void)state;
    const char *const same[] = {"r=1", "r=1", "r=1", "r=1"};
    const char *const rows[] = {"r=1, n=5.", "r=1, n=5.", "r=-1e-3, n=5.", "r=-1e-3, n=5."};
    const char *const columns[] = {"r1=2", "r2=2", "r1=25", NULL};
    const char *const both[] = {"r=1, n=5", "r=1, n=7", "r=2, n=5", "r=2, n=7"};
    const char *const lists[] = {"g=[1, 2], m=[·, 0]", "g=[1, 3], m=[·, 0]", "g=4, m=[·, 0]", ""};
    assert_gathered(lists, NULL, "(a, b, c) g=[1, 2]|[1, 3]|4, m=[·, 0]");
    assert_gathered(same, NULL, "r=1");
    assert_gathered(both, NULL, "r=1|2, n=5|7 by column");
    assert_gathered(rows, NULL, "r=1|-1e-3, n=5.");
    assert_gathered(columns, NULL, "(a, c) r1=2|25\n(b) r2=2");
    assert_gathered(columns, "mine", "mine");
    assert_gathered(columns, "", "");
}

static figure *map_of_zeros(void) {
    figure *f = figure_create();
    figure_map(f, (grid){.nx = 2, .ny = 2}, (cells){.data = (const double[4]){0}}, (map_style){0});
    return f;
}

static void zeros_take_the_foot_of_the_scale_and_a_rule_shows_on_them(void **state) {
    (void)state;
    figure *f = map_of_zeros();
    shading s;
    shading_of(f, &f->layers[0], &s);
    assert_true(s.low == 0 && s.high == 1);
    figure_rule(f, AXIS_Y, 0.5, (style){0});
    picture p = picture_of(f);
    size_t pale = 0;
    for (int x = p.width / 4; x < p.width / 2; x++)
        for (int y = p.height / 4; y < 3 * p.height / 4; y++)
            pale += pixel(p, x, y) == WHITE;
    assert_true(pale > 0);
    picture_free(p);
}

static void a_label_on_a_map_names_only_its_colour_bar(void **state) {
    (void)state;
    figure *f = map_of_zeros();
    figure_line(f, 2, DATA(0, 1), DATA(0, 1), (style){0});
    figure_relabel(f, "L");
    assert_string_equal(f->layers[0].label, "L");
    assert_null(f->layers[1].label);
    figure_free(f);
}

static void a_marker_on_a_limit_is_whole_and_one_beyond_is_left_out(void **state) {
    (void)state;
    figure *f = unit_square();
    figure_points(f, 2, DATA(0.25, 0.75), DATA(0, -0.005), (style){.size = 10});
    picture p = picture_of(f);
    for (int dy = -7; dy <= 7; dy++)
        assert_int_equal(pixel(p, (3 * p.left + p.right) / 4, p.bottom + dy), BLUE);
    assert_int_equal(pixel_at(p, 0.75, 0.005), WHITE);
    picture_free(p);
}

/* How many pixels of a rectangle around the middle of the frame are mainly red. */
static size_t red_around_middle(picture p, int reach) {
    size_t count = 0;
    for (int dx = -reach; dx <= reach; dx++) {
        for (int dy = -reach; dy <= reach; dy++) {
            uint32_t c = pixel(p, (p.left + p.right) / 2 + dx, (p.top + p.bottom) / 2 + dy);
            count += c >> 16 > (c & 255) + 40;
        }
    }
    return count;
}

/* A red label in the middle, within a square of dots that reaches `crowd` display pixels. */
static picture crowded_label(int crowd) {
    figure *f = unit_square();
    for (int dx = -crowd; dx <= crowd; dx += 4)
        for (int dy = -crowd; dy <= crowd; dy += 4)
            figure_points(f, 1, DATA(0.5 + dx / 550.0), DATA(0.5 + dy / 360.0),
                          (style){.colour = COLOUR_GREY, .size = 1});
    figure_text(f, 0.5, 0.5, "H", (style){.colour = COLOUR_RGB(0xC00000)});
    return picture_of(f);
}

static void a_crowded_label_stands_off_on_a_leader(void **state) {
    (void)state;
    enum { NEAR = 36, ALL = 120 };
    picture alone = crowded_label(0), crowded = crowded_label(20);
    size_t letter = red_around_middle(alone, ALL), leader = red_around_middle(crowded, NEAR);
    assert_true(letter > 50);
    assert_int_equal(red_around_middle(alone, NEAR), letter);
    assert_in_range(leader, 20, letter * 3 / 4);
    assert_true(red_around_middle(crowded, ALL) > 0.9 * (double)(letter + leader));
    picture_free(alone);
    picture_free(crowded);
}

static void a_map_keeps_its_own_scale_in_an_overlay(void **state) {
    (void)state;
    for (int first = 0; first < 2; first++) {
        figure *both[] = {map_of_zeros(), figure_create()};
        figure_recolour(both[0], 2, (colour[]){COLOUR_RGB(0xFFEEDD), COLOUR_BLACK});
        figure_line(both[1], 2, DATA(0, 1), DATA(0.5, 0.5), (style){0});
        figure_overlay(both[first], both[!first]);
        figure_free(both[!first]);
        picture p = picture_of(both[first]);
        assert_int_equal(pixel_at(p, 0.5, 0.2), 0xFFEEDD);
        assert_int_equal(ink_near(p, 0.5, 0.5), BLUE);
        picture_free(p);
    }
}

static void a_dot_on_a_map_has_a_pale_rim(void **state) {
    (void)state;
    figure *f = map_of_zeros();
    figure_points(f, 1, DATA(0.5), DATA(0.5), (style){.colour = COLOUR_BLACK});
    picture p = picture_of(f);
    int x = (p.left + p.right) / 2, y = (p.top + p.bottom) / 2, pale = 0;
    assert_int_equal(pixel(p, x, y), 0);
    for (int dx = 1; dx < 12; dx++)
        pale += pixel(p, x + dx, y) == WHITE;
    assert_in_range(pale, 1, 2);
    picture_free(p);
}

static void a_name_keeps_clear_of_the_links_of_its_disc(void **state) {
    (void)state;
    figure *f = unit_square();
    figure_segments(f, 1, DATA(0.5, 0.9), DATA(0.5, 0.8), 0.01,
                    (style){.colour = COLOUR_RGB(BLUE), .width = 2});
    figure_discs(f, 1, DATA(0.5), DATA(0.5), 0.01, (const char *[]){"a long name"}, (style){0});
    picture p = picture_of(f);
    for (int k = 2; k < 40; k++)
        assert_int_equal(pixel_at(p, 0.5 + 0.01 * k, 0.5 + 0.0075 * k), BLUE);
    picture_free(p);
}

static void an_arrowhead_on_an_axis_is_whole(void **state) {
    (void)state;
    figure *f = unit_square();
    figure_segments(f, 1, DATA(0.2, 0.25), DATA(0, 0), 0, (style){.arrows = true, .width = 3});
    picture p = picture_of(f);
    assert_int_equal(pixel(p, (3 * p.left + p.right) / 4 - 18, p.bottom + 3), BLUE);
    picture_free(p);
}

static void a_band_turns_right_angles(void **state) {
    (void)state;
    figure *f = unit_square();
    figure_band(f, 8, DATA(0.1, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.9),
                (samples){.first = 0.1, .repeat = 8}, DATA(0.3, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.8),
                (style){.opacity = 1});
    picture p = picture_of(f);
    assert_int_equal(pixel_at(p, 0.48, 0.33), WHITE);
    assert_int_equal(pixel_at(p, 0.52, 0.78), BLUE);
    for (int k = 110; k < 890; k++)
        assert_int_equal(pixel_at(p, k / 1000.0, 0.2), BLUE);
    picture_free(p);
}

static void the_third_flag_is_pale_and_unlike_the_first(void **state) {
    (void)state;
    figure *f = figure_create();
    figure_map(f, (grid){.nx = 2, .ny = 1}, (cells){.data = (const double[2]){0}},
               (map_style){.flags.data = (const double[]){0, 2},
                           .flag_count = 3,
                           .flag_names = (const char *[]){"diverged", "failed", "unfinished"}});
    picture p = picture_of(f);
    for (int shift = 0; shift <= 16; shift += 8) {
        assert_in_range(pixel_at(p, 0.25, 0.5) >> shift & 255, 100, 150);
        assert_in_range(pixel_at(p, 0.75, 0.5) >> shift & 255, 190, 230);
    }
    picture_free(p);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_breaks_at_nan_and_keeps_lone_points),
        cmocka_unit_test(one_spike_in_a_million_points_shows),
        cmocka_unit_test(a_sweep_has_no_stripes_and_full_branches),
        cmocka_unit_test(output_does_not_grow_with_the_points),
        cmocka_unit_test(thin_bars_stay_visible),
        cmocka_unit_test(a_map_puts_cells_and_flags_in_their_places),
        cmocka_unit_test(a_threshold_is_drawn_and_outliers_are_ignored),
        cmocka_unit_test(an_overlay_takes_the_next_colour),
        cmocka_unit_test(a_legend_stays_outside_the_frame),
        cmocka_unit_test(captions_of_panels_are_gathered),
        cmocka_unit_test(zeros_take_the_foot_of_the_scale_and_a_rule_shows_on_them),
        cmocka_unit_test(a_label_on_a_map_names_only_its_colour_bar),
        cmocka_unit_test(a_marker_on_a_limit_is_whole_and_one_beyond_is_left_out),
        cmocka_unit_test(a_crowded_label_stands_off_on_a_leader),
        cmocka_unit_test(a_map_keeps_its_own_scale_in_an_overlay),
        cmocka_unit_test(a_dot_on_a_map_has_a_pale_rim),
        cmocka_unit_test(a_name_keeps_clear_of_the_links_of_its_disc),
        cmocka_unit_test(an_arrowhead_on_an_axis_is_whole),
        cmocka_unit_test(a_band_turns_right_angles),
        cmocka_unit_test(the_third_flag_is_pale_and_unlike_the_first),
        cmocka_unit_test(labels_never_become_markup),
        cmocka_unit_test(extreme_numbers_still_draw)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
