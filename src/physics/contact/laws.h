/* Pressure and friction at a contact, in each lane. */
#ifndef DRAPE_PHYSICS_CONTACT_LAWS_H
#define DRAPE_PHYSICS_CONTACT_LAWS_H

#include "physics/contact/geometry.h"

/* The normal force in N, and its slope in N/m. */
typedef struct {
  Wide force, slope;
} Pressure;

INLINE Pressure pressure_at(const ContactLaw *law, Wide depth, Wide weight) {
  const Wide inside = wide_at_least(depth, 0), curved = wide_at_most(inside, law->knee);
  const Wide slope = weight * curved * (law->stiffness / law->knee);
  return (Pressure){slope * (inside - 0.5F * curved), slope};
}

INLINE Wide touch_depth(Field offset, const Touch *touch, float progress) {
  const Wide depth =
      wide_load(touch->depth) - dot3(load_lanes3(touch->normal), load3(offset, touch->slot));
  return progress < 1 ? depth - (1 - progress) * wide_load(touch->approach) : depth;
}

/* The force on the cloth, and the share of the spring's force that is left after slipping. */
typedef struct {
  Wide3 force;
  Wide held;
} Friction;

INLINE Friction grip_friction(const Block *block, const Grip *grip, float progress) {
  Wide3 slide = load3(block->work.offset, grip->slot);
  if (grip->carried) {
    slide = add_scaled3(slide, wide_all(-progress), load_lanes3(grip->shift));
  }
  const Wide3 spring =
      across3(add_scaled3(load_lanes3(grip->force), -wide_load(grip->stiffness), slide),
              load_lanes3(grip->normal));
  const Wide held =
      wide_at_most(wide_load(grip->bound) * wide_rsqrt(dot3(spring, spring) + WIDE_TINY), 1);
  return (Friction){scale3(spring, held), held};
}

#endif
