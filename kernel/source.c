#include "source.h"

#include "console/complain.h"
#include "language/interp.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Reading stops here: so many bytes are over the limit in every encoding. */
enum { READ_LIMIT = 2 * MAX_CELL_BYTES + 4 };

typedef struct text {
    char *bytes; /* followed by a zero */
    size_t length;
} text;

static bool starts_with(const text *t, const char *mark) {
    return strncmp(t->bytes, mark, strlen(mark)) == 0;
}

static bool refuse_size(const char *path) {
    return complain("%s is larger than the limit of 1 MB for a cell. Split it.", path);
}

static bool read_bytes(const char *path, text *t) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!file)
        return complain("cannot read %s: %s", path, strerror(errno));
    t->length = fread(t->bytes, 1, READ_LIMIT, file);
    int cause = ferror(file) ? errno : 0;
    if (file != stdin)
        fclose(file);
    if (cause == EISDIR)
        return complain("%s is a folder. Name a file of statements.", path);
    if (cause)
        return complain("cannot read %s: %s", path, strerror(cause));
    return t->length < READ_LIMIT || refuse_size(path);
}

/* Windows editors and PowerShell write UTF-16, with a byte-order mark that iconv follows. */
static bool decode_utf16(const char *path, text *t) {
    iconv_t decoder = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)decoder == -1)
        return complain("%s is in UTF-16. Save it as UTF-8.", path);
    size_t unread = t->length, room = 2 * t->length;
    char *decoded = calloc(room + 1, 1), *from = t->bytes, *to = decoded;
    bool ok = decoded && iconv(decoder, &from, &unread, &to, &room) != (size_t)-1;
    iconv_close(decoder);
    if (!ok) {
        free(decoded);
        return complain("%s begins as UTF-16 but is damaged. Save it as UTF-8.", path);
    }
    free(t->bytes);
    *t = (text){decoded, (size_t)(to - decoded)};
    return true;
}

static bool clean(const char *path, text *t) {
    if ((starts_with(t, "\xFF\xFE") || starts_with(t, "\xFE\xFF")) && !decode_utf16(path, t))
        return false;
    if (starts_with(t, "\xEF\xBB\xBF")) {
        t->length -= 3;
        memmove(t->bytes, t->bytes + 3, t->length + 1);
    }
    if (memchr(t->bytes, 0, t->length))
        return complain("%s holds zero bytes: it is not text, or is in UTF-16 or UTF-32. "
                        "Save it as UTF-8.",
                        path);
    return t->length <= MAX_CELL_BYTES || refuse_size(path);
}

char *source_read(const char *path) {
    const char *extension = strrchr(path, '.');
    if (extension && strcmp(extension, ".ipynb") == 0) {
        complain("%s is a notebook. Run it with: jupyter execute %s", path, path);
        return NULL;
    }
    text t = {calloc(READ_LIMIT + 1, 1), 0};
    if (!t.bytes) {
        complain("out of memory");
        return NULL;
    }
    if (read_bytes(path, &t) && clean(path, &t))
        return t.bytes;
    free(t.bytes);
    return NULL;
}
