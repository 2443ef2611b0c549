/* The same points must give the same results, however they are put into batches. */
#include "check/lanes.h"
#include "base/random.h"
#include "base/simd.h"

#include <link.h>

/* A jump or a steep slope magnifies rounding, and a nudge of the state shows by how much. */
static mp_status find_slack(const mp_comparison *c) {
    const mp_probe *p = c->probe;
    const mp_sample *s = p->sample;
    double *nudged = mp_doubles(s->arena, s->count * s->rows);
    double *means = mp_doubles(s->arena, p->results + 1), overall = 0;
    MP_TRY(s->arena->status);
    for (uint64_t round = 0; round < 4; round++) {
        for (size_t k = 0; k < s->count * s->rows; k++)
            nudged[k] = p->states[k] *
                        (1 + (round % 2 ? -1e-14 : 1e-14) * (1 + 3 * mp_uniform(round / 2, k)));
        MP_TRY(mp_probe_call(p, (mp_seating){0}, nudged, c->got));
        for (size_t k = 0; k < s->count * p->results; k++)
            c->slack[k] = isfinite(c->got[k]) == isfinite(c->expected[k])
                              ? fmax(c->slack[k], 4 * fabs(c->got[k] - c->expected[k]))
                              : INFINITY;
    }
    for (size_t k = 0; k < s->count * p->results; k++) {
        double share = isfinite(c->expected[k]) ? fabs(c->expected[k]) / (double)s->count : 0;
        means[k % p->results] += share;
        overall += share / (double)p->results;
    }
    for (size_t k = 0; k < s->count * p->results; k++)
        c->sizes[k] = fabs(c->expected[k]) + means[k % p->results] + 1e-3 * overall;
    return MP_OK;
}

bool mp_agrees(const mp_comparison *c, size_t k, double got, double within) {
    double expected = c->expected[k];
    if (!isfinite(expected) || !isfinite(got))
        return isfinite(expected) == isfinite(got) || isinf(c->slack[k]);
    return fabs(got - expected) <= within * c->sizes[k] + c->slack[k];
}

/* `other` is the probe, or its like without the Jacobian. Code that was compiled apart may round
 * apart. */
static mp_status compare(const mp_comparison *c, const mp_probe *other, mp_seating seating,
                         const char *advice) {
    const mp_probe *p = c->probe;
    const mp_sample *s = p->sample;
    double within = other != p || seating.isas_down ? 1e-9 : 1e-12;
    MP_TRY(mp_probe_call(other, seating, p->states, c->got));
    for (size_t point = 0; point < s->count; point++)
        for (size_t k = 0; k < other->results; k++) {
            size_t at = point * p->results + k;
            double got = c->got[point * other->results + k];
            if (!mp_agrees(c, at, got, within))
                return MP_REFUSE(s->ctx, "in %s, %s is %.12g, but %.12g %s, at %s. %s",
                                 p->name.text, mp_result_name(p, k).text, c->expected[at], got,
                                 seating.occasion,
                                 mp_point_text(s, point, p->states + point * s->rows).text, advice);
        }
    return MP_OK;
}

typedef struct statics {
    uintptr_t rule;
    uint64_t digest;
} statics;

/* A sanitizer would object to the gaps between variables. */
__attribute__((no_sanitize("address"))) static int digest_statics(struct dl_phdr_info *library,
                                                                  size_t size, void *data) {
    (void)size;
    statics *found = data;
    const ElfW(Phdr) *first = library->dlpi_phdr, *end = first + library->dlpi_phnum;
    bool is_plugin = false;
    for (const ElfW(Phdr) *s = first; s < end; s++)
        is_plugin |=
            found->rule - (library->dlpi_addr + s->p_vaddr) < s->p_memsz && s->p_type == PT_LOAD;
    for (const ElfW(Phdr) *s = first; is_plugin && s < end; s++) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
        const unsigned char *bytes = (const unsigned char *)(library->dlpi_addr + s->p_vaddr);
        for (size_t i = 0; s->p_type == PT_LOAD && s->p_flags & PF_W && i < s->p_memsz; i++)
            found->digest = 0x100000001b3U * (found->digest ^ bytes[i]);
    }
    return is_plugin;
}

/* A static work array does no harm on one thread, so no result betrays it. But the plugin's memory
 * then follows the input there and back, which a counter or a table filled once does not. */
static mp_status check_statics(const mp_comparison *c) {
    const mp_probe *p = c->probe;
    statics after[3];
    for (size_t round = 0; round < 3; round++) {
        MP_TRY(mp_probe_call(p, (mp_seating){.is_reversed = round == 1}, p->states, c->got));
        after[round] = (statics){(uintptr_t)p->sample->form->rules[p->kind], 0};
        dl_iterate_phdr(digest_statics, &after[round]);
    }
    if (after[0].digest == after[1].digest || after[0].digest != after[2].digest)
        return MP_OK;
    return MP_REFUSE(
        p->sample->ctx,
        "%s keeps state in a static variable, which threads would share; make it local",
        p->name.text);
}

static mp_status check_rule(const mp_probe *p) {
    static const char alone[] = "A lane may use only its own state and parameters, and MP_SHARED "
                                "only of a structural parameter";
    static const mp_seating seatings[] = {
        {.occasion = "in another lane", .is_reversed = true},
        {.occasion = "in a batch of 8 lanes", .lanes = 8},
        {.occasion = "beside spare lanes of NaN", .is_sparse = true},
        {.occasion = "in a batch of 40 lanes", .lanes = 40},
    };
    static const char *const isas[] = {"in the portable code", "in the code for AVX2"};
    const mp_sample *s = p->sample;
    mp_comparison c = {p, mp_probe_room(p), mp_probe_room(p), mp_probe_room(p), mp_probe_room(p)};
    MP_TRY(s->arena->status);
    MP_TRY(mp_probe_call(p, (mp_seating){0}, p->states, c.expected));
    MP_TRY(compare(&c, p, (mp_seating){.occasion = "when it is called again"},
                   "A rule may keep no state, and draw no random numbers"));
    MP_TRY(find_slack(&c));
    MP_TRY(check_statics(&c));
    for (size_t i = 0; i < sizeof seatings / sizeof *seatings; i++)
        if (seatings[i].lanes < s->count)
            MP_TRY(compare(&c, p, seatings[i], alone));
    for (size_t isa = 0; isa < mp_chosen_isa && isa < MP_AVX512; isa++)
        MP_TRY(compare(&c, p, (mp_seating){.occasion = isas[isa], .isas_down = mp_chosen_isa - isa},
                       "Every instruction set must give the same"));
    MP_TRY(mp_check_fused(&c));
    if (!p->derives)
        return MP_OK;
    mp_probe plain;
    MP_TRY(mp_probe_create(s, p->kind, p->stage, false, &plain));
    return compare(&c, &plain, (mp_seating){.occasion = "when no derivatives are asked for"},
                   "The argument of MP_DERIVATIVE must change nothing");
}

mp_status mp_check_lanes(const mp_sample *s) {
    s->tally->tried += s->count;
    return mp_each_probe(s, check_rule);
}
