#include "io/table/workbook.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

bool workbook_read(Workbook *book, const char *path, const Origin *cited_at,
                   Diagnostics *diagnostics) {
  static const char ZIP[] = "PK\3\4", COMPOUND_FILE[] = "\xD0\xCF\x11\xE0";
  char magic[sizeof ZIP] = ""; /* if the file cannot be read, the CSV reader says why */
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file >= 0) {
    if (pread(file, magic, sizeof magic - 1, 0) < 0) {
      magic[0] = '\0';
    }
    close(file);
  }
  if (strcmp(magic, ZIP) == 0) {
    return workbook_read_xlsx(book, path, diagnostics->error);
  }
  if (strcmp(magic, COMPOUND_FILE) == 0) {
    return workbook_read_xls(book, path, diagnostics->error);
  }
  return workbook_read_csv(book, path, cited_at, diagnostics);
}
