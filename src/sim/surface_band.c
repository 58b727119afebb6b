/* The part of a sheet that lies between its interior cells and its free outline. */

#include <stdlib.h>

#include "sim/surface_builder.h"

static Vertex particle_vertex(const Piece *piece, Site site) {
  return vertex_in_cell(piece->levels, site, site);
}

/* Its fields are those of the nearest point of its cell. */
static Vertex rim_vertex(const Piece *piece, const BandPoint *point) {
  const Flat within = outline_within(&piece->outline, point->site, point->at);
  Vertex sides[2];
  for (int j = 0; j < 2; j++) {
    const Vertex first = particle_vertex(piece, site_corner(point->site, 2 * j));
    const Vertex second = particle_vertex(piece, site_corner(point->site, 2 * j + 1));
    sides[j] = vertex_mix(&first, &second, fmin(fmax(within.x, 0), 1));
  }
  Vertex vertex = vertex_mix(&sides[0], &sides[1], fmin(fmax(within.y, 0), 1));
  vertex.flat[WARP] = (float)point->at.x;
  vertex.flat[WEFT] = (float)point->at.y;
  return vertex;
}

static uint32_t point_add(Sheet *sheet, const Piece *piece, const Welds *welds, size_t number) {
  const Trim *trim = piece->outline.trim;
  const BandPoint *point = &trim->points.items[number];
  const bool on_rim = number < trim->rim_count;
  Vertex vertex = on_rim ? rim_vertex(piece, point) : particle_vertex(piece, point->site);
  if (on_rim) {
    vertex.position = weld_position(welds, trim->first_rim + number);
    vertex.on_seam = welds->points[trim->first_rim + number].next != trim->first_rim + number;
  }
  vertex_locate(&vertex, welds->grid, piece->levels, point->site);
  return sheet_add_vertex(sheet, vertex);
}

bool band_add(Sheet *sheet, const Piece *piece, const Welds *welds, const uint32_t *numbers) {
  const Trim *trim = piece->outline.trim;
  uint32_t *vertices = malloc(trim->points.count * sizeof *vertices);
  if (!vertices) {
    return false;
  }
  for (size_t p = 0; p < trim->points.count; p++) {
    const uint32_t known = p < trim->rim_count
                               ? NO_VERTEX
                               : numbers[outline_site(&piece->outline, trim->points.items[p].site)];
    vertices[p] = known != NO_VERTEX ? known : point_add(sheet, piece, welds, p);
  }
  for (size_t t = 0; t < trim->triangles.count; t++) {
    const uint32_t *corner = trim->triangles.items[t].corner;
    sheet->triangles[sheet->triangle_count++] =
        (Triangle){{vertices[corner[0]], vertices[corner[1]], vertices[corner[2]]}};
  }
  free(vertices);
  return true;
}
