#include "source.h"

#include "console/complain.h"
#include "language/interp.h"
#include "metapop/text_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Reading stops here: so many bytes are over the limit in every encoding. */
enum { READ_LIMIT = 4 * MAX_CELL_BYTES + 8 };

static bool refuse_size(const char *path) {
    return complain("%s is larger than the limit of 1 MB for a cell. Split it.", path);
}

static bool read_bytes(const char *path, char bytes[READ_LIMIT], size_t *length) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!file)
        return complain("cannot read %s: %s", path, strerror(errno));
    *length = fread(bytes, 1, READ_LIMIT, file);
    int cause = ferror(file) ? errno : 0;
    if (file != stdin)
        fclose(file);
    if (cause == EISDIR)
        return complain("%s is a folder. Name a file of statements.", path);
    if (cause)
        return complain("cannot read %s: %s", path, strerror(cause));
    return *length < READ_LIMIT || refuse_size(path);
}

static bool decode(const char *path, const char *bytes, size_t length, char **text) {
    mp_context ctx = {0};
    if (mp_text_decode(&ctx, path, bytes, length, text) != MP_OK)
        return complain("%s", ctx.message);
    return strlen(*text) <= MAX_CELL_BYTES || refuse_size(path);
}

char *source_read(const char *path) {
    const char *extension = strrchr(path, '.');
    if (extension && strcmp(extension, ".ipynb") == 0) {
        complain("%s is a notebook. Run it with: jupyter execute %s", path, path);
        return NULL;
    }
    char *bytes = malloc(READ_LIMIT), *text = NULL;
    size_t length = 0;
    bool ok = bytes ? read_bytes(path, bytes, &length) && decode(path, bytes, length, &text)
                    : complain("out of memory");
    free(bytes);
    if (ok)
        return text;
    free(text);
    return NULL;
}
