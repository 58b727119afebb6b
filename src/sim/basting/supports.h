/* While a garment is open it is held up: by its shoulders if it has any, or else by its top. A
 * bodice or a waistband would otherwise be drawn down to a heavier skirt. */
#pragma once

#include "sim/basting/basted_mesh.h"

typedef struct {
  uint32_t point;
  float height; /* m */
} Support;

typedef LIST(Support) Supports;

/* False if memory ran out. */
bool supports_list(Supports *supports, const BastedMesh *mesh, const TriangleTree *body, Point3 up);
void supports_project(const Supports *supports, BastedMesh *mesh, Point3 up);
