#include "render/picture/tile.h"

#include "base/scalar.h"

static const double NEAR_PLANE = 0.01; /* depth in front of the camera */
/* Each of five clipping planes adds a corner; the rest is room for rounding. */
enum { CLIPPED_MAX_CORNERS = 16 };

typedef struct {
  Vec3 corners[CLIPPED_MAX_CORNERS];
  int count;
} ClippedPolygon;

/* False if the point is behind the camera, or beyond the range of fixed-point coordinates. */
static bool tile_project(const Tile *tile, Vec3 position, RasterPoint *point) {
  const Vec3 screen = camera_project(&tile->scene->camera, position);
  const double x = (screen.x - tile->left) / tile->spacing;
  const double y = (screen.y - tile->top) / tile->spacing;
  if (!(screen.z > 0 && fabs(x) < RASTER_LIMIT && fabs(y) < RASTER_LIMIT)) {
    return false;
  }
  *point = (RasterPoint){(int32_t)(x * RASTER_ONE), (int32_t)(y * RASTER_ONE), (float)screen.z};
  return true;
}

/* False if it cannot be projected. */
static bool triangle_draw(Tile *tile, Vec3 first, Vec3 second, Vec3 third, uint32_t id) {
  RasterPoint a, b, c;
  if (!tile_project(tile, first, &a) || !tile_project(tile, second, &b) ||
      !tile_project(tile, third, &c)) {
    return false;
  }
  z_buffer_draw(&(ZBuffer){TILE_SAMPLES, tile->depth, tile->ids}, &a, &b, &c, id);
  return true;
}

/* Sutherland-Hodgman: keeps the points p, in the camera's frame, with inward . p >= least. */
static void polygon_clip(ClippedPolygon *polygon, const Camera *camera, Vec3 inward, double least) {
  const ClippedPolygon whole = *polygon;
  polygon->count = 0;
  for (int i = 0; i < whole.count && polygon->count + 2 <= CLIPPED_MAX_CORNERS; i++) {
    const Vec3 from = whole.corners[i], to = whole.corners[(i + 1) % whole.count];
    const double before = vec_dot(inward, pose_to_local(&camera->pose, from)) - least;
    const double after = vec_dot(inward, pose_to_local(&camera->pose, to)) - least;
    if (before >= 0) {
      polygon->corners[polygon->count++] = from;
    }
    if ((before >= 0) != (after >= 0)) {
      polygon->corners[polygon->count++] = vec_mix(from, to, before / (before - after));
    }
  }
}

/* Draws the part within the tile's view frustum, with a margin of one sample. */
static void triangle_draw_clipped(Tile *tile, const Vec3 corners[3], uint32_t id) {
  const Camera *camera = &tile->scene->camera;
  const double focal = camera->focal, x = camera->axis_x, y = camera->axis_y;
  const double margin = tile->spacing, extent = tile->spacing * TILE_SAMPLES;
  ClippedPolygon part = {{corners[0], corners[1], corners[2]}, 3};
  polygon_clip(&part, camera, (Vec3){0, 0, 1}, NEAR_PLANE);
  polygon_clip(&part, camera, (Vec3){focal, 0, x - (tile->left - margin)}, 0);
  polygon_clip(&part, camera, (Vec3){-focal, 0, tile->left + extent - x}, 0);
  polygon_clip(&part, camera, (Vec3){0, focal, y - (tile->top - margin)}, 0);
  polygon_clip(&part, camera, (Vec3){0, -focal, tile->top + extent - y}, 0);
  for (int i = 2; i < part.count; i++) {
    triangle_draw(tile, part.corners[0], part.corners[i - 1], part.corners[i], id);
  }
}

static void meshlet_draw(Tile *tile, const RenderMesh *mesh, size_t index) {
  const Meshlet *meshlet = &mesh->meshlets[index];
  const Vec3f *positions = mesh->positions + meshlet->first_vertex;
  for (int t = 0; t < meshlet->count; t++) {
    const uint32_t *corner = meshlet->triangles[t].corner,
                   id = (uint32_t)(index * MESHLET_TRIANGLES + t);
    const Vec3 at[3] = {vec_to_double(positions[corner[0]]), vec_to_double(positions[corner[1]]),
                        vec_to_double(positions[corner[2]])};
    if (!triangle_draw(tile, at[0], at[1], at[2], id)) {
      triangle_draw_clipped(tile, at, id);
    }
  }
}

void tile_rasterise(Tile *tile, const RenderScene *scene, double left, double top, double spacing) {
  tile->scene = scene;
  tile->left = left;
  tile->top = top;
  tile->spacing = spacing;
  z_buffer_clear(&(ZBuffer){TILE_SAMPLES, tile->depth, tile->ids});
  const double extent = spacing * TILE_SAMPLES;
  for (size_t p = 0; p < scene->mesh.meshlet_count; p++) {
    const Box *screen = &scene->mesh.meshlets[p].screen_bounds;
    if (screen->high.y >= top - spacing && screen->low.y <= top + extent &&
        screen->high.x >= left - spacing && screen->low.x <= left + extent) {
      meshlet_draw(tile, &scene->mesh, p);
    }
  }
}

/* Barycentric coordinates of the point where the ray crosses the triangle. Fixed-point snapping can
 * put the ray just outside, so they are kept from going negative. */
static void barycentric_find(const Ray *ray, const Vec3 corners[3], double side,
                             double barycentric[3]) {
  double sum = 0;
  for (int k = 0; k < 3; k++) {
    const Vec3 a = vec_sub(corners[(k + 1) % 3], ray->origin);
    const Vec3 b = vec_sub(corners[(k + 2) % 3], ray->origin);
    barycentric[k] = clamp(-side * vec_dot(ray->direction, vec_cross(a, b)), 0, INFINITY);
    sum += barycentric[k];
  }
  for (int k = 0; k < 3; k++) {
    barycentric[k] = sum > 0 ? barycentric[k] / sum : 1.0 / 3;
  }
}

static void triangle_hit(const RenderScene *scene, const Ray *ray, uint32_t id, Hit *hit) {
  const Meshlet *meshlet = &scene->mesh.meshlets[id / MESHLET_TRIANGLES];
  const uint32_t *corner = meshlet->triangles[id % MESHLET_TRIANGLES].corner;
  Vec3 points[3], normals[3];
  for (int k = 0; k < 3; k++) {
    points[k] = vec_to_double(scene->mesh.positions[meshlet->first_vertex + corner[k]]);
    normals[k] = vec_to_double(scene->mesh.normals[meshlet->first_vertex + corner[k]]);
    hit->corners[k] =
        meshlet->is_cloth ? &scene->surface->sheets[meshlet->owner].vertices[corner[k]] : NULL;
  }
  const Vec3 cross = vec_cross(vec_sub(points[1], points[0]), vec_sub(points[2], points[0]));
  const double side = vec_dot(cross, ray->direction) < 0 ? 1 : -1;
  barycentric_find(ray, points, side, hit->barycentric);

  Vec3 position = {0, 0, 0}, normal = {0, 0, 0};
  for (int k = 0; k < 3; k++) {
    position = vec_add_scaled(position, hit->barycentric[k], points[k]);
    normal = vec_add_scaled(normal, side * hit->barycentric[k], normals[k]);
  }
  hit->smooth_offset = 0;
  for (int k = 0; k < 3; k++) {
    hit->smooth_offset +=
        hit->barycentric[k] * fabs(vec_dot(vec_sub(points[k], position), normals[k]));
  }
  hit->object = !meshlet->is_cloth ? (int)meshlet->owner : side > 0 ? HIT_FACE : HIT_BACK;
  hit->sheet = meshlet->owner;
  hit->position = position;
  hit->normal = vec_unit(normal);
  hit->geometric_normal = vec_unit(vec_scale(cross, side));
}

/* The index of the first solid that the ray enters within `*distance`, which it then updates. */
static int solids_hit(const Solid *solids, int count, const Ray *ray, double *distance) {
  int nearest = HIT_NOTHING;
  for (int i = 0; i < count; i++) {
    const double entry = solid_ray_distance(&solids[i], ray);
    if (entry < *distance) {
      *distance = entry;
      nearest = i;
    }
  }
  return nearest;
}

void tile_hit(const Tile *tile, int column, int row, Hit *hit) {
  const RenderScene *scene = tile->scene;
  hit->x = tile->left + column * tile->spacing;
  hit->y = tile->top + row * tile->spacing;
  const Ray ray = camera_ray(&scene->camera, hit->x, hit->y);
  hit->view_direction = ray.direction;
  if (tile_has_triangle(tile, column, row)) {
    const int sample = row * TILE_SAMPLES + column;
    double distance =
        1 / (tile->depth[sample] * vec_dot(ray.direction, scene->camera.pose.rotation.z));
    if (solids_hit(scene->shrunk_solids, scene->solid_count, &ray, &distance) == HIT_NOTHING) {
      triangle_hit(scene, &ray, tile->ids[sample], hit);
      return;
    }
  }
  double distance = INFINITY;
  hit->object = solids_hit(scene->solids, scene->solid_count, &ray, &distance);
  if (hit->object != HIT_NOTHING) {
    hit->position = vec_add_scaled(ray.origin, distance, ray.direction);
    const Fillet fillet = group_fillet(scene->solids, hit->object, hit->position);
    hit->object = scene->solids[hit->object].group;
    hit->normal = hit->geometric_normal = fillet.normal;
    hit->smooth_offset = fillet.height;
  }
}
