#include "render/picture/camera.h"

#include "base/box.h"

static const double DISTANCE = 4.5;   /* from the origin, in scene radii: mild perspective */
static const double FILL = 0.82;      /* of the picture's width or height */
static const double CENTRE_Y = 0.485; /* a little high, to leave room for the shadow */
static const double EXTENT_MIN =
    0.01; /* keeps the focal length finite for a point, or a line end-on */

Camera camera_fit(const View *view, double width, const Vec3 *points, size_t count) {
  const double horizontal = cos(view->elevation);
  const Vec3 forward = {-sin(view->azimuth) * horizontal, cos(view->azimuth) * horizontal,
                        -sin(view->elevation)};
  const Vec3 right = {cos(view->azimuth), sin(view->azimuth), 0};
  Camera camera = {
      .pose = {{right, vec_cross(forward, right), forward}, vec_scale(forward, -DISTANCE)},
      .focal = 1};

  Box screen = box_empty();
  for (size_t i = 0; i < count; i++) {
    box_include(&screen, camera_project(&camera, points[i]));
  }
  /* Zoom changes the focal length and centring moves the principal point, so the camera never
   * enters the scene. */
  const Vec3 extent = vec_sub(screen.high, screen.low), centre = box_centre(&screen);
  camera.focal =
      view->zoom * FILL *
      fmin(width / fmax(extent.x, EXTENT_MIN), view->height / fmax(extent.y, EXTENT_MIN));
  camera.axis_x = width / 2 - camera.focal * centre.x;
  camera.axis_y = view->height * CENTRE_Y - camera.focal * centre.y;
  return camera;
}
