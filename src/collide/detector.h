/* Detection: from the blocks' offsets to meetings, and to a ruling on the step. */
#ifndef DRAPE_COLLIDE_DETECTOR_H
#define DRAPE_COLLIDE_DETECTOR_H

#include "collide/contact_culling.h"
#include "collide/spatial_hash.h"
#include "model/collision_settings.h"

typedef struct {
  const Grid *grid;
  const Stitching *stitching;
  const NarrowPhaseKernels *kernels;
  SelfCollision settings;
  CollisionMesh mesh;
  bool built; /* for the mesh in use */
  Trajectories trajectories;
  BroadPhase pairs;
  SpatialHash hash; /* for a preview */
  LIST(ProximityBatch)
  batches; /* for each batch of pairs, and then each of beads; and spare ones */
  CullingBuffer culling;
} Detector;

/* Where, and between which bodies, something is amiss. */
typedef struct {
  const Body *cloth, *other;
  Vec3 place;
  bool torn; /* at a seam between them */
} Violation;

typedef struct {
  bool crossing;       /* features may have passed through each other */
  float depth;         /* of the deepest bearing, as a share of its limit */
  Violation violation; /* if crossing, or deeper than 1 */
} CollisionReport;

/* What detection takes for each particle in use, in bytes, apart from its meetings. */
static const double DETECTOR_BYTES =
    sizeof(WeightedParticle) + sizeof(CollisionVertex) + sizeof(VertexPath) + sizeof(Facet) +
    sizeof(Trajectory) + sizeof(DeepestPairs) + (sizeof(BvhNode) + sizeof(BvhBounds)) / 3.0;

/* These are false if memory ran out. Free the detector even then. */
bool detector_init(Detector *detector, const Stitching *stitching, const ObstaclePaths *obstacles,
                   SelfCollision settings, Isa isa);
/* Brings the skin and the pairs to the blocks' offsets, with `shifts` as for
 * collision_mesh_update_cloth. */
bool detector_follow(Detector *detector, Interval step, const Vec3 *shifts);
/* Then lists the meetings, in the first `*count` findings. */
bool detector_list(Detector *detector, size_t *count);
void detector_free(Detector *detector);

/* Whether anything crosses on the way, or ends nearer than `least` of its gap. */
CollisionReport detector_check(const Detector *detector, float least);
/* The same for a skin that has not moved to where it is. */
CollisionReport detector_inspect(const Detector *detector, float least);
/* Drops the pairs, for a skin that will not be followed through the next step. */
void detector_pause(Detector *detector);

Violation violation_at(const CollisionMesh *mesh, FacetPair pair);

#endif
