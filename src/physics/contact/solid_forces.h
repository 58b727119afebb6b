/* The contact law against solids, in each lane. */
#pragma once

#include "physics/contact/signed_distance.h"

PENALTY_FORCE_DEFINE(penalty_forces, WideNormalForce, Wide, wide_at_least, wide_at_most)

INLINE Wide particle_depth(Field offset, const ParticleContact *contact, float progress) {
  const Wide depth = contact->depth - dot3(contact->normal, load3(offset, contact->slot));
  return progress < 1 ? depth - (1 - progress) * contact->travel : depth;
}

/* The force on the cloth, and the share of the spring's force that is left after slipping. */
typedef struct {
  Wide3 force;
  Wide held;
} Friction;

INLINE Friction friction_force(const Block *block, const FrictionContact *friction_contact,
                               float progress) {
  Wide3 slide = load3(block->work.offset, friction_contact->slot);
  if (friction_contact->carried) {
    slide = add_scaled3(slide, wide_all(-progress), friction_contact->shift);
  }
  const Wide3 spring =
      across3(add_scaled3(friction_contact->force, -friction_contact->stiffness, slide),
              friction_contact->normal);
  const Wide held =
      wide_at_most(friction_contact->bound * wide_rsqrt(dot3(spring, spring) + WIDE_TINY), 1);
  return (Friction){scale3(spring, held), held};
}
