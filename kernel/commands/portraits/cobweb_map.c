#include "commands/portraits/cobweb_map.h"

#include "commands/functions/callee.h"
#include "commands/sweeps/analysis.h"

#include <math.h>
#include <string.h>

enum { DEFAULT_STEPS = 40, MOST_STEPS = 100000 };

static numbers numbers_in(interp *in, value *v) {
    numbers n;
    if (!get_numbers(in, v, &n))
        raise_error(in, "cobweb needs a function that returns a real number, not %s.", describe(v));
    return n;
}

numbers images(const map *m, value *states) {
    m->state->given = states;
    value *returned = apply_callee(m->in, m->function, m->count, m->arguments);
    return numbers_in(m->in, m->system ? get_field(m->in, returned, "next") : returned);
}

static double image_or_error(const map *m, double x) {
    numbers next = images(m, make_number(m->in, x));
    if (next.count != 1)
        raise_error(m->in,
                    "cobweb needs a map of one unknown, but this function returns %zu numbers.",
                    next.count);
    return isfinite(next.data[0]) ? next.data[0] : NAN;
}

typedef struct step {
    const map *m;
    xy at;
} step;

static void take_step(interp *in, void *data) {
    step *s = data;
    interp_poll(in);
    s->at.y = image_or_error(s->m, s->at.x);
}

double image_at(const void *data, double x) {
    step s = {data, {x, NAN}};
    return succeeds(s.m->in, take_step, &s) ? s.at.y : NAN;
}

/* The named arguments that are not options, after `first` empty places. */
static argument *settings_after(call *c, size_t first, size_t *count) {
    argument *all = scratch(c->in, first + c->count, sizeof *all);
    *count = first;
    for (const argument *arg = c->arguments + c->by_position; arg < c->arguments + c->count; arg++)
        if (!is_own_argument(c->cmd, arg))
            all[(*count)++] = *arg;
    return all;
}

static void require_one_unknown(call *c, const mp_system *system) {
    mp_extent extent = mp_system_extent(system);
    if (extent.is_flow)
        raise_at(c, c->arguments,
                 "A cobweb shows the steps of a map, and this system is a flow. series() draws its "
                 "run, and phase() its portrait.");
    if (extent.dimension != 1)
        raise_at(
            c, c->arguments, "A cobweb shows a map of one unknown, and this system has %zu: %s.",
            extent.dimension,
            extent.fuzzy       ? "its state is a fuzzy number. Give the crisp model"
            : extent.sites > 1 ? "it has several sites. Give the model of one site"
                               : "it has several components. phase() draws one against another");
}

static value *simulated(call *c, value *system) {
    size_t count, steps = arg_count(c, "steps", DEFAULT_STEPS, 0, MOST_STEPS);
    require_one_unknown(c, part_of(system)->system);
    argument *arguments = settings_after(c, 2, &count);
    arguments[0] = (argument){.given = system};
    arguments[1] = named_argument("steps", make_number(c->in, (double)steps));
    for (const char *const *name = (const char *[]){"start", "transient", NULL}; *name; name++)
        if (find_argument(c, *name))
            arguments[count++] = named_argument(*name, make_number(c->in, arg_number(c, *name, 0)));
    return call_value(c->in, interp_builtin(c->in, "simulate"), count, arguments);
}

static map map_of_run(call *c, value *run) {
    interp *in = c->in;
    const result *r = object_data(run);
    value *every = get_field(in, r->settings, "every");
    if (r->analysis->core != &mp_simulate || r->axis_count > 0 || (every && number_of(every) != 1))
        raise_at(c, c->arguments, "cobweb needs one run from simulate, without a range or every=.");
    require_one_unknown(c, result_system(r));
    map m = {.in = in,
             .system = r->system,
             .run = run,
             .function = interp_builtin(in, "evaluate"),
             .count = 2,
             .arguments = scratch(in, 2, sizeof(argument)),
             .name = quantity_names(in, result_system(r))[0],
             .caption = r->caption,
             .orbit = {.in = in}};
    if (mp_system_extent(result_system(r)).is_random)
        m.caption = scratch_text(in, "%s. The map is that of the mean parameters.", m.caption);
    m.arguments[0].given = r->system;
    m.state = &m.arguments[1];
    numbers states = numbers_in(in, get_field(in, run, "states"));
    for (size_t t = 0; t < states.count && isfinite(states.data[t]); t++)
        path_add(&m.orbit, (xy){states.data[t], (double)t});
    return m;
}

static map map_of_function(call *c, value *function) {
    const char *const *names;
    if (!find_argument(c, "start"))
        raise_error(c->in,
                    "A function has no start of its own. Give one, as in cobweb(f, start=0.1).");
    map m = {.in = c->in,
             .function = function,
             .name = !command_of(function) && callee_arguments(c->in, function, &names) > 0
                         ? names[0]
                         : "x",
             .orbit = {.in = c->in}};
    m.state = m.arguments = settings_after(c, 1, &m.count);
    for (size_t k = 1; k < m.count; k++)
        if (strcmp(m.arguments[k].name, m.name) == 0)
            raise_at(c, &m.arguments[k],
                     "%s is the state. start= sets its first value, and xlim= those shown.",
                     m.name);
    size_t transient = arg_count(c, "transient", 0, 0, SIZE_MAX);
    size_t end = transient + arg_count(c, "steps", DEFAULT_STEPS, 0, MOST_STEPS);
    double x = arg_number(c, "start", 0);
    image_or_error(&m, x);
    size_t t = 0;
    for (; t <= end && isfinite(x); t++) {
        if (t >= transient)
            path_add(&m.orbit, (xy){x, (double)t});
        x = image_at(&m, x);
    }
    if (t <= end)
        write_warning(c->in, "The orbit has no finite value at step %zu.", t);
    return m;
}

map read_map(call *c) {
    value *given = arg_value(c, "map");
    if (is_callee(given))
        return map_of_function(c, given);
    if (part_of(given) && part_of(given)->system)
        return map_of_run(c, simulated(c, given));
    if (class_of(given) != &result_class)
        raise_at(c, c->arguments, "cobweb needs a model, a run or a function, not %s.",
                 describe(given));
    size_t count;
    settings_after(c, 0, &count);
    if (count > 0 || find_argument(c, "start") || find_argument(c, "steps") ||
        find_argument(c, "transient"))
        raise_error(c->in, "A run has its parameters, start and steps already. Give them to "
                           "simulate, or give cobweb the model.");
    return map_of_run(c, given);
}
