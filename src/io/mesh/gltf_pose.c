#include "io/mesh/gltf_pose.h"

#include <stdlib.h>

enum { SET_JOINTS = 4, MATRIX = 4 * 4 };

static bool attribute_read(GltfDocument *document, const json_t *index, size_t width, size_t count,
                           GltfArray *array) {
  return gltf_accessor(document, index, width, array) &&
         (array->count == count ||
          gltf_fail(document, "accessor %zu has %zu elements, for %zu vertices",
                    gltf_count(index, 0), array->count, count));
}

bool gltf_morph(const MeshNode *owner, const json_t *primitive, GltfArray *positions) {
  const json_t *targets = json_object_get(primitive, "targets"),
               *own = json_object_get(owner->node, "weights"),
               *weights = own ? own : json_object_get(owner->mesh, "weights");
  bool ok = gltf_accessor(owner->document,
                          json_object_get(json_object_get(primitive, "attributes"), "POSITION"), 3,
                          positions) &&
            gltf_spend(owner->document, (double)json_array_size(targets));
  for (size_t t = 0; ok && t < json_array_size(targets); t++) {
    const json_t *index = json_object_get(json_array_get(targets, t), "POSITION");
    const double weight = json_number_value(json_array_get(weights, t));
    GltfArray moves = {0};
    ok = !index || weight == 0 ||
         attribute_read(owner->document, index, 3, positions->count, &moves);
    for (size_t k = 0; ok && k < 3 * moves.count; k++) {
      positions->values[k] += weight * moves.values[k];
    }
    free(moves.values);
  }
  return ok;
}

typedef struct {
  Affine *joints; /* [count]: each from the bind pose to the world */
  size_t count;
} SkinPose;

static bool skin_pose(const MeshNode *owner, SkinPose *pose) {
  GltfDocument *document = owner->document;
  const json_t *skin = gltf_item(document, "skins", json_object_get(owner->node, "skin"));
  const json_t *joints = json_object_get(skin, "joints"),
               *binding = json_object_get(skin, "inverseBindMatrices");
  GltfArray inverses = {0};
  pose->count = json_array_size(joints);
  bool ok = skin && gltf_spend(document, (double)pose->count) &&
            ((pose->joints = calloc(pose->count + 1, sizeof *pose->joints)) ||
             error_memory(document->error)) &&
            (!binding || (gltf_accessor(document, binding, MATRIX, &inverses) &&
                          (inverses.count >= pose->count ||
                           gltf_fail(document, "a skin has fewer matrices than joints"))));
  for (size_t j = 0; ok && j < pose->count; j++) {
    const json_t *index = json_array_get(joints, j);
    const Affine inverse =
        binding ? affine_from_matrix(inverses.values + MATRIX * j) : AFFINE_IDENTITY;
    ok = gltf_item(document, "nodes", index) != NULL;
    pose->joints[j] =
        ok ? affine_compose(&owner->nodes[gltf_count(index, 0)].world, &inverse) : inverse;
  }
  free(inverses.values);
  return ok;
}

/* A vertex's places by its joints, and their weights, summed. */
typedef struct {
  Vec3 place;
  double weight;
} WeightedPlace;

static bool set_add(GltfDocument *document, const json_t *joint_index, const json_t *weight_index,
                    const SkinPose *pose, const GltfArray *positions, WeightedPlace *sums) {
  GltfArray joints = {0}, weights = {0};
  bool ok = attribute_read(document, joint_index, SET_JOINTS, positions->count, &joints) &&
            attribute_read(document, weight_index, SET_JOINTS, positions->count, &weights);
  for (size_t k = 0; ok && k < SET_JOINTS * positions->count; k++) {
    const double joint = joints.values[k], weight = weights.values[k];
    ok = weight == 0 || (joint >= 0 && joint < (double)pose->count) ||
         gltf_fail(document, "a vertex names a joint that its skin lacks");
    if (ok && weight != 0) {
      WeightedPlace *sum = &sums[k / SET_JOINTS];
      const Vec3 place =
          affine_apply(&pose->joints[(size_t)joint], array_point(positions, k / SET_JOINTS));
      *sum = (WeightedPlace){vec_add_scaled(sum->place, weight, place), sum->weight + weight};
    }
  }
  free(joints.values);
  free(weights.values);
  return ok;
}

bool gltf_skin(const MeshNode *owner, const json_t *primitive, const Affine *unheld,
               GltfArray *positions) {
  const json_t *attributes = json_object_get(primitive, "attributes"), *joints;
  SkinPose pose = {0};
  WeightedPlace *sums = calloc(positions->count + 1, sizeof *sums);
  bool ok = sums ? skin_pose(owner, &pose) : error_memory(owner->document->error);
  for (int set = 0; ok && (joints = json_object_get(attributes, label_of("JOINTS_%d", set).text));
       set++) {
    ok = set_add(owner->document, joints,
                 json_object_get(attributes, label_of("WEIGHTS_%d", set).text), &pose, positions,
                 sums);
  }
  for (size_t v = 0; ok && sums && v < positions->count; v++) {
    const Vec3 place = sums[v].weight > 0 ? vec_scale(sums[v].place, 1 / sums[v].weight)
                                          : affine_apply(unheld, array_point(positions, v));
    double *values = positions->values + 3 * v;
    values[0] = place.x;
    values[1] = place.y;
    values[2] = place.z;
  }
  free(pose.joints);
  free(sums);
  return ok;
}
