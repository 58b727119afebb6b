/* OLE compound files: a small FAT file system, in which an .xls workbook is one stream. */
#pragma once

#include "base/byte_buffer.h"
#include "base/bytes.h"
#include "base/error.h"

enum { COMPOUND_MAX_MEBIBYTES = 256 };

static inline Bytes buffer_bytes(ByteBuffer buffer) {
  return (Bytes){buffer.bytes.items, buffer.bytes.count};
}

/* Gives the stream with the earliest of the names, whose list ends in NULL. It is empty if there is
 * none, and may be cut short if the file is damaged. Free it even after a failure. */
bool compound_read(ByteBuffer *stream, const char *path, const char *const *names, Error *error);
