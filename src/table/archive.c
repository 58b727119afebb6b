#include "table/archive.h"

#include <errno.h>
#include <stdlib.h>

#include "base/diagnostics.h"
#include "base/utf8.h"

enum { MEBIBYTE = 1024 * 1024, IGNORE_CASE = 2 };

static const char ADVICE[] = "save the fabrics in a workbook of their own";

bool archive_fail(const Archive *archive, const char *cause) {
  if (errno == ENOMEM) {
    return error_memory(archive->error);
  }
  const Origin origin = origin_at(archive->path, 0);
  return error_input(archive->error, &origin, "%s", cause);
}

bool archive_fail_part(const Archive *archive, const char *name, const char *fault) {
  return archive_fail(archive,
                      origin_format("its part %s %s", utf8_excerpt(name).text, fault).text);
}

bool archive_open(Archive *archive, const char *path, Error *error) {
  errno = 0;
  *archive = (Archive){.zip = unzOpen64(path), .path = path, .error = error};
  unz_global_info64 contents;
  if (!archive->zip || unzGetGlobalInfo64(archive->zip, &contents) != UNZ_OK) {
    return archive_fail(archive, "the workbook is damaged or cut short");
  }
  return contents.number_entry <= ARCHIVE_MAX_PARTS ||
         archive_fail(
             archive,
             origin_format("over the limit of %d parts; %s", ARCHIVE_MAX_PARTS, ADVICE).text);
}

void archive_close(Archive *archive) {
  if (archive->zip) {
    unzClose(archive->zip);
  }
  archive->zip = NULL;
}

bool archive_charge(Archive *archive, size_t bytes) {
  archive->charged += bytes;
  return archive->charged <= (size_t)ARCHIVE_MAX_MEBIBYTES * MEBIBYTE ||
         archive_fail(archive, origin_format("it unpacks to more than the limit of %d MiB; %s",
                                             ARCHIVE_MAX_MEBIBYTES, ADVICE)
                                   .text);
}

/* Makes a part the current one, and takes its size from the archive's index. No more than that is
 * ever unpacked. */
static bool part_locate(const Archive *archive, Part *part, bool *found) {
  *found = unzLocateFile(archive->zip, part->name, IGNORE_CASE) == UNZ_OK;
  unz_file_info64 entry = {0};
  if (*found &&
      unzGetCurrentFileInfo64(archive->zip, &entry, NULL, 0, NULL, 0, NULL, 0) != UNZ_OK) {
    return archive_fail_part(archive, part->name, "is damaged");
  }
  part->size = entry.uncompressed_size;
  return entry.uncompressed_size <= (size_t)PART_MAX_MEBIBYTES * MEBIBYTE ||
         archive_fail_part(archive, part->name,
                           origin_format("unpacks to more than the limit of %d MiB; %s",
                                         PART_MAX_MEBIBYTES, ADVICE)
                               .text);
}

bool archive_charge_part(Archive *archive, const char *name) {
  Part part = {.name = name};
  bool found;
  return part_locate(archive, &part, &found) && archive_charge(archive, part.size);
}

/* Closing a part compares its checksum. */
static bool part_inflate(unzFile zip, const Part *part) {
  if (unzOpenCurrentFile(zip) != UNZ_OK) {
    return false;
  }
  const int size = unzReadCurrentFile(zip, part->bytes, (unsigned)part->size);
  return unzCloseCurrentFile(zip) == UNZ_OK && size == (int)part->size;
}

bool archive_unpack(const Archive *archive, const char *name, Part *part) {
  *part = (Part){.name = name};
  bool found;
  if (!part_locate(archive, part, &found)) {
    return false;
  }
  if (found && !(part->bytes = malloc(part->size + 1))) {
    return error_memory(archive->error);
  }
  return !found || part_inflate(archive->zip, part) ||
         archive_fail_part(archive, name, "is damaged");
}
