/* The words for the parts of a result: its items, axes and points, and what went wrong. */
#include "commands/sweeps/analysis.h"
#include "commands/systems/sites.h"

#include <stdlib.h>
#include <string.h>

const char *axis_symbol(interp *in, const result *r, size_t which) {
    const char *name = r->axes[which].name;
    const mp_system *system = result_system(r);
    size_t components = mp_system_extent(system).components;
    if (components == 1 && strncmp(name, "start[", 6) == 0 &&
        (r->axes[0].is_start && r->axes[1].is_start) && !strchr(name, ']')[1])
        return scratch_text(in, "start of site %ld", strtol(name + 6, NULL, 10));
    for (size_t c = 0; components > 1 && c < components; c++)
        if (strcmp(name, scratch_text(in, "start[%zu]", c + 1)) == 0)
            return scratch_text(in, "start of %s", symbol_of(in, quantity_names(in, system)[c]));
    return symbol_of(in, name);
}

const char *item_name(interp *in, const result *r, size_t field, const mp_dims *dims, size_t item) {
    const mp_field *own = &result_fields(r)[field];
    const mp_system *system = result_system(r);
    mp_extent extent = mp_system_extent(system);
    bool is_state = own->type == MP_STATES, observables = strcmp(own->name, "observables") == 0;
    bool by_cluster = own->type == MP_TRUTHS || r->analysis->core == &mp_sync;
    bool by_component = (is_state || strcmp(own->name, "extinct") == 0) && extent.components > 1;
    const char *text = "";
    for (size_t k = dims->rank; k-- > 0; item /= dims->lengths[k]) {
        size_t index = item % dims->lengths[k], from_end = dims->rank - 1 - k;
        const char *word =
            from_end == 0 && (by_component || observables)
                ? quantity_names(in, system)[index + (observables ? extent.components : 0)]
            : (is_state || observables) && extent.grid.rank > 0
                ? scratch_text(in, "%s %zu",
                               extent.grid.rank == 1                       ? "cell"
                               : from_end == (by_component || observables) ? "column"
                                                                           : "row",
                               index + 1)
            : is_state && extent.fuzzy && from_end == 1
                ? scratch_text(in, "alpha %g", mp_level_alpha(index, dims->lengths[k]))
            : is_state || observables ? site_label(in, system, index)
            : by_cluster              ? scratch_text(in, "%s %zu", cluster_word(system), index + 1)
                                      : scratch_text(in, "%zu", index + 1);
        text = *text ? scratch_text(in, "%s, %s", word, text) : word;
    }
    return text;
}

const char *axis_text(interp *in, const axis *a, size_t index) {
    value *v = list_item(in, a->values, index);
    return type_of(v) == VALUE_STRING   ? scratch_text(in, "%s", string_of(v))
           : type_of(v) == VALUE_NUMBER ? scratch_text(in, "%g", number_of(v))
                                        : part_text(in, v);
}

const char *point_text(interp *in, const result *r, size_t point) {
    const char *text = "";
    for (size_t k = r->axis_count; k-- > 0; point /= r->axes[k].count)
        text = scratch_text(in, "%s = %s%s%s", axis_symbol(in, r, k),
                            axis_text(in, &r->axes[k], point % r->axes[k].count), *text ? ", " : "",
                            text);
    return text;
}

const char *usual_failure(const result *r) {
    const char *usual = r->analysis->failure, *reason = mp_result_reason(r->core, 0);
    return usual && reason && strstr(reason, usual) && !mp_result_reason(r->core, 1) ? usual : NULL;
}

const char *trouble_text(interp *in, const result *r) {
    size_t counts[MP_POINT_UNFINISHED + 1] = {0}, points = mp_result_points(r->core);
    for (size_t point = 0; point < points; point++)
        counts[mp_result_outcome(r->core, point)]++;
    const char *text = counts[MP_POINT_DIVERGED] == 0 ? ""
                       : points == 1                  ? "The orbit diverged."
                                     : scratch_text(in, "%zu of %zu points diverged.",
                                                    counts[MP_POINT_DIVERGED], points);
    if (mp_result_blow_up(r->core))
        text = scratch_text(in, "%s%s%s", points > 1 ? text : "", points > 1 ? " The first: " : "",
                            core_sentence(in, mp_result_blow_up(r->core)));
    if (counts[MP_POINT_UNFINISHED] > 0)
        text = scratch_text(in, "Interrupted: %zu of %zu points are unfinished.%s%s",
                            counts[MP_POINT_UNFINISHED], points, *text ? " " : "", text);
    if (counts[MP_POINT_FAILED] == 0)
        return text;
    return scratch_text(
        in, "%s%s%zu of %zu points %s. The first: %s%s", text, *text ? " " : "",
        counts[MP_POINT_FAILED], points,
        usual_failure(r) ? scratch_text(in, "have %s", usual_failure(r)) : "failed",
        core_sentence(in, mp_result_reason(r->core, 0)),
        mp_result_reason(r->core, 1)
            ? scratch_text(in, " At others: %s", core_sentence(in, mp_result_reason(r->core, 1)))
            : "");
}
