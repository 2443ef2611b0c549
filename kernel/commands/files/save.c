/* save: a value as a file, in the format that its name ends with. load: back from JSON. */
#include "commands/show/present.h"

#include "commands/files/archive.h"
#include "commands/host/host.h"
#include "commands/host/paths.h"
#include "commands/rules/rules.h"
#include "commands/show/film_value.h"
#include "disk/draft.h"
#include "render/figure.h"
#include "render/table.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static _Noreturn void raise_unwritten(call *c, const char *path) {
    const char *cause = errno == ENOENT    ? "its folder does not exist"
                        : errno == ENOTSUP ? "it is not an ordinary file"
                                           : strerror(errno);
    raise_at(c, find_argument(c, "path"), "Cannot write %s: %s.", path, cause);
}

static draft *open_draft(call *c, const char *path) {
    draft *d = draft_open(path);
    if (!d)
        raise_unwritten(c, path);
    return defer(c->in, draft_free, d);
}

static draft *write_bytes(call *c, draft *d, const char *path, image picture) {
    if (fwrite(picture.bytes, 1, picture.length, draft_stream(d)) != picture.length)
        raise_unwritten(c, path);
    return d;
}

static draft *write_image(call *c, value *saved, const char *path, image_format format) {
    figure *f = figure_of(c->in, saved, NULL, NULL);
    if (!f)
        raise_at(c, find_argument(c, "value"), "There is no figure of %s to save.%s",
                 describe(saved), table_of(c->in, saved) ? " It can be saved as .csv." : "");
    draft *d = open_draft(c, path);
    image picture;
    figure_credit(f, CREDIT_CELL, string_of(current_cell(c->in)));
    const char *problem = figure_export(f, format, interp_get_host(c->in)->interrupt, &picture);
    if (problem) {
        interp_poll(c->in);
        raise_error(c->in, "Cannot draw the figure: %s.", problem);
    }
    defer(c->in, free, picture.bytes);
    return write_bytes(c, d, path, picture);
}

static const table *table_to_save(call *c, value *saved) {
    const table *t = table_of(c->in, saved);
    if (!t)
        raise_at(c, find_argument(c, "value"),
                 "There is no table of %s to save. Give a result, a figure, a record or a list.",
                 describe(saved));
    if (table_omission(t))
        write_warning(c->in, "Warning: %s A .json file has all.", table_omission(t));
    return t;
}

static draft *write_csv(call *c, value *saved, const char *path) {
    enum { CELLS_BETWEEN_POLLS = 20000 };
    const table *t = table_to_save(c, saved);
    draft *d = open_draft(c, path);
    size_t rows = table_rows(t), piece = CELLS_BETWEEN_POLLS / (table_columns(t) + 1) + 1;
    bool *is_complex = scratch(c->in, table_columns(t), sizeof *is_complex);
    for (size_t first = 0; first < rows; first += piece) {
        table_find_complex(t, first, first + piece, is_complex);
        interp_poll(c->in);
    }
    for (size_t first = 0; first == 0 || first < rows; first += piece) {
        if (!table_write_csv(t, is_complex, draft_stream(d), first, first + piece))
            raise_unwritten(c, path);
        interp_poll(c->in);
    }
    return d;
}

/* Frees the text. */
static draft *write_text_file(call *c, char *text, const char *path) {
    defer(c->in, free, text);
    return write_bytes(c, open_draft(c, path), path,
                       (image){.bytes = (unsigned char *)text, .length = strlen(text)});
}

static draft *write_latex(call *c, value *saved, const char *path) {
    enum { MOST_CELLS = 20000 };
    const table *t = table_to_save(c, saved);
    if ((double)table_rows(t) * (double)table_columns(t) > MOST_CELLS)
        raise_at(c, find_argument(c, "value"),
                 "This table has %zu rows of %zu cells, and a LaTeX table holds at most %d cells. "
                 "Save a part of it, or all of it as .csv.",
                 table_rows(t), table_columns(t), MOST_CELLS);
    return write_text_file(c, table_latex(t), path);
}

static draft *write_json(call *c, value *saved, const char *path) {
    draft *d = open_draft(c, path);
    write_archive(c->in, saved, draft_stream(d));
    return d;
}

static draft *write_fis(call *c, value *saved, const char *path) {
    const mp_rules *rules = get_rules(saved);
    if (!rules)
        raise_at(c, find_argument(c, "value"), "A .fis file holds a rule system, not %s.",
                 describe(saved));
    char *text = NULL;
    core_check(c->in, mp_rules_write(core_context(c->in), rules, &text));
    return write_text_file(c, text, path);
}

static draft *write_by_ending(call *c, value *saved, const char *path) {
    static const char *const endings[] = {
        [IMAGE_PNG] = ".png", [IMAGE_SVG] = ".svg", [IMAGE_PDF] = ".pdf"};
    const char *ending = strrchr(path, '.');
    if (get_film(saved)) {
        if (!ending || strcasecmp(ending, ".png") != 0)
            raise_at(c, find_argument(c, "path"),
                     "A film is an animated PNG: end the name in .png. For one frame in another "
                     "format, save a snapshot.");
        return write_bytes(c, open_draft(c, path), path, film_image(get_film(saved)));
    }
    for (image_format format = IMAGE_PNG; ending && format <= IMAGE_PDF; format++)
        if (strcasecmp(ending, endings[format]) == 0)
            return write_image(c, saved, path, format);
    if (ending && strcasecmp(ending, ".csv") == 0)
        return write_csv(c, saved, path);
    if (ending && strcasecmp(ending, ".json") == 0)
        return write_json(c, saved, path);
    if (ending && strcasecmp(ending, ".tex") == 0)
        return write_latex(c, saved, path);
    if (ending && strcasecmp(ending, ".fis") == 0)
        return write_fis(c, saved, path);
    raise_at(c, find_argument(c, "path"),
             "Cannot tell the format of \"%s\": end the name in .png, .svg, .pdf, .csv, .json or "
             ".tex%s.",
             path, get_rules(saved) ? ", or in .fis" : "");
}

/* Of a team only the leader writes. The ranks meet before, since one may still be reading the old
 * file, and after, since one may be about to read the new. */
static value *run_save(call *c) {
    const char *path = arg_path(c, "path");
    mp_team *team = host_team(c->in);
    core_check(c->in, mp_meet(core_context(c->in), team, mp_digest(0, path, strlen(path))));
    if (!team || team->rank == 0) {
        size_t mark = pool_mark(c->in);
        begin_stage(c->in, 0);
        draft *d = write_by_ending(c, arg_value(c, "value"), path);
        interp_poll(c->in); /* a cell of a table may have failed */
        if (!draft_commit(d))
            raise_unwritten(c, path);
        pool_drain(c->in, mark);
    }
    core_check(c->in, mp_meet(core_context(c->in), team, mp_digest(1, path, strlen(path))));
    return make_nothing(c->in);
}

static value *run_load(call *c) {
    return read_archive(c->in, arg_path(c, "path"));
}

const command save_commands[] = {
    {.name = "save",
     .run = run_save,
     .summary =
         "Writes a value to JSON, its figure to PNG, SVG or PDF, or its table to CSV or LaTeX.",
     .positional =
         (const formal[]){
             {"value", "A result, a figure, a film, a table, a system or plain data."},
             {"path", "The file, ending in .png, .svg, .pdf, .csv, .json, .tex or .fis."},
             {NULL, NULL}},
     .required = 2,
     .details =
         "An existing file is replaced, but only once the new one is complete.\n\nJSON holds "
         "the whole value, for load(). CSV has every row of its table, at full precision, for R "
         "and pandas; .tex has them to six digits, as a tabular. A .fis file holds a rule system, "
         "for read_fis(), MATLAB and Octave.\n\nA picture carries the cell, the seed and the "
         "version that made it. SVG and PDF keep text and lines as shapes; maps and clouds of "
         "points are images within them.",
     .example = "save(plot([1, 4, 9]), \"squares.pdf\")"},
    {.name = "load",
     .run = run_load,
     .summary = "Brings back a value that save() wrote as JSON, bit for bit.",
     .positional = (const formal[]){{"path", "The file, of at most 1 GB."}, {NULL, NULL}},
     .required = 1,
     .details = "A loaded result has the same fields, tables and pictures, also where its model is "
                "not at hand. A file holds no code: to analyse a loaded system further, define its "
                "model or load its plugin first.",
     .example =
         "save(lyapunov(model(\"ricker\"), r=2..3), \"exponents.json\")\nload(\"exponents.json\")"},
    {0}};
