/* Values as JSON files, in the format that docs/files.md fixes. Numbers, strings, lists and records
 * are their JSON selves. Anything else is an object with a "type", which a codec turns into a
 * record of simpler values and back. Whatever a codec is given comes from a file, and may be
 * anything. */
#ifndef FILES_ARCHIVE_H
#define FILES_ARCHIVE_H

#include "commands/show/present.h"
#include "metapop/sweep.h"

#include <stdio.h>

enum { FORMAT_VERSION = 1, MOST_FILE_BYTES = 1000000000 };
#define FORMAT_NAME "metapop"
/* The NaN that "NaN" stands for, unless the file lists others. */
#define USUAL_NAN UINT64_C(0x7ff8000000000000)

typedef struct definition {
    const mp_model *model;
    size_t components;
    value *description; /* while writing */
} definition;

/* What the values of one file share: the definitions of their models. */
typedef struct archive {
    interp *in;
    size_t count;
    definition *definitions;
} archive;

archive *archive_new(interp *in); /* it belongs to the pool */
void add_definition(archive *a, definition added);
/* Adds the model that a file describes: one that is loaded and the same, or else a stand-in. */
void read_definition(archive *a, value *description);

/* A record in the making. It lasts as long as the pool. */
enum { MOST_MEMBERS = 32 };
typedef struct members {
    interp *in;
    size_t count;
    const char *names[MOST_MEMBERS];
    value *items[MOST_MEMBERS];
} members;

/* A NULL item or text is left out. */
void put(members *m, const char *name, value *item);
void put_number(members *m, const char *name, double number);
void put_flag(members *m, const char *name, bool truth);
void put_text(members *m, const char *name, const char *text);
/* A nested list of numbers, which it does not copy. Items of the first dimension lie `stride`
 * apart, or next to each other if that is 0. */
void put_block(members *m, const char *name, const double *data, mp_dims dims, size_t stride);
value *record_of(const members *m);
/* A list of strings, with nothing for each that is NULL. */
value *texts_value(interp *in, size_t count, const char *const *texts);

typedef struct codec {
    const char *type;
    const object_class *cls;             /* of the values that it takes; or else ... */
    bool (*takes)(interp *in, value *v); /* ... a test for them */
    void (*describe)(archive *a, value *v, members *out);
    value *(*restore)(archive *a, value *record);
} codec;

/* Tables of them, each ended by one without a type. */
extern const codec plain_codecs[], part_codecs[], rule_codecs[], result_codecs[],
    continuation_codecs[], table_codecs[], figure_codecs[];
/* NULL if there is none. */
const codec *codec_of(interp *in, value *v);
const codec *codec_named(const char *type);

/* Each raises unless the record has such a member. */
value *need(interp *in, value *record, const char *name, value_type type);
double need_number(interp *in, value *record, const char *name);
size_t need_count(interp *in, value *record, const char *name, size_t least, size_t most);
bool need_flag(interp *in, value *record, const char *name);
const char *need_text(interp *in, value *record, const char *name);
size_t need_choice(interp *in, value *record, const char *name, size_t count,
                   const char *const *choices);
/* NULL if it is left out. */
value *optional(interp *in, value *record, const char *name, value_type type);
const char *optional_text(interp *in, value *record, const char *name);
/* The reverse of put_block(). `field` says how its elements read. */
void read_block(interp *in, value *given, const mp_field *field, mp_dims dims, size_t stride,
                double *out);
void need_block(interp *in, value *record, const char *name, mp_dims dims, size_t stride,
                double *out);
/* A list of numbers of any length, which lasts as long as the pool. */
mp_vector need_numbers(interp *in, value *record, const char *name);
/* A list of strings, ended by NULL. With `gaps`, an item may be nothing, and is then NULL too. */
const char **need_texts(interp *in, value *record, const char *name, bool gaps, size_t *count);
/* Raises if the value cannot be saved; the stream shows any other failure. */
void write_archive(interp *in, value *saved, FILE *out);
/* An error begins with the path and the line. */
value *read_archive(interp *in, const char *path);

#endif
