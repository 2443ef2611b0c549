/* print and check. */
#include "commands/show/present.h"
#include "language/operators.h"
#include "language/writing.h"

#include <complex.h>
#include <math.h>
#include <string.h>

static value *run_print(call *c) {
    writer *line = writer_new(c->in);
    for (size_t i = 0; i < c->count; i++) {
        value *v = c->arguments[i].given;
        writer_add(line, i > 0 ? " " : "");
        writer_add(line, type_of(v) == VALUE_STRING ? string_of(v) : json_text(c->in, v));
    }
    writer_add(line, "\n");
    write_text(c->in, "stdout", writer_text(line));
    return make_nothing(c->in);
}

/* The way from the whole value to the part being compared, innermost step first. */
typedef struct trail {
    const struct trail *outer;
    const char *field; /* NULL for an item of a list */
    size_t index;
} trail;

typedef struct comparison {
    interp *in;
    const char *label;
    value *got, *want;
    double within;
} comparison;

static void add_trail(writer *w, const trail *t) {
    if (!t)
        return;
    add_trail(w, t->outer);
    if (t->field)
        writer_format(w, ".%s", t->field);
    else
        writer_format(w, "[%zu]", t->index + 1);
}

static const char *both_values(const comparison *k) {
    return scratch_text(k->in, "%s: got %s, want %s", k->label, brief_text(k->in, k->got),
                        brief_text(k->in, k->want));
}

static _Noreturn void fail(const comparison *k, const trail *where, const char *reason) {
    writer *w = writer_new(k->in);
    add_trail(w, where);
    raise_error(k->in, "Check failed: %s. %s%s%s", both_values(k), reason, where ? " at " : ".",
                where ? scratch_text(k->in, "%s.", writer_text(w)) : "");
}

static void compare(const comparison *k, const trail *where, value *got, value *want);

static void compare_numbers(const comparison *k, const trail *where, value *got, value *want) {
    if (complex_of(got) == complex_of(want))
        return; /* two infinities too, whose difference is NaN */
    if (type_of(got) == VALUE_BOOL && type_of(want) == VALUE_BOOL)
        fail(k, where, "The truth values differ");
    double difference = cabs(complex_of(got) - complex_of(want));
    if (isnan(difference))
        fail(k, where, "There is a NaN, which never passes");
    if (difference > k->within)
        fail(k, where,
             scratch_text(k->in, "They differ by %.3g, more than %g%s", difference, k->within,
                          where ? "," : ""));
}

static void compare_lists(const comparison *k, const trail *where, value *got, value *want) {
    size_t length = list_length(k->in, got), mark = pool_mark(k->in);
    if (length != list_length(k->in, want))
        fail(k, where,
             scratch_text(k->in, "The lengths are %zu and %zu", length, list_length(k->in, want)));
    for (size_t i = 0; i < length; i++) {
        interp_poll(k->in);
        compare(k, &(trail){where, NULL, i}, list_item(k->in, got, i), list_item(k->in, want, i));
        pool_drain(k->in, mark);
    }
}

static void compare_records(const comparison *k, const trail *where, value *got, value *want) {
    const char *const *names;
    size_t found = field_names(k->in, got, &names), count = field_names(k->in, want, &names);
    for (size_t i = 0; i < count; i++) {
        interp_poll(k->in);
        value *field = get_field(k->in, got, names[i]);
        if (!field)
            fail(k, where, scratch_text(k->in, "The field %s is missing", names[i]));
        compare(k, &(trail){where, names[i], 0}, field, get_field(k->in, want, names[i]));
    }
    if (found != count)
        fail(k, where, "The fields differ");
}

static void compare(const comparison *k, const trail *where, value *got, value *want) {
    value *got_list = plain_list(k->in, got), *want_list = plain_list(k->in, want);
    if (got_list && want_list) {
        compare_lists(k, where, got_list, want_list);
    } else if (is_numeric(got) && is_numeric(want)) {
        compare_numbers(k, where, got, want);
    } else if (type_of(got) == VALUE_RECORD && type_of(want) == VALUE_RECORD) {
        compare_records(k, where, got, want);
    } else if (type_of(got) != VALUE_STRING || type_of(want) != VALUE_STRING) {
        fail(
            k, where,
            scratch_text(k->in, "There is no comparing %s with %s", describe(got), describe(want)));
    } else if (strcmp(string_of(got), string_of(want)) != 0) {
        fail(k, where, "The strings differ");
    }
}

static value *run_check(call *c) {
    comparison k = {c->in, arg_string(c, "label", ""), arg_value(c, "got"), arg_value(c, "want"),
                    arg_number(c, "within", 1e-9)};
    if (!(k.within >= 0 && isfinite(k.within)))
        raise_at(c, find_argument(c, "within"), "within must be finite and not negative.");
    compare(&k, NULL, k.got, k.want);
    const char *margin =
        find_argument(c, "within") ? scratch_text(c->in, " within %g", k.within) : "";
    write_text(c->in, "stdout", scratch_text(c->in, "ok  %s%s\n", both_values(&k), margin));
    return make_nothing(c->in);
}

const command output_commands[] = {
    {.name = "print",
     .run = run_print,
     .summary = "Writes a value as one line of JSON, at full precision.",
     .more = "The values. Several are separated by spaces.",
     .details =
         "A string prints bare. A record is an object and a complex number is [re, im]. NaN, "
         "Infinity and -Infinity are spelt so.",
     .example = "print({third: 1/3, roots: [1, 2j]})"},
    {.name = "check",
     .run = run_check,
     .summary = "Shows two values, and stops the cell if they differ.",
     .positional =
         (const formal[]){{"label", "What is being checked."},
                          {"got", "A number, truth value, string, or a list or record of them."},
                          {"want", "What it should be, in the same shape."},
                          {"within", "The largest absolute difference allowed. Default 1e-9."},
                          {0}},
     .required = 3,
     .details = "NaN never passes, and neither do lists of different lengths.",
     .example = "check(\"Archimedes\", 22/7, pi, within=0.002)"},
    {0}};
