/* Detection: from the blocks' offsets to meetings, and to a ruling on the step. */
#ifndef DRAPE_COLLIDE_DETECTOR_H
#define DRAPE_COLLIDE_DETECTOR_H

#include "collide/beads.h"
#include "collide/thinning.h"
#include "model/collision_settings.h"

typedef struct {
  const Grid *grid;
  const Stitching *stitching;
  const MeetingKernels *kernels;
  SelfCollision settings;
  Skin skin;
  bool woven; /* for the mesh in use */
  Tracks tracks;
  Pairs pairs;
  Beads beads;             /* for a preview */
  LIST(Findings) findings; /* for each batch of pairs, and then each of beads; and spare ones */
  Thinning thinning;
} Detector;

/* Where, and between which bodies, something is amiss. */
typedef struct {
  const Body *cloth, *other;
  Vec3 place;
  bool torn; /* at a seam between them */
} Mishap;

typedef struct {
  bool crossing; /* features may have passed through each other */
  float depth;   /* of the deepest bearing, as a share of its limit */
  Mishap mishap; /* if crossing, or deeper than 1 */
} Ruling;

/* What detection takes for each particle in use, in bytes, apart from its meetings. */
static const double DETECTOR_BYTES = sizeof(Share) + sizeof(SkinVertex) + sizeof(Passing) +
                                     sizeof(Facet) + sizeof(Track) + sizeof(Deepests) +
                                     (sizeof(Branch) + sizeof(Fit)) / 3.0;

/* These are false if memory ran out. Free the detector even then. */
bool detector_init(Detector *detector, const Stitching *stitching, const Surroundings *surroundings,
                   SelfCollision settings, Isa isa);
/* Brings the skin and the pairs to the blocks' offsets, with `shifts` as for skin_place_cloth. */
bool detector_follow(Detector *detector, Interval step, const Vec3 *shifts);
/* Then lists the meetings, in the first `*count` findings. */
bool detector_list(Detector *detector, size_t *count);
void detector_free(Detector *detector);

/* Whether anything crosses on the way, or ends nearer than `least` of its gap. */
Ruling detector_check(const Detector *detector, float least);
/* The same for a skin that has not moved to where it is. */
Ruling detector_inspect(const Detector *detector, float least);
/* Drops the pairs, for a skin that will not be followed through the next step. */
void detector_pause(Detector *detector);

Mishap mishap_at(const Skin *skin, Pair pair);

#endif
