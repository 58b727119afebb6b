/* Two triangles in space: whether they cross, and how far apart they are. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/vec.h"

typedef struct {
  Vec3 corner[3];
  size_t body; /* the sheet or obstacle that it is part of */
} Facet;

/* In one body, an edge that ends at a corner of the other triangle is joined to it, not crossing.
 */
bool facets_cross(const Facet *a, const Facet *b, Vec3 *place);
double facets_distance(const Facet *a, const Facet *b);
