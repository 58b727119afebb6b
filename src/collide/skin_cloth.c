/* The skin of the cloth. Where a coarse cell overhangs the finest grid, its corners are drawn in to
 * that grid's edge, as in the output. */
#include <stdlib.h>

#include "collide/weaving.h"
#include "grid/stencil.h"

static int at_most(int a, int b) {
  return a < b ? a : b;
}

static void share_add(Weaving *weaving, const Block *block, int slot, double weight) {
  const uint32_t number = (uint32_t)(block - weaving->grid->blocks);
  weaving->ok &= LIST_ADD(weaving->skin->shares, (Share){number, slot, (float)weight});
}

static void vertex_add(Weaving *weaving, const Level *level, Site cell, Site site) {
  Skin *skin = weaving->skin;
  const size_t first = skin->shares.count;
  const int size = 1 << level->number;
  const Site own = {site.i >> level->number, site.j >> level->number};
  const Block *block = level_owner(level, own);
  if (site.i % size == 0 && site.j % size == 0 &&
      block->weights.particle[block_slot(block, own)] > 0) {
    share_add(weaving, block, block_slot(block, own), 1);
  } else {
    Stencil stencil;
    stencil_in_cell(&stencil, level, cell, (double)site.i / size - cell.i,
                    (double)site.j / size - cell.j);
    for (const Term *term = stencil.terms; term < stencil.terms + stencil.count; term++) {
      share_add(weaving, term->block, term->slot, term->weight);
    }
  }
  weaving->ok &=
      LIST_ADD(skin->vertices, (SkinVertex){(uint32_t)first, (uint32_t)(skin->shares.count - first),
                                            site, level_slack(level)});
}

/* Whether the cell beyond an edge cannot be counted on to have that edge itself. */
static bool ends_cloth(const Level *level, Site beyond) {
  const CellKind kind = level_cell(level, MESH_NOW, beyond);
  return kind == CELL_VOID || (kind == CELL_REFINED && level_coverage(level, beyond) < 1);
}

Facet weaving_facet(const Weaving *weaving, const Level *level) {
  const Body *body = &weaving->skin->bodies.items[weaving->body];
  return (Facet){.body = weaving->body,
                 .slack = level_slack(level),
                 .reach = gap_reach(greater(body->clearance, body->layer_clearance))};
}

void weaving_corner(Weaving *weaving, Facet *facet, int corner, const Level *level, Site cell,
                    Site site) {
  Skin *skin = weaving->skin;
  uint32_t *number = &weaving->numbers[outline_site(&weaving->piece->outline, site)];
  if (*number == 0) {
    vertex_add(weaving, level, cell, site);
    *number = (uint32_t)skin->vertices.count;
    facet->features |= 1U << corner;
  } else {
    SkinVertex *vertex = &skin->vertices.items[*number - 1];
    vertex->slack = lesser(vertex->slack, level_slack(level));
  }
  facet->corners[corner] = *number - 1;
}

static Square square_of(const Weaving *weaving, int level, Site cell, bool whole) {
  const SquareFill part = weaving->piece->outline.trim ? SQUARE_RAGGED : SQUARE_CONVEX;
  return (Square){{cell.i << level, cell.j << level}, (uint8_t)level, whole ? SQUARE_WHOLE : part};
}

static Part facet_weave(Weaving *weaving, const Level *level, Site cell) {
  const Outline *outline = &weaving->piece->outline;
  const int up = level->number;
  if (up == 0 && outline_is_banded(outline, cell)) {
    return NO_PART;
  }
  const unsigned edges = 1U << EDGE_BOTTOM | 1U << EDGE_LEFT | 1U << EDGE_DIAGONAL |
                         (unsigned)ends_cloth(level, site_along(cell, WARP, 1)) << EDGE_RIGHT |
                         (unsigned)ends_cloth(level, site_along(cell, WEFT, 1)) << EDGE_TOP;
  Facet facet = weaving_facet(weaving, level);
  facet.features = edges << FIRST_EDGE_BIT | 3U << FIRST_TRIANGLE_BIT;
  facet.square = square_of(weaving, up, cell, outline->trim || level_coverage(level, cell) == 1);
  Site site = {0};
  for (int corner = 0; corner < CORNERS && weaving->ok; corner++) {
    const Site own = site_corner(cell, corner);
    site = (Site){at_most(own.i << up, outline->particles[WARP] - 1),
                  at_most(own.j << up, outline->particles[WEFT] - 1)};
    weaving_corner(weaving, &facet, corner, level, cell, site);
  }
  const double *spacing = weaving->piece->levels[0].spacing;
  facet.per_side[WARP] = (float)(1 / (spacing[WARP] * (site.i - facet.square.first.i)));
  facet.per_side[WEFT] = (float)(1 / (spacing[WEFT] * (site.j - facet.square.first.j)));
  weaving->ok &= LIST_ADD(weaving->skin->facets, facet);
  return weaving->ok ? FACET_PART | (Part)(weaving->skin->facets.count - 1) : NO_PART;
}

/* For the facets from `first_facet` on. */
static Part branch_add(Weaving *weaving, Branch branch, size_t first_facet) {
  Skin *skin = weaving->skin;
  branch.facet_count = (uint32_t)(skin->facets.count - first_facet);
  weaving->ok &= LIST_ADD(skin->branches, branch);
  return weaving->ok ? (Part)(skin->branches.count - 1) : NO_PART;
}

/* The tree goes on above the piece's coarsest level, up to one square that holds it all. */
// NOLINTNEXTLINE(misc-no-recursion): once for each level
static Part square_weave(Weaving *weaving, int height, Site cell) {
  const Piece *piece = weaving->piece;
  Skin *skin = weaving->skin;
  if (!weaving->ok || !level_has_cell(piece->levels, (Site){cell.i << height, cell.j << height})) {
    return NO_PART;
  }
  if (height < piece->level_count) {
    const CellKind kind = level_cell(&piece->levels[height], MESH_NOW, cell);
    if (kind != CELL_REFINED) {
      return kind == CELL_LEAF ? facet_weave(weaving, &piece->levels[height], cell) : NO_PART;
    }
  }
  const size_t first_facet = skin->facets.count;
  Branch branch = {0};
  bool whole = true;
  for (int corner = 0; height > 0 && corner < 4; corner++) {
    const Part child =
        square_weave(weaving, height - 1, site_corner((Site){2 * cell.i, 2 * cell.j}, corner));
    if (child != NO_PART) {
      branch.children[branch.child_count++] = child;
    }
    whole &= child != NO_PART && part_square(skin, child)->fill == SQUARE_WHOLE;
  }
  branch.square = square_of(weaving, height, cell, whole);
  return branch.child_count > 0 ? branch_add(weaving, branch, first_facet) : NO_PART;
}

static bool cloth_weave(Weaving weaving) {
  Skin *skin = weaving.skin;
  Body *body = &skin->bodies.items[weaving.body];
  const int *particles = body->piece->outline.particles;
  weaving.piece = body->piece;
  weaving.numbers = calloc((size_t)particles[WARP] * (size_t)particles[WEFT], sizeof(uint32_t));
  weaving.ok = weaving.numbers != NULL;
  int height = body->piece->level_count;
  while (1 << height < particles[WARP] - 1 || 1 << height < particles[WEFT] - 1) {
    height++;
  }
  const size_t first_facet = skin->facets.count;
  body->first_vertex = (uint32_t)skin->vertices.count;
  body->root = square_weave(&weaving, height, (Site){0, 0});
  if (weaving.ok && body->piece->outline.trim) {
    const Branch both = {.children = {band_weave(&weaving), body->root},
                         .child_count = body->root == NO_PART ? 1 : 2};
    body->root = branch_add(&weaving, both, first_facet);
  }
  body->vertex_count = (uint32_t)skin->vertices.count - body->first_vertex;
  free(weaving.numbers);
  return weaving.ok;
}

bool skin_weave(Skin *skin, const Stitching *stitching) {
  skin->shares.count = 0;
  skin->vertices.count = skin->obstacle_size.vertices;
  skin->facets.count = skin->obstacle_size.facets;
  skin->branches.count = skin->obstacle_size.branches;
  uint32_t *rims = calloc(stitching->weld_count + 1, sizeof *rims);
  bool ok = rims != NULL;
  for (size_t body = skin->first_cloth; ok && body < skin->bodies.count; body++) {
    ok = cloth_weave(
        (Weaving){skin, stitching, stitching->grid, .body = (uint32_t)body, .rims = rims});
  }
  free(rims);
  return ok && LIST_RESIZE(skin->passings, skin->vertices.count);
}

void skin_free(Skin *skin) {
  free(skin->bodies.items);
  free(skin->shares.items);
  free(skin->vertices.items);
  free(skin->passings.items);
  free(skin->facets.items);
  free(skin->branches.items);
}
