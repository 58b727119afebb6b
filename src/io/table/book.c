#include "io/table/book.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { SIGNATURE_SIZE = 4 };

typedef struct {
  char bytes[SIGNATURE_SIZE + 1];
} Signature;

/* Empty if the file cannot be read, which is then for the reader of text to explain. */
static Signature signature_read(const char *path) {
  Signature signature = {""};
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) {
    return signature;
  }
  const bool whole = pread(file, signature.bytes, SIGNATURE_SIZE, 0) == SIGNATURE_SIZE;
  close(file);
  return whole ? signature : (Signature){""};
}

bool book_read(Book *book, const char *path, const Origin *cited_at, Diagnostics *diagnostics) {
  static const char ZIP[] = "PK\3\4", COMPOUND_FILE[] = "\xD0\xCF\x11\xE0";
  const Signature signature = signature_read(path);
  if (strcmp(signature.bytes, ZIP) == 0) {
    return book_read_xlsx(book, path, diagnostics->error);
  }
  if (strcmp(signature.bytes, COMPOUND_FILE) == 0) {
    return book_read_xls(book, path, diagnostics->error);
  }
  return book_read_delimited(book, path, cited_at, diagnostics);
}
