#include "io/mesh/gltf_nodes.h"

#include <stdlib.h>

static Vec3 vec_at(const double *values) {
  return (Vec3){values[0], values[1], values[2]};
}

Affine affine_from_matrix(const double matrix[4 * 4]) {
  enum { SECOND = 4, THIRD = 8, FOURTH = 12 };
  return (Affine){{vec_at(matrix), vec_at(matrix + SECOND), vec_at(matrix + THIRD)},
                  vec_at(matrix + FOURTH)};
}

static Vec3 quaternion_apply(const double rotation[4], Vec3 point) {
  const Vec3 axis = vec_at(rotation), turned = vec_cross(axis, point);
  const double square = vec_dot(axis, axis) + rotation[3] * rotation[3];
  return vec_add_scaled(point, square > 0 ? 2 / square : 0,
                        vec_add_scaled(vec_cross(axis, turned), rotation[3], turned));
}

Affine affine_from_parts(const double translation[3], const double rotation[4],
                         const double scale[3]) {
  return (Affine){{quaternion_apply(rotation, (Vec3){scale[0], 0, 0}),
                   quaternion_apply(rotation, (Vec3){0, scale[1], 0}),
                   quaternion_apply(rotation, (Vec3){0, 0, scale[2]})},
                  vec_at(translation)};
}

static bool local_read(const GltfDocument *document, const json_t *node, Affine *local) {
  double matrix[4 * 4] = {0}, translation[3] = {0}, rotation[4] = {0, 0, 0, 1},
                    scale[3] = {1, 1, 1};
  if (!gltf_numbers(document, node, "matrix", sizeof matrix / sizeof *matrix, matrix) ||
      !gltf_numbers(document, node, "translation", 3, translation) ||
      !gltf_numbers(document, node, "rotation", 4, rotation) ||
      !gltf_numbers(document, node, "scale", 3, scale)) {
    return false;
  }
  *local = json_object_get(node, "matrix") ? affine_from_matrix(matrix)
                                           : affine_from_parts(translation, rotation, scale);
  return true;
}

static bool parents_mark(const GltfDocument *document, const json_t *list, GltfNode *nodes) {
  for (size_t n = 0; n < json_array_size(list); n++) {
    const json_t *children = json_object_get(json_array_get(list, n), "children");
    for (size_t k = 0; k < json_array_size(children); k++) {
      const json_t *index = json_array_get(children, k);
      if (!gltf_item(document, "nodes", index)) {
        return false;
      }
      GltfNode *child = &nodes[gltf_count(index, 0)];
      if (child->has_parent) {
        return gltf_fail(document, "node %zu has two parents", gltf_count(index, 0));
      }
      child->has_parent = true;
    }
  }
  return true;
}

/* A file without scenes shows all that it has. */
static bool roots_show(const GltfDocument *document, GltfNode *nodes, size_t count) {
  const json_t *scenes = json_object_get(document->root, "scenes"),
               *chosen = json_object_get(document->root, "scene");
  for (size_t n = 0; n < count; n++) {
    nodes[n].world = AFFINE_IDENTITY;
    nodes[n].shown = json_array_size(scenes) == 0 && !nodes[n].has_parent;
  }
  const json_t *scene = json_array_get(scenes, 0);
  if (scene && chosen && !(scene = gltf_item(document, "scenes", chosen))) {
    return false;
  }
  const json_t *roots = json_object_get(scene, "nodes");
  for (size_t k = 0; k < json_array_size(roots); k++) {
    if (!gltf_item(document, "nodes", json_array_get(roots, k))) {
      return false;
    }
    nodes[gltf_count(json_array_get(roots, k), 0)].shown = true;
  }
  return true;
}

static bool node_is_hidden(const json_t *node) {
  return json_is_false(json_object_get(
      json_object_get(json_object_get(node, "extensions"), "KHR_node_visibility"), "visible"));
}

/* Breadth first. Until its turn, a node holds its parent's place. */
static bool trees_place(const GltfDocument *document, const json_t *list, GltfNode *nodes,
                        size_t *queue) {
  size_t queued = 0;
  for (size_t n = 0; n < json_array_size(list); n++) {
    queue[queued] = n;
    queued += !nodes[n].has_parent;
  }
  for (size_t done = 0; done < queued; done++) {
    GltfNode *node = &nodes[queue[done]];
    const json_t *json = json_array_get(list, queue[done]),
                 *children = json_object_get(json, "children");
    Affine local;
    if (!local_read(document, json, &local)) {
      return false;
    }
    node->world = affine_compose(&node->world, &local);
    node->shown &= !node_is_hidden(json);
    for (size_t k = 0; k < json_array_size(children); k++) {
      GltfNode *child = &nodes[queue[queued++] = gltf_count(json_array_get(children, k), 0)];
      child->world = node->world;
      child->shown |= node->shown;
    }
  }
  return queued == json_array_size(list) || gltf_fail(document, "a node is its own ancestor");
}

bool gltf_nodes_place(const GltfDocument *document, GltfNode **nodes) {
  const json_t *list = json_object_get(document->root, "nodes");
  const size_t count = json_array_size(list);
  size_t *queue = calloc(count + 1, sizeof *queue);
  *nodes = calloc(count + 1, sizeof **nodes);
  const bool ok = queue && *nodes ? parents_mark(document, list, *nodes) &&
                                        roots_show(document, *nodes, count) &&
                                        trees_place(document, list, *nodes, queue)
                                  : error_memory(document->error);
  free(queue);
  return ok;
}
