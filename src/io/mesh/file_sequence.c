#include "io/mesh/file_sequence.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/diagnostics.h"
#include "base/number.h"
#include "base/scalar.h"
#include "base/utf8.h"

bool sequence_is_named(const char *path) {
  return strchr(path + path_folder_length(path), '#') && access(path, F_OK) != 0;
}

static Path path_numbered(const FileSequence *sequence, long number) {
  Path path;
  snprintf(path.text, sizeof path.text, "%.*s%0*ld%s", sequence->start, sequence->pattern,
           sequence->width, number, sequence->pattern + sequence->start + sequence->width);
  return path;
}

Path sequence_path(const FileSequence *sequence, size_t index) {
  if (sequence->width > 0) {
    return path_numbered(sequence, sequence->first + (long)index);
  }
  Path path;
  snprintf(path.text, sizeof path.text, "%s", sequence->pattern);
  return path;
}

/* The number of the file called `name`, or -1 if it is not in the sequence. */
static long name_number(const FileSequence *sequence, const char *name) {
  const int folder = path_folder_length(sequence->pattern);
  const size_t lead = (size_t)(sequence->start - folder);
  if (strlen(name) <= lead || !utf8_is_digit(name[lead])) {
    return -1;
  }
  const long number = strtol(name + lead, NULL, DECIMAL);
  return number < INT_MAX && strcmp(path_numbered(sequence, number).text + folder, name) == 0
             ? number
             : -1;
}

/* Sets the first number and the count, and returns the last number. */
static long sequence_scan(FileSequence *sequence) {
  Path path;
  snprintf(path.text, sizeof path.text, "%.*s.", path_folder_length(sequence->pattern),
           sequence->pattern);
  DIR *folder = opendir(path.text);
  long last = -1;
  if (!folder) {
    return last;
  }
  for (const struct dirent *entry; (entry = readdir(folder));) {
    const long number = name_number(sequence, entry->d_name);
    if (number >= 0) {
      sequence->first =
          sequence->count++ == 0 || number < sequence->first ? number : sequence->first;
      last = MAX(number, last);
    }
  }
  closedir(folder);
  return last;
}

bool sequence_find(FileSequence *sequence, const char *path, const Origin *cited_at, Error *error) {
  if (!sequence_is_named(path)) {
    *sequence = (FileSequence){.pattern = path, .count = 1};
    return true;
  }
  const char *marks = strchr(path + path_folder_length(path), '#');
  *sequence = (FileSequence){
      .pattern = path, .start = (int)(marks - path), .width = (int)strspn(marks, "#")};
  errno = 0;
  const long last = sequence_scan(sequence);
  if (sequence->count == 0 && errno == ENOMEM) {
    return error_memory(error);
  }
  if (sequence->count == 0) {
    return error_input(error, cited_at, "%s: no file has such a name; each # stands for a digit",
                       origin_at(path, 0).text);
  }
  for (long number = sequence->first; number < last; number++) {
    const Path member = path_numbered(sequence, number);
    if (access(member.text, F_OK) != 0) {
      return error_input(error, cited_at, "%s is missing from the sequence of %ld to %ld",
                         origin_at(member.text, 0).text, sequence->first, last);
    }
  }
  return true;
}
