/* A table of data, as read_table() makes it. Each column is a list that knows its table, so that
 * its rows can be matched with the sites of a network by name. */
#ifndef DATA_DATASET_H
#define DATA_DATASET_H

#include "commands/show/present.h"
#include "metapop/system.h"

enum { MOST_COLUMNS = 2000 };

typedef struct data_column {
    char *heading;
    char *field; /* the heading, spelt as a name */
    element_type element;
    double *data; /* NaN where a number is missing; for text, an index into the labels */
    mp_names *texts;
    const char **labels;
} data_column;

typedef struct dataset {
    char *path;
    size_t rows, count;
    double *lines; /* of each row in the file */
    data_column *columns;
    size_t key;     /* the column of text that names the sites by its heading, or `count` */
    value *records; /* its rows, once they have been asked for */
} dataset;

extern const object_class dataset_class;
extern const presenter dataset_presenter;

/* A table whose columns are all to be set by set_column(). */
value *new_dataset(interp *in, const char *path, size_t rows, size_t count);
/* Copies a list of numbers, of truth values or of strings. A heading may be empty or repeated. */
void set_column(interp *in, dataset *d, size_t index, const char *heading, value *list);
value *column_value(interp *in, value *self, size_t index);
static inline const char *text_at(const data_column *column, size_t row) {
    return column->labels[(size_t)column->data[row]];
}

/* ---- by_site.c ---- */

/* The table with a row for each site, in their order. `names` may be NULL. */
value *dataset_by_site(interp *in, value *self, const mp_names *names, size_t sites);
/* A column in the order of the sites. Any other value is returned as it is. */
value *column_by_site(interp *in, value *given, const mp_names *names, size_t sites);
/* The same for mu or start: a list of columns, one for each component, gives a row for each site.
 */
value *columns_by_site(interp *in, value *given, const mp_names *names, mp_extent extent,
                       bool is_state);

#endif
