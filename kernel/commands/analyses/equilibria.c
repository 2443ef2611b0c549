/* The analyses of a single state. */
#include "commands/analyses/figures.h"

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
    return scratch_text(in, "%zu equilibri%s%s%s, %s.", count, count == 1 ? "um" : "a",
                        search == 0   ? ""
                        : search == 1 ? " of "
                                      : " among ",
                        places[search], method);
}

static const char *stability_verdict(interp *in, const result *r) {
    (void)in;
    if (result_number(r, MP_STABILITY_STABLE, 0) != 0)
        return "The equilibrium is stable.";
    bool migration = result_number(r, MP_STABILITY_LOCAL, 0) < 1 &&
                     mp_system_extent(result_system(r)).scales > 0;
    return migration ? "The equilibrium is unstable, although it is stable without migration."
                     : "The equilibrium is unstable.";
}

static const formal search_seed[] = {
    {"seed", "Decides the random starts of a search; by default 1."}, {0}};

const command equilibrium_commands[] = {
    {.name = "evaluate",
     .run = run_analysis,
     .data = &(const analysis){.core = &mp_evaluate,
                               .resolution = {401, 101},
                               .main_field = MP_STEP_NEXT,
                               .figure = evaluate_figure},
     .summary = "One step from a state, with its Jacobian.",
     .positional =
         (const formal[]){{"system", "A model, a metapopulation, or a function that returns one."},
                          {"state",
                           "Taken exactly; by default the model's start. A range sweeps it, "
                           "and so does state[1]=a..b."},
                          {0}},
     .required = 1,
     .options = {NULL, NULL, view_options},
     .settings = settings_help,
     .details =
         "The Jacobian lists site after site, each with its components; above 1024 unknowns it is "
         "left empty. Each observable of the model at the state is a field too.",
     .fields = (const formal[]){{"next", "The state one step later."},
                                {"jacobian", "The derivatives of next by the state."},
                                {"eigenvalues", "Its eigenvalues, largest modulus first."},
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
     .options = {(const formal[]){
                     {"box", "Where to look: [low, high], or one such pair for each component. "
                             "By default, all non-negative states."},
                     {0}},
                 search_seed, view_options},
     .settings = settings_help,
     .details =
         "A lone model's plugin may list them all. Otherwise Newton's method starts from the known "
         "ones, from an orbit and from seeded random states. Above 12 unknowns it looks only "
         "among states with each cluster in step, if there are such.",
     .fields =
         (const formal[]){
             {"state", "Of each equilibrium: its state."},
             {"eigenvalues", "Those of the whole Jacobian there."},
             {"radius", "The largest modulus among them."},
             {"stable", "Whether that is below 1."},
             {"kind", "A stable or unstable node or focus, a saddle, or non-hyperbolic."},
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
                               .figure = stability_figure,
                               .verdict = stability_verdict},
     .summary = "Is the coexistence equilibrium stable, with and without migration?",
     .positional = the_system,
     .required = 1,
     .options = {(const formal[]){
                     {"at",
                      "Which one, if there are several: the nearest to a state, \"lowest\" or "
                      "\"highest\" in the first component, or \"any\", the most stable."},
                     {0}},
                 search_seed, view_options},
     .settings = settings_help,
     .details = "radius = the largest, over the network's eigenvalues g, of the spectral radius of "
                "diag((1 - mu + mu g)^moves) Df.\n\nWhere sites differ it solves the whole system; "
                "state then "
                "lists every site, and local is the largest radius of any site alone.",
     .fields =
         (const formal[]){
             {"state", "The equilibrium."},
             {"local", "The spectral radius without migration."},
             {"radius", "With migration, the uniform mode included."},
             {"stable", "Whether radius is below 1."},
             {"mode", "The network's eigenvalue at the least stable mode; 1 is the uniform one."},
             STATUS_FIELD,
             {0}},
     .example = "m = model(\"predator_prey\", r=4, d=0.6)\n"
                "stability(metapopulation(m, network(\"ring\", 30), mu=[0.95, 0.05]))"},
    {0}};
