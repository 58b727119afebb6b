#include "io/store/archive.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/file_load.h"

enum { FORMAT_VERSION = 2, MAGIC_SIZE = sizeof ARCHIVE_MAGIC - 1 };
/* A count is written seven bits to a byte, lowest first; the top bit says that more follow. */
enum { COUNT_BITS = 7, COUNT_MORE = 1 << COUNT_BITS, COUNT_MAX_BYTES = 10 };
static const double DOUBLE_MAX = 1e15;

static void writer_flush(ArchiveWriter *writer) {
  writer->checksum = (uint32_t)crc32_z(writer->checksum, writer->buffer, writer->filled);
  fwrite(writer->buffer, 1, writer->filled, writer->file.stream);
  writer->filled = 0;
}

/* The lowest `size` bytes. */
static inline void writer_put(ArchiveWriter *writer, uint64_t bits, size_t size) {
  if (writer->filled + size > ARCHIVE_BUFFER_SIZE) {
    writer_flush(writer);
  }
  bits = htole64(bits);
  memcpy(writer->buffer + writer->filled, &bits, size);
  writer->filled += size;
}

bool archive_begin(ArchiveWriter *writer, const char *path, ArchiveKind kind, Error *error) {
  writer->checksum = 0;
  writer->filled = MAGIC_SIZE;
  memcpy(writer->buffer, ARCHIVE_MAGIC, MAGIC_SIZE);
  if (!file_begin(&writer->file, path, error)) {
    return false;
  }
  archive_put_count(writer, FORMAT_VERSION);
  archive_put_count(writer, kind);
  return true;
}

bool archive_commit(ArchiveWriter *writer, Error *error) {
  writer_flush(writer);
  const uint32_t checksum = htole32(writer->checksum);
  fwrite(&checksum, sizeof checksum, 1, writer->file.stream);
  return file_commit(&writer->file, error);
}

void archive_put_count(ArchiveWriter *writer, uint64_t count) {
  for (; count >= COUNT_MORE; count >>= COUNT_BITS) {
    writer_put(writer, count | COUNT_MORE, 1);
  }
  writer_put(writer, count, 1);
}

void archive_put_delta(ArchiveWriter *writer, uint32_t value, uint32_t before) {
  archive_put_count(writer, value >= before ? 2 * (uint64_t)(value - before)
                                            : 2 * (uint64_t)(before - value) - 1);
}

void archive_put_floats(ArchiveWriter *writer, const float *values, size_t count) {
  for (size_t k = 0; k < count; k++) {
    uint32_t bits;
    memcpy(&bits, &values[k], sizeof bits);
    writer_put(writer, bits, sizeof bits);
  }
}

void archive_put_double(ArchiveWriter *writer, double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  writer_put(writer, bits, sizeof bits);
}

void archive_put_vec(ArchiveWriter *writer, Vec3 value) {
  archive_put_double(writer, value.x);
  archive_put_double(writer, value.y);
  archive_put_double(writer, value.z);
}

void archive_put_text(ArchiveWriter *writer, const char *text) {
  archive_put_count(writer, strlen(text));
  for (; *text; text++) {
    writer_put(writer, (uint8_t)*text, 1);
  }
}

/* A grid's triangles come in pairs, so each is most like the one before the last. */
void archive_put_triangles(ArchiveWriter *writer, const Triangle *triangles, size_t count) {
  archive_put_count(writer, count);
  for (size_t t = 0; t < count; t++) {
    for (int k = 0; k < 3; k++) {
      archive_put_delta(writer, triangles[t].corner[k], t >= 2 ? triangles[t - 2].corner[k] : 0);
    }
  }
}

static bool reader_check(ArchiveReader *reader, ArchiveKind kind, Error *error) {
  uint32_t checksum;
  if (reader->size < MAGIC_SIZE + sizeof checksum ||
      memcmp(reader->bytes, ARCHIVE_MAGIC, MAGIC_SIZE) != 0) {
    return error_input(error, NULL, "%s: this is not a file that drape stored", reader->path);
  }
  reader->size -= sizeof checksum;
  reader->read = MAGIC_SIZE;
  memcpy(&checksum, reader->bytes + reader->size, sizeof checksum);
  if (le32toh(checksum) != crc32_z(0, reader->bytes, reader->size)) {
    return error_input(error, NULL, "%s: damaged: the checksum does not match", reader->path);
  }
  const uint64_t version = archive_get_count(reader, INT_MAX);
  if (version > FORMAT_VERSION) {
    return error_input(error, NULL, "%s: format %d needs a later release of drape", reader->path,
                       (int)version);
  }
  reader->version = (int)version;
  archive_require(reader, version > 0 && archive_get_count(reader, INT_MAX) == kind);
  return true;
}

bool archive_open(ArchiveReader *reader, const char *path, ArchiveKind kind, Error *error) {
  FileBytes content;
  const bool loaded = file_load(&content, path, INT_MAX, NULL, error); /* a frame has no limit */
  *reader = (ArchiveReader){.path = path, .bytes = content.bytes, .size = content.size};
  if (loaded && reader_check(reader, kind, error)) {
    return true;
  }
  free(reader->bytes);
  return false;
}

bool archive_close(ArchiveReader *reader, Error *error) {
  free(reader->bytes);
  return (!reader->broken && reader->read == reader->size) ||
         error_input(error, NULL, "%s: damaged: a value that ends at byte %zu makes no sense",
                     reader->path, reader->read);
}

void archive_require(ArchiveReader *reader, bool condition) {
  reader->broken |= !condition;
}

/* Up to eight bytes, as a number. */
static inline uint64_t reader_take(ArchiveReader *reader, size_t size) {
  uint64_t bits = 0;
  archive_require(reader, size <= reader->size - reader->read);
  if (!reader->broken) {
    memcpy(&bits, reader->bytes + reader->read, size);
    reader->read += size;
  }
  return le64toh(bits);
}

uint64_t archive_get_count(ArchiveReader *reader, uint64_t most) {
  uint64_t count = 0;
  uint8_t byte = COUNT_MORE;
  for (int k = 0; k < COUNT_MAX_BYTES && byte >= COUNT_MORE; k++) {
    byte = (uint8_t)reader_take(reader, 1);
    count |= (uint64_t)(byte % COUNT_MORE) << (k * COUNT_BITS);
  }
  archive_require(reader, byte < COUNT_MORE && count <= most);
  return reader->broken ? 0 : count;
}

size_t archive_get_length(ArchiveReader *reader, size_t item_size) {
  return (size_t)archive_get_count(reader, (reader->size - reader->read) / item_size);
}

uint32_t archive_get_delta(ArchiveReader *reader, uint32_t before) {
  const uint64_t delta = archive_get_count(reader, 2 * (uint64_t)UINT32_MAX);
  return (uint32_t)(delta % 2 ? before - (delta + 1) / 2 : before + delta / 2);
}

void archive_get_floats(ArchiveReader *reader, float *values, size_t count) {
  for (size_t k = 0; k < count; k++) {
    const uint32_t bits = (uint32_t)reader_take(reader, sizeof bits);
    memcpy(&values[k], &bits, sizeof bits);
    archive_require(reader, isfinite(values[k]));
  }
}

double archive_get_double(ArchiveReader *reader) {
  const uint64_t bits = reader_take(reader, sizeof bits);
  double value;
  memcpy(&value, &bits, sizeof bits);
  archive_require(reader, fabs(value) <= DOUBLE_MAX);
  return reader->broken ? 0 : value;
}

Vec3 archive_get_vec(ArchiveReader *reader) {
  const double x = archive_get_double(reader), y = archive_get_double(reader),
               z = archive_get_double(reader);
  return (Vec3){x, y, z};
}

void archive_get_text(ArchiveReader *reader, char *text, size_t size) {
  const size_t length = (size_t)archive_get_count(reader, size - 1);
  for (size_t k = 0; k < length; k++) {
    text[k] = (char)reader_take(reader, 1);
  }
  text[length] = '\0';
}

Triangle *archive_get_triangles(ArchiveReader *reader, size_t point_count, size_t *count) {
  *count = archive_get_length(reader, 3);
  Triangle *triangles = calloc(*count + 1, sizeof *triangles);
  for (size_t t = 0; triangles && t < *count; t++) {
    for (int k = 0; k < 3; k++) {
      triangles[t].corner[k] = archive_get_delta(reader, t >= 2 ? triangles[t - 2].corner[k] : 0);
      archive_require(reader, triangles[t].corner[k] < point_count);
    }
  }
  return triangles;
}
