/* The shape that a piece is cut to, and the woven grid that it is cut from. */
#ifndef DRAPE_GRID_OUTLINE_H
#define DRAPE_GRID_OUTLINE_H

#include "fabric/fabric.h"

typedef enum { OUTLINE_RECTANGLE, OUTLINE_DISC } OutlineShape;

/* The grid spans the outline's bounding box. Flat coordinates are metres from its centre. */
typedef struct {
  OutlineShape shape;
  double size[YARN_COUNT];   /* m; a disc's diameter twice */
  int particles[YARN_COUNT]; /* along the warp and along the weft; at least 2 */
} Outline;

#endif
