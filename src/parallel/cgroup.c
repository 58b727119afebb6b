/* /proc/self/cgroup names the process's group in each hierarchy, and /proc/self/mountinfo tells
 * where that hierarchy, or a part of it, is mounted. See cgroups(7) and proc(5). */
#include "parallel/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

enum { LINE_SIZE = 2 * PATH_MAX, NUMBERS_SIZE = 64, OCTAL = 8 };

static FILE *file_in(const char *folder, const char *name) {
  char path[PATH_MAX];
  return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

/* A file's first or second number. Infinite if it is missing, "max" or negative. */
static double number_in(const char *folder, const char *name, bool second) {
  char text[NUMBERS_SIZE] = "";
  FILE *file = file_in(folder, name);
  if (!file) {
    return INFINITY;
  }
  const char *at = fgets(text, sizeof text, file) && second ? strchr(text, ' ') : text;
  fclose(file);
  const long long number = at ? strtoll(at, NULL, DECIMAL) : 0;
  return number > 0 ? (double)number : INFINITY;
}

/* A controller that a hierarchy lacks has no files in it. */
static void limits_tighten(CgroupLimits *limits, const char *folder) {
  const double quota =
      fmin(number_in(folder, "cpu.max", false), number_in(folder, "cpu.cfs_quota_us", false));
  const double period =
      fmin(number_in(folder, "cpu.max", true), number_in(folder, "cpu.cfs_period_us", false));
  limits->cpus = isfinite(period) ? fmin(limits->cpus, quota / period) : limits->cpus;
  limits->bytes = fmin(limits->bytes, fmin(number_in(folder, "memory.max", false),
                                           number_in(folder, "memory.limit_in_bytes", false)));
}

/* The kernel writes a space, a tab, a newline or a backslash in a path as three octal digits. */
static void path_unescape(char *path) {
  char *to = path;
  for (const char *from = path; *from; to++) {
    if (from[0] == '\\' && strspn(from + 1, "01234567") >= 3) {
      *to = (char)strtol((char[]){from[1], from[2], from[3], 0}, NULL, OCTAL);
      from += 4;
    } else {
      *to = *from++;
    }
  }
  *to = 0;
}

typedef struct {
  char *within, *point; /* the group that is mounted, and where */
  char *type, *options;
} Mount;

static bool mount_parse(Mount *mount, char *line) {
  enum { ROOT_FIELD = 3 };
  char *rest = strstr(line, " - ");
  if (!rest) {
    return false;
  }
  *rest = 0;
  rest += strlen(" - ");
  for (int field = 0; field <= ROOT_FIELD; field++) {
    mount->within = strsep(&line, " ");
  }
  mount->point = strsep(&line, " ");
  mount->type = strsep(&rest, " ");
  strsep(&rest, " ");
  mount->options = strsep(&rest, " \n");
  if (!mount->point || !mount->options) {
    return false;
  }
  path_unescape(mount->within);
  path_unescape(mount->point);
  return true;
}

/* Version 2 has no list of controllers. In version 1 each is in one hierarchy only. */
static bool mount_has(Mount *mount, const char *controllers) {
  const size_t length = strcspn(controllers, ",");
  if (strcmp(mount->type, length > 0 ? "cgroup" : "cgroup2") != 0) {
    return false;
  }
  bool found = length == 0;
  while (!found && mount->options) {
    const char *option = strsep(&mount->options, ",");
    found = strlen(option) == length && strncmp(option, controllers, length) == 0;
  }
  return found;
}

/* From the group up to the top of the mount, unless the group lies outside that. */
static void groups_climb(CgroupLimits *limits, const char *root, const Mount *mount,
                         const char *group) {
  const size_t skipped = strcmp(mount->within, "/") == 0 ? 0 : strlen(mount->within);
  if (strncmp(group, mount->within, skipped) != 0 || (group[skipped] && group[skipped] != '/')) {
    return;
  }
  const char *below = strncmp(group + skipped, "/..", 3) == 0 ? "" : group + skipped;
  const size_t top = strlen(root) + strlen(mount->point);
  char folder[PATH_MAX];
  if (snprintf(folder, sizeof folder, "%s%s%s", root, mount->point, below) >= PATH_MAX) {
    return;
  }
  for (char *end = folder + strlen(folder); end; end = strrchr(folder + top, '/')) {
    *end = 0;
    limits_tighten(limits, folder);
  }
}

static void hierarchy_read(CgroupLimits *limits, const char *root, const char *controllers,
                           const char *group) {
  FILE *mounts = file_in(root, "proc/self/mountinfo");
  char line[LINE_SIZE];
  while (mounts && fgets(line, sizeof line, mounts)) {
    Mount mount;
    if (mount_parse(&mount, line) && mount_has(&mount, controllers)) {
      groups_climb(limits, root, &mount, group);
    }
  }
  if (mounts) {
    fclose(mounts);
  }
}

CgroupLimits cgroup_limits(const char *root) {
  CgroupLimits limits = {INFINITY, INFINITY};
  FILE *groups = file_in(root, "proc/self/cgroup");
  char line[LINE_SIZE];
  while (groups && fgets(line, sizeof line, groups)) {
    char *rest = line;
    strsep(&rest, ":");
    const char *controllers = strsep(&rest, ":"), *group = strsep(&rest, "\n");
    if (group && (!*controllers || strstr(controllers, "cpu") || strstr(controllers, "memory"))) {
      hierarchy_read(&limits, root, controllers, group);
    }
  }
  if (groups) {
    fclose(groups);
  }
  return limits;
}
