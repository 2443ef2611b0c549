/* The options of analyses, and the selectors of views. */
#ifndef SWEEPS_OPTIONS_H
#define SWEEPS_OPTIONS_H

#include "commands/sweeps/analysis.h"

/* What a range does to an option: ABSENT if it does not sweep, as in only=1..5. */
nature option_nature(const char *name, bool is_flow);
/* Whether a mark can stand for its value. */
bool option_is_marked(const char *name);

/* Whether it changes only where an orbit begins. */
bool option_is_start(const char *name);

/* Overrides `options` with the settings. Its lists last as long as the pool. */
void read_options(interp *in, const mp_system *system, size_t count, const setting *settings,
                  mp_options *options);

/* Each of the three may be NULL. */
mp_selection read_selection(interp *in, const mp_system *system, value *show, value *only,
                            value *by);
/* The name of a chosen quantity, and of a chosen place ("" if there is only the one site). */
const char *selected_quantity(interp *in, const mp_system *system, const mp_selection *s,
                              size_t index);
const char *selected_place(interp *in, const mp_system *system, const mp_selection *s,
                           size_t index);
/* The selection that a result was computed with. */
mp_selection result_selection(interp *in, const result *r);

/* For the tables of commands. */
extern const formal the_system[], orbit_options[], search_seed[];
extern const char settings_help[];
/* Item `item` of a field of a result that is not swept. */
double result_number(const result *r, size_t field, size_t item);

#define STATUS_FIELD \
    { "status", "\"ok\", \"superstable\", \"diverged\" or \"failed\"." }
#define AT_OPTION                                                                             \
    {                                                                                         \
        "at", "Which coexistence equilibrium, if there are several: the nearest to a state, " \
              "\"lowest\" or "                                                                \
              "\"highest\" in the first component, or by default \"any\", the most stable."   \
    }
#define SELECTOR_OPTIONS                                                                        \
    {"show", "The components or observables, by name or number; by default all components."},   \
        {"only", "The sites: a number, a name, a list or a..b; by default all."}, {             \
        "by", "\"site\" (the default), \"cluster\" for sums by cluster, \"total\" or \"mean\"." \
    }

#endif
