#include "io/export/gltf_object.h"

#include <stdlib.h>
#include <string.h>

enum { QUATERNION = 4 };

void gltf_timeline_begin(GltfTimeline *timeline, Gltf *gltf) {
  if (timeline->count > 1) {
    timeline->input = gltf_floats(gltf, timeline->times, timeline->count, 1, GLTF_FOR_ANIMATION);
    timeline->weights = gltf_morph_weights(gltf, timeline->count - 1);
    gltf_append(gltf, gltf->root, "animations", json_pack("{ss}", "name", "drape"));
  }
}

/* Values are interpolated linearly between the times. */
static void channel_add(Gltf *gltf, const GltfTimeline *timeline, int node, const char *property,
                        int values) {
  json_t *animation = json_array_get(json_object_get(gltf->root, "animations"), 0);
  const int sampler = gltf_append(gltf, animation, "samplers",
                                  json_pack("{si si}", "input", timeline->input, "output", values));
  gltf_append(
      gltf, animation, "channels",
      json_pack("{si s{si ss}}", "sampler", sampler, "target", "node", node, "path", property));
}

void gltf_object_add_shape(GltfObject *object, Gltf *gltf) {
  const ExportMesh *mesh = &object->mesh;
  if (gltf->broken) {
    return;
  }
  const int points = gltf_vectors(gltf, mesh->points, object->first.points, mesh->point_count);
  const int normals = gltf_vectors(gltf, mesh->normals, object->first.normals, mesh->point_count);
  json_t *attributes = json_pack("{si si}", "POSITION", points, "NORMAL", normals);
  if (object->primitive) {
    gltf_append(gltf, object->primitive, "targets", attributes);
    return;
  }
  object->primitive = json_pack("{so si}", "attributes", attributes, "indices",
                                gltf_triangles(gltf, mesh->triangles, mesh->triangle_count));
  if (object->primitive && export_mesh_create(&object->first, mesh->point_count, NULL, 0)) {
    memcpy(object->first.points, mesh->points, mesh->point_count * sizeof(Vec3f));
    memcpy(object->first.normals, mesh->normals, mesh->point_count * sizeof(Vec3f));
  } else {
    gltf->broken = true;
  }
}

/* glTF's v runs downward, from 1. */
void gltf_object_add_uvs(GltfObject *object, Gltf *gltf, const Sheet *sheet,
                         const Texture *texture) {
  float *values = calloc(sheet->vertex_count + 1, YARN_COUNT * sizeof *values);
  if (!values) {
    gltf->broken = true;
    return;
  }
  for (size_t v = 0; v < sheet->vertex_count; v++) {
    values[YARN_COUNT * v + WARP] =
        sheet->vertices[v].flat[WARP] / (texture ? (float)texture->repeat[0] : 1);
    values[YARN_COUNT * v + WEFT] =
        1 - sheet->vertices[v].flat[WEFT] / (texture ? (float)texture->repeat[1] : 1);
  }
  const int accessor =
      gltf_floats(gltf, values, sheet->vertex_count, YARN_COUNT, GLTF_FOR_VERTICES);
  gltf_set(gltf, json_object_get(object->primitive, "attributes"), "TEXCOORD_0",
           json_integer(accessor));
  free(values);
}

int gltf_object_finish(GltfObject *object, Gltf *gltf, const char *name, int material,
                       const GltfTimeline *timeline) {
  gltf_set(gltf, object->primitive, "material", json_integer(material));
  const int mesh =
      gltf_append(gltf, gltf->root, "meshes",
                  json_pack("{ss s[O]}", "name", name, "primitives", object->primitive));
  const int node =
      gltf_append(gltf, gltf->root, "nodes", json_pack("{ss si}", "name", name, "mesh", mesh));
  if (json_object_get(object->primitive, "targets")) {
    channel_add(gltf, timeline, node, "weights", timeline->weights);
  }
  return node;
}

void gltf_object_free(GltfObject *object) {
  export_mesh_free(&object->mesh);
  export_mesh_free(&object->first);
  json_decref(object->primitive);
}

/* As x, y, z and w, in glTF's axes. Row k of the table is the quaternion times four times its own
 * component k, and the row with the largest is the most exact (Shepperd's method). */
static void quaternion_of(const Rotation *r, float quaternion[QUATERNION]) {
  const double xy = r->x.y + r->y.x, xz = r->x.z + r->z.x, yz = r->y.z + r->z.y;
  const double xw = r->y.z - r->z.y, yw = r->z.x - r->x.z, zw = r->x.y - r->y.x;
  const double rows[QUATERNION][QUATERNION] = {{1 + r->x.x - r->y.y - r->z.z, xy, xz, xw},
                                               {xy, 1 - r->x.x + r->y.y - r->z.z, yz, yw},
                                               {xz, yz, 1 - r->x.x - r->y.y + r->z.z, zw},
                                               {xw, yw, zw, 1 + r->x.x + r->y.y + r->z.z}};
  int best = 0;
  for (int k = 1; k < QUATERNION; k++) {
    best = rows[k][k] > rows[best][best] ? k : best;
  }
  const double *row = rows[best], scale = 0.5 / sqrt(row[best]);
  const Vec3f axis = gltf_axes(vec_to_float(vec_scale((Vec3){row[0], row[1], row[2]}, scale)));
  memcpy(quaternion, &axis, sizeof axis);
  quaternion[3] = (float)(row[3] * scale);
}

/* A quaternion and its negative are one rotation; the nearer turns the short way. */
static void quaternion_align(float now[QUATERNION], const float before[QUATERNION]) {
  const float dot =
      now[0] * before[0] + now[1] * before[1] + now[2] * before[2] + now[3] * before[3];
  for (int k = 0; dot < 0 && k < QUATERNION; k++) {
    now[k] = -now[k];
  }
}

void gltf_node_animate(Gltf *gltf, int node, const Obstacle *obstacle,
                       const GltfTimeline *timeline) {
  const size_t count = obstacle->motion.count > 0 ? timeline->count : 1;
  float *translations = calloc(count, (3 + QUATERNION) * sizeof *translations);
  if (!translations) {
    gltf->broken = true;
    return;
  }
  float *rotations = translations + 3 * count;
  for (size_t k = 0; k < count; k++) {
    const Pose pose = motion_pose(&obstacle->motion, &obstacle->pose, timeline->times[k]);
    const Vec3f place = gltf_axes(vec_to_float(pose.position));
    memcpy(translations + 3 * k, &place, sizeof place);
    quaternion_of(&pose.rotation, rotations + QUATERNION * k);
    if (k > 0) {
      quaternion_align(rotations + QUATERNION * k, rotations + QUATERNION * (k - 1));
    }
  }
  json_t *json = json_array_get(json_object_get(gltf->root, "nodes"), (size_t)node);
  gltf_set(gltf, json, "translation",
           json_pack("[fff]", translations[0], translations[1], translations[2]));
  gltf_set(gltf, json, "rotation",
           json_pack("[ffff]", rotations[0], rotations[1], rotations[2], rotations[3]));
  if (count > 1) {
    channel_add(gltf, timeline, node, "translation",
                gltf_floats(gltf, translations, count, 3, GLTF_FOR_ANIMATION));
    channel_add(gltf, timeline, node, "rotation",
                gltf_floats(gltf, rotations, count, QUATERNION, GLTF_FOR_ANIMATION));
  }
  free(translations);
}
