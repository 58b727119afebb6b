/* The names of files. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
  char text[PATH_MAX + 1]; /* a path that was cut short is then refused as too long */
} Path;

Path path_join(const char *folder, const char *name);

/* The length of what comes before the file's own name. */
int path_folder_length(const char *path);
/* Whether anything but a folder is there. */
bool path_is_file(const char *path);
bool path_is_in_current_folder(const char *path);
/* Where `name` leads if it is written in the file `neighbour`. False if that was cut short. */
bool path_beside(char *path, size_t size, const char *neighbour, const char *name);
