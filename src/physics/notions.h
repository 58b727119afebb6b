/* The forces of notions: topstitching, buttons, elastic, hems and folds. docs/notions.md has their
 * laws. Each of the scene's NotionSprings is a row of the couplings. */
#pragma once

#include "grid/welds.h"

/* In one step. It draws a sum of positions in until that is no longer than its slack. */
typedef struct {
  Point3 sum; /* m, at offsets of zero */
  float slack, stiffness;
  bool pushes; /* a shorter sum out, too */
} NotionRow;
