/* A flow with diffusion, on a line or a plane. */
#include "commands/systems/placed.h"
#include "language/writing.h"
#include "render/document.h"
#include "render/table.h"

#include <string.h>

enum { MODEL, DIFFUSIVITY, CELLS, DX, DT, BOUNDARY, METHOD };

static const mp_system *model_of(interp *in, const part *p) {
    if (class_of(p->arguments[MODEL]) != &model_class)
        raise_error(in, "diffusion needs a model, such as model(\"generalist\"), not %s.",
                    describe(p->arguments[MODEL]));
    return part_of(p->arguments[MODEL])->system;
}

static mp_grid read_grid(interp *in, const part *p) {
    static const char *const boundaries[] = {"zero-flux", "periodic", NULL};
    static const char *const methods[] = {"ftcs", "adaptive", NULL};
    value *list = plain_list(in, p->arguments[CELLS]);
    mp_grid grid = {.rank = list ? list_length(in, list) : 1,
                    .cells = {1, 1},
                    .dx = number_for(in, "dx", p->arguments[DX]),
                    .dt = p->arguments[DT] ? number_for(in, "dt", p->arguments[DT]) : 0,
                    .periodic = choice_for(in, "boundary", p->arguments[BOUNDARY], boundaries),
                    .adaptive = choice_for(in, "method", p->arguments[METHOD], methods)};
    if (grid.rank < 1 || grid.rank > 2)
        raise_error(in, "cells must be a count for a line, or [rows, columns] for a plane, not %s.",
                    brief_text(in, list));
    for (size_t k = 0; k < grid.rank; k++)
        grid.cells[2 - grid.rank + k] = count_for(
            in, "cells", list ? list_item(in, list, k) : p->arguments[CELLS], 1, MP_MOST_SITES);
    if (p->arguments[DT] && !(grid.dt > 0))
        raise_error(in,
                    "dt = %g is out of range: it must be above 0. Leave it out to have one chosen.",
                    grid.dt);
    return grid;
}

static void build(interp *in, part *p) {
    const double *diffusivities = by_component(in, p, DIFFUSIVITY, model_of(in, p)).data;
    mp_grid grid = read_grid(in, p);
    core_check(in, mp_system_diffusion(core_context(in), model_of(in, p), diffusivities, grid,
                                       &p->system));
}

static void apply(interp *in, part *p, size_t count, const setting *settings) {
    apply_by_component(in, p, count, settings, 1U << DIFFUSIVITY, model_of);
}

const part_kind grid_kind = {
    .cls = &grid_class,
    .parameters = (const parameter[]){{"model", INNER},
                                      {"D", PLAIN},
                                      {"cells", WHOLE},
                                      {"dx", DERIVED},
                                      {"dt", DERIVED},
                                      {"boundary", OTHER},
                                      {"method", OTHER},
                                      {0}},
    .build = build,
    .apply = apply,
};

static value *run_diffusion(call *c) {
    interp *in = c->in;
    value *made = new_part(in, &grid_kind, NULL), *given = arg_value(c, "D"),
          *side = make_number(in, 50);
    part *p = object_data(made);
    put_argument(in, p, MODEL, arg_value(c, "model"));
    put_argument(in, p, DIFFUSIVITY, given ? given : make_number(in, 1));
    put_argument(in, p, CELLS, make_list(in, 2, (value *[]){side, side}));
    put_argument(in, p, DX, make_number(in, 0.25));
    put_argument(in, p, BOUNDARY, make_string(in, "zero-flux"));
    put_argument(in, p, METHOD, make_string(in, "ftcs"));
    model_of(in, p);
    if (given)
        warn_if_hidden(in, p, "D");
    setting *settings;
    size_t count = settings_of_call(c, made, &settings);
    finish_part(in, p, count, settings);
    return checked_part(in, made);
}

/* ---- Showing ---- */

const char *grid_text(interp *in, const part *p) {
    mp_grid grid = mp_system_extent(p->system).grid;
    writer *w = writer_new(in);
    writer_format(w, "%s with diffusion", part_text(in, p->arguments[MODEL]));
    const bool stated[] = {
        [DIFFUSIVITY] = true,       [CELLS] = true,          [DX] = true, [DT] = grid.dt > 0,
        [BOUNDARY] = grid.periodic, [METHOD] = grid.adaptive};
    for (size_t k = DIFFUSIVITY; k <= METHOD; k++)
        if (stated[k])
            writer_format(w, ", %s=%s", part_parameter(p, k).name, brief_text(in, p->arguments[k]));
    return writer_text(w);
}

static table *components_table(interp *in, value *self) {
    const mp_system *system = ((const part *)object_data(self))->system;
    const char *const *names = quantity_names(in, system);
    table *t = new_table(in);
    table_column(t, "component");
    table_column(t, "D");
    for (size_t c = 0; c < mp_system_extent(system).components; c++) {
        table_text(t, names[c]);
        table_number(t, mp_diffusivities(system)[c]);
    }
    return t;
}

static const char *method_text(interp *in, const mp_system *system) {
    mp_extent extent = mp_system_extent(system);
    double limit = mp_largest_step(&extent.grid, extent.components, mp_diffusivities(system));
    if (extent.grid.adaptive)
        return "The step adapts, to keep its error within a tolerance.";
    return scratch_text(
        in, "It is stepped by FTCS, with %s%s.",
        extent.grid.dt > 0 ? scratch_text(in, "dt = %g", extent.grid.dt)
                           : "a step that each run chooses and states",
        isfinite(limit) ? scratch_text(in, "; the largest stable step is %.4g", limit) : "");
}

static document *grid_document(interp *in, value *self) {
    const part *p = object_data(self);
    const mp_model *model = mp_system_first_model(p->system);
    mp_grid grid = mp_system_extent(p->system).grid;
    double width = (double)grid.cells[1] * grid.dx, height = (double)grid.cells[0] * grid.dx;
    document *d = new_document(in);
    document_heading(d, grid.rank == 1
                            ? scratch_text(in, "Diffusion on a line of %zu cells", grid.cells[1])
                            : scratch_text(in, "Diffusion on a plane of %zu × %zu cells",
                                           grid.cells[0], grid.cells[1]));
    document_equations(d, "\\frac{\\partial X}{\\partial t} = F(X) + D\\, \\nabla^2 X",
                       "dX/dt = F(X) + D laplacian X");
    document_paragraph(
        d, scratch_text(in, "The reaction F is %s.", part_text(in, p->arguments[MODEL])));
    if (model->latex)
        document_equations(d, scratch_text(in, "\\begin{aligned} %s \\end{aligned}", model->latex),
                           model->equations);
    document_paragraph(
        d, scratch_text(in, "With dx = %g it measures %s, and its boundaries are %s. %s", grid.dx,
                        grid.rank == 1 ? scratch_text(in, "%g", width)
                                       : scratch_text(in, "%g × %g", height, width),
                        string_of(p->arguments[BOUNDARY]), method_text(in, p->system)));
    document_table(d, components_table(in, self));
    return d;
}

const object_class grid_class = {
    .name = "a grid",
    .free = part_free,
    .field = part_field,
    .field_names = part_field_names,
    .call = part_call,
    .parameter_names = part_parameter_names,
    .presenter = &(const presenter){.document = grid_document, .table = components_table},
};

const command diffusion_commands[] = {
    {.name = "diffusion",
     .run = run_diffusion,
     .summary = "Puts a flow on a line or a plane, over which its components diffuse.",
     .positional =
         (const formal[]){
             {"model", "A model in continuous time."},
             {"D", "The diffusivity: one number, or one for each component; by default 1."},
             {0}},
     .required = 1,
     .options = {(const formal[]){
         {"cells", "[rows, columns] of a plane, or the count of a line; by default [50, 50]."},
         {"dx", "The side of a cell; by default 0.25."},
         {"dt", "The step of FTCS; by default each run chooses one, and states it."},
         {"boundary", "\"zero-flux\" (the default) or \"periodic\"."},
         {"method", "\"ftcs\" (the default), or \"adaptive\" for error control, which ignores dt."},
         {0}}},
     .settings = "Parameters of the model, such as b=65.",
     .details =
         "dX/dt = F(X) + D laplacian X, with the three-point or five-point Laplacian. At a "
         "zero-flux wall the missing neighbour equals the cell. FTCS is Euler's method, with every "
         "component stepped from the old fields. With dt, a run takes round(time / dt) steps, and "
         "a dt above dx^2 / (2 * dimensions * max D) is refused.\n\nEvery analysis takes a grid, "
         "and can set or sweep these arguments and the model's: D[1]=0.001..0.1. The state of a "
         "plane is a list of rows of cells, and that of a line a list of cells.",
     .example = "diffusion(model(\"generalist\", b=65), D=[0.01, 1], cells=[50, 50], dt=0.01)"},
    {0}};
