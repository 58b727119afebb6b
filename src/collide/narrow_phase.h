/* The narrow phase: proximity and CCD between the vertices, edges and triangles of facet pairs. */
#pragma once

#include "collide/broad_phase.h"
#include "parallel/counting_sort.h"
#include "parallel/isa.h"

/* In shares of their gap: features are meant to stay further apart than this. A step is refused if
 * on its way they come much nearer than this, or than they began if that is less. */
static const float KEPT_GAP = 0.5F;

/* Two edges; or a vertex, first, with the inside or the border of a triangle. */
typedef enum { EDGE_EDGE, VERTEX_FACE, VERTEX_BORDER } ProximityKind;

/* The closest points of two features, and the normal of a plane that separates them. */
typedef struct {
  Point3 normal;
  Point3 separation_at_start, separation_at_end; /* m, from the second point to the first */
  Point3 weights; /* barycentric, of the four vertices; negated for the second feature */
  uint32_t vertices[4];
  FacetPair pair;
  float gap, distance_at_start; /* m */
  float friction_distance;      /* m: that gives the pressure for friction */
  float strength;               /* fades to 0 where other pairs take over from this one */
  ProximityKind kind;
} ProximityPair;

/* The features that come nearest, for their gap. */
typedef struct {
  float closeness; /* distance over gap; 0 if they come too near on the way */
  FacetPair pair;
} Closeness;

typedef struct {
  LIST(ProximityPair) pairs;
  size_t first; /* the number of its first proximity pair, among all batches' */
  Closeness closest;
  bool out_of_memory;
} ProximityBatch;

typedef void NarrowTest(const CollisionMesh *mesh, CandidatePair *const *pairs, size_t count,
                        ProximityBatch *found);

typedef struct {
  /* The features that end the step within reach, or come too near on the way. Sets the clearances.
   */
  NarrowTest *list;
  NarrowTest *check; /* CCD. It sets only `closest`, which may be low but is never high */
} NarrowPhaseKernels;

ISA_DECLARE(NarrowPhaseKernels, narrow_phase_kernels);

/* Whether an edge of one facet passes through a triangle of the other, at the end of the step. */
bool pair_crosses(const CollisionMesh *mesh, FacetPair pair);

/* A vertex's deepest proximity pair on each side of it. */
typedef struct {
  const ProximityPair *side[2];
} DeepestPairs;

typedef struct {
  LIST(DeepestPairs) deepest; /* by vertex */
  LIST(ProximityPair *) pairs;
  CountingSort by_vertex; /* of those */
} CullingBuffer;

/* Drops each proximity pair of a vertex with a triangle's border, unless it is the vertex's deepest
 * on that side. Numbers those that are left. False if memory ran out. */
bool contacts_cull(CullingBuffer *culling, const Team *team, size_t vertex_count,
                   ProximityBatch *batches, size_t count);
void culling_free(CullingBuffer *culling);
