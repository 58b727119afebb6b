/* The seams in a simulation. docs/garments.md has the method.
 *
 * A stitch pulls two points of rims together, and keeps the cloth from kinking there. Once they are
 * near, it is welded: they are then one vertex of the skin and of the output, midway between. */
#ifndef DRAPE_COLLIDE_STITCHING_H
#define DRAPE_COLLIDE_STITCHING_H

#include "grid/grid.h"
#include "grid/point.h"
#include "model/collision_settings.h"
#include "model/trim.h"

/* An active particle's part in a vertex. */
typedef struct {
  uint32_t block;
  int slot;
  float weight;
} WeightedParticle;

enum { POINT_SHARES = 4, LINK_SHARES = 2 * POINT_SHARES };

/* A spring that draws a sum of positions, whose weights add up to zero, toward zero. Its force over
 * that sum's length is least + growth length^2, up to `most`. */
typedef struct {
  WeightedParticle shares[LINK_SHARES];
  float least, growth, most;
} Link;

enum { LINK_GAP, LINK_KINK, STITCH_LINKS };

/* A point of a rim, and the next of those that are welded into one, round and round. */
typedef struct {
  uint32_t piece, point, next;
} Weld;

/* A stitch is blocked if welding it has been tried, and would have made a crossing. */
typedef enum { STITCH_OPEN, STITCH_BLOCKED, STITCH_WELDED } StitchState;

typedef struct {
  const Grid *grid;
  const Stitch *stitches; /* [count] */
  size_t count;
  Link *links;         /* [count][STITCH_LINKS] */
  float *gaps;         /* [count]: m that each may open by, the thinner side's gap */
  StitchState *states; /* [count] */
  Weld *welds;         /* [weld_count]: one for each point of each rim; see Trim.first_rim */
  size_t weld_count;
  float pull; /* N per metre of seam: the most while it is being sewn, and then infinity */
} Stitching;

static const float LEAST_CLEARANCE = 5e-5F; /* m */

/* A piece's half of the gap between layers. Triangles across a seam must be wider than that gap. */
static inline float layer_clearance(const Piece *piece, const SelfCollision *settings) {
  const double MOST_CELLS = 0.1, *spacing = piece->levels[0].spacing;
  const double most =
      piece->outline.trim ? MOST_CELLS * fmin(spacing[WARP], spacing[WEFT]) : INFINITY;
  const double gap = settings->thickness > 0 ? settings->thickness : piece->material.thickness;
  return greater((float)fmin(gap / 2, most), LEAST_CLEARANCE);
}

/* All stitches start welded. False if memory ran out; free it even then. */
bool stitching_init(Stitching *stitching, const Grid *grid, const Stitches *stitches,
                    const SelfCollision *settings);
void stitching_free(Stitching *stitching);
/* After a change to the states. */
void stitching_weld(const Stitching *stitching);

/* The particles that carry a point of a rim. */
void rim_shares(const Grid *grid, Weld point, WeightedParticle shares[POINT_SHARES]);
/* Between steps: where a point lies by those, and where it lies once welded. */
Vec3 rim_position(const Grid *grid, Weld point);
Vec3 weld_position(const Stitching *stitching, size_t number);

static inline Weld stitch_end(const Stitch *stitch, int end) {
  return (Weld){stitch->ends[end].piece, stitch->ends[end].point, 0};
}

/* Between steps: how far a stitch is open, in metres, and which is most so. There must be one. */
double stitch_opening(const Stitching *stitching, size_t number);
size_t stitching_widest(const Stitching *stitching);

#endif
