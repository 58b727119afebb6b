/* The broad phase: which facets may come within reach of each other while on their trajectories. */
#pragma once

#include "collide/bvh_refit.h"

/* Two facets. The first is cloth; if both are, it has the lower number or the same. */
typedef struct {
  uint32_t first, second;
} FacetPair;

static inline bool pair_precedes(FacetPair a, FacetPair b) {
  return a.first != b.first ? a.first < b.first : a.second < b.second;
}

/* A pair that the broad phase has found. The narrow phase tests it on the predicted step, and need
 * not test it again if the facets' deviations from that add up to less than its clearance. */
typedef struct {
  FacetPair facets;
  float clearance; /* m; 0 until it has been tested */
} CandidatePair;

typedef struct {
  alignas(CACHE_LINE) LIST(FacetPair) pairs;
  bool out_of_memory;
} ThreadPairs;

typedef struct {
  LIST(CandidatePair) sorted; /* so that nothing depends on which thread found what */
  LIST(FacetPair) fresh;      /* those of the last search, sorted likewise */
  LIST(uint32_t) starts;      /* for the sort */
  ThreadPairs *by_thread;     /* [threads] */
  int threads;
} BroadPhase;

/* These are false if memory ran out. */
bool broad_phase_init(BroadPhase *pairs, int threads);
/* Without `self_collision`, cloth is tested only against obstacles. */
bool broad_phase_update(BroadPhase *pairs, const CollisionMesh *mesh,
                        const Trajectories *trajectories, const Team *team, bool self_collision);
void broad_phase_free(BroadPhase *pairs);

/* As body_gap_share, with the slack allowed for. */
float body_kept_share(const Body *body);
