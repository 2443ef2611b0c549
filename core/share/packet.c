#include "metapop/share.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

static size_t words_for(size_t bytes) {
    return (bytes + sizeof(uint64_t) - 1) / sizeof(uint64_t);
}

void mp_put(mp_packet *p, const void *bytes, size_t size) {
    size_t count = p->count + words_for(size);
    if (count > p->room && !p->failed) {
        size_t room = count + p->count / 2 + 256;
        uint64_t *words = realloc(p->words, room * sizeof *words);
        p->failed = !words;
        if (words) {
            p->words = words;
            p->room = room;
        }
    }
    if (p->failed || count == p->count)
        return;
    p->words[count - 1] = 0;
    memcpy(p->words + p->count, bytes, size);
    p->count = count;
}

void mp_put_word(mp_packet *p, uint64_t word) {
    mp_put(p, &word, sizeof word);
}

void mp_put_text(mp_packet *p, const char *text) {
    mp_put_word(p, strlen(text) + 1);
    mp_put(p, text, strlen(text) + 1);
}

const void *mp_get(mp_packet *p, size_t count, size_t size) {
    p->failed |= size > 0 && count > (p->count - p->read) * sizeof(uint64_t) / size;
    if (p->failed)
        return NULL;
    const uint64_t *at = p->words + p->read;
    p->read += words_for(count * size);
    return at;
}

uint64_t mp_get_word(mp_packet *p) {
    const uint64_t *word = mp_get(p, 1, sizeof *word);
    return word ? *word : 0;
}

const char *mp_get_text(mp_packet *p) {
    size_t size = mp_get_word(p);
    const char *text = mp_get(p, size, 1);
    p->failed |= !text || size == 0 || text[size - 1] != '\0';
    return p->failed ? "" : text;
}

/* Four chains run side by side. The sanitizer is off because the code of a plugin is digested
 * whole, with the gaps between its constants. */
__attribute__((no_sanitize("address"))) uint64_t mp_digest(uint64_t digest, const void *bytes,
                                                           size_t size) {
    typedef uint64_t __attribute__((may_alias, aligned(1))) any_word;
    const unsigned char *at = bytes;
    uint64_t chains[4] = {0}, last = 0;
    digest = mp_scramble(digest + size) + 1;
    if (size >= sizeof chains) {
        for (; size >= sizeof chains; size -= sizeof chains, at += sizeof chains)
            for (size_t k = 0; k < 4; k++)
                chains[k] = mp_scramble(chains[k] + ((const any_word *)at)[k]) + 1;
        for (size_t k = 0; k < 4; k++)
            digest = mp_scramble(digest + chains[k]) + 1;
    }
    for (; size >= sizeof last; size -= sizeof last, at += sizeof last)
        digest = mp_scramble(digest + *(const any_word *)at) + 1;
    while (size > 0)
        last = last << 8 | at[--size];
    return mp_scramble(digest + last);
}
