/* What a camera and a legend must take in. Frames of an animation share one, and so hold still. */
#ifndef DRAPE_OUTPUT_FRAMING_H
#define DRAPE_OUTPUT_FRAMING_H

#include "contact/obstacle.h"
#include "scene/view.h"
#include "sim/surface.h"

/* The outline of the scene is kept as the points farthest out in this many directions. */
enum { FRAMING_DIRECTIONS = 98 };

typedef struct {
  bool filled;
  Vec3 extremes[FRAMING_DIRECTIONS]; /* m */
  double lowest;                     /* m: the least z of any cloth or solid, in view or not */
  /* The coloured field, in SI units. */
  double usual_low, usual_high; /* its range without the few most extreme vertices */
  double low, high;             /* its whole range */
} Framing;

Framing framing_empty(void);
/* Grows the framing to take in the surface, and the obstacles as they stand at its time. Of an
 * obstacle much larger than the cloth, only the part near the cloth counts. */
void framing_include(Framing *framing, const Surface *surface, const Obstacle *obstacles,
                     size_t obstacle_count, Colouring colouring);

#endif
