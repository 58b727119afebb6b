/* A tile's entry in Level.demand counts down the checks for which it stays refined unless it is
 * wanted again. That, and the gap between the two thresholds, keeps tiles from flip-flopping. */
#include "sim/adapt/policy.h"

#include "base/scalar.h"
#include "collide/separating_axis.h"

enum { WANTED = 5, ANCHORED = UINT8_MAX };
enum { LEAST_DEFAULT_LEVELS = 4, MOST_COARSEST_CELLS = 48 };

/* Borders between levels are dear, so tiles are asked for in aligned squares of this side. */
enum { PATCH = 2 };
/* For the same reason a whole level is used once the mesh has this share of its cells, and until it
 * would have less than the second. */
static const double FILLING_SHARE = 0.6, EMPTYING_SHARE = 0.45;

/* A stitch that is open by these shares of its gap keeps its cells from being merged, or has them
 * refined. */
static const double KEEPING_OPENING = 0.2, REFINING_OPENING = 0.5;

int adapt_level_count(const AdaptSettings *settings, const Outline *outline) {
  const int warp = outline->particles[WARP] - 1, weft = outline->particles[WEFT] - 1;
  const int longer = MAX(warp, weft), shorter = warp + weft - longer;
  int count = 1;
  /* A level with a single cell across could not feel itself bend that way. */
  while (settings->enabled && count < MAX_LEVELS && shorter > 1 << count &&
         (settings->levels > 0
              ? count < settings->levels
              : count < LEAST_DEFAULT_LEVELS || longer >> (count - 1) > MOST_COARSEST_CELLS)) {
    count++;
  }
  return count;
}

/* Raises the tiles that hold any of these cells to `value`, in whole squares of `side` tiles.
 * Threads may do so at once, but only with one value, so the order does not matter. */
static void cells_raise(const Level *level, uint8_t *map, Site first, Site last, int side,
                        uint8_t value) {
  const int cells = 2 * side;
  const Site low = {first.i < 0 ? 0 : first.i / cells * side,
                    first.j < 0 ? 0 : first.j / cells * side};
  const Site end = {(last.i / cells + 1) * side, (last.j / cells + 1) * side};
  for (int j = low.j; j < end.j && j < level->tiles[WEFT]; j++) {
    for (int i = low.i; i < end.i && i < level->tiles[WARP]; i++) {
      uint8_t *tile = &map[level_tile(level, (Site){i, j})];
      if (__atomic_load_n(tile, __ATOMIC_RELAXED) < value) {
        __atomic_store_n(tile, value, __ATOMIC_RELAXED);
      }
    }
  }
}

/* Asks that the cells within `margin` of a particle be on its level or finer. */
static void site_keep(const Level *level, Site site, int margin, uint8_t value) {
  if (level->coarser) {
    cells_raise(level->coarser, level->coarser->demand,
                site_halved((Site){site.i - margin, site.j - margin}),
                site_halved((Site){site.i + margin - 1, site.j + margin - 1}), PATCH, value);
  }
}

void policy_anchor(const Level *level, Site site) {
  site_keep(level, site, 2, ANCHORED);
}

void policy_subdivide(const Piece *piece, Site site) {
  Site first = {site.i - 2, site.j - 2}, last = {site.i + 1, site.j + 1};
  for (const Level *level = piece->levels[0].coarser; level; level = level->coarser) {
    first = site_halved(first);
    last = site_halved(last);
    cells_raise(level, level->refined[MESH_SURFACE], first, last, 1, 1);
    /* The 2:1 balance: each of those tiles needs the ones beside it. */
    first = (Site){first.i / 2 * 2 - 2, first.j / 2 * 2 - 2};
    last = (Site){last.i / 2 * 2 + 2, last.j / 2 * 2 + 2};
  }
}

void policy_keep(const Level *level, Site cell, bool finer) {
  if (level->coarser) {
    cells_raise(level->coarser, level->coarser->demand, site_halved(cell), site_halved(cell), PATCH,
                WANTED);
  }
  if (finer) {
    cells_raise(level, level->demand, cell, cell, PATCH, WANTED);
  }
}

/* Cloth that is near other cloth or a mesh is not coarsened. It is refined, to no less than
 * `least_spacing`, if it overhangs its outline, or is too coarse to follow a mesh. */
static void facet_keep(Grid *grid, const CollisionMesh *mesh, const Facet *facet, bool at_mesh,
                       double least_spacing) {
  const Piece *piece = &grid->pieces[facet->body - mesh->first_cloth];
  const Level *level = &piece->levels[facet->square.level];
  const double spacing = fmax(level->spacing[WARP], level->spacing[WEFT]);
  const bool finer =
      level->finer && spacing / 2 >= least_spacing &&
      (facet->square.fill != SQUARE_WHOLE ||
       (at_mesh && spacing > RESOLVING_SPACING * material_bending_length(piece->material)));
  const Site first = facet->square.first;
  const Leaf leaf = leaf_holding(level, (Site){first.i >> level->number, first.j >> level->number});
  policy_keep(leaf.level, leaf.cell, finer);
}

/* The pairs are sorted by their first facet, and then with the obstacles' facets first. */
static void collisions_keep(Grid *grid, const Detector *detector, double least_spacing) {
  const CollisionMesh *mesh = &detector->mesh;
  const CandidatePair *pairs = detector->pairs.sorted.items;
  uint32_t kept = UINT32_MAX;
  for (size_t p = 0; p < detector->pairs.sorted.count; p++) {
    const FacetPair pair = pairs[p].facets;
    const bool at_mesh = pair.second < mesh->obstacle_size.facets;
    const Facet *first = &mesh->facets.items[pair.first],
                *second = &mesh->facets.items[pair.second];
    /* A band's triangles are often too thin for the broad phase to tell neighbours apart. */
    if (facets_are_banded(mesh, first, second) &&
        facets_lie_side_by_side(&detector->trajectories, first, second)) {
      continue;
    }
    if (pair.first != kept) {
      facet_keep(grid, mesh, first, at_mesh, least_spacing);
      kept = pair.first;
    }
    if (!at_mesh) {
      facet_keep(grid, mesh, second, false, least_spacing);
    }
  }
}

/* Coarse cells have too few corners to close every stitch of a seam that curves or gathers. */
static void seams_keep(const Energy *energy) {
  const Welds *welds = &energy->state->welds;
  for (size_t s = 0; s < welds->stitch_count; s++) {
    const double opening = stitch_opening(welds, s) / energy->seams.gaps[s];
    for (int end = 0; end < 2 && opening > KEEPING_OPENING; end++) {
      float weights[4];
      const Leaf leaf =
          rim_leaf(welds->grid, stitch_end(&welds->stitches[s], end), (Flat){0}, weights);
      policy_keep(leaf.level, leaf.cell, leaf.level->finer && opening > REFINING_OPENING);
    }
  }
}

static Reduction block_flag(const BlockTask *at) {
  const Energy *energy = at->energy;
  const Block *block = at->block;
  const Level *level = block->level, *finer = level->finer;
  Scratch *scratch = at->scratch;
  const float refine = (float)energy->model->adapt.refine_angle;
  const float coarsen = (float)energy->model->adapt.coarsen_angle;
  const double least = energy->state->refinement.least_spacing;
  const bool may_refine = finer && fmax(finer->spacing[WARP], finer->spacing[WEFT]) >= least;
  KERNELS(at, indicator)
      ->measure(block, scratch, &energy->obstacles, refine, (float)at->step->duration);
  FOR_EACH_SLOT (slot, block->particles) {
    if (scratch->indicator[1][slot] > 2 * coarsen && block->weights.particle[slot] > 0) {
      const Site site = block_site(block, slot);
      site_keep(level, site, 1, WANTED);
      if (may_refine && scratch->indicator[0][slot] > refine) {
        site_keep(finer, (Site){2 * site.i, 2 * site.j}, 2, WANTED);
      }
    }
  }
  return (Reduction){0};
}

/* Starts the next mesh from the demand, which may then age. */
static void level_plan(Level *level, bool coarsening, bool ageing) {
  uint8_t *demand = level->demand, *next = level->refined[MESH_NEXT];
  const uint8_t *now = level->refined[MESH_CURRENT];
  const size_t count = level_tile_count(level);
#pragma omp simd
  for (size_t t = 0; t < count; t++) {
    next[t] = (demand[t] > 0) | (now[t] & !coarsening);
    demand[t] -= ageing & (demand[t] > 0) & (demand[t] < ANCHORED);
  }
}

/* The 2:1 balance. A tile is one cell of the coarser level, and refining it needs that cell and its
 * eight neighbours refined. A tile that is being coarsened keeps its own cell refined, since state
 * passes up one level at a time. */
static void level_balance(const Level *level, int threads) {
  uint8_t *above = level->coarser->refined[MESH_NEXT];
#pragma omp parallel for num_threads(threads)
  for (int j = 0; j < level->tiles[WEFT]; j++) {
    for (int i = 0; i < level->tiles[WARP]; i++) {
      const size_t tile = level_tile(level, (Site){i, j});
      if (level->refined[MESH_NEXT][tile]) {
        cells_raise(level->coarser, above, (Site){i - 1, j - 1}, (Site){i + 1, j + 1}, 1, 1);
      } else if (level->refined[MESH_CURRENT][tile]) {
        cells_raise(level->coarser, above, (Site){i, j}, (Site){i, j}, 1, 1);
      }
    }
  }
}

/* The share of a level's tiles that a mesh refines. */
static double refined_share(const Level *level, Mesh mesh) {
  const uint8_t *tiles = level->refined[mesh];
  const size_t count = level_tile_count(level);
  size_t refined = 0;
#pragma omp simd reduction(+ : refined)
  for (size_t t = 0; t < count; t++) {
    refined += tiles[t];
  }
  return (double)refined / (double)count;
}

static void piece_fill(Piece *piece) {
  Level *top = &piece->levels[piece->level_count - 1], *filled = NULL;
  double share = 1; /* the mesh's cells over the level's, if it went no finer than that level */
  for (Level *level = top; level->finer; level = level->finer) {
    share = (share + 3 * refined_share(level, MESH_NEXT)) / 4;
    if (share > (refined_share(level, MESH_CURRENT) == 1 ? EMPTYING_SHARE : FILLING_SHARE)) {
      filled = level;
    }
  }
  for (Level *level = filled; level; level = level->coarser) {
    memset(level->refined[MESH_NEXT], 1, level_tile_count(level));
  }
}

static void pieces_plan(Grid *grid, bool coarsening, bool ageing) {
  for (Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    for (int level = 1; level < piece->level_count; level++) {
      level_plan(&piece->levels[level], coarsening, ageing);
    }
    for (int level = 1; level + 1 < piece->level_count; level++) {
      level_balance(&piece->levels[level], grid->team->threads);
    }
    piece_fill(piece);
  }
}

void policy_plan_mesh(Energy *energy, double horizon) {
  State *state = energy->state;
  energy_look_ahead(energy, horizon);
  stage_load_positions(energy);
  collisions_keep(&state->grid, &energy->collider->detector, state->refinement.least_spacing);
  seams_keep(energy);
  stage_sweep(energy, &(Step){.duration = horizon}, block_flag);
  pieces_plan(&state->grid, !state->refinement.refining_only, true);
}

void policy_plan_without_coarsening(Grid *grid) {
  pieces_plan(grid, false, false);
}
