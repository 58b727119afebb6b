#include "render/picture/render_scene.h"

#include <stdlib.h>

#include "render/picture/legend.h"

static const double UNIT_MIN = 1e-6; /* m */
/* Flat triangles cut into a curved obstacle. They stay visible to a depth of the cloth's thickness
 * plus this. */
static const double PENETRATION_ALLOWANCE = 0.002;

/* Sets the unit and the camera, and returns the scene's origin in the world. */
static Vec3 camera_place(RenderScene *scene, const Framing *framing) {
  Box box = box_empty();
  for (int i = 0; i < FRAMING_DIRECTIONS; i++) {
    box_include(&box, framing->extremes[i]);
  }
  const Vec3 origin = box_centre(&box);
  scene->unit = UNIT_MIN;
  for (int i = 0; i < FRAMING_DIRECTIONS; i++) {
    scene->unit = fmax(scene->unit, vec_length(vec_sub(framing->extremes[i], origin)));
  }
  Vec3 points[FRAMING_DIRECTIONS];
  for (int i = 0; i < FRAMING_DIRECTIONS; i++) {
    points[i] = vec_scale(vec_sub(framing->extremes[i], origin), 1 / scene->unit);
  }
  const View *view = scene->view;
  const double width = fmax(view->width - legend_width(view), view->width / 2.0);
  scene->camera = camera_fit(view, width, points, FRAMING_DIRECTIONS);
  const Vec3 target =
      camera_project(&scene->camera, vec_scale(vec_sub(view->target, origin), 1 / scene->unit));
  if (view->aimed && target.z > 0 && isfinite(target.x + target.y)) {
    scene->camera.axis_x += width / 2 - target.x;
    scene->camera.axis_y += view->height / 2.0 - target.y;
  }
  return origin;
}

static void solids_place(RenderScene *scene, const PictureSpec *spec, const Framing *framing,
                         Vec3 origin) {
  double thickness = 0;
  for (size_t s = 0; s < spec->surface->sheet_count; s++) {
    thickness = fmax(thickness, spec->surface->sheets[s].thickness);
  }
  const double penetration = thickness / scene->unit + PENETRATION_ALLOWANCE;
  const double time = spec->surface->time;
  bool has_plane = false;
  for (size_t i = 0; i < spec->obstacle_count; i++) {
    Solid *solid = &scene->solids[scene->solid_count];
    *solid = solid_place(&spec->obstacles[i], time, origin, scene->unit);
    solid->look = view_look(spec->view, i);
    scene->solid_count += solid->look.kind != LOOK_HIDDEN;
    has_plane |= solid->shape == SHAPE_PLANE;
  }
  if (!has_plane && framing->filled) {
    const Pose pose = {rotation_from_angles((Vec3){0, 0, 0}), {origin.x, origin.y, framing->floor}};
    const Obstacle floor = {.shape = SHAPE_PLANE, .pose = pose};
    scene->solids[scene->solid_count++] = solid_place(&floor, time, origin, scene->unit);
  }
  for (int s = 0; s < scene->solid_count; s++) {
    scene->shrunk_solids[s] = solid_shrink(&scene->solids[s], penetration);
  }
}

/* A meshlet that reaches behind the camera may show anywhere. */
static Box meshlet_screen_bounds(const RenderScene *scene, const Meshlet *meshlet) {
  static const Box EVERYWHERE = {{-INFINITY, -INFINITY, 0}, {INFINITY, INFINITY, 0}};
  const Vec3f *positions = scene->mesh.positions + meshlet->first_vertex;
  Box screen = box_empty();
  for (int t = 0; t < meshlet->count; t++) {
    for (int k = 0; k < 3; k++) {
      const Vec3 position = vec_to_double(positions[meshlet->triangles[t].corner[k]]);
      const Vec3 seen = camera_project(&scene->camera, position);
      if (!(seen.z > 0 && seen.z < INFINITY)) {
        return EVERYWHERE;
      }
      box_include(&screen, seen);
    }
  }
  return screen;
}

bool render_scene_create(RenderScene *scene, const PictureSpec *spec, Error *error) {
  Framing framing = spec->framing ? *spec->framing : framing_empty();
  if (!framing.filled) {
    framing_include(&framing, spec->surface, spec->obstacles, spec->obstacle_count,
                    spec->view->colouring);
  }
  *scene = (RenderScene){.surface = spec->surface,
                         .view = spec->view,
                         .threads = spec->threads > 0 ? spec->threads : 1,
                         .lighting = lighting_create(spec->view),
                         .scale = field_scale(&framing.field, spec->view->colouring)};
  for (size_t s = 0; s < spec->surface->sheet_count && s < VIEW_MAX_COLOURS; s++) {
    scene->albedos[s] = colour_to_linear(view_colour(spec->view, s));
  }
  const Vec3 origin = camera_place(scene, &framing);
  scene->solids = calloc(spec->obstacle_count + 1, sizeof *scene->solids);
  scene->shrunk_solids = calloc(spec->obstacle_count + 1, sizeof *scene->shrunk_solids);
  if (!scene->solids || !scene->shrunk_solids) {
    return error_memory(error);
  }
  solids_place(scene, spec, &framing, origin);
  solids_group(scene->solids, scene->solid_count);
  if (!render_mesh_create(&scene->mesh, spec->surface, scene->solids, scene->solid_count, origin,
                          scene->unit, error)) {
    return false;
  }
  for (size_t p = 0; p < scene->mesh.meshlet_count; p++) {
    scene->mesh.meshlets[p].screen_bounds = meshlet_screen_bounds(scene, &scene->mesh.meshlets[p]);
  }
  return true;
}

void render_scene_destroy(RenderScene *scene) {
  render_mesh_destroy(&scene->mesh);
  free(scene->solids);
  free(scene->shrunk_solids);
}
