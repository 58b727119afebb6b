#include "io/table/compound.h"

#include <stdlib.h>
#include <string.h>

#include "base/load.h"
#include "base/utf8.h"

/* Offsets in the header, and in an entry of the directory. */
enum {
  AT_SECTOR_SHIFT = 30,
  AT_DIRECTORY = 48,
  AT_MINI_LINKS = 60,
  AT_MORE_LINK_SECTORS = 68,
  AT_LINK_SECTORS = 76,
  HEADER_SIZE = 512
};
enum { AT_KIND = 66, AT_FIRST_SECTOR = 116, AT_SIZE = 120, ENTRY_SIZE = 128, KIND_STREAM = 2 };
enum { LARGE_SHIFT = 12, MINI_SECTOR_SIZE = 64, LEAST_LARGE_STREAM = 4096, LINK_SIZE = 4 };

/* Sectors, and for each the number of the one that follows it. */
typedef struct {
  Bytes sectors, links;
  size_t sector_size;
} Volume;

/* Empty for the numbers that end a chain, which are too large to be a sector's. */
static Bytes volume_sector(const Volume *volume, size_t number) {
  Bytes rest = bytes_from(volume->sectors, number * volume->sector_size);
  return bytes_cut(&rest, volume->sector_size);
}

/* No chain is longer than its volume, so one that runs in a circle ends there. */
static void chain_read(ByteBuffer *buffer, const Volume *volume, size_t number) {
  for (size_t read = 0; read < volume->sectors.size; read += volume->sector_size) {
    const Bytes sector = volume_sector(volume, number);
    if (sector.size == 0) {
      break;
    }
    buffer_put(buffer, sector.start, sector.size);
    number = bytes_at(volume->links, number * LINK_SIZE, LINK_SIZE);
  }
}

/* The header lists the first sectors of links. Each further list ends with the next one's number.
 */
static void links_read(ByteBuffer *links, const Volume *volume, Bytes header) {
  Bytes list = bytes_from(header, AT_LINK_SECTORS);
  size_t next = bytes_at(header, AT_MORE_LINK_SECTORS, LINK_SIZE);
  while (!links->broken &&
         links->bytes.count / LINK_SIZE * volume->sector_size < volume->sectors.size) {
    if (list.size == 0) {
      Bytes more = volume_sector(volume, next);
      list = bytes_cut(&more, volume->sector_size - LINK_SIZE);
      next = bytes_take(&more, LINK_SIZE);
    }
    const Bytes sector = volume_sector(volume, bytes_take(&list, LINK_SIZE));
    if (sector.size == 0) {
      break;
    }
    buffer_put(links, sector.start, sector.size);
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

/* Small streams share a volume of their own, which is the stream of the directory's first entry. */
static void small_chain_read(ByteBuffer *stream, const Volume *volume, Bytes header,
                             Bytes directory, size_t first) {
  ByteBuffer sectors = {0}, links = {0};
  chain_read(&sectors, volume, bytes_at(directory, AT_FIRST_SECTOR, LINK_SIZE));
  chain_read(&links, volume, bytes_at(header, AT_MINI_LINKS, LINK_SIZE));
  chain_read(stream, &(Volume){buffer_bytes(sectors), buffer_bytes(links), MINI_SECTOR_SIZE},
             first);
  stream->broken |= sectors.broken || links.broken;
  buffer_free(&sectors);
  buffer_free(&links);
}

/* False if memory ran out. */
static bool stream_extract(ByteBuffer *stream, Bytes file, const char *const *names) {
  const Bytes header = {file.start, file.size < HEADER_SIZE ? file.size : HEADER_SIZE};
  const size_t sector_size =
      bytes_at(header, AT_SECTOR_SHIFT, 2) == LARGE_SHIFT ? 1 << LARGE_SHIFT : HEADER_SIZE;
  Volume volume = {bytes_from(file, sector_size), .sector_size = sector_size};
  ByteBuffer links = {0}, directory = {0};
  links_read(&links, &volume, header);
  volume.links = buffer_bytes(links);
  chain_read(&directory, &volume, bytes_at(header, AT_DIRECTORY, LINK_SIZE));

  const Bytes entry = directory_find(buffer_bytes(directory), names);
  const size_t first = bytes_at(entry, AT_FIRST_SECTOR, LINK_SIZE);
  const size_t size = bytes_at(entry, AT_SIZE, LINK_SIZE);
  if (size < LEAST_LARGE_STREAM) {
    small_chain_read(stream, &volume, header, buffer_bytes(directory), first);
  } else {
    chain_read(stream, &volume, first);
  }
  stream->bytes.count = stream->bytes.count < size ? stream->bytes.count : size;
  stream->broken |= links.broken || directory.broken;
  buffer_free(&links);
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
