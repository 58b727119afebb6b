#include "io/export/actor.h"

#include <stdlib.h>
#include <string.h>

enum { QUATERNION = 4 };

void timeline_begin(Timeline *timeline, Gltf *gltf) {
  if (timeline->count > 1) {
    timeline->input = gltf_floats(gltf, timeline->times, timeline->count, 1, GLTF_FOR_ANIMATION);
    timeline->turns = gltf_turns(gltf, timeline->count - 1);
    gltf_append(gltf, gltf->root, "animations", json_pack("{ss}", "name", "drape"));
    timeline->animation = json_array_get(json_object_get(gltf->root, "animations"), 0);
  }
}

/* Values run linearly from time to time. */
static void channel_add(Gltf *gltf, const Timeline *timeline, int node, const char *property,
                        int values) {
  const int sampler = gltf_append(gltf, timeline->animation, "samplers",
                                  json_pack("{si si}", "input", timeline->input, "output", values));
  gltf_append(
      gltf, timeline->animation, "channels",
      json_pack("{si s{si ss}}", "sampler", sampler, "target", "node", node, "path", property));
}

static json_t *attributes_json(Gltf *gltf, const Model *model, const Model *origin) {
  const int points = gltf_vectors(gltf, model->points, origin->points, model->point_count);
  const int normals = gltf_vectors(gltf, model->normals, origin->normals, model->point_count);
  return json_pack("{si si}", "POSITION", points, "NORMAL", normals);
}

void actor_add_shape(Actor *actor, Gltf *gltf) {
  const Model *model = &actor->model;
  if (gltf->broken) {
    return;
  }
  json_t *attributes = attributes_json(gltf, model, &actor->first);
  if (actor->primitive) {
    gltf_append(gltf, actor->primitive, "targets", attributes);
    return;
  }
  actor->primitive = json_pack("{so si}", "attributes", attributes, "indices",
                               gltf_triangles(gltf, model->triangles, model->triangle_count));
  if (actor->primitive && model_create(&actor->first, model->point_count, model->triangles, 0)) {
    memcpy(actor->first.points, model->points, model->point_count * sizeof(Packed));
    memcpy(actor->first.normals, model->normals, model->point_count * sizeof(Packed));
  } else {
    gltf->broken = true;
  }
}

/* glTF counts the second downward from 1. */
void actor_add_texture_coordinates(const Actor *actor, Gltf *gltf, const Sheet *sheet) {
  float *values = calloc(sheet->vertex_count + 1, YARN_COUNT * sizeof *values);
  if (!values) {
    gltf->broken = true;
    return;
  }
  for (size_t v = 0; v < sheet->vertex_count; v++) {
    values[YARN_COUNT * v + WARP] = sheet->vertices[v].flat[WARP];
    values[YARN_COUNT * v + WEFT] = 1 - sheet->vertices[v].flat[WEFT];
  }
  const int accessor =
      gltf_floats(gltf, values, sheet->vertex_count, YARN_COUNT, GLTF_FOR_VERTICES);
  gltf_set(gltf, json_object_get(actor->primitive, "attributes"), "TEXCOORD_0",
           json_integer(accessor));
  free(values);
}

int actor_finish(const Actor *actor, Gltf *gltf, const char *name, int material,
                 const Timeline *timeline) {
  gltf_set(gltf, actor->primitive, "material", json_integer(material));
  const int mesh =
      gltf_append(gltf, gltf->root, "meshes",
                  json_pack("{ss s[O]}", "name", name, "primitives", actor->primitive));
  const int node =
      gltf_append(gltf, gltf->root, "nodes", json_pack("{ss si}", "name", name, "mesh", mesh));
  if (json_object_get(actor->primitive, "targets")) {
    channel_add(gltf, timeline, node, "weights", timeline->turns);
  }
  return node;
}

void actor_free(Actor *actor) {
  model_free(&actor->model);
  model_free(&actor->first);
  json_decref(actor->primitive);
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
  const Packed axis = gltf_axes(vec_pack(vec_scale((Vec3){row[0], row[1], row[2]}, scale)));
  memcpy(quaternion, &axis, sizeof axis);
  quaternion[3] = (float)(row[3] * scale);
}

/* A quaternion and its negative are one rotation; the nearer turns the short way. */
static void quaternion_follow(float now[QUATERNION], const float before[QUATERNION]) {
  const float dot =
      now[0] * before[0] + now[1] * before[1] + now[2] * before[2] + now[3] * before[3];
  for (int k = 0; dot < 0 && k < QUATERNION; k++) {
    now[k] = -now[k];
  }
}

void node_move(Gltf *gltf, int node, const Obstacle *obstacle, const Timeline *timeline) {
  const size_t count = obstacle->motion.count > 0 ? timeline->count : 1;
  float *places = calloc(count, (3 + QUATERNION) * sizeof *places);
  if (!places) {
    gltf->broken = true;
    return;
  }
  float *turns = places + 3 * count;
  for (size_t k = 0; k < count; k++) {
    const Pose pose = motion_pose(&obstacle->motion, &obstacle->pose, timeline->times[k]);
    const Packed place = gltf_axes(vec_pack(pose.position));
    memcpy(places + 3 * k, &place, sizeof place);
    quaternion_of(&pose.rotation, turns + QUATERNION * k);
    if (k > 0) {
      quaternion_follow(turns + QUATERNION * k, turns + QUATERNION * (k - 1));
    }
  }
  json_t *json = json_array_get(json_object_get(gltf->root, "nodes"), (size_t)node);
  gltf_set(gltf, json, "translation", json_pack("[fff]", places[0], places[1], places[2]));
  gltf_set(gltf, json, "rotation", json_pack("[ffff]", turns[0], turns[1], turns[2], turns[3]));
  if (count > 1) {
    channel_add(gltf, timeline, node, "translation",
                gltf_floats(gltf, places, count, 3, GLTF_FOR_ANIMATION));
    channel_add(gltf, timeline, node, "rotation",
                gltf_floats(gltf, turns, count, QUATERNION, GLTF_FOR_ANIMATION));
  }
  free(places);
}
