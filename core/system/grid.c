#include "system/grid.h"

#include "base/simd.h"

static mp_status check_grid(mp_context *ctx, const mp_system *model, const mp_grid *grid) {
    const mp_form *form = mp_first_form(model);
    if (!mp_is_flow(model))
        return MP_REFUSE(ctx,
                         "diffusion acts in continuous time, and %s is a map. To put it on a grid, "
                         "use metapopulation() with network(\"lattice\")",
                         form->model->name);
    if (grid->rank < 1 || grid->rank > 2 || (grid->rank == 1 && grid->cells[0] != 1))
        return MP_REFUSE(ctx, "a grid is a line of one row, or a plane");
    if (grid->cells[0] == 0 || grid->cells[1] == 0)
        return MP_REFUSE(ctx, "a grid needs at least one cell");
    if ((double)grid->cells[0] * (double)grid->cells[1] > MP_MOST_SITES)
        return MP_REFUSE(ctx, "too many cells: the limit is 10^7");
    if (!(grid->dx >= 1e-100 && grid->dx <= 1e100))
        return MP_REFUSE(ctx,
                         "dx = %g is out of range: the side of a cell must be finite and above 0",
                         grid->dx);
    if (!(grid->dt >= 0) || isinf(grid->dt))
        return MP_REFUSE(ctx, "dt = %g is out of range: it must be finite and above 0", grid->dt);
    return MP_OK;
}

mp_status mp_system_diffusion(mp_context *ctx, const mp_system *model, const double *diffusivities,
                              mp_grid grid, mp_system **out) {
    MP_TRY(check_grid(ctx, model, &grid));
    size_t sites = grid.cells[0] * grid.cells[1];
    mp_links *links = NULL;
    mp_network *net = NULL;
    MP_TRY(mp_links_create(ctx, MP_STENCIL, sites, 2 * grid.rank, &links));
    links->grid = (mp_lattice){.rank = grid.rank,
                               .lengths = {grid.cells[2 - grid.rank], grid.cells[1]},
                               .periodic = grid.periodic,
                               .balanced = true};
    MP_TRY(mp_network_of(ctx, (mp_clusters){1, &sites}, links, &net));
    mp_status status = mp_system_metapopulation(
        ctx, 1, &(mp_sites){sites, model, diffusivities, NULL}, net, NULL, false, out);
    mp_network_release(net);
    MP_TRY(status);
    grid.dt = grid.adaptive ? 0 : grid.dt;
    (*out)->grid = grid;
    return MP_OK;
}

const double *mp_diffusivities(const mp_system *system) {
    return mp_lane_diffusivities(&(mp_lane){system, system->values});
}

double mp_largest_step(const mp_grid *grid, size_t components, const double *diffusivities) {
    double largest = 0;
    for (size_t c = 0; c < components; c++)
        largest = fmax(largest, diffusivities[c]);
    return grid->dx * grid->dx / (2 * (double)grid->rank * largest);
}

bool mp_same_grid(const mp_grid *a, const mp_grid *b) {
    return a->rank == b->rank && a->cells[0] == b->cells[0] && a->cells[1] == b->cells[1] &&
           a->dx == b->dx && a->dt == b->dt && a->periodic == b->periodic &&
           a->adaptive == b->adaptive;
}

mp_status mp_check_diffusion(mp_context *ctx, const mp_lane *lane) {
    const mp_grid *grid = &lane->system->grid;
    const double *own = mp_lane_diffusivities(lane);
    size_t components = mp_first_form(lane->system)->shape.components;
    for (size_t c = 0; c < components; c++)
        if (!(own[c] >= 0) || isinf(own[c]))
            return MP_REFUSE(
                ctx, "D = %.10g is out of range: a diffusivity must be finite and at least 0",
                own[c]);
    double limit = mp_largest_step(grid, components, own);
    if (grid->dt > limit * (1 + 1e-12))
        return MP_REFUSE(ctx,
                         "dt = %g is unstable: the largest stable step is dx^2 / (%zu max D) = "
                         "%.4g. Take a shorter one, or leave dt out to have one chosen",
                         grid->dt, 2 * grid->rank, limit);
    return MP_OK;
}

/* `count` cells of `lanes` numbers, whose neighbours lie at these offsets. */
MP_VECTORISED(static, add_laplacian,
              (size_t count, size_t lanes, const double *weights, const ptrdiff_t *offsets,
               const double *x, double *rates),
              (count, lanes, weights, offsets, x, rates)) {
    const double *up = x + offsets[0], *down = x + offsets[1], *left = x + offsets[2],
                 *right = x + offsets[3];
    if (lanes == 1) {
        double weight = *weights;
        MP_EACH (i, count)
            rates[i] += weight * ((up[i] + down[i]) + (left[i] + right[i]) - 4 * x[i]);
        return;
    }
    for (size_t at = 0; at < count * lanes; at += lanes)
        MP_EACH (lane, lanes) {
            size_t i = at + lane;
            rates[i] += weights[lane] * ((up[i] + down[i]) + (left[i] + right[i]) - 4 * x[i]);
        }
}

static ptrdiff_t to_neighbour(const mp_grid *grid, size_t axis, size_t place, ptrdiff_t side) {
    return (ptrdiff_t)mp_fold((ptrdiff_t)place + side, grid->cells[axis], grid->periodic) -
           (ptrdiff_t)place;
}

void mp_add_diffusion(const mp_engine *e, size_t component, const double *x, double *rates) {
    const mp_grid *grid = &e->system->grid;
    size_t columns = grid->cells[1], lanes = e->lanes;
    ptrdiff_t cell = (ptrdiff_t)lanes, line = cell * (ptrdiff_t)columns;
    double weights[MP_MOST_LANES];
    for (size_t i = 0; i < lanes; i++)
        weights[i] = mp_lane_diffusivities(&e->points[i])[component] / (grid->dx * grid->dx);
    for (size_t row = 0; row < grid->cells[0]; row++)
        /* The first cell, those between, and the last. */
        for (size_t column = 0, count; column < columns; column += count) {
            count = column == 0 || column + 1 == columns ? 1 : columns - 2;
            const ptrdiff_t offsets[] = {
                line * to_neighbour(grid, 0, row, -1), line * to_neighbour(grid, 0, row, 1),
                cell * to_neighbour(grid, 1, column, -1), cell * to_neighbour(grid, 1, column, 1)};
            size_t at = (row * columns + column) * lanes;
            add_laplacian(count, lanes, weights, offsets, x + at, rates + at);
        }
}
