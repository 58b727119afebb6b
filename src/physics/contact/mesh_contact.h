/* Contact with cloth and with mesh obstacles: one constraint for each proximity pair. */
#pragma once

#include "collide/broad_phase.h"
#include "physics/contact/contact_law.h"

/* With `d` its row of the Jacobian times the offsets, the depth into the gap is depth - normal . d.
 * Friction, unless it slips, is the part of friction - friction_stiffness d in the plane. */
typedef struct {
  Point3 friction; /* N */
  float depth;     /* m */
  Penalty penalty;
  float friction_limit;     /* N */
  float friction_stiffness; /* N/m */
} ContactConstraint;

/* What is needed only once a step. */
typedef struct {
  uint64_t key; /* in the friction cache */
  FacetPair pair;
  float limit; /* m: the greatest depth that a step may end with */
} ContactSource;

typedef struct {
  LIST(ContactConstraint) constraints;
  LIST(ContactSource) sources; /* one for each of those */
  LIST(Vec3) reactions;        /* N: on each obstacle, from each batch of them */
} MeshContacts;
