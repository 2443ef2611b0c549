#include "jupyter/history.h"

#include "jupyter/message.h"

#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Nothing is kept between runs, so there is one session. A query may also call it 0. */
enum { SESSION = 1 };

static void clear(history_entry *entry) {
    free(entry->input);
    free(entry->output);
    *entry = (history_entry){0};
}

void history_add(history *h, const char *input) {
    history_entry *entry = &h->entries[++h->last_line % HISTORY_SIZE];
    clear(entry);
    entry->input = strdup(input);
}

void history_set_output(history *h, const char *output) {
    history_entry *entry = &h->entries[h->last_line % HISTORY_SIZE];
    free(entry->output);
    entry->output = strdup(output);
}

void history_free(history *h) {
    for (size_t i = 0; i < HISTORY_SIZE; i++)
        clear(&h->entries[i]);
}

/* The three kinds of query are all this: the last `most` matches among lines [start, stop). */
typedef struct selection {
    int start, stop, most;
    const char *pattern;
    bool unique;
} selection;

static selection selection_of(const cJSON *query) {
    selection s = {.start = 1, .stop = INT_MAX, .most = INT_MAX, .pattern = "*"};
    const char *kind = field_text(query, "hist_access_type", "tail");
    if (strcmp(kind, "range") == 0) {
        int session = field_int(query, "session", 0), stop = field_int(query, "stop", 0);
        s.start = field_int(query, "start", s.start);
        s.stop = stop > 0 ? stop : s.stop;
        s.most = session == 0 || session == SESSION ? s.most : 0;
        return s;
    }
    s.most = field_int(query, "n", s.most);
    if (strcmp(kind, "search") == 0) {
        s.pattern = field_text(query, "pattern", s.pattern);
        s.unique = field_flag(query, "unique", false);
    }
    return s;
}

static const history_entry *entry_at(const history *h, int line) {
    return &h->entries[line % HISTORY_SIZE];
}

static bool is_among(const history *h, const int *lines, int count, const char *input) {
    for (int i = 0; i < count; i++)
        if (strcmp(entry_at(h, lines[i])->input, input) == 0)
            return true;
    return false;
}

/* Fills `lines`, newest first, and returns their number. */
static int select_lines(const history *h, selection s, int *lines) {
    int count = 0, oldest = h->last_line < HISTORY_SIZE ? 1 : h->last_line - HISTORY_SIZE + 1;
    for (int line = h->last_line; line >= oldest && line >= s.start && count < s.most; line--) {
        const char *input = entry_at(h, line)->input;
        if (input && line < s.stop && fnmatch(s.pattern, input, FNM_NOESCAPE) == 0 &&
            !(s.unique && is_among(h, lines, count, input)))
            lines[count++] = line;
    }
    return count;
}

/* [session, line, input] or [session, line, [input, output]] */
static cJSON *row_of(const history_entry *entry, int line, bool with_output) {
    cJSON *row = cJSON_CreateIntArray((int[]){SESSION, line}, 2);
    if (!row)
        return NULL;
    if (!with_output) {
        cJSON_AddItemToArray(row, cJSON_CreateString(entry->input));
        return row;
    }
    cJSON *pair = cJSON_CreateStringArray((const char *[]){entry->input, entry->output},
                                          entry->output ? 2 : 1);
    if (pair && !entry->output)
        cJSON_AddItemToArray(pair, cJSON_CreateNull());
    cJSON_AddItemToArray(row, pair);
    return row;
}

cJSON *history_answer(const history *h, const cJSON *query) {
    cJSON *reply = object_with("status", "ok"), *rows = cJSON_AddArrayToObject(reply, "history");
    bool with_output = field_flag(query, "output", false);
    int lines[HISTORY_SIZE];
    for (int i = select_lines(h, selection_of(query), lines) - 1; rows && i >= 0; i--)
        cJSON_AddItemToArray(rows, row_of(entry_at(h, lines[i]), lines[i], with_output));
    return reply;
}
