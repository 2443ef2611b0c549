/* What a result says of how it was made. */
#include "commands/sweeps/options.h"
#include "commands/sweeps/request.h"
#include "language/writing.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_SHOWN = 60 };

/* A lone site gets no noise, and nor does a site whose start is given or is exact by default. */
static void find_chance(const request *q, const mp_system *system, bool *noise, bool *seed) {
    setting *settings;
    size_t count = gather_settings(q, FOR_OPTION, &settings);
    mp_options options = {0};
    read_options(q->c->in, system, count, settings, &options);
    bool exact = options.start_kind == MP_SITE_STARTS;
    for (size_t k = 0; k < options.lists[MP_STARTS].count; k++)
        exact &= !isnan(options.lists[MP_STARTS].data[k]);
    exact |= options.lists[MP_STARTS].count + options.lists[MP_NOISE].count == 0 &&
             mp_find_ability(mp_system_first_model(system), MP_EXACT_START);
    bool drawn = options.lists[MP_START_SCATTER].count > 0;
    *noise = !q->analysis->stays_in_step && mp_system_extent(system).sites > 1 && !exact && !drawn;
    *seed = *noise || drawn || mp_system_extent(system).is_random;
}

value *settings_record(const request *q, role wanted, const mp_system *system) {
    bool is_flow = system && mp_system_extent(system).is_flow;
    const char *const usual[] = {is_flow ? "time" : "steps", "transient", "noise", "seed"};
    interp *in = q->c->in;
    const analysis *a = q->analysis;
    const double defaults[] = {
        is_flow ? q->defaults.times.time : (double)q->defaults.steps,
        is_flow ? q->defaults.times.transient : (double)q->defaults.transient, 0.01, 1};
    const char **names = scratch(in, q->count + 4, sizeof *names);
    value **items = scratch(in, q->count + 4, sizeof(value *));
    size_t count = 0;
    bool orbit = wanted == FOR_OPTION && a->steps.most > 0, stated[] = {orbit, orbit, false, false};
    if (orbit)
        find_chance(q, system, &stated[2], &stated[3]);
    for (size_t k = 0; k < sizeof stated / sizeof *stated; k++) {
        const entry *given = find_option(q, usual[k]);
        if (!stated[k] || (given && (given->sweeps || given->is_tied)))
            continue;
        names[count] = usual[k];
        items[count++] = given ? given->arg->given : make_number(in, defaults[k]);
    }
    size_t first = count;
    for (const entry *e = q->entries; e < q->entries + q->count; e++) {
        bool listed = e->role != wanted || e->sweeps || e->is_tied;
        for (size_t k = 0; k < first && !listed; k++)
            listed = strcmp(names[k], option_name(e)) == 0;
        if (!listed) {
            names[count] = option_name(e);
            items[count++] = e->arg->given;
        }
    }
    return make_record(in, count, names, items);
}

static value *marked_system(request *q, void *mark) {
    for (size_t k = 0; k < q->axis_count; k++)
        if (q->swept[k]->role == FOR_SYSTEM && q->swept[k]->nature == PLAIN &&
            type_of(q->swept[k]->setting.given) == VALUE_NUMBER)
            q->swept[k]->setting.given = mark;
    return request_system(q);
}

/* Replaces each `old` that a digit does not continue. NULL if there is none. */
static const char *replaced(interp *in, const char *text, const char *old, const char *new_text) {
    writer *w = writer_new(in);
    bool found = false;
    for (const char *at; (at = strstr(text, old)); text = at + strlen(old)) {
        bool whole = !strpbrk((char[]){at[strlen(old)], 0}, "0123456789.");
        writer_format(w, "%.*s%s", (int)(at - text), text, whole ? new_text : old);
        found |= whole;
    }
    writer_add(w, text);
    return found ? writer_text(w) : NULL;
}

/* Puts a dot for item `index`, from 1, of the list of counts `name`. NULL if there is none. */
static const char *item_dotted(interp *in, const char *text, const char *name, long index) {
    const char *at = strstr(text, scratch_text(in, " %s=[", name));
    if (!at || index < 1)
        return NULL;
    for (at = strchr(at, '[') + 1; index > 1; index--) {
        at += strcspn(at, ",]");
        if (*at != ',')
            return NULL;
        at += strlen(", ");
    }
    size_t digits = strspn(at, "0123456789");
    return digits ? scratch_text(in, "%.*s·%s", (int)(at - text), text, at + digits) : NULL;
}

/* The length of the number, or of the dot for one, that `text` begins with; else 0. */
static size_t number_length(const char *text) {
    if (strncmp(text, "·", strlen("·")) == 0)
        return strlen("·");
    char *end = (char *)text;
    if (isdigit((unsigned char)text[*text == '-']))
        (void)strtod(text, &end);
    return (size_t)(end - text);
}

const char *differences_dotted(interp *in, const char *text, const char *other) {
    writer *w = writer_new(in);
    while (*text || *other) {
        size_t own = number_length(text), theirs = number_length(other);
        if (!own || !theirs)
            own = theirs = 1;
        bool same = own == theirs && strncmp(text, other, own) == 0;
        if (!same && !(number_length(text) && number_length(other)))
            return NULL;
        writer_format(w, "%.*s", same ? (int)own : (int)strlen("·"), same ? text : "·");
        text += own;
        other += theirs;
    }
    return writer_text(w);
}

typedef struct comparison {
    const request *q;
    value *system; /* retained */
} comparison;

static void build_for_comparison(interp *in, void *data) {
    comparison *c = data;
    (void)in;
    c->system = retain(request_system(c->q));
}

/* The system's text with one axis at `share` of its range; NULL if there is no such system. */
static const char *text_elsewhere(request *q, size_t which, double share) {
    interp *in = q->c->in;
    entry *varied = q->swept[which], *held = q->axis_count == 2 ? q->swept[1 - which] : NULL;
    value *before = varied->setting.given, *kept = held ? held->setting.given : NULL;
    sample_ranges(q, share);
    if (held)
        held->setting.given = kept;
    comparison c = {q, NULL};
    bool built = succeeds(in, build_for_comparison, &c);
    varied->setting.given = before;

    return built ? part_text(in, autorelease(in, c.system)) : NULL;
}

/* A function may put its argument anywhere, so the numbers that follow it are found by comparing
 * systems along its range. NULL if they differ in more than numbers. */
static const char *followers_dotted(request *q, size_t which, const char *text) {
    static const double shares[] = {0, 0.375, 0.75};
    const char *dotted = text;
    for (size_t k = 0; k < sizeof shares / sizeof *shares; k++) {
        const char *other = text_elsewhere(q, which, shares[k]);
        const char *next = other ? differences_dotted(q->c->in, dotted, other) : NULL;
        dotted = next ? next : dotted;
    }
    return strcmp(dotted, text) != 0 ? dotted : NULL;
}

const char *request_caption(request *q, value *settings) {
    interp *in = q->c->in;
    value *marker = make_number(in, mp_axis_mark(0));
    const char *text = part_text(in, try_samples(q, marked_system, marker)), *separator = "; ";
    const char *plain = text, *mark = brief_text(in, marker);
    const char *followed[2] = {NULL, NULL};
    for (size_t k = 0; k < q->axis_count; k++) {
        followed[k] = q->swept[k]->role == FOR_FUNCTION ? followers_dotted(q, k, plain) : NULL;
        text = followed[k] ? differences_dotted(in, text, followed[k]) : text;
    }
    for (size_t k = 0; k < q->axis_count; k++) {
        const entry *e = q->swept[k];
        const char *name = e->setting.steps[e->setting.step_count - 1].name;
        const char *shown = part_text(in, e->setting.given);
        if (followed[k] || e->role > FOR_SYSTEM || strcmp(shown, mark) == 0)
            continue;
        const char *dotted = replaced(in, text, scratch_text(in, "%s=%s", name, shown),
                                      scratch_text(in, "%s=·", name));
        const name_step *step = e->setting.steps;
        if (!dotted && e->setting.step_count == 1 && step->index_count == 1 && e->nature != PLAIN)
            dotted = item_dotted(in, text, name, step->indices[0]);
        text = dotted ? dotted : scratch_text(in, "%s, at %s=%s", text, e->arg->name, shown);
    }
    const char *dotted = replaced(in, text, mark, "·");
    writer *w = writer_new(in);
    writer_add(w, dotted ? dotted : text);
    const char *const *names;
    size_t count = field_names(in, settings, &names);
    for (size_t k = 0; k < count; k++, separator = ", ") {
        const char *shown = part_text(in, get_field(in, settings, names[k]));
        writer_format(w, "%s%s%s", separator, names[k],
                      strlen(shown) > LONGEST_SHOWN ? " as given" : scratch_text(in, "=%s", shown));
    }
    return writer_text(w);
}
