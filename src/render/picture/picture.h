/* The software renderer: the cloth and its obstacles, lit and shadowed, as a PNG file. */
#pragma once

#include "base/error.h"
#include "render/picture/framing.h"

typedef struct {
  const Surface *surface;
  const Obstacle *obstacles; /* [obstacle_count], drawn as they stand at the surface's time */
  size_t obstacle_count;
  const View *view;
  const Framing *framing; /* NULL to fit this picture */
  int threads;            /* the file does not depend on it */
} PictureSpec;

bool picture_write(const char *path, const PictureSpec *spec, Error *error);
