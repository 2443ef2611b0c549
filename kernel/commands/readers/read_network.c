/* read_network(). It makes an ordinary network of a matrix, of edges or of coordinates, which holds
 * its numbers and does not go back to the file. */
#include "commands/readers/sheets.h"
#include "commands/systems/network.h"
#include "commands/systems/sites.h"
#include "metapop/landscape.h"

#include <string.h>

static const char *const layout_names[] = {
    [MP_MATRIX] = "a matrix", [MP_EDGES] = "a list of links", [MP_POSITIONS] = "coordinates"};

/* 0 if it is left out, or else its place among the choices, from 1. */
static int optional_choice(call *c, const char *name, const char *const *choices) {
    return arg_choice(c, name, choices, -1) + 1;
}

static const char *weights_option(call *c) {
    value *given = arg_value(c, "weights");
    bool is_false = given && type_of(given) == VALUE_BOOL && number_of(given) == 0;
    return is_false ? "" : arg_string(c, "weights", NULL);
}

static mp_landscape_options landscape_options(call *c) {
    if (arg_number(c, "missing", 0) != 0)
        raise_at(c, find_argument(c, "missing"), "missing can only be 0: no link.");
    value *names = arg_value(c, "names");
    return (mp_landscape_options){
        .layout = (mp_layout)optional_choice(
            c, "kind", (const char *[]){"matrix", "edges", "coordinates", NULL}),
        .names = names ? read_site_names(c->in, names) : NULL,
        .rescales = arg_bool(c, "normalise", false) || arg_bool(c, "balanced", false),
        .rows = (mp_rows)optional_choice(c, "rows", (const char *[]){"to", "from", NULL}),
        .blank_is_zero = find_argument(c, "missing") != NULL,
        .directed = arg_answer(c, "directed"),
        .repeats = (mp_repeats)optional_choice(c, "repeats", (const char *[]){"add", "once", NULL}),
        .weights = weights_option(c),
        .has_kernel = arg_value(c, "kernel") || arg_value(c, "scale") || arg_value(c, "cutoff"),
        .geographic = arg_answer(c, "geographic")};
}

/* An option that asks for something which this layout cannot give is an error. One that only
 * settles a doubt about another layout does no harm. */
static void check_options(call *c, const mp_sheet *sheet, mp_layout layout) {
    static const struct {
        const char *name;
        mp_layout layout;
        bool is_harmless;
    } owners[] = {{"rows", MP_MATRIX, true},       {"directed", MP_EDGES, false},
                  {"weights", MP_EDGES, false},    {"repeats", MP_EDGES, true},
                  {"kernel", MP_POSITIONS, false}, {"scale", MP_POSITIONS, false},
                  {"cutoff", MP_POSITIONS, false}, {"geographic", MP_POSITIONS, true}};
    for (size_t k = 0; k < sizeof owners / sizeof *owners; k++) {
        const argument *arg = find_argument(c, owners[k].name);
        if (!arg || owners[k].layout == layout)
            continue;
        const char *text =
            scratch_text(c->in, "%s:%zu: the file holds %s, and %s= is for %s.",
                         mp_sheet_path(sheet), mp_sheet_line(sheet, 0), layout_names[layout],
                         owners[k].name, layout_names[owners[k].layout]);
        if (!owners[k].is_harmless)
            raise_at(c, arg, "%s", text);
        write_warning(c->in, "%s It is not used.", text);
    }
    value *kernel = arg_value(c, "kernel");
    if (layout == MP_POSITIONS && !arg_value(c, "scale") &&
        (!kernel || type_of(kernel) == VALUE_STRING))
        raise_error(c->in,
                    "%s:%zu: the file holds coordinates, so say how far emigrants go: give scale=, "
                    "and perhaps kernel=. It is in the units of x and y, or in km for longitude "
                    "and latitude.",
                    mp_sheet_path(sheet), mp_sheet_line(sheet, 0));
}

static void free_landscape(void *landscape) {
    mp_landscape_free(landscape);
}

static void put_named(interp *in, part *p, const char *name, value *given) {
    if (given && part_index(p, name) < p->count)
        put_argument(in, p, part_index(p, name), given);
}

static value *run_read_network(call *c) {
    interp *in = c->in;
    mp_landscape_options options = landscape_options(c);
    mp_sheet *sheet = sheet_argument(c, true);
    mp_landscape *found = defer(in, free_landscape, scratch(in, 1, sizeof *found));
    core_check(in, mp_landscape_read(core_context(in), sheet, &options, found));
    check_options(c, sheet, found->layout);

    static const char *const kinds[] = {
        [MP_MATRIX] = "matrix", [MP_EDGES] = "edges", [MP_POSITIONS] = "coordinates"};
    value *made = new_part(
        in, found->layout == MP_MATRIX ? &matrix_kind : network_kind_named(kinds[found->layout]),
        NULL);
    part *p = object_data(made);
    double *data;
    put_named(in, p, kinds[found->layout],
              make_array(in, 2, (size_t[]){found->rows, found->columns}, &data));
    memcpy(data, found->data, found->rows * found->columns * sizeof *data);
    put_named(in, p, "names", site_names_value(in, found->names));
    put_named(in, p, "sites", make_number(in, (double)found->sites));
    put_named(in, p, "geographic", found->is_geographic ? make_bool(in, true) : NULL);
    put_named(in, p, "kernel", make_string(in, "exponential"));
    for (const char *const *name =
             (const char *[]){"sites", "normalise", "balanced", "kernel", "scale", "cutoff", NULL};
         *name; name++)
        put_named(in, p, *name, arg_value(c, *name));
    if (found->layout == MP_EDGES && !found->is_weighted)
        put_named(in, p, "normalise", make_bool(in, true));
    finish_part(in, p, 0, NULL);
    if (*found->note)
        write_text(in, "stderr", found->note);
    return made;
}

const command read_network_commands[] = {
    {.name = "read_network",
     .run = run_read_network,
     .summary = "Reads a network from a CSV file: a matrix, a list of links, or coordinates.",
     .positional = (const formal[]){{"path", "The file, of at most 256 MB."}, {0}},
     .required = 1,
     .options =
         {(const formal[]){
              {"rows", "Matrix: \"to\" if a row is a destination, \"from\" if a source."},
              {"normalise", "true rescales what leaves each site to sum to 1."},
              {"missing", "0 reads a missing entry or weight as no link."},
              {"directed", "Links: false if each runs both ways."},
              {"weights", "Links: the heading of their weights, or false for none."},
              {"repeats", "Links: \"add\" (the default) or \"once\"."},
              {"kernel", "Coordinates: \"exponential\" (the default), \"gaussian\", or a function "
                         "of distance / scale."},
              {"scale", "Coordinates: the kernel's distance, in km for longitude and latitude."},
              {"cutoff", "Coordinates: the longest link."},
              {"geographic", "Coordinates: true for longitude and latitude."},
              {"kind",
               "\"matrix\", \"edges\" or \"coordinates\", where the file could be either of two."},
              {"names",
               "The sites, in the order wanted. They name those of a file that has only numbers."},
              {"sites", "A list of cluster sizes."},
              {"balanced", "As in network()."},
              {0}},
          dialect_options},
     .details =
         "A matrix may have the names of its sites beside it, above it, or both. A list of links "
         "has a row for each, best under the header from,to,weight. Coordinates have a row for "
         "each site, under x,y or longitude,latitude.\n\nWhere the file leaves something in doubt, "
         "the error names the option that settles it. The result is a network like any other: "
         "scale can be set and swept, and later changes to the file do not reach it.",
     .example = "read_network(example_file(\"ponds.csv\"), scale=2)"},
    {0}};
