/* The forces of notions: topstitching, buttons, elastic, hems and folds. docs/notions.md has their
 * laws. Each of the scene's NotionSprings is a row of the couplings. */
#pragma once

#include "grid/welds.h"

/* In one step. Its force is stiffness (sum - rest); or, if it has a slack, is only that of the
 * length by which the sum exceeds that. */
typedef struct {
  Point3 sum; /* m, at offsets of zero, less any rest */
  float slack, stiffness;
} NotionRow;
