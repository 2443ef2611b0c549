/* The parts of figure_of() that plot, panels and overlay use too. Figures belong to the pool. */
#ifndef SHOW_FIGURE_OF_H
#define SHOW_FIGURE_OF_H

#include "commands/show/plot_lists.h"

enum { MOST_IN_GRID = 100 };

/* Whether its presenter has a figure. */
bool draws_itself(const value *v);
/* Whether it is a list of things such as figures and results, or of such lists. */
bool lists_drawings(interp *in, value *v);
/* Raises if there is no such field. */
value *field_to_plot(interp *in, value *whole, const char *name);
_Noreturn void raise_undrawable(interp *in, value *v);
/* figure_of() each item; raises at one that has none. */
figure **figures_of(interp *in, value *list, const char *field, call *c);
/* Raises above MOST_IN_GRID. */
void check_panel_count(interp *in, size_t count);
/* Checks the count, panels within panels included. */
figure *grid_of(interp *in, size_t count, figure **panels, size_t columns);
/* Of lists or of a record; NULL if it is neither. */
figure *figure_of_data(interp *in, list_plot request);

#endif
