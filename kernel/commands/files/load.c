/* The outermost object of a saved file: what it is, and the parts that its value depends on. */
#include "commands/files/json.h"

#include "commands/host/host.h"
#include "metapop/text_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { FORMAT, VERSION, MODELS, NANS, VALUE, PARTS };
static const char *const part_names[PARTS] = {"format", "version", "models", "nans", "value"};

typedef struct loading {
    scanner s;
    const char *starts[PARTS]; /* NULL for a part that the file lacks */
    value *loaded;
} loading;

static _Noreturn void raise_foreign(interp *in) {
    raise_error(in,
                "This is not a file that save() wrote as JSON: it lacks \"format\": \"" FORMAT_NAME
                "\". For a table of data, use read_table().");
}

static void find_parts(loading *l) {
    scanner *s = &l->s;
    if (json_accept(s, '\0'))
        raise_error(s->in, "The file is empty.");
    if (!json_accept(s, '{') || json_accept(s, '}'))
        raise_foreign(s->in);
    do {
        const char *name = json_string(s);
        json_expect(s, ':');
        for (size_t k = 0; k < PARTS; k++) {
            if (strcmp(name, part_names[k]) != 0)
                continue;
            if (l->starts[k])
                raise_error(s->in, "\"%s\" is given twice.", name);
            l->starts[k] = s->at;
        }
        json_skip(s);
    } while (json_accept(s, ','));
    json_expect(s, '}');
    json_expect(s, '\0');
}

/* A record of the one part, or an empty one. Later errors are blamed on its first line. */
static value *read_part(loading *l, size_t which) {
    scanner *s = &l->s;
    if (!l->starts[which])
        return make_record(s->in, 0, NULL, NULL);
    s->at = l->starts[which];
    value *part = json_value(s);
    if (!json_accept(s, ','))
        json_expect(s, '}');
    s->at = l->starts[which];
    return make_record(s->in, 1, &part_names[which], &part);
}

static const nan_run *read_nans(interp *in, value *list) {
    size_t count = list ? list_length(in, list) : 0;
    nan_run *runs = scratch(in, count + 1, sizeof *runs);
    for (size_t k = 0; k < count; k++) {
        const char *digits = need_text(in, list_item(in, list, k), "bits");
        runs[k] = (nan_run){need_count(in, list_item(in, list, k), "count", 1, MOST_FILE_BYTES),
                            strtoull(digits, NULL, 16)};
        double x;
        memcpy(&x, &runs[k].bits, sizeof x);
        if (strlen(digits) != 16 || !isnan(x))
            raise_error(in, "\"%s\" are not the bits of a NaN.", digits);
    }
    return runs;
}

static void load_parts(interp *in, void *data) {
    loading *l = data;
    const char *text = l->s.at;
    find_parts(l);
    l->s.at = text;
    value *format = get_field(in, read_part(l, FORMAT), "format");
    if (!format || type_of(format) != VALUE_STRING || strcmp(string_of(format), FORMAT_NAME) != 0)
        raise_foreign(in);
    size_t version = need_count(in, read_part(l, VERSION), "version", 1, UINT32_MAX);
    if (version > FORMAT_VERSION)
        raise_error(in,
                    "The file has format version %zu, and metapop " METAPOP_VERSION
                    " reads up to version %d. Open it with a newer metapop.",
                    version, FORMAT_VERSION);
    value *models = optional(in, read_part(l, MODELS), "models", VALUE_LIST);
    for (size_t k = 0; models && k < list_length(in, models); k++)
        read_definition(l->s.shared, list_item(in, models, k));
    l->s.runs = read_nans(in, optional(in, read_part(l, NANS), "nans", VALUE_LIST));
    if (!l->starts[VALUE])
        raise_error(in, "\"value\" is missing.");
    l->s.at = l->starts[VALUE];
    value *loaded = json_value(&l->s);
    if (!json_accept(&l->s, ','))
        json_expect(&l->s, '}');
    l->loaded = retain(loaded);
}

static bool is_checkpoint(const char *path) {
    char line[32];
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    bool has_line = fgets(line, sizeof line, file);
    fclose(file);
    return has_line && strcmp(line, "metapop checkpoint\n") == 0;
}

value *read_archive(interp *in, const char *path) {
    struct stat about = {0};
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode) && !S_ISDIR(about.st_mode))
        raise_error(in, "Cannot read %s: it is not an ordinary file.", path);
    if (is_checkpoint(path))
        raise_error(in,
                    "%s is a checkpoint, not a saved value. For its result, run the same analysis "
                    "again with checkpoint=\"%s\".",
                    path, path);
    if (about.st_size > MOST_FILE_BYTES)
        raise_error(in, "%s has %.3g GB, and load() reads at most 1 GB.", path,
                    (double)about.st_size / 1e9);
    /* The bytes, their decoded text, and the values. */
    require_memory(in, 3 * (double)about.st_size);
    char *text = NULL;
    core_check(in, mp_text_file_read(core_context(in), path, (size_t)about.st_size, &text));
    defer(in, free, text);
    loading l = {.s = {.in = in, .at = text, .shared = archive_new(in)}};
    if (succeeds(in, load_parts, &l))
        return autorelease(in, l.loaded);
    size_t line = 1;
    for (const char *c = text; c < l.s.at; c++)
        line += *c == '\n';
    raise_error(in, "%s:%zu: %s%s", path, line,
                l.s.type ? scratch_text(in, "This %s is damaged. ", l.s.type) : "",
                scratch_text(in, "%s", interp_last_error(in)->message));
}
