/* A hash table from names to values. A zeroed table is empty. */
#ifndef LANGUAGE_NAMES_H
#define LANGUAGE_NAMES_H

#include "language/interp.h"

typedef struct name_entry name_entry;
typedef struct name_table {
    name_entry **buckets;
    size_t bucket_count, count;
} name_table;

value *name_table_get(const name_table *names, const char *name);
/* Copies the name and retains the value. False when out of memory. */
bool name_table_set(name_table *names, const char *name, value *meaning);
/* False if there was no such name. */
bool name_table_remove(name_table *names, const char *name);
/* Writes all `count` names to `out`. */
void name_table_list(const name_table *names, const char **out);
void name_table_free(name_table *names);

#endif
