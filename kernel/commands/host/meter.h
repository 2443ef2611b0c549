/* The progress of a cell in words. A thread reads the counters, and has work that lasts over a
 * second shown until it ends. */
#ifndef HOST_METER_H
#define HOST_METER_H

#include "commands/host/driver.h"
#include "metapop/progress.h"

typedef struct meter meter;

/* NULL when out of memory. The output must outlive it. */
meter *meter_create(const session_output *output);
void meter_free(meter *m);
mp_progress *meter_counters(meter *m);

/* Nothing is shown outside a cell. */
void meter_switch(meter *m, bool is_in_cell);
/* Other output goes between these. A bar is taken away first if its work has ended, or if it stands
 * on the last line of a terminal. */
void meter_hold(meter *m);
void meter_release(meter *m);

#endif
