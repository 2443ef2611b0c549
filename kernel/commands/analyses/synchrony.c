/* The analyses of synchrony. */
#include "commands/analyses/diagrams.h"

#include "language/writing.h"

static const char *sync_verdict(interp *in, const result *r) {
    mp_array numbers_of = mp_result_get(r->core, MP_SYNC_NUMBERS, 0);
    size_t count = numbers_of.dims.lengths[0];
    const char **texts = scratch(in, count, sizeof *texts);
    for (size_t k = 0; k < count; k++)
        texts[k] = scratch_text(in, "%.4f", numbers_of.data[k]);
    return scratch_text(in, "Synchrony is %s: the transverse Lyapunov number%s %s.",
                        result_number(r, MP_SYNC_STABLE, 0) != 0 ? "stable" : "unstable",
                        count > 1 ? "s of the clusters are" : " is",
                        joined_names(in, texts, count, "and"));
}

const formal sync_fields[] = {{"number", "The largest transverse Lyapunov number."},
                              {"numbers", "That of each cluster."},
                              {"parallel", "The Lyapunov number of the synchronised orbit."},
                              {"factor", "Λ, where number = parallel · Λ."},
                              {"stable", "Whether number is below 1."},
                              {"error", "The standard error of each of the numbers."},
                              {"method", "By modes, or by the whole Jacobian."},
                              STATUS_FIELD,
                              {0}};

static const formal grouping[] = {
    {"of", "What is in step: \"clusters\", each on its own (the default where there are several); "
           "\"sites\", all of them; or, on two scales, \"groups\"."},
    {0}};

#define RICKER_RING "sys = metapopulation(model(\"ricker\"), network(\"ring\", 5), mu=0.8)\n"

#define SYNC_ERROR                                                         \
    .core = &mp_sync_error, .keeps_steps = true, .resolution = {401, 121}, \
    .main_field = MP_SYNC_ERROR_MEAN, .row_field = MP_SYNC_ERROR_POINTS,   \
    .figure = sync_error_figure
#define SYNC                                                                                   \
    .core = &mp_sync, .compares_sites = true, .stays_in_step = true, .resolution = {401, 201}, \
    .main_field = MP_SYNC_NUMBER, .verdict = sync_verdict

const command synchrony_commands[] = {
    {.name = "sync",
     .run = run_analysis,
     .data = &(const analysis){SYNC, .steps = {2000, 400000}, .transient = {1000, 20000},
                               .for_flows =
                                   &(const analysis){SYNC, .steps = {1, 1}, .time = {500, 10000},
                                                     .transient = {200, 1000}}},
     .summary = "Is synchrony stable?",
     .positional = the_system,
     .required = 1,
     .options = {grouping, orbit_options, view_options, sweep_options},
     .settings = settings_help,
     .formula = "number = the largest, over the network's transverse eigenvalues g, of the mean "
                "growth in a\n"
                "         step of the product of diag((1 - mu + mu g)^moves) Df along the "
                "synchronised orbit",
     .details = "A network that does not fall into such modes is followed by its whole Jacobian. "
                "Where no synchronised state exists, the error says that it is not invariant.",
     .fields = sync_fields,
     .example = RICKER_RING "sync(sys, mu=span(0, 1, 101))"},
    {.name = "sync_error",
     .run = run_analysis,
     .data = &(const analysis){SYNC_ERROR, .steps = {20, 100}, .transient = {2000, 20000},
                               .for_flows =
                                   &(const analysis){SYNC_ERROR, .steps = {20, 200},
                                                     .time = {100, 100}, .transient = {500, 2000}}},
     .summary = "Do the sites synchronise in a simulation?",
     .positional = the_system,
     .required = 1,
     .options = {grouping, orbit_options, view_options, sweep_options},
     .settings = settings_help,
     .formula = "error = the mean of |x[i] - x[i + 1]| around each cluster, or around all sites,\n"
                "        over sites, components and steps",
     .details = "Rounding can hold a simulation in a synchrony that is unstable; sync decides.",
     .fields = (const formal[]){{"error", "The mean difference between neighbours."},
                                {"points", "The same at each step."},
                                STATUS_FIELD,
                                {0}},
     .example = RICKER_RING "sync_error(sys, mu=span(0, 1, 101))"},
    {0}};
