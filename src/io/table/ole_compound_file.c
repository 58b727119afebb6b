#include "io/table/ole_compound_file.h"

#include <stdlib.h>
#include <string.h>

#include "base/file_load.h"
#include "base/scalar.h"
#include "base/utf8.h"

/* Offsets in the header, and in an entry of the directory. */
enum {
  AT_SECTOR_SHIFT = 30,
  AT_DIRECTORY = 48,
  AT_MINI_FAT = 60,
  AT_NEXT_DIFAT = 68,
  AT_DIFAT = 76,
  HEADER_SIZE = 512
};
enum { AT_KIND = 66, AT_FIRST_SECTOR = 116, AT_SIZE = 120, ENTRY_SIZE = 128, KIND_STREAM = 2 };
enum { LARGE_SHIFT = 12, MINI_SECTOR_SIZE = 64, MINI_STREAM_CUTOFF = 4096, INDEX_SIZE = 4 };

/* Sectors, and their file allocation table (FAT): for each, the number of the next. */
typedef struct {
  Bytes sectors, fat;
  size_t sector_size;
} OleVolume;

/* Empty for the numbers that end a chain, which are too large to be a sector's. */
static Bytes volume_sector(const OleVolume *volume, size_t number) {
  Bytes rest = bytes_from(volume->sectors, number * volume->sector_size);
  return bytes_cut(&rest, volume->sector_size);
}

/* No chain is longer than its volume, so one that runs in a circle ends there. */
static void chain_read(ByteBuffer *buffer, const OleVolume *volume, size_t number) {
  for (size_t read = 0; read < volume->sectors.size; read += volume->sector_size) {
    const Bytes sector = volume_sector(volume, number);
    if (sector.size == 0) {
      break;
    }
    buffer_put(buffer, sector.start, sector.size);
    number = bytes_at(volume->fat, number * INDEX_SIZE, INDEX_SIZE);
  }
}

/* The DIFAT lists the FAT's sectors. It starts in the header; each further part links to the
 * next. */
static void fat_read(ByteBuffer *fat, const OleVolume *volume, Bytes header) {
  Bytes difat = bytes_from(header, AT_DIFAT);
  size_t next = bytes_at(header, AT_NEXT_DIFAT, INDEX_SIZE);
  while (!fat->broken &&
         fat->bytes.count / INDEX_SIZE * volume->sector_size < volume->sectors.size) {
    if (difat.size == 0) {
      Bytes more = volume_sector(volume, next);
      difat = bytes_cut(&more, volume->sector_size - INDEX_SIZE);
      next = bytes_take(&more, INDEX_SIZE);
    }
    const Bytes sector = volume_sector(volume, bytes_take(&difat, INDEX_SIZE));
    if (sector.size == 0) {
      break;
    }
    buffer_put(fat, sector.start, sector.size);
  }
}

/* An entry starts with its name in UTF-16. */
static bool entry_is_stream(Bytes entry, const char *name) {
  bool same = bytes_at(entry, AT_KIND, 1) == KIND_STREAM;
  for (size_t i = 0; same && i <= strlen(name); i++) {
    const uint64_t unit = bytes_take(&entry, 2);
    same = unit <= SCHAR_MAX && utf8_lower((char)unit) == utf8_lower(name[i]);
  }
  return same;
}

static Bytes directory_find(Bytes directory, const char *const *names) {
  for (; *names; names++) {
    for (Bytes rest = directory; rest.size > 0;) {
      const Bytes entry = bytes_cut(&rest, ENTRY_SIZE);
      if (entry_is_stream(entry, *names)) {
        return entry;
      }
    }
  }
  return (Bytes){0};
}

/* Small streams lie in the mini stream, which belongs to the directory's first entry. */
static void mini_chain_read(ByteBuffer *stream, const OleVolume *volume, Bytes header,
                            Bytes directory, size_t first) {
  ByteBuffer sectors = {0}, fat = {0};
  chain_read(&sectors, volume, bytes_at(directory, AT_FIRST_SECTOR, INDEX_SIZE));
  chain_read(&fat, volume, bytes_at(header, AT_MINI_FAT, INDEX_SIZE));
  chain_read(stream, &(OleVolume){buffer_bytes(sectors), buffer_bytes(fat), MINI_SECTOR_SIZE},
             first);
  stream->broken |= sectors.broken || fat.broken;
  buffer_free(&sectors);
  buffer_free(&fat);
}

/* False if memory ran out. */
static bool stream_extract(ByteBuffer *stream, Bytes file, const char *const *names) {
  const Bytes header = {file.start, MIN(file.size, HEADER_SIZE)};
  const size_t sector_size =
      bytes_at(header, AT_SECTOR_SHIFT, 2) == LARGE_SHIFT ? 1 << LARGE_SHIFT : HEADER_SIZE;
  OleVolume volume = {bytes_from(file, sector_size), .sector_size = sector_size};
  ByteBuffer fat = {0}, directory = {0};
  fat_read(&fat, &volume, header);
  volume.fat = buffer_bytes(fat);
  chain_read(&directory, &volume, bytes_at(header, AT_DIRECTORY, INDEX_SIZE));

  const Bytes entry = directory_find(buffer_bytes(directory), names);
  const size_t first = bytes_at(entry, AT_FIRST_SECTOR, INDEX_SIZE);
  const size_t size = bytes_at(entry, AT_SIZE, INDEX_SIZE);
  if (size < MINI_STREAM_CUTOFF) {
    mini_chain_read(stream, &volume, header, buffer_bytes(directory), first);
  } else {
    chain_read(stream, &volume, first);
  }
  stream->bytes.count = MIN(stream->bytes.count, size);
  stream->broken |= fat.broken || directory.broken;
  buffer_free(&fat);
  buffer_free(&directory);
  return !stream->broken;
}

bool compound_read(ByteBuffer *stream, const char *path, const char *const *names, Error *error) {
  *stream = (ByteBuffer){0};
  FileBytes content;
  const bool ok =
      file_load(&content, path, COMPOUND_MAX_MEBIBYTES, NULL, error) &&
      (stream_extract(stream, (Bytes){content.bytes, content.size}, names) || error_memory(error));
  free(content.bytes);
  return ok;
}
