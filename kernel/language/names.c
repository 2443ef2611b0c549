#include "language/names.h"

#include "language/value.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct name_entry {
    name_entry *next;
    value *meaning;
    char name[];
};

/* FNV-1a */
static size_t hash(const char *name) {
    uint64_t h = 14695981039346656037U;
    for (; *name; name++)
        h = (h ^ (unsigned char)*name) * 1099511628211U;
    return (size_t)h;
}

/* The link that points to the name's entry, or the empty one at the end of its bucket. */
static name_entry **find_link(const name_table *names, const char *name) {
    name_entry **link = &names->buckets[hash(name) % names->bucket_count];
    while (*link && strcmp((*link)->name, name) != 0)
        link = &(*link)->next;
    return link;
}

static bool grow(name_table *names) {
    size_t count = 2 * names->bucket_count + 63;
    name_entry **buckets = calloc(count, sizeof(name_entry *));
    if (!buckets)
        return false;
    for (size_t i = 0; i < names->bucket_count; i++) {
        for (name_entry *entry = names->buckets[i], *next; entry; entry = next) {
            name_entry **head = &buckets[hash(entry->name) % count];
            next = entry->next;
            entry->next = *head;
            *head = entry;
        }
    }
    free(names->buckets);
    names->buckets = buckets;
    names->bucket_count = count;
    return true;
}

value *name_table_get(const name_table *names, const char *name) {
    name_entry *entry = names->count ? *find_link(names, name) : NULL;
    return entry ? entry->meaning : NULL;
}

bool name_table_set(name_table *names, const char *name, value *meaning) {
    if (names->count >= names->bucket_count && !grow(names))
        return false;
    name_entry **link = find_link(names, name);
    if (!*link) {
        size_t size = strlen(name) + 1;
        *link = calloc(1, sizeof(name_entry) + size);
        if (!*link)
            return false;
        memcpy((*link)->name, name, size);
        names->count++;
    }
    value *old = (*link)->meaning;
    (*link)->meaning = retain(meaning);
    release(old);
    return true;
}

bool name_table_remove(name_table *names, const char *name) {
    if (names->count == 0)
        return false;
    name_entry **link = find_link(names, name), *entry = *link;
    if (!entry)
        return false;
    *link = entry->next;
    names->count--;
    release(entry->meaning);
    free(entry);
    return true;
}

void name_table_list(const name_table *names, const char **out) {
    for (size_t i = 0; i < names->bucket_count; i++)
        for (const name_entry *entry = names->buckets[i]; entry; entry = entry->next)
            *out++ = entry->name;
}

void name_table_free(name_table *names) {
    for (size_t i = 0; i < names->bucket_count; i++) {
        for (name_entry *entry = names->buckets[i], *next; entry; entry = next) {
            next = entry->next;
            release(entry->meaning);
            free(entry);
        }
    }
    free(names->buckets);
    *names = (name_table){0};
}
