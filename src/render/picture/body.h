/* Spheres and capsules that overlap are shaded as one body, as if its joints were filleted. Only
 * the light changes, so the outline is still the one that the cloth meets. */
#ifndef DRAPE_RENDER_PICTURE_BODY_H
#define DRAPE_RENDER_PICTURE_BODY_H

#include "render/picture/solid.h"

/* A solid's place in its body. */
typedef struct {
  int first; /* the body's solid of lowest index, which stands for it */
  int next;  /* round a ring of all its solids */
} Limb;

static inline bool solid_is_round(const Solid *solid) {
  return solid->shape == SHAPE_SPHERE || solid->shape == SHAPE_CAPSULE;
}

/* False unless both are round. */
bool solids_overlap(const Solid *a, const Solid *b);
void limbs_join(Limb *limbs, const Solid *solids, int count);

static inline bool limb_is_alone(const Limb *limbs, int solid) {
  return limbs[solid].next == solid;
}

typedef struct {
  Vec3 normal;
  double height; /* above the point */
} Fillet;

/* At a point on the surface of one of the solids. */
Fillet body_fillet(const Limb *limbs, const Solid *solids, int solid, Vec3 point);

#endif
