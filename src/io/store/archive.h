/* The container format of every file in the store: a header, little-endian numbers, and a checksum.
 * docs/store.md gives the format. */
#pragma once

#include <stdint.h>

#include "base/file.h"
#include "model/obstacle_mesh.h"

#define ARCHIVE_MAGIC "drape store\n"

typedef enum { ARCHIVE_SURFACE = 1, ARCHIVE_SCENE = 2 } ArchiveKind;

enum { ARCHIVE_BUFFER_SIZE = 1 << 16 };

typedef struct {
  AtomicFile file;
  uint32_t checksum;
  size_t filled;
  uint8_t buffer[ARCHIVE_BUFFER_SIZE];
} ArchiveWriter;

bool archive_begin(ArchiveWriter *writer, const char *path, ArchiveKind kind, Error *error);
/* Reports any failure to write since archive_begin. */
bool archive_commit(ArchiveWriter *writer, Error *error);

/* Unsigned LEB128. */
void archive_put_count(ArchiveWriter *writer, uint64_t count);
/* Zigzag-coded difference: short where `value` is near `before`. */
void archive_put_delta(ArchiveWriter *writer, uint32_t value, uint32_t before);
void archive_put_floats(ArchiveWriter *writer, const float *values, size_t count);
void archive_put_double(ArchiveWriter *writer, double value);
void archive_put_vec(ArchiveWriter *writer, Vec3 value);
void archive_put_text(ArchiveWriter *writer, const char *text);
void archive_put_triangles(ArchiveWriter *writer, const Triangle *triangles, size_t count);

/* Once it is broken, all that is read is zero. */
typedef struct {
  const char *path;
  uint8_t *bytes; /* [size], and then the checksum */
  size_t size, read;
  int version; /* of the format */
  bool broken;
} ArchiveReader;

/* Checks the header and the checksum. A failure is bad input, and leaves nothing to close. */
bool archive_open(ArchiveReader *reader, const char *path, ArchiveKind kind, Error *error);
/* Fails if the reader is broken, or has not reached the end. */
bool archive_close(ArchiveReader *reader, Error *error);

/* Breaks the reader unless the condition holds. */
void archive_require(ArchiveReader *reader, bool condition);
uint64_t archive_get_count(ArchiveReader *reader, uint64_t most);
/* The length of a list whose items each take at least `item_size` of the bytes that are left. */
size_t archive_get_length(ArchiveReader *reader, size_t item_size);
uint32_t archive_get_delta(ArchiveReader *reader, uint32_t before);
/* These must be finite, and a double must be of a size that can be drawn. */
void archive_get_floats(ArchiveReader *reader, float *values, size_t count);
double archive_get_double(ArchiveReader *reader);
Vec3 archive_get_vec(ArchiveReader *reader);
/* It must fit `size`, with its NUL. */
void archive_get_text(ArchiveReader *reader, char *text, size_t size);
/* The caller frees them. NULL if memory ran out. */
Triangle *archive_get_triangles(ArchiveReader *reader, size_t point_count, size_t *count);
