#include "commands/sweeps/request.h"

#include "commands/sweeps/options.h"
#include "commands/systems/placed.h"

#include <string.h>

/* Calls a function with the values that the subject's arguments have now. */
static value *call_at_point(const request *q, value *function) {
    argument *arguments = scratch(q->c->in, q->count, sizeof *arguments), *next = arguments;
    for (const entry *e = q->entries; e < q->entries + q->count; e++)
        if (e->role == FOR_FUNCTION) {
            *next = *e->arg;
            next++->given = e->setting.given;
        }
    return call_value(q->c->in, function, (size_t)(next - arguments), arguments);
}

size_t gather_settings(const request *q, role wanted, setting **out) {
    size_t count = 0;
    *out = scratch(q->c->in, q->count, sizeof **out);
    for (const entry *e = q->entries; e < q->entries + q->count; e++)
        if (e->role == wanted) {
            (*out)[count++] = e->setting;
            if (e->is_tied)
                (*out)[count - 1].given = call_at_point(q, e->arg->given);
        }
    sort_settings(count, *out);
    return count;
}

static value *base_system(request *q, void *unused) {
    value *system = q->subject;
    (void)unused;
    if (type_of(system) == VALUE_FUNCTION)
        system = call_at_point(q, system);
    if (!part_of(system) || !part_of(system)->system)
        raise_at(q->c, find_argument(q->c, q->c->cmd->positional->name),
                 "%s needs a model, a metapopulation or a function that returns one, %s %s.%s",
                 q->c->cmd->name, system == q->subject ? "not" : "but this function returns",
                 describe(system),
                 class_of(system) == &network_class  ? " Put a model on it with metapopulation()."
                 : class_of(system) == &result_class ? " Give the system that it came from."
                 : type_of(system) == VALUE_STRING   ? " Make a model with model(\"name\")."
                                                     : "");
    return system;
}

value *request_system(const request *q) {
    setting *settings;
    size_t count = gather_settings(q, FOR_SYSTEM, &settings);
    return with_settings(q->c->in, base_system((request *)q, NULL), count, settings);
}

mp_case *request_case(const request *q, value *system) {
    interp *in = q->c->in;
    setting *settings;
    size_t count = gather_settings(q, FOR_OPTION, &settings);
    mp_options options = q->defaults;
    mp_case *made = NULL;
    read_options(in, part_of(system)->system, count, settings, &options);
    core_check(in, mp_case_create(core_context(in), part_of(system)->system, &options, &made));
    return made;
}

/* ---- Samples ---- */

static void sample(interp *in, entry *e, double share) {
    const range *r = range_of(e->arg->given);
    if (r->kind == RANGE_OPEN) {
        double x = r->low + share * (r->high - r->low);
        e->setting.given = make_number(in, e->nature == WHOLE ? round(x) : x);
        return;
    }
    size_t count = list_length(in, e->arg->given);
    if (count == 0)
        raise_error(in, "The range of %s is empty.", e->arg->name);
    e->setting.given = list_item(in, e->arg->given, (size_t)(share * (double)(count - 1)));
}

void sample_ranges(request *q, double share) {
    for (entry *e = q->entries; e < q->entries + q->count; e++)
        if (e->sweeps)
            sample(q->c->in, e, share);
}

typedef struct trial {
    request *q;
    value *(*attempt)(request *q, void *data);
    void *data;
    value *made;
} trial;

static void run_trial(interp *in, void *data) {
    trial *t = data;
    (void)in;
    t->made = retain(t->attempt(t->q, t->data));
}

static value *attempt_once(trial *t) {
    interp *in = t->q->c->in;
    return succeeds(in, run_trial, t) ? autorelease(in, t->made) : NULL;
}

value *try_samples(request *q, value *(*attempt)(request *q, void *data), void *data) {
    static const double shares[] = {1, 0.5, 0, 0.25, 0.75, 0.125, 0.375, 0.625, 0.875};
    enum { SHARES = sizeof shares / sizeof *shares };
    entry *swept[2] = {NULL, NULL};
    for (entry *e = q->entries; e < q->entries + q->count; e++)
        if (e->sweeps)
            swept[swept[0] != NULL] = e;
    for (size_t k = 0; swept[0] && k < (swept[1] ? SHARES * SHARES : SHARES); k++) {
        sample_ranges(q, shares[k % SHARES]);
        if (swept[1])
            sample(q->c->in, swept[1], shares[(k + k / SHARES) % SHARES]);
        value *made = attempt_once(&(trial){q, attempt, data, NULL});
        if (made)
            return made;
    }
    sample_ranges(q, 0);
    return attempt(q, data);
}

/* ---- Sorting the arguments ---- */

/* An argument of a function counts sites, or the like, if whole numbers work and a half does not.
 */
static void find_whole_arguments(request *q) {
    for (entry *e = q->entries; e < q->entries + q->count; e++) {
        const range *r = e->sweeps ? range_of(e->arg->given) : NULL;
        if (!r || e->nature != WHOLE)
            continue;
        value *whole = e->setting.given;
        double x = number_of(whole);
        e->setting.given = make_number(q->c->in, x + (x < fmax(r->low, r->high) ? 0.5 : -0.5));
        if (attempt_once(&(trial){q, base_system, NULL, NULL}))
            e->nature = DERIVED;
        e->setting.given = whole;
    }
}

static void mark_function_arguments(request *q) {
    const char *const *names;
    size_t count =
        type_of(q->subject) == VALUE_FUNCTION ? function_arguments(q->subject, &names) : 0;
    for (entry *e = q->entries; e < q->entries + q->count; e++)
        for (size_t k = 0; k < count && e->arg->name; k++)
            if (strcmp(names[k], e->arg->name) == 0) {
                const range *r =
                    type_of(e->arg->given) == VALUE_RANGE ? range_of(e->arg->given) : NULL;
                e->role = FOR_FUNCTION;
                e->sweeps = r != NULL;
                e->nature = r && r->kind == RANGE_OPEN && r->low == floor(r->low) &&
                                    r->high == floor(r->high)
                                ? WHOLE
                                : DERIVED;
            }
}

static void refuse_other_clock(const request *q, const entry *e, const char *name, value *system) {
    bool is_flow = mp_system_extent(part_of(system)->system).is_flow;
    if (is_flow && strcmp(name, "steps") == 0)
        raise_at(q->c, e->arg,
                 "This system is a flow, which runs in time: write time= instead of steps=.");
    if (!is_flow && strcmp(name, "time") == 0)
        raise_at(q->c, e->arg,
                 "This system is a map, which runs in steps: write steps= instead of time=.");
    if (!is_flow && q->analysis->core == &mp_bifurcation &&
        (strcmp(name, "count") == 0 || strcmp(name, "minima") == 0))
        raise_at(q->c, e->arg, "This system is a map, whose diagram has every step: leave %s out.",
                 name);
    if (!is_flow && strcmp(name, "tolerance") == 0)
        raise_at(q->c, e->arg, "This system is a map, whose steps are exact: leave tolerance out.");
}

static void assign(request *q, entry *e, value *system) {
    const command *cmd = q->c->cmd;
    setting *s = &e->setting;
    e->arg = spelt_out(q->c, system, e->arg);
    if (e->arg->name)
        s->steps = e->arg->steps;
    bool forced = !e->arg->name || (s->step_count > 1 && strcmp(s->steps->name, "option") == 0);
    if (forced && e->arg->name)
        *s = (setting){s->step_count - 1, s->steps + 1, s->given};
    /* The seed of the noise is nearer than that of a network; only a model hides an option. */
    forced |= s->step_count == 1 && is_listed(cmd->options[1], s->steps->name) &&
              !reaches_a_model(q->c->in, part_of(system), s->steps);
    e->nature = forced ? ABSENT : nature_of(q->c->in, part_of(system), s->step_count, s->steps);
    e->role = FOR_SYSTEM;
    e->is_marked = e->nature == PLAIN;
    if (e->nature != ABSENT)
        return;
    const name_step *last = &s->steps[s->step_count - 1];
    bool is_state = strcmp(last->name, "start") == 0 || strcmp(last->name, "state") == 0;
    bool reachable = s->step_count == 1
                         ? is_state || last->index_count == 0 || strcmp(last->name, "D") == 0
                         : is_state && s->step_count == 2 && names_a_place(2, s->steps);
    if (reachable &&
        (is_listed(cmd->positional + 1, last->name) || is_listed(cmd->options[0], last->name) ||
         is_listed(cmd->options[1], last->name))) {
        e->role = FOR_OPTION;
        refuse_other_clock(q, e, last->name, system);
        e->nature = option_nature(last->name, mp_system_extent(part_of(system)->system).is_flow);
        e->is_marked = option_is_marked(last->name);
    } else if (reachable && is_listed(cmd->options[2], last->name)) {
        e->role = FOR_VIEW;
    } else if (reachable && is_listed(cmd->options[3], last->name)) {
        e->role = FOR_SHARING;
    } else if ((strcmp(last->name, "x0") == 0 || strncmp(last->name, "init", 4) == 0) &&
               is_listed(cmd->options[1], "start")) {
        raise_at(q->c, e->arg, "There is no parameter %s. The first state is given as start=.",
                 last->name);

    } else {
        const char *const *names;
        size_t count = command_arguments(q->c->in, cmd, &names);
        raise_unknown_parameter(q->c, e->arg, system, count, names);
    }
}

const char *option_name(const entry *e) {
    if (!e->arg->name)
        return e->setting.steps->name;
    return e->setting.steps == e->arg->steps ? e->arg->name : strchr(e->arg->name, '.') + 1;
}

static void refuse_repeated_option(const request *q, const entry *e) {
    for (const entry *earlier = q->entries; e->role >= FOR_OPTION && earlier < e; earlier++)
        if (earlier->role == e->role && strcmp(option_name(earlier), option_name(e)) == 0)
            raise_at(q->c, e->arg, "The option %s is given twice; leave one out.", option_name(e));
}

static bool sets_a_place(const entry *e, size_t components) {
    const setting *s = &e->setting;
    if (e->role != FOR_SYSTEM)
        return false;
    /* Past the index of its component, or without need of one, mu is indexed by place. */
    return names_a_place(s->step_count, s->steps) ||
           (strcmp(s->steps->name, "mu") == 0 && s->steps->index_count > (size_t)(components > 1));
}

/* A mark differs from every value, so it would hide the points at which a place that is set apart
 * is just like the rest. */
static void unmark_if_places_differ(request *q, value *system) {
    size_t components = mp_system_extent(part_of(system)->system).components;
    bool apart = false;
    for (const entry *e = q->entries; e < q->entries + q->count; e++)
        apart |= sets_a_place(e, components);
    for (entry *e = q->entries; apart && e < q->entries + q->count; e++)
        e->is_marked &= e->role != FOR_SYSTEM;
}

/* Two options that are easily taken for something else. */
static void warn_of_idle_option(const request *q, const entry *e, value *system) {
    interp *in = q->c->in;
    const name_step *step = e->setting.steps;
    if (e->role != FOR_OPTION)
        return;
    if (e->sweeps && strcmp(step->name, "seed") == 0 &&
        nature_of(in, part_of(system), 1, step) != ABSENT &&
        !mp_system_extent(part_of(system)->system).is_random)
        write_warning(
            in, "seed= changes only the noise on the start. For other networks, sweep net.seed=.");
    if (strcmp(step->name, "noise") == 0 && part_of(system)->model &&
        type_of(e->arg->given) == VALUE_NUMBER && number_of(e->arg->given) > 0)
        write_warning(
            in, "noise= varies the start from site to site, so it does nothing to a lone model.");
}

request read_request(call *c) {
    const argument *subject = find_argument(c, c->cmd->positional->name);
    request q = {
        .c = c, .subject = subject->given, .entries = scratch(c->in, c->count, sizeof(entry))};
    for (const argument *arg = c->arguments; arg < c->arguments + c->count; arg++) {
        if (arg == subject)
            continue;
        entry *e = &q.entries[q.count++];
        *e = (entry){.arg = arg,
                     .position = (size_t)(arg - c->arguments),
                     .role = FOR_VIEW,
                     .setting = {arg->step_count, arg->steps, arg->given}};
        if (!arg->name) {
            name_step *step = scratch(c->in, 1, sizeof *step);
            step->name = c->cmd->positional[arg - c->arguments].name;
            e->setting = (setting){1, step, arg->given};
        }
    }
    mark_function_arguments(&q);
    value *system = try_samples(&q, base_system, NULL);
    q.analysis = c->cmd->data;
    q.is_flow = mp_system_extent(part_of(system)->system).is_flow;
    if (q.is_flow && q.analysis->for_flows)
        q.analysis = q.analysis->for_flows;
    find_whole_arguments(&q);
    for (entry *e = q.entries; e < q.entries + q.count; e++) {
        if (e->role != FOR_FUNCTION)
            assign(&q, e, system);
        refuse_repeated_option(&q, e);
        e->sweeps = e->nature != ABSENT && type_of(e->arg->given) == VALUE_RANGE;
        if (e->sweeps && q.axis_count == 2)
            raise_at(c, e->arg,
                     "A sweep takes at most two ranges. For a third, make a list of "
                     "sweeps: [... for x in values].");
        if (e->sweeps)
            q.swept[q.axis_count++] = e;
        warn_of_idle_option(&q, e, system);
    }
    if (q.analysis->compares_sites)
        unmark_if_places_differ(&q, system);
    return q;
}

void tie_options(request *q) {
    for (entry *e = q->entries; e < q->entries + q->count; e++)
        e->is_tied = q->axis_count > 0 && type_of(q->subject) == VALUE_FUNCTION &&
                     e->role == FOR_OPTION && e->nature != ABSENT &&
                     type_of(e->arg->given) == VALUE_FUNCTION;
}

const entry *find_option(const request *q, const char *name) {
    for (const entry *e = q->entries; e < q->entries + q->count; e++)
        if (e->role == FOR_OPTION && strcmp(e->setting.steps->name, name) == 0)
            return e;
    return NULL;
}

const char *entry_name(const entry *e) {
    return e->arg->name ? e->arg->name : e->setting.steps->name;
}

value *few_values(call *c, const argument *arg, bool is_whole, size_t usual, size_t most,
                  const char *thing) {
    range r = *range_of(arg->given);
    bool is_open = r.kind == RANGE_OPEN;
    double count = is_open ? (double)usual : (double)list_length(c->in, arg->given);
    if (is_open && is_whole) {
        r = (range){.low = ceil(fmin(r.low, r.high)), .high = floor(fmax(r.low, r.high))};
        count = r.high - r.low + 1;
    }
    if (!(count >= 1 && count <= (double)most))
        raise_at(c, arg, "Each value of %s gives a %s, so list 1 to %zu, with each(...) or span.",
                 arg->name, thing, most);
    return is_open ? make_range(c->in, &(range){RANGE_SPAN, r.low, r.high, (size_t)count, NULL})
                   : arg->given;
}
