/* Where the nodes of a glTF file stand, and which of them its scene shows. */
#pragma once

#include "base/vec.h"
#include "io/mesh/gltf_document.h"

/* It takes p to origin + p.x axes.x + p.y axes.y + p.z axes.z. The axes need not be orthonormal. */
typedef struct {
  Rotation axes;
  Vec3 origin;
} Affine;

#define AFFINE_IDENTITY ((Affine){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 0, 0}})

static inline Vec3 affine_apply(const Affine *map, Vec3 point) {
  return vec_add(map->origin, rotation_apply(&map->axes, point));
}

static inline Affine affine_compose(const Affine *second, const Affine *first) {
  return (Affine){rotation_compose(&second->axes, &first->axes),
                  affine_apply(second, first->origin)};
}

/* Column after column. */
Affine affine_from_matrix(const double matrix[4 * 4]);
/* The rotation is a quaternion: x, y, z and w. */
Affine affine_from_parts(const double translation[3], const double rotation[4],
                         const double scale[3]);

typedef struct {
  Affine world;
  bool has_parent, shown;
} GltfNode;

/* One for each in the JSON. The caller frees them, even after a failure. */
bool gltf_nodes_place(const GltfDocument *document, GltfNode **nodes);
