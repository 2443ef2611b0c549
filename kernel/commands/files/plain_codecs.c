/* Small values that JSON has no spelling for. */
#include "commands/files/json.h"

#include "commands/fuzzy/fuzzy.h"
#include "commands/systems/random.h"

static bool is_complex(interp *in, value *v) {
    (void)in;
    return type_of(v) == VALUE_COMPLEX;
}

static void describe_complex(archive *a, value *v, members *out) {
    (void)a;
    put_number(out, "real", number_of(v));
    put_number(out, "imag", imag_of(v));
}

static value *restore_complex(archive *a, value *record) {
    return make_complex(a->in, need_number(a->in, record, "real"),
                        need_number(a->in, record, "imag"));
}

/* ---- A string that would read as a number, and a record that would read as a typed value ---- */

static bool looks_numeric(interp *in, value *v) {
    (void)in;
    return type_of(v) == VALUE_STRING && is_number_word(string_of(v));
}

static void describe_string(archive *a, value *v, members *out) {
    put_text(out, "quoted", scratch_text(a->in, "'%s", string_of(v)));
}

static value *restore_string(archive *a, value *record) {
    const char *quoted = need_text(a->in, record, "quoted");
    return make_string(a->in, quoted + (*quoted == '\''));
}

static bool looks_typed(interp *in, value *v) {
    return type_of(v) == VALUE_RECORD && get_field(in, v, "type");
}

static void describe_record(archive *a, value *v, members *out) {
    const char *const *names;
    size_t count = field_names(a->in, v, &names);
    list_builder *items = builder_new(a->in);
    for (size_t k = 0; k < count; k++)
        builder_add(items, get_field(a->in, v, names[k]));
    put(out, "names", texts_value(a->in, count, names));
    put(out, "values", builder_finish(items));
}

static value *restore_record(archive *a, value *record) {
    interp *in = a->in;
    size_t count;
    const char **names = need_texts(in, record, "names", false, &count);
    value *list = need(in, record, "values", VALUE_LIST);
    if (list_length(in, list) != count)
        raise_error(in, "It has %zu names and %zu values.", count, list_length(in, list));
    value **items = scratch(in, count, sizeof(value *));
    for (size_t k = 0; k < count; k++)
        items[k] = list_item(in, list, k);
    return make_record(in, count, names, items);
}

/* ---- Ranges ---- */

static const char *const range_kinds[] = {[RANGE_OPEN] = "open",
                                          [RANGE_SPAN] = "span",
                                          [RANGE_CENTRES] = "centres",
                                          [RANGE_EACH] = "each"};

static bool is_range(interp *in, value *v) {
    (void)in;
    return type_of(v) == VALUE_RANGE;
}

static void describe_range(archive *a, value *v, members *out) {
    const range *r = range_of(v);
    (void)a;
    put_text(out, "kind", range_kinds[r->kind]);
    put(out, "values", r->items);
    if (r->kind == RANGE_EACH)
        return;
    put_number(out, "from", r->low);
    put_number(out, "to", r->high);
    if (r->kind != RANGE_OPEN)
        put_number(out, "count", (double)r->count);
}

static value *restore_range(archive *a, value *record) {
    interp *in = a->in;
    range r = {.kind = (range_kind)need_choice(in, record, "kind", RANGE_EACH + 1, range_kinds)};
    if (r.kind == RANGE_EACH) {
        r.items = need(in, record, "values", VALUE_LIST);
        if (list_length(in, r.items) == 0)
            raise_error(in, "It has no values.");
        return make_range(in, &r);
    }
    r.low = need_number(in, record, "from");
    r.high = need_number(in, record, "to");
    r.count = r.kind == RANGE_OPEN ? 0 : need_count(in, record, "count", 1, (size_t)1 << 53);
    if (!isfinite(r.low) || !isfinite(r.high))
        raise_error(in, "Its ends must be finite.");
    return make_range(in, &r);
}

/* ---- Fuzzy and random numbers ---- */

static bool is_fuzzy(interp *in, value *v) {
    return get_fuzzy(in, v, &(mp_fuzzy){0});
}

static void describe_fuzzy(archive *a, value *v, members *out) {
    mp_fuzzy u;
    get_fuzzy(a->in, v, &u);
    put_block(out, "levels", u.rows, (mp_dims){2, {u.count, 3}}, 0);
    put_flag(out, "sampled", is_sampled(v));
}

/* The state of a run is sampled at even levels, and may have diverged. */
static value *restore_fuzzy(archive *a, value *record) {
    interp *in = a->in;
    size_t count = list_length(in, need(in, record, "levels", VALUE_LIST));
    double *rows = scratch(in, count, 3 * sizeof *rows), *ends;
    need_block(in, record, "levels", (mp_dims){2, {count, 3}}, 0, rows);
    if (!need_flag(in, record, "sampled") || count == 0)
        return make_fuzzy(in, count, rows);
    value *owner = make_array(in, 2, (size_t[]){count, 2}, &ends);
    for (size_t k = 0; k < count; k++) {
        if (!(fabs(rows[3 * k] - mp_level_alpha(k, count)) < 1e-9))
            raise_error(in, "It is sampled, but its levels are not even.");
        ends[2 * k] = rows[3 * k + 1];
        ends[2 * k + 1] = rows[3 * k + 2];
    }
    return fuzzy_over(in, owner, count, ends);
}

static void describe_random(archive *a, value *v, members *out) {
    const mp_scatter *scatter = scatter_of(a->in, v);
    put_text(out, "kind", scatter->normal > 0 ? "normal" : "uniform");
    put(out, "mean", means_of(a->in, v));
    put_number(out, "spread", scatter->uniform + scatter->normal);
}

static value *restore_random(archive *a, value *record) {
    interp *in = a->in;
    double mean = need_number(in, record, "mean"), spread = need_number(in, record, "spread");
    bool normal = need_choice(in, record, "kind", 2, (const char *[]){"uniform", "normal"});
    if (!isfinite(mean) || !isfinite(spread) || spread <= 0)
        raise_error(in, "It needs a finite mean, and a finite spread above 0.");
    return make_random(in, mean, (mp_scatter){normal ? 0 : spread, normal ? spread : 0});
}

const codec plain_codecs[] = {
    {"complex", NULL, is_complex, describe_complex, restore_complex},
    {"string", NULL, looks_numeric, describe_string, restore_string},
    {"record", NULL, looks_typed, describe_record, restore_record},
    {"range", NULL, is_range, describe_range, restore_range},
    {"fuzzy number", NULL, is_fuzzy, describe_fuzzy, restore_fuzzy},
    {"random number", &random_class, NULL, describe_random, restore_random},
    {0}};
