#include "render/picture/stage.h"

#include <stdlib.h>

#include "render/picture/legend.h"

static const double UNIT_MIN = 1e-6; /* m */
/* Flat facets dip into a round obstacle. They stay in view down to a thickness, and this much. */
static const double DIP_ALLOWANCE = 0.002;

static void dyes_choose(Stage *stage) {
  for (size_t s = 0; s < stage->surface->sheet_count && s < VIEW_MAX_COLOURS; s++) {
    stage->dyes[s] = colour_to_light(view_colour(stage->view, s));
  }
}

/* Sets the unit and the camera, and returns the stage's origin in the world. */
static Vec3 camera_place(Stage *stage, const Framing *framing) {
  Box box = box_empty();
  for (int i = 0; i < FRAMING_DIRECTIONS; i++) {
    box_include(&box, framing->extremes[i]);
  }
  const Vec3 origin = box_centre(&box);
  stage->unit = UNIT_MIN;
  for (int i = 0; i < FRAMING_DIRECTIONS; i++) {
    stage->unit = fmax(stage->unit, vec_length(vec_sub(framing->extremes[i], origin)));
  }
  Vec3 points[FRAMING_DIRECTIONS];
  for (int i = 0; i < FRAMING_DIRECTIONS; i++) {
    points[i] = vec_scale(vec_sub(framing->extremes[i], origin), 1 / stage->unit);
  }
  const View *view = stage->view;
  const double width = fmax(view->width - legend_width(view), view->width / 2.0);
  stage->camera = camera_fit(view, width, points, FRAMING_DIRECTIONS);
  return origin;
}

static void solid_add(Stage *stage, const Obstacle *obstacle, Vec3 origin, double dip) {
  const Solid solid = solid_place(obstacle, stage->surface->time, origin, stage->unit);
  stage->solids[stage->solid_count] = solid;
  stage->cores[stage->solid_count++] = solid_pare(&solid, dip);
}

static void solids_place(Stage *stage, const Shot *shot, const Framing *framing, Vec3 origin) {
  double thickness = 0;
  for (size_t s = 0; s < shot->surface->sheet_count; s++) {
    thickness = fmax(thickness, shot->surface->sheets[s].thickness);
  }
  const double dip = thickness / stage->unit + DIP_ALLOWANCE;
  bool has_plane = false;
  for (size_t i = 0; i < shot->obstacle_count; i++) {
    solid_add(stage, &shot->obstacles[i], origin, dip);
    has_plane |= shot->obstacles[i].shape == SHAPE_PLANE;
  }
  if (!has_plane && framing->filled) {
    const Pose pose = {rotation_from_angles((Vec3){0, 0, 0}), {origin.x, origin.y, framing->floor}};
    solid_add(stage, &(Obstacle){.shape = SHAPE_PLANE, .pose = pose}, origin, dip);
  }
}

/* A patch that reaches behind the eye may show anywhere. */
static Box patch_film(const Stage *stage, const Patch *patch) {
  static const Box EVERYWHERE = {{-INFINITY, -INFINITY, 0}, {INFINITY, INFINITY, 0}};
  const Packed *positions = stage->mesh.positions + patch->first_vertex;
  Box film = box_empty();
  for (int t = 0; t < patch->count; t++) {
    for (int k = 0; k < 3; k++) {
      const Vec3 position = vec_unpack(positions[patch->triangles[t].corner[k]]);
      const Vec3 seen = camera_project(&stage->camera, position);
      if (!(seen.z > 0 && seen.z < INFINITY)) {
        return EVERYWHERE;
      }
      box_include(&film, seen);
    }
  }
  return film;
}

bool stage_create(Stage *stage, const Shot *shot, Error *error) {
  Framing framing = shot->framing ? *shot->framing : framing_empty();
  if (!framing.filled) {
    framing_include(&framing, shot->surface, shot->obstacles, shot->obstacle_count,
                    shot->view->colouring);
  }
  *stage = (Stage){.surface = shot->surface,
                   .view = shot->view,
                   .threads = shot->threads > 0 ? shot->threads : 1,
                   .studio = studio_create(shot->view),
                   .scale = field_scale(&framing.field, shot->view->colouring)};
  dyes_choose(stage);
  const Vec3 origin = camera_place(stage, &framing);
  stage->solids = calloc(shot->obstacle_count + 1, sizeof *stage->solids);
  stage->cores = calloc(shot->obstacle_count + 1, sizeof *stage->cores);
  stage->limbs = calloc(shot->obstacle_count + 1, sizeof *stage->limbs);
  if (!stage->solids || !stage->cores || !stage->limbs) {
    return error_memory(error);
  }
  solids_place(stage, shot, &framing, origin);
  limbs_join(stage->limbs, stage->solids, stage->solid_count);
  if (!mesh_create(&stage->mesh, shot->surface, stage->solids, stage->solid_count, origin,
                   stage->unit, error)) {
    return false;
  }
  stage->patch_films = calloc(stage->mesh.patch_count + 1, sizeof *stage->patch_films);
  if (!stage->patch_films) {
    return error_memory(error);
  }
  for (size_t p = 0; p < stage->mesh.patch_count; p++) {
    stage->patch_films[p] = patch_film(stage, &stage->mesh.patches[p]);
  }
  return true;
}

void stage_destroy(Stage *stage) {
  mesh_destroy(&stage->mesh);
  free(stage->patch_films);
  free(stage->solids);
  free(stage->cores);
  free(stage->limbs);
}
