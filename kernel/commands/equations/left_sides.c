/* What each line defines:
 *
 *     x(t+1) =   x[t+1] =   x_{t+1} =      a state of a map
 *     dx/dt =    x' =                      a state of a flow
 *     x(0) = 0.5                           its start
 *     r = 2.5                              a parameter
 *     h =        h(t) =                    a helper quantity
 *     f(a, b) =                            a function
 */
#include "commands/equations/reader.h"
#include "commands/host/spelling.h"

#include <string.h>

enum { MOST_ENTRIES = MOST_STATES + 2 * MOST_SYMBOLS };

entry *find_entry(const reader *r, const char *name) {
    for (entry *e = r->entries; e < r->entries + r->count; e++)
        if (same_name(e->name, name))
            return e;
    return NULL;
}

static entry *new_entry(reader *r, const char *name) {
    if (r->count == MOST_ENTRIES)
        raise_error(r->c->in, "Equations may have at most %d names.", MOST_ENTRIES);
    r->entries[r->count].name = name;
    return &r->entries[r->count++];
}

entry *add_parameter(reader *r, const char *name, double number) {
    entry *e = new_entry(r, name);
    e->symbol = declare(r->eq, SYMBOL_PARAMETER, name, number);
    return e;
}

static _Noreturn void refuse_left_side(const reader *r, const word *w) {
    REFUSE_WORD(r, w,
                "An equation begins with x(t+1) = for a map, dx/dt = for a flow, or h = for a "
                "helper quantity.");
}

/* The entry for a left side that has just been passed. */
static entry *define_name(reader *r, const word *left, const char *name) {
    if (!accept(r, TOKEN_ASSIGN))
        refuse_left_side(r, r->at->kind == TOKEN_NEWLINE ? left : r->at);
    if (find_entry(r, name))
        REFUSE_WORD(r, left, "%s is defined twice. Keep one of its equations, or rename one.",
                    name);
    entry *e = new_entry(r, name);
    e->left = left;
    e->right = r->at;
    return e;
}

static void define_state(reader *r, const word *left, const char *name, mp_time time,
                         const char *clock) {
    size_t place = r->eq->counts[SYMBOL_STATE];
    if (place > 0 && time != r->eq->time)
        REFUSE_WORD(r, left,
                    "This is the equation of a %s, and an earlier one is of a %s. A model is "
                    "one or the other: write all as x(t+1) =, or all as dx/dt =.",
                    time == MP_MAP ? "map" : "flow", time == MP_MAP ? "flow" : "map");
    if (clock && r->clock && strcmp(clock, r->clock) != 0)
        REFUSE_WORD(r, left, "Time is called %s here, and %s in an earlier equation.", clock,
                    r->clock);
    r->clock = clock ? clock : r->clock;
    r->eq->time = time;
    /* Starts differ, so that a symmetric model does not stay on its diagonal. */
    define_name(r, left, name)->symbol =
        declare(r->eq, SYMBOL_STATE, name, 3 / (double)(5 * (place + 2)));
}

/* Whether the rest of the line is one number. */
static bool is_plain_number(const reader *r, double *number) {
    const word *w = r->at + (r->at->kind == TOKEN_MINUS);
    if (w->kind != TOKEN_NUMBER || w[1].kind != TOKEN_NEWLINE)
        return false;
    *number = number_of_word(r, w) * (w == r->at ? 1 : -1);
    return true;
}

/* The comment that follows a word on its line, or NULL. */
static const char *comment_after(const reader *r, const word *w) {
    const char *rest = string_of(r->source->given) + w->end;
    rest += strspn(rest, " \t");
    if (*rest != '#')
        return NULL;
    rest += strspn(rest, "# \t");
    return scratch_text(r->c->in, "%.*s", (int)strcspn(rest, "\r\n"), rest);
}

static void define_quantity(reader *r, const word *left, const char *name) {
    entry *e = define_name(r, left, name);
    double number = 0;
    bool is_parameter = is_plain_number(r, &number);
    e->symbol = declare(r->eq, is_parameter ? SYMBOL_PARAMETER : SYMBOL_HELPER, name, number);
    if (is_parameter)
        e->symbol->meaning = comment_after(r, r->at + (r->at->kind == TOKEN_MINUS));
}

static void define_function(reader *r, const word *left) {
    const word *first = r->at + 1;
    size_t count = 0;
    do {
        r->at++;
        if (!accept(r, TOKEN_NAME))
            refuse_left_side(r, r->at);
        if (++count > MOST_FUNCTION_ARGUMENTS)
            REFUSE_WORD(r, r->at - 1, "A function may have at most %d arguments.",
                        MOST_FUNCTION_ARGUMENTS);
    } while (r->at->kind == TOKEN_COMMA);
    if (!accept(r, TOKEN_CLOSE_ROUND))
        refuse_left_side(r, r->at);
    entry *e = define_name(r, left, left->text);
    for (; e->argument_count < count; first += 2) {
        for (size_t k = 0; k < e->argument_count; k++)
            if (strcmp(e->arguments[k], first->text) == 0)
                REFUSE_WORD(r, first, "%s has two arguments called %s.", e->name, first->text);
        e->arguments[e->argument_count++] = first->text;
    }
}

/* Of dx/dt, d x/dt, d(x)/dt or dx(t)/dt; false if the line is none of them. */
static bool read_rate(reader *r) {
    const word *left = r->at, *w = left + 1;
    const char *name = left->text + 1, *clock;
    double shift;
    if (*left->text != 'd')
        return false;
    if (!*name && w->kind == TOKEN_NAME)
        name = w++->text;
    size_t length = match_time(r, w, &clock, &shift);
    name = !*name && length && clock ? clock : name;
    w += shift == 0 ? length : 0;
    if (!*name || w->kind != TOKEN_DIVIDE)
        return false;
    bool is_spaced = strcmp(w[1].text, "d") == 0 && strcmp(w[2].text, "t") == 0;
    if (!is_spaced && strcmp(w[1].text, "dt") != 0)
        REFUSE_WORD(r, w + 1, "The rate of a flow is written d%s/dt.", name);
    r->at = w + 2 + is_spaced;
    define_state(r, left, name, MP_FLOW, "t");
    return true;
}

/* Starts wait until all states are known. */
static bool is_start(const reader *r, const word *left) {
    const char *clock;
    double shift;
    return match_time(r, left + 1, &clock, &shift) && !clock && shift == 0;
}

static void read_left_side(reader *r) {
    const word *left = r->at;
    if (left->kind != TOKEN_NAME)
        refuse_left_side(r, left);
    if (is_start(r, left) || read_rate(r))
        return;
    const char *name = name_of_word(r, left), *clock;
    bool has_prime = is_prime(++r->at);
    r->at += has_prime;
    if (has_prime && is_prime(r->at))
        REFUSE_WORD(r, r->at, "Write an equation of second order as two: %s' = v and v' = ...",
                    name);
    double shift;
    size_t length = match_time(r, r->at, &clock, &shift);
    if (!has_prime && r->at->kind == TOKEN_OPEN_ROUND &&
        (!length || (clock && shift == 0 && strcmp(clock, "t") != 0))) {
        define_function(r, left);
        return;
    }
    if (length && (!clock || (shift != 0 && (shift != 1 || has_prime))))
        refuse_left_side(r, r->at + 1);
    r->at += length;
    if (has_prime || shift == 1)
        define_state(r, left, name, has_prime ? MP_FLOW : MP_MAP, length ? clock : NULL);
    else
        define_quantity(r, left, name);
}

static void read_start(reader *r) {
    const word *left = r->at;
    if (!is_start(r, left))
        return;
    const char *name = name_of_word(r, left);
    entry *e = find_entry(r, name);
    r->at += 4;
    if (!e || !e->symbol || e->symbol->kind != SYMBOL_STATE)
        REFUSE_WORD(r, left, "%s is not a state, so it has no start.", name);
    if (e->has_start)
        REFUSE_WORD(r, left, "%s has two starts.", name);
    if (!accept(r, TOKEN_ASSIGN) || !is_plain_number(r, &e->symbol->number))
        REFUSE_WORD(r, r->at, "A start is one number, as in %s(0) = 0.5.", name);
    e->has_start = true;
}

static void for_each_line(reader *r, void (*read_line)(reader *r)) {
    for (r->at = r->words; r->at->kind != TOKEN_END; r->at++) {
        interp_poll(r->c->in);
        read_line(r);
        while (r->at->kind != TOKEN_NEWLINE)
            r->at++;
    }
}

reader *read_left_sides(call *c, const argument *source) {
    reader *r = scratch(c->in, 1, sizeof *r);
    *r = (reader){.c = c,
                  .source = source,
                  .eq = equations_new(c->in, NULL, MP_MAP),
                  .entries = scratch(c->in, MOST_ENTRIES, sizeof(entry))};
    r->words = split_words(r, string_of(source->given));
    for_each_line(r, read_left_side);
    if (r->eq->counts[SYMBOL_STATE] == 0)
        REFUSE_WORD(r, r->words,
                    "There is no equation for a state. Write x(t+1) = ... for a map, or "
                    "dx/dt = ... for a flow.");
    for_each_line(r, read_start);
    r->clock = r->clock ? r->clock : "t";
    return r;
}
