/* Spheres and capsules that overlap are shaded as one body, as if its joints were filleted. Only
 * the normals change, so the silhouette is still that of the colliding shapes. */
#pragma once

#include "render/picture/solid.h"

static inline bool solid_is_round(const Solid *solid) {
  return solid->shape == SHAPE_SPHERE || solid->shape == SHAPE_CAPSULE;
}

/* False unless both are round. */
bool solids_overlap(const Solid *a, const Solid *b);
/* Groups the solids that overlap, directly or through others. */
void solids_group(Solid *solids, int count);

typedef struct {
  Vec3 normal;
  double height; /* above the point */
} Fillet;

/* At a point on the surface of one of the solids. */
Fillet group_fillet(const Solid *solids, int solid, Vec3 point);
