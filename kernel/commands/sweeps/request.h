/* The arguments of an analysis, sorted by where they go. */
#ifndef SWEEPS_REQUEST_H
#define SWEEPS_REQUEST_H

#include "commands/sweeps/analysis.h"

typedef enum role { FOR_FUNCTION, FOR_SYSTEM, FOR_OPTION, FOR_VIEW, FOR_SHARING } role;

typedef struct entry {
    const argument *arg; /* with a symbol spelt out */
    size_t position;     /* among the arguments of the call */
    role role;
    nature nature;
    setting setting; /* with the value that it has now */
    bool sweeps, is_marked, is_tied;
} entry;

typedef struct request {
    call *c;
    const analysis *analysis; /* for this kind of system */
    value *subject;           /* a system, or a function that returns one */
    size_t count;
    entry *entries;
    size_t axis_count;
    entry *swept[2];
    mp_options defaults;
    bool is_flow;
} request;

request read_request(call *c);
/* In a sweep, lets an option that can be swept be a function of the subject's arguments. */
void tie_options(request *q);
/* The settings of one role, the general before the particular. */
size_t gather_settings(const request *q, role wanted, setting **out);
const entry *find_option(const request *q, const char *name); /* NULL if it was left out */

/* The session's team, and the checkpoint that the call names. */
mp_sharing request_sharing(const request *q);

/* A record of the options used, defaults included, or of the view options given. */
value *settings_record(const request *q, role wanted, const mp_system *system);
/* The system and its settings in a line. A swept parameter has a dot in place of its value. */
const char *request_caption(request *q, value *settings);
/* `text` with a dot for each number that `other` has otherwise. NULL if their words differ too. */
const char *differences_dotted(interp *in, const char *text, const char *other);
/* As typed, or that of its formal if it was given by position. */
const char *entry_name(const entry *e);
/* The name of an option as typed, without "option." before it. */
const char *option_name(const entry *e);

/* The system, and then its case, with the values that the entries have now. The case belongs to
 * the caller. */
value *request_system(const request *q);
mp_case *request_case(const request *q, value *system);

/* Gives each swept entry the value at `share` of the way along its range. */
void sample_ranges(request *q, double share);
/* Runs `attempt` at several places along the ranges until it raises no error, and returns what it
 * made; else raises the first error. */
value *try_samples(request *q, value *(*attempt)(request *q, void *data), void *data);

/* Sets `defaults`, and the points of each axis, from the core's estimate of the cost. Gives the
 * system at one of the points. */
value *pick_defaults(request *q, double points[2]);

/* The values of a range of which each gives a whole `thing`, such as a panel: for a..b its whole
 * numbers, or else `usual` even ones. Raises at more than `most`. */
value *few_values(call *c, const argument *arg, bool is_whole, size_t usual, size_t most,
                  const char *thing);

#endif
