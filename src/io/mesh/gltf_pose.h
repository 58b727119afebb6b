/* The vertices of a glTF primitive in their default pose: morphed, and then skinned or placed. */
#pragma once

#include "io/mesh/gltf_nodes.h"

/* A node that has a mesh. It owns nothing. */
typedef struct {
  GltfDocument *document;
  const GltfNode *nodes;
  const json_t *node, *mesh;
} MeshNode;

/* The positions with the morph targets added at their default weights. */
bool gltf_morph(const MeshNode *owner, const json_t *primitive, GltfArray *positions);
/* Moves them into the world by the node's skin. Those that no joint holds go by `unheld`. */
bool gltf_skin(const MeshNode *owner, const json_t *primitive, const Affine *unheld,
               GltfArray *positions);

static inline Vec3 array_point(const GltfArray *positions, size_t vertex) {
  const double *values = positions->values + 3 * vertex;
  return (Vec3){values[0], values[1], values[2]};
}
