/* How much of each light reaches points on the stage. */
#ifndef DRAPE_RENDER_PICTURE_SHADOW_H
#define DRAPE_RENDER_PICTURE_SHADOW_H

#include "render/picture/tile.h"

/* Of each source's light, the share that is not blocked. */
typedef struct {
  float share[SOURCE_COUNT];
} Exposure;

typedef struct {
  int object; /* as in a Hit */
  Packed position, normal;
  Packed start; /* from where it looks for triangles in the way */
  Exposure exposure;
} Probe;

/* How far off its surface a probe must start, not to be shaded by that very surface. */
double shadow_clearance(const Stage *stage);
/* Sets the exposure of each probe. */
bool shadows_measure(const Stage *stage, Probe *probes, int count, Error *error);

#endif
