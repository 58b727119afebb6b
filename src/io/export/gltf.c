#include "io/export/gltf.h"

#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"

enum { GL_UNSIGNED_INT = 5125, GL_FLOAT = 5126, GL_VERTICES = 34962, GL_INDICES = 34963 };
enum { GLB_VERSION = 2, WORD_SIZE = 4, HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8, MOST_WIDTH = 4 };
enum { COPY_SIZE = 1 << 16 };

bool gltf_begin(Gltf *gltf, const char *path, Error *error) {
  *gltf = (Gltf){.root = json_pack("{s{s s+ ss}}", "asset", "generator", "drape ", drape_version(),
                                   "version", "2.0")};
  return (gltf->root || error_memory(error)) && file_begin_spool(&gltf->spool, path, error);
}

void gltf_free(Gltf *gltf) {
  file_abandon(&gltf->spool);
  json_decref(gltf->root);
}

void gltf_set(Gltf *gltf, json_t *owner, const char *key, json_t *value) {
  gltf->broken |= json_object_set_new(owner, key, value) != 0;
}

int gltf_append(Gltf *gltf, json_t *owner, const char *key, json_t *item) {
  if (!json_object_get(owner, key)) {
    gltf_set(gltf, owner, key, json_array());
  }
  json_t *list = json_object_get(owner, key);
  gltf->broken |= json_array_append_new(list, item) != 0;
  return (int)json_array_size(list) - 1;
}

static void word_write(FILE *stream, uint32_t word) {
  word = htole32(word);
  fwrite_unlocked(&word, WORD_SIZE, 1, stream);
}

static void float_write(FILE *stream, float value) {
  uint32_t word;
  memcpy(&word, &value, WORD_SIZE);
  word_write(stream, word);
}

/* Describes the words that have just been written. `target` is 0 for none. */
static int view_add(Gltf *gltf, size_t words, int target) {
  json_t *view =
      json_pack("{si sI sI so*}", "buffer", 0, "byteOffset", (json_int_t)gltf->size, "byteLength",
                (json_int_t)words * WORD_SIZE, "target", target ? json_integer(target) : NULL);
  gltf->size += words * WORD_SIZE;
  return gltf_append(gltf, gltf->root, "bufferViews", view);
}

static json_t *accessor_json(int component, size_t count, int width) {
  static const char *const TYPES[MOST_WIDTH] = {"SCALAR", "VEC2", "VEC3", "VEC4"};
  return json_pack("{si sI ss}", "componentType", component, "count", (json_int_t)count, "type",
                   TYPES[width - 1]);
}

int gltf_floats(Gltf *gltf, const float *values, size_t count, int width, GltfUse use) {
  const size_t words = count * (size_t)width;
  json_t *accessor = accessor_json(GL_FLOAT, count, width);
  for (int axis = 0; axis < width; axis++) {
    float low = INFINITY, high = -INFINITY;
    for (size_t k = (size_t)axis; k < words; k += (size_t)width) {
      low = MIN(values[k], low);
      high = MAX(values[k], high);
    }
    gltf_append(gltf, accessor, "min", json_real(low));
    gltf_append(gltf, accessor, "max", json_real(high));
  }
  for (size_t k = 0; k < words; k++) {
    float_write(gltf->spool.stream, values[k]);
  }
  const int view = view_add(gltf, words, use == GLTF_FOR_VERTICES ? GL_VERTICES : 0);
  gltf_set(gltf, accessor, "bufferView", json_integer(view));
  return gltf_append(gltf, gltf->root, "accessors", accessor);
}

int gltf_vectors(Gltf *gltf, const Vec3f *vectors, const Vec3f *origins, size_t count) {
  float *values = calloc(count + 1, 3 * sizeof *values);
  if (!values) {
    gltf->broken = true;
    return 0;
  }
  for (size_t k = 0; k < count; k++) {
    const Vec3f turned = gltf_axes(origins ? vec3f_sub(vectors[k], origins[k]) : vectors[k]);
    memcpy(values + 3 * k, &turned, sizeof turned);
  }
  const int accessor = gltf_floats(gltf, values, count, 3, GLTF_FOR_VERTICES);
  free(values);
  return accessor;
}

int gltf_triangles(Gltf *gltf, const Triangle *triangles, size_t count) {
  for (size_t k = 0; k < 3 * count; k++) {
    word_write(gltf->spool.stream, triangles[k / 3].corner[k % 3]);
  }
  json_t *accessor = accessor_json(GL_UNSIGNED_INT, 3 * count, 1);
  gltf_set(gltf, accessor, "bufferView", json_integer(view_add(gltf, 3 * count, GL_INDICES)));
  return gltf_append(gltf, gltf->root, "accessors", accessor);
}

int gltf_image(Gltf *gltf, const uint8_t *png, size_t size) {
  const size_t padding = -size % WORD_SIZE;
  fwrite(png, 1, size, gltf->spool.stream);
  fwrite("\0\0\0", 1, padding, gltf->spool.stream);
  const int view = view_add(gltf, (size + padding) / WORD_SIZE, 0);
  gltf_set(gltf, json_array_get(json_object_get(gltf->root, "bufferViews"), (size_t)view),
           "byteLength", json_integer((json_int_t)size));
  return gltf_append(gltf, gltf->root, "images",
                     json_pack("{si ss}", "bufferView", view, "mimeType", "image/png"));
}

int gltf_morph_weights(Gltf *gltf, size_t targets) {
  for (size_t k = 0; k < targets; k++) {
    word_write(gltf->spool.stream, (uint32_t)((k + 1) * targets + k));
  }
  const int indices = view_add(gltf, targets, 0);
  for (size_t k = 0; k < targets; k++) {
    float_write(gltf->spool.stream, 1);
  }
  const int values = view_add(gltf, targets, 0);
  json_t *accessor = accessor_json(GL_FLOAT, (targets + 1) * targets, 1);
  gltf_set(gltf, accessor, "sparse",
           json_pack("{sI s{si si} s{si}}", "count", (json_int_t)targets, "indices", "bufferView",
                     indices, "componentType", GL_UNSIGNED_INT, "values", "bufferView", values));
  return gltf_append(gltf, gltf->root, "accessors", accessor);
}

static bool glb_write(Gltf *gltf, const char *description, Error *error) {
  const char *path = gltf->spool.path;
  const size_t length = strlen(description), padding = -length % WORD_SIZE;
  const size_t total = HEADER_SIZE + 2 * CHUNK_HEADER_SIZE + length + padding + gltf->size;
  if (total > UINT32_MAX) {
    return error_fail(error, "%s: over glTF's limit of 4 GiB", path);
  }
  AtomicFile file;
  if (!file_begin(&file, path, error)) {
    return false;
  }
  fputs("glTF", file.stream);
  word_write(file.stream, GLB_VERSION);
  word_write(file.stream, (uint32_t)total);
  word_write(file.stream, (uint32_t)(length + padding));
  fprintf(file.stream, "JSON%s%*s", description, (int)padding, "");
  word_write(file.stream, (uint32_t)gltf->size);
  fwrite("BIN", 1, WORD_SIZE, file.stream);
  FILE *spool = gltf->spool.stream;
  size_t copied = 0;
  if (!ferror(spool) && fseek(spool, 0, SEEK_SET) == 0) {
    char buffer[COPY_SIZE];
    for (size_t size; (size = fread(buffer, 1, sizeof buffer, spool)) > 0; copied += size) {
      fwrite(buffer, 1, size, file.stream);
    }
  }
  if (copied != gltf->size) {
    const int cause = errno;
    file_abandon(&file);
    return error_fail(error, "%s: cannot write: %s", path, strerror(cause));
  }
  return file_commit(&file, error);
}

bool gltf_commit(Gltf *gltf, Error *error) {
  gltf_append(gltf, gltf->root, "buffers", json_pack("{sI}", "byteLength", (json_int_t)gltf->size));
  char *description = gltf->broken ? NULL : json_dumps(gltf->root, JSON_COMPACT);
  const bool ok = description ? glb_write(gltf, description, error) : error_memory(error);
  free(description);
  return ok;
}
