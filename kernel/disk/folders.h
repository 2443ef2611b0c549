#ifndef DISK_FOLDERS_H
#define DISK_FOLDERS_H

#include <stdbool.h>
#include <sys/types.h>

/* Makes a folder and whichever of its parents are missing. A failure sets errno, and cuts the path
 * after the folder that could not be made. */
bool make_folders(char *path, mode_t mode);

#endif
