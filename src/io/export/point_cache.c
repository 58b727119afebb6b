/* Each format has a header, and then three floats for each vertex in each frame. A PC2 is little-
 * endian, and its header has its signature, its version, the vertices, the first frame, the frames
 * between samples, and the samples. An MDD is big-endian, with the frames, the vertices, and the
 * time of each frame. */
#include "io/export/point_cache.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "io/export/obj.h"
#include "io/export/resample.h"
#include "io/store/store.h"

enum { PC2_VERSION = 1 };

typedef struct {
  AtomicFile pc2, mdd; /* either may have no stream */
  const Surface *reference;
  Sheet joined;    /* all the cloths, as one mesh */
  Vec3 *positions; /* of its vertices, in the present frame */
  float *times;
} CacheWriter;

static uint32_t float_bits(double value) {
  const float single = (float)value;
  uint32_t bits;
  memcpy(&bits, &single, sizeof bits);
  return bits;
}

static void word_put(FILE *stream, uint32_t word) {
  if (stream) {
    fwrite_unlocked(&word, sizeof word, 1, stream);
  }
}

static bool sheets_join(CacheWriter *writer) {
  const Surface *reference = writer->reference;
  size_t vertices = 0, triangles = 0;
  for (size_t s = 0; s < reference->sheet_count; s++) {
    vertices += reference->sheets[s].vertex_count;
    triangles += reference->sheets[s].triangle_count;
  }
  Sheet *joined = &writer->joined;
  *joined = (Sheet){.name = reference->sheet_count == 1 ? reference->sheets[0].name : "cloths",
                    .vertices = calloc(vertices + 1, sizeof(Vertex)),
                    .triangles = calloc(triangles + 1, sizeof(Triangle))};
  writer->positions = calloc(vertices + 1, sizeof *writer->positions);
  if (!joined->vertices || !joined->triangles || !writer->positions) {
    return false;
  }
  for (const Sheet *sheet = reference->sheets; sheet < reference->sheets + reference->sheet_count;
       sheet++) {
    for (size_t k = 0; k < 3 * sheet->triangle_count; k++) {
      joined->triangles[joined->triangle_count + k / 3].corner[k % 3] =
          (uint32_t)joined->vertex_count + sheet->triangles[k / 3].corner[k % 3];
    }
    memcpy(joined->vertices + joined->vertex_count, sheet->vertices,
           sheet->vertex_count * sizeof(Vertex));
    joined->triangle_count += sheet->triangle_count;
    joined->vertex_count += sheet->vertex_count;
  }
  return true;
}

/* Before the frames, and again once their times are known. */
static void headers_write(const CacheWriter *writer, size_t frames) {
  FILE *pc2 = writer->pc2.stream, *mdd = writer->mdd.stream;
  const uint32_t vertices = (uint32_t)writer->joined.vertex_count;
  const uint32_t words[] = {PC2_VERSION, vertices, float_bits(0), float_bits(1), (uint32_t)frames};
  if (pc2 && fseek(pc2, 0, SEEK_SET) == 0) {
    fwrite(PC2_SIGNATURE, sizeof PC2_SIGNATURE, 1, pc2);
    for (size_t k = 0; k < sizeof words / sizeof *words; k++) {
      word_put(pc2, htole32(words[k]));
    }
  }
  if (mdd && fseek(mdd, 0, SEEK_SET) == 0) {
    word_put(mdd, htobe32((uint32_t)frames));
    word_put(mdd, htobe32(vertices));
    for (size_t k = 0; k < frames; k++) {
      word_put(mdd, htobe32(float_bits(writer->times[k])));
    }
  }
}

static bool frame_write(CacheWriter *writer, const char *path, float *time, Error *error) {
  Surface surface;
  bool ok = stored_surface_read(path, &surface, error) &&
            surface_resample(&surface, writer->reference, path, writer->positions, error);
  *time = (float)surface.time;
  surface_free(&surface);
  for (size_t v = 0; ok && v < writer->joined.vertex_count; v++) {
    const double axes[] = {writer->positions[v].x, writer->positions[v].y, writer->positions[v].z};
    for (int k = 0; k < 3; k++) {
      word_put(writer->pc2.stream, htole32(float_bits(axes[k])));
      word_put(writer->mdd.stream, htobe32(float_bits(axes[k])));
    }
  }
  return ok;
}

static bool mesh_write(CacheWriter *writer, const char *folder, Error *error) {
  const Path path = output_file_path(folder, OUTPUT_CACHE_OBJ, 0);
  for (size_t v = 0; v < writer->joined.vertex_count; v++) {
    writer->joined.vertices[v].position = writer->positions[v];
  }
  return obj_write(path.text, &(Surface){.sheets = &writer->joined, .sheet_count = 1}, error);
}

static bool cache_begin(AtomicFile *file, const char *folder, const Manifest *manifest,
                        OutputFile kind, Error *error) {
  const Path path = output_file_path(folder, kind, 0);
  return !manifest->has[kind] || file_begin(file, path.text, error);
}

static bool caches_fill(CacheWriter *writer, const char *folder, const FrameList *frames,
                        Error *error) {
  headers_write(writer, frames->count);
  for (size_t k = 0; k < frames->count; k++) {
    const Path stored = output_file_path(folder, OUTPUT_FRAME_SURFACE, frames->items[k]);
    if (!frame_write(writer, stored.text, &writer->times[k], error) ||
        (k == 0 && !mesh_write(writer, folder, error))) {
      return false;
    }
  }
  headers_write(writer, frames->count);
  return (!writer->pc2.stream || file_commit(&writer->pc2, error)) &&
         (!writer->mdd.stream || file_commit(&writer->mdd, error));
}

bool point_caches_write(const char *folder, const Manifest *manifest, const FrameList *frames,
                        const Surface *reference, Error *error) {
  if (!manifest->has[OUTPUT_CACHE_OBJ]) {
    return true;
  }
  CacheWriter writer = {.reference = reference, .times = calloc(frames->count, sizeof(float))};
  const bool ok = writer.times && sheets_join(&writer)
                      ? cache_begin(&writer.pc2, folder, manifest, OUTPUT_PC2, error) &&
                            cache_begin(&writer.mdd, folder, manifest, OUTPUT_MDD, error) &&
                            caches_fill(&writer, folder, frames, error)
                      : error_memory(error);
  file_abandon(&writer.pc2);
  file_abandon(&writer.mdd);
  free(writer.joined.vertices);
  free(writer.joined.triangles);
  free(writer.positions);
  free(writer.times);
  return ok;
}
