#include "support/check.h"

#include <ftw.h>
#include <limits.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LIVE_PATHS = 8, OPEN_FOLDERS = 16 };

static char scratch_folder[PATH_MAX / 2];

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line) {
  if (!(value >= low && value <= high)) {
    print_error("%s is %.9g, outside [%.9g, %.9g]\n", what, value, low, high);
    _fail(file, line);
  }
}

void check_contains(const char *text, const char *part, const char *file, int line) {
  if (!strstr(text, part)) {
    print_error("\"%s\" lacks \"%s\"\n", text, part);
    _fail(file, line);
  }
}

void check_fail(const drape_error *error, const char *file, int line) {
  print_error("%s\n", error->message);
  _fail(file, line);
  abort(); /* _fail leaves by longjmp, but does not declare so */
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)status, (void)type, (void)walk;
  return remove(path);
}

static void remove_scratch(void) {
  nftw(scratch_folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name) {
  static char paths[LIVE_PATHS][PATH_MAX];
  static int next;
  if (!scratch_folder[0]) {
    const char *parent = getenv("TMPDIR");
    snprintf(scratch_folder, sizeof scratch_folder, "%s/drape-XXXXXX", parent ? parent : "/tmp");
    assert_non_null(mkdtemp(scratch_folder));
    atexit(remove_scratch);
  }
  char *path = paths[next++ % LIVE_PATHS];
  snprintf(path, PATH_MAX, "%s/%s", scratch_folder, name);
  return path;
}

const char *scratch_bytes(const char *name, const char *bytes, size_t size) {
  const char *path = scratch_path(name);
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
  return path;
}

const char *scratch_text(const char *name, const char *text) {
  return scratch_bytes(name, text, strlen(text));
}

/* Few systems have it installed, so this compiles it if it can. */
bool locale_use_decimal_comma(void) {
  if (setlocale(LC_ALL, "tr_TR.UTF-8")) {
    return true;
  }
  char command[2 * PATH_MAX];
  snprintf(command, sizeof command, "localedef -i tr_TR -f ISO-8859-9 '%s' >/dev/null 2>&1",
           scratch_path("comma"));
  return system(command) == 0 && setenv("LOCPATH", scratch_path(""), 1) == 0 &&
         setlocale(LC_ALL, "comma");
}

void skip_if_quick(void) {
  if (getenv("QUICK")) {
    skip();
  }
}
