#include "commands/host/spelling.h"

#include <string.h>

/* The length of the spelling that `text` begins with; else 0. */
static size_t spelling_length(const char *text, const char *one, const char *other) {
    return strncmp(text, one, strlen(one)) == 0       ? strlen(one)
           : strncmp(text, other, strlen(other)) == 0 ? strlen(other)
                                                      : 0;
}

bool same_but_for(const char *a, const char *b, const char *one, const char *other) {
    while (*a && *b) {
        size_t in_a = spelling_length(a, one, other), in_b = spelling_length(b, one, other);
        bool both = in_a > 0 && in_b > 0;
        if (!both && *a != *b)
            return false;
        a += both ? in_a : 1;
        b += both ? in_b : 1;
    }
    return *a == *b;
}

bool same_name(const char *a, const char *b) {
    return (*a == *b || (unsigned char)*a > 0x7F) && same_but_for(a, b, "\u00b5", "\u03bc");
}

bool names_start_of(const char *name, const char *component) {
    static const char *const endings[] = {"", "0", "_0", "₀", "_init", "_start"};
    size_t length = strlen(component);
    if (strncmp(name, component, length) != 0)
        return false;
    for (size_t k = 0; k < sizeof endings / sizeof *endings; k++)
        if (strcmp(name + length, endings[k]) == 0)
            return true;
    return false;
}
