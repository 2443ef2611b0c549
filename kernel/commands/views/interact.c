/* interact: a function whose arguments are set by sliders and lists. */
#include "commands/views/interact.h"

#include "commands/functions/callee.h"
#include "commands/functions/probe.h"
#include "commands/host/host.h"
#include "commands/views/whole_arguments.h"
#include "language/writing.h"
#include "render/figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CHOICES = 1000 };

typedef struct interaction {
    value *function;
    value *kept; /* a list of all that the members below point into */
    size_t control_count;
    session_control controls[MOST_CONTROLS];
    size_t controlled[MOST_CONTROLS]; /* the argument that each sets */
    bool stepped[MOST_CONTROLS];      /* a number typed between two steps goes to the nearer */
    size_t count, option_count;
    argument *arguments; /* of the function, and then the options of its figure */
} interaction;

static void free_interaction(void *data) {
    interaction *it = data;
    for (size_t k = 0; k < it->control_count; k++)
        free((void *)it->controls[k].choices);
    release(it->kept);
    free(it->arguments);
    free(it);
}

/* Drops the last bits that adding up steps leaves, so that 0.1 + 0.2 is 0.3. */
static double tidy(interp *in, double x, double step) {
    return fabs(x) < step * 1e-9 ? 0 : strtod(scratch_text(in, "%.15g", x), NULL);
}

static double nearest_step(interp *in, const session_control *control, double x) {
    double last = floor((control->high - control->low) / control->step + 1e-9);
    double steps = fmin(round((x - control->low) / control->step), last);
    return fmin(tidy(in, control->low + steps * control->step, control->step), control->high);
}

static value *setting_at(interp *in, const interaction *it, size_t k, double position) {
    const session_control *control = &it->controls[k];
    const range *r = range_of(it->arguments[it->controlled[k]].given);
    position = fmin(fmax(position, control->low), control->high);
    if (r->kind == RANGE_OPEN)
        return make_number(in, it->stepped[k] ? nearest_step(in, control, position) : position);
    size_t index = (size_t)round((position - control->low) / control->step);
    if (r->kind == RANGE_EACH)
        return list_item(in, r->items, index);
    return make_number(in, range_point(r, r->low < r->high ? index : r->count - 1 - index));
}

typedef struct attempt {
    const interaction *it;
    argument *given;
    value *result;
} attempt;

static void apply_function(interp *in, void *data) {
    attempt *a = data;
    a->result = retain(apply_callee(in, a->it->function, a->it->count, a->given));
}

/* A function of a cell hides what its arguments become. The sliders to blame are those at a
 * fraction that the error quotes, or else all that are at a fraction. */
static void advise_whole_steps(interp *in, const interaction *it, const argument *given) {
    const char *message = interp_last_error(in)->message, *suspects = NULL, *quoted = NULL;
    for (size_t k = 0; k < it->control_count; k++) {
        const argument *arg = &given[it->controlled[k]];
        if (range_of(it->arguments[it->controlled[k]].given)->kind != RANGE_OPEN ||
            number_of(arg->given) == floor(number_of(arg->given)))
            continue;
        const char *step = scratch_text(in, "step={%s: 1}", arg->name);
        suspects = suspects ? scratch_text(in, "%s or %s", suspects, step) : step;
        if (strstr(message, brief_text(in, arg->given)))
            quoted = step;
    }
    if (suspects)
        write_warning(in, "For a slider of whole numbers, give interact %s.",
                      quoted ? quoted : suspects);
}

value *value_at_positions(interp *in, value *v, const double *positions) {
    const interaction *it = object_data(v);
    size_t total = it->count + it->option_count;
    argument *given = scratch(in, total, sizeof *given);
    memcpy(given, it->arguments, total * sizeof *given);
    for (size_t k = 0; k < it->control_count; k++)
        given[it->controlled[k]].given =
            setting_at(in, it, k, positions ? positions[k] : it->controls[k].start);
    attempt a = {it, given, NULL};
    if (!succeeds(in, apply_function, &a)) {
        if (wanted_whole_number(in))
            advise_whole_steps(in, it, given);
        raise_again(in);
    }
    value *result = autorelease(in, a.result);
    if (it->option_count == 0)
        return result;
    argument *plotted = &given[it->count - 1];
    *plotted = (argument){.given = result};
    return call_value(in, interp_builtin(in, "plot"), it->option_count + 1, plotted);
}

static document *document_at_start(interp *in, value *self) {
    return document_of(in, value_at_positions(in, self, NULL));
}

static const presenter interaction_presenter = {.document = document_at_start};
static const object_class interaction_class = {
    .name = "a set of sliders", .free = free_interaction, .presenter = &interaction_presenter};

size_t controls_of(const value *v, const session_control **controls) {
    if (class_of(v) != &interaction_class)
        return 0;
    const interaction *it = object_data(v);
    *controls = it->controls;
    return it->control_count;
}

/* An interaction in the making. */
typedef struct draft {
    interp *in;
    call own; /* the call without the arguments of the function */
    interaction *it;
    list_builder *kept;
} draft;

static const char *keep_text(const draft *d, const char *text) {
    if (!text)
        return NULL;
    value *copy = make_string(d->in, text);
    builder_add(d->kept, copy);
    return string_of(copy);
}

/* A copy that outlives the cell in which it was typed. */
static argument keep_argument(const draft *d, argument arg) {
    builder_add(d->kept, arg.given);
    arg.place = NULL;
    arg.name = keep_text(d, arg.name);
    for (name_step *step = arg.steps; step < arg.steps + arg.step_count; step++) {
        step->name = keep_text(d, step->name);
        step->key = keep_text(d, step->key);
    }
    return arg;
}

/* What start= or step= says of one control: its field of a record, or a lone value. */
static value *said_of(draft *d, const argument *option, const char *name) {
    if (!option)
        return NULL;
    return type_of(option->given) == VALUE_RECORD ? get_field(d->in, option->given, name)
                                                  : option->given;
}

static void check_addressed(draft *d, const argument *option) {
    const interaction *it = d->it;
    const char *controls[MOST_CONTROLS] = {0}, *const * fields;
    for (size_t k = 0; k < it->control_count; k++)
        controls[k] = it->arguments[it->controlled[k]].name;
    if (type_of(option->given) != VALUE_RECORD) {
        if (it->control_count > 1)
            raise_at(&d->own, option, "Say which control this is for, as in %s={%s: %s}.",
                     option->name, controls[0], brief_text(d->in, option->given));
        return;
    }
    for (size_t i = 0, count = field_names(d->in, option->given, &fields); i < count; i++) {
        size_t k = 0;
        while (k < it->control_count && strcmp(controls[k], fields[i]) != 0)
            k++;
        if (k == it->control_count)
            raise_at(&d->own, option, "%s has no control. There is one for %s.", fields[i],
                     joined_names(d->in, controls, it->control_count, "and"));
    }
}

static void set_choices(draft *d, const argument *arg, session_control *control) {
    value *items = range_of(arg->given)->items;
    size_t count = list_length(d->in, items);
    if (count > MOST_CHOICES)
        raise_at(&d->own, arg, "A control offers at most %d choices. Use span for more numbers.",
                 MOST_CHOICES);
    const char **choices = owned(d->in, count, sizeof *choices);
    *control = (session_control){.high = (double)count - 1, .step = 1, .choices = choices};
    const argument *start = find_argument(&d->own, "start");
    value *first = said_of(d, start, arg->name);
    for (size_t i = 0; i < count; i++) {
        value *item = list_item(d->in, items, i);
        const char *text = command_of(item) || function_source(item) ? callee_symbol(d->in, item)
                           : type_of(item) == VALUE_STRING           ? string_of(item)
                                                                     : brief_text(d->in, item);
        choices[i] = keep_text(d, text);
        control->unordered |= type_of(item) != VALUE_NUMBER || count == 1;
        if (first &&
            (first == item || strcmp(brief_text(d->in, first), brief_text(d->in, item)) == 0)) {
            control->start = (double)i;
            first = NULL;
        }
    }
    if (first)
        raise_at(&d->own, start, "%s cannot start at %s, which is not among its choices.",
                 arg->name, brief_text(d->in, first));
}

/* A page moves a slider to its nearest step, so the steps are made fine enough to meet the start.
 */
static void refine_steps(session_control *control) {
    enum { MOST_DIGITS = 6 };
    double step = control->step;
    for (int digit = 0; digit <= MOST_DIGITS; digit++) {
        if (fabs(remainder(control->start - control->low, step)) < 1e-6 * step) {
            control->step = step;
            return;
        }
        step /= 10;
    }
}

static void set_slider(draft *d, const argument *arg, session_control *control, value *step,
                       bool is_whole) {
    const range *r = range_of(arg->given);
    bool open = r->kind == RANGE_OPEN;
    double a = open ? r->low : range_point(r, 0), b = open ? r->high : range_point(r, r->count - 1);
    double width = fabs(b - a);
    if (!isnormal(width / 1000))
        raise_at(&d->own, arg, "The range of %s needs two finite ends that differ.", arg->name);
    *control = (session_control){.low = fmin(a, b), .high = fmax(a, b)};
    if (is_whole) {
        *control = (session_control){.low = ceil(control->low), .high = floor(control->high)};
        width = control->high - control->low;
        if (width < 1)
            raise_at(&d->own, arg, "%s takes whole numbers, so its range needs two or more.",
                     arg->name);
        step = make_number(d->in, 1);
    }
    if (step && !(type_of(step) == VALUE_NUMBER && number_of(step) > 0 && number_of(step) <= width))
        raise_at(&d->own, find_argument(&d->own, "step"),
                 "The step of %s must be a number above 0 and at most %g.", arg->name, width);
    control->step = step   ? number_of(step)
                    : open ? pow(10, floor(log10(width) + 1e-9) - 2)
                           : width / (double)(r->count - 1);
    const argument *start = find_argument(&d->own, "start");
    value *first = said_of(d, start, arg->name);
    if (first && !(type_of(first) == VALUE_NUMBER && number_of(first) >= control->low &&
                   number_of(first) <= control->high))
        raise_at(&d->own, start, "%s must start at a number from %g to %g.", arg->name,
                 control->low, control->high);
    control->start = first ? number_of(first) : control->low + width / 2;
    if (!first || step || !open)
        control->start = nearest_step(d->in, control, control->start);
    else
        refine_steps(control);
}

static void add_control(draft *d, const argument *typed, size_t index) {
    interaction *it = d->it;
    const argument *arg = &typed[index];
    if (it->control_count == MOST_CONTROLS)
        raise_at(&d->own, arg, "There may be at most %d controls.", MOST_CONTROLS);
    size_t k = it->control_count++;
    range_kind kind = range_of(arg->given)->kind;
    value *step = said_of(d, find_argument(&d->own, "step"), arg->name);
    if (step && kind != RANGE_OPEN)
        raise_at(&d->own, arg, "%s has its points already. A step is for a..b.", arg->name);
    it->controlled[k] = index;
    bool is_whole = kind == RANGE_OPEN && !step &&
                    takes_whole_numbers(d->in, it->function, it->count, typed, index);
    it->stepped[k] = step || is_whole;
    if (kind == RANGE_EACH)
        set_choices(d, arg, &it->controls[k]);
    else
        set_slider(d, arg, &it->controls[k], step, is_whole);
    it->controls[k].label = keep_text(d, symbol_of(d->in, arg->name));
}

static const formal interact_options[] = {
    {"start", "Where the controls start, as {r: 3.2}; for one control, the value alone. By default "
              "the middle of a range, and the first of each(...)."},
    {"step", "The steps of the sliders over a..b, in the same form; {n: 1} gives whole numbers, "
             "which a command's counts and seeds have anyway."},
    {NULL, NULL}};

static bool is_for_function(interp *in, const value *function, const argument *arg) {
    if (!arg->name)
        return true;
    bool is_view_option = is_listed(view_options, arg->name);
    const command *cmd = command_of(function);
    if (cmd && is_view_option)
        return false;
    const char *const *names;
    size_t count = callee_arguments(in, function, &names);
    if (is_among(arg->name, count, names))
        return true;
    return cmd && cmd->settings && strcmp(arg->steps->name, "option") != 0 &&
           !is_listed(interact_options, arg->name);
}

static value *run_interact(call *c) {
    interp *in = c->in;
    const argument *subject = find_argument(c, "function");
    if (!is_callee(subject->given))
        raise_at(c, subject,
                 "interact needs a function, not %s. Define one as f(r) = ..., and give its name.",
                 describe(subject->given));
    interaction *it = owned(in, 1, sizeof *it);
    value *made = make_object(in, &interaction_class, it);
    it->function = subject->given;
    it->arguments = owned(in, c->count, sizeof *it->arguments);
    draft d = {.in = in, .own = *c, .it = it, .kept = builder_new(in)};
    d.own.arguments = scratch(in, c->count, sizeof(argument));
    d.own.count = 0;
    d.own.by_position = !subject->name;
    builder_add(d.kept, it->function);

    argument *typed = scratch(in, c->count, sizeof *typed);
    for (const argument *arg = c->arguments; arg < c->arguments + c->count; arg++) {
        if (arg != subject && is_for_function(in, it->function, arg))
            typed[it->count++] = *arg;
        else
            d.own.arguments[d.own.count++] = *arg;
    }
    const char *const *names;
    size_t name_count = callee_arguments(in, it->function, &names);
    refuse_unknown_names(&d.own, name_count, names);
    for (size_t i = 0; i < it->count; i++) {
        it->arguments[i] = keep_argument(&d, typed[i]);
        if (typed[i].name && type_of(typed[i].given) == VALUE_RANGE)
            add_control(&d, typed, i);
    }
    if (it->control_count == 0)
        raise_error(in, "interact needs a named range for an argument, as in interact(f, %s=0..1).",
                    name_count > 0 && !command_of(it->function) ? names[0] : "x");
    for (const formal *option = interact_options; option->name; option++)
        if (find_argument(&d.own, option->name))
            check_addressed(&d, find_argument(&d.own, option->name));
    for (const formal *option = view_options; option->name; option++)
        if (find_argument(&d.own, option->name))
            it->arguments[it->count + it->option_count++] =
                keep_argument(&d, *find_argument(&d.own, option->name));
    it->kept = retain(builder_finish(d.kept));
    return made;
}

const command interact_commands[] = {
    {.name = "interact",
     .run = run_interact,
     .summary = "Shows the value of a function, with sliders for its arguments.",
     .positional = (const formal[]){{"function", "A function of a cell, or a command."}, {0}},
     .required = 1,
     .more = "Its first arguments, held fixed, as the model in interact(simulate, m, r=2..4).",
     .options = {interact_options, view_options},
     .settings = "The arguments of the function, by name. a..b, span and centres give a slider, "
                 "each(...) a choice, and anything else is held fixed.",
     .details = "The function may return any value. With an option of a view, its value is "
                "plotted. If the function has an argument named like an option, such as start, "
                "write the option as option.start=.\n\nThe controls need JupyterLab with "
                "ipywidgets. Anywhere else, the value at their starting position is shown.",
     .example = "orbit(r) = series(simulate(model(\"ricker\", r=r), steps=50))\n"
                "interact(orbit, r=1.5..3.5, ylim=0..4)"},
    {0}};
