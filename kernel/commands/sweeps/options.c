#include "commands/sweeps/options.h"

#include "commands/data/dataset.h"
#include "commands/systems/random.h"
#include "commands/systems/sites.h"
#include "language/writing.h"

#include <string.h>

static const size_t most_steps = 1000000000000;

const formal the_system[] = {
    {"system", "A model, a metapopulation, or a function that returns one."}, {0}};

const formal orbit_options[] = {
    {"steps", "The steps of a map, counted after the transient."},
    {"time", "The time of a flow, counted after the transient."},
    {"transient", "The steps, or the time, discarded first."},
    {"tolerance",
     "The relative error allowed in a step of a flow; by default 1e-11 in simulate, else 1e-8."},
    {"start",
     "One state, one for each cluster or one for each site; start[1] is its first component."},
    {"noise", "On several sites, each start not given site by site is multiplied by 1 + noise * u, "
              "with u uniform in [-1, 1]; by default 0.01."},
    {"seed", "Decides the noise and every random number; by default 1."},
    {0}};

const formal search_seed[] = {{"seed", "Decides the random starts of a search; by default 1."},
                              {0}};

const formal sweep_options[] = {
    {"checkpoint", "A file that keeps the finished points of a sweep. If the sweep is stopped or "
                   "killed, the same call resumes from it. A file of other work is refused."},
    {0}};

const char settings_help[] =
    "Any parameter of the system, or argument of the function. A range sweeps "
    "it: one gives a curve, two a map. Options can be swept too, or be functions of the "
    "swept function's arguments.";

static bool is_one_of(const char *name, const char *const *names) {
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

#define IS_ONE_OF(name, ...) is_one_of(name, (const char *const[]){__VA_ARGS__, NULL})

nature option_nature(const char *name, bool is_flow) {
    if (is_flow && IS_ONE_OF(name, "time", "transient", "every", "tolerance", "max_period"))
        return DERIVED;
    return IS_ONE_OF(name, "steps", "transient", "every", "count", "bins", "max_period", "runs",
                     "seed")
               ? WHOLE
           : IS_ONE_OF(name, "start", "state", "noise", "real", "imag", "below", "D") ? PLAIN
           : IS_ONE_OF(name, "of", "at")                                              ? OTHER
                                                                                      : ABSENT;
}

bool option_is_marked(const char *name) {
    return option_nature(name, false) == PLAIN || strcmp(name, "seed") == 0;
}

bool option_is_start(const char *name) {
    return IS_ONE_OF(name, "start", "noise", "seed");
}

static mp_vector one_number(interp *in, double number) {
    double *data = scratch(in, 1, sizeof *data);
    *data = number;
    return (mp_vector){1, data};
}

static mp_vector read_bounds(interp *in, const char *name, value *given) {
    numbers bounds;
    if (type_of(given) == VALUE_RANGE && range_of(given)->kind == RANGE_OPEN) {
        double *ends = scratch(in, 2, sizeof *ends);
        ends[0] = range_of(given)->low;
        ends[1] = range_of(given)->high;
        return (mp_vector){2, ends};
    }
    if (!get_numbers(in, given, &bounds) || bounds.rank == 0 || bounds.rank > 2 ||
        bounds.shape[bounds.rank - 1] != 2)
        raise_error(in, "%s needs the ends of an interval, as [low, high], not %s.", name,
                    brief_text(in, given));
    return (mp_vector){bounds.count, bounds.data};
}

static void read_at(interp *in, const mp_system *system, value *given, mp_options *o) {
    if (type_of(given) == VALUE_STRING) {
        o->at = (mp_pick)choice_for(in, "at", given,
                                    (const char *[]){"any", "lowest", "highest", NULL});
        return;
    }
    placed near = read_placed(in, "at", given, mp_system_extent(system), true);
    if (near.kind == MP_CLUSTER_STARTS)
        refine_placed(in, &near, MP_SITE_STARTS);
    o->at = MP_AT_NEAREST;
    o->lists[MP_NEAR] = (mp_vector){near.rows * near.width, near.data};
}

static void read_eigenvalue(interp *in, const char *name, value *given, mp_vector *parts) {
    double *both = scratch(in, 2, sizeof *both);
    for (size_t k = 0; k < parts->count; k++)
        both[k] = parts->data[k];
    both[name[0] == 'i'] = number_for(in, name, given);
    *parts = (mp_vector){2, both};
}

static void read_time(interp *in, const char *name, value *given, mp_times *times) {
    double x = number_for(in, name, given);
    bool may_be_zero = IS_ONE_OF(name, "time", "transient");
    if (!(x > 0 || (x == 0 && may_be_zero)) || isinf(x))
        raise_error(in, "%s = %g is out of range: it must be finite and %s 0.", name, x,
                    may_be_zero ? "at least" : "above");
    *(strcmp(name, "time") == 0         ? &times->time
      : strcmp(name, "transient") == 0  ? &times->transient
      : strcmp(name, "max_period") == 0 ? &times->period
      : strcmp(name, "every") == 0      ? &times->every
                                        : &times->tolerance) = x;
}

static void read_option(interp *in, const mp_system *system, const char *name, value *given,
                        mp_options *o) {
    if (mp_system_extent(system).is_flow && option_nature(name, true) == DERIVED)
        read_time(in, name, given, &o->times);
    else if (strcmp(name, "steps") == 0)
        o->steps = count_for(in, name, given, 0, most_steps);
    else if (strcmp(name, "transient") == 0)
        o->transient = count_for(in, name, given, 0, most_steps);
    else if (strcmp(name, "every") == 0)
        o->every = count_for(in, name, given, 1, most_steps);
    else if (IS_ONE_OF(name, "count", "bins", "max_period", "runs"))
        o->count = count_for(in, name, given, 1, MP_MOST_SITES);
    else if (IS_ONE_OF(name, "noise", "seed"))
        o->lists[name[0] == 'n' ? MP_NOISE : MP_SEED] = one_number(in, number_for(in, name, given));
    else if (strcmp(name, "below") == 0)
        o->lists[MP_THRESHOLD] = one_number(in, number_for(in, name, given));
    else if (IS_ONE_OF(name, "range", "box"))
        o->lists[MP_BOUNDS] = read_bounds(in, name, given);
    else if (strcmp(name, "of") == 0)
        o->of = (mp_grouping)(MP_OF_CLUSTERS +
                              choice_for(in, name, given,
                                         (const char *[]){"clusters", "sites", "groups", NULL}));
    else if (IS_ONE_OF(name, "real", "imag"))
        read_eigenvalue(in, name, given, &o->lists[MP_EIGENVALUE]);
    else if (strcmp(name, "minima") == 0)
        o->minima = flag_for(in, name, given);
    else if (strcmp(name, "at") == 0)
        read_at(in, system, given, o);
}

/* D=[0.1, 1], or one item of it as D[1]=0.1. */
static void read_diffusivities(interp *in, const mp_system *system, const setting *s,
                               mp_vector *list) {
    size_t count = mp_system_extent(system).components;
    double *data = scratch(in, count, sizeof *data);
    for (size_t k = 0; k < count; k++)
        data[k] = list->count ? list->data[k] : 1;
    *list = (mp_vector){count, data};
    numbers given;
    if (s->steps->index_count == 1)
        data[index_for(in, s->steps->indices[0], count, "component")] =
            number_for(in, "D", s->given);
    else if (s->steps->index_count == 0 && get_numbers(in, s->given, &given) && given.rank <= 1 &&
             given.count == count)
        memcpy(data, given.data, count * sizeof *data);
    else
        raise_error(in,
                    "D needs a list of %zu numbers, one for each component; D[1]= sets or sweeps "
                    "the first.",
                    count);
}

void read_options(interp *in, const mp_system *system, size_t count, const setting *settings,
                  mp_options *options) {
    const char *start = NULL;
    value *show = NULL, *only = NULL, *by = NULL;
    for (const setting *s = settings; s < settings + count; s++) {
        const char *name = s->steps[s->step_count - 1].name;
        start = IS_ONE_OF(name, "start", "state") ? name : start;
        show = strcmp(name, "show") == 0 ? s->given : show;
        only = strcmp(name, "only") == 0 ? s->given : only;
        by = strcmp(name, "by") == 0 ? s->given : by;
        if (strcmp(name, "D") == 0)
            read_diffusivities(in, system, s, &options->lists[MP_DIFFUSIVITIES]);
        read_option(in, system, name, s->given, options);
    }
    if (start) {
        setting *local = scratch(in, count, sizeof *local);
        for (size_t k = 0; k < count; k++) {
            local[k] = with_site_number(in, mp_system_names(system), settings[k]);
            if (strcmp(local[k].steps->name, start) == 0 && local[k].steps->index_count == 0)
                local[k].given = columns_by_site(in, local[k].given, mp_system_names(system),
                                                 mp_system_extent(system), true);
        }
        scattered starts =
            read_scattered(in, start, NULL, mp_system_extent(system), true, count, local);
        size_t size = starts.means.rows * starts.means.width;
        options->start_kind = starts.means.kind;
        options->lists[MP_STARTS] = (mp_vector){size, starts.means.data};
        options->lists[MP_START_SCATTER] =
            (mp_vector){starts.scatter ? 2 * size : 0, (const double *)starts.scatter};
    }
    mp_selection selection = read_selection(in, system, show, only, by);
    options->lists[MP_SHOW] = selection.show;
    options->lists[MP_ONLY] = selection.only;
    options->by = selection.by;
}

/* ---- Selections ---- */

static size_t numbered(interp *in, value *given, size_t count, const char *what) {
    double x = number_for(in, what, given);
    if (x != floor(x) || fabs(x) > 1e15)
        raise_error(in, "There is no %s %s: they are numbered 1, 2, 3, ...", what,
                    brief_text(in, given));
    return index_for(in, (long)x, count, what);
}

static size_t read_quantity(interp *in, const mp_system *system, value *given) {
    size_t count = mp_quantity_count(system);
    if (type_of(given) != VALUE_STRING)
        return numbered(in, given, mp_system_extent(system).components, "component");
    const char *const *names = quantity_names(in, system);
    for (size_t k = 0; k < count; k++)
        if (strcmp(names[k], string_of(given)) == 0)
            return k;
    raise_error(in, "There is no component or observable \"%s\".%s This system has %s.",
                string_of(given), suggestion(in, string_of(given), names, count),
                joined_names(in, names, count, "and"));
}

static size_t read_site(interp *in, const mp_system *system, value *given) {
    if (type_of(given) == VALUE_STRING)
        return site_called(in, mp_system_names(system), string_of(given));
    return numbered(in, given, mp_system_extent(system).sites, "site");
}

static mp_vector read_indices(interp *in, const mp_system *system, const char *name, value *given,
                              size_t (*read)(interp *, const mp_system *, value *)) {
    if (!given)
        return (mp_vector){0};
    value *list = plain_list(in, given);
    const range *between = !list && type_of(given) == VALUE_RANGE ? range_of(given) : NULL;
    size_t first = between ? read(in, system, make_number(in, between->low)) : 0;
    size_t end = between ? read(in, system, make_number(in, between->high)) + 1
                 : list  ? list_length(in, list)
                         : 1;
    if (end <= first)
        raise_error(in, "%s chooses nothing; leave it out to choose all.", name);
    double *indices = scratch(in, end - first, sizeof *indices);
    for (size_t k = first; k < end; k++)
        indices[k - first] =
            (double)(between ? k : read(in, system, list ? list_item(in, list, k) : given));
    return (mp_vector){end - first, indices};
}

mp_selection read_selection(interp *in, const mp_system *system, value *show, value *only,
                            value *by) {
    return (mp_selection){
        read_indices(in, system, "show", show, read_quantity),
        read_indices(in, system, "only", only, read_site),
        by ? (mp_pooling)choice_for(in, "by", by,
                                    (const char *[]){"site", "cluster", "total", "mean", NULL})
           : MP_BY_SITE};
}

mp_selection result_selection(interp *in, const result *r) {
    return read_selection(in, result_system(r), get_field(in, r->settings, "show"),
                          get_field(in, r->settings, "only"), get_field(in, r->settings, "by"));
}

const char *selected_quantity(interp *in, const mp_system *system, const mp_selection *s,
                              size_t index) {
    return quantity_name(in, system, s->show.count ? (size_t)s->show.data[index] : index);
}

const char *selected_place(interp *in, const mp_system *system, const mp_selection *s,
                           size_t index) {
    if (mp_system_extent(system).scales == 0)
        return "";
    if (s->by == MP_BY_SITE)
        return site_label(in, system, s->only.count ? (size_t)s->only.data[index] : index);
    return s->by == MP_BY_MEAN    ? "mean"
           : s->by == MP_BY_TOTAL ? "total"
                                  : scratch_text(in, "%s %zu", cluster_word(system), index + 1);
}
