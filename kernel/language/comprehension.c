/* [item for x in values if test ...] */
#include "language/evaluator.h"

#include "language/writing.h"

#include <math.h>

typedef struct loop {
    interp *in;
    const node *item;
    list_builder *items;
} loop;

/* What a `for` runs over: a list, or the whole numbers from `first`. */
typedef struct sequence {
    value *list;
    double first;
    size_t count;
} sequence;

static sequence eval_sequence(interp *in, const node *n, const binding *scope) {
    value *v = eval(in, n, scope), *list = plain_list(in, v);
    in->at.place = n;
    if (list)
        return (sequence){list, 0, list_length(in, list)};
    const range *r = range_of(v);
    if (!r)
        raise_error(in, "A for runs over a list or a range, not %s.", describe(v));
    if (r->low != floor(r->low) || r->high != floor(r->high))
        raise_error(in,
                    "A for takes the whole numbers of a range, and the ends of %s are not "
                    "whole. For n points write span(a, b, n).",
                    brief_text(in, v));
    if (fabs(r->low) > 0x1p53 || fabs(r->high) > 0x1p53)
        raise_error(in, "The ends of %s are too large to count by ones.", brief_text(in, v));
    return (sequence){NULL, r->low, (size_t)fmax(r->high - r->low + 1, 0)};
}

/* One name takes the item; several take its parts. */
static const binding *bind_names(interp *in, const node *names, value *item, const binding *scope) {
    size_t count = count_nodes(names);
    binding *bound = scratch(in, count, sizeof *bound);
    if (count > 1 && (!is_list(item) || list_length(in, item) != count))
        raise_named(in, "Error", names, "These %zu names need a list of %zu items, not %s.", count,
                    count, brief_text(in, item));
    for (size_t i = 0; names; names = names->next, i++) {
        bound[i] = (binding){scope, names->text, count > 1 ? list_item(in, item, i) : item};
        scope = &bound[i];
    }
    return scope;
}

static void run_clauses(const loop *l, const node *clause, const binding *scope) {
    interp *in = l->in;
    while (clause && clause->kind == NODE_IF) {
        if (!eval_test(in, clause->first, scope))
            return;
        clause = clause->next;
    }
    if (!clause) {
        value *item = eval(in, l->item, scope);
        in->at.place = l->item;
        builder_add(l->items, item);
        return;
    }
    sequence over = eval_sequence(in, clause->second, scope);
    if (!clause->next)
        require_memory(in, (double)over.count * sizeof(double));
    size_t before = pool_mark(in);
    atomic_size_t *done = in->host.count_turns ? in->host.count_turns(in, over.count) : NULL;
    size_t mark = pool_mark(in);
    in->at.nesting++;
    for (size_t i = 0; i < over.count; i++) {
        if (done)
            atomic_store_explicit(done, i, memory_order_relaxed);
        value *item =
            over.list ? list_item(in, over.list, i) : make_number(in, over.first + (double)i);
        run_clauses(l, clause->next, bind_names(in, clause->first, item, scope));
        pool_drain(in, mark);
    }
    in->at.nesting--;
    pool_drain(in, before);
}

value *eval_comprehension(interp *in, const node *n, const binding *scope) {
    size_t mark = pool_mark(in);
    loop l = {in, n->first, builder_new(in)};
    run_clauses(&l, n->second, scope);
    in->at.place = n;
    return pool_keep(in, mark, builder_finish(l.items));
}
