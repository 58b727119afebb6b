/* The collision mesh of the cloth. Where a coarse cell overhangs the finest grid, its corners are
 * drawn in to that grid's edge, as in the output. */
#include <stdlib.h>

#include "collide/collision_mesh.h"
#include "grid/exchange/stencil.h"

/* One cloth's part in the making. The arrays hold one more than a vertex's number, or 0. */
typedef struct {
  CollisionMesh *mesh;
  const Welds *welds;
  const Piece *piece;
  uint32_t body;
  uint32_t *numbers; /* [sites of the finest grid] */
  uint32_t *rims;    /* [welds->point_count], shared by all cloths */
  bool ok;
} MeshBuilder;

static void particle_add(MeshBuilder *builder, const Block *block, int slot, double weight) {

  builder->ok &=
      LIST_ADD(builder->mesh->particles, (WeightedParticle){block->number, slot, (float)weight});
}

static void vertex_add(MeshBuilder *builder, const Level *level, Site cell, Site site) {
  CollisionMesh *mesh = builder->mesh;
  const size_t first = mesh->particles.count;
  const int size = 1 << level->number;
  const Site own = {site.i >> level->number, site.j >> level->number};
  const Block *block = exchange_owner(level, own);
  if (site.i % size == 0 && site.j % size == 0 &&
      block->weights.particle[block_slot(block, own)] > 0) {
    particle_add(builder, block, block_slot(block, own), 1);
  } else {
    Stencil stencil;
    stencil_in_cell(&stencil, level, cell, (double)site.i / size - cell.i,
                    (double)site.j / size - cell.j);
    for (const StencilEntry *entry = stencil.entries; entry < stencil.entries + stencil.count;
         entry++) {
      particle_add(builder, entry->block, entry->slot, entry->weight);
    }
  }
  builder->ok &= LIST_ADD(
      mesh->vertices, (CollisionVertex){(uint32_t)first, (uint32_t)(mesh->particles.count - first),
                                        site, level_slack(level)});
}

/* Whether the cell beyond an edge cannot be counted on to have that edge itself. */
static bool ends_cloth(const Level *level, Site beyond) {
  const CellKind kind = level_cell(level, MESH_SURFACE, beyond);
  return kind == CELL_VOID || (kind == CELL_REFINED && level_coverage(level, beyond) < 1);
}

/* A facet of this cloth on a level, without its corners and features. */
static Facet builder_facet(const MeshBuilder *builder, const Level *level) {
  const Body *body = &builder->mesh->bodies.items[builder->body];
  return (Facet){.body = builder->body,
                 .slack = level_slack(level),
                 .reach = gap_reach(greater(body->clearance, body->layer_clearance))};
}

/* Gives a facet the vertex at a site of the finest grid, within a leaf cell. */
static void builder_corner(MeshBuilder *builder, Facet *facet, int corner, const Level *level,
                           Site cell, Site site) {
  CollisionMesh *mesh = builder->mesh;
  uint32_t *number = &builder->numbers[outline_site(&builder->piece->outline, site)];
  if (*number == 0) {
    vertex_add(builder, level, cell, site);
    *number = (uint32_t)mesh->vertices.count;
    facet->features |= 1U << corner;
  } else {
    CollisionVertex *vertex = &mesh->vertices.items[*number - 1];
    vertex->slack = lesser(vertex->slack, level_slack(level));
  }
  facet->corners[corner] = *number - 1;
}

static Square square_of(const MeshBuilder *builder, int level, Site cell, bool whole) {
  const SquareFill part = builder->piece->outline.trim ? SQUARE_RAGGED : SQUARE_CONVEX;
  return (Square){{cell.i << level, cell.j << level}, (uint8_t)level, whole ? SQUARE_WHOLE : part};
}

static BvhRef facet_build(MeshBuilder *builder, const Level *level, Site cell) {
  const Outline *outline = &builder->piece->outline;
  const int up = level->number;
  if (up == 0 && outline_is_banded(outline, cell)) {
    return BVH_NONE;
  }
  const unsigned edges = 1U << EDGE_BOTTOM | 1U << EDGE_LEFT | 1U << EDGE_DIAGONAL |
                         (unsigned)ends_cloth(level, site_along(cell, WARP, 1)) << EDGE_RIGHT |
                         (unsigned)ends_cloth(level, site_along(cell, WEFT, 1)) << EDGE_TOP;
  Facet facet = builder_facet(builder, level);
  facet.features = edges << FIRST_EDGE_BIT | 3U << FIRST_TRIANGLE_BIT;
  facet.square = square_of(builder, up, cell, outline->trim || level_coverage(level, cell) == 1);
  Site site = {0};
  for (int corner = 0; corner < CORNERS && builder->ok; corner++) {
    const Site own = site_corner(cell, corner);
    site = outline_clamp(outline, (Site){own.i << up, own.j << up});
    builder_corner(builder, &facet, corner, level, cell, site);
  }
  const double *spacing = builder->piece->levels[0].spacing;
  facet.per_side[WARP] = (float)(1 / (spacing[WARP] * (site.i - facet.square.first.i)));
  facet.per_side[WEFT] = (float)(1 / (spacing[WEFT] * (site.j - facet.square.first.j)));
  builder->ok &= LIST_ADD(builder->mesh->facets, facet);
  return builder->ok ? BVH_LEAF | (BvhRef)(builder->mesh->facets.count - 1) : BVH_NONE;
}

/* For the facets from `first_facet` on. */
static BvhRef node_add(MeshBuilder *builder, BvhNode node, size_t first_facet) {
  CollisionMesh *mesh = builder->mesh;
  node.facet_count = (uint32_t)(mesh->facets.count - first_facet);
  builder->ok &= LIST_ADD(mesh->nodes, node);
  return builder->ok ? (BvhRef)(mesh->nodes.count - 1) : BVH_NONE;
}

/* The BVH goes on above the piece's coarsest level, up to one square that holds it all. */
// NOLINTNEXTLINE(misc-no-recursion): once for each level
static BvhRef quadtree_build(MeshBuilder *builder, int height, Site cell) {
  const Piece *piece = builder->piece;
  CollisionMesh *mesh = builder->mesh;
  if (!builder->ok || !level_has_cell(piece->levels, (Site){cell.i << height, cell.j << height})) {
    return BVH_NONE;
  }
  if (height < piece->level_count) {
    const CellKind kind = level_cell(&piece->levels[height], MESH_SURFACE, cell);
    if (kind != CELL_REFINED) {
      return kind == CELL_LEAF ? facet_build(builder, &piece->levels[height], cell) : BVH_NONE;
    }
  }
  const size_t first_facet = mesh->facets.count;
  BvhNode node = {0};
  bool whole = true;
  for (int corner = 0; height > 0 && corner < 4; corner++) {
    const BvhRef child =
        quadtree_build(builder, height - 1, site_corner((Site){2 * cell.i, 2 * cell.j}, corner));
    if (child != BVH_NONE) {
      node.children[node.child_count++] = child;
    }
    whole &= child != BVH_NONE && bvh_square(mesh, child)->fill == SQUARE_WHOLE;
  }
  node.square = square_of(builder, height, cell, whole);
  return node.child_count > 0 ? node_add(builder, node, first_facet) : BVH_NONE;
}

/* One vertex serves all the points that are welded to this one. */
static void weld_add(MeshBuilder *builder, uint32_t number) {
  CollisionMesh *mesh = builder->mesh;
  const WeldPoint *welds = builder->welds->points;
  CollisionVertex vertex = {(uint32_t)mesh->particles.count, 0, {(int)number, -1}, INFINITY};
  float points = 0;
  for (uint32_t w = number; builder->ok && builder->rims[w] == 0; w = welds[w].next, points++) {
    builder->rims[w] = (uint32_t)mesh->vertices.count + 1;
    vertex.slack =
        lesser(vertex.slack, level_slack(builder->welds->grid->pieces[welds[w].piece].levels));
    if ((builder->ok =
             LIST_RESERVE(mesh->particles, mesh->particles.count + MOST_LEAF_PARTICLES))) {
      mesh->particles.count += rim_particles(builder->welds->grid, welds[w],
                                             mesh->particles.items + mesh->particles.count);
    }
  }
  vertex.particle_count = (uint32_t)mesh->particles.count - vertex.first_particle;
  for (size_t s = vertex.first_particle; s < mesh->particles.count; s++) {
    mesh->particles.items[s].weight *= 1 / points;
  }
  builder->ok &= LIST_ADD(mesh->vertices, vertex);
}

static Point3 triangle_build(MeshBuilder *builder, Triangle triangle) {
  const Trim *trim = builder->piece->outline.trim;
  Facet facet = builder_facet(builder, builder->piece->levels);
  Point3 centroid = {0};
  facet.features = 1U << FIRST_TRIANGLE_BIT;
  facet.square.first = trim->points.items[triangle.corner[0]].site;
  for (int k = 0; k < 3 && builder->ok; k++) {
    const BandPoint *point = &trim->points.items[triangle.corner[k]];
    const int corner = TRIANGLE_CORNERS[0][k];
    centroid += (Point3){(float)point->at.x, (float)point->at.y} / 3;
    if (triangle.corner[k] >= trim->rim_count) {
      builder_corner(builder, &facet, corner, builder->piece->levels, point->site, point->site);
      continue;
    }
    const uint32_t number = (uint32_t)trim->first_rim + triangle.corner[k];
    if (builder->rims[number] == 0) {
      weld_add(builder, number);
      facet.features |= 1U << corner;
    }
    facet.corners[corner] = builder->rims[number] - 1;
  }
  facet.corners[2] = facet.corners[0];
  builder->ok &= LIST_ADD(builder->mesh->facets, facet);
  return centroid;
}

/* Adds the band of a piece with a free outline, and returns the root of its BVH. */
static BvhRef band_build(MeshBuilder *builder) {
  CollisionMesh *mesh = builder->mesh;
  const Trim *trim = builder->piece->outline.trim;
  const size_t first = mesh->bodies.items[builder->body].first_band = (uint32_t)mesh->facets.count;
  Point3 *centroids = malloc(trim->triangles.count * sizeof *centroids);
  builder->ok &= centroids != NULL;
  for (size_t t = 0; centroids && builder->ok && t < trim->triangles.count; t++) {
    centroids[t] = triangle_build(builder, trim->triangles.items[t]);
  }
  BvhRef root = BVH_NONE;
  builder->ok = builder->ok && bvh_build_triangles(mesh, first, centroids, &root);
  free(centroids);
  return root;
}

static bool cloth_build(MeshBuilder builder) {
  CollisionMesh *mesh = builder.mesh;
  Body *body = &mesh->bodies.items[builder.body];
  const int *particles = body->piece->outline.particles;
  builder.piece = body->piece;
  builder.numbers = calloc((size_t)particles[WARP] * (size_t)particles[WEFT], sizeof(uint32_t));
  builder.ok = builder.numbers != NULL;
  int height = body->piece->level_count;
  while (1 << height < particles[WARP] - 1 || 1 << height < particles[WEFT] - 1) {
    height++;
  }
  const size_t first_facet = mesh->facets.count;
  body->first_vertex = (uint32_t)mesh->vertices.count;
  body->root = quadtree_build(&builder, height, (Site){0, 0});
  if (builder.ok && body->piece->outline.trim) {
    const BvhNode both = {.children = {band_build(&builder), body->root},
                          .child_count = body->root == BVH_NONE ? 1 : 2};
    body->root = node_add(&builder, both, first_facet);
  }
  body->vertex_count = (uint32_t)mesh->vertices.count - body->first_vertex;
  free(builder.numbers);
  return builder.ok;
}

bool collision_mesh_build(CollisionMesh *mesh, const Welds *welds) {
  mesh->particles.count = 0;
  mesh->vertices.count = mesh->obstacle_size.vertices;
  mesh->facets.count = mesh->obstacle_size.facets;
  mesh->nodes.count = mesh->obstacle_size.nodes;
  uint32_t *rims = calloc(welds->point_count + 1, sizeof *rims);
  bool ok = rims != NULL;
  for (size_t body = mesh->first_cloth; ok && body < mesh->bodies.count; body++) {
    ok = cloth_build((MeshBuilder){mesh, welds, .body = (uint32_t)body, .rims = rims});
  }
  free(rims);
  const size_t first = mesh->obstacle_size.vertices, count = mesh->vertices.count;
  if (!ok || !LIST_RESIZE(mesh->vertex_paths, count) || !LIST_RESIZE(mesh->deviations, count)) {
    return false;
  }
  memset(mesh->vertex_paths.items + first, 0, (count - first) * sizeof(VertexPath));
  memset(mesh->deviations.items, 0, count * sizeof(float));
  return true;
}

void collision_mesh_free(CollisionMesh *mesh) {
  free(mesh->bodies.items);
  free(mesh->particles.items);
  free(mesh->vertices.items);
  free(mesh->vertex_paths.items);
  free(mesh->deviations.items);
  free(mesh->facets.items);
  free(mesh->nodes.items);
}
