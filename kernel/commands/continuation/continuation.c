/* The command `continuation`: it hands the core a family of systems along one range. */
#include "commands/continuation/continuation.h"

#include "commands/continuation/loci.h"
#include "commands/sweeps/figures.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct builder {
    request *q;
    const double *at;
    mp_case *made;
} builder;

static void build_protected(interp *in, void *data) {
    builder *b = data;
    for (size_t k = 0; k < b->q->axis_count; k++)
        b->q->swept[k]->setting.given = make_number(in, b->at[k]);
    b->made = request_case(b->q, request_system(b->q));
}

mp_status build_swept_case(void *data, mp_context *ctx, const double *at, mp_case **out) {
    builder b = {data, at, NULL};
    MP_TRY(status_of(b.q->c->in, ctx, build_protected, &b));
    *out = b.made;
    return MP_OK;
}

static mp_status build_member(void *data, mp_context *ctx, double at, mp_case **out) {
    return build_swept_case(data, ctx, &at, out);
}

static value *sample_system(request *q, void *unused) {
    (void)unused;
    value *system = request_system(q);
    mp_case_free(request_case(q, system));
    return system;
}

/* Why a range cannot be continued along, or NULL if it can. */
static const char *obstacle(const entry *e) {
    if (e->role == FOR_OPTION)
        return "is an option, and no parameter of the system";
    if (e->nature == WHOLE)
        return "takes only whole numbers, so no branch runs between its values; sweep it with "
               "equilibria or cycles";
    if (e->nature != PLAIN && e->nature != DERIVED)
        return "is not a real number";
    return range_of(e->arg->given)->kind == RANGE_EACH ? "is given single values; write a..b"
                                                       : NULL;
}

static int fitness(const entry *e) {
    return obstacle(e) ? 0 : range_of(e->arg->given)->kind == RANGE_OPEN ? 2 : 1;
}

mp_pace read_pace(const request *q) {
    interp *in = q->c->in;
    const entry *step = find_option(q, "step"), *most = find_option(q, "max_branches");
    const entry *sought = find_option(q, "search_period");
    return (mp_pace){
        .step = step ? number_for(in, "step", step->arg->given) : 0.02,
        .branches = most ? count_for(in, "max_branches", most->arg->given, 1, 100000) : 0,
        .sought =
            sought ? count_for(in, "search_period", sought->arg->given, 1, MP_LONGEST_CYCLE) : 3};
}

void describe_continuation(request *q, result **out) {
    interp *in = q->c->in;
    q->defaults = (mp_options){.count = q->analysis->count};
    value *system = try_samples(q, sample_system, NULL);
    result *about = *out = owned(in, 1, sizeof *about);
    *about = (result){.cmd = q->c->cmd, .analysis = q->analysis, .system = retain(system)};
    for (size_t k = 0; k < q->axis_count; k++)
        (void)snprintf(about->axes[k].name, NAME_SIZE, "%s", q->swept[k]->arg->name);
    about->cell = retain(current_cell(in));
    about->settings = retain(settings_record(q, FOR_OPTION, result_system(about)));
    about->view = retain(settings_record(q, FOR_VIEW, NULL));
    apply_view(in, about, new_figure(in));
    about->caption = owned_text(in, request_caption(q, about->settings));
}

mp_family family_of(request *q) {
    const range *r = range_of(q->swept[0]->arg->given);
    return (mp_family){fmin(r->low, r->high), fmax(r->low, r->high), build_member, q,
                       q->swept[0]->is_marked};
}

value *begin_continuation(request *q) {
    mp_family family = family_of(q);
    continued *own = owned(q->c->in, 1, sizeof *own);
    *own = (continued){.low = family.low, .high = family.high};
    value *made = make_object(q->c->in, &continuation_class, own);
    describe_continuation(q, &own->about);
    return made;
}

static value *run_continuation(call *c) {
    interp *in = c->in;
    request q = read_request(c);
    if (q.axis_count == 0)
        raise_error(in, "continuation needs a range to follow, as in continuation(m, r=2..3).");
    size_t along = q.axis_count == 2 && fitness(q.swept[1]) > fitness(q.swept[0]);
    const entry *e = q.swept[along];
    if (obstacle(e))
        raise_at(c, e->arg, "Branches follow a real parameter, and %s %s.", e->arg->name,
                 obstacle(e));
    bool is_plane = q.axis_count == 2 && fitness(q.swept[!along]) == 2 && q.is_flow;
    if (q.axis_count == 2 && !is_plane)
        return each_diagram(&q, q.swept[!along]);
    if (request_sharing(&q).checkpoint)
        raise_error(in, "A checkpoint keeps the finished diagrams of a second range, such as "
                        "each(...), and this call makes only one. Leave checkpoint out.");
    if (is_plane)
        return chart_plane(&q);

    mp_family family = family_of(&q);
    mp_pace pace = read_pace(&q);
    value *made = begin_continuation(&q);
    continued *own = object_data(made);
    core_check(in, mp_continue(core_context(in), &family, pace, &own->diagram));
    const char *trouble = continuation_trouble(in, own);
    if (*trouble)
        write_warning(in, "%s", trouble);
    return made;
}

const command continuation_commands[] = {
    {.name = "continuation",
     .run = run_continuation,
     .data = &(const analysis){.count = 16},
     .summary = "Follows the branches of equilibria and cycles, and locates their bifurcations.",
     .positional = the_system,
     .required = 1,
     .options =
         {(const formal[]){
              {"max_period", "The longest cycles followed, up to 64; by default 16. For a flow it "
                             "is a time, and by default there is no limit."},
              {"search_period",
               "Up to this period, unstable cycles are sought to start from too; by default 3."},
              {"step", "The longest step along a branch, where the range and a typical "
                       "state both measure 1; by default 0.02."},
              {"max_branches", "The most branches to follow. By default none is begun "
                               "after about a second's work, and the result says so."},
              {"box", "Where to look for equilibria to start from, as in equilibria."},
              SELECTOR_OPTIONS,
              {0}},
          (const formal[]){{"seed", "Decides the search for starts; by default 1."}, {0}},
          view_options, sweep_options},
     .settings = "Any parameter of the system, or argument of the function. A real one needs a "
                 "range a..b. A second range gives a list of results, five for a real a..b, with "
                 "axes and swept as in any sweep. For a flow, two real ranges a..b give the curves "
                 "of folds and Hopf points instead.",
     .formula = "a branch = the (x, r) with F^period(x, r) = x, or for a flow with f(x, r) = 0",
     .details =
         "It starts from every equilibrium found across the range, connected or not, and follows "
         "it by pseudo-arclength, within non-negative states unless the model is signed (for those "
         "of define, see docs/equations.md). At each "
         "flip and branch point of multiplicity 1 it switches to the new branch. It also starts "
         "from the cycles on which an orbit settles, and from those up to search_period with all "
         "sites in step and no species absent, so it finds a window of period 3. A narrow window "
         "of a longer period "
         "needs a higher search_period.\n\n"
         "Each point is listed once, to 1e-8. Transcritical and pitchfork points are both "
         "\"branch\", and the birth of a doubled cycle is its parent's \"flip\". The multiplicity "
         "counts the multipliers that cross together; at a \"neimark-sacker\" point a complex "
         "pair counts once. The criticality is \"supercritical\", \"subcritical\", \"none\" (a "
         "fold or transcritical point) or \"undetermined\" (a multiple, resonant or degenerate "
         "one).\n\n"
         "For a flow, eigenvalues cross the imaginary axis, and a complex pair does so at a "
         "\"hopf\" point. Its criticality is the sign of the first Lyapunov coefficient, and its "
         "period is that of the cycle born there. A neutral saddle is not listed.\n\n"
         "The cycles of a flow are followed from its Hopf points, through three doublings, and "
         "from cycles on which an orbit settles. Their points, to 1e-6 or better, are \"cycle "
         "fold\", \"flip\", \"neimark-sacker\" and \"branch\". Where the period grows without "
         "bound the point is \"homoclinic\", \"heteroclinic\" or \"saddle-node on a circle\", and "
         "its state is the equilibrium that the cycle meets. The least and greatest values of a "
         "cycle are drawn, and plot(c, \"period\") draws its period.\n\n"
         "With two real ranges, the folds and Hopf points of a flow are themselves followed in the "
         "plane, from diagrams at seven values of each range. A curve of Hopf points ends at a "
         "Bogdanov-Takens point. The result has curves, points, axes and swept, and table lists "
         "the points and the ends of the curves.\n\n"
         "Stable branches are drawn solid and unstable ones dashed, more finely above period 4. "
         "table lists the points.",
     .fields =
         (const formal[]){
             {"points", "By ascending value, records of kind (\"fold\", \"flip\", "
                        "\"neimark-sacker\", \"hopf\" or \"branch\"), value, state, subcritical, "
                        "multiplicity, period, criticality, multiplier and orbit. A flow has "
                        "further kinds, and eigenvalue, min and max."},
             {"branches",
              "Records of kind (\"equilibrium\" or \"cycle\") and period; of value, state, orbit, "
              "multipliers, radius and "
              "stable at each node; and of began and ended, the reasons for its ends. "
              "The equilibria of a flow have period 0, eigenvalues and growth. Its cycles have a "
              "period, min and max at each node, in place of state and orbit."},
             {"curves",
              "In a plane, records of kind (\"fold\" or \"hopf\"), multiplicity, began and ended, "
              "and of values (a pair), state, period, subcritical and criticality at each node. "
              "The points "
              "are then records of kind (\"cusp\", \"bogdanov-takens\" or \"bautin\"), values, "
              "state and period."},
             {"complete", "False if some branches were not begun; see max_branches."},
             {"samples", "The number of values at which equilibria were sought."},
             {"status", "\"ok\", or \"failed\" if some branch could not be followed to its end, or "
                        "if this value of a second range gave none."},
             {"reason", "What failed or was left unfinished; empty if nothing."},
             {0}},
     .example = "m = model(\"ricker\")\n"
                "overlay(bifurcation(m, r=1.8..2.8), continuation(m, r=1.8..2.8))\n"
                "table(continuation(model(\"predator_prey\", r=1.8), d=0.05..2))\n"
                "continuation(model(\"generalist\", q=0.1), b=20..25.5)"},
    {0}};
