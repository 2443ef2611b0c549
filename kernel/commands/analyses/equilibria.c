/* The analyses of a single state. */
#include "commands/analyses/diagrams.h"
#include "commands/analyses/fuzzy_results.h"
#include "commands/systems/sites.h"

#include <string.h>

/* Each start ends at another point of a line of equilibria. */
static const char *continuum_note(const result *r, size_t count) {
    const mp_complex *values = (mp_complex *)mp_result_get(r->core, MP_FIXED_EIGENVALUES, 0).data;
    size_t singular = 0, each = mp_system_extent(result_system(r)).dimension;
    for (size_t k = 0; k < count * each; k++)
        singular += hypot(values[k].re - !is_of_flow(r), values[k].im) < 1e-9;
    return singular > 30 && count > 30
               ? " They seem to be samples of a line or surface of equilibria."
               : "";
}

static const char *negatives_note(interp *in, const result *r) {
    const mp_model *model = mp_system_first_model(result_system(r));
    bool is_left_out =
        model->is_signed && !mp_expects_negatives(model) && !get_field(in, r->settings, "box");
    const double *states = mp_result_get(r->core, MP_FIXED_STATE, 0).data;
    size_t count = mp_result_get(r->core, MP_FIXED_STABLE, 0).dims.lengths[0];
    for (size_t k = 0; k < count * mp_system_extent(result_system(r)).dimension; k++)
        is_left_out &= states[k] >= 0;
    return is_left_out ? " For negative ones too, give a box." : "";
}

static const char *equilibria_verdict(interp *in, const result *r) {
    static const char *const places[] = {"", "the whole system", "states with each cluster in step",
                                         "states with all sites in step"};
    size_t count = mp_result_get(r->core, MP_FIXED_STABLE, 0).dims.lengths[0];
    size_t search = (size_t)result_number(r, MP_FIXED_SEARCH, 0),
           starts = (size_t)result_number(r, MP_FIXED_STARTS, 0);
    const char *method =
        starts == 0
            ? "from the model's closed forms"
            : scratch_text(in, "by Newton's method from %zu starts, which may miss some", starts);
    return scratch_text(in, "%zu equilibri%s%s%s, %s.%s%s%s", count, count == 1 ? "um" : "a",
                        search == 0   ? ""
                        : search == 1 ? " of "
                                      : " among ",
                        places[search], method, steps_note(in, r, count), continuum_note(r, count),
                        negatives_note(in, r));
}

const char *choice_remark(interp *in, const result *r, size_t field, const char *most_stable) {
    value *at = get_field(in, r->settings, "at");
    double count = result_number(r, field, 0);
    if (!(count > 1))
        return "";
    if (!at || (type_of(at) == VALUE_STRING && strcmp(string_of(at), "any") == 0))
        return scratch_text(in, " Of %.0f coexistence equilibria it is %s; at= picks another.",
                            count, most_stable);
    return scratch_text(in, " Of %.0f coexistence equilibria it is the %s.", count,
                        type_of(at) == VALUE_STRING ? string_of(at) : "nearest to the state given");
}

static const char *stability_verdict(interp *in, const result *r) {
    const char *choice = choice_remark(in, r, MP_STABILITY_CHOICES, "the most stable");
    static const char *const ways[] = {"through +1", "through -1", "as a complex pair"};
    mp_region region = (mp_region)result_number(r, MP_STABILITY_REGION, 0);
    mp_loss loss = (mp_loss)result_number(r, MP_STABILITY_LOSS, 0);
    if (region == MP_STABLE)
        return scratch_text(in, "The equilibrium is stable.%s", choice);
    if (fabs(result_number(r, MP_STABILITY_RADIUS, 0) - !is_of_flow(r)) < 1e-9)
        return "The equilibrium is neutral: its eigenvalues cannot tell whether it is stable. If a "
               "total is conserved, use that to drop an equation.";
    double re = result_number(r, MP_STABILITY_MODE, 0), im = result_number(r, MP_STABILITY_MODE, 1);
    const char *mode = isnan(re) || mp_system_extent(result_system(r)).scales == 0 ? ""
                       : re == 1
                           ? ", in the uniform mode"
                           : scratch_text(in, ", in the mode with network eigenvalue %.4g%s", re,
                                          im != 0 ? scratch_text(in, " ± %.4gi", fabs(im)) : "");
    return scratch_text(in, "The equilibrium is unstable%s: it is lost %s%s.%s",
                        region == MP_UNSTABLE_BY_MIGRATION ? " only with migration" : "",
                        is_of_flow(r) && loss == MP_THROUGH_ONE ? "through 0" : ways[loss], mode,
                        choice);
}

static const char *demography_verdict(interp *in, const result *r) {
    return scratch_text(
        in,
        "When rare, the population is multiplied by %.4g in a step, and by %.4g in a generation.",
        result_number(r, MP_DEMOGRAPHY_GROWTH, 0), result_number(r, MP_DEMOGRAPHY_R0, 0));
}

/* The stable age distribution and the reproductive values by class, with a line for each site. */
static figure *demography_figure(interp *in, const result *r, call *c) {
    static const size_t fields[] = {MP_DEMOGRAPHY_AGES, MP_DEMOGRAPHY_VALUES};
    static const char *const labels[] = {"stable age distribution", "reproductive value"};
    (void)c;
    if (r->axis_count > 0)
        return NULL;
    const mp_system *system = result_system(r);
    size_t classes = mp_system_extent(system).components, sites = mp_system_extent(system).sites;
    const char **names = scratch(in, classes, sizeof *names);
    for (size_t k = 0; k < classes; k++)
        names[k] = symbol_of(in, quantity_names(in, system)[k]);
    figure *panels[2];
    for (size_t k = 0; k < 2; k++) {
        const double *data = mp_result_get(r->core, fields[k], 0).data;
        figure *f = panels[k] = new_figure(in);
        for (size_t site = 0; site < sites; site++)
            figure_line(f, classes, (samples){0}, (samples){.data = data + site * classes},
                        (style){.label = sites > 1 ? site_label(in, system, site) : NULL});
        figure_restyle(f, TRACE_BOTH);
        figure_tick_names(f, AXIS_X, classes, names);
        figure_label(f, AXIS_X, "class");
        figure_label(f, AXIS_Y, labels[k]);
    }
    return as_panels(in, 2, panels, 0);
}

const command equilibrium_commands[] = {
    {.name = "evaluate",
     .run = run_analysis,
     .data = &(const analysis){.core = &mp_evaluate,
                               .resolution = {401, 101},
                               .main_field = MP_STEP_NEXT,
                               .figure = evaluate_figure},
     .summary = "One step from a state, or the rates of a flow there, with the Jacobian.",
     .positional =
         (const formal[]){{"system", "A model, a metapopulation, or a function that returns one."},
                          {"state",
                           "Taken exactly; by default the model's start. A range sweeps it, "
                           "and so does state[1]=a..b."},
                          {0}},
     .required = 1,
     .options = {NULL, NULL, view_options, sweep_options},
     .settings = settings_help,
     .formula =
         "next = F(state), and jacobian[i][j] = dF[i] / dx[j]; a flow gives its rates f(state)",
     .details =
         "The Jacobian lists site after site, each with its components; above 1024 unknowns it is "
         "left empty. Each observable of the model at the state is a field too.",
     .fields = (const formal[]){{"next", "The state one step later."},
                                {"rates", "In its place for a flow: the rates of change."},
                                {"jacobian", "Their derivatives by the state."},
                                {"eigenvalues", "Its eigenvalues, the least stable first."},
                                STATUS_FIELD,
                                {0}},
     .example = "evaluate(model(\"competition\"), [0.5, 0.4])"},
    {.name = "equilibria",
     .run = run_analysis,
     .data = &(const analysis){.core = &mp_equilibria,
                               .compares_sites = true,
                               .resolution = {401, 101},
                               .row_field = MP_FIXED_STATE,
                               .is_list = true,
                               .figure = equilibria_figure,
                               .verdict = equilibria_verdict},
     .summary = "Lists the equilibria, stable or not.",
     .positional = the_system,
     .required = 1,
     .options =
         {(const formal[]){
              {"box",
               "Where to look: [low, high], or one such pair for each component. "
               "By default, all non-negative states; for a model whose states change sign, all."},
              {0}},
          search_seed, view_options, sweep_options},
     .settings = settings_help,
     .formula = "a map:  F(x) = x, stable if every eigenvalue of DF(x) has modulus below 1\n"
                "a flow: f(x) = 0, stable if every eigenvalue of Df(x) has a negative real part",
     .details =
         "A lone model's plugin may list them all. Otherwise Newton's method starts from the known "
         "ones, from an orbit and from seeded random states. Above 12 unknowns it looks only "
         "among states with each cluster in step, if there are such.\n\nA fuzzy state is searched "
         "one level at a time. Fixed levels that lie one inside another make a fixed point with "
         "steps, at any alpha; each such nesting is listed once.\n\nplot() draws the "
         "eigenvalues in the complex plane. One range draws the states, and two count the stable "
         "equilibria.",
     .fields = (const formal[]){{"state", "Of each equilibrium: its state."},
                                {"eigenvalues", "Those of the whole Jacobian there."},
                                {"radius", "The largest modulus among them."},
                                {"growth", "In its place for a flow: the largest real part."},
                                {"stable", "Whether the radius is below 1, or the growth below 0."},
                                {"kind", "A stable or unstable node or focus, a saddle, or "
                                         "non-hyperbolic; \"none\" where there is no Jacobian."},
                                {"search", "Of the whole result: where it looked."},
                                {"starts", "The number of starts of Newton's method."},
                                STATUS_FIELD,
                                {0}},
     .example = "equilibria(model(\"competition\", r1=1.8, r2=2, beta1=1))"},
    {.name = "stability",
     .run = run_analysis,
     .data = &(const analysis){.core = &mp_stability,
                               .compares_sites = true,
                               .resolution = {401, 301},
                               .main_field = MP_STABILITY_RADIUS,
                               .count = 201,
                               .first_detail = MP_STABILITY_MODES,
                               .counts_details = true,
                               .failure = "no coexistence",
                               .figure = stability_figure,
                               .verdict = stability_verdict},
     .summary = "Is the coexistence equilibrium stable, with and without migration?",
     .positional = the_system,
     .required = 1,
     .options = {(const formal[]){AT_OPTION, {0}}, search_seed, view_options, sweep_options},
     .settings = settings_help,
     .formula =
         "radius = the largest, over the network's eigenvalues g, of the spectral radius of\n"
         "         diag((1 - mu + mu g)^moves) Df",
     .details = "Where sites differ it solves the whole system; state then lists every site, and "
                "local is the largest radius of any site alone.\n\nWhere a species is absent use "
                "equilibria, and for a Leslie model demography.",
     .fields =
         (const formal[]){
             {"state", "The equilibrium."},
             {"local", "The radius, or the growth, without migration."},
             {"radius", "The spectral radius with migration, the uniform mode included."},
             {"growth", "In its place for a flow: the largest real part of an eigenvalue."},
             {"stable", "Whether the radius is below 1, or the growth below 0."},
             {"mode", "The network's eigenvalue at the least stable mode; 1 is the uniform one."},
             {"loss", "Where that mode's leading eigenvalue lies, or leaves the unit circle: "
                      "\"through +1\", \"through -1\" or \"complex pair\"; for a flow, \"through "
                      "0\" or the last."},
             {"region", "\"stable\", \"unstable only with migration\" or \"unstable alone\"."},
             {"modes", "If it is not swept: the network's distinct eigenvalues."},
             {"radii", "The radius at each of them; plot() draws these."},
             {"growths", "In their place for a flow."},
             {"curve", "The radius at 201 eigenvalues from -1 to 1."},
             {"choices", "How many coexistence equilibria were found."},
             STATUS_FIELD,
             {0}},
     .example = "m = model(\"predator_prey\", r=4, d=0.6)\n"
                "stability(metapopulation(m, network(\"ring\", 30), mu=[0.95, 0.05]))"},
    {.name = "demography",
     .run = run_analysis,
     .data = &(const analysis){.core = &mp_demography,
                               .resolution = {401, 201},
                               .main_field = MP_DEMOGRAPHY_GROWTH,
                               .figure = demography_figure,
                               .verdict = demography_verdict},
     .summary =
         "R0, the growth rate, the stable age distribution, reproductive values and elasticities.",
     .positional = the_system,
     .required = 1,
     .options = {NULL, NULL, view_options, sweep_options},
     .settings = settings_help,
     .formula = "A w = growth * w, and v A = growth * v\n"
                "elasticity (i, j) = a[i][j] v[i] w[j] / (growth * v . w)",
     .details = "A is the Jacobian at zero: the Leslie matrix, or for a model with density "
                "dependence that of a rare population. Entries into the first component count as "
                "births. On a network A has a row for each class at each site, up to "
                "200.\n\nplot() draws ages and reproductive_values.",
     .fields = (const formal[]){{"growth", "λ, the factor of growth in a step."},
                                {"R0", "The offspring of a newborn over its life."},
                                {"generation", "The generation time, ln R0 / ln λ."},
                                {"ages", "The stable age distribution, which sums to 1."},
                                {"reproductive_values",
                                 "The worth of each class to future growth; a newborn's is 1."},
                                {"matrix", "The projection matrix."},
                                {"sensitivities", "The derivative of λ by each of its entries."},
                                {"elasticities", "The same in proportion; they sum to 1."},
                                STATUS_FIELD,
                                {0}},
     .example = "demography(model(\"leslie\", g=[0, 1, 5], p=[0.3, 0.5]))"},
    {0}};
