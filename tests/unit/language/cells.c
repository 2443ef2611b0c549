#include "cells.h"

#include "language/writing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

fixture *fixture_of(interp *in) {
    return interp_get_host(in)->data;
}

static void keep_shown(interp *in, value *shown, bool last) {
    fixture *f = fixture_of(in);
    snprintf(f->shown, sizeof f->shown, "%s", json_text(in, shown));
    f->shown_count++;
    f->last_count += last;
}

int fixture_create(void **state) {
    fixture *f = *state = calloc(1, sizeof *f);
    if (!f)
        return -1;
    f->in = interp_create(&(interp_host){.data = f,
                                         .show = keep_shown,
                                         .interrupt = &f->interrupt,
                                         .memory_limit = TEST_MEMORY_LIMIT});
    return f->in ? 0 : -1;
}

int fixture_free(void **state) {
    fixture *f = *state;
    interp_free(f->in);
    int leaked = f->live_things;
    free(f);
    return leaked;
}

const char *shows(fixture *f, const char *source) {
    f->shown[0] = '\0';
    if (!interp_run(f->in, source, strlen(source), NULL))
        fail_msg("%s", interp_last_error(f->in)->report);
    return f->shown;
}

const interp_error *fails(fixture *f, const char *source) {
    if (interp_run(f->in, source, strlen(source), NULL))
        fail_msg("no error in: %.200s", source);
    return interp_last_error(f->in);
}
