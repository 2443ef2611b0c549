/* The digest of a loaded plugin, without what differs from one process to the next. */
#include "sweep/identity.h"

#include <link.h>
#include <string.h>

typedef struct code_search {
    uintptr_t address;
    mp_identity *id;
} code_search;

static uintptr_t dynamic_entry(const struct dl_phdr_info *object, ElfW(Sxword) tag) {
    for (const ElfW(Phdr) *p = object->dlpi_phdr; p < object->dlpi_phdr + object->dlpi_phnum; p++)
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives numbers
        for (const ElfW(Dyn) *entry = (const void *)(object->dlpi_addr + p->p_vaddr);
             p->p_type == PT_DYNAMIC && entry->d_tag != DT_NULL; entry++)
            if (entry->d_tag == tag)
                return entry->d_un.d_val;
    return 0;
}

/* Whether the loader wrote the word at `at`, by one of its tables of relocations. */
static bool is_relocated(const struct dl_phdr_info *object, ElfW(Sxword) table, ElfW(Sxword) size,
                         uintptr_t at) {
    uintptr_t first = dynamic_entry(object, table);
    first += first < object->dlpi_addr ? object->dlpi_addr : 0;
    const ElfW(Rela) *entries = (const void *)first; // NOLINT(performance-no-int-to-ptr)
    for (size_t k = dynamic_entry(object, size) / sizeof *entries; entries && k-- > 0;)
        if (object->dlpi_addr + entries[k].r_offset == at)
            return true;
    return false;
}

/* Most reals are too large, and most whole numbers too small, to need looking up. */
static bool holds_address(const struct dl_phdr_info *object, uintptr_t end, uintptr_t at,
                          uintptr_t word) {
    return (word >= object->dlpi_addr && word <= end) ||
           (word >= 4096 && (uint64_t)word >> 56 == 0 &&
            (is_relocated(object, DT_RELA, DT_RELASZ, at) ||
             is_relocated(object, DT_JMPREL, DT_PLTRELSZ, at)));
}

/* A number declared without const, or in a table that also holds pointers, lies in a writable
 * segment. The addresses there differ from one run to the next, and count as 0. */
__attribute__((no_sanitize("address"))) static void
identify_variables(mp_identity *id, const struct dl_phdr_info *object, const ElfW(Phdr) * p) {
    uintptr_t start = object->dlpi_addr + p->p_vaddr, end = start + p->p_filesz;
    for (uintptr_t at = start - start % sizeof at; at < end; at += sizeof at) {
        uintptr_t word = *(const uintptr_t *)at; // NOLINT(performance-no-int-to-ptr)
        if (end - at < sizeof at)                /* what follows is no longer initialised data */
            memset((char *)&word + (end - at), 0, sizeof at - (end - at));
        word = holds_address(object, start + p->p_memsz, at, word) ? 0 : word;
        mp_identify(id, &word, sizeof word);
    }
}

/* The instructions, constants and initialised variables of the object that holds an address. The
 * headers and notes that come before them differ from one compilation to the next. The variables
 * of the program itself, which has no name here, change as it runs. */
static int identify_code(struct dl_phdr_info *object, size_t size, void *data) {
    const code_search *s = data;
    const ElfW(Phdr) *first = object->dlpi_phdr, *end = first + object->dlpi_phnum;
    bool holds = false;
    uintptr_t skipped = sizeof(ElfW(Ehdr));
    (void)size;
    for (const ElfW(Phdr) *p = first; p < end; p++) {
        holds |= p->p_type == PT_LOAD && s->address - object->dlpi_addr - p->p_vaddr < p->p_memsz;
        if (p->p_type == PT_NOTE && p->p_offset < 4096 && p->p_offset + p->p_filesz > skipped)
            skipped = p->p_offset + p->p_filesz;
    }
    for (const ElfW(Phdr) *p = first; holds && p < end; p++) {
        size_t from = p->p_offset < skipped ? skipped - p->p_offset : 0;
        if (p->p_type == PT_LOAD && (p->p_flags & (PF_R | PF_W)) == PF_R && from < p->p_filesz)
            mp_identify(
                s->id, // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives numbers
                (const void *)(object->dlpi_addr + p->p_vaddr + from), p->p_filesz - from);
        if (p->p_type == PT_LOAD && (p->p_flags & PF_W) && object->dlpi_name[0])
            identify_variables(s->id, object, p);
    }
    return holds;
}

void mp_identify_code(mp_identity *id, uintptr_t address) {
    dl_iterate_phdr(identify_code, &(code_search){address, id});
}
