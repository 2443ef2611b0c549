/* The source of a cell, checked and kept with the memory of its tree. */
#include "language/state.h"
#include "language/utf8.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 4000 };

struct chunk_block {
    chunk_block *next;
    size_t used, size;
    _Alignas(max_align_t) char bytes[];
};

static void chunk_free(void *data) {
    chunk *code = data;
    for (chunk_block *block = code->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    free(code);
}

static const object_class chunk_class = {.name = "a cell", .free = chunk_free};

void *chunk_allocate(interp *in, chunk *code, size_t size) {
    size += -size % _Alignof(max_align_t);
    chunk_block *block = code->blocks;
    if (!block || size > block->size - block->used) {
        size_t room = size > BLOCK_BYTES ? size : BLOCK_BYTES;
        block = calloc(1, sizeof *block + room);
        if (!block)
            raise_out_of_memory(in);
        block->size = room;
        block->next = code->blocks;
        code->blocks = block;
    }
    block->used += size;
    return block->bytes + block->used - size;
}

static void copy_source(interp *in, chunk *code, const char *source, size_t length) {
    char *copy = chunk_allocate(in, code, length + 1);
    code->source = copy;
    size_t i = length >= 3 && memcmp(source, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    for (; i < length; i++) {
        if (source[i] != '\r')
            copy[code->length++] = source[i];
        else if (i + 1 == length || source[i + 1] != '\n')
            copy[code->length++] = '\n';
    }
}

static void check_encoding(interp *in, const chunk *code) {
    for (node place = {.code = code}; place.offset < code->length;) {
        uint32_t c;
        size_t size = utf8_read(code->source + place.offset, code->length - place.offset, &c);
        if (size == 0)
            raise_named(in, "SyntaxError", &place,
                        "This is not valid UTF-8. Save the text in that encoding.");
        if (c == 0)
            raise_named(in, "SyntaxError", &place,
                        "There is a NUL byte here. Save the text as plain UTF-8.");
        place.offset += size;
    }
}

chunk *chunk_create(interp *in, const char *source, size_t length, const char *file_name) {
    if (length > MAX_CELL_BYTES)
        raise_named(in, "SyntaxError", NULL,
                    "%s%sA cell may hold 1 MB, and this one is longer. Split it, or read its data "
                    "from a file.",
                    file_name ? file_name : "", file_name ? ":1: " : "");
    chunk *code = calloc(1, sizeof *code);
    if (!code)
        raise_out_of_memory(in);
    code->handle = make_object(in, &chunk_class, code);
    if (file_name) {
        size_t size = strlen(file_name) + 1;
        code->file_name = memcpy(chunk_allocate(in, code, size), file_name, size);
    }
    copy_source(in, code, source, length);
    check_encoding(in, code);
    return code;
}

size_t count_nodes(const node *list) {
    size_t count = 0;
    for (; list; list = list->next)
        count++;
    return count;
}
