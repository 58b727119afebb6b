#include "io/mesh/series.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/diagnostics.h"
#include "base/number.h"
#include "base/utf8.h"

enum { MARK = '#' };

bool series_is_named(const char *path) {
  return strchr(path + path_folder_length(path), MARK) && access(path, F_OK) != 0;
}

static Path path_numbered(const Series *series, long number) {
  Path path;
  snprintf(path.text, sizeof path.text, "%.*s%0*ld%s", series->start, series->pattern,
           series->width, number, series->pattern + series->start + series->width);
  return path;
}

Path series_path(const Series *series, size_t index) {
  if (series->width > 0) {
    return path_numbered(series, series->first + (long)index);
  }
  Path path;
  snprintf(path.text, sizeof path.text, "%s", series->pattern);
  return path;
}

/* The number of the file called `name`, or -1 if it is not of the series. */
static long name_number(const Series *series, const char *name) {
  const int folder = path_folder_length(series->pattern);
  const size_t lead = (size_t)(series->start - folder);
  if (strlen(name) <= lead || !utf8_is_digit(name[lead])) {
    return -1;
  }
  const long number = strtol(name + lead, NULL, DECIMAL);
  return number < INT_MAX && strcmp(path_numbered(series, number).text + folder, name) == 0 ? number
                                                                                            : -1;
}

/* Sets the first number and the count, and returns the last number. */
static long series_survey(Series *series) {
  Path path;
  snprintf(path.text, sizeof path.text, "%.*s.", path_folder_length(series->pattern),
           series->pattern);
  DIR *folder = opendir(path.text);
  long last = -1;
  if (!folder) {
    return last;
  }
  for (const struct dirent *entry; (entry = readdir(folder));) {
    const long number = name_number(series, entry->d_name);
    if (number >= 0) {
      series->first = series->count++ == 0 || number < series->first ? number : series->first;
      last = number > last ? number : last;
    }
  }
  closedir(folder);
  return last;
}

bool series_find(Series *series, const char *path, const Origin *cited_at, Error *error) {
  if (!series_is_named(path)) {
    *series = (Series){.pattern = path, .count = 1};
    return true;
  }
  const char *marks = strchr(path + path_folder_length(path), MARK);
  *series =
      (Series){.pattern = path, .start = (int)(marks - path), .width = (int)strspn(marks, "#")};
  errno = 0;
  const long last = series_survey(series);
  if (series->count == 0 && errno == ENOMEM) {
    return error_memory(error);
  }
  if (series->count == 0) {
    return error_input(error, cited_at, "%s: no file has such a name; each # stands for a digit",
                       origin_at(path, 0).text);
  }
  for (long number = series->first; number < last; number++) {
    const Path member = path_numbered(series, number);
    if (access(member.text, F_OK) != 0) {
      return error_input(error, cited_at, "%s is missing from the sequence of %ld to %ld",
                         origin_at(member.text, 0).text, series->first, last);
    }
  }
  return true;
}
