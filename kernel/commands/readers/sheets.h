/* What the commands that read delimited text share. */
#ifndef READERS_SHEETS_H
#define READERS_SHEETS_H

#include "language/call.h"
#include "metapop/sheet.h"

/* separator, decimal, header and skip. */
extern const formal dialect_options[];

/* The file that `path` names, read with those options. It belongs to the pool. */
mp_sheet *sheet_argument(call *c, bool is_wide);
/* An option that is true, false or left out. */
mp_answer arg_answer(call *c, const char *name);

#endif
