/* Cutting triangles to a piece's outline, as they are added to its sheet. */
#ifndef DRAPE_SIM_SURFACE_CLIP_H
#define DRAPE_SIM_SURFACE_CLIP_H

#include "model/outline.h"
#include "sim/surface.h"

#define NO_VERTEX UINT32_MAX
#define OUTSIDE_VERTEX (UINT32_MAX - 1)

/* A triangle's corner. */
typedef struct {
  Site site;       /* tells it from all others */
  uint32_t number; /* in the sheet, or OUTSIDE_VERTEX */
  Vertex vertex;
} ClipCorner;

/* Where the outline crosses the edge from a vertex to a knot outside. */
typedef struct {
  bool made;
  uint32_t inside, number;
  Site outside;
} ClipCrossing;

typedef struct {
  const Outline *outline;
  Sheet *sheet;
  size_t most_cuts; /* the sheet needs room for this many more vertices, and triangles */
  ClipCrossing
      *cuts; /* [2 most_cuts], a hash table, so that both triangles at an edge share its cut */
} Clip;

bool clip_init(Clip *clip, const Outline *outline, Sheet *sheet);
void clip_free(Clip *clip);

/* Metres outside the outline; negative inside. */
double clip_distance(const Clip *clip, const Vertex *vertex);
/* Adds the part of a triangle that lies inside. */
void clip_triangle(Clip *clip, const ClipCorner *a, const ClipCorner *b, const ClipCorner *c);

static inline uint32_t sheet_add_vertex(Sheet *sheet, Vertex vertex) {
  sheet->vertices[sheet->vertex_count] = vertex;
  return (uint32_t)sheet->vertex_count++;
}

#endif
