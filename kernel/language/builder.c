/* Lists that grow item by item. They stay packed until an item of another type comes. */
#include "language/state.h"

#include <stdlib.h>
#include <string.h>

struct list_builder {
    interp *in;
    value_type type; /* of the packed items */
    double *packed;
    size_t packed_count, packed_capacity;
    value **boxed; /* once it is used, it holds every item */
    size_t boxed_count, boxed_capacity;
    double weight;
};

static void builder_free(void *thing) {
    list_builder *b = thing;
    for (size_t i = 0; i < b->boxed_count; i++)
        release(b->boxed[i]);
    free(b->boxed);
    free(b->packed);
    free(b);
}

list_builder *builder_new(interp *in) {
    list_builder *b = defer(in, builder_free, calloc(1, sizeof *b));
    b->in = in;
    return b;
}

static void *grown(interp *in, void *block, size_t *capacity, size_t size) {
    size_t wanted = *capacity + *capacity / 2 + 16;
    block = realloc(block, wanted * size);
    if (!block)
        raise_out_of_memory(in);
    *capacity = wanted;
    return block;
}

static void add_packed(list_builder *b, double x) {
    require_memory(b->in, (double)(b->packed_count + 1) * sizeof x);
    if (b->packed_count == b->packed_capacity)
        b->packed = grown(b->in, b->packed, &b->packed_capacity, sizeof x);
    b->packed[b->packed_count++] = x;
}

static void add_boxed(list_builder *b, value *item) {
    b->weight += item->weight + sizeof(value *);
    require_memory(b->in, b->weight);
    if (b->boxed_count == b->boxed_capacity)
        b->boxed = grown(b->in, b->boxed, &b->boxed_capacity, sizeof(value *));
    b->boxed[b->boxed_count++] = retain(item);
}

static value *packed_list(list_builder *b) {
    element_type element = b->type == VALUE_COMPLEX ? AS_COMPLEX
                           : b->type == VALUE_BOOL  ? AS_BOOLS
                                                    : AS_NUMBERS;
    size_t count = element == AS_COMPLEX ? b->packed_count / 2 : b->packed_count;
    double *data;
    value *list = make_array_of(b->in, element, 1, &count, &data);
    memcpy(data, b->packed, b->packed_count * sizeof *data);
    return list;
}

static void unpack(list_builder *b) {
    size_t outer = pool_mark(b->in);
    value *list = packed_list(b);
    size_t mark = pool_mark(b->in);
    for (size_t i = 0; i < list->view.shape[0]; i++) {
        interp_poll(b->in);
        add_boxed(b, list_item(b->in, list, i));
        pool_drain(b->in, mark);
    }
    b->packed_count = 0;
    pool_drain(b->in, outer);
}

void builder_add(list_builder *b, value *item) {
    bool packable =
        item->type == VALUE_NUMBER || item->type == VALUE_BOOL || item->type == VALUE_COMPLEX;
    if (packable && b->boxed_count == 0 && (b->packed_count == 0 || b->type == item->type)) {
        b->type = item->type;
        add_packed(b, item->number.real);
        if (item->type == VALUE_COMPLEX)
            add_packed(b, item->number.imag);
        return;
    }
    if (b->packed_count > 0)
        unpack(b);
    add_boxed(b, item);
}

value *builder_finish(list_builder *b) {
    return b->packed_count > 0 ? packed_list(b) : make_list(b->in, b->boxed_count, b->boxed);
}
