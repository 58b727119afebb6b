/* A pinhole camera. Screen coordinates are in pixels from the top left corner, with y down. */
#pragma once

#include "model/output_settings.h"
#include "render/picture/solid.h"

typedef struct {
  Pose pose;             /* x to the right, y down, z forward */
  double focal;          /* pixels */
  double axis_x, axis_y; /* pixels: the principal point */
} Camera;

/* Frames `points`, which lie within 1 of the origin, in the leftmost `width` pixels of the view. */
Camera camera_fit(const View *view, double width, const Vec3 *points, size_t count);

/* Screen coordinates, with the reciprocal of the depth as z. */
static inline Vec3 camera_project(const Camera *camera, Vec3 point) {
  const Vec3 p = pose_to_local(&camera->pose, point);
  const double inverse_depth = 1 / p.z, scale = camera->focal * inverse_depth;
  return (Vec3){camera->axis_x + scale * p.x, camera->axis_y + scale * p.y, inverse_depth};
}

static inline Ray camera_ray(const Camera *camera, double x, double y) {
  const Vec3 local = {x - camera->axis_x, y - camera->axis_y, camera->focal};
  return (Ray){camera->pose.position, vec_unit(rotation_apply(&camera->pose.rotation, local))};
}

/* The width of a pixel at the origin. */
static inline double camera_pixel_size(const Camera *camera) {
  return vec_length(camera->pose.position) / camera->focal;
}
