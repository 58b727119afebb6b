/* Sutherland-Hodgman clipping of triangles to a piece's outline, as they join its sheet. */

#include <stdlib.h>

#include "base/scalar.h"
#include "sim/surface_builder.h"

/* A cut never comes nearer than this share of an edge to its ends, so no triangle is a needle. */
static const double LEAST_SHARE = 0.02;
enum { BISECTIONS = 24, HASH_FACTOR = 40503 };

/* Room for twice the cuts of a convex outline: two on each yarn, and as many on the diagonals. */
bool clip_init(Clip *clip, const Outline *outline, Sheet *sheet) {
  const size_t most = 8 * ((size_t)outline->particles[WARP] + (size_t)outline->particles[WEFT]);
  *clip = (Clip){outline, sheet, most, calloc(2 * most, sizeof *clip->cuts)};
  return clip->cuts != NULL;
}

double clip_distance(const Clip *clip, const Vertex *vertex) {
  return outline_distance(clip->outline, vertex->flat[WARP] / outline_spacing(clip->outline, WARP),
                          vertex->flat[WEFT] / outline_spacing(clip->outline, WEFT));
}

static uint32_t cut_between(Clip *clip, const ClipCorner *in, const ClipCorner *out) {
  const size_t size = 2 * clip->most_cuts;
  size_t at = (size_t)in->number * HASH_FACTOR % size;
  for (; clip->cuts[at].made; at = (at + 1) % size) {
    if (clip->cuts[at].inside == in->number && site_equals(clip->cuts[at].outside, out->site)) {
      return clip->cuts[at].number;
    }
  }
  double share = 0.5;
  for (int k = 2; k < BISECTIONS; k++) {
    const Vertex middle = vertex_mix(&in->vertex, &out->vertex, share);
    share -= copysign(ldexp(1, -k), clip_distance(clip, &middle));
  }
  share = clamp(share, LEAST_SHARE, 1 - LEAST_SHARE);
  const uint32_t number =
      sheet_add_vertex(clip->sheet, vertex_mix(&in->vertex, &out->vertex, share));
  clip->cuts[at] = (ClipCrossing){true, in->number, number, out->site};
  return number;
}

void clip_triangle(Clip *clip, const ClipCorner *a, const ClipCorner *b, const ClipCorner *c) {
  const ClipCorner *const corners[] = {a, b, c, a};
  uint32_t polygon[4];
  int count = 0;
  for (int k = 0; k < 3; k++) {
    const ClipCorner *here = corners[k], *next = corners[k + 1];
    const bool inside = here->number != OUTSIDE_VERTEX;
    if (inside) {
      polygon[count++] = here->number;
    }
    if (inside != (next->number != OUTSIDE_VERTEX)) {
      polygon[count++] = inside ? cut_between(clip, here, next) : cut_between(clip, next, here);
    }
  }
  Sheet *sheet = clip->sheet;
  for (int k = 2; k < count; k++) {
    sheet->triangles[sheet->triangle_count++] =
        (Triangle){{polygon[0], polygon[k - 1], polygon[k]}};
  }
}
