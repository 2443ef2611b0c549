#include "disk/folders.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

bool make_folders(char *path, mode_t mode) {
    for (char *end = path; *end;) {
        end = strchrnul(end + 1, '/');
        char separator = *end;
        *end = '\0';
        if (mkdir(path, mode) != 0 && errno != EEXIST)
            return false;
        *end = separator;
    }
    return true;
}
