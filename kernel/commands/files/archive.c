/* What codecs share: their list, and the making and reading of records. */
#include "commands/files/archive.h"

#include "language/writing.h"

#include <stdlib.h>
#include <string.h>

static const codec *const tables[] = {plain_codecs,        part_codecs,  rule_codecs,
                                      result_codecs,       table_codecs, figure_codecs,
                                      continuation_codecs, NULL};

const codec *codec_of(interp *in, value *v) {
    for (size_t k = 0; tables[k]; k++)
        for (const codec *c = tables[k]; c->type; c++)
            if (c->cls ? class_of(v) == c->cls : c->takes(in, v))
                return c;
    return NULL;
}

const codec *codec_named(const char *type) {
    for (size_t k = 0; tables[k]; k++)
        for (const codec *c = tables[k]; c->type; c++)
            if (strcmp(c->type, type) == 0)
                return c;
    return NULL;
}

static void archive_free(void *data) {
    archive *a = data;
    for (size_t k = 0; k < a->count; k++)
        release(a->definitions[k].description);
    free(a->definitions);
    free(a);
}

archive *archive_new(interp *in) {
    archive *a = defer(in, archive_free, calloc(1, sizeof *a));
    a->in = in;
    return a;
}

void add_definition(archive *a, definition added) {
    enum { MOST_DEFINITIONS = 10000 };
    if (a->count == MOST_DEFINITIONS)
        raise_error(a->in, "A file holds at most %d different models.", MOST_DEFINITIONS);
    definition *more = realloc(a->definitions, (a->count + 1) * sizeof *more);
    if (!more)
        raise_error(a->in, "Out of memory.");
    retain(added.description);
    a->definitions = more;
    more[a->count++] = added;
}

/* ---- Making records ---- */

void put(members *m, const char *name, value *item) {
    if (m->count == MOST_MEMBERS)
        raise_error(m->in, "This has too many parts to be saved.");
    m->names[m->count] = name;
    m->items[m->count] = item;
    m->count += item != NULL;
}

void put_number(members *m, const char *name, double number) {
    put(m, name, make_number(m->in, number));
}

void put_flag(members *m, const char *name, bool truth) {
    put(m, name, make_bool(m->in, truth));
}

void put_text(members *m, const char *name, const char *text) {
    put(m, name, text ? make_string(m->in, text) : NULL);
}

void put_block(members *m, const char *name, const double *data, mp_dims dims, size_t stride) {
    size_t strides[MP_MOST_RANK];
    for (size_t k = dims.rank, step = 1; k-- > 0; step *= dims.lengths[k])
        strides[k] = k == 0 && stride ? stride : step;
    put(m, name,
        make_view(m->in,
                  &(array_view){
                      .data = data, .rank = dims.rank, .shape = dims.lengths, .strides = strides}));
}

value *record_of(const members *m) {
    return make_record(m->in, m->count, m->names, m->items);
}

value *texts_value(interp *in, size_t count, const char *const *texts) {
    list_builder *list = builder_new(in);
    for (size_t k = 0; k < count; k++)
        builder_add(list, texts[k] ? make_string(in, texts[k]) : make_nothing(in));
    return builder_finish(list);
}

/* ---- Reading them ---- */

value *optional(interp *in, value *record, const char *name, value_type type) {
    static const char *const kinds[] = {
        [VALUE_NUMBER] = "a number", [VALUE_BOOL] = "true or false",
        [VALUE_STRING] = "a string", [VALUE_LIST] = "a list",
        [VALUE_RECORD] = "a record", [VALUE_OBJECT] = "a typed value"};
    if (type_of(record) != VALUE_RECORD)
        raise_error(in, "A record with \"%s\" is needed, not %s.", name, describe(record));
    value *found = get_field(in, record, name);
    if (found && type_of(found) != type)
        raise_error(in, "\"%s\" must be %s, not %s.", name, kinds[type], describe(found));
    return found;
}

const char *optional_text(interp *in, value *record, const char *name) {
    value *found = optional(in, record, name, VALUE_STRING);
    return found ? string_of(found) : NULL;
}

value *need(interp *in, value *record, const char *name, value_type type) {
    value *found = optional(in, record, name, type);
    if (!found)
        raise_error(in, "\"%s\" is missing.", name);
    return found;
}

double need_number(interp *in, value *record, const char *name) {
    return number_of(need(in, record, name, VALUE_NUMBER));
}

size_t need_count(interp *in, value *record, const char *name, size_t least, size_t most) {
    double x = need_number(in, record, name);
    if (x != floor(x) || x < (double)least || x > (double)most)
        raise_error(in, "\"%s\" must be a whole number from %zu to %zu, not %g.", name, least, most,
                    x);
    return (size_t)x;
}

bool need_flag(interp *in, value *record, const char *name) {
    return number_of(need(in, record, name, VALUE_BOOL)) != 0;
}

const char *need_text(interp *in, value *record, const char *name) {
    return string_of(need(in, record, name, VALUE_STRING));
}

/* The choices end after `count`, or at a NULL. */
static size_t choice_of(interp *in, value *given, const char *name, size_t count,
                        const char *const *choices) {
    for (size_t k = 0; type_of(given) == VALUE_STRING && k < count && choices[k]; k++)
        if (strcmp(choices[k], string_of(given)) == 0)
            return k;
    raise_error(in, "\"%s\" cannot be %s.", name, brief_text(in, given));
}

size_t need_choice(interp *in, value *record, const char *name, size_t count,
                   const char *const *choices) {
    return choice_of(in, need(in, record, name, VALUE_STRING), name, count, choices);
}

static double element_of(interp *in, value *given, const mp_field *field) {
    if (field->type == MP_LABELS)
        return (double)choice_of(in, given, field->name, SIZE_MAX, field->labels);
    bool is_number = type_of(given) == VALUE_NUMBER;
    if (field->type == MP_TRUTHS
            ? type_of(given) == VALUE_BOOL || (is_number && isnan(number_of(given)))
            : is_number)
        return number_of(given);
    raise_error(in, "\"%s\" has %s in place of %s.", field->name, describe(given),
                field->type == MP_TRUTHS ? "true or false" : "a number");
}

void read_block(interp *in, value *given, const mp_field *field, mp_dims dims, size_t stride,
                double *out) {
    if (dims.rank == 0) {
        *out = element_of(in, given, field);
        return;
    }
    size_t count = dims.lengths[0];
    if (type_of(given) != VALUE_LIST || list_length(in, given) != count)
        raise_error(in, "\"%s\" has %s in place of a list of %zu.", field->name,
                    type_of(given) == VALUE_LIST
                        ? scratch_text(in, "a list of %zu", list_length(in, given))
                        : describe(given),
                    count);
    memmove(dims.lengths, dims.lengths + 1, --dims.rank * sizeof(size_t));
    stride = stride ? stride : mp_dims_size(&dims);
    for (size_t i = 0, mark = pool_mark(in); i < count; i++, pool_drain(in, mark)) {
        interp_poll(in);
        read_block(in, list_item(in, given, i), field, dims, 0, out + i * stride);
    }
}

void need_block(interp *in, value *record, const char *name, mp_dims dims, size_t stride,
                double *out) {
    read_block(in, need(in, record, name, VALUE_LIST), &(mp_field){.name = name}, dims, stride,
               out);
}

mp_vector need_numbers(interp *in, value *record, const char *name) {
    size_t count = list_length(in, need(in, record, name, VALUE_LIST));
    double *data = scratch(in, count, sizeof *data);
    need_block(in, record, name, (mp_dims){1, {count}}, 0, data);
    return (mp_vector){count, data};
}

const char **need_texts(interp *in, value *record, const char *name, bool gaps, size_t *count) {
    value *list = need(in, record, name, VALUE_LIST);
    *count = list_length(in, list);
    const char **texts = scratch(in, *count + 1, sizeof *texts);
    for (size_t k = 0; k < *count; k++) {
        value *item = list_item(in, list, k);
        if (type_of(item) == VALUE_STRING)
            texts[k] = string_of(item);
        else if (!gaps || type_of(item) != VALUE_NOTHING)
            raise_error(in, "\"%s\" must hold strings, not %s.", name, describe(item));
    }
    return texts;
}
