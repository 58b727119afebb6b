/* Sutherland and Hodgman's clipping, by one plane after another. */
#include "render/picture/crop.h"

static const double NEAREST = 0.01; /* depth in front of the eye */

/* Keeps the points p, in the camera's frame, with inward . p >= least. */
static Cropped polygon_cut(const Cropped *whole, const Camera *camera, Vec3 inward, double least) {
  Cropped part = {.count = 0};
  for (int i = 0; i < whole->count && part.count + 2 <= CROPPED_MAX_CORNERS; i++) {
    const Vec3 from = whole->corners[i], to = whole->corners[(i + 1) % whole->count];
    const double before = vec_dot(inward, pose_to_local(&camera->pose, from)) - least;
    const double after = vec_dot(inward, pose_to_local(&camera->pose, to)) - least;
    if (before >= 0) {
      part.corners[part.count++] = from;
    }
    if ((before >= 0) != (after >= 0)) {
      part.corners[part.count++] = vec_mix(from, to, before / (before - after));
    }
  }
  return part;
}

Cropped triangle_crop(const Vec3 corners[3], const Camera *camera, const Box *window) {
  const double focal = camera->focal, x = camera->axis_x, y = camera->axis_y;
  Cropped part = {{corners[0], corners[1], corners[2]}, 3};
  part = polygon_cut(&part, camera, (Vec3){0, 0, 1}, NEAREST);
  part = polygon_cut(&part, camera, (Vec3){focal, 0, x - window->low.x}, 0);
  part = polygon_cut(&part, camera, (Vec3){-focal, 0, window->high.x - x}, 0);
  part = polygon_cut(&part, camera, (Vec3){0, focal, y - window->low.y}, 0);
  return polygon_cut(&part, camera, (Vec3){0, -focal, window->high.y - y}, 0);
}
