/* Figures of plain lists and records. They belong to the current pool. */
#ifndef SHOW_PLOT_LISTS_H
#define SHOW_PLOT_LISTS_H

#include "commands/show/present.h"

typedef enum matrix_view { MATRIX_BY_SHAPE, MATRIX_AS_LINES, MATRIX_AS_MAP } matrix_view;

typedef struct list_plot {
    value *x;          /* NULL to count from 1 */
    value *y;          /* numbers, complex numbers, or a list of lists */
    value *labels;     /* a list with one for each line; may be NULL */
    const char *name;  /* of what y holds; may be NULL */
    const char *label; /* of a map, in place of the name; may be NULL */
    matrix_view matrix;
} list_plot;

/* NULL if y is nothing that can be drawn. */
figure *plot_lists(interp *in, const list_plot *request);
/* z[i][j] at x[i] and y[j]; x, y and name may be NULL. */
figure *plot_matrix(interp *in, value *x, value *y, value *matrix, const char *name);
/* The fields of numbers of a record of columns, or of a list of records, against the first. NULL
 * if there are none. */
figure *plot_columns(interp *in, value *columns);

#endif
