#include "render/picture/tile.h"

#include "base/scalar.h"
#include "render/picture/crop.h"

/* False if the point is behind the eye, or absurdly far to one side. */
static bool tile_project(const Tile *tile, const Camera *camera, Vec3 position,
                         RasterPoint *point) {
  const Vec3 film = camera_project(camera, position);
  const Vec3 sample = {(film.x - tile->left) / tile->spacing, (film.y - tile->top) / tile->spacing,
                       film.z};
  if (!(sample.z > 0 && fabs(sample.x) < RASTER_REACH && fabs(sample.y) < RASTER_REACH)) {
    return false;
  }
  *point = raster_point(sample);
  return true;
}

/* False if it cannot be projected. */
static bool triangle_draw(Tile *tile, const Camera *camera, Vec3 first, Vec3 second, Vec3 third,
                          uint32_t id) {
  RasterPoint a, b, c;
  if (!tile_project(tile, camera, first, &a) || !tile_project(tile, camera, second, &b) ||
      !tile_project(tile, camera, third, &c)) {
    return false;
  }
  raster_draw(&(Raster){TILE_SAMPLES, tile->nearness, tile->ids}, &a, &b, &c, id);
  return true;
}

static void triangle_draw_cropped(Tile *tile, const Camera *camera, const Vec3 corners[3],
                                  uint32_t id) {
  const double margin = tile->spacing, extent = tile->spacing * TILE_SAMPLES;
  const Box window = {{tile->left - margin, tile->top - margin, 0},
                      {tile->left + extent, tile->top + extent, 0}};
  const Cropped part = triangle_crop(corners, camera, &window);
  for (int i = 2; i < part.count; i++) {
    triangle_draw(tile, camera, part.corners[0], part.corners[i - 1], part.corners[i], id);
  }
}

static void patch_draw(Tile *tile, const Stage *stage, size_t index) {
  const Patch *patch = &stage->mesh.patches[index];
  const Packed *positions = stage->mesh.positions + patch->first_vertex;
  for (int t = 0; t < patch->count; t++) {
    const uint32_t *corner = patch->triangles[t].corner,
                   id = (uint32_t)(index * PATCH_TRIANGLES + t);
    const Vec3 at[3] = {vec_unpack(positions[corner[0]]), vec_unpack(positions[corner[1]]),
                        vec_unpack(positions[corner[2]])};
    if (!triangle_draw(tile, &stage->camera, at[0], at[1], at[2], id)) {
      triangle_draw_cropped(tile, &stage->camera, at, id);
    }
  }
}

void tile_expose(Tile *tile, const Stage *stage, double left, double top, double spacing) {
  tile->left = left;
  tile->top = top;
  tile->spacing = spacing;
  raster_clear(&(Raster){TILE_SAMPLES, tile->nearness, tile->ids});
  const double extent = spacing * TILE_SAMPLES;
  for (size_t p = 0; p < stage->mesh.patch_count; p++) {
    const Box *film = &stage->patch_films[p];
    if (film->high.y >= top - spacing && film->low.y <= top + extent &&
        film->high.x >= left - spacing && film->low.x <= left + extent) {
      patch_draw(tile, stage, p);
    }
  }
}

/* Where the ray crosses the triangle, as the share of each corner. Snapping to the raster can put
 * the ray just outside, so shares are kept from going negative. */
static void shares_find(const Ray *ray, const Vec3 corners[3], double side, double shares[3]) {
  double sum = 0;
  for (int k = 0; k < 3; k++) {
    const Vec3 a = vec_sub(corners[(k + 1) % 3], ray->origin);
    const Vec3 b = vec_sub(corners[(k + 2) % 3], ray->origin);
    shares[k] = clamp(-side * vec_dot(ray->direction, vec_cross(a, b)), 0, INFINITY);
    sum += shares[k];
  }
  for (int k = 0; k < 3; k++) {
    shares[k] = sum > 0 ? shares[k] / sum : 1.0 / 3;
  }
}

static void facet_hit(const Stage *stage, const Ray *ray, uint32_t id, Hit *hit) {
  const Patch *patch = &stage->mesh.patches[id / PATCH_TRIANGLES];
  const uint32_t *corner = patch->triangles[id % PATCH_TRIANGLES].corner;
  Vec3 points[3], normals[3];
  for (int k = 0; k < 3; k++) {
    points[k] = vec_unpack(stage->mesh.positions[patch->first_vertex + corner[k]]);
    normals[k] = vec_unpack(stage->mesh.normals[patch->first_vertex + corner[k]]);
    hit->corners[k] =
        patch->is_cloth ? &stage->surface->sheets[patch->owner].vertices[corner[k]] : NULL;
  }
  const Vec3 facet = vec_cross(vec_sub(points[1], points[0]), vec_sub(points[2], points[0]));
  const double side = vec_dot(facet, ray->direction) < 0 ? 1 : -1;
  shares_find(ray, points, side, hit->shares);

  Vec3 position = {0, 0, 0}, normal = {0, 0, 0};
  for (int k = 0; k < 3; k++) {
    position = vec_add_scaled(position, hit->shares[k], points[k]);
    normal = vec_add_scaled(normal, side * hit->shares[k], normals[k]);
  }
  hit->bulge = 0;
  for (int k = 0; k < 3; k++) {
    hit->bulge += hit->shares[k] * fabs(vec_dot(vec_sub(points[k], position), normals[k]));
  }
  hit->object = !patch->is_cloth ? (int)patch->owner : side > 0 ? HIT_FACE : HIT_BACK;
  hit->sheet = patch->owner;
  hit->position = position;
  hit->normal = vec_unit(normal);
  hit->facet_normal = vec_unit(vec_scale(facet, side));
}

/* The index of the first solid that the ray enters within `*distance`, which it then updates. */
static int solids_hit(const Solid *solids, int count, const Ray *ray, double *distance) {
  int nearest = HIT_NOTHING;
  for (int i = 0; i < count; i++) {
    const double entry = solid_entry(&solids[i], ray);
    if (entry < *distance) {
      *distance = entry;
      nearest = i;
    }
  }
  return nearest;
}

void tile_hit(const Tile *tile, const Stage *stage, int column, int row, Hit *hit) {
  hit->x = tile->left + column * tile->spacing;
  hit->y = tile->top + row * tile->spacing;
  const Ray ray = camera_ray(&stage->camera, hit->x, hit->y);
  hit->sight = ray.direction;
  if (tile_has_facet(tile, column, row)) {
    const int sample = row * TILE_SAMPLES + column;
    double distance =
        1 / (tile->nearness[sample] * vec_dot(ray.direction, stage->camera.pose.rotation.z));
    if (solids_hit(stage->cores, stage->solid_count, &ray, &distance) == HIT_NOTHING) {
      facet_hit(stage, &ray, tile->ids[sample], hit);
      return;
    }
  }
  double distance = INFINITY;
  hit->object = solids_hit(stage->solids, stage->solid_count, &ray, &distance);
  if (hit->object != HIT_NOTHING) {
    hit->position = vec_add_scaled(ray.origin, distance, ray.direction);
    const Fillet fillet = body_fillet(stage->limbs, stage->solids, hit->object, hit->position);
    hit->object = stage->limbs[hit->object].first;
    hit->normal = hit->facet_normal = fillet.normal;
    hit->bulge = fillet.height;
  }
}
