/* The part of a triangle that a camera sees through a window of its film. */
#ifndef DRAPE_RENDER_PICTURE_CROP_H
#define DRAPE_RENDER_PICTURE_CROP_H

#include "base/box.h"
#include "render/picture/camera.h"

/* Each of five cuts adds a corner; the rest is room for rounding. */
enum { CROPPED_MAX_CORNERS = 16 };

/* A convex polygon. */
typedef struct {
  Vec3 corners[CROPPED_MAX_CORNERS];
  int count;
} Cropped;

/* The window is in pixels, and its z is ignored. */
Cropped triangle_crop(const Vec3 corners[3], const Camera *camera, const Box *window);

#endif
