/* What the camera sees through a square grid of points on its film. */
#ifndef DRAPE_RENDER_PICTURE_TILE_H
#define DRAPE_RENDER_PICTURE_TILE_H

#include "render/picture/raster.h"
#include "render/picture/stage.h"

enum { TILE_SAMPLES = 129 }; /* along a side */

typedef struct {
  double left, top; /* pixels: the first sample */
  double spacing;   /* pixels */
  float nearness[TILE_SAMPLES * TILE_SAMPLES];
  uint32_t ids[TILE_SAMPLES * TILE_SAMPLES];
} Tile;

/* What a hit is on: one of these, or the index of a solid, which for a body is its first. */
enum { HIT_NOTHING = -1, HIT_FACE = -2, HIT_BACK = -3 };

typedef struct {
  int object;
  double x, y; /* pixels */
  Vec3 sight;  /* the direction of the ray */
  Vec3 position;
  Vec3 normal;       /* smooth, on the side that is seen */
  Vec3 facet_normal; /* likewise */
  double bulge;      /* how far from the facet the smooth surface lies */
  /* The rest is for cloth only. */
  size_t sheet;
  const Vertex *corners[3];
  double shares[3]; /* of the corners */
} Hit;

static inline bool object_is_cloth(int object) {
  return object == HIT_FACE || object == HIT_BACK;
}

/* Whether there is cloth or a mesh along a sample's ray, in view or not. */
static inline bool tile_has_facet(const Tile *tile, int column, int row) {
  return tile->nearness[row * TILE_SAMPLES + column] > 0;
}

void tile_expose(Tile *tile, const Stage *stage, double left, double top, double spacing);
void tile_hit(const Tile *tile, const Stage *stage, int column, int row, Hit *hit);

#endif
