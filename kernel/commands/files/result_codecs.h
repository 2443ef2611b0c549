/* What the codecs of results and of continuations share. */
#ifndef FILES_RESULT_CODECS_H
#define FILES_RESULT_CODECS_H

#include "commands/files/archive.h"
#include "commands/sweeps/analysis.h"

/* The question that a result answers: its analysis, system, settings, view, caption and cell. */
void describe_question(const result *r, members *out);
void restore_question(interp *in, value *record, result *out);
/* The member "name", as that of an axis. */
void need_axis_name(interp *in, value *record, axis *out);

#endif
