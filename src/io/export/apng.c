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
} PngChunk;

typedef struct {
  FILE *stream;
  size_t frame_count;
  uint32_t delay;    /* s, as two 16-bit halves of a fraction */
  uint32_t size[2];  /* pixels */
  uint32_t sequence; /* counts the chunks of the animation */
} ApngWriter;

static PngChunk *chunk_start(PngChunk *chunk, const char *type) {
  memcpy(chunk->type, type, TYPE_SIZE);
  chunk->size = 0;
  return chunk;
}

static bool chunk_is(const PngChunk *chunk, const char *type) {
  return memcmp(chunk->type, type, TYPE_SIZE) == 0;
}

static void chunk_add(PngChunk *chunk, uint32_t word) {
  word = htobe32(word);
  memcpy(chunk->data + chunk->size, &word, WORD_SIZE);
  chunk->size += WORD_SIZE;
}

static uint32_t chunk_checksum(const PngChunk *chunk) {
  const uLong start = crc32_z(0, (const uint8_t *)chunk->type, TYPE_SIZE);
  return htobe32((uint32_t)crc32_z(start, chunk->data, chunk->size));
}

static void chunk_write(const PngChunk *chunk, FILE *stream) {
  const uint32_t size = htobe32((uint32_t)chunk->size), checksum = chunk_checksum(chunk);
  fwrite(&size, WORD_SIZE, 1, stream);
  fwrite(chunk->type, TYPE_SIZE, 1, stream);
  fwrite(chunk->data, 1, chunk->size, stream);
  fwrite(&checksum, WORD_SIZE, 1, stream);
}

static bool chunk_read(PngChunk *chunk, FILE *stream) {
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
static void frame_control_write(ApngWriter *writer, PngChunk *chunk) {
  if (writer->sequence == 0) {
    chunk_add(chunk_start(chunk, "acTL"), (uint32_t)writer->frame_count);
    chunk_add(chunk, 0); /* plays: 0 loops for ever */
    chunk_write(chunk, writer->stream);
  }
  chunk_add(chunk_start(chunk, "fcTL"), writer->sequence++);
  chunk_add(chunk, be32toh(writer->size[0]));
  chunk_add(chunk, be32toh(writer->size[1]));
  chunk_add(chunk, 0); /* left */
  chunk_add(chunk, 0); /* top */
  chunk_add(chunk, writer->delay);
  chunk->data[chunk->size++] = 0; /* APNG_DISPOSE_OP_NONE */
  chunk->data[chunk->size++] = 0; /* APNG_BLEND_OP_SOURCE */
  chunk_write(chunk, writer->stream);
}

static void idat_to_fdat(ApngWriter *writer, PngChunk *chunk) {
  const size_t size = chunk->size;
  memmove(chunk->data + WORD_SIZE, chunk->data, size);
  chunk_add(chunk_start(chunk, "fdAT"), writer->sequence++);
  chunk->size += size;
}

/* drape's pictures have the chunks IHDR, sRGB, IDAT... and IEND. */
static bool picture_copy(ApngWriter *writer, FILE *source) {
  const bool is_first = writer->sequence == 0;
  PngChunk chunk;
  if (fseek(source, SIGNATURE_SIZE, SEEK_SET) != 0 || !chunk_read(&chunk, source) ||
      !chunk_is(&chunk, "IHDR") || chunk.size < sizeof writer->size) {
    return false;
  }
  if (is_first) {
    memcpy(writer->size, chunk.data, sizeof writer->size);
    chunk_write(&chunk, writer->stream);
  }
  if (memcmp(writer->size, chunk.data, sizeof writer->size) != 0 || !chunk_read(&chunk, source) ||
      !chunk_is(&chunk, "sRGB")) {
    return false;
  }
  if (is_first) {
    chunk_write(&chunk, writer->stream);
  }
  frame_control_write(writer, &chunk);
  bool ok;
  while ((ok = chunk_read(&chunk, source)) && chunk_is(&chunk, "IDAT")) {
    if (!is_first) {
      idat_to_fdat(writer, &chunk);
    }
    chunk_write(&chunk, writer->stream);
  }
  return ok && chunk_is(&chunk, "IEND");
}

bool apng_write(const char *folder, OutputFile pictures, const FrameList *frames, double fps,
                Error *error) {
  const Path path = output_file_path(folder, OUTPUT_APNG, 0);
  AtomicFile file;
  if (!file_begin(&file, path.text, error)) {
    return false;
  }
  const uint32_t denominator = (uint32_t)fmax(round(DELAY_NUMERATOR * fmin(fps, FPS_MAX)), 1);
  ApngWriter writer = {.stream = file.stream,
                       .frame_count = frames->count,
                       .delay = (uint32_t)DELAY_NUMERATOR << 16 | denominator};
  fputs("\x89PNG\r\n\x1a\n", file.stream);
  for (size_t k = 0; k < frames->count; k++) {
    const Path picture = output_file_path(folder, pictures, frames->items[k]);
    FILE *source = fopen(picture.text, "rb");
    const bool copied = source && picture_copy(&writer, source);
    if (source) {
      fclose(source);
    }
    if (!copied) {
      file_abandon(&file);
      return error_fail(error, "%s: cannot read this picture back", picture.text);
    }
  }
  PngChunk end;
  chunk_write(chunk_start(&end, "IEND"), file.stream);
  return file_commit(&file, error);
}
