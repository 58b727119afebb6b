/* Writes a binary glTF 2.0 file. Data goes to a spool on disk as it comes, since the
 * description that must precede it is known only at the end. */
#pragma once

#include <jansson.h>

#include "base/file.h"
#include "render/picture/vertex_normals.h"

typedef struct {
  AtomicFile spool;
  size_t size; /* of the data so far, in bytes */
  json_t *root;
  bool broken; /* memory ran out; gltf_commit says so */
} Gltf;

/* glTF has y up. */
static inline Vec3f gltf_axes(Vec3f a) {
  return (Vec3f){a.x, a.z, -a.y};
}

/* End it with gltf_free, even after a failure. */
bool gltf_begin(Gltf *gltf, const char *path, Error *error);
bool gltf_commit(Gltf *gltf, Error *error);
void gltf_free(Gltf *gltf);

/* Appends an item, which it takes, to the list at `key`, made if need be; and returns its index. */
int gltf_append(Gltf *gltf, json_t *owner, const char *key, json_t *item);
/* Takes the value. */
void gltf_set(Gltf *gltf, json_t *owner, const char *key, json_t *value);

typedef enum { GLTF_FOR_ANIMATION, GLTF_FOR_VERTICES } GltfUse;

/* Each of these adds data, and returns the index of its accessor. */
/* `count` items, each of one to four floats. */
int gltf_floats(Gltf *gltf, const float *values, size_t count, int width, GltfUse use);
/* Vertex data with z up, less `origins` unless that is NULL. */
int gltf_vectors(Gltf *gltf, const Vec3f *vectors, const Vec3f *origins, size_t count);
int gltf_triangles(Gltf *gltf, const Triangle *triangles, size_t count);
/* The weights of `targets` morph targets at one more time than that: none at first, and then each
 * alone in turn. Only those that are not zero take room. */
int gltf_morph_weights(Gltf *gltf, size_t targets);
/* Adds a PNG file, and returns the index of its image. */
int gltf_image(Gltf *gltf, const uint8_t *png, size_t size);
