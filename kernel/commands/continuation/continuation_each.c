/* The loop over a second range: the same call for each of its values. Every rank describes every
 * diagram; following their branches is shared. */
#include "commands/continuation/continuation.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { OPEN_VALUES = 5, MOST_DIAGRAMS = 10000, DIGESTED_CASES = 17 };

typedef struct slot {
    value *made; /* a continuation, which waits for its diagram; NULL if the value was refused */
    mp_diagram *diagram;
    char *failure;
} slot;

typedef struct gathering {
    call one;
    argument *varied;
    value *values;
    bool is_shared;
    uint64_t identity;
    mp_status status; /* of the last diagram */
    mp_stage *stage;
    atomic_size_t done;
    size_t count, at;
    slot slots[];
} gathering;

static void gathering_free(void *data) {
    gathering *g = data;
    for (slot *s = g->slots; s < g->slots + g->count; s++) {
        release(s->made);
        mp_diagram_free(s->diagram);
        free(s->failure);
    }
    free(g);
}

static request request_at(interp *in, gathering *g) {
    g->varied->given = list_item(in, g->values, g->at);
    request q = read_request(&g->one);
    if (q.axis_count != 1)
        raise_error(in, "A value of the second range cannot be a range itself.");
    q.defaults = (mp_options){.count = q.analysis->count};
    return q;
}

/* A family is known by its members at some values across the range. */
static void identify_family(interp *in, gathering *g, request *q) {
    mp_family family = family_of(q);
    mp_pace pace = read_pace(q);
    const double given[] = {g->at, family.low, family.high, pace.step, pace.branches, pace.sought};
    g->identity = mp_digest(g->identity, given, sizeof given);
    for (size_t k = 0; k < DIGESTED_CASES; k++) {
        double at = family.low + (family.high - family.low) * (double)k / (DIGESTED_CASES - 1);
        mp_case *c = NULL;
        if (family.build(q, core_context(in), at, &c) == MP_INTERRUPTED)
            raise_interrupted(in);
        g->identity = c ? mp_case_digest(g->identity, c) : mp_digest(g->identity, NULL, 0);
        mp_case_free(c);
    }
}

static void describe_one(interp *in, void *data) {
    gathering *g = data;
    request q = request_at(in, g);
    value *made = begin_continuation(&q);
    if (g->is_shared)
        identify_family(in, g, &q);
    g->slots[g->at].made = retain(made);
}

static void follow_one(interp *in, void *data) {
    gathering *g = data;
    request q = request_at(in, g);
    mp_family family = family_of(&q);
    g->status = mp_continue(core_context(in), &family, read_pace(&q), &g->slots[g->at].diagram);
    core_check(in, g->status);
}

/* An error becomes the failure of that diagram. Not so a want of memory in shared work, which
 * another rank or another day might not meet. */
static mp_status attempt(gathering *g, size_t at, void (*step)(interp *in, void *data)) {
    interp *in = g->one.in;
    g->at = at;
    g->status = MP_OK;
    mp_status status = status_of(in, &(mp_context){0}, step, g);
    if (status == MP_OK || status == MP_INTERRUPTED)
        return status;
    if (g->is_shared && g->status == MP_NO_MEMORY)
        return MP_NO_MEMORY;
    g->slots[at].failure = strdup(interp_last_error(in)->message);
    return g->slots[at].failure ? MP_OK : MP_OUT_OF_MEMORY(core_context(in));
}

static void count_done(gathering *g, size_t more) {
    g->done += more;
    mp_stage_add(g->stage, more);
}

static mp_status run_diagrams(void *data, mp_context *ctx, size_t first, size_t end) {
    gathering *g = data;
    (void)ctx;
    for (size_t k = first; k < end; k++) {
        if (g->slots[k].made)
            MP_TRY(attempt(g, k, follow_one));
        count_done(g, 1);
    }
    return MP_OK;
}

static void pack_diagrams(void *data, size_t first, size_t end, mp_packet *out) {
    const gathering *g = data;
    for (const slot *s = g->slots + first; s < g->slots + end; s++) {
        mp_put_text(out, s->failure ? s->failure : "");
        if (!s->failure)
            mp_diagram_pack(s->diagram, out);
    }
}

static mp_status unpack_diagrams(void *data, mp_context *ctx, size_t first, size_t end,
                                 mp_packet *in) {
    gathering *g = data;
    for (slot *s = g->slots + first; s < g->slots + end && !in->failed; s++) {
        const char *failure = mp_get_text(in);
        mp_diagram_free(s->diagram);
        free(s->failure);
        *s = (slot){.made = s->made, .failure = *failure ? strdup(failure) : NULL};
        in->failed |= !*failure && !s->made;
        if (!*failure)
            MP_TRY(mp_diagram_unpack(ctx, in, &s->diagram));
        else if (!s->failure)
            return MP_OUT_OF_MEMORY(ctx);
    }
    count_done(g, end - first);
    return MP_OK;
}

value *each_diagram(request *q, const entry *e) {
    call *c = q->c;
    interp *in = c->in;
    mp_sharing how = request_sharing(q);
    value *values =
        few_values(c, e->arg, e->nature == WHOLE, OPEN_VALUES, MOST_DIAGRAMS, "diagram");
    size_t count = list_length(in, values);
    gathering *g = defer(in, gathering_free, calloc(1, sizeof *g + count * sizeof(slot)));
    *g = (gathering){*c, .values = values, .is_shared = how.team || how.checkpoint, .count = count};
    g->one.arguments = scratch(in, c->count, sizeof(argument));
    memcpy(g->one.arguments, c->arguments, c->count * sizeof(argument));
    g->varied = &g->one.arguments[e->position];
    for (size_t k = 0; k < count; k++)
        core_check(in, attempt(g, k, describe_one));
    mp_tasks tasks = {count, 1, g->identity, g, run_diagrams, pack_diagrams, unpack_diagrams};
    size_t before = pool_mark(in), failures = 0;
    bool is_new = mp_creates_checkpoint(how);
    g->stage = begin_stage(in, count);
    mp_status status = mp_share(core_context(in), how, &tasks);
    pool_drain(in, before);
    if (status == MP_INTERRUPTED && g->stage)
        tell_unfinished(in, g->done, count, "diagrams", how, "");
    core_check(in, status);
    for (size_t k = 0; k < count; k++)
        failures += g->slots[k].failure != NULL;
    if (is_new && failures == count)
        (void)unlink(how.checkpoint);

    list_builder *laid = builder_new(in), *list = builder_new(in);
    for (size_t k = 0, mark = pool_mark(in); k < count; k++, pool_drain(in, mark)) {
        slot *s = &g->slots[k];
        builder_add(laid, list_item(in, values, k));
        builder_add(list, s->failure ? failed_continuation(in, s->failure) : s->made);
        if (s->failure)
            continue;
        ((continued *)object_data(s->made))->diagram = s->diagram;
        s->diagram = NULL;
    }
    return swept_continuation(q, e->arg->name, builder_finish(laid), builder_finish(list));
}
