/* Whether diffusion destabilises a uniform equilibrium of a flow. The equilibrium is chosen as
 * stability chooses it for the lone model, so it does not depend on the diffusivities. */
#include "analysis/choice.h"
#include "linear/dispersion.h"
#include "linear/search.h"
#include "system/grid.h"

#include <string.h>

static mp_status check_system(mp_context *ctx, const mp_system *system) {
    mp_extent extent = mp_system_extent(system);
    if (!extent.is_flow)
        return MP_REFUSE(ctx, "turing needs a flow, and this system is a map; to see whether "
                              "migration destabilises it, use stability on a metapopulation");
    if (extent.scales > 0 && extent.grid.rank == 0)
        return MP_REFUSE(ctx,
                         "turing needs continuous space: a lone flow, or one from diffusion(); "
                         "a network has modes of its own, which stability examines");
    return MP_OK;
}

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    MP_TRY(check_system(ctx, c->system));
    mp_arena arena = {.ctx = ctx};
    const mp_system *site = mp_lone_site(&arena, c->system, 0);
    mp_status status = site ? mp_check_choice(ctx, c, site) : arena.status;
    if (status == MP_OK) {
        double n = (double)mp_system_extent(site).components;
        out->dims[MP_TURING_STATE] = mp_dims_with_state((mp_dims){0}, site);
        out->dims[MP_TURING_CURVE] = (mp_dims){2, {c->options.count, 2}};
        out->dims[MP_TURING_MODES] = (mp_dims){2, {0, 2}};
        /* A search takes some 150 eigenproblems for the growth, and 8000 for the critical value. */
        double eigenproblem = n == 2 ? 0 : 300 * n * n;
        out->cost.point = 300 + 150 * eigenproblem;
        out->cost.search = mp_search_cost(site, false) + 8000 * eigenproblem;
        out->footprint = mp_linear_footprint(site, NULL);
    }
    mp_arena_free(&arena);
    return status;
}

static mp_status read_diffusivities(const mp_work *work, size_t lane, size_t count, double *out) {
    mp_vector given = mp_work_list(work, lane, MP_DIFFUSIVITIES);
    const mp_lane *point = &work->lanes[lane];
    const double *own = point->system->grid.rank ? mp_lane_diffusivities(point) : NULL;
    if (given.count > 0 && (own || given.count != count))
        return MP_REFUSE(work->ctx,
                         "the option D is for a lone flow, with a number for each component");
    for (size_t k = 0; k < count; k++) {
        out[k] = own ? own[k] : given.count ? given.data[k] : 1;
        if (!(out[k] >= 0) || isinf(out[k]))
            return MP_REFUSE(work->ctx, "D = %g is out of range: it must be finite and at least 0",
                             out[k]);
    }
    return MP_OK;
}

/* Far enough to show the peak, and the end of the band that grows. */
static mp_status find_curve_end(mp_context *ctx, const mp_dispersion *d, mp_wave fastest,
                                mp_onset onset, double *end) {
    double rate = 0, most = 0;
    for (size_t k = 0; k < d->order * d->order; k++)
        rate = fmax(rate, fabs(d->jacobian[k]));
    for (size_t k = 0; k < d->order; k++)
        most = fmax(most, d->diffusivities[k]);
    double usual = isnormal(rate / most) ? sqrt(rate / most) : 1;
    *end = 2 * (isnormal(fastest.number)     ? fastest.number
                : isinf(fastest.number)      ? 2 * usual
                : isnormal(onset.wavenumber) ? onset.wavenumber
                                             : usual);
    for (int tries = 0; tries < 40 && isfinite(fastest.number) && most > 0; tries++) {
        mp_wave wave;
        MP_TRY(mp_wave_at(ctx, d, *end / 1.15, &wave));
        if (wave.growth < 0)
            break;
        *end *= 1.1;
    }
    return MP_OK;
}

/* Fills in the growth beside each wavenumber of a field. */
static mp_status fill_pairs(mp_context *ctx, const mp_dispersion *d, size_t count, double *pairs) {
    for (size_t k = 0; k < count; k++) {
        mp_wave wave;
        MP_TRY(mp_poll(ctx));
        MP_TRY(mp_wave_at(ctx, d, pairs[2 * k], &wave));
        pairs[2 * k + 1] = wave.growth;
    }
    return MP_OK;
}

/* On N cells between walls, differences give m half waves the number (2 / dx) sin(m pi / 2N). A
 * periodic grid holds only whole waves. */
static mp_status list_grid_waves(mp_work *work, size_t lane, const mp_dispersion *d, double end) {
    const mp_grid *grid = &work->lanes[lane].system->grid;
    size_t cells = grid->cells[grid->cells[1] > grid->cells[0]];
    double dx = grid->dx;
    double angle = M_PI / (double)cells / (grid->periodic ? 1 : 2);
    size_t count = (size_t)(asin(fmin(end * dx / 2, 1)) / angle + 1e-9) + 1;
    count = count < cells ? count : cells;
    MP_TRY(mp_output_resize(work, lane, MP_TURING_MODES, (mp_dims){2, {count, 2}}));
    double *pairs = mp_output(work, lane, MP_TURING_MODES);
    for (size_t m = 0; m < count; m++)
        pairs[2 * m] = 2 / dx * sin((double)m * angle);
    return fill_pairs(work->ctx, d, count, pairs);
}

static mp_status report(mp_work *work, size_t lane, const mp_choice *chosen, const mp_dispersion *d,
                        mp_onset onset) {
    mp_instability kind;
    mp_wave fastest;
    MP_TRY(mp_classify_instability(work->ctx, d, &kind, &fastest));
    memcpy(mp_output(work, lane, MP_TURING_STATE), chosen->state, d->order * sizeof(double));
    *mp_output(work, lane, MP_TURING_KIND) = kind;
    *mp_output(work, lane, MP_TURING_CRITICAL) = onset.diffusivity;
    *mp_output(work, lane, MP_TURING_WAVENUMBER) = onset.wavenumber;
    *mp_output(work, lane, MP_TURING_ABOVE) = onset.is_above;
    *mp_output(work, lane, MP_TURING_GROWTH) = fastest.growth;
    *mp_output(work, lane, MP_TURING_FASTEST) = fastest.number;
    *mp_output(work, lane, MP_TURING_CHOICES) = (double)chosen->among;
    size_t count = work->options->count;
    if (count < 2)
        return MP_OK;
    double end, *curve = mp_output(work, lane, MP_TURING_CURVE);
    MP_TRY(find_curve_end(work->ctx, d, fastest, onset, &end));
    for (size_t k = 0; k < count; k++)
        curve[2 * k] = end * (double)k / (double)(count - 1);
    MP_TRY(fill_pairs(work->ctx, d, count, curve));
    return work->lanes[lane].system->scale_count ? list_grid_waves(work, lane, d, end) : MP_OK;
}

static mp_status run(mp_work *work) {
    mp_lane lanes[MP_MOST_LANES] = {0};
    mp_choice chosen[MP_MOST_LANES] = {0};
    const mp_system *site = mp_lone_site(work->arena, work->lanes->system, 0);
    MP_TRY(work->arena->status);
    for (size_t i = 0; i < work->width; i++)
        lanes[i] = (mp_lane){site, work->lanes[i].values};
    MP_TRY(mp_choose_equilibria(work, lanes, NULL, work->options->at, chosen));
    mp_linear linear;
    MP_TRY(mp_linearise_choices(work, lanes, chosen, &linear));

    /* The Jacobian and the other diffusivities decide the critical value, which lanes share. */
    size_t n = linear.order;
    double *jacobian = mp_doubles(work->arena, n * n), *rates = mp_doubles(work->arena, 2 * n);
    MP_TRY(work->arena->status);
    mp_dispersion d = {n, jacobian, rates};
    mp_onset onset = {0};
    bool known = false;
    for (size_t lane = 0; lane < work->count; lane++) {
        if (!chosen[lane].state) {
            mp_fail_without_choice(work, lane);
            continue;
        }
        memcpy(rates + n, rates, n * sizeof *rates);
        mp_status status = read_diffusivities(work, lane, n, rates);
        for (size_t k = 1; k < n; k++)
            known &= rates[k] == rates[n + k];
        for (size_t k = 0; k < n * n; k++) {
            known &= jacobian[k] == linear.matrix[k * work->width + lane];
            jacobian[k] = linear.matrix[k * work->width + lane];
        }
        if (status == MP_OK && !known)
            status = mp_critical_diffusivity(work->ctx, &d, &onset);
        known = status == MP_OK;
        if (known)
            status = report(work, lane, &chosen[lane], &d, onset);
        MP_TRY(mp_fail_if_invalid(work, lane, status));
    }
    return MP_OK;
}

const mp_analysis mp_turing = {
    .fields = (const mp_field[]){MP_STATUS_FIELD,
                                 {.name = "state", .type = MP_STATES},
                                 {"kind", MP_LABELS,
                                  (const char *const[]){"stable", "turing", "wave", "hopf",
                                                        "turing-hopf", "saddle", "none", NULL}},
                                 {.name = "critical"},
                                 {.name = "wavenumber"},
                                 {.name = "above", .type = MP_TRUTHS},
                                 {.name = "growth"},
                                 {.name = "fastest"},
                                 {.name = "choices"},
                                 {.name = "curve"},
                                 {.name = "modes"},
                                 {0}},
    .shapes = "LC, -, -, -, -, -, -, -, k2, m2",
    .plan = plan,
    .run = run,
};
