#include "commands/readers/sheets.h"

#include "commands/host/host.h"
#include "commands/host/paths.h"

const formal dialect_options[] = {
    {"separator", "\",\", \";\", \"\\t\", \"|\" or \" \"; by default the file shows it."},
    {"decimal", "\".\" or \",\". Needed only where 1.234 could be read both ways."},
    {"header", "Whether the first row names the columns. Needed only where that is in doubt."},
    {"skip", "The lines above the data. By default a title is recognised."},
    {0}};

mp_answer arg_answer(call *c, const char *name) {
    return !find_argument(c, name) ? MP_UNSAID : arg_bool(c, name, false) ? MP_YES : MP_NO;
}

static char arg_character(call *c, const char *name, const char *const *choices) {
    if (!find_argument(c, name))
        return '\0';
    return choices[arg_choice(c, name, choices, 0)][0];
}

static void free_sheet(void *sheet) {
    mp_sheet_free(sheet);
}

mp_sheet *sheet_argument(call *c, bool is_wide) {
    mp_dialect dialect = {.separator = arg_character(
                              c, "separator", (const char *[]){",", ";", "\t", "|", " ", NULL}),
                          .decimal = arg_character(c, "decimal", (const char *[]){".", ",", NULL}),
                          .header = arg_answer(c, "header"),
                          .has_skip = find_argument(c, "skip") != NULL,
                          .skip = arg_count(c, "skip", 0, 0, MP_MOST_SHEET_BYTES),
                          .is_wide = is_wide};
    mp_sheet *sheet = NULL;
    core_check(c->in, mp_sheet_read(core_context(c->in), arg_path(c, "path"), dialect, &sheet));
    return defer(c->in, free_sheet, sheet);
}
