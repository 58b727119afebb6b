#include "base/file_load.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/diagnostics.h"
#include "base/unit_factors.h"

bool file_fail_read(const char *path, int cause, int most_mebibytes, const Origin *cited_at,
                    Error *error) {
  const Origin file = origin_at(path, 0);
  if (cause == ENOMEM) {
    return error_memory(error);
  }
  if (cause == EFBIG) {
    return error_input(error, cited_at, "%s: the file is larger than the limit of %d MiB",
                       file.text, most_mebibytes);
  }
  return error_input(error, cited_at, "%s: cannot read: %s", file.text, strerror(cause));
}

bool file_measure(size_t *size, const char *path, int most_mebibytes, const Origin *cited_at,
                  Error *error) {
  struct stat status;
  if (stat(path, &status) != 0 || access(path, R_OK) != 0) {
    return file_fail_read(path, errno, most_mebibytes, cited_at, error);
  }
  if (!S_ISREG(status.st_mode)) {
    return error_input(error, cited_at, "%s: cannot read: it is not a plain file",
                       origin_at(path, 0).text);
  }
  *size = (size_t)status.st_size;
  return *size <= (size_t)most_mebibytes * MEBIBYTE ||
         file_fail_read(path, EFBIG, most_mebibytes, cited_at, error);
}

bool file_load(FileBytes *content, const char *path, int most_mebibytes, const Origin *cited_at,
               Error *error) {
  *content = (FileBytes){0};
  size_t size = 0;
  if (!file_measure(&size, path, most_mebibytes, cited_at, error)) {
    return false;
  }
  FILE *stream = fopen(path, "rbe");
  if (!stream) {
    return file_fail_read(path, errno, most_mebibytes, cited_at, error);
  }
  uint8_t *bytes = malloc(size + 1);
  const int cause = !bytes ? ENOMEM : fread(bytes, 1, size, stream) != size ? EIO : 0;
  fclose(stream);
  if (cause != 0) {
    free(bytes);
    return file_fail_read(path, cause, most_mebibytes, cited_at, error);
  }
  *content = (FileBytes){bytes, size};
  return true;
}
