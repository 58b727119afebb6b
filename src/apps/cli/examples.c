/* drape examples, and finding the example scenes from any directory. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "apps/cli/commands.h"
#include "base/array.h"
#include "base/path.h"

enum { LINE_SIZE = 256 };
static const char EXTENSION[] = ".yaml";

static bool path_compose(char path[PATH_MAX], const char *folder, const char *name,
                         const char *end) {
  return snprintf(path, PATH_MAX, "%s/%s%s", folder, name, end) < PATH_MAX;
}

/* Beside the program, so that an installation may be moved and a build needs none. */
static bool folder_find(char folder[PATH_MAX]) {
  static const char *const PLACES[] = {"../share/drape/scenes", "scenes", "../scenes"};
  const char *chosen = getenv("DRAPE_SCENES");
  if (chosen && *chosen) {
    return realpath(chosen, folder);
  }
  char program[PATH_MAX] = "", path[PATH_MAX];
  char *slash = realpath("/proc/self/exe", program) ? strrchr(program, '/') : NULL;
  if (slash) {
    *slash = '\0';
  }
  for (size_t k = 0; slash && k < COUNT_OF(PLACES); k++) {
    if (path_compose(path, program, PLACES[k], "/showcase.yaml") && path_is_file(path)) {
      return path_compose(path, program, PLACES[k], "") && realpath(path, folder);
    }
  }
  return realpath(SCENES_DIR, folder);
}

const char *scene_locate(const char *argument, char room[PATH_MAX]) {
  char folder[PATH_MAX];
  if (path_is_file(argument)) {
    return argument;
  }
  const bool found =
      (snprintf(room, PATH_MAX, "%s%s", argument, EXTENSION) < PATH_MAX && path_is_file(room)) ||
      (argument[0] != '.' && argument[0] != '/' && folder_find(folder) &&
       path_compose(room, folder, argument, EXTENSION) && path_is_file(room));
  return found ? room : argument;
}

/* The first sentence of the comment that opens the file. */
static void summary_print(const char *path) {
  FILE *file = fopen(path, "r");
  char line[LINE_SIZE];
  for (bool ended = false; !ended && file && fgets(line, sizeof line, file) && line[0] == '#';) {
    line[strcspn(line, "\n")] = '\0';
    char *stop = strstr(line, ". ");
    if (stop) {
      stop[1] = '\0';
    }
    fputs(line + 1, stdout);
    ended = line[strlen(line) - 1] == '.';
  }
  putchar('\n');
  if (file) {
    fclose(file);
  }
}

bool command_examples(const Options *options, Error *error) {
  static const char *const PATTERNS[] = {"*.yaml", "*/*.yaml"};
  char folder[PATH_MAX];
  if (options->scene) {
    return error_input(error, NULL, "examples takes no argument; try 'drape run %s'",
                       options->scene);
  }
  if (!folder_find(folder) || chdir(folder) != 0) {
    return error_fail(error,
                      "the example scenes are not installed; set DRAPE_SCENES to their folder");
  }
  printf("Run one with 'drape run NAME', or copy it from %s\n", folder);
  for (size_t k = 0; k < COUNT_OF(PATTERNS); k++) {
    glob_t found = {0};
    glob(PATTERNS[k], 0, NULL, &found);
    for (size_t f = 0; f < found.gl_pathc; f++) {
      const char *name = found.gl_pathv[f];
      printf("  %-18.*s", (int)(strlen(name) - strlen(EXTENSION)), name);
      summary_print(name);
    }
    globfree(&found);
  }
  return true;
}
