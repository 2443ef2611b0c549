/* The stability of a coexistence equilibrium, with and without migration.
 *
 * Where all sites can be in step, it is the homogeneous one, and its radius is the largest over the
 * network's eigenvalues g, 1 included, of that of diag((1 - mu + mu g)^moves) Df (Andrade 2016,
 * section 3.1). Where only clusters can, it is sought with each in step. Otherwise the whole system
 * is solved. In those two cases `local` is the largest radius that any site would have alone. */
#include "analysis/choice.h"
#include "linear/search.h"
#include "linear/sparse.h"

#include <string.h>

static bool lists_modes(const mp_case *c, const mp_reduction *r) {
    return c->options.count > 1 && c->system->scale_count == 1 && mp_is_homogeneous(r) &&
           r->has_modes;
}

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    const mp_grouping tries[] = {MP_OF_SITES, MP_OF_CLUSTERS};
    for (size_t k = 0; k < 2 && !out->reduction; k++) {
        mp_status status = mp_reduce(ctx, c->system, tries[k], &out->reduction);
        MP_TRY(status == MP_INVALID ? MP_OK : status);
    }
    const mp_reduction *r = out->reduction;
    bool sparse = r && mp_is_sparse(c->system, r);
    MP_TRY(sparse ? mp_sparse_check(ctx, c->system, r) : mp_linear_check(ctx, c->system, r));
    MP_TRY(mp_check_choice(ctx, c, c->system));
    out->dims[MP_STABILITY_STATE] =
        mp_dims_with_state((mp_dims){0}, r && mp_is_homogeneous(r) ? r->quotient : c->system);
    out->dims[MP_STABILITY_MODE] = mp_dims_of(2);
    size_t listed = r && lists_modes(c, r) ? r->mode_count + 1 : 0;
    out->dims[MP_STABILITY_MODES] = (mp_dims){2, {listed, 2}};
    out->dims[MP_STABILITY_RADII] = mp_dims_of(listed);
    out->dims[MP_STABILITY_CURVE] = mp_dims_of(listed ? c->options.count : 0);
    out->cost.point = 300 + (sparse ? mp_sparse_cost : mp_linear_cost)(c->system, r);
    *(mp_is_homogeneous(r) ? &out->cost.search : &out->cost.point) +=
        mp_search_cost(r ? r->quotient : c->system, false);
    /* Each number is touched a few times, not at every step, so a wider batch pays. */
    out->footprint = sparse ? INFINITY : mp_linear_footprint(c->system, r) / 4;
    return MP_OK;
}

/* The radius of each patch alone: at the chosen state if that is homogeneous, else at its own. */
static mp_status find_local(mp_work *work, const mp_choice *chosen, double *local) {
    const mp_system *system = work->lanes->system;
    bool homogeneous = mp_is_homogeneous(work->reductions[0]);
    for (size_t p = 0; p < system->patch_count && system->patches[p].first < mp_group_sites(system);
         p++) {
        mp_lane lanes[MP_MOST_LANES] = {0};
        mp_choice alone[MP_MOST_LANES] = {0};
        mp_radius radii[MP_MOST_LANES] = {0};
        const mp_system *site = mp_lone_site(work->arena, system, p);
        MP_TRY(work->arena->status);
        for (size_t i = 0; i < work->width; i++)
            lanes[i] = (mp_lane){site, work->lanes[i].values};
        if (homogeneous) {
            mp_linear linear;
            MP_TRY(mp_linearise_choices(work, lanes, chosen, &linear));
            MP_TRY(mp_linear_radii(&linear, work->count, radii));
        } else {
            MP_TRY(mp_choose_equilibria(work, lanes, NULL, MP_AT_ANY, alone));
        }
        for (size_t i = 0; i < work->count; i++)
            local[i] =
                fmax(p > 0 ? local[i] : NAN, homogeneous ? radii[i].whole : alone[i].radius.whole);
    }
    return MP_OK;
}

static void report(mp_work *work, size_t lane, const mp_choice *chosen, double local) {
    const mp_reduction *r = work->reductions[lane];
    const mp_system *system = work->lanes[lane].system;
    size_t size = mp_first_form(system)->levels * mp_first_form(system)->shape.components;
    double *state = mp_output(work, lane, MP_STABILITY_STATE);
    if (r && r->classes > 1)
        mp_reduction_expand(r, size, chosen->state, state);
    else
        memcpy(state, chosen->state, (r ? 1 : system->sites) * size * sizeof(double));
    *mp_output(work, lane, MP_STABILITY_CHOICES) = (double)chosen->among;
    *mp_output(work, lane, MP_STABILITY_LOCAL) = local;
    *mp_output(work, lane, MP_STABILITY_RADIUS) = chosen->radius.whole;
    double margin = chosen->radius.margin;
    bool is_flow = mp_is_flow(system), stable = mp_is_stable(is_flow, chosen->radius.whole, margin);
    double side = is_flow ? fabs(chosen->radius.side) : chosen->radius.side;
    *mp_output(work, lane, MP_STABILITY_STABLE) = stable;
    *mp_output(work, lane, MP_STABILITY_LOSS) = side > 0   ? MP_THROUGH_ONE
                                                : side < 0 ? MP_THROUGH_MINUS_ONE
                                                           : MP_AS_COMPLEX_PAIR;
    *mp_output(work, lane, MP_STABILITY_REGION) = stable ? MP_STABLE
                                                  : mp_is_stable(is_flow, local, margin)
                                                      ? MP_UNSTABLE_BY_MIGRATION
                                                      : MP_UNSTABLE_ALONE;
    mp_complex uniform = {r && r->has_modes && mp_is_homogeneous(r) ? 1 : NAN, 0};
    *(mp_complex *)mp_output(work, lane, MP_STABILITY_MODE) =
        chosen->radius.mode ? chosen->radius.mode->eigenvalue.value : uniform;
}

/* The radius of the uniform mode and of each other, and then of made-up modes from -1 to 1. */
static mp_status list_modes(mp_work *work, size_t lane, const mp_choice *chosen) {
    const mp_reduction *own = work->reductions[lane];
    size_t points = work->options->count, total = own->mode_count + points;
    mp_reduction *all = mp_take(work->arena, 1, sizeof *all);
    mp_mode *modes = mp_take(work->arena, total, sizeof *modes);
    MP_TRY(work->arena->status);
    memcpy(modes, own->modes, own->mode_count * sizeof *modes);
    for (size_t k = 0; k < points; k++)
        modes[own->mode_count + k].eigenvalue = (mp_eigenvalue){
            .value = {2 * (double)k / (double)(points - 1) - 1, 0}, .multiplicity = 1};
    *all = *own;
    all->modes = modes;
    all->mode_count = total;

    const mp_reduction *reductions[] = {all};
    mp_linear linear;
    mp_radius radius;
    MP_TRY(mp_linear_create(work->arena, 1, &work->lanes[lane], reductions, &linear));
    mp_engine_set(linear.engine, 0, chosen->state);
    MP_TRY(mp_linearise(&linear));
    MP_TRY(mp_linear_radii(&linear, 1, &radius));
    mp_complex *eigenvalues = (mp_complex *)mp_output(work, lane, MP_STABILITY_MODES);
    double *radii = mp_output(work, lane, MP_STABILITY_RADII),
           *curve = mp_output(work, lane, MP_STABILITY_CURVE);
    eigenvalues[0] = (mp_complex){1, 0};
    radii[0] = radius.parallel;
    for (size_t m = 0; m < total; m++) {
        double *largest = m < own->mode_count ? &radii[m + 1] : &curve[m - own->mode_count];
        *largest = -INFINITY;
        for (size_t level = 0; level < linear.engine->form->levels; level++)
            *largest = fmax(*largest, linear.radii[level * total + m]);
        if (m < own->mode_count)
            eigenvalues[m + 1] = modes[m].eigenvalue.value;
    }
    return MP_OK;
}

static mp_status run(mp_work *work) {
    const mp_reduction *r = work->reductions[0];
    mp_choice chosen[MP_MOST_LANES] = {0};
    double local[MP_MOST_LANES] = {0};
    mp_status status = mp_choose_equilibria(work, work->lanes, r ? work->reductions : NULL,
                                            work->options->at, chosen);
    if (status != MP_OK)
        return mp_is_sparse(work->lanes->system, r) ? mp_fail_if_invalid(work, 0, status) : status;
    bool known = r && mp_is_homogeneous(r) && r->has_modes;
    if (!known)
        MP_TRY(find_local(work, chosen, local));
    for (size_t lane = 0; lane < work->count; lane++)
        if (chosen[lane].state)
            report(work, lane, &chosen[lane], known ? chosen[lane].radius.parallel : local[lane]);
        else
            mp_fail_without_choice(work, lane);
    for (size_t lane = 0; lane < work->count && lists_modes(work->cases[0], r); lane++)
        if (chosen[lane].state)
            MP_TRY(list_modes(work, lane, &chosen[lane]));
    return MP_OK;
}

#define FIELDS(radius, radii, first_loss)                                                      \
    (const mp_field[]) {                                                                       \
        MP_STATUS_FIELD, {.name = "state", .type = MP_STATES}, {.name = "local"},              \
            {.name = (radius)}, {.name = "stable", .type = MP_TRUTHS},                         \
            {.name = "mode", .type = MP_COMPLEXES},                                            \
            {"loss", MP_LABELS,                                                                \
             (const char *const[]){(first_loss), "through -1", "complex pair", "none", NULL}}, \
            {"region", MP_LABELS, regions}, {.name = "modes", .type = MP_COMPLEXES},           \
            {.name = (radii)}, {.name = "curve"}, {.name = "choices"}, {                       \
            0                                                                                  \
        }                                                                                      \
    }

static const char *const regions[] = {"stable", "unstable only with migration", "unstable alone",
                                      "none", NULL};

const mp_analysis mp_stability = {.fields = FIELDS("radius", "radii", "through +1"),
                                  .flow_fields = FIELDS("growth", "growths", "through 0"),
                                  .shapes = "S|LC, -, -, -, 2, -, -, k2, k, m, -",
                                  .plan = plan,
                                  .run = run};
