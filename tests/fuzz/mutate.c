/* Drives a target without libFuzzer: fuzzer COUNT SEED... runs each seed file, then COUNT mutants
 * of them, the same ones each time. Each input is first written to last-input. */
#include "targets.h"

#include <glib.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t below(GRand *random, size_t end) {
    return end ? g_rand_int(random) % end : 0;
}

static void mutate(GRand *random, GString *text, const GString *donor) {
    static const char *const numbers[] = {"0", "-1", "0.5", "1e308", "1e-320", "4294967296"};
    size_t at = below(random, text->len), from = below(random, donor->len);
    size_t length = 1 + below(random, 12);
    switch (below(random, 4)) {
    case 0:
        g_string_erase(text, (gssize)at, (gssize)MIN(length, text->len - at));
        break;
    case 1:
        g_string_insert_len(text, (gssize)at, donor->str + from,
                            (gssize)MIN(length, donor->len - from));
        break;
    case 2:
        g_string_insert_c(text, (gssize)at, (char)below(random, 256));
        break;
    default: /* another value for the next number */
        at += strcspn(text->str + at, "0123456789");
        g_string_erase(text, (gssize)at, (gssize)strspn(text->str + at, "0123456789."));
        g_string_insert(text, (gssize)at, numbers[below(random, G_N_ELEMENTS(numbers))]);
    }
}

static void try_input(const GString *text) {
    FILE *record = fopen("last-input", "wb");
    if (record) {
        fwrite(text->str, 1, text->len, record);
        fclose(record);
    }
    LLVMFuzzerTestOneInput((const uint8_t *)text->str, text->len);
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fputs("usage: fuzzer COUNT SEED...\n", stderr);
        return 2;
    }
    LLVMFuzzerInitialize(&argc, &argv);
    size_t mutants = strtoul(argv[1], NULL, 10), count = (size_t)argc - 2;
    GString **seeds = g_new(GString *, count);
    for (size_t i = 0; i < count; i++) {
        char *bytes;
        gsize length;
        if (!g_file_get_contents(argv[i + 2], &bytes, &length, NULL))
            g_error("cannot read %s", argv[i + 2]);
        seeds[i] = g_string_new_len(bytes, (gssize)length);
        g_free(bytes);
        try_input(seeds[i]);
    }
    GRand *random = g_rand_new_with_seed(1);
    for (size_t i = 0; i < mutants; i++) {
        const GString *seed = seeds[below(random, count)];
        GString *text = g_string_new_len(seed->str, (gssize)seed->len);
        for (size_t changes = 1 + below(random, 3); changes > 0; changes--)
            mutate(random, text, seeds[below(random, count)]);
        try_input(text);
        g_string_free(text, true);
    }
    g_rand_free(random);
    for (size_t i = 0; i < count; i++)
        g_string_free(seeds[i], true);
    g_free(seeds);
    printf("%zu inputs\n", count + mutants);
    return 0;
}
