/* Visible surfaces at a square grid of screen samples: triangles by z-buffer, and analytic solids
 * by ray casting. */
#pragma once

#include "render/picture/render_scene.h"
#include "render/picture/z_buffer.h"

enum { TILE_SAMPLES = 129 }; /* along a side */

typedef struct {
  const RenderScene *scene;
  double left, top;                         /* pixels: the first sample */
  double spacing;                           /* pixels */
  float depth[TILE_SAMPLES * TILE_SAMPLES]; /* 1 / z, as in a ZBuffer */
  uint32_t ids[TILE_SAMPLES * TILE_SAMPLES];
} Tile;

/* What a hit is on: one of these, or the index of a solid, which for a group is its first. */
enum { HIT_NOTHING = -1, HIT_FACE = -2, HIT_BACK = -3 };

typedef struct {
  int object;
  double x, y; /* pixels */
  Vec3 view_direction;
  Vec3 position;
  Vec3 normal;           /* the shading normal, on the side that is seen */
  Vec3 geometric_normal; /* on the same side */
  double smooth_offset;  /* from the flat triangle to the smooth surface */
  /* The rest is for cloth only. */
  size_t sheet;
  const Vertex *corners[3];
  double barycentric[3];
} Hit;

static inline bool object_is_cloth(int object) {
  return object == HIT_FACE || object == HIT_BACK;
}

/* Whether there is cloth or a mesh along a sample's ray, in view or not. */
static inline bool tile_has_triangle(const Tile *tile, int column, int row) {
  return tile->depth[row * TILE_SAMPLES + column] > 0;
}

void tile_rasterise(Tile *tile, const RenderScene *scene, double left, double top, double spacing);
void tile_hit(const Tile *tile, int column, int row, Hit *hit);
