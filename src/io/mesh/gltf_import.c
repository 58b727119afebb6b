#include "io/mesh/gltf_import.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/utf8.h"
#include "io/mesh/gltf_pose.h"
#include "io/mesh/polygon_lists.h"

enum { MODE_TRIANGLES = 4, MODE_STRIP, MODE_FAN };
static const double MAX_COORDINATE = 1e30;

static const char INSTANCING[] = "EXT_mesh_gpu_instancing", DRACO[] = "KHR_draco_mesh_compression";
/* The first three are honoured. The others cannot change a shape. */
static const char *const KNOWN_EXTENSIONS[] = {
    INSTANCING,   "KHR_mesh_quantization", "KHR_node_visibility",   "*_material*", "*_texture_*",
    "*_lights_*", "KHR_techniques_webgl",  "KHR_animation_pointer", "KHR_xmp*"};

/* One primitive, ready to be placed. */
typedef struct {
  GltfArray positions;
  uint32_t *corners; /* [corner_count], of those positions */
  size_t corner_count, mode;
} Primitive;

static bool corners_read(GltfDocument *document, const json_t *index, Primitive *primitive) {
  GltfArray given = {0};
  bool ok = !index || gltf_accessor(document, index, 1, &given);
  primitive->corner_count = index ? given.count : primitive->positions.count;
  ok = ok && ((primitive->corners = calloc(primitive->corner_count + 1, sizeof(uint32_t))) ||
              error_memory(document->error));
  for (size_t k = 0; ok && k < primitive->corner_count; k++) {
    const double corner = index ? given.values[k] : (double)k;
    ok = (corner >= 0 && corner < (double)primitive->positions.count) ||
         gltf_fail(document, "accessor %zu names a vertex beyond the %zu of its mesh",
                   gltf_count(index, 0), primitive->positions.count);
    primitive->corners[k] = ok ? (uint32_t)corner : 0;
  }
  free(given.values);
  return ok;
}

static bool triangles_add(PolygonLists *lists, const Primitive *primitive, size_t first_point) {
  const uint32_t *corners = primitive->corners;
  const size_t first_corner = lists->corners.count;
  bool ok = true;
  for (size_t last = 2; ok && last < primitive->corner_count;
       last += primitive->mode == MODE_TRIANGLES ? 3 : 1) {
    const uint32_t triangle[] = {corners[primitive->mode == MODE_FAN ? 0 : last - 2],
                                 corners[last - 1], corners[last]};
    ok = primitive->mode == MODE_STRIP ? lists_add_strip_triangle(lists, corners, last, 0)
                                       : lists_add_face(lists, triangle, 3, 0);
  }
  for (size_t k = first_corner; k < lists->corners.count; k++) {
    lists->corners.items[k].point += (uint32_t)first_point;
  }
  return ok;
}

static bool primitive_place(GltfDocument *document, const Primitive *primitive, const Affine *place,
                            PolygonLists *lists) {
  const size_t first = lists->points.count, count = primitive->positions.count;
  if (!gltf_spend(document, 1 + 3 * ((double)count + (double)primitive->corner_count))) {
    return false;
  }
  for (size_t v = 0; v < count; v++) {
    const Vec3 point = affine_apply(place, array_point(&primitive->positions, v));
    if (!(vec_length(point) < MAX_COORDINATE) || first + v == UINT32_MAX) {
      return gltf_fail(document, "vertex %zu is not a finite point", first + v + 1);
    }
    if (!LIST_ADD(lists->points, point)) {
      return error_memory(document->error);
    }
  }
  return triangles_add(lists, primitive, first) || error_memory(document->error);
}

static bool instances_place(GltfDocument *document, const json_t *attributes,
                            const Primitive *primitive, const Affine *world, PolygonLists *lists) {
  static const struct {
    const char *name;
    size_t width;
    double usual[4];
  } PARTS[] = {{"TRANSLATION", 3, {0}}, {"ROTATION", 4, {0, 0, 0, 1}}, {"SCALE", 3, {1, 1, 1}}};
  GltfArray arrays[COUNT_OF(PARTS)] = {0};
  size_t count = 1;
  bool ok = true;
  for (size_t p = 0; ok && p < COUNT_OF(PARTS); p++) {
    const json_t *index = json_object_get(attributes, PARTS[p].name);
    ok = !index || gltf_accessor(document, index, PARTS[p].width, &arrays[p]);
    count = MAX(arrays[p].count, count);
  }
  for (size_t k = 0; ok && k < count; k++) {
    const double *parts[COUNT_OF(PARTS)];
    for (size_t p = 0; p < COUNT_OF(PARTS); p++) {
      parts[p] = k < arrays[p].count ? arrays[p].values + k * PARTS[p].width : PARTS[p].usual;
    }
    const Affine own = affine_from_parts(parts[0], parts[1], parts[2]),
                 place = affine_compose(world, &own);
    ok = primitive_place(document, primitive, &place, lists);
  }
  for (size_t p = 0; p < COUNT_OF(PARTS); p++) {
    free(arrays[p].values);
  }
  return ok;
}

/* Points and lines are passed over. A skin takes the place of its node's own transform. */
static bool primitive_add(const MeshNode *owner, const json_t *json, const Affine *world,
                          PolygonLists *lists) {
  Primitive primitive = {.mode = gltf_count(json_object_get(json, "mode"), MODE_TRIANGLES)};
  if (primitive.mode < MODE_TRIANGLES || primitive.mode > MODE_FAN ||
      !json_object_get(json_object_get(json, "attributes"), "POSITION")) {
    return true;
  }
  const bool skinned = json_object_get(owner->node, "skin") != NULL;
  const json_t *instances = json_object_get(json_object_get(owner->node, "extensions"), INSTANCING);
  const bool ok = gltf_morph(owner, json, &primitive.positions) &&
                  (!skinned || gltf_skin(owner, json, world, &primitive.positions)) &&
                  corners_read(owner->document, json_object_get(json, "indices"), &primitive) &&
                  instances_place(owner->document, json_object_get(instances, "attributes"),
                                  &primitive, skinned ? &AFFINE_IDENTITY : world, lists);
  free(primitive.positions.values);
  free(primitive.corners);
  return ok;
}

static bool scene_add(GltfDocument *document, PolygonLists *lists) {
  const json_t *list = json_object_get(document->root, "nodes");
  GltfNode *nodes = NULL;
  bool ok = gltf_nodes_place(document, &nodes);
  for (size_t n = 0; ok && n < json_array_size(list); n++) {
    MeshNode owner = {document, nodes, .node = json_array_get(list, n)};
    const json_t *index = json_object_get(owner.node, "mesh");
    ok = !nodes[n].shown || !index || (owner.mesh = gltf_item(document, "meshes", index));
    const json_t *primitives = json_object_get(owner.mesh, "primitives");
    ok = ok && gltf_spend(document, (double)json_array_size(primitives));
    for (size_t p = 0; ok && p < json_array_size(primitives); p++) {
      ok = primitive_add(&owner, json_array_get(primitives, p), &nodes[n].world, lists);
    }
  }
  free(nodes);
  return ok;
}

/* Whether anything but its nodes' transforms shapes it. */
static bool document_is_posed(const GltfDocument *document) {
  static const char *const LISTS[] = {"nodes", "meshes"};
  bool posed = false;
  for (size_t l = 0; l < COUNT_OF(LISTS); l++) {
    const json_t *list = json_object_get(document->root, LISTS[l]);
    for (size_t k = 0; k < json_array_size(list); k++) {
      const json_t *item = json_array_get(list, k), *weights = json_object_get(item, "weights");
      posed |= json_object_get(item, "skin") ||
               json_object_get(json_object_get(item, "extensions"), INSTANCING);
      for (size_t w = 0; w < json_array_size(weights); w++) {
        posed |= json_number_value(json_array_get(weights, w)) != 0;
      }
    }
  }
  return posed;
}

/* Assimp can unpack Draco, but would lose a pose. */
static bool extensions_check(const GltfDocument *document, bool *for_assimp) {
  const json_t *required = json_object_get(document->root, "extensionsRequired");
  for (size_t k = 0; k < json_array_size(required); k++) {
    const char *name = json_string_value(json_array_get(required, k));
    bool known = !name;
    for (size_t e = 0; !known && e < COUNT_OF(KNOWN_EXTENSIONS); e++) {
      known = fnmatch(KNOWN_EXTENSIONS[e], name, 0) == 0;
    }
    if (!known && strcmp(name, DRACO) == 0 && !document_is_posed(document)) {
      *for_assimp = true;
    } else if (!known) {
      return gltf_fail(document,
                       "it requires the extension %s, which cannot be read%s; export it "
                       "without",
                       utf8_excerpt(name).text,
                       strcmp(name, DRACO) == 0 ? " with a skin, a morph or instances" : "");
    }
  }
  return true;
}

bool gltf_parse(Polygons *polygons, Bytes content, const char *path, bool *for_assimp,
                Error *error) {
  GltfDocument document;
  PolygonLists lists = {0};
  bool ok = gltf_document_open(&document, content, path, error);
  const char *version =
      json_string_value(json_object_get(json_object_get(document.root, "asset"), "version"));
  *for_assimp = ok && (!version || version[0] == '1');
  ok = ok &&
       (*for_assimp || version[0] == '2' ||
        gltf_fail(&document, "this is glTF %s, which is later than 2",
                  utf8_excerpt(version).text)) &&
       extensions_check(&document, for_assimp) && (*for_assimp || scene_add(&document, &lists));
  *polygons = lists_polygons(&lists);
  gltf_document_close(&document);
  return ok;
}

bool gltf_scene_read(GltfDocument *document, Polygons *polygons) {
  PolygonLists lists = {0};
  bool for_assimp = false;
  const bool ok =
      extensions_check(document, &for_assimp) &&
      (!for_assimp ||
       gltf_fail(document, "%s cannot be read with an animation; export it without", DRACO)) &&
      scene_add(document, &lists);
  *polygons = lists_polygons(&lists);
  return ok;
}
