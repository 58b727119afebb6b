#include "io/export/animation.h"

#include <stdlib.h>

#include "base/measures.h"
#include "io/export/actor.h"
#include "io/export/resample.h"
#include "render/draw/colour.h"

/* Readers unpack a weight for every target at every frame. */
enum { MOST_FRAMES = 10000 };
/* A plane is drawn this many times as far out as the cloth goes. */
static const double PLANE_REACH = 3;

typedef struct {
  const Surface *reference;
  const Scenery *scenery;
  Gltf gltf;
  Actor *actors; /* the cloths, and then the obstacles */
  float *times;  /* [frames], s */
  size_t frames; /* so far */
  Box cloth;     /* in all those frames */
} Cast;

bool animation_check(const Scenery *scenery, size_t particles, size_t frames, Error *error) {
  double points = (double)particles;
  for (size_t k = 0; k < scenery->obstacle_count; k++) {
    const ObstacleMesh *shell = &scenery->obstacles[k].shell;
    points += shell->shape_count > 1 ? (double)shell->point_count : 0;
  }
  /* Texture coordinates and triangles take less than two frames do. */
  const double bytes = points * ((double)frames + 2) * 2 * sizeof(Packed);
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

static bool cloth_pose(Cast *cast, size_t number, const Sheet *sheet, Error *error) {
  const Sheet *reference = &cast->reference->sheets[number];
  Actor *actor = &cast->actors[number];
  Vec3 *positions = calloc(reference->vertex_count + 1, sizeof *positions);
  const bool has_model =
      actor->model.points || model_create(&actor->model, reference->vertex_count,
                                          reference->triangles, reference->triangle_count);
  if (!positions || !has_model) {
    free(positions);
    return error_memory(error);
  }
  const bool ok = sheet_resample(sheet, reference, positions, error);
  for (size_t v = 0; v < reference->vertex_count; v++) {
    actor->model.points[v] = vec_pack(positions[v]);
    box_include(&cast->cloth, positions[v]);
  }
  free(positions);
  model_smooth(&actor->model);
  actor_add_shape(actor, &cast->gltf);
  return ok;
}

static bool frame_add(Cast *cast, const Path *path, Error *error) {
  Surface surface;
  bool ok = store_load_surface(path->text, &surface, error) &&
            (surface.sheet_count == cast->reference->sheet_count ||
             error_fail(error, "%s: this frame is from another scene", path->text));
  for (size_t s = 0; ok && s < surface.sheet_count; s++) {
    ok = cloth_pose(cast, s, &surface.sheets[s], error);
  }
  cast->times[cast->frames++] = (float)surface.time;
  surface_free(&surface);
  return ok;
}

static int material_add(Gltf *gltf, const char *name, Light colour, double roughness) {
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

static void cloths_finish(Cast *cast, const Timeline *timeline) {
  const double ROUGHNESS = 0.9;
  for (size_t s = 0; s < cast->reference->sheet_count; s++) {
    const Sheet *sheet = &cast->reference->sheets[s];
    const Light dye = colour_to_light(view_colour(&cast->scenery->view, s));
    actor_add_texture_coordinates(&cast->actors[s], &cast->gltf, sheet);
    actor_finish(&cast->actors[s], &cast->gltf, sheet->name,
                 material_add(&cast->gltf, sheet->name, dye, ROUGHNESS), timeline);
  }
}

static bool obstacle_add(Cast *cast, size_t number, int material, const Timeline *timeline) {
  const Obstacle *obstacle = &cast->scenery->obstacles[number];
  Actor *actor = &cast->actors[cast->reference->sheet_count + number];
  const double away = vec_length(vec_sub(box_centre(&cast->cloth), obstacle->pose.position));
  if (!model_of_obstacle(&actor->model, obstacle,
                         away + PLANE_REACH * box_diagonal(&cast->cloth) / 2)) {
    return false;
  }
  const bool deforms = obstacle->shape == SHAPE_MESH && obstacle->shell.shape_count > 1;
  for (size_t k = 0; k < (deforms ? timeline->count : 1); k++) {
    if (deforms) {
      model_deform(&actor->model, &obstacle->shell, timeline->times[k]);
    }
    actor_add_shape(actor, &cast->gltf);
  }
  const Label name = label_of("%s%zu", SHAPE_NAMES[obstacle->shape], number);
  const int node = actor_finish(actor, &cast->gltf, name.text, material, timeline);
  node_move(&cast->gltf, node, obstacle, timeline);
  return true;
}

static bool cast_finish(Cast *cast, Error *error) {
  const double PLASTER = 0.46, ROUGHNESS = 0.6;
  Gltf *gltf = &cast->gltf;
  Timeline timeline = {.times = cast->times, .count = cast->frames};
  timeline_begin(&timeline, gltf);
  cloths_finish(cast, &timeline);
  const size_t obstacles = cast->scenery->obstacle_count;
  const int plaster =
      obstacles > 0 ? material_add(gltf, "obstacle", light_grey(PLASTER), ROUGHNESS) : 0;
  for (size_t k = 0; k < obstacles; k++) {
    gltf->broken |= !obstacle_add(cast, k, plaster, &timeline);
  }
  json_t *scene = json_object();
  for (size_t node = 0; node < cast->reference->sheet_count + obstacles; node++) {
    gltf_append(gltf, scene, "nodes", json_integer((json_int_t)node));
  }
  gltf_set(gltf, gltf->root, "scene", json_integer(gltf_append(gltf, gltf->root, "scenes", scene)));
  return gltf_commit(gltf, error);
}

bool animation_write(const char *folder, const FrameList *frames, const Surface *reference,
                     const Scenery *scenery, Error *error) {
  const Path path = product_path(folder, PRODUCT_GLB, 0);
  const size_t actor_count = reference->sheet_count + scenery->obstacle_count;
  Cast cast = {.reference = reference,
               .scenery = scenery,
               .actors = calloc(actor_count, sizeof *cast.actors),
               .times = calloc(frames->count, sizeof *cast.times),
               .cloth = box_empty()};
  if (!cast.actors || !cast.times) {
    free(cast.actors);
    free(cast.times);
    return error_memory(error);
  }
  bool ok = gltf_begin(&cast.gltf, path.text, error);
  for (size_t k = 0; ok && k < frames->count; k++) {
    const Path stored = product_path(folder, PRODUCT_FRAME_STORED, frames->items[k]);
    ok = frame_add(&cast, &stored, error);
  }
  ok = ok && cast_finish(&cast, error);
  for (size_t k = 0; k < actor_count; k++) {
    actor_free(&cast.actors[k]);
  }
  gltf_free(&cast.gltf);
  free(cast.actors);
  free(cast.times);
  return ok;
}
