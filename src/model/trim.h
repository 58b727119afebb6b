/* How a free outline trims its grid, as with cut cells, and the stitches that join such outlines.
 *
 * The grid carries the mass and the elements, and its cells overhang the cut edge, or rim. What is
 * drawn, and what collides, ends at the rim: the interior cells, and a band of triangles from those
 * to the rim. Both are of the finest grid, and where the mesh is coarser they follow its cells. */
#pragma once

#include "base/flat.h"
#include "base/list.h"
#include "model/obstacle_mesh.h"
#include "model/outline.h"

/* A corner of the band: a point of the rim, or a particle. */
typedef struct {
  Flat at;   /* m from the grid's first corner */
  Site site; /* the particle; or the cell that carries a point of the rim, perhaps from beside it */
} BandPoint;

struct Trim {
  float *coverage;        /* [cells]: as outline_coverage gives it */
  bool *interior;         /* [cells] */
  LIST(BandPoint) points; /* the rim's come first, with any others that are not particles */
  size_t rim_count;
  size_t first_rim;         /* the number of its first point among the rims of all pieces */
  LIST(Triangle) triangles; /* anticlockwise */
};

typedef struct {
  uint32_t piece, point;
  Flat inward; /* the unit vector across the seam, into the cloth */
} StitchEnd;

typedef struct {
  StitchEnd ends[2];
  double width; /* m of seam that it stands for */
  size_t seam;
} Stitch;

typedef LIST(Stitch) Stitches;

/* The place in a trim's arrays of a cell that is on the grid. */
static inline size_t outline_cell(const Outline *outline, Site cell) {
  return (size_t)cell.j * (size_t)(outline->particles[WARP] - 1) + (size_t)cell.i;
}

/* Whether a cell of the finest grid is left to the band. */
static inline bool outline_is_banded(const Outline *outline, Site cell) {
  return outline->trim && !outline->trim->interior[outline_cell(outline, cell)];
}

/* In cells from the first corner of `cell`. */
static inline Flat outline_within(const Outline *outline, Site cell, Flat at) {
  return (Flat){at.x / outline_spacing(outline, WARP) - cell.i,
                at.y / outline_spacing(outline, WEFT) - cell.j};
}
