/* A pinhole camera. Places on its film are in pixels from the top left corner, with y down. */
#ifndef DRAPE_RENDER_PICTURE_CAMERA_H
#define DRAPE_RENDER_PICTURE_CAMERA_H

#include <stddef.h>

#include "model/output_settings.h"
#include "render/picture/solid.h"

typedef struct {
  Pose pose;             /* x to the right, y down, z forward */
  double focal;          /* pixels */
  double axis_x, axis_y; /* where the lens's axis meets the film */
} Camera;

/* Frames `points`, which lie within 1 of the origin, in the leftmost `width` pixels of the view. */
Camera camera_fit(const View *view, double width, const Vec3 *points, size_t count);

/* The place on the film, with the reciprocal of the depth as z. */
static inline Vec3 camera_project(const Camera *camera, Vec3 point) {
  const Vec3 p = pose_to_local(&camera->pose, point);
  const double nearness = 1 / p.z, scale = camera->focal * nearness;
  return (Vec3){camera->axis_x + scale * p.x, camera->axis_y + scale * p.y, nearness};
}

static inline Ray camera_ray(const Camera *camera, double x, double y) {
  const Vec3 local = {x - camera->axis_x, y - camera->axis_y, camera->focal};
  return (Ray){camera->pose.position, vec_unit(rotation_apply(&camera->pose.rotation, local))};
}

/* The width of a pixel at the origin. */
static inline double camera_pixel_size(const Camera *camera) {
  return vec_length(camera->pose.position) / camera->focal;
}

#endif
