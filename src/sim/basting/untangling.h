/* Finds where the basted cloth crosses itself or the body, and the way out: that which shortens the
 * curves of intersection (Volino and Magnenat-Thalmann, "Resolving surface collisions through
 * intersection contour minimization", 2006). */
#pragma once

#include "sim/basting/basted_mesh.h"

typedef struct {
  uint32_t points[2]; /* one of each triangle; the second is NO_POINT for the body */
} Crossing;

typedef struct {
  TriangleTree tree; /* of the cloth, with the stitches that are closed welded */
  LIST(Crossing) crossings;
  LIST(uint32_t) tangled; /* the corners of triangles that cross */
  /* These go by welds. */
  Point3 *ways;    /* [points]: out of the tangle, up to 2 long; zero if it is in none */
  Point3 *sums;    /* [points] */
  uint32_t *sides; /* [points]: the sets of vertices that lie along one side of a curve */
  bool *marked;    /* [points] */
} Untangling;

/* These two are false if memory ran out. Free it even then. */
bool untangling_init(Untangling *untangling, const BastedMesh *mesh);
bool untangling_find(Untangling *untangling, const BastedMesh *mesh, const TriangleTree *body);
/* Moves each tangled vertex this many cells on its way. */
void untangling_push(const Untangling *untangling, BastedMesh *mesh, float cells);
void untangling_free(Untangling *untangling);
