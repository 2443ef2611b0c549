/* What Tab offers. The most specific matches come first. */
#include "commands/assist.h"
#include "commands/choices.h"
#include "commands/host/host.h"
#include "commands/systems/network.h"
#include "language/utf8.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_MATCHES = 1000 };

typedef struct offers {
    interp *in;
    const char *source, *typed;
    const char **matches;
    size_t count;
} offers;

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static void offer(offers *o, const char *name, const char *ending) {
    if (o->count == MAX_MATCHES || !starts_with(name, o->typed))
        return;
    const char *match = scratch_text(o->in, "%s%s", name, ending);
    for (size_t i = 0; i < o->count; i++)
        if (strcmp(o->matches[i], match) == 0)
            return;
    o->matches[o->count++] = match;
}

static void offer_all(offers *o, const char *const *names, size_t count, const char *ending) {
    for (size_t i = 0; i < count; i++)
        offer(o, names[i], ending);
}

static int compare_matches(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void sort_from(offers *o, size_t first) {
    qsort(o->matches + first, o->count - first, sizeof *o->matches, compare_matches);
}

static void offer_names(offers *o, bool with_commands) {
    const char *const *names;
    size_t count = interp_names(o->in, &names), first = o->count;
    for (size_t i = 0; i < count; i++)
        if (with_commands || interp_lookup(o->in, names[i]) != interp_builtin(o->in, names[i]))
            offer(o, names[i], "");
    if (with_commands)
        offer_all(o, (const char *const[]){"true", "false"}, 2, "");
    sort_from(o, first);
}

static void offer_settable(offers *o, value *v) {
    const char *const *names = NULL;
    size_t count = v ? settable_names(o->in, v, &names) : 0;
    offer_all(o, names, count, "=");
}

/* Each kind of network has its own parameters. */
static void offer_for_network(offers *o, term first) {
    lexer lex = {.source = o->source, .offset = first.start, .end = first.end};
    token t = lex_next(&lex);
    const part_kind *kind = t.kind == TOKEN_STRING ? NULL : &matrix_kind;
    for (const network_kind *named = network_kinds; named->name && !kind; named++)
        if (t.text_end - t.text_start == strlen(named->name) &&
            starts_with(o->source + t.text_start, named->name))
            kind = &named->part;
    for (size_t k = 0; kind && kind->parameters[k].name; k++)
        offer(o, kind->parameters[k].name, "=");
}

static void offer_arguments(offers *o, const surroundings *at) {
    value *callee = term_value(o->in, o->source, at->callee);
    const command *cmd = callee ? command_of(callee) : NULL;
    if (!cmd) {
        offer_settable(o, callee);
        return;
    }
    if (strcmp(cmd->name, "network") == 0 && at->commas > 0) {
        offer_for_network(o, at->first_argument);
    } else if (cmd->settings && at->commas > 0) {
        /* In model("name", ...) it is the call itself, up to its comma, that has parameters. */
        value *first = term_value(o->in, o->source, at->first_argument);
        term call_so_far = {at->callee.start, at->first_argument.end};
        offer_settable(o, first ? first : term_value(o->in, o->source, call_so_far));
    }
    const char *const *names;
    size_t count = command_arguments(o->in, cmd, &names);
    size_t passed = at->commas < cmd->required ? at->commas : cmd->required;
    offer_all(o, names + passed, count - passed, "=");
}

static void offer_fields(offers *o, const surroundings *at) {
    value *owner = term_value(o->in, o->source, at->owner);
    const char *const *names = NULL;
    size_t count = owner ? field_names(o->in, owner, &names) : 0;
    offer_all(o, names, count, "");
    /* Some parameters can be read although they are not listed, such as those of an inner model. */
    size_t settable = owner ? settable_names(o->in, owner, &names) : 0;
    for (size_t i = 0; i < settable; i++)
        if (starts_with(names[i], o->typed) && get_field(o->in, owner, names[i]))
            offer(o, names[i], "");
    /* After cluster[2]. or option. comes the rest of an argument's name. */
    if (count == 0 && at->directly_in_call)
        offer_arguments(o, at);
}

/* A name that could not be typed into a string as it is. */
static bool is_awkward(const char *name) {
    uint32_t c;
    for (size_t left = strlen(name), size; left > 0; left -= size, name += size) {
        size = utf8_read(name, left, &c);
        if (size == 0 || c < ' ' || c == '"' || c == '\\')
            return true;
    }
    return false;
}

static void close_folder(void *folder) {
    closedir(folder);
}

static void offer_paths(offers *o) {
    const char *slash = strrchr(o->typed, '/'), *start = slash ? slash + 1 : o->typed;
    const char *path = scratch_text(o->in, "%.*s", (int)(start - o->typed), o->typed);
    DIR *folder = opendir(*path ? path : ".");
    if (!folder)
        return;
    defer(o->in, close_folder, folder);
    for (const struct dirent *entry; o->count < MAX_MATCHES && (entry = readdir(folder));) {
        const char *name = entry->d_name;
        if (!starts_with(name, start) || (*name == '.' && *start != '.') || is_awkward(name) ||
            strcmp(name, ".") == 0)
            continue;
        struct stat about;
        bool is_folder = fstatat(dirfd(folder), name, &about, 0) == 0 && S_ISDIR(about.st_mode);
        offer(o, scratch_text(o->in, "%s%s", path, name), is_folder ? "/" : "");
    }
    sort_from(o, 0);
}

static void offer_strings(offers *o, const surroundings *at) {
    value *callee = at->commas == 0 ? term_value(o->in, o->source, at->callee) : NULL;
    const char *name = callee && command_of(callee) ? command_of(callee)->name : "";
    if (strcmp(name, "model") == 0) {
        const char *const *models;
        size_t count = host_model_names(o->in, &models);
        offer_all(o, models, count, "");
        sort_from(o, 0);
    } else if (strcmp(name, "help") == 0) {
        offer_names(o, true);
    } else {
        value *choices = string_choices(o->in, o->source, at);
        size_t count = list_length(o->in, choices);
        for (size_t k = 0; k < count; k++) {
            const char *choice = string_of(list_item(o->in, choices, k));
            if (!is_awkward(choice))
                offer(o, choice, "");
        }
        if (count == 0)
            offer_paths(o);
    }
}

completions complete_at(interp *in, const char *source, size_t cursor) {
    surroundings at = surroundings_at(in, source, cursor);
    size_t start = at.word.kind == TOKEN_STRING ? at.word.text_start : at.word.start;
    offers o = {.in = in, .source = source, .matches = scratch(in, MAX_MATCHES, sizeof(char *))};
    o.typed = scratch_text(in, "%.*s", (int)(cursor - start), source + start);
    token_kind before = at.before.kind;
    bool after_value = before == TOKEN_NUMBER || before == TOKEN_STRING || is_closing(before);
    if (at.in_comment || (after_value && at.before.end == start))
        return (completions){.start = cursor};
    if (at.word.kind == TOKEN_STRING) {
        offer_strings(&o, &at);
    } else if (before == TOKEN_DOT) {
        offer_fields(&o, &at);
    } else {
        if (at.directly_in_call && (before == TOKEN_OPEN_ROUND || before == TOKEN_COMMA))
            offer_arguments(&o, &at);
        /* With nothing typed, a hundred commands would bury the arguments. */
        offer_names(&o, *o.typed || o.count == 0);
    }
    return (completions){start, o.count, o.matches};
}
