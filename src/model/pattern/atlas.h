/* How a mesh's triangles hang together: in space, and in its texture coordinates. */
#ifndef DRAPE_MODEL_PATTERN_ATLAS_H
#define DRAPE_MODEL_PATTERN_ATLAS_H

#include "base/flat.h"
#include "model/polygons.h"

#define NO_SIDE UINT32_MAX

/* Triangle t has sides 3 t to 3 t + 2, anticlockwise in the texture. This is where one begins. */
typedef struct {
  Vec3 point;
  Flat uv;
  uint32_t mate; /* the side that lies on it in space, or NO_SIDE */
  uint32_t island;
  int line;
  bool joined;  /* to its mate in the texture too */
  bool flipped; /* the file has the triangle the other way round */
} Side;

typedef struct {
  Side *sides; /* [count] */
  size_t count, island_count;
} Atlas;

/* It is bad input if the texture coordinates are no pattern. Free the sides even then. */
bool atlas_make(Atlas *atlas, const Polygons *polygons, const char *path, Error *error);

static inline uint32_t side_next(uint32_t side) {
  return side % 3 == 2 ? side - 2 : side + 1;
}

#endif
