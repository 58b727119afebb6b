#include "io/table/zip_package.h"

#include <errno.h>
#include <stdlib.h>

#include "base/diagnostics.h"
#include "base/unit_factors.h"
#include "base/utf8.h"

enum { IGNORE_CASE = 2 };

static const char ADVICE[] = "save the fabrics in a workbook of their own";

bool package_fail(const ZipPackage *package, const char *cause) {
  if (errno == ENOMEM) {
    return error_memory(package->error);
  }
  return error_in_file(package->error, package->path, 0, "%s", cause);
}

bool package_fail_part(const ZipPackage *package, const char *name, const char *fault) {
  return package_fail(package, label_of("its part %s %s", utf8_excerpt(name).text, fault).text);
}

bool package_open(ZipPackage *package, const char *path, Error *error) {
  errno = 0;
  *package = (ZipPackage){.zip = unzOpen64(path), .path = path, .error = error};
  unz_global_info64 contents;
  if (!package->zip || unzGetGlobalInfo64(package->zip, &contents) != UNZ_OK) {
    return package_fail(package, "the workbook is damaged or cut short");
  }
  return contents.number_entry <= PACKAGE_MAX_PARTS ||
         package_fail(package,
                      label_of("over the limit of %d parts; %s", PACKAGE_MAX_PARTS, ADVICE).text);
}

void package_close(ZipPackage *package) {
  if (package->zip) {
    unzClose(package->zip);
  }
}

bool package_count_bytes(ZipPackage *package, size_t bytes) {
  package->bytes_used += bytes;
  return package->bytes_used <= (size_t)PACKAGE_MAX_MEBIBYTES * MEBIBYTE ||
         package_fail(package, label_of("it unpacks to more than the limit of %d MiB; %s",
                                        PACKAGE_MAX_MEBIBYTES, ADVICE)
                                   .text);
}

/* Makes a part the current one, and takes its size from the package's index. No more than that is
 * ever unpacked. */
static bool part_locate(ZipPackage *package, ZipPart *part, bool *found) {
  *found = unzLocateFile(package->zip, part->name, IGNORE_CASE) == UNZ_OK;
  unz_file_info64 entry = {0};
  if (*found &&
      unzGetCurrentFileInfo64(package->zip, &entry, NULL, 0, NULL, 0, NULL, 0) != UNZ_OK) {
    return package_fail_part(package, part->name, "is damaged");
  }
  part->size = entry.uncompressed_size;
  return entry.uncompressed_size <= (size_t)PART_MAX_MEBIBYTES * MEBIBYTE ||
         package_fail_part(
             package, part->name,
             label_of("unpacks to more than the limit of %d MiB; %s", PART_MAX_MEBIBYTES, ADVICE)
                 .text);
}

bool package_count_part(ZipPackage *package, const char *name) {
  ZipPart part = {.name = name};
  bool found;
  return part_locate(package, &part, &found) && package_count_bytes(package, part.size);
}

/* Closing a part compares its checksum. */
static bool part_inflate(unzFile zip, ZipPart *part) {
  if (unzOpenCurrentFile(zip) != UNZ_OK) {
    return false;
  }
  const int size = unzReadCurrentFile(zip, part->bytes, (unsigned)part->size);
  return unzCloseCurrentFile(zip) == UNZ_OK && size == (int)part->size;
}

bool package_unpack(ZipPackage *package, const char *name, ZipPart *part) {
  *part = (ZipPart){.name = name};
  bool found;
  if (!part_locate(package, part, &found)) {
    return false;
  }
  if (found && !(part->bytes = malloc(part->size + 1))) {
    return error_memory(package->error);
  }
  return !found || part_inflate(package->zip, part) ||
         package_fail_part(package, name, "is damaged");
}
