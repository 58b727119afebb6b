/* Each element is weighted by the area of cloth that it stands for. At a border between levels:
 *  - the yarn that runs along the border belongs to the coarser level, which takes over the finer
 *    side's share of its edges and hinges, and the mass of the hanging nodes on it;
 *  - a yarn that crosses it bends there on the finer level, against a hanging node one step on. */
#include "base/scalar.h"
#include "grid/block.h"

/* Such a hinge spans half a fine edge and half a coarse one. */
static const float CROSSING_WEIGHT = 2.0F / 3;

typedef struct {
  CellKind kind;
  float coverage;
} CellInfo;

/* The cells around a slot's own, which is [1][1]. Indexed along the weft, and then the warp. */
typedef struct {
  CellInfo cells[3][3];
} CellPatch;

static CellInfo cell_at(const Level *level, int i, int j) {
  const CellKind kind = level_cell(level, MESH_CURRENT, (Site){i, j});
  return (CellInfo){kind, kind == CELL_VOID ? 0 : level_coverage(level, (Site){i, j})};
}

/* Moves the patch one slot along the warp, to `site`. */
static void patch_advance(CellPatch *patch, const Level *level, Site site) {
  for (int row = 0; row < 3; row++) {
    patch->cells[row][0] = patch->cells[row][1];
    patch->cells[row][1] = patch->cells[row][2];
    patch->cells[row][2] = cell_at(level, site.i + 1, site.j + row - 1);
  }
}

/* The cell on one side of a yarn, beside the slot's edge (`along` 0) or the next one (1). */
static CellInfo patch_beside(const CellPatch *patch, Yarn yarn, int along, int side) {
  return yarn == WARP ? patch->cells[side][1 + along] : patch->cells[1 + along][side];
}

static float leaf_coverage(CellInfo cell) {
  return cell.kind == CELL_LEAF ? cell.coverage : 0;
}

static float edge_weight(const CellPatch *patch, Yarn yarn) {
  float weight = 0;
  for (int side = 0; side < 2; side++) {
    const CellInfo cell = patch_beside(patch, yarn, 0, side),
                   other = patch_beside(patch, yarn, 0, !side);
    if (cell.kind == CELL_LEAF) {
      weight += other.kind == CELL_COARSER ? TRACE_WEIGHT : cell.coverage / 2;
    } else if (cell.kind == CELL_REFINED && other.kind == CELL_LEAF) {
      weight += cell.coverage / 4;
    }
  }
  return weight;
}

static bool side_is(const CellPatch *patch, Yarn yarn, int side, CellKind kind) {
  return patch_beside(patch, yarn, 0, side).kind == kind &&
         patch_beside(patch, yarn, 1, side).kind == kind;
}

static float hinge_weight(const CellPatch *patch, Yarn yarn) {
  float weight = 0;
  for (int side = 0; side < 2; side++) {
    const CellInfo first = patch_beside(patch, yarn, 0, side),
                   second = patch_beside(patch, yarn, 1, side);
    const unsigned kinds = 1U << first.kind | 1U << second.kind;
    const float half = MIN(first.coverage, second.coverage) / 2;
    if (kinds == 1U << CELL_LEAF && !side_is(patch, yarn, !side, CELL_COARSER)) {
      weight += half;
    } else if (kinds == (1U << CELL_LEAF | 1U << CELL_COARSER)) {
      weight += CROSSING_WEIGHT * half;
    } else if (kinds == 1U << CELL_REFINED && side_is(patch, yarn, !side, CELL_LEAF)) {
      weight += half / 2;
    }
  }
  return weight;
}

/* The mass, in coarse cells, that a coarse particle carries for the hanging nodes around it. */
static float hanging_weight(const Level *finer, Site coarse) {
  float weight = 0;
  for (int k = 0; k < 3 * 3; k++) {
    const Site step = {k % 3 - 1, k / 3 - 1}, site = {2 * coarse.i + step.i, 2 * coarse.j + step.j};
    unsigned kinds = 0;
    float coverage = 0;
    for (int corner = 0; corner < 4; corner++) {
      const CellInfo cell = cell_at(finer, site.i - corner % 2, site.j - corner / 2);
      kinds |= 1U << cell.kind;
      coverage += leaf_coverage(cell) / 4;
    }
    if (role_among(kinds) == ROLE_HANGING) {
      weight += coverage / 4 * (step.i ? 0.5F : 1) * (step.j ? 0.5F : 1);
    }
  }
  return weight;
}

static float particle_weight(const CellPatch *patch, const Level *level, Site site) {
  unsigned kinds = 0;
  float weight = 0;
  for (int corner = 0; corner < 4; corner++) {
    const CellInfo cell = patch->cells[corner / 2][corner % 2];
    kinds |= 1U << cell.kind;
    weight += leaf_coverage(cell) / 4;
  }
  if (role_among(kinds) != ROLE_ACTIVE) {
    return 0;
  }
  return kinds & 1U << CELL_REFINED ? weight + hanging_weight(level->finer, site) : weight;
}

/* Elements that would reach beyond the halo are left out. `room` is the slots that lie beyond. */
static void slot_weigh(Block *block, const CellPatch *patch, int slot, const int room[YARN_COUNT]) {
  Weights *weights = &block->weights;
  weights->cell[slot] = room[WARP] >= 1 && room[WEFT] >= 1 ? leaf_coverage(patch->cells[1][1]) : 0;
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const float hinge = weights->hinge[yarn][slot] =
        room[yarn] >= 2 ? hinge_weight(patch, yarn) : 0;
    const bool in_hinge = hinge > 0 || weights->hinge[yarn][slot - block_step(block, yarn)] > 0;
    const float edge = room[yarn] >= 1 ? edge_weight(patch, yarn) : 0;
    weights->edge[yarn][slot] = edge == 0 && in_hinge ? TRACE_WEIGHT : edge;
  }
}

static void block_weigh(Block *block) {
  const int columns =
      block->owned.end.i + (exchange_neighbour(&block->exchange, WARP, 1) ? HALO : 0);
  block->active_particles = 0;
  for (int row = 0; row < block->rows; row++) {
    CellPatch patch = {0};
    for (int column = -2; column < columns; column++) {
      const Site site = {block->origin.i + column, block->origin.j + row};
      patch_advance(&patch, block->level, site);
      if (column >= 0) {
        const int slot = row * block->stride + column;
        slot_weigh(block, &patch, slot, (int[]){columns - 1 - column, block->rows - 1 - row});
        const float weight = window_holds(block->owned, (Site){column, row})
                                 ? particle_weight(&patch, block->level, site)
                                 : 0;
        const bool pinned = block->weights.particle[slot] > 0 && block->weights.mobile[slot] == 0;
        block->weights.particle[slot] = weight;
        block->weights.mobile[slot] = pinned ? 0 : weight;
        block->active_particles += weight > 0;
      }
    }
  }
}

/* The last run is aligned if it is long, or if a vector would reach out of its strip or its block.
 * It then joins any that it meets. */
static void list_align(ActiveList *list, const Block *block) {
  enum { LONG_RUN = 8 * CHUNK };
  const int strip = block_strip_slots(block);
  for (; list->count > 0; list->count--) {
    SlotRange *last = &list->runs[list->count - 1];
    const int limit = MIN((last->begin / strip + 1) * strip, block_slot_count(block));
    if (run_reach(*last) > limit || last->end - last->begin > LONG_RUN) {
      last->begin = chunk_floor(last->begin);
    }
    if (list->count == 1 || last->begin >= run_reach(last[-1])) {
      return;
    }
    last[-1].end = last->end;
  }
}

static bool list_extends_to(const ActiveList *list, int slot) {
  const SlotRange *last = &list->runs[list->count - 1];
  return slot <= MAX(run_reach(*last), last->end + 2 * HALO + CHUNK / STRIP_ROWS - 1);
}

/* Slots come in rising order. A run goes on across a halo, and the padding of a row. */
static void list_include(ActiveList *list, const Block *block, int slot) {
  if (list->count > 0 && !list_extends_to(list, slot)) {
    list_align(list, block);
  }
  if (list->count > 0 && list_extends_to(list, slot)) {
    list->runs[list->count - 1].end = slot + 1;
  } else {
    list->runs[list->count++] = (SlotRange){slot, slot + 1};
  }
}

static void window_include(Window *window, Site site) {
  window->begin.i = MIN(site.i, window->begin.i);
  window->begin.j = MIN(site.j, window->begin.j);
  window->end.i = site.i >= window->end.i ? site.i + 1 : window->end.i;
  window->end.j = site.j >= window->end.j ? site.j + 1 : window->end.j;
}

/* A particle sums forces from the slots one before and one row below, so those are listed too. */
static void block_list(Block *block) {
  const int slots = block->stride * block->rows;
  block->edges.count = block->elements.count = block->particles.count = 0;
  block->active_box = (Window){block->owned.end, block->owned.begin};
  for (int row = 0, slot = 0; row < block->rows; row++) {
    for (int column = 0; column < block->stride; column++, slot++) {
      const bool used = block_uses(block, slot);
      if (used || (slot + 1 < slots && block_uses(block, slot + 1)) ||
          (slot + block->stride < slots && block_uses(block, slot + block->stride))) {
        list_include(&block->edges, block, slot);
        if (row <= block->owned.end.j) { /* one row more, for the bending friction's torque */
          list_include(&block->elements, block, slot);
        }
      }
      if (used && window_holds(block->owned, (Site){column, row})) {
        list_include(&block->particles, block, slot);
        window_include(&block->active_box, (Site){column, row});
      }
    }
  }
  if (block->particles.count == 0) {
    block->edges.count = block->elements.count = 0;
  }
  list_align(&block->edges, block);
  list_align(&block->elements, block);
  list_align(&block->particles, block);
}

/* The tiles of the block's own level, or of the one above, that its weights depend on. */
static Window tiles_seen(const Block *block, const Level *level) {
  const int MARGIN = 2, shift = 1 + level->number - block->level->number;
  const Site first = {block->origin.i - MARGIN, block->origin.j - MARGIN};
  const Site end = {((block->origin.i + block->stride + MARGIN) >> shift) + 1,
                    ((block->origin.j + block->rows + MARGIN) >> shift) + 1};
  return (Window){{first.i < 0 ? 0 : first.i >> shift, first.j < 0 ? 0 : first.j >> shift},
                  {MIN(end.i, level->tiles[WARP]), MIN(end.j, level->tiles[WEFT])}};
}

typedef struct {
  bool refined, changing;
} TileChanges;

static TileChanges tiles_inspect(const Block *block, const Level *level) {
  const Window tiles = tiles_seen(block, level);
  TileChanges changes = {0};
  for (int j = tiles.begin.j; j < tiles.end.j; j++) {
    for (int i = tiles.begin.i; i < tiles.end.i; i++) {
      const size_t tile = level_tile(level, (Site){i, j});
      changes.refined |= level->refined[MESH_CURRENT][tile] != 0;
      changes.changing |= level->refined[MESH_CURRENT][tile] != level->refined[MESH_NEXT][tile];
    }
  }
  return changes;
}

void block_rebuild(Block *block) {
  const Level *coarser = block->level->coarser;
  if (coarser && !tiles_inspect(block, coarser).refined) { /* its pages need not even be touched */
    block->edges.count = block->elements.count = block->particles.count = 0;
    block->active_box = (Window){0};
    block->active_particles = 0;
    return;
  }
  block_weigh(block);
  block_list(block);
}

bool block_will_change(const Block *block) {
  const Level *level = block->level;
  return (level->finer && tiles_inspect(block, level).changing) ||
         (level->coarser && tiles_inspect(block, level->coarser).changing);
}
