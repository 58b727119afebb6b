#include "base/path.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

Path path_join(const char *folder, const char *name) {
  Path path;
  snprintf(path.text, sizeof path.text, "%s/%s", folder, name);
  return path;
}

int path_folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash + 1 - path) : 0;
}

bool path_is_file(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

bool path_is_in_current_folder(const char *path) {
  Path folder;
  struct stat own, current;
  return path_beside(folder.text, sizeof folder.text, path, ".") && stat(folder.text, &own) == 0 &&
         stat(".", &current) == 0 && own.st_dev == current.st_dev && own.st_ino == current.st_ino;
}

bool path_beside(char *path, size_t size, const char *neighbour, const char *name) {
  const int folder = name[0] == '/' ? 0 : path_folder_length(neighbour);
  return (size_t)snprintf(path, size, "%.*s%s", folder, neighbour, name) < size;
}
