/* Microsoft's compound files: a small file system, in which an .xls workbook is one stream. */
#ifndef DRAPE_IO_TABLE_COMPOUND_H
#define DRAPE_IO_TABLE_COMPOUND_H

#include "base/error.h"
#include "base/list.h"
#include "io/table/bytes.h"

enum { COMPOUND_MAX_MEBIBYTES = 256 };

typedef LIST(uint8_t) Buffer;

static inline Bytes buffer_bytes(Buffer buffer) {
  return (Bytes){buffer.items, buffer.count};
}

/* Gives the stream with the earliest of the names, whose list ends in NULL. It is empty if there is
 * none, and may be cut short if the file is damaged. Free its items even after a failure. */
bool compound_read(Buffer *stream, const char *path, const char *const *names, Error *error);

#endif
