/* The bounds that the camera and the legend must cover. All frames of an animation share one, so
 * that neither moves. */
#pragma once

#include "model/obstacle.h"
#include "render/picture/scalar_field.h"

/* The scene's convex hull is approximated by its support points in this many directions. */
enum { FRAMING_DIRECTIONS = 98 };

typedef struct {
  bool filled;
  Vec3 extremes[FRAMING_DIRECTIONS]; /* m */
  double floor;                      /* m: a height just below everything, in view or not */
  FieldRange field;
} Framing;

static inline Framing framing_empty(void) {
  return (Framing){.floor = INFINITY};
}

/* Grows the framing to take in the surface, and the obstacles as they stand at its time. An
 * obstacle that reaches far beyond the cloth is left to be cropped. */
void framing_include(Framing *framing, const Surface *surface, const Obstacle *obstacles,
                     size_t obstacle_count, Colouring colouring);
/* Grows the framing to take in all that another does. */
void framing_join(Framing *framing, const Framing *other);
