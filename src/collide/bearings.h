/* Meetings and stitches as terms of the step's energy. docs/collisions.md explains the laws. */
#ifndef DRAPE_COLLIDE_BEARINGS_H
#define DRAPE_COLLIDE_BEARINGS_H

#include "grid/exchange/jacobian.h"
#include "model/collision_settings.h"
#include "physics/contact/friction_cache.h"

/* With `d` the difference of the offsets, the depth into the gap is depth - normal . d, and
 * friction, unless it slips, is the part of grip - grip_stiffness d that lies in the plane. */
typedef struct {
  Point3 normal, grip;
  float depth;          /* m */
  float knee;           /* m: the depth from which the force is linear */
  float growth;         /* N/m2: how fast the stiffness rises with depth, up to there */
  float bound;          /* N: Coulomb's limit */
  float grip_stiffness; /* N/m */
} Bearing;

/* The normal force in N, and its slope in N/m. */
typedef struct {
  float force, slope;
} Pressure;

static inline Pressure pressure_at(const Bearing *bearing, float depth) {
  const float inside = greater(depth, 0), curved = lesser(inside, bearing->knee);
  const float slope = bearing->growth * curved;
  return (Pressure){slope * (inside - 0.5F * curved), slope};
}

/* What is needed only once a step. */
typedef struct {
  Point3 shift; /* m by which the difference changes over the step, apart from the cloth's moves */
  uint64_t name;
  FacetPair pair;
  float limit; /* m: the greatest depth that a step may end with */
} Footing;

/* N/m along the normal, and across it. */
typedef struct {
  float along, across;
} Firmness;

/* A seam's Link in one step. */
typedef struct {
  Point3 sum; /* m, at offsets of zero */
  float least, growth, most;
  float bound; /* N */
  float limit; /* m: the longest sum that a step may end with */
} Tether;

/* The last bearings, one for each tether, are blanks that keep its place. */
typedef struct {
  LIST(Bearing) bearings; /* and in each of the next three, one for each of these */
  LIST(Footing) footings;
  LIST(Point3) forces; /* N, on the first feature */
  LIST(Firmness) firmness;
  LIST(Tether) tethers;
  Jacobian jacobian;
  FrictionCache grips;
} Bearings;

static inline size_t bearings_meetings(const Bearings *bearings) {
  return bearings->bearings.count - bearings->tethers.count;
}

typedef struct {
  const CollisionMesh *mesh;
  const Grid *grid;
  const Stitching *stitching;
  const SelfCollision *settings;
  float penalty_scale; /* at least 1: scales the stiffness */
} Laws;

/* Makes a bearing of each meeting, for the offsets that the skin was placed by. False if memory ran
 * out. */
bool bearings_make(Bearings *bearings, const Laws *laws, const ProximityBatch *batches,
                   size_t count);
void bearings_free(Bearings *bearings);

#endif
