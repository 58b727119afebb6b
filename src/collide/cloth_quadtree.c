/* A cloth's facets, and their BVH. The top of the quadtree is made by one thread. Its subtrees are
 * counted in parallel, and then written in parallel, each to its own part of the lists. */
#include <stdlib.h>

#include "collide/mesh_builder.h"

/* The top has at most so many levels, and leaves the subtrees at least so many. */
enum { TOP_HEIGHT = 5, LEAST_SUBTREE_HEIGHT = 4 };

/* The next numbers. */
typedef struct {
  uint32_t facet, node;
} TreeCursor;

typedef struct {
  int height;
  Site cell;
  TreeCursor cursor; /* first its size, then where it begins, and at last where it ends */
  BvhRef root;
} Subtree;

typedef LIST(Subtree) Subtrees;

/* One walk down a tree. */
typedef struct {
  const MeshBuilder *builder;
  bool writes; /* or only counts */
  TreeCursor cursor;
  /* At the top: the subtrees are listed as they are met; and taken in turn, once it writes. */
  Subtrees *subtrees;
  int subtree_height;
  size_t taken;
  bool out_of_memory;
} TreeWalk;

/* Whether the cell beyond an edge cannot be counted on to have that edge itself. */
static bool ends_cloth(const Level *level, Site beyond) {
  const CellKind kind = level_cell(level, MESH_SURFACE, beyond);
  return kind == CELL_VOID || (kind == CELL_REFINED && level_coverage(level, beyond) < 1);
}

static Square square_of(const MeshBuilder *builder, int level, Site cell, bool whole) {
  const SquareFill part = builder->piece->outline.trim ? SQUARE_RAGGED : SQUARE_CONVEX;
  const int side = 1 << level;
  return (Square){{cell.i * side, cell.j * side}, (uint8_t)level, whole ? SQUARE_WHOLE : part};
}

// NOLINTNEXTLINE(readability-non-const-parameter): the builtin writes
static void site_claim(uint32_t *number, uint32_t claim) {
  uint32_t seen = __atomic_load_n(number, __ATOMIC_RELAXED);
  while (seen < claim && !__atomic_compare_exchange_n(number, &seen, claim, true, __ATOMIC_RELAXED,
                                                      __ATOMIC_RELAXED)) {
  }
}

static void facet_write(const MeshBuilder *builder, const Level *level, Site cell,
                        uint32_t number) {
  const Outline *outline = &builder->piece->outline;
  const unsigned edges = 1U << EDGE_BOTTOM | 1U << EDGE_LEFT | 1U << EDGE_DIAGONAL |
                         (unsigned)ends_cloth(level, site_along(cell, WARP, 1)) << EDGE_RIGHT |
                         (unsigned)ends_cloth(level, site_along(cell, WEFT, 1)) << EDGE_TOP;
  Facet facet = builder_facet(builder, level);
  facet.features = edges << FIRST_EDGE_BIT | 3U << FIRST_TRIANGLE_BIT;
  facet.square =
      square_of(builder, level->number, cell, outline->trim || level_coverage(level, cell) == 1);
  Site site = {0};
  for (int corner = 0; corner < CORNERS; corner++) {
    site = square_corner(outline, &facet.square, corner);
    facet.corners[corner] = (uint32_t)outline_site(outline, site);
    site_claim(&builder->numbers[facet.corners[corner]], corner_claim(number, corner));
  }
  const double *spacing = builder->piece->levels[0].spacing;
  facet.per_side[WARP] = (float)(1 / (spacing[WARP] * (site.i - facet.square.first.i)));
  facet.per_side[WEFT] = (float)(1 / (spacing[WEFT] * (site.j - facet.square.first.j)));
  builder->mesh->facets.items[number] = facet;
}

static BvhRef leaf_walk(TreeWalk *walk, const Level *level, Site cell) {
  if (level->number == 0 && outline_is_banded(&level->piece->outline, cell)) {
    return BVH_NONE;
  }
  if (walk->writes) {
    facet_write(walk->builder, level, cell, walk->cursor.facet);
  }
  return BVH_LEAF | walk->cursor.facet++;
}

/* While they are being listed, none is known to be empty. */
static BvhRef subtree_meet(TreeWalk *walk, int height, Site cell) {
  if (!walk->writes) {
    walk->out_of_memory |= !LIST_ADD(*walk->subtrees, (Subtree){height, cell, .root = 0});
    return 0;
  }
  const Subtree *subtree = &walk->subtrees->items[walk->taken++];
  walk->cursor.facet = subtree->cursor.facet;
  return subtree->root;
}

/* The BVH goes on above the piece's coarsest level, up to one square that holds it all. */
// NOLINTNEXTLINE(misc-no-recursion): once for each level
static BvhRef quadtree_walk(TreeWalk *walk, int height, Site cell) {
  const Piece *piece = walk->builder->piece;
  CollisionMesh *mesh = walk->builder->mesh;
  if (!level_has_cell(piece->levels, (Site){cell.i << height, cell.j << height})) {
    return BVH_NONE;
  }
  const CellKind kind = height < piece->level_count
                            ? level_cell(&piece->levels[height], MESH_SURFACE, cell)
                            : CELL_REFINED;
  if (kind != CELL_REFINED && kind != CELL_LEAF) {
    return BVH_NONE;
  }
  if (walk->subtrees && (kind == CELL_LEAF || height <= walk->subtree_height)) {
    return subtree_meet(walk, height, cell);
  }
  if (kind == CELL_LEAF) {
    return leaf_walk(walk, &piece->levels[height], cell);
  }
  const uint32_t first_facet = walk->cursor.facet;
  BvhNode node = {0};
  bool whole = walk->writes;
  for (int corner = 0; height > 0 && corner < 4; corner++) {
    const BvhRef child =
        quadtree_walk(walk, height - 1, site_corner((Site){2 * cell.i, 2 * cell.j}, corner));
    if (child != BVH_NONE) {
      node.children[node.child_count++] = child;
    }
    whole = whole && child != BVH_NONE && bvh_square(mesh, child)->fill == SQUARE_WHOLE;
  }
  if (node.child_count > 0 && walk->writes) {
    node.square = square_of(walk->builder, height, cell, whole);
    node.facet_count = walk->cursor.facet - first_facet;
    mesh->nodes.items[walk->cursor.node] = node;
  }
  return node.child_count > 0 ? walk->cursor.node++ : BVH_NONE;
}

typedef struct {
  Job job;
  const MeshBuilder *builder;
  Subtree *subtrees;
  bool writes;
} SubtreeJob;

static void subtree_walk(const Job *job, size_t item, int thread) {
  (void)thread;
  const SubtreeJob *own = (const SubtreeJob *)job;
  Subtree *subtree = &own->subtrees[item];
  TreeWalk walk = {own->builder, own->writes, .cursor = subtree->cursor};
  subtree->root = quadtree_walk(&walk, subtree->height, subtree->cell);
  subtree->cursor = walk.cursor;
}

/* Returns the end of the last. */
static TreeCursor subtrees_place(Subtrees *subtrees, TreeCursor next) {
  for (size_t s = 0; s < subtrees->count; s++) {
    const TreeCursor size = subtrees->items[s].cursor;
    subtrees->items[s].cursor = next;
    next = (TreeCursor){next.facet + size.facet, next.node + size.node};
  }
  return next;
}

bool quadtree_add(const MeshBuilder *builder, BvhRef *root) {
  CollisionMesh *mesh = builder->mesh;
  const Team *team = builder->welds->grid->team;
  const int *particles = builder->piece->outline.particles;
  int height = builder->piece->level_count;
  while (1 << height < particles[WARP] - 1 || 1 << height < particles[WEFT] - 1) {
    height++;
  }
  Subtrees subtrees = {0};
  TreeWalk top = {builder, .subtrees = &subtrees,
                  .subtree_height = MAX(height - TOP_HEIGHT, LEAST_SUBTREE_HEIGHT)};
  quadtree_walk(&top, height, (Site){0, 0});
  SubtreeJob job = {{subtree_walk}, builder, subtrees.items, false};
  team_parallel_for(team, subtrees.count, &job.job);
  const TreeCursor start = {(uint32_t)mesh->facets.count, (uint32_t)mesh->nodes.count};
  const TreeCursor end = subtrees_place(&subtrees, start);
  const bool ok = !top.out_of_memory && LIST_RENEW(mesh->facets, start.facet, end.facet) &&
                  LIST_RENEW(mesh->nodes, start.node, (size_t)end.node + top.cursor.node);
  *root = BVH_NONE;
  if (ok && subtrees.items) {
    job.writes = top.writes = true;
    team_parallel_for(team, subtrees.count, &job.job);
    top.cursor = (TreeCursor){start.facet, end.node};
    *root = quadtree_walk(&top, height, (Site){0, 0});
    mesh->nodes.count = top.cursor.node;
  }
  free(subtrees.items);
  return ok;
}
