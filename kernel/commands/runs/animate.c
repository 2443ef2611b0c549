/* animate: the moments of a run as a film. */
#include "commands/runs/grid_views.h"
#include "commands/show/film_value.h"

#include <stdlib.h>

enum { USUAL_FRAMES = 101, MOST_FRAMES = 10000, TRIAL_FRAMES = 4 };
/* A notebook holds four characters for every three bytes, so these make under 2 MB there. */
static const double usual_bytes = 1.49e6, most_bytes = 2e8;

typedef struct script {
    call *c;
    const result *r;
    selected run;
    size_t panels;
    double ranges[MOST_PANELS][2];
    double rate, sharpness;
} script;

static figure *frame_at(const script *s, size_t moment) {
    interp *in = s->c->in;
    selected one = at_moment(s->run, moment);
    figure *panels[MOST_PANELS];
    for (size_t q = 0; q < s->panels; q++)
        panels[q] = moment_figure(in, &one, terrain_of(one.system), q, s->ranges[q]);
    figure *f = as_panels(in, s->panels, panels, 0);
    add_caption(in, s->r, f);
    finish_view(s->c, f);
    const char *title = arg_string(s->c, "title", "");
    figure_title(f,
                 scratch_text(in, "%s%s%s", title, *title ? ", " : "", time_text(in, *one.time)));
    return f;
}

static void add_frame(const script *s, film *reel, size_t moment) {
    interp *in = s->c->in;
    size_t mark = pool_mark(in);
    const char *problem = film_add(reel, frame_at(s, moment), interp_get_host(in)->interrupt);
    interp_poll(in);
    if (problem)
        raise_error(in, "Cannot draw the film: %s.", problem);
    if ((double)reel->bytes.length > most_bytes)
        raise_error(in,
                    "This film would take over %.0f MB; ask for fewer frames, or a smaller size.",
                    most_bytes / 1e6);
    pool_drain(in, mark);
}

/* `count` frames, evenly from the first moment to the last. `fixed` gets the bytes up to the
 * second, which do not grow with the count. */
static film *shoot(const script *s, size_t count, double *fixed) {
    film *reel = defer(s->c->in, film_free, film_create(count, s->rate));
    size_t last = s->run.count - 1, mark = pool_mark(s->c->in);
    mp_stage *frames = begin_stage(s->c->in, count - 1);
    reel->sharpness = s->sharpness;
    add_frame(s, reel, last);
    add_frame(s, reel, 0);
    *fixed = (double)reel->bytes.length;
    for (size_t k = 1; k < count; k++) {
        add_frame(s, reel, (k * last + (count - 1) / 2) / (count - 1));
        mp_stage_add(frames, 1);
    }
    pool_drain(s->c->in, mark);
    return reel;
}

/* At most `count`, and a little fewer if that spaces the frames exactly. */
static size_t even_count(size_t moments, double count) {
    size_t most = (size_t)fmax(2, fmin(count, fmin((double)moments, USUAL_FRAMES)));
    for (size_t gaps = most - 1; 4 * gaps >= 3 * (most - 1); gaps--)
        if ((moments - 1) % gaps == 0)
            return gaps + 1;
    return most;
}

/* A short film tells how many frames will fit. If not even two do, they lose pixels. */
static film *shoot_to_fit(script *s) {
    double fixed;
    film *reel = shoot(s, s->run.count < TRIAL_FRAMES ? s->run.count : TRIAL_FRAMES, &fixed);
    do {
        double each = ((double)reel->bytes.length - fixed) / (double)(reel->count - 1);
        size_t count = even_count(s->run.count, 1 + 0.95 * (usual_bytes - fixed) / each);
        if (count == reel->count)
            break;
        reel = shoot(s, count, &fixed);
    } while ((double)reel->bytes.length > usual_bytes);
    if ((double)reel->bytes.length > usual_bytes) {
        s->sharpness *= fmin(0.5, sqrt(usual_bytes / (double)reel->bytes.length) / 2);
        return shoot_to_fit(s);
    }
    return reel;
}

static const char *film_words(const script *s, const film *reel) {
    interp *in = s->c->in;
    size_t last = s->run.count - 1;
    return scratch_text(in, "Film of %zu frames from %s to %s, at %g a second. The last:\n%s",
                        reel->count, time_text(in, s->run.time[0]),
                        time_text(in, s->run.time[last]), s->rate,
                        (char *)defer(in, free, figure_summary(frame_at(s, last))));
}

static value *run_animate(call *c) {
    interp *in = c->in;
    script s = {.c = c, .r = run_argument(c), .rate = arg_number(c, "fps", 10), .sharpness = 1};
    if (s.r->axis_count > 0)
        raise_at(c, find_argument(c, "run"),
                 "A film shows one run, and this is a sweep. Make a list of films: "
                 "[animate(simulate(...)) for x in values].");
    if (mp_system_extent(result_system(s.r)).scales == 0)
        raise_at(c, find_argument(c, "run"),
                 "animate needs a grid or a metapopulation; series() draws a lone model.");
    if (!(s.rate >= 0.1 && s.rate <= 50))
        raise_at(c, find_argument(c, "fps"),
                 "fps = %g is out of range: it must be between 0.1 and 50.", s.rate);
    s.run = until_blow_up(select_run(in, s.r, 0, c));
    if (s.run.count < 2 && mp_result_outcome(s.r->core, 0) == MP_POINT_DIVERGED)
        raise_error(
            in,
            "This run blew up too soon for a film; give simulate a shorter transient= or every=.");
    if (s.run.count < 2)
        raise_error(
            in,
            "This run kept one state, and a film needs several; give simulate a shorter every=.");
    bool fuzzy = mp_system_extent(s.run.system).fuzzy && s.run.selection.show.count == 0;
    s.panels = fuzzy ? 1 : s.run.quantities;
    if (s.panels > MOST_PANELS)
        raise_error(in, "%zu components are too many for one film; choose some with show=.",
                    s.panels);
    for (size_t q = 0; q < s.panels; q++) {
        s.ranges[q][0] = INFINITY;
        s.ranges[q][1] = -INFINITY;
    }
    for (size_t q = 0; q < s.run.quantities; q++)
        widen_range(&s.run, q, s.ranges[fuzzy ? 0 : q]);
    size_t asked = arg_count(c, "frames", 0, 2, MOST_FRAMES);
    film *reel = asked ? shoot(&s, asked < s.run.count ? asked : s.run.count, &(double){0})
                       : shoot_to_fit(&s);
    return make_film(in, reel, film_words(&s, reel));
}

const command animate_commands[] = {
    {.name = "animate",
     .run = run_animate,
     .summary = "Plays a run as a film: maps on a plane, and profiles otherwise.",
     .positional = (const formal[]){{"run", "A result of simulate, or a system to run."}, {0}},
     .required = 1,
     .options = {(const formal[]){SELECTOR_OPTIONS, TRANSECT_OPTIONS, {0}},
                 (const formal[]){{"frames", "How many of the kept states to show, evenly spread; "
                                             "by default up to 101, or as many as fit in 2 MB."},
                                  {"fps", "Frames a second; by default 10."},
                                  {0}},
                 view_options},
     .settings = run_settings_help,
     .details =
         "The film is an animated PNG, which browsers play by themselves; other viewers show "
         "its last frame. The scale is the same throughout. save() writes it to a .png file.",
     .example = "sys = diffusion(model(\"generalist\", b=65), D=[0.01, 1], cells=[30, 30])\n"
                "animate(simulate(sys, time=100, every=20), show=\"prey\")"},
    {0}};
