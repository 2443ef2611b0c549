#include "commands/views/whole_arguments.h"

#include "commands/sweeps/request.h"

#include <math.h>
#include <string.h>

typedef struct question {
    call c;
    value *callee;
    size_t asked;
    bool is_whole;
} question;

bool wanted_whole_number(interp *in) {
    const char *message = interp_last_error(in)->message;
    return strstr(message, "whole number") || strstr(message, "numbered 1, 2, 3");
}

/* A value of a range, whole if it can be. */
static value *typical_value(interp *in, value *given) {
    const range *r = range_of(given);
    if (r->kind != RANGE_OPEN)
        return list_length(in, given) > 0 ? list_item(in, given, 0) : given;
    double middle = r->low / 2 + r->high / 2;
    bool is_inside = fabs(round(middle) - middle) <= fabs(r->high - middle);
    return make_number(in, is_inside ? round(middle) : middle);
}

/* What read_request() takes for granted: a system, and a formal for each argument by position. */
static bool is_well_formed(call *c) {
    for (size_t i = 0; i < c->by_position; i++)
        if (!c->cmd->positional[i].name)
            return false;
    return find_argument(c, c->cmd->positional->name) != NULL;
}

static void ask_sweep(interp *in, void *data) {
    question *q = data;
    (void)in;
    request sorted = read_request(&q->c);
    for (const entry *e = sorted.entries; e < sorted.entries + sorted.count; e++)
        if (e->position == q->asked) /* or it picks sites or components by number */
            q->is_whole = e->nature == WHOLE || strcmp(option_name(e), "only") == 0 ||
                          strcmp(option_name(e), "show") == 0;
}

static void call_command(interp *in, void *data) {
    question *q = data;
    call_value(in, q->callee, q->c.count, q->c.arguments);
}

static bool asks_for_whole_at(question *q, double x) {
    q->c.arguments[q->asked].given = make_number(q->c.in, x);
    return !succeeds(q->c.in, call_command, q) && wanted_whole_number(q->c.in);
}

/* An analysis knows without running. Any other command is quick, and is tried with a half. */
bool takes_whole_numbers(interp *in, value *callee, size_t count, const argument *arguments,
                         size_t asked) {
    const command *cmd = command_of(callee);
    if (!cmd)
        return false;
    argument *own = scratch(in, count, sizeof *own);
    question q = {{.in = in, .cmd = cmd, .count = count, .arguments = own}, callee, asked, false};
    for (size_t i = 0; i < count; i++) {
        own[i] = arguments[i];
        q.c.by_position += !own[i].name;
        if (i != asked && own[i].name && type_of(own[i].given) == VALUE_RANGE)
            own[i].given = typical_value(in, own[i].given);
    }
    if (cmd->run == run_analysis)
        return is_well_formed(&q.c) && succeeds(in, ask_sweep, &q) && q.is_whole;
    const range *r = range_of(arguments[asked].given);
    double whole = floor(r->low / 2 + r->high / 2);
    return asks_for_whole_at(&q, whole + 0.5) &&
           !(asks_for_whole_at(&q, whole) && asks_for_whole_at(&q, ceil(fmin(r->low, r->high))));
}
