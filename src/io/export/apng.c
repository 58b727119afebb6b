/* The format is in the W3C's PNG specification, third edition. The first frame is also the still
 * picture that a reader without animation shows. */
#include "io/export/apng.h"

#include <endian.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <zlib.h>

#include "base/file.h"

enum { SIGNATURE_SIZE = 8, TYPE_SIZE = 4, WORD_SIZE = 4, CHUNK_MAX = 1 << 16 };
enum { DELAY_NUMERATOR = 100 };
static const double FPS_MAX = 50; /* browsers slow anything much faster down to 10 */

typedef struct {
  char type[TYPE_SIZE];
  size_t size;
  uint8_t data[CHUNK_MAX + WORD_SIZE];
} Chunk;

typedef struct {
  FILE *stream;
  size_t frame_count;
  uint32_t delay;    /* s, as two 16-bit halves of a fraction */
  uint32_t size[2];  /* pixels */
  uint32_t sequence; /* counts the chunks of the animation */
} Animation;

static Chunk *chunk_start(Chunk *chunk, const char *type) {
  memcpy(chunk->type, type, TYPE_SIZE);
  chunk->size = 0;
  return chunk;
}

static bool chunk_is(const Chunk *chunk, const char *type) {
  return memcmp(chunk->type, type, TYPE_SIZE) == 0;
}

static void chunk_add(Chunk *chunk, uint32_t word) {
  word = htobe32(word);
  memcpy(chunk->data + chunk->size, &word, WORD_SIZE);
  chunk->size += WORD_SIZE;
}

static uint32_t chunk_checksum(const Chunk *chunk) {
  const uLong start = crc32_z(0, (const uint8_t *)chunk->type, TYPE_SIZE);
  return htobe32((uint32_t)crc32_z(start, chunk->data, chunk->size));
}

static void chunk_write(const Chunk *chunk, FILE *stream) {
  const uint32_t size = htobe32((uint32_t)chunk->size), checksum = chunk_checksum(chunk);
  fwrite(&size, WORD_SIZE, 1, stream);
  fwrite(chunk->type, TYPE_SIZE, 1, stream);
  fwrite(chunk->data, 1, chunk->size, stream);
  fwrite(&checksum, WORD_SIZE, 1, stream);
}

static bool chunk_read(Chunk *chunk, FILE *stream) {
  uint32_t size, checksum;
  if (fread(&size, WORD_SIZE, 1, stream) != 1 || be32toh(size) > CHUNK_MAX) {
    return false;
  }
  chunk->size = be32toh(size);
  return fread(chunk->type, TYPE_SIZE, 1, stream) == 1 &&
         fread(chunk->data, 1, chunk->size, stream) == chunk->size &&
         fread(&checksum, WORD_SIZE, 1, stream) == 1 && checksum == chunk_checksum(chunk);
}

/* Each frame replaces the whole picture. */
static void frame_announce(Animation *animation, Chunk *chunk) {
  if (animation->sequence == 0) {
    chunk_add(chunk_start(chunk, "acTL"), (uint32_t)animation->frame_count);
    chunk_add(chunk, 0); /* loops for ever */
    chunk_write(chunk, animation->stream);
  }
  chunk_add(chunk_start(chunk, "fcTL"), animation->sequence++);
  chunk_add(chunk, be32toh(animation->size[0]));
  chunk_add(chunk, be32toh(animation->size[1]));
  chunk_add(chunk, 0); /* left */
  chunk_add(chunk, 0); /* top */
  chunk_add(chunk, animation->delay);
  chunk->data[chunk->size++] = 0; /* is not disposed of */
  chunk->data[chunk->size++] = 0; /* and is not blended */
  chunk_write(chunk, animation->stream);
}

static void pixels_renumber(Animation *animation, Chunk *chunk) {
  const size_t size = chunk->size;
  memmove(chunk->data + WORD_SIZE, chunk->data, size);
  chunk_add(chunk_start(chunk, "fdAT"), animation->sequence++);
  chunk->size += size;
}

/* drape's pictures have the chunks IHDR, sRGB, IDAT... and IEND. */
static bool picture_copy(Animation *animation, FILE *source) {
  const bool is_first = animation->sequence == 0;
  Chunk chunk;
  if (fseek(source, SIGNATURE_SIZE, SEEK_SET) != 0 || !chunk_read(&chunk, source) ||
      !chunk_is(&chunk, "IHDR") || chunk.size < sizeof animation->size) {
    return false;
  }
  if (is_first) {
    memcpy(animation->size, chunk.data, sizeof animation->size);
    chunk_write(&chunk, animation->stream);
  }
  if (memcmp(animation->size, chunk.data, sizeof animation->size) != 0 ||
      !chunk_read(&chunk, source) || !chunk_is(&chunk, "sRGB")) {
    return false;
  }
  if (is_first) {
    chunk_write(&chunk, animation->stream);
  }
  frame_announce(animation, &chunk);
  bool ok;
  while ((ok = chunk_read(&chunk, source)) && chunk_is(&chunk, "IDAT")) {
    if (!is_first) {
      pixels_renumber(animation, &chunk);
    }
    chunk_write(&chunk, animation->stream);
  }
  return ok && chunk_is(&chunk, "IEND");
}

static bool picture_append(Animation *animation, const Path *path, Error *error) {
  FILE *source = fopen(path->text, "rb");
  const bool ok = source && picture_copy(animation, source);
  if (source) {
    fclose(source);
  }
  return ok || error_fail(error, "%s: cannot read this picture back", path->text);
}

bool apng_write(const char *folder, Product pictures, const FrameList *frames, double fps,
                Error *error) {
  const Path path = product_path(folder, PRODUCT_APNG, 0);
  NewFile file;
  if (!file_begin(&file, path.text, error)) {
    return false;
  }
  const uint32_t denominator = (uint32_t)fmax(round(DELAY_NUMERATOR * fmin(fps, FPS_MAX)), 1);
  Animation animation = {.stream = file.stream,
                         .frame_count = frames->count,
                         .delay = (uint32_t)DELAY_NUMERATOR << 16 | denominator};
  fputs("\x89PNG\r\n\x1a\n", file.stream);
  for (size_t k = 0; k < frames->count; k++) {
    const Path picture = product_path(folder, pictures, frames->items[k]);
    if (!picture_append(&animation, &picture, error)) {
      file_abandon(&file);
      return false;
    }
  }
  Chunk end;
  chunk_write(chunk_start(&end, "IEND"), file.stream);
  return file_commit(&file, error);
}
