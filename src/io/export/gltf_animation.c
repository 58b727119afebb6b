#include "io/export/gltf_animation.h"

#include <stdlib.h>

#include "base/unit_factors.h"
#include "io/export/gltf_object.h"
#include "io/export/materials.h"
#include "io/export/resample.h"
#include "render/draw/colour.h"

/* Readers unpack a weight for every target at every frame. */
enum { MOST_FRAMES = 10000 };
/* A plane is drawn this many times as far out as the cloth goes. */
static const double PLANE_REACH = 3;

typedef struct {
  const Surface *reference;
  const StoredScene *stored_scene;
  Gltf gltf;
  GltfObject *objects; /* the cloths, and then the obstacles */
  float *times;        /* [frames], s */
  size_t frames;       /* so far */
  Box cloth;           /* in all those frames */
} GlbWriter;

bool gltf_animation_check(const StoredScene *stored_scene, size_t particles, size_t frames,
                          Error *error) {
  double points = (double)particles;
  for (size_t k = 0; k < stored_scene->obstacle_count; k++) {
    const ObstacleMesh *mesh = &stored_scene->obstacles[k].mesh;
    points += mesh->shape_count > 1 ? (double)mesh->point_count : 0;
  }
  /* Texture coordinates and triangles take less than two frames do. */
  const double bytes = points * ((double)frames + 2) * 2 * sizeof(Vec3f);
  if (frames > MOST_FRAMES) {
    return error_input(error, NULL,
                       "output.animation: %zu frames are over the limit of %d for glb; lower 'fps'",
                       frames, MOST_FRAMES);
  }
  return bytes <= UINT32_MAX ||
         error_input(error, NULL,
                     "output.animation: %zu frames would take %d GiB, and glb holds 4; lower 'fps'",
                     frames, (int)ceil(bytes / GIBIBYTE));
}

static bool cloth_add_shape(GlbWriter *writer, size_t number, const Sheet *sheet, Error *error) {
  const Sheet *reference = &writer->reference->sheets[number];
  GltfObject *object = &writer->objects[number];
  Vec3 *positions = calloc(reference->vertex_count + 1, sizeof *positions);
  const bool has_mesh =
      object->mesh.points || export_mesh_create(&object->mesh, reference->vertex_count,
                                                reference->triangles, reference->triangle_count);
  if (!positions || !has_mesh) {
    free(positions);
    return error_memory(error);
  }
  const bool ok = sheet_resample(sheet, reference, positions, error);
  for (size_t v = 0; v < reference->vertex_count; v++) {
    object->mesh.points[v] = vec_to_float(positions[v]);
    box_include(&writer->cloth, positions[v]);
  }
  free(positions);
  export_mesh_compute_normals(&object->mesh);
  gltf_object_add_shape(object, &writer->gltf);
  return ok;
}

static bool frame_add(GlbWriter *writer, const Path *path, Error *error) {
  Surface surface;
  bool ok = stored_surface_read(path->text, &surface, error) &&
            (surface.sheet_count == writer->reference->sheet_count ||
             error_fail(error, "%s: this frame is from another scene", path->text));
  for (size_t s = 0; ok && s < surface.sheet_count; s++) {
    ok = cloth_add_shape(writer, s, &surface.sheets[s], error);
  }
  writer->times[writer->frames++] = (float)surface.time;
  surface_free(&surface);
  return ok;
}

static int material_add(Gltf *gltf, const char *name, LinearRgb colour, double roughness) {
  // clang-format off
  return gltf_append(gltf, gltf->root, "materials", json_pack("{ss sb s{s[fffi] si sf}}",
      "name", name,
      "doubleSided", true,
      "pbrMetallicRoughness",
          "baseColorFactor", colour.x, colour.y, colour.z, 1,
          "metallicFactor", 0,
          "roughnessFactor", roughness));
  // clang-format on
}

static void textures_add(Gltf *gltf, const View *view) {
  for (int t = 0; t < view->texture_count; t++) {
    size_t size = 0;
    uint8_t *png = texture_encode(&view->textures[t], &size);
    gltf->broken |= !png;
    gltf_append(gltf, gltf->root, "textures",
                json_pack("{si}", "source", png ? gltf_image(gltf, png, size) : 0));
    free(png);
  }
}

static void cloths_finish(GlbWriter *writer, const GltfTimeline *timeline) {
  const double ROUGHNESS = 0.9;
  const View *view = &writer->stored_scene->view;
  Gltf *gltf = &writer->gltf;
  textures_add(gltf, view);
  for (size_t s = 0; s < writer->reference->sheet_count; s++) {
    const Sheet *sheet = &writer->reference->sheets[s];
    const Texture *texture = view_texture(view, s);
    const int material =
        material_add(gltf, sheet->name,
                     texture ? rgb_grey(1) : colour_to_linear(view_colour(view, s)), ROUGHNESS);
    if (texture) {
      json_t *own = json_array_get(json_object_get(gltf->root, "materials"), (size_t)material);
      gltf_set(gltf, json_object_get(own, "pbrMetallicRoughness"), "baseColorTexture",
               json_pack("{si}", "index", (int)(texture - view->textures)));
    }
    gltf_object_add_uvs(&writer->objects[s], gltf, sheet, texture);
    gltf_object_finish(&writer->objects[s], gltf, sheet->name, material, timeline);
  }
}

static bool obstacle_add(GlbWriter *writer, size_t number, int material,
                         const GltfTimeline *timeline) {
  const Obstacle *obstacle = &writer->stored_scene->obstacles[number];
  GltfObject *object = &writer->objects[writer->reference->sheet_count + number];
  const double away = vec_length(vec_sub(box_centre(&writer->cloth), obstacle->pose.position));
  if (!obstacle_tessellate(&object->mesh, obstacle,
                           away + PLANE_REACH * box_diagonal(&writer->cloth) / 2)) {
    return false;
  }
  const bool deforms = obstacle->shape == SHAPE_MESH && obstacle->mesh.shape_count > 1;
  for (size_t k = 0; k < (deforms ? timeline->count : 1); k++) {
    if (deforms) {
      export_mesh_deform(&object->mesh, &obstacle->mesh, timeline->times[k]);
    }
    gltf_object_add_shape(object, &writer->gltf);
  }
  const Label name = label_of("%s%zu", SHAPE_NAMES[obstacle->shape], number);
  const int node = gltf_object_finish(object, &writer->gltf, name.text, material, timeline);
  gltf_node_animate(&writer->gltf, node, obstacle, timeline);
  return true;
}

static bool writer_finish(GlbWriter *writer, Error *error) {
  const double OBSTACLE_ALBEDO = 0.46, ROUGHNESS = 0.6;
  Gltf *gltf = &writer->gltf;
  GltfTimeline timeline = {.times = writer->times, .count = writer->frames};
  gltf_timeline_begin(&timeline, gltf);
  cloths_finish(writer, &timeline);
  const size_t obstacles = writer->stored_scene->obstacle_count;
  const int material =
      obstacles > 0 ? material_add(gltf, "obstacle", rgb_grey(OBSTACLE_ALBEDO), ROUGHNESS) : 0;
  for (size_t k = 0; k < obstacles; k++) {
    const ObstacleLook look = view_look(&writer->stored_scene->view, k);
    const int own = look.kind == LOOK_COLOURED
                        ? material_add(gltf, "obstacle", colour_to_linear(look.colour), ROUGHNESS)
                        : material;
    gltf->broken |= look.kind != LOOK_HIDDEN && !obstacle_add(writer, k, own, &timeline);
  }
  json_t *scene = json_object();
  for (size_t node = 0; node < json_array_size(json_object_get(gltf->root, "nodes")); node++) {
    gltf_append(gltf, scene, "nodes", json_integer((json_int_t)node));
  }
  gltf_set(gltf, gltf->root, "scene", json_integer(gltf_append(gltf, gltf->root, "scenes", scene)));
  return gltf_commit(gltf, error);
}

bool gltf_animation_write(const char *folder, const FrameList *frames, const Surface *reference,
                          const StoredScene *stored_scene, Error *error) {
  const Path path = output_file_path(folder, OUTPUT_GLB, 0);
  const size_t object_count = reference->sheet_count + stored_scene->obstacle_count;
  GlbWriter writer = {.reference = reference,
                      .stored_scene = stored_scene,
                      .objects = calloc(object_count, sizeof *writer.objects),
                      .times = calloc(frames->count, sizeof *writer.times),
                      .cloth = box_empty()};
  bool ok = ((writer.objects && writer.times) || error_memory(error)) &&
            gltf_begin(&writer.gltf, path.text, error);
  for (size_t k = 0; ok && k < frames->count; k++) {
    const Path stored = output_file_path(folder, OUTPUT_FRAME_SURFACE, frames->items[k]);
    ok = frame_add(&writer, &stored, error);
  }
  ok = ok && writer_finish(&writer, error);
  for (size_t k = 0; writer.objects && k < object_count; k++) {
    gltf_object_free(&writer.objects[k]);
  }
  gltf_free(&writer.gltf);
  free(writer.objects);
  free(writer.times);
  return ok;
}
